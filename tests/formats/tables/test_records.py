"""CSV as people save it, and what a row means."""

from math import exp

import pytest

from ftq.formats import text
from ftq.formats.tables import delimited
from ftq.model.expressions.probabilities import point_probabilities
from tests.formats.tables.support import error, warnings, with_table


def probability(table):
    return point_probabilities(with_table(table, "mission-time: 1000\ngates: {top: a}"), ["a"])[0].p


@pytest.mark.parametrize(
    "table",
    [
        "name,probability\na,0.025",
        "Name;PROBABILITY\r\na;0,025\r\n",
        " name \t Probability\n a \t2,5E-02",
        'name, probability\na, "0,025"',
        "sep=!\nname!probability\na!.025",
        'Data, "as of May";;\n;;\nname;probability;\n;;\na;2,5 %;\n\nname;probability\n# checked',
        ",probability,name\n,2.5%,a",
        'name,probability\n="a",\'2.5e\u22122',
        "name;probability;label\na;0,025;Kühler".encode("cp1252"),
        "name\tprobability\r\na\t0.025".encode("utf-16"),
        "name,probability\ra,0.025".encode("utf-8-sig"),
    ],
)
def test_spellings(table):
    assert probability(table) == 0.025


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("rate", "1e-3", 1 - exp(-1)),
        ("rate;per", "8,76;1/y", 1 - exp(-1)),
        ("rate;Repair Rate", "1e-3;4e-3", 0.2 * (1 - exp(-5))),
        ("rate;interval", "1e-3;300", 1 - exp(-0.1)),
        ("rate;interval", "1e-3;8 760", 1 - exp(-1)),
        ("rate;interval", "1e-3;8.760,0", 1 - exp(-1)),
        ("rate;interval", "0,001;1,125", 1 - exp(-1e-3)),  # the last test is at 999
        ("probability", "1,000", 1),
    ],
)
def test_laws(columns, cells, expected):
    assert probability(f"name;{columns}\na;{cells}") == pytest.approx(expected)


def test_initiators_bounds_house_events_and_descriptions():
    model = with_table(
        "name;probability;interval;frequency;per;Label;Source;Room\n"
        "a;;;2;Year;'=A1;Book;cellar\nb;;[0,1, 0,2]\nc;TRUE\nd;99,99999999999999999999%",
        "gates: {top: {or: [a, b, c, d]}}",
    )
    a = model.events["a"]
    assert (a.frequency.value.value, a.frequency.per, a.about.label) == (2, "year", "=A1")
    assert a.about.attributes == (("source", "Book", ""), ("Room", "cellar", ""))
    assert model.events["b"].probability.corners == (0.1, 0.2)
    assert model.house_events["c"].state is True
    assert model.events["d"].probability.complement == 1e-22
    assert not model.warnings


@pytest.mark.parametrize(
    ("table", "line", "words"),
    [
        ("event,probability\na,0.1", 1, 'no header with "name"'),
        ("name,rate,Rate\na,1,", 1, "two columns"),
        ("name,probability\na,0,1", 2, "decimal comma"),
        ("name,probability,label\na,1,5E-3", 2, "may be 1,5E-3 or 1"),
        ("name;rate;interval\na;1e-3;8,760", 2, "may be 8760 or 8.76"),
        ("name;rate;interval\na;0,001;8.760", 2, "may be 8760 or 8.76"),
        ('name,probability,label\nb,0.1,"two\nlines"\na,1.5', 4, "from 0 to 1"),
        ("name,probability\na,n/a", 2, '"n/a" is not a number'),
        ("name,rate\na,5%", 2, "percentage"),
        ("name,probability,rate\na,0.1,0.1", 2, "has probability and rate"),
        ("name,interval\na,730", 2, "need a rate"),
        ("name,interval\na,0.2..0.1", 2, "reversed"),
        ("name,frequency\na,2", 2, "has no unit"),
        ("name,rate,per\na,2,month", 2, 'per "month"'),
        ("name,rate,interval,per\na,2,1,year", 2, "in hours"),
        ("name,probability\n,0.1", 2, "no name"),
        ("name,probability\na,0.1\na,0.1", 3, "has a row already, at t.csv:2"),
        ('name,probability,label\na,0.1,"open\nb,0.2,', 2, 'closing "'),
    ],
)
def test_faults(table, line, words):
    message = error(table)
    assert message.startswith(f"t.csv:{line}: ") and words in message and "\n" not in message


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,probability,per\na,0.1,year", '"per" is left out'),
        ("name,label,Rate (1/h)\na,,0.1", '"Rate (1/h)" becomes an attribute'),
        ("name,probabilty\na,0.1", '"probabilty" becomes an attribute'),
        ("name,rate,MTTR\na,0.1,8", '"MTTR" becomes an attribute'),
        ("name,,rate\na,x,0.1", "under no heading"),
    ],
)
def test_what_may_be_a_mistake_gets_a_warning(table, words):
    assert words in warnings(with_table(table))


def test_limits(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_TABLE_CELLS", 50)
    assert "limit of 50 cells" in error("name,rate\n" + "," * 50)
    monkeypatch.setattr(text, "MAX_DOCUMENT_NODES", 5)
    assert "limit of 5 words" in error("name,rate\na,1\nb,1")

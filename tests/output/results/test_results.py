"""What quantify, cutsets and methods print."""

import csv
import io

import pytest

from ftq.quantifiers import registry

# Cut sets {a, e9} and {a, e10}: P = 0.1 (0.2 + 0.2 - 0.04) = 0.036, and their sum is 0.04.
SHARED = "gates:\n  top: {or: [{and: [a, e10]}, {and: [a, e9]}]}\nevents: {a: 0.1, e9: 0.2, e10: %s}"
# Prime implicants a b (0.02), not-a c (0.27), and their consensus b c (0.06).
CONSENSUS = "gates:\n  top: {or: [{and: [a, b]}, {and: [{not: a}, c]}]}\nevents: {a: 0.1, b: 0.2, c: 0.3}"


@pytest.fixture(autouse=True)
def models(write):
    write("m.yaml", SHARED % 0.2)
    write("consensus.yaml", CONSENSUS)


def top(outcome):
    return outcome.json["tops"][0]


def rows(outcome):
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_quantify_keeps_the_order_and_the_names_that_were_typed(cli):
    found = top(cli("quantify m.yaml -m rare-event -m exact -m ftaiopt:1e-3 --format json"))
    upper, exact, enclosure = found["results"]
    assert [row["method"] for row in found["results"]] == ["rare-event", "exact", "ftaiopt:1e-3"]
    assert list(exact) == ["method", "kind", "value", "lower", "upper", "seconds", "notes", "details"]
    assert [exact[key] for key in ("value", "lower", "upper")] == pytest.approx([0.036] * 3, rel=1e-14)
    assert (upper["kind"], upper["lower"], upper["upper"]) == ("upper", None, pytest.approx(0.04))
    assert (enclosure["kind"], enclosure["value"], found["coherent"]) == ("enclosure", None, True)


def test_quantify_shows_errors_against_the_exact_value(cli):
    assert "rare-event upper bound 4.00e-02 +11.1%" in " ".join(
        cli("quantify m.yaml -m rare-event --digits 3").out.split()
    )
    assert float(rows(cli("quantify m.yaml -m rare-event --format csv"))[0]["error"]) == pytest.approx(1 / 9)


def test_printed_bounds_are_rounded_outward(cli, write):
    write("range.yaml", "gates:\n  top: {or: [a]}\nevents: {a: {interval: [0.19, 0.21]}}")
    assert "[1e-01, 3e-01]" in cli("quantify range.yaml --digits 1").out


def test_a_skipped_method_is_exit_code_3_only_if_it_was_named(cli, write):
    write("range.yaml", SHARED % "{interval: [0.1, 0.3]}")
    named = cli("quantify range.yaml -m interval -m st --format json")
    assert (named.code, top(named)["results"][1]["kind"]) == (3, "skipped")
    assert "st was skipped" in named.err
    assert cli("quantify range.yaml -m all").code == 0


def test_many_tops_get_a_row_each(cli, write):
    gates = "".join(f"  t{n}: {{and: [a, b]}}\n" for n in range(5))
    out = cli("quantify", write("many.yaml", f"gates:\n{gates}events: {{a: 0.1, b: 0.2}}"), "-m exact").out
    assert "many: 5 tops" in out and out.count("2.00000e-02") == 5


@pytest.mark.parametrize("engine", ["pyeda", "native"])
def test_cut_sets_that_tie_are_in_natural_order(cli, engine):
    found = top(cli("cutsets m.yaml --format json --engine", engine))
    assert [(item["events"], item["negated"]) for item in found["sets"]] == [
        (["a", "e9"], []),
        (["a", "e10"], []),
    ]
    facts = [found[key] for key in ("kind", "engine", "complete", "cutoff", "count", "by_order")]
    assert facts == ["minimal", engine, True, None, 2, {"2": 2}]


@pytest.mark.parametrize(
    ("options", "kind", "count", "sets"),
    [
        ("", "prime", 3, [("c", "a"), ("bc", ""), ("ab", "")]),
        ("--limit 1", "prime", 3, [("c", "a")]),
        ("--limit 0", "prime", 3, []),
        ("--cutoff 0.06", "prime", 2, [("c", "a"), ("bc", "")]),
        ("--kind minimal", "minimal", 2, [("c", ""), ("ab", "")]),
        ("--kind minimal --max-order 1", "minimal", 1, [("c", "")]),
    ],
)
def test_kinds_filters_and_limits(cli, options, kind, count, sets):
    found = top(cli("cutsets consensus.yaml --format json", options))
    assert (found["kind"], found["count"]) == (kind, count)
    assert [("".join(item["events"]), "".join(item["negated"])) for item in found["sets"]] == sets


def test_certain_events_stay_unless_they_are_folded(cli, write):
    write("sure.yaml", SHARED % 1)
    assert [row["events"] for row in rows(cli("cutsets sure.yaml --format csv"))] == ["a e10", "a e9"]
    assert [row["events"] for row in rows(cli("cutsets sure.yaml --format csv --fold-certain"))] == ["a"]


def product_of_pairs(write, pairs):
    """A model with 2^pairs cut sets."""
    inputs = ", ".join(f"{{or: [a{n}, b{n}]}}" for n in range(pairs))
    events = ", ".join(f"a{n}: 0.1, b{n}: 0.2" for n in range(pairs))
    return write("wide.yaml", f"gates:\n  top: {{and: [{inputs}]}}\nevents: {{{events}}}")


def test_a_table_shows_twenty_sets_and_other_formats_all(cli, write):
    path = product_of_pairs(write, 5)
    assert "Shown: the first 20." in cli("cutsets", path).out
    assert "are shown" not in cli("cutsets", path, "--limit all").out
    assert len(rows(cli("cutsets", path, "--format csv"))) == 32


def test_beyond_a_million_sets_a_limit_is_asked_for(cli, write):
    path = product_of_pairs(write, 70)
    refused = cli("cutsets", path, "--format json")
    assert (refused.code, refused.out) == (2, "") and "--limit" in refused.err
    assert top(cli("cutsets", path, "--format json --limit 0"))["count"] == 2**70


def test_methods_lists_every_method_in_every_format(cli):
    names = [method["name"] for method in cli("methods --format json").json["methods"]]
    assert set(registry.names()) == set(names)
    assert [row["name"] for row in rows(cli("methods --format csv"))] == names
    table = cli("methods").out
    assert all(f"\n{name}" in table for name in names)


def test_an_upper_bound_is_rounded_up_and_marked_where_tops_share_a_table(cli, write):
    gates = "".join(f"  t{n}: {{or: [a, b]}}\n" for n in range(4))
    write("many.yaml", f"gates:\n{gates}events: {{a: 0.11, b: 0.2}}")
    # The sum is 0.31, whose nearest single digit, 0.3, would be no bound.
    assert cli("quantify many.yaml -m rare-event --digits 1").out.count("≤ 4e-01") == 4


def test_batch_does_not_give_the_reference_of_a_matrix_as_its_result(cli, write):
    write("matrix.yaml", "joint:\n  - [0.1, 0.02]\n  - [0.02, 0.2]\nreference: 0.29")
    out = cli("batch matrix.yaml -m rare-event -m kounias -m st --digits 2").out
    assert "2.8e-01" in out and "2.9e-01" not in out  # 0.1 + 0.2 - 0.02

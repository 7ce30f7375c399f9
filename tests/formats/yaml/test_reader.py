import pytest

from ftq.model.definitions.parts import Formula, Imprecise, Number
from tests.formats.support import assert_error, errors, meaning, read

TREE = "gates:\n  top: {or: [a, b]}\nevents:\n  b: 0.2\n"


def event(text):
    return read(f"{TREE}  a: {text}\n").events["a"].probability


def test_names_are_the_text_typed():
    names = ("no", "010", "True", "1e3", "null", "Kühler", "泵")
    events = ", ".join(f"{name}: 0.5" for name in names)
    model = read(f"gates: {{top: {{and: [{', '.join(names)}]}}}}\nevents: {{{events}}}")
    assert model.gates["top"].formula == Formula("and", names)


@pytest.mark.parametrize(
    "text", ["1e-3", "1E-3", "1.e-3", "'0.001'", "+.001", "{Probability: ' 1e-3 '}", "!!float 1e-3"]
)
def test_spellings_of_a_number(text):
    assert event(text) == Number(0.001)


def test_a_probability_near_one_keeps_its_complement():
    assert event("0.99999999999999999999") == Number(1.0, 1e-20)
    assert event("1.000") == Number(1.0, None)


@pytest.mark.parametrize("text", ["", "~", "{label: Not yet assessed}", "{probability: }"])
def test_a_missing_probability_is_not_zero(text):
    assert event(text) is None


def test_imprecise_probabilities():
    assert event("{triangle: [0.1,0.2,0.2]}") == Imprecise((0.1, 0.2, 0.2))
    assert event("{probability: {interval: [0, 1]}}") == Imprecise((0, 1))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1.2", "1.2"),
        ("1.00000000000000000001", "above 1"),
        ("5%", "0.05 for 5%"),
        ("0,001", "decimal point"),
        ("{probability: 0,001}", "0.001"),
        ("{rate: 1,5e-6}", "1.5e-6"),
        ("{mul: [0,5, 0.1]}", "0.5"),
        ("{interval: [0,001]}", "0.001"),
        ("010", "octal"),
        ("1e-400", "would become 0"),
        ("1e400", "too large"),
        (".nan", "neither a number"),
        ("yes", "true or false"),
        ("1e-3/h", "no unit"),
        ("{probabilty: 0.1}", 'Did you mean "probability"?'),
        ("{probability: 0.1, rate: 0.1}", "both"),
        ("{probability: 0.1, Probability: 0.2}", "twice"),
        ("{probability: 0.1, label: Stuck, badly}", "comma in quotes"),
        ("[0.1, 0.2]", "interval"),
        ("{interval: [0.2, 0.1]}", "reversed"),
        ("{interval: [0.2, 1.1]}", "from 0 to 1"),
        ("{trapezoid: [0.1, 0.2]}", "4 probabilities"),
        ("{weibull: {scale: 10}}", "needs shape"),
        ("{lognormal: [1e-3, 3]}", "by name"),
        ("{lognormal: {mean: 1e-3, sigma: 3}}", "mixture"),
        ("{pow: [2]}", "2 arguments"),
        ("{extern-function: f}", '"extern-function" is not supported'),
        ("!secret 0.1", "tag"),
        ("*nowhere", "anchor"),
    ],
)
def test_bad_events(text, words):
    assert_error(f"{TREE}  a: {text}\n", 5, words)


def test_a_decimal_comma_does_not_define_an_event():
    assert_error("gates: {top: a}\nevents: {a: 0,001}", 2, "0.001")


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("{or: [a, bb]}", 'Did you mean "b"?'),
        ("{or: [a, A]}", 'Did you mean "a"?'),
        ("{or: [a, true]}", "{constant: true}"),
        ("{or: [a, ! b]}", "{not: x}"),
        ("{or: [a, top]}", '"top" -> "top"'),
        ("{or: []}", "no inputs"),
        ("[a, b]", "needs a connective"),
        ("{label: Nothing}", "connective is missing"),
        ("{or: [a], and: [b]}", "both"),
        ("{adn: [a, b]}", 'Did you mean "and"?'),
        ("{not: [a, b]}", "one input"),
        ("{xor: [a, a]}", "would change the count"),
        ("{atleast: 2, of: [a, b, a]}", "would change the count"),
        ("{atleast: 3, of: [a, b]}", "3 of only 2"),
        ("{atleast: -1, of: [a, b]}", "negative"),
        ("{atleast: 1.5, of: [a, b]}", "whole number"),
        ("{atleast: 2, atmost: 1, of: [a, b]}", "at most 1"),
        ("{atleast: 2, or: [a, b]}", 'go with "of"'),
        ("{is: a, in: tree, private: true}", '"tree.top"'),
    ],
)
def test_bad_gates(formula, words):
    assert_error(f"events: {{a: 0.1, b: 0.2}}\ngates:\n  top: {formula}\n", 3, words)


GROUP = "common-causes: {g: {model: %s, members: [%s], probability: 0.1, factors: [%s]}}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("  b: 0.3", "twice"),
        ("  top: 0.3", "twice"),
        ("\tc: 0.3", "tab"),
        ("top: tpo", 'Did you mean "top"?'),
        ("top: top, a", "in brackets"),
        ("top:\xa0a: b: c", "no-break space"),
        ("top: a", "gate, sequence or end state"),
        ("top: []", "name of a gate"),
        ("mission-time: -1", "negative"),
        ("mission-time: 8,760", "comma"),
        ("parameters: {x: {add: [x, 1]}}", "cycle"),
        ("parameters: {x: {value: 1, unit: hour}}", 'Did you mean "hours"?'),
        ("require: {max-probability: 2}", "between 0 and 1"),
        ("require: {min-order: 1.5}", "whole number"),
        ("require: {max-probabilty: 0.1}", "Did you mean"),
        ("require: {tpo: {min-order: 2}}", "not defined"),
        ("dependence: [{between: [a, b], degree: 2}]", "from -1 to 1"),
        ("dependence: [{between: [a, a], degree: 1}]", "one pair"),
        ("dependence: [{between: [a, top], degree: 1}]", "basic event"),
        ("joint: [[0.1]]", "model of its own"),
        ("reference: 0.1", "joint"),
        ("define-extern-library: {}", "not supported"),
        ("rules: {r: [{rule: r}]}", "cycle"),
        ("rules: {r: [{set-gate: top}]}", '"set-gate" is not supported'),
        (
            "event-trees: {t: {sequences: [s], start: {fork: f, paths: {x: {sequence: s}}}}}",
            '"f" is not defined',
        ),
        ("event-trees: {t: {sequences: {s: [{event-tree: t}]}, start: {sequence: s}}}", "cycle"),
        (GROUP % ("MGL", "x, y", "0.1, 0.2"), "takes 1"),
        (GROUP % ("beta-factor", "x", "0.1"), "members"),
        (GROUP % ("beta-factor", "x, a", "0.1"), "twice"),
        ("--- {name: other}", "second YAML document"),
    ],
)
def test_bad_sections(text, words):
    assert_error(f"{TREE}  a: 0.1\n{text}\n", 6, words)


def test_a_repeated_input_of_or_is_a_warning():
    model = read("gates:\n  top:\n    or:\n    - a\n    - a\nevents: {a: 0.1}")
    assert model.gates["top"].formula == Formula("or", ("a",))
    assert [warning.where.line for warning in model.warnings] == [5]


def test_all_errors_come_in_one_run_in_order():
    found = errors("events:\n  a: 1.5\n  b: {rat: 1}\ngates:\n  g: {or: [a, x]}\n  h: h\n")
    assert [message.split(":")[1] for message in found] == ["2", "3", "5", "6"]


def test_a_misspelt_section_is_the_only_error():
    assert_error("gates: {top: {or: [a, b]}}\nevent: {a: 0.1, b: 0.1}", 2, 'Did you mean "events"?')


def test_anchors_and_merge_keys():
    short = "  a: &pump {rate: 1e-6, label: A}\n  c: {<<: *pump, label: C}\n  d: *pump\n"
    full = "  a: {rate: 1e-6, label: A}\n  c: {rate: 1e-6, label: C}\n  d: {rate: 1e-6, label: A}\n"
    assert meaning(read(TREE + short)) == meaning(read(TREE + full))


def test_an_event_gives_its_name_up_to_a_sequence():
    model = read(TREE + "  a: 0.1\ntop: a\nevent-trees: {t: {sequences: [a], start: {sequence: a}}}")
    assert model.gates["top"].formula == Formula("or", ("a-event", "b"))
    assert (model.tops, set(model.events), len(model.warnings)) == (("a",), {"a-event", "b"}, 1)


def test_a_dependence():
    (pair,) = read(TREE + "  a: 0.1\ndependence: [{between: [a, b], degree: -0.5}]").dependences
    assert pair[:3] == ("a", "b", -0.5)


@pytest.mark.parametrize("rows", ["[[.3, .1], [.2]]", "[[.3, .1], [.1, .2]]"])
def test_a_matrix_is_made_full(rows):
    assert read(f"joint: {rows}\nreference: 0.4").matrix[:2] == (((0.3, 0.1), (0.1, 0.2)), 0.4)


@pytest.mark.parametrize(
    ("rows", "line", "words"),
    [
        (["[.3, .1]", "[.15, .2]"], 3, "row 2, column 1"),
        (["[.3, .25]", "[.2]"], 2, "row 1, column 2"),
        (["[.9, .5]", "[.9]"], 2, "at least 0.8"),
        (["[.3, .1, .1]", "[.2]", "[.2]"], 3, "row 2 has 1"),
        (["[.3, .1]", "[x]"], 3, "row 2, column 2"),
        (["[.3, .1]", "[1.2]"], 3, "row 2, column 2"),
    ],
)
def test_bad_matrices(rows, line, words):
    assert_error("joint:" + "".join(f"\n- {row}" for row in rows), line, words)

"""The totals of a plant, against sums of products that are worked out here."""

import pytest

from tests.conftest import SAMPLES
from tests.output.report.reading import section, titles, words

PLANT = SAMPLES / "small-plant.yaml"
DIESELS, INJECTION = 0.02**2, 1 - (1 - 5e-5) * (1 - 0.01**2)
B2, B3, C2 = 0.05 * (1 - DIESELS) * INJECTION, 0.05 * DIESELS, 2e-3 * INJECTION
DAMAGE = B2 + B3 + C2


def exact(value):
    return f"frequency per year {value:.5e} exact"


def test_totals_by_end_state_initiator_and_sequence(cli):
    outcome = cli("report", PLANT, "-m exact")
    assert outcome.code == 0
    assert f"safe {exact(0.052 - DAMAGE)} core-damage {exact(DAMAGE)}" in section(outcome.out, "By end state")
    by_initiator = section(outcome.out, "By initiator")
    assert f"grid-loss core-damage {exact(B2 + B3)} {100 * (B2 + B3) / DAMAGE:.3g}%" in by_initiator
    assert f"pipe-break core-damage {exact(C2)} {100 * C2 / DAMAGE:.3g}%" in by_initiator
    assert f"B2 grid-loss core-damage {exact(B2)}" in section(outcome.out, "By sequence")


def test_an_end_state_has_its_leading_sequences_cut_sets_and_trees(cli):
    html = cli("report", PLANT, "-m exact --limit 2").out
    leading = section(html, "Leading sequences")
    assert leading.index(f"B3 grid-loss {exact(B3)}") < leading.index("B2") and "first 2 of 3" in leading
    assert f"1 {B3:.5e}" in section(html, "Leading cut sets")
    assert f"{B2:.5e}" in section(html, "blackout, after grid-loss")
    assert "diesel-a" in section(html, "no-diesels")
    assert "power: works NOT(no-diesels) 3, 4" in section(html, "Logic of event tree blackout")


def ladder(count):
    """An event tree whose sequence Sk has the probability 0.1 × 0.9^k."""
    branch = "sequence: OK"
    for k in reversed(range(count)):
        fails, works = (f"do: [{{collect-formula: {formula}}}]" for formula in (f"e{k}", f"{{not: e{k}}}"))
        branch = f"fork: f{k}, paths: {{fails: {{{fails}, sequence: S{k}}}, works: {{{works}, {branch}}}}}"
    forks, sequences = (", ".join(f"{letter}{k}" for k in range(count)) for letter in "fS")
    tree = f"functional-events: [{forks}], sequences: [OK, {sequences}], start: {{{branch}}}"
    return f"event-trees: {{t: {{{tree}}}}}\nevents: {{{', '.join(f'e{k}: 0.1' for k in range(count))}}}"


@pytest.mark.parametrize(("options", "own"), [("", ["OK", "S0", "S1", "S2", "S3"]), ("--top S9", ["S9"])])
def test_only_the_leading_sequences_get_a_section_unless_one_is_named(cli, write, options, own):
    outcome = cli("report", write("m.yaml", ladder(10)), "-m exact", options)
    assert outcome.code == 0 and [title for title in titles(outcome.out) if len(title) == 2] == own
    assert f"S9 t probability {0.1 * 0.9**9:.5e} exact" in section(outcome.out, "By sequence")
    assert ("only a row for 6 tops" in words(outcome.out)) == (not options)


def test_a_large_plant_says_where_its_cut_sets_stop(cli, monkeypatch):
    monkeypatch.setattr("ftq.limits.report.MOST_EVENTS_OF_SMALL", 0)
    html = cli("report", PLANT).out
    assert "down to 1e-10" in section(html, "Approximated or left out") and "Methods" not in titles(html)


def test_a_sequence_is_not_added_to_its_own_phases(cli, write):
    phases = "\nalignments: {year: {phases: {day: {time-fraction: 0.75}, night: {time-fraction: 0.25}}}}"
    outcome = cli("report", write("m.yaml", PLANT.read_text() + phases), "-m exact")
    assert outcome.code == 0 and exact(B3) in section(outcome.out, "By sequence")
    assert "year night 0.25" in section(outcome.out, "Alignments")


def test_a_sequence_with_a_requirement_leads_however_small(cli, write):
    write("m.yaml", ladder(10) + "\nrequire: {S9: {max-probability: 0.1}}")
    assert "S9" in titles(cli("report m.yaml -m exact").out)


def test_the_mean_over_phases_is_drawn_phase_by_phase(cli, write):
    phases = (
        "alignments: {year: {phases: {day: 0.75, night: {time-fraction: 0.25, set-house-event: {h: true}}}}}"
    )
    write("m.yaml", f"gates: {{top: {{or: [a, h]}}}}\nevents: {{a: 0.1, h: false}}\n{phases}")
    html = cli("report m.yaml -m exact --top top").out
    assert "top probability 3.25000e-01 exact" in words(html) and {"top@day", "top@night"} <= {*titles(html)}
    assert "year night 0.25 h = TRUE" in section(html, "Alignments")
    assert "top@night OR" in cli("show m.yaml --top top").out


def test_substitutions_are_stated(cli, write):
    rule = "substitutions: {once: {type: delete-terms, hypothesis: {and: [a, b]}, target: false}}"
    write("m.yaml", f"gates: {{top: {{or: [a, b]}}}}\nevents: {{a: 0.1, b: 0.2}}\n{rule}")
    assert "once delete-terms AND(a, b) is discarded" in section(cli("report m.yaml").out, "Substitutions")


def test_the_branches_of_a_large_event_tree_are_solved_together(cli, write, monkeypatch):
    monkeypatch.setattr("ftq.limits.sharing.MIN_SUMMED_EVENTS", 0)
    monkeypatch.setattr("ftq.analyses.tree_view.event_tree.probability_of", None)
    drawn = section(cli("report", write("m.yaml", ladder(6)), "-m exact").out, "t")
    assert all(f"{0.1 * 0.9**k:.5e}" in drawn for k in range(6)) and drawn.count("9.00e-01") == 6


def test_a_branch_that_is_nearly_certain_does_not_read_as_certain(cli):
    assert f"{1 - DIESELS:.5e}" in section(cli("report", PLANT, "-m exact").out, "blackout, after grid-loss")


@pytest.mark.parametrize(
    ("count", "options", "warns"), [(10, "", True), (10, "--top S9", False), (4, "", False)]
)
def test_it_warns_where_size_alone_chose_the_sections(cli, write, count, options, warns):
    outcome = cli("report", write("m.yaml", ladder(count)), "-m exact", options)
    first_page = words(outcome.out).partition("Contents")[0]
    for text in first_page, " ".join(outcome.err.split()):
        assert ("largest sequences, such as OK, and those are often the harmless" in text) == warns


def test_it_says_that_a_phase_shortens_the_mission(cli, write):
    write(
        "m.yaml",
        "gates: {g: {or: [a]}}\nevents: {a: {rate: 1e-4}}\nalignments: {y: {phases: {p: 0.5, q: 0.5}}}",
    )
    assert "mission time cut to its fraction" in section(cli("report m.yaml -m exact").out, "Alignments")


@pytest.mark.parametrize(
    ("option", "limit"), [("", "half of the machine's"), ("--memory-limit 8G", "8192 MB")]
)
def test_it_gives_both_limits(cli, write, option, limit):
    html = cli("report", write("m.yaml", ladder(1)), "-m exact --time-limit 90", option).out
    assert f"Time limit 90 s Memory limit {limit}" in section(html, "To reproduce")

"""The warnings of `ftq validate`."""

from tests.analyses.checking.test_measures import LAYERS, PLANT


def test_validate_warns(cli, write):
    write(
        "m.yaml",
        "top: [never, off, fine]\ngates:\n"
        "  never: {and: [{or: [a, b]}, {not: a}, {not: b}]}\n"
        "  off: {and: [a, zero]}\n"
        "  fine: {xor: [a, later]}\n"
        "  spare: {or: [a, idle]}\n"
        "events: {a: 0.1, b: 0.1, zero: 0, idle: 0.1, later: {label: Later}}",
    )
    outcome = cli("validate m.yaml")
    assert outcome.code == 0
    assert [line.split(": warning: ")[1] for line in outcome.err.splitlines()] == [
        'top "never" is constant: it never occurs.',
        'top "off" is constant: it never occurs, given the events of probability 0 or 1.',
        'gate "spare" is unused: it is under no top.',
        'event "idle" is unused: it is under no top.',
        'event "later" has no probability, so its tops cannot be quantified.',
    ]
    assert cli("validate m.yaml --strict").code == 1


def test_shared_data_may_hold_spare_events(cli, write):
    write("data.yaml", "events: {a: 0.1, b: 0.1}")
    for name in "ab":
        write(f"{name}.yaml", f"gates:\n  top: {{or: [{name}]}}")
    assert cli("validate . --with data.yaml --strict").code == 0
    assert cli("validate a.yaml --with data.yaml --strict").code == 1
    assert cli("validate a.yaml").code == 2


def test_initiators_and_end_states_are_valid_and_holes_are_named(cli, write):
    assert cli("validate --strict", write("plant.yaml", PLANT)).code == 0
    holed = cli("validate --strict", write("layers.yaml", LAYERS.replace("top: top", "")))
    assert holed.code == 1 and "nothing has a rate in {relief}" in holed.err
    assert "no probability" not in holed.err

"""What a user is told of events that have no probability."""

NAMES = [f"e{n}" for n in range(40)]
MODEL = f"""
gates:
  unassessed: {{or: [{", ".join(NAMES)}]}}
  assessed: {{or: [a, {{and: [e0, off]}}]}}
events:
  a: 0.1
  off: false
""" + "".join(f"  {name}: {{label: New}}\n" for name in NAMES)


def test_many_events_share_a_line_and_the_tops_with_data_are_named(cli, write):
    outcome = cli(f"quantify {write('m.yaml', MODEL)}")
    *single, shared, last = outcome.err.splitlines()
    assert (outcome.code, len(single)) == (2, 10) and 'm.yaml:8: event "e0" has no probability' in single[0]
    assert 'm.yaml:18: 30 more without a probability: "e10"' in shared and '"e29" and 10 others' in shared
    assert 'm.yaml:3: data is missing under "unassessed"' in last and last.endswith('theirs: "assessed".')


def test_a_top_that_has_its_data_can_be_chosen(cli, write):
    assert cli(f"quantify {write('m.yaml', MODEL)} --top assessed -m exact").code == 0

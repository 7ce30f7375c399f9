import pytest


@pytest.fixture
def diff(cli, write):
    """The JSON of `ftq diff` on two YAML texts."""

    def call(old, new, options="", code=0):
        outcome = cli("diff", write("old/m.yaml", old), write("new/m.yaml", new), "--format json", options)
        assert outcome.code == code, outcome.err
        return outcome.json

    return call

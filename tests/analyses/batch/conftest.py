import pytest


@pytest.fixture(autouse=True)
def cache(monkeypatch, tmp_path_factory):
    """A folder for the journals, so that the user's own stay untouched."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    return folder

import json
import os
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from ftq.cli.main import run

SAMPLES = Path(__file__).parent.parent / "samples"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run `cli("quantify", path, "-m exact")` in this process, in a temporary folder, at 80 columns."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("FTQ_TRACEBACK", "1")

    def call(*parts):
        words = [
            word for part in parts for word in (shlex.split(part) if isinstance(part, str) else [str(part)])
        ]
        return Outcome(run(words), *capsys.readouterr())

    return call


@pytest.fixture
def write(tmp_path):
    """Write a file in the temporary folder, and return its path."""

    def call(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return call


def outside_data(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name a folder with {what}")
    return Path(os.environ[variable]).resolve()


@pytest.fixture(scope="session")
def aralia():
    return outside_data("FTQ_ARALIA", "the Aralia trees and their reference.tsv")


@pytest.fixture(scope="session")
def plant():
    return outside_data("FTQ_PLANT", "the generic PWR models and their reference.tsv")


@pytest.fixture(scope="session")
def other_formats():
    return outside_data("FTQ_FORMATS", "other tools' models and their reference.tsv")


@pytest.fixture(scope="session")
def synthetic():
    return outside_data("FTQ_SYNTHETIC", "OpenPRA's generated trees and their reference.tsv")

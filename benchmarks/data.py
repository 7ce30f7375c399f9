"""The folders of outside models that settings name, and their reference values (docs/validation.md)."""

import csv
import os
from pathlib import Path

SAMPLES = Path(__file__).parent.parent / "samples"


class MissingSetting(Exception):
    """A part needs a setting that is not given."""


def setting(name: str) -> Path:
    if not os.environ.get(name):
        raise MissingSetting(name)
    return Path(os.environ[name])


def rows_of(table: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(table.read_text().splitlines(), delimiter="\t")) if table.exists() else []


def probabilities(folder: Path) -> dict[str, float]:
    """Each tree's reference value, if the folder has a reference.tsv."""
    return {line["tree"]: float(line["probability"]) for line in rows_of(folder / "reference.tsv")}

"""The recipes of docs/architecture.md, followed to the letter in a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ftq
from tests.conftest import SAMPLES

PAGE = (SAMPLES.parent / "docs/architecture.md").read_text(encoding="utf-8")
RECIPE = re.compile(r"Write `(\S+)`.*?```py\n(.*?)```\s+Add `(.*?)` to `(\w+)` in `(\S+)`", re.DOTALL)
TOY = "top or power pumps\n\npumps and a b\npower 0.5\na 0.1\nb 0.1\n"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    shutil.copytree(Path(ftq.__file__).parent, folder / "ftq")
    for file, code, line, table, table_file in RECIPE.findall(PAGE):
        (folder / file).write_text(code)
        path = folder / "ftq" / table_file
        end = re.search(rf"^{table}\b.*?^(?=[)}}])", text := path.read_text(), re.MULTILINE | re.DOTALL).end()
        path.write_text(f"{text[:end]}    {line},\n{text[end:]}")
    return folder


@pytest.fixture
def run(package):
    def run(arguments, model=TOY):
        (package / "m.toy").write_text(model)
        command = [sys.executable, "-m", "ftq", *arguments.split(), "m.toy", "--format", "json"]
        env = {**os.environ, "PYTHONPATH": str(package)}
        return subprocess.run(command, cwd=package, env=env, capture_output=True, text=True, check=False)

    return run


def test_the_format_and_the_method(run):
    exact, largest = json.loads(run("quantify -m exact -m largest").stdout)["tops"][0]["results"]
    assert (exact["value"], largest["lower"]) == (pytest.approx(1 - 0.5 * 0.99), 0.5)


def test_the_command(run):
    assert json.loads(run("tops").stdout) == {"format": 1, "model": "m", "tops": [{"name": "top"}]}


@pytest.mark.parametrize("line", ["c", "c x", "c AND a b", "c count a b"])
def test_a_bad_line_is_a_located_error(run, line):
    outcome = run("quantify", TOY + line)
    assert outcome.returncode == 2 and "m.toy:7: " in outcome.stderr

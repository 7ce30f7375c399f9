"""The parser that does without click: it agrees with click, leaves mistakes to it, and imports little."""

import random
import shlex
import subprocess
import sys

import pytest

from ftq.cli import click_parser, shortcut
from ftq.cli.commands import COMMANDS, load
from tests.conftest import SAMPLES

WORDS = ["m.yaml", "-", "--", "", "2", "0.5", "1e3", "-1", "nan", "all", "JSON", "a=1", "5%", "1G", "--top"]


@pytest.mark.parametrize("name", COMMANDS)
def test_what_the_shortcut_accepts_means_the_same_to_click(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    options, rng, accepted = load(name).options, random.Random(name), 0
    flags = [flag for option in options for flag in option.flags.split()]
    for _ in range(400):
        pieces = [["m.yaml"]] * rng.choice([0, 1, 1, 1, 2])
        for flag in rng.choices(flags, k=rng.randint(0, 3) if flags else 0):
            word = rng.choice(WORDS)
            pieces.append(rng.choice([[flag, word], [flag, word], [f"{flag}={word}"], [flag]]))
        rng.shuffle(pieces)
        line = [name, *(word for piece in pieces for word in piece)]
        if parsed := shortcut.parse(line):
            accepted += 1
            assert click_parser.parse(line) == parsed, line
    assert accepted > 20


def test_the_shortcut_takes_every_option_of_quantify():
    line = """quantify a.yaml -m st --method=exact --top --format - --time-limit 9 --time-limit 2.5 --details
        --memory-limit 2G --mission-time 24 --set a=0.5 --set h=true --format CSV -o - --digits 3 --seed 7
        --by-modules --measure frequency --per year"""
    assert shortcut.parse(line.split())[1] == {
        "files": ("a.yaml", "-"),
        "methods": ("st", "exact"),
        "tops": ("--format",),
        "time_limit": 2.5,
        "details": True,
        "memory_limit": 2 * 1024**3,
        "mission_time": 24,
        "settings": {"a": 0.5, "h": True},
        "format": "csv",
        "output": None,
        "digits": 3,
        "seed": 7,
        "by_modules": True,
        "measure": "frequency",
        "per": "year",
    }


@pytest.mark.parametrize("line", ["m.yaml -mexact", "-m exact -- m.yaml"])
def test_click_runs_the_spellings_that_the_shortcut_lacks(cli, write, line):
    write("m.yaml", "gates: {top: {and: [a, b]}}\nevents: {a: 0.5, b: 0.25}")
    assert shortcut.parse(["quantify", *line.split()]) is None
    assert cli("quantify --format json", line).json["tops"][0]["results"][0]["value"] == 0.125


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("quantify", "Missing argument 'FILE...'"),
        ("quantify m.yaml -m", "'-m' requires an argument"),
        ("quantify m.yaml --detail", "--details"),
        ("quantify m.yaml --details=1", "does not take a value"),
        ("assess a.yaml b.yaml", "unexpected extra argument"),
        ("methods m.yaml", "unexpected extra argument"),
        ("quantfy m.yaml", 'Did you mean "quantify"?'),
    ],
)
def test_click_explains_a_malformed_line(cli, line, message):
    assert shortcut.parse(line.split()) is None
    outcome = cli(line)
    assert outcome.code == 2 and message in outcome.err


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        (
            "quantify cooling.xml -m exact --format json --time-limit 50",
            "click numpy rich yaml pyeda highspy dataclasses decimal statistics hashlib difflib",
        ),
        ("cutsets cooling.xml --engine native --format json", "click rich"),
        ("--help", "numpy rich pyeda highspy"),
    ],
)
def test_start_up_imports_nothing_heavy(line, unwanted):
    script = (
        f"import sys; from ftq.cli.main import run; assert not run({shlex.split(line)}); print(*sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=SAMPLES, text=True)
    assert not set(printed.splitlines()[-1].split()) & set(unwanted.split())

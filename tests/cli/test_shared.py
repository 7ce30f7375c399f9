"""What every command has in common: formats, output files and ways of ending."""

import csv
import io
import os
import re
import shlex
import subprocess
import sys

import pytest

from ftq.cli.commands import COMMANDS
from tests.conftest import SAMPLES

MODEL = """\
gates:
  "@top|<i>": {or: [{and: ["=1+1", "[/b]<b>"]}, {and: ["a|b *c*", "\\e[31mred"]}, Kühler]}
events: {"=1+1": 0.5, "[/b]<b>": 0.5, "a|b *c*": 0.1, "\\e[31mred": 0, Kühler: {rate: 1e-6}}
"""
# What each command needs to run, beside m.yaml.
LINES = {
    **{name: f"{name} m.yaml" for name in COMMANDS},
    "quantify": "quantify m.yaml -m exact -m st",
    "batch": "batch m.yaml -m exact",
    "report": "report m.yaml -m exact",
    "check": "check m.yaml --max-probability 1",
    "uncertainty": "uncertainty m.yaml --samples 20",
    "curve": "curve m.yaml --points 3",
    "diff": "diff m.yaml m.yaml",
    "convert": "convert m.yaml --format yaml",
    "assess": f"assess {shlex.quote(str(SAMPLES / 'imprecise' / 'fire-race.yaml'))}",
    "methods": "methods",
    "init": "init -",
    "schema": "schema",
}
WRITING = [name for name in COMMANDS if name not in ("init", "schema")]
TABULAR = [name for name in WRITING if name not in ("convert", "draw", "report")]
READING = [name for name in WRITING if "m.yaml" in LINES[name]]


@pytest.fixture(autouse=True)
def model(write, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
    return write("m.yaml", MODEL)


def process(line, folder, **streams):
    words = [sys.executable, "-m", "ftq", *shlex.split(line)]
    return subprocess.run(words, cwd=folder, stderr=subprocess.PIPE, text=True, **streams)


def timeless(text):
    return re.sub(r"\s+", " ", re.sub(r'"seconds": [^,]+|(<|&lt;)?\d+ ms|[\d.]+ s\b|─', "", text))


@pytest.mark.parametrize("name", TABULAR)
def test_json_is_strict_and_has_the_envelope(cli, name):
    outcome = cli(LINES[name], "--format json")
    assert (outcome.code, outcome.json["format"]) == (0, 1)
    if name in READING:
        holder = outcome.json["models"][0] if "models" in outcome.json else outcome.json
        assert (holder["model"], holder["tops"][0]["name"]) == ("m", "@top|<i>")


@pytest.mark.parametrize("name", TABULAR)
def test_csv_is_rectangular_and_holds_no_formula(cli, name):
    header, *rows = csv.reader(io.StringIO(cli(LINES[name], "--format csv").out))
    assert rows and {len(row) for row in rows} == {len(header)}
    assert not [field for row in rows for field in row if re.match(r"[=+@]|-\D|.*\x1b", field)]


@pytest.mark.parametrize("name", TABULAR)
def test_markdown_holds_no_markup_of_the_users(cli, name):
    lines = cli(LINES[name], "--format markdown").out.splitlines()
    prose = "\n".join(line for line in lines if not line.startswith("    "))
    assert prose and not re.search(r"<[bi]>|a\|b|top\||\*c\*|@|\x1b", prose)


@pytest.mark.parametrize("name", TABULAR)
def test_a_table_in_a_pipe_is_plain_and_fits(cli, name):
    out = cli(LINES[name]).out
    assert "\x1b" not in out and max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("name", WRITING)
def test_an_output_file_holds_what_standard_output_would(cli, tmp_path, name):
    printed = cli(LINES[name], "-o -")
    assert cli(LINES[name], "-o result")[:2] == (0, "")
    assert sorted(os.listdir()) == ["m.yaml", "result"]
    assert timeless((tmp_path / "result").read_text("utf-8"))[:400] == timeless(printed.out)[:400]


@pytest.mark.parametrize("name", READING)
def test_an_input_is_never_written_over(cli, model, name):
    os.symlink("m.yaml", "link")
    for target in ("m.yaml", "link"):
        assert cli(LINES[name], "-o", target).code == 2
    assert model.read_text("utf-8") == MODEL


def test_standard_input_is_never_written_over(model, tmp_path):
    with model.open() as stream:
        assert process("convert - -o m.yaml", tmp_path, stdin=stream).returncode == 2
    assert model.read_text("utf-8") == MODEL


@pytest.mark.parametrize("name", WRITING)
@pytest.mark.parametrize("target", ["missing/result", ".", "result/"])
def test_a_place_that_cannot_be_written_is_refused_before_the_work(cli, model, name, target):
    model.unlink()
    outcome = cli(LINES[name], "-o", target)
    assert outcome.code == 4 and outcome.err.startswith(f"ftq: cannot write {target}: ")


@pytest.mark.parametrize(
    "line",
    [
        *(f"{LINES[name]} --format json -o result.csv" for name in TABULAR),
        *(f"{LINES[name]} -o result.pdf" for name in WRITING),
        "quantify m.yaml -o other.yaml",
        "draw m.yaml --format dot -o result.svg",
        "convert m.yaml --format yaml -o result.xml",
    ],
    ids=lambda line: line.replace(str(SAMPLES), ""),
)
def test_a_file_never_belies_its_ending(cli, line):
    assert cli(line).code == 2 and os.listdir() == ["m.yaml"]


class Failing(io.BytesIO):
    def __init__(self, error):
        super().__init__()
        self.error = error

    def write(self, content):
        raise self.error


@pytest.mark.parametrize("name", WRITING)
@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (BrokenPipeError(32, "Broken pipe"), 4, ""),
        (OSError(28, "No space left"), 4, "ftq: cannot write the output: No space left."),
        (KeyboardInterrupt(), 130, "ftq: interrupted."),
    ],
)
def test_trouble_while_printing_ends_cleanly(cli, monkeypatch, name, error, code, message):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(Failing(error), "utf-8"))
        outcome = cli(LINES[name])
    assert (outcome.code, outcome.err.strip()) == (code, message)


@pytest.mark.parametrize("name", WRITING)
@pytest.mark.parametrize(("error", "code"), [(OSError(28, "No space left"), 4), (KeyboardInterrupt(), 130)])
def test_trouble_while_saving_leaves_the_old_file(cli, write, monkeypatch, name, error, code):
    def fail(_):
        raise error

    old = write("result", "as it was")
    monkeypatch.setattr(os, "fsync", fail)
    assert cli(LINES[name], "-o result").code == code
    assert (old.read_text(), sorted(os.listdir())) == ("as it was", ["m.yaml", "result"])


@pytest.mark.parametrize("line", [LINES["quantify"], LINES["check"], "schema", "--help", "draw --help"])
def test_a_real_closed_pipe(tmp_path, line):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as stream:
        done = process(line, tmp_path, stdout=stream)
    assert (done.returncode, done.stderr) == (4, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
@pytest.mark.parametrize("line", [LINES["quantify"], "methods -o /dev/full"])
def test_a_real_full_disk(tmp_path, line):
    with open("/dev/full", "wb") as stream:
        done = process(line, tmp_path, stdout=stream)
    assert done.returncode == 4 and re.fullmatch(
        "ftq: cannot write .*: No space left on device.\n", done.stderr
    )


@pytest.mark.parametrize("output", ["", "-o -", "-o /dev/stdout", "-o result"])
def test_ctrl_c_shows_what_quantify_has_found(cli, monkeypatch, output):
    def interrupt(news):
        if news == "st":
            raise KeyboardInterrupt

    monkeypatch.setattr("ftq.cli.messages.Progress.report", lambda _, news: interrupt(news))
    outcome = cli("quantify", SAMPLES / "platz.yaml", "-m exact -m st", output)
    assert outcome.code == 130 and os.listdir() == ["m.yaml"]
    assert "5.79710e-02" in (outcome.err if "result" in output else outcome.out)  # Platz (1982)


@pytest.mark.parametrize("name", ["quantify", "batch"])
def test_a_seed_that_nothing_uses_is_a_warning(cli, name):
    outcome = cli(LINES[name], "--seed 1")
    assert outcome.code == 0 and "--seed has no effect" in outcome.err

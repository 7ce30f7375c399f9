"""The table of formats: how a file's format is told, and that a new one takes one file and one line."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ftq
from ftq.formats.files import File
from ftq.formats.table import detect_format

TOY_FILE = '''
"""A line is `NAME = PROBABILITY`, or `NAME = KIND INPUTS...` where KIND is and, or, or the k of k-of-n."""

from ftq.errors import Where
from ftq.formats.declare import declare_basic_event, declare_gate
from ftq.formats.text import parse_number


def read(file, files, draft):
    for number, line in enumerate(file.text(draft.diagnostics).splitlines(), 1):
        name, _, first, *inputs = line.split()
        where = Where(file.shown, number)
        if not inputs:
            declare_basic_event(draft, name, parse_number(first), where)
        elif first.isdigit():
            declare_gate(draft, name, "count", inputs, where, least=int(first))
        else:
            declare_gate(draft, name, first, inputs, where)


def write(model):
    lines = [f"{name} = {f.least or f.op} {' '.join(f.inputs)}" for name, (f, *_) in model.gates.items()]
    lines += [f"{name} = {event.probability.value}" for name, event in model.events.items()]
    return "".join(f"{line}\\n" for line in lines)
'''
TOY_LINE = '    Format("toy", "Toy", (".toy",), read=_lazy("toy.read"), write=_lazy("toy.write")),\n'
TOY_MODEL = "top = or power pumps\npumps = 2 a b c\npower = 0.5\na = 0.1\nb = 0.1\nc = 0.1\n"


@pytest.mark.parametrize(
    ("path", "content", "name"),
    [
        ("m.yaml", b"\n <opsa-mef/>", "xml"),
        ("-", "<opsa-mef/>".encode("utf-16"), "xml"),
        ("-", "<opsa-mef/>".encode("utf-8-sig"), "xml"),
        ("M.XML", b"broken", "xml"),
        ("m.txt", b"<<: {gates: {}}", "yaml"),
        ("-", b"* title\nG + A B\nENDTREE\r\n", "ftap"),
        ("-", b'// title\ntoplevel "A";', "galileo"),
        ("m.txt", b"Title\nRate\tName\r\n", "csv"),
        ("m.DFT.gz", b"", "galileo"),
        ("m.yaml", b"# id,name,rate\nlabel: |\n  ENDTREE\n  toplevel A;\nname: a, name, rate", "yaml"),
        ("m.json", b"{}", "yaml"),
        ("m", b"\xff\x81\x00", "yaml"),
    ],
)
def test_the_content_decides_and_then_the_ending(path, content, name):
    assert detect_format(File(path, content, "")).name == name


@pytest.fixture(scope="module")
def package_with_toy(tmp_path_factory):
    """A folder with a copy of the package, to which the toy's file and line have been added."""
    folder = tmp_path_factory.mktemp("toy")
    formats = shutil.copytree(Path(ftq.__file__).parent, folder / "ftq") / "formats"
    (formats / "toy.py").write_text(TOY_FILE)
    table = (formats / "table.py").read_text()
    end = table.index("\n)\n", table.index("FORMATS = (")) + 1
    (formats / "table.py").write_text(table[:end] + TOY_LINE + table[end:])
    return folder


@pytest.fixture
def toy_ftq(package_with_toy, tmp_path):
    def run(arguments):
        command = [sys.executable, "-m", "ftq", *arguments.split()]
        env = {**os.environ, "PYTHONPATH": str(package_with_toy)}
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, check=False)

    return run


def test_a_new_format_is_found_in_a_folder_and_quantified(toy_ftq, write):
    write("models/m.toy", TOY_MODEL)
    (model,) = json.loads(toy_ftq("batch models -m exact --format json").stdout)["models"]
    two_of_three = 3 * 0.1**2 * 0.9 + 0.1**3
    assert model["tops"][0]["results"][0]["value"] == pytest.approx(1 - 0.5 * (1 - two_of_three))


def test_a_new_format_gets_the_checks_of_the_others(toy_ftq, write):
    write("m.toy", TOY_MODEL.replace("or power", "or powr").replace("c = 0.1", "c = 2"))
    undefined, out_of_range = toy_ftq("quantify m.toy").stderr.splitlines()
    assert "m.toy:1: " in undefined and 'Did you mean "power"?' in undefined
    assert "m.toy:6: " in out_of_range


def test_a_new_format_converts_both_ways(toy_ftq, write, tmp_path):
    write("m.toy", TOY_MODEL)
    write("m.yaml", toy_ftq("convert m.toy").stdout)
    assert toy_ftq("convert m.yaml --format toy").stdout == TOY_MODEL
    assert toy_ftq("convert m.yaml -o back.toy").returncode == 0
    assert (tmp_path / "back.toy").read_text() == TOY_MODEL


def test_a_new_format_is_in_the_help(toy_ftq):
    assert " or Toy." in " ".join(toy_ftq("--help").stdout.split())

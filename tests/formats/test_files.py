"""Encodings, models of several files, includes and limits."""

import io
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from ftq.errors import ModelError, UsageError
from ftq.formats import files
from ftq.formats.openpsa import elements
from ftq.formats.read import read_model
from ftq.formats.yaml import syntax as yaml_syntax
from tests.formats.support import (
    EVENT,
    GATE,
    MODELS,
    SAMPLES,
    XML,
    YAML,
    assert_error,
    errors,
    including,
    meaning,
    read,
)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(path, text):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize("text", [YAML, XML], ids=["yaml", "xml"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(text, encoding):
    model = read(text.replace("\n", "\r\n").encode(encoding))
    assert meaning(model) == meaning(read(text))
    assert len(model.warnings) == (encoding == "cp1252")


def test_a_declared_encoding():
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + XML.replace("Kühler", "ポンプ")
    assert list(read(text.encode("shift_jis")).events) == ["ポンプ"]
    assert_error(text.replace("Shift_JIS", "hex"), 1, "not known")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(XML.encode())))
    model = read_model(["-"])
    assert (model.name, model.tops, model.sources[0].path) == ("stdin", ("top",), "-")


def test_an_unreadable_file(tmp_path):
    with pytest.raises(UsageError, match="no such file"):
        read_model([str(tmp_path / "none.yaml")])


def test_faults_of_all_files_come_together():
    with pytest.raises(ModelError) as caught:
        read_model(["b.xml", "a.yaml"], files={"b.xml": b"<opsa-mef>", "a.yaml": b"events: {a: 2}"})
    assert [message.where.file for message in caught.value.messages] == ["a.yaml", "b.xml"]


def test_includes_are_read_once_and_can_be_served_from_memory(write, tmp_path, monkeypatch):
    write("m/top.yaml", "include: [parts/a.yaml, data.xml]\ngates: {top: middle}")
    write("m/parts/a.yaml", "include: [../data.xml, ../top.yaml]\ngates: {middle: Kühler}")
    write("m/data.xml", f"<opsa-mef>{EVENT}</opsa-mef>")
    model = read_model(["m/top.yaml"])
    assert (model.name, model.tops, list(model.events)) == ("top", ("top",), ["Kühler"])
    (tmp_path / "m").rename(tmp_path / "gone")
    assert read_model(["m/top.yaml"], files=dict(model.sources)) == model


@pytest.mark.parametrize(
    ("content", "pointer"),
    [
        (EVENT, ""),
        (f"<opsa-mef>{EVENT}</opsa-mef>", 'xpointer="xpointer(/opsa-mef/*)"'),
        (
            f"<opsa-mef><model-data>{EVENT}</model-data>{GATE}</opsa-mef>",
            'xpointer="xpointer(/*/model-data)"',
        ),
    ],
)
def test_xinclude(write, content, pointer):
    write("my data.xml", content)
    model = read_model([write("m.xml", including("my%20data.xml", pointer))])
    assert model.events["Kühler"].about.where == ("my data.xml", 1)


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ("../outside.xml", "outside"),
        ("../m-too/data.xml", "outside"),
        ("link.xml", "outside"),
        ("file://data.xml", "local file"),
        ("none.xml", "no such file"),
        ("folder", "regular file"),
    ],
)
def test_includes_stay_in_the_folder(write, target, words):
    for path in ("outside.xml", "m-too/data.xml", "m/folder/data.xml"):
        write(path, f"<opsa-mef>{EVENT}</opsa-mef>")
    Path("m/link.xml").symlink_to("../outside.xml")
    for path in write("m/m.xml", including(target)), write("m/m.yaml", f"gates: {{g: a}}\ninclude: {target}"):
        with pytest.raises(ModelError, match=f"^{path}:2: cannot include .*{words}.*$"):
            read_model([path])


def test_a_fragment_that_includes_itself(write):
    write("loop.xml", '<model-data><include href="loop.xml"/></model-data>')
    with pytest.raises(ModelError, match="include itself"):
        read_model([write("m.xml", including("loop.xml"))])


def test_a_long_chain_of_fragments(write):
    for i in range(40):
        write(f"{i}.xml", f'<or><include href="{i + 1}.xml"/></or>')
    write("40.xml", '<event name="a"/>')
    with pytest.raises(ModelError, match="nested more than 32 deep"):
        read_model([write("m.xml", including("0.xml"))])


def test_includes_that_multiply(write):
    for i in range(20):
        write(f"{i}.xml", "<or>" + f'<include href="{i + 1}.xml"/>' * 2 + "</or>")
    write("20.xml", '<event name="a"/>')
    with pytest.raises(ModelError, match="at most 1000 includes"):
        read_model([write("m.xml", including("0.xml"))])


def test_a_chain_far_longer_than_the_stack():
    size = 5000
    as_yaml = "".join(f"  g{i}: {{not: g{i + 1}}}\n" for i in range(size))
    as_xml = "".join(f'<define-gate name="g{i}"><event name="g{i + 1}"/></define-gate>' for i in range(size))
    assert len(read(f"gates:\n{as_yaml}events: {{g{size}: 0.1}}").gates) == size
    assert len(read(f'<opsa-mef>{as_xml}<define-house-event name="g{size}"/></opsa-mef>').gates) == size
    (cycle,) = errors(f"gates:\n{as_yaml}  g{size}: g0")
    assert "cycle" in cycle and len(cycle) < 300


def nested(depth):
    as_yaml = "events: {a: 0.1}\ngates: {top: " + "{or: [" * depth + "a" + "]}" * depth + "}"
    as_xml = XML.replace(
        '<event name="Kühler"/>', "<or>" * depth + '<event name="Kühler"/>' + "</or>" * depth
    )
    return as_yaml, as_xml


def test_nesting():
    for text in nested(120):
        assert read(text).gates["top"].formula.op == "or"
    for text in (*nested(20_000), "\ngates: " + "[" * 20_000):
        assert_error(text, 2, "nest")


def test_aliases_that_multiply_or_deepen():
    wide = "".join(f"k{i}: &k{i} [{', '.join([f'*k{i - 1}'] * 10)}]\n" for i in range(1, 12))
    assert "aliases" in errors("k0: &k0 a\n" + wide)[0]
    deep = "".join(f"  g{i}: &g{i} {{not: *g{i - 1}}}\n" for i in range(1, 500))
    assert "nested" in errors("gates:\n  g0: &g0 a\n" + deep)[0]


def test_size_limits(monkeypatch):
    monkeypatch.setattr(elements, "MAX_DOCUMENT_NODES", 3)
    monkeypatch.setattr(yaml_syntax, "MAX_DOCUMENT_NODES", 3)
    assert "limit" in errors(XML)[0] and "limit" in errors(YAML)[0]
    monkeypatch.setattr(files, "MAX_MODEL_BYTES", 10)
    assert "larger than the limit" in errors(YAML)[0]


def test_thousands_of_errors_are_cut_short_and_still_get_hints():
    gates = "".join(f"  g{i}: vlave-{i}\n" for i in range(3000))
    found = errors(f"gates:\n{gates}events:\n" + "".join(f"  valve-{i}: 0.1\n" for i in range(3000)))
    assert len(found) == 101 and "more errors" in found[-1]
    assert 'Did you mean "valve-25"?' in found[25]


def test_yaml_without_libyaml(monkeypatch):
    text = (MODELS / "everything.yaml").read_text()
    model = read(text)
    monkeypatch.setattr(yaml_syntax, "_LOADER", yaml.SafeLoader)
    assert meaning(read(text)) == meaning(model)
    assert_error("gates:\n\ttop: a", 2, "tab")


def test_a_plain_xml_tree_imports_little():
    script = (
        "import sys; from ftq.formats.read import read_model; "
        f"read_model([{str(SAMPLES / 'cooling.xml')!r}]); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    unused = ("yaml.reader", "openpsa.writer", "openpsa.survey", "openpsa.event_trees")
    assert not {"yaml", "decimal", "difflib", *(f"ftq.formats.{name}" for name in unused)} & set(
        loaded.split()
    )

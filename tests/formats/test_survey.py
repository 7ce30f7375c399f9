"""What a folder search learns of a file: whether it is a model, and what it includes."""

import pytest

from ftq.formats.survey import contents, survey
from tests.formats.support import XML, including


@pytest.mark.parametrize(
    ("text", "is_model"),
    [
        ("name: CI\non: push\njobs: {test: {steps: [{run: make}]}}", False),
        ("include: [base.yml]\nstages: [test]", False),
        ("kind: Pod\n---\nkind: Service", False),
        ("Resources: {x: !Ref y}", False),
        ("- hosts: all", False),
        ("", False),
        ("<project><includes><include>*.java</include></includes></project>", False),
        ("gate: {top: a}", True),
        ("Events: {a: 0.1}", True),
        ("tree: {g: {or: [a, b]}}", True),
        ("name: x\ninclude: logic.yaml", True),
        ("name: CI\non: [push", True),
        ("<opsa-meff/>", True),
        ('<model><define-gate name="g"/></model>', True),
        ("<project>", True),
        (XML, True),
    ],
)
def test_what_counts_as_a_model(write, text, is_model):
    assert survey(str(write("file", text))).is_model == is_model


@pytest.mark.parametrize(
    ("name", "content", "is_model"),
    [
        ("upload.ftp", b"open host\nput plant.yaml\n", False),
        ("cut-short.ftp", b"TOP + A B\n", True),
        ("drawing.dft", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", False),
        ("no-top.dft", b'"A" lambda=1', True),
    ],
)
def test_another_programs_file_with_a_models_ending(tmp_path, name, content, is_model):
    (tmp_path / name).write_bytes(content)
    assert survey(str(tmp_path / name)).is_model == is_model


@pytest.mark.parametrize(
    "text",
    [
        "include:\n- a.yaml\ngates: {",
        "include: a.yaml\ngate: 1",
        including("a.yaml")[:-3],
        including("a.yaml"),
    ],
)
def test_includes_are_found_even_in_a_broken_file(write, text):
    first = write("a.yaml", "include: b.yaml")
    second = write("b.yaml", "events: {a: 0.1}")
    assert survey(str(write("m", text))).includes == (str(first.resolve()), str(second.resolve()))


def test_the_contents_are_those_of_a_model_and_all_that_it_includes(write):
    paths = [write("m.xml", including("a.yaml")), write("a.yaml", "include: b.yaml"), write("b.yaml", "{}")]
    write("other.yaml", "{}")
    assert contents([str(paths[0])]) == {str(path): path.read_bytes() for path in paths}

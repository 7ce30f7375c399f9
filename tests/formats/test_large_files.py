"""Large files: what is counted before parsing, and what happens where a text is cut into pieces."""

import pytest

from ftq.errors import ModelError
from ftq.formats.openpsa import elements
from ftq.formats.openpsa.elements import Document
from ftq.formats.yaml import syntax
from ftq.model.validation.diagnostics import Diagnostics

# Each text with its number of values below the root.
YAML_STYLES = {
    "flow list": ("k: [" + ", ".join("a" * 50) + "]", 2 + 50),
    "dense flow list": ("k: [" + ",".join("a" * 50) + "]", 2 + 50),
    "block list": ("- a\n" * 50, 50),
    "empty items": ("-\n" * 50, 50),
    "block mapping": ("".join(f"k{i}: a::b\n" for i in range(50)), 100),
    "votes": ("".join(f"g{i}: {{atleast: 2, of: [a, b, c]}}\n" for i in range(50)), 50 * 9),
    "JSON": ("{" + ",".join(f'"k{i}":[1,2]' for i in range(50)) + "}", 50 * 4),
}


@pytest.mark.parametrize(("text", "values"), YAML_STYLES.values(), ids=YAML_STYLES)
def test_too_many_yaml_values_are_refused_unparsed_and_just_enough_are_read(monkeypatch, text, values):
    monkeypatch.setattr(syntax, "MAX_DOCUMENT_NODES", values + 1)
    syntax.parse_yaml(text, "m.yaml", Diagnostics())
    monkeypatch.setattr(syntax, "MAX_DOCUMENT_NODES", values - 1)
    monkeypatch.delattr(syntax, "_LOADER")
    with pytest.raises(ModelError, match="more than the limit"):
        syntax.parse_yaml(text, "m.yaml", Diagnostics())


def test_yaml_values_that_no_punctuation_shows_are_counted_while_parsing(monkeypatch):
    monkeypatch.setattr(syntax, "MAX_DOCUMENT_NODES", 5)
    with pytest.raises(ModelError, match="more than the limit"):
        syntax.parse_yaml("{a, b, c}", "m.yaml", Diagnostics())


@pytest.mark.parametrize("piece", range(2, 40, 3))
def test_xml_keeps_its_text_and_lines_wherever_it_is_cut(monkeypatch, piece):
    monkeypatch.setattr(elements, "_PIECE", piece)
    text = '<?xml version="1.0"\n?>\n<a>\n<b x="1"/>\n<c x="1" y="2"></c>\n'
    text += "<label>é<!-- < --> <![CDATA[<]]></label>z</a>"
    root = Document(text, "m.xml").root
    assert (root.line, root.text) == (3, "z")
    assert [(child.tag, child.line, child.attributes, child.text) for child in root.children] == [
        ("b", 4, {"x": "1"}, ""),
        ("c", 5, {"x": "1", "y": "2"}, ""),
        ("label", 6, {}, "é <"),
    ]


def test_a_changed_attribute_is_what_the_reader_sees():
    element = Document('<gate name="a"/>', "m.xml").root
    element.attributes["name"] = "b"
    assert elements.ElementReader(Diagnostics()).attribute(element, "name") == "b"

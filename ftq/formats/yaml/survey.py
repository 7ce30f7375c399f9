"""Whether a YAML file that a folder search has found is meant as a model, and what it includes.

Repositories hold much other YAML, such as CI settings, which must be skipped. But a model with a mistake in
it must not be, or a check would pass without having seen it. So any doubt counts for a model.
"""

import re

from ftq.errors import ModelError
from ftq.formats.files import File
from ftq.formats.format import Survey
from ftq.formats.keywords import CONNECTIVES
from ftq.formats.text import keyword, resembles
from ftq.formats.yaml.nodes import List, Map, Node, NodeReader, Scalar
from ftq.model.validation.diagnostics import Diagnostics

# Keys that mark a model even when misspelt; keys that other tools' files use too; keys that say nothing.
_MODEL_KEYS = (
    "gates",
    "events",
    "joint",
    "common-causes",
    "event-trees",
    "initiating-events",
    "end-states",
    "mission-time",
)
_SHARED_KEYS = ("include", "parameters", "rules", "containers", "require", "dependence", "reference")
_NEUTRAL_KEYS = ("name", "label", "attributes")


def survey_yaml(file: File) -> Survey:
    """A file is a model if it is broken, has a model's keys even misspelt, or holds a formula."""
    return _survey(file.text())


def _survey(text: str) -> Survey:
    if re.search("^gates:", text, re.MULTILINE) and "include" not in text.lower():
        return Survey(True)  # the usual case needs no parsing, nor the parser's import
    from ftq.formats.yaml.syntax import parse_documents

    try:
        documents = parse_documents(text, "", Diagnostics())
    except ModelError:
        # The include list alone may still parse.
        block = re.search(r"^include *:.*(?:\n[ -].*)*", text, re.MULTILINE | re.IGNORECASE)
        return Survey(True, _survey(block[0]).includes if block and block[0] != text else ())
    reader = NodeReader(Diagnostics())
    pairs = [pair for root in documents for pair in reader.pairs(root, "the model")]
    items = [item for key, value in pairs if keyword(key.text) == "include" for item in reader.items(value)]
    return Survey(any(map(_is_model, documents)), [item.text for item in items if isinstance(item, Scalar)])


def _is_model(root: Node) -> bool:
    if isinstance(root, Scalar):
        return keyword(root.text).startswith(tuple(f"{key}:" for key in _MODEL_KEYS))
    if not isinstance(root, Map):
        return isinstance(root, List) and any(_has_model_key(item) for item in root.items)
    keys = {keyword(key) for key in root.pairs} - set(_NEUTRAL_KEYS)
    only_ours = bool(keys) and all(resembles(key, _SHARED_KEYS) for key in keys)
    return only_ours or _has_model_key(root) or _holds_formula(root, levels=3)


def _has_model_key(node: Node) -> bool:
    keys = map(keyword, node.pairs) if isinstance(node, Map) else ()
    return any(key == "top" or resembles(key, _MODEL_KEYS) for key in keys)


def _holds_formula(node: Node, levels: int) -> bool:
    """Whether a connective with its list of inputs lies within a few mappings, under whatever keys."""
    if not isinstance(node, Map) or levels < 0:
        return False
    return any(
        (keyword(key.text) in (*CONNECTIVES, "of") and isinstance(value, List))
        or _holds_formula(value, levels - 1)
        for key, value in node.pairs.values()
    )

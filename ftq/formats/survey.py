"""A look at a file found in a folder: is it meant as a model, and which files does it include?"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.errors import FtqError, ModelError
from ftq.formats.files import File, Files
from ftq.formats.openpsa.elements import Document, Element
from ftq.formats.openpsa.xinclude import local_path
from ftq.formats.read import is_xml
from ftq.formats.spellings import CONNECTIVES, ROOT
from ftq.formats.text import decode, keyword
from ftq.formats.yaml.nodes import List, Map, Node, NodeReader, Scalar
from ftq.model.validation.diagnostics import Diagnostics

# Keys that mark a model even when misspelt, and keys that other tools' files use too.
_TELLING = ("gates", "events", "joint", "common-causes", "event-trees", "initiating-events", "mission-time")
_SHARED = ("include", "parameters", "rules", "containers", "require", "dependence", "reference")
_NEUTRAL = ("name", "label", "attributes")
_TELLING_TAGS = ("model-data", "define-fault-tree", "define-gate", "define-basic-event", "define-event-tree")

_XML_INCLUDE = r"""<(?:[\w.-]+:)?include\s[^<>]*?(?:href|file)\s*=\s*["']([^"'<>]*)["']"""
_YAML_INCLUDE = r"^include *:.*(?:\n[ -].*)*"


class Survey(NamedTuple):
    is_model: bool  # false only if the file parses and has nothing of a model in it
    includes: tuple[str, ...]  # the real paths of the files that it includes, directly or not


def survey(path: str) -> Survey:
    """Never raises: a file that cannot be read counts as a model, so that reading it reports the fault."""
    store = Files()
    try:
        store.enqueue(store.named(path))
    except FtqError:
        return Survey(True, ())
    for file in store.queue:
        is_model, targets = _look(file)
        if file is store.queue[0] and not is_model:
            return Survey(False, ())
        _follow(targets, file, store)
    return Survey(True, tuple(store.identity(file.path) for file in store.queue[1:]))


def contents(paths: Sequence[str]) -> dict[str, bytes]:
    """A model's files and all that they include, for `read_model(files=...)`. Raises UsageError."""
    store = Files()
    for path in paths:
        store.enqueue(store.named(path))
    for file in store.queue:
        _follow(_look(file)[1], file, store)
    return dict(store.sources())


def _follow(targets: Iterable[str], file: File, store: Files) -> None:
    for target in targets:
        with suppress(ModelError):
            store.enqueue(store.included(target, file, 1))


def _look(file: File) -> tuple[bool, list[str]]:
    try:
        text = decode(file.content, file.path, Diagnostics())
    except ModelError:
        return True, []
    return _look_at_xml(text) if is_xml(file.path, text) else _look_at_yaml(text)


def _look_at_xml(text: str) -> tuple[bool, list[str]]:
    if f"<{ROOT}" in text[:500] and "include" not in text.lower() and "<!--" not in text[:500]:
        return True, []  # the usual case needs no parsing
    try:
        document = Document(text, "")
    except ModelError:
        return True, [local_path(href) for href in re.findall(_XML_INCLUDE, text)]
    root = document.root
    is_model = _resembles(root.tag, (ROOT, "open-psa")) or any(tag in _TELLING_TAGS for tag in _tags(root))
    found = (element.attributes for _, element, _ in document.includes)
    return is_model, [local_path(named.get("href", named.get("file", "")).strip()) for named in found]


def _tags(root: Element) -> Iterator[str]:
    pending = [root]
    while pending:
        element = pending.pop()
        yield element.tag
        pending += element.children


def _look_at_yaml(text: str) -> tuple[bool, list[str]]:
    if re.search("^gates:", text, re.MULTILINE) and "include" not in text.lower():
        return True, []
    from ftq.formats.yaml.syntax import parse_documents

    try:
        documents = parse_documents(text, "", Diagnostics())
    except ModelError:
        # The include list alone may still parse.
        block = re.search(_YAML_INCLUDE, text, re.MULTILINE | re.IGNORECASE)
        return True, _look_at_yaml(block[0])[1] if block and block[0] != text else []
    roots = [root for root in documents if isinstance(root, Map)]
    targets = [
        item.text
        for root in roots
        for key, value in root.pairs.values()
        if keyword(key.text) == "include"
        for item in NodeReader(Diagnostics()).items(value)
        if isinstance(item, Scalar)
    ]
    return any(map(_is_yaml_model, documents)), targets


def _is_yaml_model(root: Node) -> bool:
    if isinstance(root, Scalar):
        return keyword(root.text).startswith(tuple(f"{key}:" for key in _TELLING))
    if not isinstance(root, Map):
        return isinstance(root, List) and any(_has_telling_key(item) for item in root.items)
    keys = {keyword(key) for key in root.pairs} - set(_NEUTRAL)
    only_ours = bool(keys) and all(_resembles(key, _SHARED) for key in keys)
    return only_ours or _has_telling_key(root) or _holds_formula(root, levels=3)


def _has_telling_key(node: Node) -> bool:
    keys = map(keyword, node.pairs) if isinstance(node, Map) else ()
    return any(key == "top" or _resembles(key, _TELLING) for key in keys)


def _holds_formula(node: Node, levels: int) -> bool:
    """Whether a connective with its list of inputs lies within a few mappings, under whatever keys."""
    if not isinstance(node, Map) or levels < 0:
        return False
    return any(
        (keyword(key.text) in (*CONNECTIVES, "of") and isinstance(value, List))
        or _holds_formula(value, levels - 1)
        for key, value in node.pairs.values()
    )


def _resembles(word: str, known: Iterable[str]) -> bool:
    from difflib import get_close_matches

    return len(word) < 40 and bool(get_close_matches(word, known, n=1, cutoff=0.8))

"""Follows <xi:include> elements, to local files only: whole documents, or the elements at a plain path."""

import re

from ftq.errors import ModelError
from ftq.formats.files import File, Files
from ftq.formats.openpsa.elements import ROOT, XFTA_ROOT, Document, Element, ElementReader
from ftq.formats.text import refusal
from ftq.limits.formats import MAX_INCLUDE_DEPTH
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Draft

_POINTER = re.compile(r"xpointer\(((?:/(?:[\w-]+|\*))+)\)")
_WHOLE_MODEL: tuple[list[str], ...] = ([], [ROOT], [ROOT, "*"])


def splice_includes(
    document: Document, file: File, files: Files, draft: Draft, chain: tuple[str, ...] = (), depth: int = 0
) -> None:
    """Put in each include's place what it points at. A whole model included by a model is queued.

    `chain` holds the files whose includes have led here, and `depth` how deep this one lies in them.
    """
    chain = (*chain, files.identity(file.path))
    contents: dict[Element, list[Element]] = {}
    for parent, element, level in document.includes:
        contents[element] = []
        try:
            href, steps = _target(element, ElementReader(draft.diagnostics))
            other = files.included(href, file, element.line)
            inner = Document(other.text(draft.diagnostics), other.shown, depth + level - 1, document.size)
            if {parent.tag, inner.root.tag} <= {ROOT, XFTA_ROOT} and steps in _WHOLE_MODEL:
                files.enqueue(other)
                continue
            _check_chain(element, href, files.identity(other.path), chain)
            splice_includes(inner, other, files, draft, chain, depth + level - 1)
            document.size = inner.size
            document.with_text += inner.with_text
            contents[element] = _select(inner, steps, element)
        except ModelError as error:
            draft.abandon(error)
            break  # what follows a limit would only meet it again
    for parent in {parent for parent, _, _ in document.includes}:
        parent.children = [
            item
            for child in parent.children
            for item in (contents.get(child, []) if child.tag == "include" else [child])
        ]


def _target(element: Element, reader: ElementReader) -> tuple[str, list[str]]:
    """The path of the file, and the steps to the elements wanted from it."""
    found = reader.attributes(element, optional=("href", "file", "xpointer", "parse"))
    # The specification's own <include file="..."> is older than its use of XInclude.
    href = found.get("href") or found.get("file")
    if not href:
        raise refusal(*element.where, '<include> needs the attribute href="...".')
    if element.children or found.get("parse", "xml") != "xml" or "xml:base" in element.attributes:
        what = 'an include with a fallback, xml:base or parse="text"'
        raise refusal(*element.where, f"{what} is not supported.")
    if "xpointer" not in found:
        return local_path(href), []
    match = _POINTER.fullmatch(found["xpointer"])
    if not match:
        text = f"the xpointer {quote(found['xpointer'])} is not supported."
        raise refusal(*element.where, f"{text} Use a plain path, such as xpointer(/{ROOT}/*).")
    return local_path(href), match[1].lower().split("/")[1:]


def local_path(href: str) -> str:
    """The path in an href, whose %20 and the like are decoded."""
    if "%" not in href:
        return href
    from urllib.parse import unquote

    return unquote(href)


def _check_chain(element: Element, href: str, identity: str, chain: tuple[str, ...]) -> None:
    if identity in chain:
        raise refusal(*element.where, f"cannot include {quote(href)}: it would include itself.")
    if len(chain) > MAX_INCLUDE_DEPTH:
        raise refusal(*element.where, f"includes are nested more than {MAX_INCLUDE_DEPTH} deep.")


def _select(document: Document, steps: list[str], include: Element) -> list[Element]:
    if document.root.tag == "include":
        raise refusal(*document.root.where, "an included file cannot be just another include.")
    chosen = candidates = [document.root]
    for step in steps:
        chosen = [element for element in candidates if step in ("*", element.tag)]
        candidates = [child for element in chosen for child in element.children]
    if not chosen:
        raise refusal(*include.where, f"the xpointer finds nothing in {document.root.file}.")
    return chosen

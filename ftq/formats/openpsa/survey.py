"""Whether an XML file that a folder search has found is meant as a model, and what it includes."""

import re

from ftq.errors import ModelError
from ftq.formats.files import File
from ftq.formats.format import Survey
from ftq.formats.openpsa.elements import ROOT, XFTA_ROOT, Document
from ftq.formats.openpsa.serialise import descendants
from ftq.formats.openpsa.xinclude import local_path
from ftq.formats.text import resembles

_MODEL_TAGS = ("model-data", "define-fault-tree", "define-gate", "define-basic-event", "define-event-tree")
_INCLUDE = r"""<(?:[\w.-]+:)?include\s[^<>]*?(?:href|file)\s*=\s*["']([^"'<>]*)["']"""


def survey_xml(file: File) -> Survey:
    """A file is a model if it is broken, has our root element even misspelt, or holds a definition."""
    text = file.text()
    if f"<{ROOT}" in text[:500] and "include" not in text.lower() and "<!--" not in text[:500]:
        return Survey(True)  # the usual case needs no parsing
    try:
        document = Document(text, "")
    except ModelError:
        return Survey(True, [local_path(href) for href in re.findall(_INCLUDE, text)])
    tags = (element.tag for element in descendants(document.root))
    is_model = resembles(document.root.tag, (ROOT, XFTA_ROOT)) or any(tag in _MODEL_TAGS for tag in tags)
    found = (element.attributes for _, element, _ in document.includes)
    return Survey(is_model, [local_path(named.get("href", named.get("file", "")).strip()) for named in found])

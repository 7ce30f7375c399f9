"""Shared by the tests of the readers."""

from collections.abc import Mapping
from pathlib import Path

import pytest

from ftq.errors import ModelError, Where
from ftq.formats.read import read_model

SAMPLES = Path(__file__).parents[2] / "samples"
MODELS = Path(__file__).parent / "models"

YAML = "gates:\n  top: {or: [Kühler]}\nevents:\n  Kühler: 0.1\n"
EVENT = '<define-basic-event name="Kühler"><float value="0.1"/></define-basic-event>'
GATE = '<define-gate name="top"><event name="Kühler"/></define-gate>'
XML = f"<opsa-mef>\n{GATE}\n{EVENT}</opsa-mef>"


def including(href, more=""):
    return f'<opsa-mef xmlns:xi="urn:xi">{GATE}\n<xi:include href="{href}" {more}/></opsa-mef>'


def read(content, name="m"):
    """The model as it was written."""
    files = {name: content.encode() if isinstance(content, str) else content}
    return read_model([name], files=files).written


def errors(content):
    with pytest.raises(ModelError) as caught:
        read(content)
    return [str(message) for message in caught.value.messages]


def assert_error(content, line, words):
    (message,) = errors(content)
    assert message.startswith(f"m:{line}: ")
    assert words in message


def meaning(part):
    """A model or a part of one as plain data, without its files, lines and warnings."""
    if isinstance(part, Where):
        return None
    if hasattr(part, "sources"):
        part = part._replace(sources=(), warnings=(), requirements=sorted(meaning(part.requirements)))
    if isinstance(part, Mapping):
        return {key: meaning(value) for key, value in part.items()}
    return [meaning(item) for item in part] if isinstance(part, tuple) else part

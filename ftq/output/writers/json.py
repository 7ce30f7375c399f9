"""A view as JSON, written piece by piece so that a list of millions of cut sets needs no memory."""

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any, TextIO

from ftq.output.view import View

_encode = json.JSONEncoder(allow_nan=False).encode


def write(view: View, digits: int, stream: TextIO) -> None:
    stream.writelines(_pieces(view.document()))
    stream.write("\n")


def _pieces(value: Any, indent: str = "") -> Iterator[str]:
    """The text of strict JSON: infinity is "inf" and NaN is null. Each item of an iterator gets one line."""
    value = value() if callable(value) else value
    inner = indent + "  "
    if isinstance(value, Mapping) and value:
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}\n{inner}{_encode(str(key))}: "
            yield from _pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, Iterator):
        opening = "["
        for item in value:
            yield f"{opening}\n{inner}{one_line(item)}"
            opening = ","
        yield "[]" if opening == "[" else f"\n{indent}]"
    elif isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        for place, item in enumerate(value):
            yield f"{',' if place else '['}\n{inner}"
            yield from _pieces(item, inner)
        yield f"\n{indent}]"
    else:
        yield one_line(value)


def one_line(value: Any) -> str:
    """A value as strict JSON, on one line."""
    try:
        return _encode(value)
    except (ValueError, TypeError):
        return _encode(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    return [_finite(item) for item in value] if isinstance(value, list | tuple) else value

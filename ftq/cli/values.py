"""Parsers for the values of options. Each takes the word as typed, and raises ValueError if it is no good.

This module is imported before `main.run` can catch Ctrl-C, so it imports the rest of ftq late.
"""

import math
import os
import re
from collections.abc import Callable, Iterable, Sequence


class Number:
    """A parser of finite numbers in a range. `convert` is float, int or `large_int`."""

    def __init__(
        self,
        convert: Callable[[str], float],
        low: float = -math.inf,
        high: float = math.inf,
        *,
        low_excluded: bool = False,
    ) -> None:
        self.convert, self.low, self.high, self.low_excluded = convert, low, high, low_excluded

    @property
    def range(self) -> str:
        """As the help shows it, such as 1<=x<=17."""
        equal = "" if self.low_excluded else "="
        if self.high < math.inf:
            return f"{self.low}<{equal}x<={self.high}"
        return f"x>{equal}{self.low}" if self.low > -math.inf else ""

    def __call__(self, text: str) -> float:
        try:
            number = self.convert(text)
        except ValueError:
            kind = "number" if self.convert is float else "integer"
            raise ValueError(f"{text!r} is not a valid {kind}.") from None
        if number < self.low or number > self.high or (self.low_excluded and number == self.low):
            raise ValueError(f"{number} is not in the range {self.range}.")
        if not abs(number) < math.inf:
            raise ValueError(f"{text} is not a finite number.")
        return number


def large_int(text: str) -> int:
    """A whole number, which may be written like 1e5."""
    match = re.fullmatch(r"([0-9]+)[eE]([0-9]{1,2})", text)
    return int(match[1] + "0" * int(match[2]) if match else text)


def count_or_all(text: str) -> float:
    """A whole number, or infinity for "all"."""
    if text != "all" and not (text.isascii() and text.isdigit() and len(text) < 19):
        raise ValueError(f'"{text}" is neither a count nor "all".')
    return math.inf if text == "all" else int(text)


def one_of(choices: Sequence[str], text: str) -> str:
    if text.lower() not in choices:
        raise ValueError(f"{text!r} is not one of {', '.join(map(repr, choices))}.")
    return text.lower()


def memory_size(text: str) -> int:
    """The bytes in a size such as 500M. Less than a megabyte is taken for a forgotten unit."""
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d+)?)\s*([KMGT]?)(?:i?B)?\s*", text, re.IGNORECASE)
    size = int(float(match[1]) * 1024 ** " KMGT".index(match[2].upper() or " ")) if match else 0
    if size < 1 << 20:
        raise ValueError(f'"{text}" is not a size such as 500M or 4G.')
    return size


def overrides(texts: Iterable[str]) -> dict[str, float | bool]:
    """The NAME=VALUE of every --set."""
    from ftq.formats.text import looks_numeric, parse_float

    settings: dict[str, float | bool] = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        if name in settings:
            raise ValueError(f'"{name}" is set twice.')
        word = value.strip().lower()
        if not (name and (word in ("true", "false") or looks_numeric(word))):
            raise ValueError(f'"{text}" is not NAME=VALUE, with a number, true or false.')
        settings[name] = word == "true" if word in ("true", "false") else parse_float(word)
    return settings


def input_path(path: str) -> str:
    """A file to be read. A missing one is left to its reader, which has more to say."""
    if os.path.exists(path) and not os.access(path, os.R_OK):
        raise ValueError(f"Path {path!r} is not readable.")
    return path


def output_path(path: str) -> str | None:
    """A file to be written, or None for standard output. A bad place fails here, before the work."""
    if path in ("-", "/dev/stdout"):
        return None
    if not path:
        raise ValueError("the name is empty.")
    from ftq.output.files import require_writable

    require_writable(path)
    return path

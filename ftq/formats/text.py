"""From bytes to text, and from text to numbers and keywords, the same way in every format."""

import codecs
from collections.abc import Iterable
from math import isfinite

from ftq.errors import Message, ModelError, Where
from ftq.limits.formats import MAX_DOCUMENT_NODES
from ftq.model.definitions.parts import Number
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.numbers import TOLERANCE, difference

# UTF-32 first: its little-endian mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
HEAD_BYTES = 1 << 20
_NUMERALS = "0123456789+-.eE"
_SEPARATORS_AS_SPACES = bytes.maketrans(b'",;=|', b"     ")
_TRUTH = {"true": True, "false": False}


def refusal(file: str, line: int, text: str) -> ModelError:
    """An error after which the rest of a file cannot be read."""
    return ModelError([Message(Where(file, line), text)])


def require_few_words(content: bytes, file: str) -> None:
    """Refuse a text of too many words, before each becomes an object. Raises ModelError."""
    words = 0
    for start in range(0, len(content) if len(content) > MAX_DOCUMENT_NODES else 0, HEAD_BYTES):
        piece = content[start : start + HEAD_BYTES]
        words += len(piece.translate(_SEPARATORS_AS_SPACES).split()) + piece.count(b"=") + piece.count(b'""')
        if words > MAX_DOCUMENT_NODES:
            raise refusal(file, 1, f"the file has more than the limit of {MAX_DOCUMENT_NODES:,} words.")


def decode(content: bytes, file: str, diagnostics: Diagnostics) -> str:
    """Follow a byte-order mark or an XML declaration; else UTF-8; else, with a warning, Windows-1252."""
    encoding = _marked_encoding(content) or _declared_encoding(content, file)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if encoding:
            raise refusal(file, line, f"this is not valid {encoding} text. Save the file as UTF-8.") from None
        text = content.decode("cp1252", "replace")
        if "\ufffd" in text:
            raise refusal(file, line, "this is not UTF-8 text. Save the file as UTF-8.") from None
        advice = "If names or labels look wrong, save it as UTF-8."
        diagnostics.warn(
            Where(file, line), f"the file is not UTF-8, so it was read as Windows-1252. {advice}"
        )
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")  # DOS tools end a file with Ctrl-Z


def head(content: bytes) -> str:
    """The start of any file as text, good enough to tell its format. Never raises."""
    return content[:HEAD_BYTES].decode(_marked_encoding(content) or "utf-8", "replace").lstrip("\ufeff")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if len(content) >= 2 and content[:2].count(0) == 1:
        return "utf-16-le" if content[0] else "utf-16-be"
    return None


def _declared_encoding(content: bytes, file: str) -> str | None:
    head = content[:400].lstrip()
    if not head.startswith(b"<?xml"):
        return None
    words = head.partition(b"?>")[0].partition(b"encoding")[2].replace(b"'", b'"').split(b'"')
    name = words[1].decode("latin-1") if len(words) > 2 else ""
    # The declaration was legible as ASCII, so a claim of UTF-16 is left over from before a conversion.
    if not name or name.lower().startswith(("utf", "ucs", "unicode")):
        return None
    try:
        if b"<?xml \\u0041.-".decode(name) == "<?xml \\u0041.-" and codecs.lookup(name).name != "idna":
            return name
    except (LookupError, ValueError):
        pass
    raise refusal(file, 1, f"the encoding {quote(name)} is not known. Save the file as UTF-8.")


def keyword(text: str) -> str:
    """A keyword in its usual spelling: `Mission_Time` is `mission-time`."""
    return text.strip().lower().replace("_", "-").replace(" ", "-")


def resembles(word: str, known: Iterable[str]) -> bool:
    """Whether `word` is one of `known`, perhaps misspelt."""
    from difflib import get_close_matches

    return len(word) < 40 and bool(get_close_matches(word, known, n=1, cutoff=0.8))


def parse_truth(text: str) -> bool | None:
    return _TRUTH.get(text.strip().lower())


def looks_numeric(text: str) -> bool:
    """Whether `text` starts as a number does, be it a good one or not."""
    return text.strip().lstrip("+-−.,")[:1].isdigit()


def parse_number(text: str) -> Number:
    """A finite decimal number. Raises ValueError with the cause and a hint."""
    text = text.strip()
    try:
        if text.strip(_NUMERALS) or "_" in text or not text.isascii():
            raise ValueError
        value = float(text)
    except ValueError:
        raise ValueError(f"{quote(text)} is not a number.{_advice(text)}") from None
    if not isfinite(value):
        raise ValueError(f"{quote(text)} is too large for a floating-point number.")
    if value == 0 and text.lower().partition("e")[0].strip("+-.0"):
        raise ValueError(f"{quote(text)} is too small for a floating-point number, and would become 0.")
    if 0.99 < value <= 1 and text not in ("1", "1.0"):
        return Number(value, _complement(text))
    return Number(value + 0.0)  # -0.0 becomes 0.0


def parse_float(text: str) -> float:
    """Like `parse_number`, for places that hold no complement beside the value."""
    value, rest = parse_number(text)
    if rest is not None and abs(difference(1, value) - rest) > TOLERANCE * rest:
        hint = "Give at most 15 digits, or model the opposite event."
        raise ValueError(f"{quote(text)} is so close to 1 that its last digits would be lost here. {hint}")
    return value


def _complement(text: str) -> float | None:
    from decimal import Context, Decimal

    rest = Context(prec=40).subtract(Decimal(1), Decimal(text))
    if rest < 0:
        raise ValueError(f"{quote(text)} is above 1, but would be rounded to it. Write 1.")
    if rest > 0 and float(rest) == 0:
        raise ValueError(f"{quote(text)} is too close to 1 to be told from it.")
    return float(rest) if rest > 0 else None


def _advice(text: str) -> str:
    if "%" in text:
        return " Write a fraction, such as 0.05 for 5%."
    if "," in text:
        return " Use a decimal point, and no comma: 0.001, or 8760."
    if "−" in text or "–" in text:
        return ' Use the plain minus sign, "-".'
    return " Write it like 0.001 or 1e-3, with no unit."

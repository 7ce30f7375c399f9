"""Collects the errors and warnings of one reading, so that a user sees them all in one run."""

from collections.abc import Collection, Iterable

from ftq.errors import Message, ModelError, Where, suggest
from ftq.limits.model import MAX_MODEL_ERRORS, MAX_SPELLING_CANDIDATES, MAX_SPELLING_HINTS

_MAX_SHOWN = 100
_MOST_NAMED = 5
_MAX_QUOTED = 120


def quote(text: str) -> str:
    """A user's text in quotes, on one line, with invisible characters made visible."""
    if len(text) > _MAX_QUOTED:
        text = text[:_MAX_QUOTED] + "..."
    if not text.isprintable():
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    return f'"{text}"'


def either(words: Iterable[str]) -> str:
    """'a, b or c'."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def some(names: Collection[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    more = len(names) - _MOST_NAMED
    return ", ".join(map(quote, list(names)[:_MOST_NAMED])) + f" and {more:,} more" * (more > 0)


class Diagnostics:
    """The errors and warnings found so far. `check` raises the errors together."""

    def __init__(self) -> None:
        self.error_count = 0
        self._errors: dict[Message, None] = {}
        self._warnings: dict[Message, None] = {}
        self._hints_left = MAX_SPELLING_HINTS

    def error(self, where: Where, text: str) -> None:
        self.error_count += 1
        if self.error_count > MAX_MODEL_ERRORS:
            raise ModelError(_shortened(self._errors, "errors", "at least "))
        self._errors[Message(where, text)] = None

    def warn(self, where: Where, text: str) -> None:
        self._warnings[Message(where, text)] = None

    def check(self) -> None:
        """Raise ModelError if there has been an error."""
        if self._errors:
            raise ModelError(_shortened(self._errors, "errors"))

    def warnings(self) -> tuple[Message, ...]:
        return _shortened(self._warnings, "warnings")

    def hint(self, word: str, known: Collection[str]) -> str:
        """' Did you mean "x"?' or nothing, at a cost that stays small in a large, badly broken model."""
        if self._hints_left == 0 or len(word) > _MAX_QUOTED:
            return ""
        self._hints_left -= 1
        if len(known) > MAX_SPELLING_CANDIDATES:
            known = _similar_names(word, known)
        return suggest(word, (name for name in known if name.isprintable()))

    def spelling(self, word: str, known: Collection[str]) -> str:
        """`hint` for keywords: only one that `word` is a mistyping of, and none that is merely similar."""
        from ftq.model.validation.spelling import intended_keyword

        meant = intended_keyword(word, known) if len(word) <= _MAX_QUOTED else ""
        return f' Did you mean "{meant}"?' if meant else ""

    def choices(self, word: str, known: Collection[str]) -> str:
        """A hint at the keyword that was meant, or else a list of them all."""
        return self.spelling(word, known) or (f" Use {either(known)}." if known else "")


def _similar_names(word: str, known: Iterable[str]) -> list[str]:
    """The names that best match the start or the end of `word`: one typing mistake leaves either intact."""
    word = word.casefold()
    near = [name for name in known if abs(len(name) - len(word)) <= 2]
    for kept in range(1, len(word) // 2 + 1):
        if len(near) <= MAX_SPELLING_CANDIDATES:
            break
        head, tail = word[:kept], word[-kept:]
        closer = [name for name in near if name[:kept].casefold() == head or name[-kept:].casefold() == tail]
        if not closer:
            break
        near = closer
    return near[:MAX_SPELLING_CANDIDATES]


def _shortened(messages: Iterable[Message], what: str, at_least: str = "") -> tuple[Message, ...]:
    """The first messages in file order, and then one that counts the others."""
    ordered = sorted(messages, key=lambda message: message.where)
    if len(ordered) > _MAX_SHOWN + 1:
        rest = f"{at_least}{len(ordered) - _MAX_SHOWN} more {what} from here on are not shown."
        ordered[_MAX_SHOWN:] = [Message(ordered[_MAX_SHOWN].where, rest)]
    return tuple(ordered)

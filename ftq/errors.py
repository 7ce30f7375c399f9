"""The exceptions that ftq raises, each with its exit code, and the messages about a model that they carry."""

from collections.abc import Iterable
from typing import NamedTuple


class Where(NamedTuple):
    """A line of a file."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Message(NamedTuple):
    """An error or a warning about a model."""

    where: Where
    text: str

    def __str__(self) -> str:
        return f"{self.where}: {self.text}"


class FtqError(Exception):
    """The base of every error that ftq raises on purpose."""

    exit_code = 4


class UsageError(FtqError):
    """An option or an argument is invalid."""

    exit_code = 2


class ModelError(FtqError):
    """A model is invalid. `messages` holds every error that was found."""

    exit_code = 2

    def __init__(self, messages: Iterable[Message]) -> None:
        self.messages = tuple(messages)
        super().__init__(self.messages)

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class LimitReached(FtqError):
    """The time or the memory ran out before there was an answer."""

    exit_code = 3


class NotApplicable(FtqError):
    """A method does not apply to this model, or would not finish. The text says why."""

    exit_code = 3


def suggest(word: str, known: Iterable[str]) -> str:
    """' Did you mean "x"?' for the closest known word, or nothing."""
    from difflib import get_close_matches

    by_fold = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_fold, n=1)
    return f' Did you mean "{by_fold[close[0]]}"?' if close else ""

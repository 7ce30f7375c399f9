"""A part of a report that fails or does not apply is `Missing`, and the other parts are still given."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeVar

from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError

T = TypeVar("T")


class Missing(NamedTuple):
    """Why a part is missing. If the part `applies` to the model, the report is incomplete."""

    reason: str
    applies: bool

    @property
    def complete(self) -> bool:
        return not self.applies


class Part(Protocol):
    """The result of any analysis, or a `Missing` in its place."""

    @property
    def complete(self) -> bool: ...


def attempt(compute: Callable[[], T], *, applies: bool = False) -> T | Missing:
    """A part, or why it is missing. A part that reaches a limit always applies."""
    try:
        return compute()
    except LimitReached as error:
        return Missing(str(error), True)
    except ModelError as error:
        more = len(error.messages) - 1
        return Missing(f"{error.messages[0]}" + f" And {more:,} more like it." * bool(more), applies)
    except (UsageError, NotApplicable) as error:
        return Missing(str(error), applies)

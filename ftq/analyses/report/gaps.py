"""A part of a report that fails or does not apply becomes a `Gap`, and the other parts are still given."""

from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeVar

from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError

T = TypeVar("T")


class Gap(NamedTuple):
    """Why a part is missing. If it `is_failure`, the report is incomplete; else the part does not apply."""

    reason: str
    is_failure: bool

    @property
    def complete(self) -> bool:
        return not self.is_failure


class Part(Protocol):
    """The result of any analysis, or the gap in its place."""

    @property
    def complete(self) -> bool: ...


def attempt(compute: Callable[[], T], *, is_failure: bool = False) -> T | Gap:
    """A part, or the gap that it leaves. A part that reaches a limit is always a failure."""
    try:
        return compute()
    except LimitReached as error:
        return Gap(str(error), True)
    except ModelError as error:
        more = len(error.messages) - 1
        return Gap(f"{error.messages[0]}" + f" And {more:,} more like it." * bool(more), is_failure)
    except (UsageError, NotApplicable) as error:
        return Gap(str(error), is_failure)

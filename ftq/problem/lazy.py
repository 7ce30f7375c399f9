"""A value that is computed on first use, under a budget that may not suffice."""

from collections.abc import Callable
from typing import Generic, TypeVar

from ftq.budget import OutOfWork
from ftq.errors import LimitReached

T = TypeVar("T")


class Lazy(Generic[T]):
    """A value that is computed at most once. `value` is None until then.

    Running out of time or memory is remembered too, or each method in turn would spend its share on the same
    hopeless BDD. OutOfWork is not remembered: the cap was one caller's own, and the next may allow more.
    """

    def __init__(self) -> None:
        self._outcome: tuple[T] | LimitReached | None = None

    @property
    def value(self) -> T | None:
        return self._outcome[0] if isinstance(self._outcome, tuple) else None

    def set(self, outcome: T | LimitReached) -> None:
        """Take a value that was computed elsewhere, or the limit that stopped that."""
        self._outcome = _bare(outcome) if isinstance(outcome, LimitReached) else (outcome,)

    def get(self, compute: Callable[[], T]) -> T:
        if self._outcome is None:
            try:
                self._outcome = (compute(),)
            except OutOfWork:
                raise
            except LimitReached as error:
                self._outcome = _bare(error)
        if isinstance(self._outcome, LimitReached):
            raise _bare(self._outcome)
        return self._outcome[0]


def _bare(error: LimitReached) -> LimitReached:
    """A copy without the traceback, which holds memory."""
    return type(error)(*error.args)

"""The result of `ftq diff`."""

from typing import NamedTuple

from ftq.analyses.cutsets import CutSet
from ftq.analyses.diff.changes import Change
from ftq.analyses.diff.descriptions import Description
from ftq.errors import Message
from ftq.measures.measure import Measure
from ftq.numbers import at_most


class Value(NamedTuple):
    """A top's measure: exact, or between guaranteed bounds, or unknown. `note` says why it is not exact.

    It is not `complete` if a limit left it unknown.
    """

    measure: Measure
    lower: float | None = None
    upper: float | None = None
    note: str = ""
    complete: bool = True

    @property
    def exact(self) -> float | None:
        return self.lower if self.lower == self.upper else None

    def shift_from(self, other: "Value | None") -> tuple[float, float] | None:
        """The least and the most that it lies above another value. None if they cannot be compared."""
        if other is None or self.measure[:2] != other.measure[:2]:
            return None
        if self.lower is None or self.upper is None or other.lower is None or other.upper is None:
            return None
        return _minus(self.lower, other.upper), _minus(self.upper, other.lower)


def _minus(a: float, b: float) -> float:
    return 0.0 if at_most(a, b) and at_most(b, a) else a - b


class Cause(NamedTuple):
    """A change that reaches a top. `alone` is the old model's value with only it, and what it `needs`."""

    change: Change
    alone: Value
    needs: tuple[Change, ...] = ()


class SetList(NamedTuple):
    """The most probable of the minimal cut sets that only one model has.

    Their `number` in all is None if it is not known. With a `cutoff`, in the top's unit, the search
    went no lower. It is not `complete` if a limit stopped it, and `note` says which.
    """

    sets: tuple[CutSet, ...] = ()
    number: int | None = 0
    cutoff: float | None = None
    note: str = ""
    complete: bool = True


class TopDiff(NamedTuple):
    """One top in both models. A value is None where the model has nothing of that name.

    `change` is "added" or "removed" if it is a top of only one, "changed" if a change reaches it, or None.
    """

    name: str
    change: str | None
    before: Value | None
    after: Value | None
    causes: tuple[Cause, ...] = ()
    new_sets: SetList = SetList()
    gone_sets: SetList = SetList()
    notes: tuple[str, ...] = ()
    has_holes: bool = False
    warnings: tuple[Message, ...] = ()

    @property
    def complete(self) -> bool:
        values = [self.before, self.after, *(cause.alone for cause in self.causes)]
        compared = self.new_sets.complete and self.gone_sets.complete
        return compared and not self.has_holes and all(value.complete for value in values if value)


class Diff(NamedTuple):
    """The `changes` of meaning, what they did to the `tops`, and the `descriptions` that were edited."""

    model: str
    changes: tuple[Change, ...]
    tops: tuple[TopDiff, ...]
    descriptions: tuple[Description, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        return all(top.complete for top in self.tops)

    @property
    def has_frequencies(self) -> bool:
        return any(
            value.measure.is_frequency for top in self.tops for value in (top.before, top.after) if value
        )

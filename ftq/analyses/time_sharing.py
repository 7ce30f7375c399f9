"""Sharing one time limit among the top events of a model."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ftq.budget import Budget
from ftq.limits.analyses import RETRY_GAIN

T = TypeVar("T")


def share_time(
    names: Sequence[str], job: Callable[[str, Budget], T], timed_out: Callable[[T], bool], budget: Budget
) -> list[T]:
    """Run a job for each top, so that a hard top does not starve the others.

    Each gets an equal part of the time that is left. Those that timed out run again, if what the others
    left over gives them at least twice as long.
    """
    results: dict[str, T] = {}
    allowed: dict[str, float] = dict.fromkeys(names, 0.0)
    waiting = list(names)
    while waiting:
        for done, name in enumerate(waiting):
            if len(names) > 1:
                budget.report(f"top {done + 1} of {len(waiting)}: {name}")
            allowed[name] = budget.seconds_left / (len(waiting) - done)
            results[name] = job(name, budget.within(allowed[name]))
        late = [name for name in waiting if timed_out(results[name])]
        waiting = [name for name in late if budget.seconds_left / len(late) > RETRY_GAIN * allowed[name]]
    return [results[name] for name in names]

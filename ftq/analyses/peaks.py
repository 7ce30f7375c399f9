"""The peaks of many functions of time at once, such as a top's probability given each of its events."""

from collections.abc import Callable

import numpy as np

from ftq.limits.analyses import PEAK_POINTS, PEAK_ROUNDS
from ftq.model.expressions.sweep import Floats

_AT_A_STEP = 1e-9  # relative: two times this close are the sides of a step


def peaks(function: Callable[[Floats], Floats], times: Floats, chunk: int) -> Floats:
    """The greatest value of each row of a function, which is called with at most `chunk` times at once.

    The rising `times` must follow it closely, and hold both sides of each step. Where a row is highest
    between two steps, that place is searched ever more finely.
    """
    highest, places = _highest(function, times, chunk)
    for _ in range(PEAK_ROUNDS):
        if not len(times := around(times, places)):
            break
        found, places = _highest(function, times, chunk)
        places, highest = places[found >= highest], np.maximum(highest, found)
    return highest


def around(times: Floats, places: Floats) -> Floats:
    """Finer times around some of these, given by their places. One at a step or at an end needs none."""
    inner = np.unique(places[(places > 0) & (places < len(times) - 1)]).astype(int)
    before, own, after = times[inner - 1], times[inner], times[inner + 1]
    smooth = np.minimum(own - before, after - own) > _AT_A_STEP * own
    ends = (before[smooth], own[smooth]), (own[smooth], after[smooth])
    return np.unique([np.linspace(start, stop, PEAK_POINTS) for start, stop in ends])


def _highest(function: Callable[[Floats], Floats], times: Floats, chunk: int) -> tuple[Floats, Floats]:
    """Each row's greatest value at these times, and its place among them."""
    highest, places = np.full(1, -np.inf), np.zeros(1)
    for start in range(0, len(times), chunk):
        values = function(times[start : start + chunk])
        places = np.where(values.max(1) > highest, start + values.argmax(1), places)
        highest = np.maximum(highest, values.max(1))
    return highest, places

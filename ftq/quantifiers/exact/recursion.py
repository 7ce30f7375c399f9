"""Memoised recursion on a stack of generators, for formulas deeper than Python's recursion limit."""

from collections.abc import Callable, Generator
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


def recurse(key: K, solve: Callable[[K], Generator[K, None, V]], known: dict[K, V]) -> V:
    """What `solve(key)` returns. It yields each key that it needs, and then finds the answer in `known`."""
    waiting = [] if key in known else [(key, solve(key))]
    while waiting:
        try:
            needed = next(waiting[-1][1])
        except StopIteration as finished:
            known[waiting.pop()[0]] = finished.value
        else:
            if needed not in known:
                waiting.append((needed, solve(needed)))
    return known[key]

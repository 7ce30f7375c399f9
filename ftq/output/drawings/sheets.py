"""Splits a tree into sheets that each fit a printed page. Transfer symbols join them."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ftq.output.graphics.svg import Figure

WIDTH, HEIGHT = 920, 1240  # in pixels: the proportions of A4 inside its margins, with room for a heading
_MOST_NODES = 200  # no more fit on a sheet, so a larger subtree is not even tried


class Sheet(NamedTuple):
    """One part of a drawing. `caption` names the transfers that lead to it, and is empty for the first."""

    caption: str
    figure: Figure


def partition(
    inputs: Sequence[Sequence[int]], fits: Callable[[int, Collection[int]], bool]
) -> Iterator[tuple[int, set[int]]]:
    """Each sheet's first node, and the nodes whose inputs are on it. Node 0 is the root.

    `fits` takes the same two. A subtree stays whole, on its parent's sheet or on its own, unless it is too
    large for any. Small ones are placed first, so that few sheets are nearly empty.
    """
    sizes = [1] * len(inputs)
    for node in reversed(_subtree(inputs, 0)):
        sizes[node] += sum(sizes[inner] for inner in inputs[node])
    waiting = deque([0])
    while waiting:
        first = waiting.popleft()
        opened, left = {first}, []
        candidates = [node for node in inputs[first] if inputs[node]]
        while candidates:
            candidates.sort(key=lambda node: (-sizes[node], -node))
            node = candidates.pop()
            whole = {n for n in _subtree(inputs, node) if inputs[n]} if sizes[node] <= _MOST_NODES else None
            if whole and fits(first, opened | whole):
                opened |= whole
            elif not (whole and fits(node, whole)) and fits(first, {*opened, node}):
                opened.add(node)
                candidates += (inner for inner in inputs[node] if inputs[inner])
            else:
                left.append(node)
        waiting += sorted(left)
        yield first, opened


def _subtree(inputs: Sequence[Sequence[int]], root: int) -> list[int]:
    nodes = [root]
    for node in nodes:  # the list grows as it is read
        nodes += inputs[node]
    return nodes


def places_on(inputs: Sequence[Sequence[int]], first: int, opened: Collection[int]) -> dict[int, range]:
    """A sheet's nodes level by level, each with the positions of its inputs in that order."""
    nodes, found = [first], {}
    for node in nodes:  # the list grows as it is read
        own = inputs[node] if node in opened else ()
        found[node] = range(len(nodes), len(nodes) + len(own))
        nodes += own
    return found


def fits_page(width: float, height: float) -> bool:
    return width <= WIDTH and height <= HEIGHT

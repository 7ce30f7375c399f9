"""Where the nodes of a tree go: rows by depth, and subtrees pushed together until their outlines meet.

It is the method of Reingold and Tilford, for boxes of any width. A gate with many leaves has them hung
one below another, in columns.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

GAP = 8.0  # the least room between two boxes
RAIL = 8.0  # from the side of a column to the line that its leaves hang on
_MOST_LEAVES_IN_A_ROW = 6  # of one gate; more hang in columns


class Position(NamedTuple):
    """Where a node is drawn."""

    x: float  # of the middle
    row: int
    rail: float | None  # the x of the line that it hangs on, if it is in a column


class _Contour:
    """The left and right edges of a subtree in each row, from the bottom row up.

    They are stored less `shift`, so that moving a subtree takes constant time.
    """

    def __init__(self) -> None:
        self.left: list[float] = []
        self.right: list[float] = []
        self.shift = 0.0

    def add_row(self, left: float, right: float) -> None:
        """Put a row on top."""
        self.left.append(left - self.shift)
        self.right.append(right - self.shift)

    def clearance(self, other: "_Contour") -> float:
        """How far the other must move to lie just to the right of this one."""
        rows = zip(reversed(self.right), reversed(other.left), strict=False)
        return max(right - left for right, left in rows) + self.shift - other.shift + GAP

    def joined(self, other: "_Contour") -> "_Contour":
        """Merge with a contour to the right. Only the shorter is walked, so deep chains stay cheap."""
        if len(self.left) >= len(other.left):
            self.right[-len(other.right) :] = [x + other.shift - self.shift for x in other.right]
            return self
        other.left[-len(self.left) :] = [x + self.shift - other.shift for x in self.left]
        return other


def arrange(inputs: Sequence[Sequence[int]], widths: Sequence[float], room: float) -> list[Position]:
    """A position for each node, with the top at x = 0. Each node must come before its inputs.

    The leaves of one gate take at most the width `room`.
    """
    positions = [Position(0.0, 0, None)] * len(inputs)  # at first relative to the node's gate
    contours: dict[int, _Contour] = {}
    for gate in reversed(range(len(inputs))):
        columns = _columns([place for place in inputs[gate] if not inputs[place]], widths, room)
        in_row = [place for place in inputs[gate] if inputs[place] or not columns]
        parts = [contours.pop(place) for place in in_row]
        sides = [max(widths[place] for place in column) / 2 + RAIL for column in columns]
        for column, side in zip(columns, sides, strict=True):
            parts.append(_Contour())
            for place in column:
                parts[-1].add_row(-side, side - RAIL)
                del contours[place]
        contours[gate], xs = _side_by_side(parts)
        contours[gate].add_row(-widths[gate] / 2, widths[gate] / 2)
        for place, x in zip(in_row, xs, strict=False):
            positions[place] = Position(x, 1, None)
        for column, side, x in zip(columns, sides, xs[len(in_row) :], strict=True):
            for row, place in enumerate(column, 1):
                positions[place] = Position(x, row, x - side)
    for gate, places in enumerate(inputs):
        x, row, _ = positions[gate]
        for place in places:
            dx, down, rail = positions[place]
            positions[place] = Position(x + dx, row + down, None if rail is None else x + rail)
    return positions


def _columns(leaves: Sequence[int], widths: Sequence[float], room: float) -> list[Sequence[int]]:
    """A gate's leaves in columns that fit the room; no columns if they are few enough for one row."""
    if len(leaves) <= _MOST_LEAVES_IN_A_ROW and sum(widths[leaf] + GAP for leaf in leaves) <= room - RAIL:
        return []
    most = max(1, int(room / (max(widths[leaf] for leaf in leaves) + RAIL + GAP)))
    height = math.ceil(len(leaves) / min(most, math.ceil(math.sqrt(1.5 * len(leaves)))))
    return [leaves[start : start + height] for start in range(0, len(leaves), height)]


def _side_by_side(parts: Sequence[_Contour]) -> tuple[_Contour, list[float]]:
    """Their joint contour and the x of each, centred on 0."""
    if not parts:
        return _Contour(), []
    whole, xs = parts[0], [0.0]
    for part in parts[1:]:
        xs.append(whole.clearance(part))
        part.shift += xs[-1]
        whole = whole.joined(part)
    # A middle input that is nearly in the middle goes straight below its gate, which spares a kink.
    middle = min(xs, key=lambda x: abs(x - xs[-1] / 2))
    middle = middle if abs(middle - xs[-1] / 2) < 3 * GAP else xs[-1] / 2
    whole.shift -= middle
    return whole, [x - middle for x in xs]

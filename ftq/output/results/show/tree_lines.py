"""The lines that show a tree's shape in a fixed-width font."""

from collections.abc import Iterator, Sequence

from ftq.analyses.tree_view.reading_order import reading_order

_MOST_INDENTS = 16  # deeper lines show their depth and only the last few
_KEPT_INDENTS = 4


def line_starts(children: Sequence[Sequence[int]]) -> Iterator[tuple[int, str]]:
    """Each node in reading order, with the branch lines that start its row. Node 0 is the root."""
    above: list[str] = []  # for each level, whether its parent has children still to come
    depths: dict[int | None, int] = {None: -1}
    for node, parent in reading_order(children):
        depth = depths[node] = depths[parent] + 1
        start = ""
        if parent is not None:
            last = node == children[parent][-1]
            del above[depth - 1 :]
            deep = depth > _MOST_INDENTS
            start = f"[depth {depth}] {''.join(above[-_KEPT_INDENTS:])}" if deep else "".join(above)
            start += "└─ " if last else "├─ "
            above.append("   " if last else "│  ")
        yield node, start

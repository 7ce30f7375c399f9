"""The lines that show a tree's shape in a fixed-width font."""

from collections.abc import Iterator, Sequence

_MOST_INDENTS = 16  # deeper lines show their depth and only the last few
_KEPT_INDENTS = 4


def rails(children: Sequence[Sequence[int]]) -> Iterator[tuple[int, str]]:
    """Each node in reading order, with the branch lines that start its row. Node 0 is the root."""
    above: list[str] = []  # for each level, whether its parent has children still to come
    stack = [(0, 0, True)]
    while stack:
        node, depth, last = stack.pop()
        stack += ((child, depth + 1, child == children[node][-1]) for child in reversed(children[node]))
        start = ""
        if depth:
            del above[depth - 1 :]
            deep = depth > _MOST_INDENTS
            start = f"[depth {depth}] {''.join(above[-_KEPT_INDENTS:])}" if deep else "".join(above)
            start += "└─ " if last else "├─ "
            above.append("   " if last else "│  ")
        yield node, start

"""The order in which a tree is read: each node, and then the subtrees of its children in turn."""

from collections.abc import Iterator, Sequence


def reading_order(children: Sequence[Sequence[int]]) -> Iterator[tuple[int, int | None]]:
    """Each node with its parent, in preorder. Node 0 is the root. It does not recurse, so any depth works."""
    stack: list[tuple[int, int | None]] = [(0, None)]
    while stack:
        node, parent = stack.pop()
        yield node, parent
        stack += ((child, node) for child in reversed(children[node]))

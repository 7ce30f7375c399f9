"""A tree in parts that each fit a printed page, joined by transfer symbols."""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from ftq.analyses.tree_view.outline import Node, Outline
from ftq.budget import Budget
from ftq.output.drawings.drawing import figure
from ftq.output.graphics.svg import Figure

WIDTH, _HEIGHT = 1040, 1200
_MOST_COLUMNS = 8


def sheets(tree: Outline, digits: int, budget: Budget) -> Iterator[tuple[Outline, Figure]]:
    """Each sheet and its picture. A sheet takes gates level by level, while they fit."""
    nodes = list(tree.nodes)
    numbers = count(max(node.transfer for node in nodes) + 1)

    def drawn(first: int, opened: Collection[int]) -> Figure:
        return figure(_part(nodes, first, opened), digits, budget, _MOST_COLUMNS)

    def fits(picture: Figure) -> bool:
        return picture.width <= WIDTH and picture.height <= _HEIGHT

    waiting = deque([0])
    while waiting:
        first = waiting.popleft()
        opened, candidates = {first}, list(nodes[first].inputs)
        has_room = fits(drawn(first, opened))
        for place in candidates:
            if not nodes[place].inputs:
                continue
            gate = nodes[place]
            if has_room and fits(drawn(first, {*opened, place})):
                opened.add(place)
                candidates += gate.inputs
            else:
                nodes[place] = gate._replace(transfer=gate.transfer or next(numbers))
                waiting.append(place)
        yield _part(nodes, first, opened), drawn(first, opened)


def _part(nodes: Sequence[Node], first: int, opened: Collection[int]) -> Outline:
    """The subtree under `first`, in which the gates that are not `opened` are transfers."""
    places, part = [first], []
    for place in places:
        node = nodes[place]
        if place in opened:
            part.append(node._replace(inputs=range(len(places), len(places) + len(node.inputs))))
            places += node.inputs
        else:
            part.append(node._replace(kind="transfer", inputs=()) if node.inputs else node)
    return Outline(part)

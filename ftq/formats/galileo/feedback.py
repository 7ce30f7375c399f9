"""Takes the cycles out of a tree in which a gate triggers a failure that lies under it.

The gates are monotone, so failures spread until nothing changes: the tree means the least fixed point of its
equations. Each round that changes anything fails one more trigger. So with k triggers on cycles, k rounds of
copies reach that point, if the first has no such trigger and each other one sees those of the round before.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.galileo.syntax import Token
from ftq.limits.formats import MAX_UNROLLED_GATES


class ListedGate(NamedTuple):
    op: str  # and, or, count, fdep
    inputs: Sequence[Token]
    least: int = 0


Named = tuple[str, ListedGate, Where]


def unrolled(
    listed: Sequence[Named], dependents: Collection[str], fresh: Callable[[str], str]
) -> list[Named]:
    """The gates, and their copies. Each of the `dependents` is an OR of a failure and then its triggers.

    Other cycles stay, as do these if there would be too many copies.
    """
    gates = {name: gate for name, gate, _ in listed}
    edges = {
        (name, item.text) for name in dependents for item in gates[name].inputs[1:] if item.text in gates
    }
    triggers = {trigger for _, trigger in edges}
    if len(triggers) * len(gates) > MAX_UNROLLED_GATES:
        return list(listed)
    under = {trigger: _under(trigger, gates) for trigger in triggers}
    loops = {(name, trigger) for name, trigger in edges if name in under[trigger]}
    triggers = {trigger for _, trigger in loops}
    copied = [item for item in listed if any(item[0] in under[trigger] for trigger in triggers)]
    copies: list[Named] = []
    before: dict[str, str] = {}

    def in_round(name: str, gate: ListedGate, names: Mapping[str, str]) -> ListedGate:
        inputs = [
            item._replace(text=(before if (name, item.text) in loops else names).get(item.text, item.text))
            for item in gate.inputs
            if before or (name, item.text) not in loops
        ]
        return gate._replace(inputs=inputs)

    for number in range(1, len(triggers) + 1):
        names = {name: fresh(f"{name}-round-{number}") for name, _, _ in copied}
        copies += [(names[name], in_round(name, gate, names), where) for name, gate, where in copied]
        before = names
    return [(name, in_round(name, gate, {}), where) for name, gate, where in listed] + copies


def _under(top: str, gates: Mapping[str, ListedGate]) -> set[str]:
    """A gate, and the gates under it."""
    found, waiting = {top}, [top]
    for name in waiting:  # the list grows as it is read
        fresh = {item.text for item in gates[name].inputs if item.text in gates} - found
        found |= fresh
        waiting += fresh
    return found

"""How the branches, rules, sequences and event trees of a model lead to one another."""

from collections.abc import Iterator

from ftq.errors import Message, ModelError
from ftq.model.event_trees import Branch, Fork, Goto, If, Instruction, Rule
from ftq.model.parts import Model

_Part = tuple[str, str, str]  # its kind, its name and, for a branch, its tree


def starting_points(model: Model) -> list[tuple[str, str | None]]:
    """Each event tree with each of its initiating events; with None if nothing leads to it.

    Raises ModelError for a cycle, even one that a test would never let a path go round.
    """
    leads = _leads(model)
    _refuse_cycles(leads)
    starts: list[tuple[str, str | None]] = [
        (event.event_tree, name) for name, event in model.initiating_events.items() if event.event_tree
    ]
    reached = {name for targets in leads.values() for (kind, name, _), _ in targets if kind == "event-tree"}
    reached.update(tree for tree, _ in starts)
    return starts + [(tree, None) for tree in model.event_trees if tree not in reached]


def _leads(model: Model) -> dict[_Part, list[tuple[_Part, Goto]]]:
    bodies: list[tuple[_Part, str, Branch | Rule]] = []
    for name, tree in model.event_trees.items():
        bodies.append((("event-tree", name, ""), name, tree.start))
        bodies += [(("branch", branch, name), name, body) for branch, body in tree.branches.items()]
        bodies += [(("sequence", sequence, ""), name, body) for sequence, body in tree.sequences.items()]
    bodies += [(("rule", name, ""), "", body) for name, body in model.rules.items()]
    return {
        part: [
            ((step.kind, step.name, tree if step.kind == "branch" else ""), step)
            for step in steps_in(body)
            if isinstance(step, Goto)
        ]
        for part, tree, body in bodies
    }


def steps_in(body: Branch | Rule) -> Iterator[Instruction]:
    """Every instruction and every end that is written inside a branch or a rule."""
    pending: list[Branch | Rule | Fork | Instruction] = [body]
    for item in pending:
        if isinstance(item, Branch):
            pending += [*item.instructions, item.end]
        elif isinstance(item, Rule):
            pending += item.instructions
        elif isinstance(item, Fork):
            pending += item.paths.values()
        else:
            yield item
            if isinstance(item, If):
                pending += item.then + item.otherwise


def _refuse_cycles(leads: dict[_Part, list[tuple[_Part, Goto]]]) -> None:
    finished: set[_Part] = set()
    for root in leads:
        trail = {root: iter(leads[root])}
        while trail:
            target, goto = next(trail[next(reversed(trail))], (None, None))
            if target is None or goto is None:
                finished.add(trail.popitem()[0])
            elif target in trail:
                names = [name for _, name, _ in list(trail)[list(trail).index(target) :]]
                text = f'{goto.kind} "{goto.name}" leads back to itself: {" -> ".join([*names, goto.name])}.'
                raise ModelError([Message(goto.where, text)])
            elif target not in finished:
                trail[target] = iter(leads[target])

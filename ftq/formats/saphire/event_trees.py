"""Makes an event tree, with its forks, from sequences that each list the fault trees that fail and succeed.

The fault trees become the functional events, in the order in which the sequences ask about them. Each fork
is on the first one that any of its sequences has still to ask about, and those that do not ask bypass it.
So each sequence has one path, which collects just its own list.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ftq.formats.declare import Negated, resolve
from ftq.limits.formats import MAX_NESTING
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.parts import About
from ftq.model.validation import draft as kinds
from ftq.model.validation.draft import Draft, Entry

Condition = str | Negated  # a fault tree that fails, or one that succeeds

# A fork takes three levels of YAML. Below this many, what is left of each sequence is listed flat.
_MAX_FORKS = MAX_NESTING // 4
# The functional event of a fork with a path for each sequence, where no fault tree tells them apart.
_BY_SEQUENCE = "by-sequence"


class ListedSequence(NamedTuple):
    name: str
    conditions: Sequence[Condition]
    end_state: str  # "" if none
    about: About


class _Rest(NamedTuple):
    """A sequence, and the conditions that its path has not yet collected, the next one last."""

    sequence: ListedSequence
    conditions: list[Condition]


def declare_event_tree(
    draft: Draft, name: str, about: About, sequences: Sequence[ListedSequence], initiator: str
) -> None:
    """An event tree, its sequences and end states, and an initiating event that holds `initiator`."""
    rules = {sequence.name: trees.Rule((), sequence.about) for sequence in sequences}
    for sequence in sequences:
        draft.declare(kinds.SEQUENCE, sequence.name, sequence.about).value = rules[sequence.name]
        if sequence.end_state:
            draft.add_outcome(sequence.end_state, sequence.name, sequence.about.where)

    def build_tree(entry: Entry) -> trees.EventTree:
        forks = _Forks(draft, sequences)
        start = forks.start()
        return trees.EventTree(forks.functional_events(), rules, {}, start, entry.about)

    def build_start(entry: Entry) -> trees.InitiatingEvent:
        event = draft.refer((kinds.BASIC_EVENT,), initiator, *about.where)
        return trees.InitiatingEvent(name, entry.about, event=event)

    draft.declare(kinds.EVENT_TREE, name, about, build_tree)
    shared = draft.find(kinds.INITIATING_EVENT, initiator)
    start = f"{initiator}-{name}" if shared else initiator
    draft.declare(kinds.INITIATING_EVENT, start, About(about.where), build_start)


def tree_of(condition: Condition) -> str:
    return condition.name if isinstance(condition, Negated) else condition


class _Forks:
    """Builds the branches of one event tree."""

    def __init__(self, draft: Draft, sequences: Sequence[ListedSequence]) -> None:
        self._draft = draft
        self._sequences = sequences
        self._rank = {tree: rank for rank, tree in enumerate(_order_asked(sequences))}
        self._forked: dict[str, About] = {}

    def start(self) -> trees.Branch:
        def rank(condition: Condition) -> int:
            return self._rank[tree_of(condition)]

        rests = [_Rest(s, sorted(dict.fromkeys(s.conditions), key=rank)[::-1]) for s in self._sequences]
        return self._branch([], rests, ())

    def functional_events(self) -> dict[str, About]:
        """Those that `start` forked on, in order."""
        last = len(self._rank)
        return dict(sorted(self._forked.items(), key=lambda item: self._rank.get(item[0], last)))

    def _branch(self, collected: list[Condition], rests: list[_Rest], asked: tuple[str, ...]) -> trees.Branch:
        """The branch that collects these conditions, and goes on to `rests` past the forks `asked`."""
        sequence, conditions = rests[0]
        where = sequence.about.where
        waiting = [tree_of(rest.conditions[-1]) for rest in rests if rest.conditions]
        tree = min(waiting, key=self._rank.__getitem__, default=None)
        end: trees.Fork | trees.Goto
        if tree is not None and tree not in asked and len(asked) < _MAX_FORKS:
            end = self._fork(tree, self._paths(tree, rests, (*asked, tree)), sequence)
        elif len(rests) == 1:
            collected = collected + conditions[::-1]
            end = trees.Goto("sequence", self._draft.refer((kinds.SEQUENCE,), sequence.name, *where), where)
        else:
            paths = {
                r.sequence.name: self._branch(r.conditions[::-1], [r._replace(conditions=[])], ())
                for r in rests
            }
            end = self._fork(_BY_SEQUENCE, paths, sequence)
        steps = [trees.CollectFormula(resolve(self._draft, item, where), where) for item in collected]
        return trees.Branch(tuple(steps), end, About(where))

    def _paths(self, tree: str, rests: list[_Rest], asked: tuple[str, ...]) -> dict[str, trees.Branch]:
        collected: dict[str, list[Condition]] = {"success": [Negated(tree)], "failure": [tree], "bypass": []}
        taking: dict[str, list[_Rest]] = {state: [] for state in collected}
        for rest in rests:
            if rest.conditions and tree_of(rest.conditions[-1]) == tree:
                taking["failure" if rest.conditions.pop() == tree else "success"].append(rest)
            else:
                taking["bypass"].append(rest)
        return {state: self._branch(collected[state], own, asked) for state, own in taking.items() if own}

    def _fork(self, event: str, paths: dict[str, trees.Branch], first: ListedSequence) -> trees.Fork:
        where = first.about.where
        if event not in self._forked:
            self._draft.add_functional_event(self._forked, event, About(where))
        self._draft.check_fork(self._forked, event, paths, where)
        return trees.Fork(event, paths, where)


def _order_asked(sequences: Sequence[ListedSequence]) -> list[str]:
    """The fault trees, each after those that some sequence lists before it, as far as the sequences agree.

    It is a topological sort by depth-first search, which passes over the edges that would close a cycle.
    """
    earlier: dict[str, dict[str, None]] = {}
    for sequence in sequences:
        listed = [tree_of(condition) for condition in sequence.conditions]
        for tree in listed:
            earlier.setdefault(tree, {})
        for before, after in pairwise(listed):
            earlier[after][before] = None
    order: list[str] = []
    seen: set[str] = set()
    path = [("", iter(earlier))]
    while path:
        for tree in path[-1][1]:
            if tree not in seen:
                seen.add(tree)
                path.append((tree, iter(earlier[tree])))
                break
        else:
            order.append(path.pop()[0])
    return order[:-1]

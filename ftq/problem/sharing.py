"""Work that the tops of one model share: the sequences of an event tree ask about the same fault trees.

The model's events are evaluated once, and its logic becomes one graph. What `quantify` says of each top is
read from that. The tops fall into groups, one for each event tree and one for the plain gates, and a group
is solved as a whole when one of its tops is first asked for. If that passes its cap, each is solved alone.

Invariant: the groups depend on the model only, never on which tops were asked for, and so do the digits.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from sys import float_info
from typing import NamedTuple

from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError
from ftq.limits import sharing as limits
from ftq.limits.engine import MAX_SUPPORT_BITS
from ftq.logic.from_model import common_logic
from ftq.logic.graph import FALSE, XOR, Graph, GraphBuilder
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import Probability, is_uncertain, point_probabilities


class Facts(NamedTuple):
    """What is known of a top without a graph of its own. Its events all have point values."""

    certain: int  # how many events of probability 0 or 1 are folded in
    coherent: bool | None  # None: it takes a test of its own
    uncertain: bool  # whether an event has a distribution


class SharedValue(NamedTuple):
    """A top's exact probability, and the size of the BDDs that it has in common with its group."""

    probability: float
    nodes: int
    modules: int
    impossible: bool  # proved false in every state, as many sequences are


class Sharing:
    """The shared work on an expanded model, done on first use and within `budget`, that of the whole run.

    It answers for gates as they stand: independent events at their point values, the certain ones folded in.
    """

    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._groups = _groups(model)
        self._values: dict[str, SharedValue | None] = {}

    def facts(self, gate: str) -> Facts | None:
        """None for a gate that shares nothing."""
        facts = self._common.facts(gate) if gate in self._groups and self._common else None
        if facts and facts.coherent is None and (value := self.value(gate)) and value.impossible:
            return facts._replace(coherent=True)
        return facts

    def value(self, gate: str) -> SharedValue | None:
        """None for a gate that is to be solved alone."""
        if gate not in self._values and gate in self._groups and self._common:
            group = self._groups[gate]
            self._values.update(dict.fromkeys(group))
            self._values.update(self._common.solve(group, self._budget.share(limits.TIME_SHARE)))
        return self._values.get(gate)

    @cached_property
    def _common(self) -> "_CommonGraph | None":
        try:
            return _CommonGraph(self._model, list(self._groups), self._budget.share(limits.TIME_SHARE))
        except (LimitReached, ModelError):  # each top will report what concerns it
            return None


def _groups(model: Model) -> dict[str, list[str]]:
    """For each gate that may share its work, the gates that it would be solved with, itself included."""
    events = len(model.events)
    if model.dependences or events * (events + len(model.gates)) > MAX_SUPPORT_BITS:
        return {}
    origins = {term.gate: term.origin for total in model.sums.values() for term in total.terms}
    members: dict[str | None, list[str]] = {}
    for gate in dict.fromkeys([*origins, *(top for top in model.tops if top in model.gates)]):
        members.setdefault(origins.get(gate), []).append(gate)
    least = max(limits.MIN_TOPS, limits.MIN_SUMMED_EVENTS / max(events, 1))
    return {gate: group for group in members.values() if len(group) >= least for gate in group}


class _CommonGraph:
    """One graph for many tops. A set of events is an integer, with bit i for event i."""

    def __init__(self, model: Model, tops: Sequence[str], budget: Budget) -> None:
        modelled = common_logic(model, tops, budget)
        names = modelled.events
        given = dict(zip(names, point_probabilities(model, names), strict=True))
        points = {name: p for name, p in given.items() if isinstance(p, Probability)}
        states = {name: probability.p > 0 for name, probability in points.items() if 0 in probability}
        folded = common_logic(model, tops, budget, states) if states else modelled

        def those(test: Callable[[str], bool]) -> int:
            return sum(1 << index for index, name in enumerate(names) if test(name))

        self._graph = Graph(len(names), folded.builder.gates, FALSE)  # with many roots, and none of its own
        self._roots = folded.roots
        self._probabilities = [points.get(name, Probability(0.0, 1.0)) for name in names]
        self._uncertain = those(lambda name: is_uncertain(model, [name])) if is_uncertain(model, names) else 0
        self._positive = _positive_events(folded.builder)
        before = _positive_events(modelled.builder) if states else self._positive
        certain, without_value = those(states.__contains__), those(lambda name: name not in points)
        supports = {top: before[root] | before[root ^ 1] for top, root in modelled.roots.items()}
        self._certain = {
            top: (own & certain).bit_count() for top, own in supports.items() if not own & without_value
        }
        self._coherence = self._test_coherence(budget)

    def facts(self, top: str) -> Facts | None:
        if top not in self._certain:
            return None
        return Facts(self._certain[top], self._coherence[top], bool(self._events(top) & self._uncertain))

    def solve(self, group: Sequence[str], budget: Budget) -> dict[str, SharedValue]:
        """The values of a group's tops, or nothing if they are better solved alone."""
        tops = [top for top in group if top in self._certain]
        summed = sum(self._events(top).bit_count() for top in tops)
        union = 0
        for top in tops:
            union |= self._events(top)
        if summed < max(limits.MIN_SUMMED_EVENTS, limits.MIN_OVERLAP * union.bit_count()):
            return {}
        from ftq.engine.bdd.multiplexed import common_diagram

        roots = [self._roots[top] for top in tops]
        most_work = min(limits.WORK_PER_TOP * len(tops), limits.MAX_WORK)
        try:
            common = common_diagram(self._graph, roots, budget, most_work)
            values = common.probabilities(self._probabilities, budget)
            # A value of 0 could be an underflow. With n events of probability 1/2, it is 0 or at least 2^-n.
            halves = [(0.5, 0.5)] * self._graph.variables
            fractions = common.probabilities(halves, budget) if 0 in values else values
        except LimitReached:
            return {}
        nodes, modules = common.diagram.forest.size - 1, sum(map(bool, common.diagram.orders))
        return {
            top: SharedValue(
                value, nodes, modules, not fraction and self._events(top).bit_count() < -float_info.min_exp
            )
            for top, value, fraction in zip(tops, values, fractions, strict=True)
        }

    def _test_coherence(self, budget: Budget) -> dict[str, bool | None]:
        """True for the tops with no negated event, and false for those with a counterexample."""
        found: dict[str, bool | None] = dict.fromkeys(self._roots, True)
        doubtful = [top for top, root in self._roots.items() if self._positive[root ^ 1]]
        for start in range(0, len(doubtful), limits.COHERENCE_BATCH):
            from ftq.engine.monotonicity import refute_monotonicity

            batch = doubtful[start : start + limits.COHERENCE_BATCH]
            refuted = refute_monotonicity(self._graph, [self._roots[top] for top in batch], budget)
            found |= {top: False if no else None for top, no in zip(batch, refuted, strict=True)}
        return found

    def _events(self, top: str) -> int:
        root = self._roots[top]
        return self._positive[root] | self._positive[root ^ 1]


def _positive_events(graph: GraphBuilder) -> list[int]:
    """For each literal, the events that lie under it without a negation. Its opposite has the others."""
    found = [0, 0]
    for index in range(graph.variables):
        found += (1 << index, 0)
    for k, inputs in graph.gates:
        positive = negative = 0
        for literal in inputs:
            positive |= found[literal]
            negative |= found[literal ^ 1]
        found += (positive | negative,) * 2 if k == XOR else (positive, negative)
    return found

"""The range of a top's probability when each event's lies in a range (Cooper and Ross, section 13).

The probability is linear in each event's, so both ends lie at corners of the box of ranges. A face of the box
fixes some events at LOW or HIGH and leaves the others FREE. Events that act one way only are fixed at once,
and branch and bound finds the rest. Modules share no events, so a module's range is simply one more range to
its parent.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Diagram
from ftq.errors import LimitReached
from ftq.kernel.derivatives import Derivatives
from ftq.limits.engine import RANGE_SEARCH_SHARE
from ftq.logic.graph import BOTH, NEGATIVE, TRUE, XOR, Graph, polarities
from ftq.logic.modules import Module
from ftq.model.expressions.probabilities import Probability
from ftq.numbers import blend

LOW, HIGH, FREE = 0, 1, 2  # where in its range a leaf is held
_CLOSE = 1e-13  # relative: a bound this near to an attained value is that value, but for rounding

Span = tuple[Probability, Probability]  # indexed by LOW and HIGH


class End(NamedTuple):
    """One end of a range, and the corner that gives it. If `reason` says why not, it is an outer bound."""

    probability: Probability
    corner: Sequence[int]
    reason: str = ""


def unate_face(graph: Graph, spans: Sequence[Span], end: int) -> bytearray:
    """Theorem 1: a variable that acts one way only is at a known end when the function is at `end`."""
    signs = polarities(graph)[1 : graph.first]
    return bytearray(
        FREE if sign == BOTH and low != high else end ^ (sign == NEGATIVE)
        for sign, (low, high) in zip(signs, spans, strict=True)
    )


def at_corner(spans: Sequence[Span], corner: Sequence[int]) -> list[Probability]:
    """The probabilities that a corner picks from the ranges."""
    return [span[side] for span, side in zip(spans, corner, strict=True)]


def search(
    modules: Sequence[Module], diagram: Diagram, spans: Sequence[Span], budget: Budget
) -> tuple[End, End]:
    """Both ends of the top's range. Out of time, each module still gets the one pass that bounds it."""
    events, forest = len(spans), diagram.forest
    leaves = list(spans)
    found: list[Sequence[End]] = []
    for number, module in enumerate(modules):
        own = [leaves[leaf] for leaf in module.leaves]
        if (root := forest.root(number)) <= TRUE:
            ends = [End(Probability(root, 1 - root), bytes(len(own)))] * 2
        elif len(module.graph.gates) == 1 and module.graph.gates[0][0] == XOR:
            ends = _parity(module.graph, own)
        else:
            # The forest's leaf for a module is its negation, if that is false when no event has occurred.
            flips = [leaf >= events and forest.root(leaf - events) & 1 for leaf in module.leaves]
            flipped = [_negated(span) if flip else span for span, flip in zip(own, flips, strict=True)]
            derivatives = Derivatives(budget, forest, number, module.leaves, flipped)
            ends = []
            for end in (LOW, HIGH):
                face = _flip_sides(unate_face(module.graph, own, end), flips)
                best = _maximise(derivatives, face, end == LOW, budget.share(RANGE_SEARCH_SHARE))
                ends.append(best._replace(corner=_flip_sides(best.corner, flips)))
        found.append(ends)
        leaves.append((ends[LOW].probability, ends[HIGH].probability))
    return _trace_to_events(modules, found, events, LOW), _trace_to_events(modules, found, events, HIGH)


def _maximise(derivatives: Derivatives, face: bytearray, negated: bool, budget: Budget) -> End:
    """The module's upper end on a face, or if `negated` its lower end, by best-first branch and bound.

    Invariant: every corner that could beat the best so far lies in a waiting face. So when time runs out, the
    highest waiting bound is a valid outer bound.
    """

    def end(value: Probability, corner: bytearray, reason: str = "") -> End:
        return End(_complement(value) if negated else value, corner, reason)

    if FREE not in face:
        return end(Probability(*derivatives.bound(face, negated)), face)
    best, best_corner = Probability(-1.0, 2.0), face
    waiting: list[tuple[tuple[float, float], Probability, bytearray, int]] = []
    fresh = [face]
    while True:
        for part in fresh:
            bound = Probability(*derivatives.bound(part, negated))
            if not _above(bound, best):
                continue
            corner, branching = derivatives.tighten(part, negated)
            value = Probability(*derivatives.bound(corner, negated))
            if _rank(value) > _rank(best):
                best, best_corner = value, corner
            if FREE in part and _above(bound, best):
                heappush(waiting, (_rank(_complement(bound)), bound, part, branching))
        if not waiting or not _above(waiting[0][1], best):
            return end(best, best_corner)
        _, bound, part, branching = heappop(waiting)
        try:
            budget.check()
        except LimitReached as error:
            return end(bound, best_corner, str(error))
        leaf = part.find(FREE) if branching < 0 else branching
        fresh = [part[:leaf] + bytes([side]) + part[leaf + 1 :] for side in (LOW, HIGH)]


def _parity(graph: Graph, spans: Sequence[Span]) -> list[End]:
    """Theorem 2: the range of an exclusive-or, taking in one input at a time."""
    inputs = graph.gates[0][1]
    flipped = (graph.root + sum(inputs)) & 1
    so_far = [Probability(flipped, 1 - flipped)] * 2
    steps = []
    for span in spans:
        options = sorted(
            (
                (Probability(blend(*b, a.q, a.p), blend(*b, a.p, a.q)), before, side)
                for before, a in enumerate(so_far)
                for side, b in enumerate(span)
            ),
            key=lambda option: _rank(option[0]),
        )
        steps.append((options[0], options[-1]))
        so_far = [options[0][0], options[-1][0]]
    ends = []
    for end, value in enumerate(so_far):
        corner, before = bytearray(), end
        for step in reversed(steps):
            _, before, side = step[before]
            corner.append(side)
        ends.append(End(value, corner[::-1]))
    return ends


def _trace_to_events(modules: Sequence[Module], found: Sequence[Sequence[End]], events: int, end: int) -> End:
    """An end of the last module, with its corner followed down to the events."""
    corner, reason = bytearray(events), ""
    waiting = [(events + len(modules) - 1, end)]
    while waiting:
        leaf, side = waiting.pop()
        if leaf < events:
            corner[leaf] = side
        else:
            inner = found[leaf - events][side]
            reason = reason or inner.reason
            waiting += zip(modules[leaf - events].leaves, inner.corner, strict=True)
    return End(found[-1][end].probability, corner, reason)


def _flip_sides(face: Sequence[int], flips: Sequence[int]) -> bytearray:
    return bytearray(side if side == FREE else side ^ flip for side, flip in zip(face, flips, strict=True))


def _complement(value: Probability) -> Probability:
    return Probability(value.q, value.p)


def _negated(span: Span) -> Span:
    return _complement(span[HIGH]), _complement(span[LOW])


def _rank(value: Probability) -> tuple[float, float]:
    """A sort key that tells probabilities apart near 1 as well as near 0."""
    return (0, value.p) if value.p < value.q else (1, -value.q)


def _above(a: Probability, b: Probability) -> bool:
    """Whether a exceeds b by more than rounding."""
    return a.p > b.p * (1 + _CLOSE) if b.p < b.q else a.q < b.q * (1 - _CLOSE)

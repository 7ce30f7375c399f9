"""A top's measure as a sum, in which each part needs only one fault tree.

An initiator has no duration, so at any instant all of them are false. The frequency of a gate is therefore

    the sum over its initiators of: frequency * P(the gate is false, and that initiator makes it true)
    + the rate at which failures and repairs make it true.

A sequence has the first kind of part only, and an end state has those of all its sequences.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ftq.budget import Budget
from ftq.logic.from_model import fold, logic_of
from ftq.logic.graph import FALSE
from ftq.measures.measure import Measure
from ftq.model.definitions.model import Model
from ftq.model.definitions.sums import Term
from ftq.model.definitions.tops import initiators_inside, lacks_frequency, terms_of
from ftq.problem.reading import NO_INITIATOR


class Summand(NamedTuple):
    """`weight`, times the frequency per hour of `initiator` if there is one, times a figure of `gate`.

    The figure is the gate's probability, or with `transitions` the rate per hour at which it becomes true.
    Where the gate holds an initiator, that may be its `trigger`, and the probability is that of being made
    true by it. The weight includes the measure's unit.
    """

    gate: str
    weight: float = 1.0
    initiator: str | None = None
    trigger: str = NO_INITIATOR
    transitions: bool = False
    paths: tuple[str, ...] = ()  # the gates of a sequence's paths, whose cut sets are never merged

    @property
    def figure(self) -> tuple[str, str, bool]:
        """What identifies the figure, which the summands of several initiators and tops may share."""
        return self.gate, self.trigger, self.transitions

    def __str__(self) -> str:
        """A name for the probability, which is the same wherever every method gives the same for it."""
        given = f", given {self.trigger}" if self.trigger else ""
        return f"{self.gate}{given}{', for its frequency' if self.initiator else ''}"


def summands_of(model: Model, top: str, measure: Measure, budget: Budget) -> tuple[Summand, ...]:
    """The parts that add up to a top of an expanded model, at any one time."""
    if measure.is_frequency:
        parts = tuple(part for term in terms_of(model, top) for part in _of_frequency(model, term, measure))
        if (model.written or model).substitutions and any(
            part.transitions and not needs_initiator(model, part.gate, budget) for part in parts
        ):
            from ftq.measures.constraints import require_lasting_hypotheses

            require_lasting_hypotheses(model, top)
        return parts
    if top in model.gates:  # a sequence too, whatever number of initiators lead to it
        return (Summand(top, trigger=given_initiator(model, top, budget)),)
    summands = [
        Summand(term.gate, term.weight, trigger=given_initiator(model, term.gate, budget))
        for term in terms_of(model, top)
    ]
    # A sequence has one probability in each phase, but an end state has one for each initiator.
    return tuple(dict.fromkeys(summands) if model.sums[top].kind == "sequence" else summands)


def given_initiator(model: Model, gate: str, budget: Budget) -> str:
    """The one initiator of a gate that cannot be true without it, or else NO_INITIATOR.

    Such a gate is a sequence, even if written as a fault tree. So its probability is given the initiator.
    """
    initiators = initiators_inside(model, gate)
    return initiators[0] if len(initiators) == 1 and needs_initiator(model, gate, budget) else NO_INITIATOR


def needs_initiator(model: Model, gate: str, budget: Budget) -> bool:
    """Whether a gate is plainly false while no initiator happens."""
    at_rest = dict.fromkeys(initiators_inside(model, gate), False)
    return fold(logic_of(model, gate, budget), at_rest).graph.root == FALSE


def _of_frequency(model: Model, term: Term, measure: Measure) -> Iterator[Summand]:
    weight = term.weight * measure.hours
    if term.initiator:
        yield Summand(term.gate, weight, term.initiator, paths=term.paths)
        return
    if lacks_frequency(model, term):  # its systems' failures are no occurrences of it
        return
    for initiator in initiators_inside(model, term.gate):
        yield Summand(term.gate, weight, initiator, trigger=initiator)
    yield Summand(term.gate, weight, transitions=True)

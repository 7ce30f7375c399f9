"""The measure in which each requirement on a top is judged.

`max-probability` is held against the top's measure, whatever that is. But 3e-8 an hour is not "below" a
probability of 1e-4, so against a frequency it draws a warning. `max-frequency` needs a frequency, and `sil` a
mean. A figure that is 0 whatever the data is an error, and no pass.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.analyses.checking.requirements import FREQUENCY, INCREASE, PROBABILITY, SIL
from ftq.budget import Budget
from ftq.errors import FtqError, Message, ModelError, UsageError
from ftq.measures.measure import Choice, Measure, measure_of
from ftq.measures.sil import has_bands
from ftq.measures.summands import given_initiator, needs_initiator
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement
from ftq.model.definitions.tops import initiators_inside, initiators_of, terms_of
from ftq.model.definitions.traverse import names_under

_LIMITS = (PROBABILITY, FREQUENCY, SIL)


class Plan(NamedTuple):
    """What to check of one top.

    `measure` is the one that is reported and compared with a baseline. `needs` has each requirement with its
    own measure, which is None for the order of cut sets.
    """

    measure: Measure
    needs: tuple[tuple[Requirement, Measure | None], ...]
    warnings: tuple[str, ...]

    @property
    def measures(self) -> list[Measure]:
        """Those in which something is judged, each once."""
        return list(dict.fromkeys(measure for _, measure in self.needs if measure))

    @property
    def compares(self) -> bool:
        return any(need.kind == INCREASE for need, _ in self.needs)


def plan(model: Model, top: str, needs: Sequence[Requirement], choice: Choice, budget: Budget) -> Plan:
    """The plan for a top of an expanded model. Raises UsageError or ModelError if a limit cannot fit."""
    own = measure_of(model, top, choice)
    needs, warnings = _fitting(model, top, needs, choice)
    limits = {need: _measure_for(model, top, need, own, choice) for need in needs if need.kind in _LIMITS}
    for need, measure in limits.items():
        if need.kind == PROBABILITY and measure.is_frequency:
            held = f'{_named(need, PROBABILITY)} is held against the {measure.words} of "{top}"'
            warnings.append(f"{held}, which is no probability. {_named(need, FREQUENCY)} takes a unit.")
        if need.kind == SIL and not has_bands(model, top):
            warnings.append(f'a SIL is for a safety function, and "{top}" is what follows an initiator.')
        if need.kind != SIL and own.chosen and measure.name != own.name:
            warnings.append(f'the {need.kind} of "{top}" is held against its {measure.words}, not --measure.')
    # Unless a measure was chosen, the limits say which figure matters: a SIL, for one, is about the average.
    main = own if own.chosen or own in limits.values() else next(iter(limits.values()), own)
    paired = tuple((need, main if need.kind == INCREASE else limits.get(need)) for need in needs)
    for need, one in paired:
        if one and not one.is_frequency:
            _require_probability(model, top, need, budget)
    return Plan(main, paired, tuple(warnings))


def system_trees(model: Model, tops: Sequence[str], choice: Choice) -> list[str]:
    """The tops that are fault trees of an event tree with a frequency, and have a probability themselves.

    They count towards the frequencies of its sequences, so a frequency limit on all tops is not for them.
    """
    gates = {term.gate for top in model.sums.values() for term in top.terms if term.initiator}
    used = names_under(model, gates) if gates else set()
    inside = (top for top in tops if top in used and top not in model.sums)
    return [top for top in inside if not measure_of(model, top, choice).is_frequency]


def _fitting(
    model: Model, top: str, needs: Sequence[Requirement], choice: Choice
) -> tuple[Sequence[Requirement], list[str]]:
    """Where all tops are given limits of both sorts, as in a folder of mixed models, each takes its own.

    A limit on the command line gives way only to another there, and a model's only to another of the model.
    Returns the requirements that remain, and a warning for each of the others.
    """

    def fits(need: Requirement) -> bool:
        if need.top is not None or need.kind not in _LIMITS:
            return True
        own = measure_of(model, top, choice)
        measures = [own, measure_of(model, top)] if need.where else [own]
        if need.kind == FREQUENCY:
            return any(one.is_frequency or (not one.chosen and _has_rates(model, top)) for one in measures)
        if need.kind == SIL:
            return own.name != "frequency" or not initiators_of(model, top)
        return not all(one.is_frequency for one in measures)

    def gives_way(need: Requirement) -> bool:
        others = (other for other in needs if other.kind in _LIMITS and bool(other.where) == bool(need.where))
        rivals = [other for other in others if (other.kind == FREQUENCY) != (need.kind == FREQUENCY)]
        return bool(rivals) and not fits(need) and any(map(fits, rivals))

    kept = [need for need in needs if not gives_way(need)]
    text = f'does not fit "{top}", which is held to its other limits.'
    return kept, [f"{_named(need, need.kind)} {text}" for need in needs if need not in kept]


def _measure_for(model: Model, top: str, need: Requirement, own: Measure, choice: Choice) -> Measure:
    if model.matrix and need.kind != PROBABILITY:
        raise _error(need, "needs a fault tree: a matrix has only a probability.")
    if need.kind == SIL:
        return own if own.name in ("average", "average-frequency") else Measure("average", None, True)
    if own.is_frequency == (need.kind == FREQUENCY):
        return own
    if need.where and choice.measure:  # an option must not change what the model's author limited
        unchosen = choice._replace(measure=None)
        return _measure_for(model, top, need, measure_of(model, top, unchosen), unchosen)
    if need.kind == PROBABILITY:
        return own
    if own.chosen:
        advice = "Choose the measure frequency or average-frequency."
        raise _error(need, f'does not fit "{top}", whose measure is the {own.words}. {advice}')
    return measure_of(model, top, choice._replace(measure="frequency"))._replace(chosen=False)


def _events_under(model: Model, top: str) -> list[str]:
    if model.matrix:
        return []
    names = names_under(model, [term.gate for term in terms_of(model, top)])
    return [name for name in model.events if name in names]


def _require_probability(model: Model, top: str, need: Requirement, budget: Budget) -> None:
    """Refuse a SIL for a tree with an initiator, and any limit on a probability that initiators make 0."""
    if model.matrix or not (initiators := initiators_inside(model, top)):
        return
    if need.kind == SIL or any(
        needs_initiator(model, term.gate, budget) and not given_initiator(model, term.gate, budget)
        for term in terms_of(model, top)
        if initiators_inside(model, term.gate)
    ):
        text = f'needs a probability, and "{top}" has none: its initiator "{initiators[0]}" has no duration.'
        raise _error(need, f"{text} Its measure is a frequency, which {_named(need, FREQUENCY)} limits.")


def _has_rates(model: Model, top: str) -> bool:
    from ftq.model.expressions.frequencies import has_rate

    return any(has_rate(model, name) for name in _events_under(model, top))


def _named(need: Requirement, kind: str) -> str:
    """A kind of requirement, spelt as it is where `need` was given."""
    return kind if need.where else f"--{kind}"


def _error(need: Requirement, text: str) -> FtqError:
    text = f"{_named(need, need.kind)} {text}"
    return ModelError([Message(need.where, text)]) if need.where else UsageError(text)

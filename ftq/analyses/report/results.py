"""The value of each top of a report, and the totals of a plant by end state, initiator and sequence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.missing_data import require_data
from ftq.analyses.quantify import Comparison, Interval, quantify
from ftq.analyses.report.missing import Missing, attempt
from ftq.budget import Budget
from ftq.measures.measure import Choice, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Imprecise
from ftq.model.definitions.sums import Sum, Term
from ftq.quantifiers import registry

Answer = Comparison | Missing


class Total(NamedTuple):
    """The sum of the sequences that have this end state, origin and name. An empty field takes any."""

    end_state: str = ""
    origin: str = ""  # the initiating event, or the event tree if it has none
    sequence: str = ""


def best(answer: Answer) -> Interval | None:
    """The exact value at both ends, or else the tightest enclosure."""
    return None if isinstance(answer, Missing) else answer.reference or answer.enclosure


def size(answer: Answer) -> float:
    """What ranks an answer: the upper end of its value, per hour if it is a frequency."""
    span = best(answer)
    return span.upper / answer.measure.hours if span and isinstance(answer, Comparison) else -1.0


def share(part: Answer, whole: Answer) -> float | None:
    """One exact value as a fraction of another. None unless the whole is a sum of such parts."""
    if isinstance(part, Missing) or isinstance(whole, Missing) or whole.measure.name == "peak":
        return None
    exact = all(one.reference and one.reference.lower == one.reference.upper for one in (part, whole))
    comparable = exact and part.measure.name == whole.measure.name
    return size(part) / size(whole) if comparable and size(whole) else None


def is_imprecise(model: Model) -> bool:
    return any(isinstance(event.probability, Imprecise) for event in model.events.values())


def answers(
    model: Model, names: Sequence[str], methods: Sequence[str], choice: Choice, budget: Budget
) -> dict[str, Answer]:
    """The methods' results for each top. One that lacks data costs the others nothing."""
    found: dict[str, Answer] = {}
    if not model.matrix and _lacks_data(model, names, budget):
        found = {name: missing for name in names if (missing := _lacks_data(model, [name], budget))}
    if rest := [name for name in names if name not in found]:
        compared = attempt(lambda: quantify(model, methods, rest, budget, choice=choice), applies=True)
        found.update(
            zip(rest, [compared] * len(rest) if isinstance(compared, Missing) else compared, strict=True)
        )
    return {name: found[name] for name in names}


def _lacks_data(model: Model, names: Sequence[str], budget: Budget) -> Missing | None:
    return attempt(lambda: require_data(model, names, budget, initiators_allowed=True), applies=True)


def values_and_totals(
    model: Model, names: Sequence[str], totals: Mapping[Total, Sum], choice: Choice, budget: Budget
) -> tuple[dict[str, Answer], dict[Total, Answer]]:
    """The values of tops and of sums of sequences, in one run, so that each sequence is solved once."""
    keys = {total: f"{' / '.join(filter(None, total))} ({place})" for place, total in enumerate(totals)}
    extended = model._replace(sums={**{keys[total]: own for total, own in totals.items()}, **model.sums})
    methods = registry.DEFAULT_FOR_RANGES if is_imprecise(model) else ["exact"]
    found = answers(extended, [*names, *keys.values()], methods, choice, budget)
    return {name: found[name] for name in names}, {total: found[key] for total, key in keys.items()}


def totals_of(model: Model, names: Sequence[str], choice: Choice, *, whole: bool) -> dict[Total, Sum]:
    """The sums that break these tops down. For the `whole` plant, those of every end state and sequence."""
    if not model.walks:
        return {}
    written = model.written or model
    sequences = [name for tree in written.event_trees.values() for name in tree.sequences]
    declared = dict.fromkeys([*written.end_states, *sequences])  # and not their copies for a phase
    sums = {name: model.sums[name] for name in [*names, *[*declared] * whole] if name in model.sums}
    found: dict[Total, Sum] = {}

    def unphased(term: Term) -> Term:
        """The term under the names as written, so that its phases add up to their weighted mean."""
        if not written.alignments:
            return term
        return term._replace(sequence=term.sequence.rpartition("@")[0], origin=term.origin.rpartition("@")[0])

    for name, own in sums.items():
        if own.kind == "end state":
            found[Total(name)] = own
            own = own._replace(measure=measure_of(model, name, choice).name)
            found |= _parts(own, map(unphased, own.terms), name)
    terms = dict.fromkeys(term for name, own in sums.items() if name in declared for term in own.terms)
    return found | _parts(Sum("sequence", (), model.about), map(unphased, terms), "")


def _parts(like: Sum, terms: Iterable[Term], end_state: str) -> dict[Total, Sum]:
    """The sums of the terms by origin, and by origin and sequence."""
    groups: dict[Total, list[Term]] = {}
    for term in terms:
        if term.origin and term.sequence:
            groups.setdefault(Total(end_state, term.origin), []).append(term)
            groups.setdefault(Total(end_state, term.origin, term.sequence), []).append(term)
    # Without an end state, a sum by origin would mix the safe sequences with the others.
    wanted = {total: own for total, own in groups.items() if total.end_state or total.sequence}
    return {total: like._replace(terms=tuple(own)) for total, own in wanted.items()}

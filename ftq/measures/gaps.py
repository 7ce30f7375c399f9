"""The minimal cut sets that add nothing to a frequency, which must not pass in silence.

Two initiators never coincide, so a set that needs both is harmless, and gets a warning. A set in which
nothing has a rate is a hole: the top can be true through it, but the model does not say how often that
begins.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ftq.budget import Budget
from ftq.errors import LimitReached, Message
from ftq.limits.measures import GAP_SEARCH_SHARE, GAP_SEARCH_WORK, GAPS_NAMED, GAPS_TESTED
from ftq.logic.from_model import Logic, fold
from ftq.logic.graph import BOTH, FALSE, NEGATIVE, TRUE, GraphBuilder, polarities, variable
from ftq.measures.measure import Measure
from ftq.measures.summands import given_initiator
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import about_top, initiators_inside, is_fault_tree, lacks_frequency, terms_of
from ftq.model.definitions.traverse import names_under
from ftq.model.expressions.frequencies import has_rate
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure

if TYPE_CHECKING:
    from ftq.cutsets.family import Family

HOLE = "the model has a hole, so this frequency is too low"


class Gaps(NamedTuple):
    """Warnings that name the sets. The frequency is not `complete` if the model has a hole."""

    warnings: tuple[Message, ...] = ()
    complete: bool = True


class _Sets(NamedTuple):
    """The first few of some cut sets, and how many there are, if that is known."""

    first: Sequence[Sequence[str]] = ()
    number: int | None = 0

    def __str__(self) -> str:
        named = ", ".join(f"{{{', '.join(events)}}}" for events in self.first)
        if self.number is None:
            return f"{named} and perhaps others"
        return named + (
            f" and {self.number - len(self.first):,} more" if self.number > len(self.first) else ""
        )


def gaps_of(model: Model, top: str, measure: Measure, budget: Budget, keep: Collection[str] = ()) -> Gaps:
    """The gaps in the frequency of a top of an expanded model. Another measure misses all initiators.

    Events of probability 0 or 1 are constants, unless they are in `keep`.
    """
    if not measure.is_frequency:
        return Gaps(tuple(_initiators_in_a_probability(model, top, measure, budget)))
    terms, budget = terms_of(model, top), budget.share(GAP_SEARCH_SHARE)
    warnings, complete, counted, paired = [], True, any(term.initiator for term in terms), False
    unstarted = {term.gate: term.origin for term in terms if lacks_frequency(model, term)}
    for gate in dict.fromkeys(term.gate for term in terms if not term.initiator):
        where = about_top(model, gate).where
        events = [name for name in names_under(model, [gate]) if name in model.events]
        initiators = {name for name in events if model.events[name].frequency}
        rated = {name for name in events if name not in initiators and has_rate(model, name)}
        logic = FaultTreeProblem(model, gate, budget, {*initiators, *rated, *keep}).modelled.logic
        if gate in unstarted and logic.graph.root != FALSE:
            advice = "Give the initiating event a frequency, or an event that has a rate."
            text = f'"{unstarted[gate]}" has no frequency. {advice}'
        else:
            text = _hole(logic, initiators, rated, budget)
        if text:
            warnings.append(Message(where, f'the frequency of "{gate}" is incomplete: {text}'))
            complete = False
        try:
            pairs, others = _with_two_initiators(logic, initiators, budget)
        except LimitReached:
            text = f'"{gate}" is too large to search for cut sets with two initiators. Any such add nothing.'
            warnings.append(Message(where, text))
            pairs, others = _Sets(), True
        counted, paired = counted or others, paired or bool(pairs.first)
        if pairs.first:
            text = f'two initiators never coincide, so nothing is added to "{gate}" by {pairs}.'
            warnings.append(Message(where, text))
    if paired and not counted:
        text = f'the frequency of "{top}" is incomplete: each of its cut sets has two initiators.'
        warnings.append(
            Message(about_top(model, top).where, f"{text} Give one of them a probability instead.")
        )
        complete = False
    return Gaps(tuple(warnings), complete)


def _initiators_in_a_probability(
    model: Model, top: str, measure: Measure, budget: Budget
) -> Iterator[Message]:
    """A warning that says what a measure that is no frequency makes of the initiators in the fault trees."""
    if not initiators_inside(model, top):
        return
    where, figure = about_top(model, top).where, f'the {measure.words} of "{top}"'
    gates = dict.fromkeys(term.gate for term in terms_of(model, top) if not term.initiator)
    given = {gate: given_initiator(model, gate, budget) for gate in gates}
    if lost := [name for gate in gates if not given[gate] for name in initiators_inside(model, gate)]:
        text = f'an initiator has no duration, so "{lost[0]}" adds nothing to {figure}.'
        yield Message(where, f"{text} The measure frequency counts it.")
    elif is_fault_tree(model, top):  # that of a sequence always is
        yield Message(where, f'{figure} is given its initiator "{next(iter(given.values()))}".')


def _hole(logic: Logic, initiators: Collection[str], rated: Collection[str], budget: Budget) -> str:
    """What to say of the sets that make the top true whatever the events with a rate do, or else ""."""
    logic = fold(logic, dict.fromkeys(initiators, False))
    signs = dict(zip(logic.events, polarities(logic.graph)[1:], strict=False))
    binate = [name for name in logic.events if name in rated and signs[name] == BOTH]
    unhelpful = {
        name: signs[name] == NEGATIVE for name in logic.events if name in rated and name not in binate
    }
    logic = fold(logic, unhelpful)
    necessary = _in_both_states(logic, binate)
    if necessary.graph.root == FALSE:
        return ""
    advice = "Give an event in each set a rate or a frequency, or choose another measure."
    try:
        family = _minimal_sets(necessary, budget)
        sets = _Sets(list(islice(_listed(family, budget), GAPS_NAMED)), family.size(budget))
        if binate:
            candidates = islice(_listed(family, budget), GAPS_TESTED)
            proven = (events for events in candidates if _suffices(logic, events, binate, budget))
            sets = _Sets(list(islice(proven, GAPS_NAMED)), None)
    except LimitReached:
        return f"some of its cut sets seem to have no rate, but the tree is too large to name them. {advice}"
    if sets.first and not sets.first[0]:
        return "it is true before anything with a rate has failed. Choose another measure."
    return f"nothing has a rate in {sets}. {advice}" if sets.first else ""


def _in_both_states(logic: Logic, events: Collection[str]) -> Logic:
    """That the top holds with all these events false, and with all of them true."""
    if not events:
        return logic
    builder = GraphBuilder(len(logic.events))
    cases = (
        [state if name in events else variable(index) for index, name in enumerate(logic.events)]
        for state in (FALSE, TRUE)
    )
    return logic._replace(graph=builder.graph(builder.all_of([builder.copy(logic.graph, x) for x in cases])))


def _suffices(logic: Logic, failed: Collection[str], free: Collection[str], budget: Budget) -> bool:
    """Whether these failures alone make the top true, in every state of the `free` events."""
    rest = fold(logic, {name: name in failed for name in logic.events if name not in free})
    forest = Structure(rest).diagram(budget, GAP_SEARCH_WORK).forest
    return bool(forest.root(forest.modules - 1) == TRUE)


def _with_two_initiators(logic: Logic, initiators: Collection[str], budget: Budget) -> tuple[_Sets, bool]:
    """The minimal cut sets with more than one initiator, and whether there are any others."""
    if not _may_need_two(logic, initiators):
        return _Sets(), logic.graph.root != FALSE
    from array import array
    from functools import partial

    from ftq.kernel.threads import with_deep_stack
    from ftq.kernel.zdd import HEAVIEST

    family = _minimal_sets(logic, budget)
    counts = array("q", [name in initiators for name in family.literals.names for _ in range(2)])
    job = partial(family.zdd.in_weight_range, weights=counts.tobytes(), low=2, high=HEAVIEST)
    pairs = family._replace(zdd=with_deep_stack(job, budget, len(counts)))
    number = pairs.size(budget)
    return _Sets(list(islice(_listed(pairs, budget), GAPS_NAMED)), number), number < family.size(budget)


def _may_need_two(logic: Logic, initiators: Collection[str]) -> bool:
    """False if no gate needs two inputs that have initiators under them. It saves finding the cut sets."""
    if sum(name in initiators for name in logic.events) < 2:
        return False
    graph = logic.graph
    holds = [False, *(name in initiators for name in logic.events)]
    for (k, inputs), sign in zip(graph.gates, polarities(graph)[graph.first :], strict=True):
        count = sum(holds[literal >> 1] for literal in inputs)
        if count > 1 and (k != 1 or sign & NEGATIVE):  # a negated OR is an AND
            return True
        holds.append(count > 0)
    return False


def _minimal_sets(logic: Logic, budget: Budget) -> "Family":
    """The minimal cut sets, ranked by order and then by name."""
    from ftq.cutsets.family import LiteralTable
    from ftq.cutsets.native import derive

    diagram = Structure(logic).diagram(budget, GAP_SEARCH_WORK)
    literals = LiteralTable(logic.events, [(0.5, 0.5)] * len(logic.events))
    return derive(diagram, literals, budget, coherent=False, prime=False, most_work=GAP_SEARCH_WORK)


def _listed(family: "Family", budget: Budget) -> Iterator[Sequence[str]]:
    return (product.events for product in family.ranked(budget))

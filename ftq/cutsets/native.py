"""The native cut-set engine: minimal cut sets and prime implicants from a top's BDDs.

The algorithms are Rauzy's (1993) and Coudert and Madre's (1992), in ftq.kernel.products. Where the whole BDD
does not fit, `derive_filtered` and `most_probable` work from truncated ones.
"""

import math
from collections.abc import Sequence

from ftq.budget import Budget, OutOfWork
from ftq.cutsets.family import Family, LiteralTable
from ftq.engine.bdd.diagram import Diagram, Truncation, solve
from ftq.engine.bdd.module_cutoffs import module_cutoffs
from ftq.errors import LimitReached
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.limits.analyses import FIRST_FORECAST_WORK, LEAST_SHARE_DONE
from ftq.limits.engine import LAST_CUTOFF_EXPONENT
from ftq.logic.modules import Module

_MAX_WEIGHT = 96  # the whole units that a filter is divided into: finer ones defeat the cache


def derive(
    diagram: Diagram,
    literals: LiteralTable,
    budget: Budget,
    *,
    coherent: bool,
    prime: bool,
    most_work: float = math.inf,
    most_forecast: float = math.inf,
) -> Family:
    """All prime implicants, or else all minimal cut sets. For a coherent top they are the same.

    Raises OutOfWork after `most_work` steps, or once prime implicants seem to need over `most_forecast`.
    """
    places, events = diagram.places(), diagram.forest.events
    negations = prime and not coherent
    names = labels_by_variable(places, literals)

    def job(part: Budget) -> Family:
        products = Products(part, diagram.forest, places)
        if most_work < math.inf:
            products.table.limit = int(most_work)
        if truncation := diagram.truncation:
            products.set_weights([w for _, w in sorted(zip(places, truncation.weights, strict=True))])

        def family(function: int, leaf: int) -> int:
            part.check()
            if truncation:
                sets = products.minimal_within(function, truncation.module_cutoffs[leaf - events])
            elif negations:
                sets = _primes(products, function, most_forecast)
            else:
                sets = products.minimal(function, coherent)
            return products.expand(sets)

        *inner, top = products.functions
        for leaf, function in enumerate(inner, events):
            products.substitute(2 * places[leaf], family(function & ~1, leaf))
            if negations:
                products.substitute(2 * places[leaf] + 1, family(function | 1, leaf))
        return Family(products.finish(family(top, len(places) - 1), names, len(literals)), literals)

    return with_deep_stack(job, budget, 2 * len(places))


def labels_by_variable(places: Sequence[int], literals: LiteralTable, first: int = 0) -> list[int]:
    """The label of each variable of `Products`. The events are the leaves from `first`; others need none."""
    labels = [0] * (2 * len(places))
    for place, label in zip(places[first:], literals.label_of_event, strict=False):
        labels[2 * place : 2 * place + 2] = label, label + 1
    return labels


def _primes(products: Products, function: int, most_forecast: float) -> int:
    """A function's prime implicants. Whenever the work has doubled, the total is forecast from the progress.

    The nodes that are left lie higher in the BDD and cost more, so the forecast tends to be too low.
    """
    table, limit = products.table, products.table.limit
    try:
        while most_forecast < math.inf and (pause := max(FIRST_FORECAST_WORK, 2 * table.work)) < limit:
            table.limit = pause
            try:
                return products.primes(function)
            except OutOfWork:
                if table.work > most_forecast * max(products.share_done, LEAST_SHARE_DONE):
                    raise OutOfWork("they would take longer than the time limit") from None
    finally:
        table.limit = limit
    return products.primes(function)


def derive_filtered(
    modules: Sequence[Module],
    literals: LiteralTable,
    budget: Budget,
    max_order: int | None,
    cutoff: float | None,
    most_work: float = math.inf,
) -> Family:
    """Exactly the minimal cut sets that pass the filters, without the whole BDD.

    The method is ftq's own. Whether a set is a minimal cut set depends only on the top's value at its
    subsets, and those pass the filters too. So BDDs that are right in just those states will do. Both filters
    become one weight for each event, rounded down so that every set that passes them is within the weight
    limit. The few others that it lets in are removed at the end.
    """
    events = len(literals.names)
    shares = []  # for each filter, the fraction of its limit that each event uses up
    if max_order is not None:
        shares.append([1 / max(max_order, 0.5)] * events)
    if cutoff:
        room = 1e-9 - math.log(cutoff)
        probabilities = (literals.probabilities[label] for label in literals.label_of_event)
        shares.append([-math.log(p) / room if p else math.inf for p in probabilities])
    weights = [
        _MAX_WEIGHT + 1 if max(share) > 1 else int(_MAX_WEIGHT * sum(share) / len(share) * (1 - 1e-9))
        for share in zip(*shares, strict=True)
    ]
    cutoffs = module_cutoffs(modules, weights, _MAX_WEIGHT, budget, most_work)
    diagram = solve(modules, events, budget, most_work, Truncation(weights, cutoffs))
    return filtered(derive(diagram, literals, budget, coherent=False, prime=False), budget, max_order, cutoff)


def most_probable(
    modules: Sequence[Module],
    literals: LiteralTable,
    budget: Budget,
    max_order: int | None = None,
    lowest: float = 0.0,
    enough: float = math.inf,
    most_work: float = math.inf,
) -> tuple[Family, float]:
    """The minimal cut sets down to the lowest cut-off that the budget allows, and that cut-off.

    It stops early at the cut-off `lowest`, once it has `enough` sets, or at a cut-off that takes more than
    `most_work`.
    """
    best = None
    likeliest = max(literals.probabilities[::2], default=0.0) or 1.0  # a higher cut-off lets no event pass
    first = min(math.ceil(-math.log10(likeliest)), LAST_CUTOFF_EXPONENT)
    try:
        for exponent in range(first, LAST_CUTOFF_EXPONENT + 1):
            cutoff = max(lowest, float(f"1e-{exponent}"))
            best = derive_filtered(modules, literals, budget, max_order, cutoff, most_work), cutoff
            count = best[0].size(budget)
            budget.report(f"{count:,} cut sets down to {cutoff:g}")
            if count >= enough or cutoff == lowest:
                break
    except LimitReached:
        if best is None:
            raise
    assert best is not None
    return best


def filtered(family: Family, budget: Budget, max_order: int | None, cutoff: float | None) -> Family:
    """The products of at most `max_order` literals and of probability at least `cutoff`, where given."""
    if max_order is not None:
        family = family.up_to_order(max_order, budget)
    return family.at_least(cutoff, budget) if cutoff else family


def is_monotone(diagram: Diagram, budget: Budget) -> bool:
    """Whether the top is coherent: no event's occurring can ever end the top event."""
    products = Products(budget, diagram.forest, diagram.places())
    return is_monotone_in(products, products.functions[-1], diagram)


def is_monotone_in(products: Products, top: int, diagram: Diagram) -> bool:
    """As `is_monotone`, for any function of the leaves of the diagram's last module."""
    places, events = diagram.places(), diagram.forest.events
    inner = {places[leaf]: function & ~1 for leaf, function in enumerate(products.functions, events)}
    waiting = [top]
    while waiting:
        monotone, used = products.monotone_support(waiting.pop())
        if not monotone:
            return False
        waiting += [inner[place] for place in used if place in inner]
    return True

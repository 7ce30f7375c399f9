"""Minimal cut sets and prime implicants from the kernel's BDDs."""

import math
from collections.abc import Sequence

from ftq.budget import Budget
from ftq.cutsets.family import Family, LiteralTable
from ftq.engine.bdd.diagram import Diagram, Truncation, solve
from ftq.engine.bdd.module_cutoffs import module_cutoffs
from ftq.errors import LimitReached
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.logic.modules import Module

_ALLOWANCE = 96  # steps that a filter's weights are rounded down to: finer ones defeat the cache
_LAST_EXPONENT = 300  # of the cut-offs that a partial list goes through


def derive(
    diagram: Diagram,
    alphabet: LiteralTable,
    budget: Budget,
    *,
    coherent: bool,
    prime: bool,
    most_work: float = math.inf,
) -> Family:
    """All prime implicants, or else all minimal cut sets. For a coherent top they are the same."""
    places, events = diagram.places(), diagram.forest.events
    names = [0] * (2 * len(places))
    for place, label in zip(places, alphabet.label_of_event, strict=False):
        names[2 * place : 2 * place + 2] = label, label + 1

    def job(part: Budget) -> Family:
        products = Products(part, diagram.forest, places)
        if most_work < math.inf:
            products.table.limit = int(most_work)
        if truncation := diagram.truncation:
            products.weigh([weight for _, weight in sorted(zip(places, truncation.weights, strict=True))])

        def family(function: int, leaf: int) -> int:
            part.check()
            if truncation:
                return products.expand(
                    products.minimal_within(function, truncation.module_cutoffs[leaf - events])
                )
            if prime and not coherent:
                return products.expand(products.primes(function))
            return products.expand(products.minimal(function, coherent))

        *inner, top = products.functions
        for leaf, function in enumerate(inner, events):
            products.stand_in(2 * places[leaf], family(function & ~1, leaf))
            if prime and not coherent:
                products.stand_in(2 * places[leaf] + 1, family(function | 1, leaf))
        return Family(products.finish(family(top, len(places) - 1), names, len(alphabet)), alphabet)

    return with_deep_stack(job, budget, 2 * len(places))


def derive_filtered(
    modules: Sequence[Module],
    alphabet: LiteralTable,
    budget: Budget,
    max_order: int | None,
    cutoff: float | None,
    most_work: float = math.inf,
) -> Family:
    """Exactly the minimal cut sets that pass the filters, without the whole BDD.

    Whether a set is a minimal cut set depends only on the top's value at its subsets, and those pass the
    filters too. So BDDs that are right in just those states will do.
    """
    events = len(alphabet.names)
    shares = []  # of each filter's allowance, what each event uses up
    if max_order is not None:
        shares.append([1 / max(max_order, 0.5)] * events)
    if cutoff:
        room = 1e-9 - math.log(cutoff)
        probabilities = (alphabet.probabilities[label] for label in alphabet.label_of_event)
        shares.append([-math.log(p) / room if p else math.inf for p in probabilities])
    weights = [
        _ALLOWANCE + 1 if max(share) > 1 else int(_ALLOWANCE * sum(share) / len(share) * (1 - 1e-9))
        for share in zip(*shares, strict=True)
    ]
    left = module_cutoffs(modules, weights, _ALLOWANCE, budget, most_work)
    diagram = solve(modules, events, budget, most_work, Truncation(weights, left))
    return filtered(derive(diagram, alphabet, budget, coherent=False, prime=False), budget, max_order, cutoff)


def most_probable(
    modules: Sequence[Module],
    alphabet: LiteralTable,
    budget: Budget,
    max_order: int | None = None,
    lowest: float = 0.0,
    enough: float = math.inf,
) -> tuple[Family, float]:
    """The minimal cut sets down to the lowest cut-off that the budget allows, and that cut-off.

    It stops early at the cut-off `lowest`, or once it has `enough` sets.
    """
    best = None
    likeliest = max(alphabet.probabilities[::2], default=0.0) or 1.0  # a higher cut-off lets no event pass
    try:
        for exponent in range(min(math.ceil(-math.log10(likeliest)), _LAST_EXPONENT), _LAST_EXPONENT + 1):
            cutoff = max(lowest, float(f"1e-{exponent}"))
            best = derive_filtered(modules, alphabet, budget, max_order, cutoff), cutoff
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
    if max_order is not None:
        family = family.up_to_order(max_order, budget)
    return family.at_least(cutoff, budget) if cutoff else family


def is_monotone(diagram: Diagram, budget: Budget) -> bool:
    """Whether no event's occurring can ever end the top event."""
    places, events = diagram.places(), diagram.forest.events
    products = Products(budget, diagram.forest, places)
    inner = {places[leaf]: function & ~1 for leaf, function in enumerate(products.functions, events)}
    waiting = [products.functions[-1]]
    while waiting:
        rises, used = products.rises(waiting.pop())
        if not rises:
            return False
        waiting += [inner[place] for place in used if place in inner]
    return True

"""A top's exact probability given each event, where some of its modules were contracted and have no BDD.

Modules are independent, so the top's probability is linear in each module's. From the top down, each module's
own conditionals are scaled by its effect on the top. A module that lowers the top is taken negated, so that
only non-negative terms are added.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.bdd.diagram import Diagram, solve
from ftq.engine.contraction.search import Contraction
from ftq.engine.remainder import Probabilities
from ftq.kernel.conditional import conditionals as bdd_conditionals
from ftq.kernel.threads import with_deep_stack
from ftq.limits.analyses import BIRNBAUM_WORK
from ftq.logic.graph import NEGATIVE, POSITIVE, Graph, polarities
from ftq.logic.modules import Module

_MOST_CANCELLED = 1e6  # a difference this much smaller than its terms has lost digits that are printed


class Conditional(NamedTuple):
    """A probability with a leaf true and with it false. `rough`: their `difference` has lost digits."""

    true: float
    false: float
    difference: float
    rough: bool = False


def conditionals(
    modules: Sequence[Module],
    probabilities: Probabilities,
    contracted: Mapping[int, Contraction],
    budget: Budget,
) -> list[Conditional]:
    """For each event. `contracted` holds the finished contractions, by their modules' leaves."""
    known, diagrams = list(probabilities), {}
    for leaf, module in enumerate(modules, len(probabilities)):
        if found := leaf in contracted and contracted[leaf].probability:
            known.append(found)
        else:
            diagrams[leaf] = _diagram(module, budget, negated=False)
            known.append(diagrams[leaf].probability([known[inner] for inner in module.leaves], budget))
    top = known[-1][0]
    effects = [Conditional(top, top, 0.0)] * (len(known) - 1) + [Conditional(1.0, 0.0, 1.0)]
    for leaf, module in reversed(list(enumerate(modules, len(probabilities)))):
        true, false, difference, rough = effects[leaf]
        if leaf in contracted:
            own = _of_contraction(contracted[leaf], module.graph, difference >= 0, budget)
        else:
            diagram = diagrams[leaf] if difference >= 0 else _diagram(module, budget, negated=True)
            own = _of_diagram(diagram, [known[inner] for inner in module.leaves], budget)
        least, scale = min(true, false), abs(difference)
        for index, (high, low, slope, lost) in own.items():
            effect = Conditional(least + scale * high, least + scale * low, scale * slope, rough or lost)
            effects[module.leaves[index]] = effect
    return effects[: len(probabilities)]


def _diagram(module: Module, budget: Budget, *, negated: bool) -> Diagram:
    """A module's BDD by itself, with its leaves as the events."""
    leaves, graph, rankings = module

    def own_rankings(budget: Budget) -> list[list[int]]:
        return [[places[leaf] for leaf in leaves] for places in rankings(budget)]

    alone = Module(tuple(range(len(leaves))), graph._replace(root=graph.root ^ negated), own_rankings)
    return solve([alone], len(leaves), budget)


def _of_diagram(diagram: Diagram, probabilities: Probabilities, budget: Budget) -> dict[int, Conditional]:
    def job(part: Budget) -> list[tuple[float, float, float, bool]]:
        return bdd_conditionals(part, *diagram[:2], diagram.places(), probabilities, BIRNBAUM_WORK)

    return dict(enumerate(map(Conditional._make, with_deep_stack(job, budget, len(probabilities)))))


def _of_contraction(
    contraction: Contraction, graph: Graph, outcome: bool, budget: Budget
) -> dict[int, Conditional]:
    """Where the graph shows that a difference has the wrong sign, it is rounding, and is taken as 0."""
    signs = polarities(graph._replace(root=graph.root ^ (not outcome)))[1:]
    found = {}
    for index, (true, false) in contraction.conditionals(outcome, budget).items():
        possible = signs[index] & (POSITIVE if true > false else NEGATIVE)
        rough = abs(true - false) * _MOST_CANCELLED < true + false
        found[index] = Conditional(true, false, true - false if possible else 0.0, rough)
    return found

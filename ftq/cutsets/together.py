"""The minimal cut sets of many gates from one BDD, as the sequences of an event tree share their fault trees.

Each gate is a cofactor of the multiplexer of them all (see `ftq.engine.bdd.multiplexed`). They are minimised
in one table, so what they have in common is minimised once too.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.cutsets.family import Family, LiteralTable
from ftq.cutsets.native import is_monotone_in, labels_by_variable
from ftq.engine.bdd.multiplexed import common_diagram
from ftq.kernel.products import Products
from ftq.kernel.threads import with_deep_stack
from ftq.logic.from_model import CommonLogic
from ftq.logic.graph import FALSE, XOR, Graph


class Solved(NamedTuple):
    """A gate's minimal cut sets, its exact probability, and whether it is monotone."""

    family: Family
    probability: float
    coherent: bool


def derive_together(
    logic: CommonLogic, probabilities: Sequence[tuple[float, float]], budget: Budget, most_work: int
) -> dict[str, Solved]:
    """Solve each root of a common graph. Raises OutOfWork if the BDD or the sets take over `most_work`."""
    graph = Graph(logic.builder.variables, logic.builder.gates, FALSE)
    common = common_diagram(graph, list(logic.roots.values()), budget, most_work)
    diagram, used, assignments = common
    literals = LiteralTable([logic.events[index] for index in used], [probabilities[index] for index in used])
    places, positive = diagram.places(), _without_negations(graph)
    labels, values = (
        labels_by_variable(places, literals, common.selectors),
        common.probabilities(probabilities, budget),
    )

    def job(part: Budget) -> dict[str, Solved]:
        products, solved = Products(part, diagram.forest, places), {}
        products.table.limit = most_work
        *inner, multiplexer = products.functions
        for leaf, function in enumerate(inner, diagram.forest.events):
            products.substitute(2 * places[leaf], products.expand(products.minimal(function & ~1, False)))
        for (name, root), states, probability in zip(logic.roots.items(), assignments, values, strict=True):
            part.check()
            function = multiplexer
            for place, state in sorted(zip(places, states, strict=False)):
                function = products.cofactor(function, place, state)
            sets = products.finish(products.expand(products.minimal(function, False)), labels, len(literals))
            coherent = positive[root] or is_monotone_in(products, function, diagram)
            solved[name] = Solved(Family(sets, literals), probability, coherent)
        return solved

    return with_deep_stack(job, budget, 2 * len(places))


def _without_negations(graph: Graph) -> list[bool]:
    """For each literal, whether no event is negated under it."""
    found = [True, True] + [True, False] * graph.variables
    for k, inputs in graph.gates:
        found += [k != XOR and all(found[literal ^ side] for literal in inputs) for side in (0, 1)]
    return found

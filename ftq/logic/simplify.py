"""Boolean rewrites that keep a graph's function and make its BDD cheaper to build.

Each is an identity of Boolean algebra, given in its docstring with + for OR. An AND is stored as a negated
OR, so each also does its dual. None duplicates a shared gate.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain

from ftq.budget import Budget
from ftq.kernel.rewriting import Copy, known_inputs, shared_by_ors, splice_ors, sums_with_common_factors
from ftq.limits.engine import MAX_FACTOR_DEPTH, MAX_TRACKED_NODES, SIMPLIFY_ROUNDS, SIMPLIFY_STALL
from ftq.logic.graph import OR, Graph, GraphBuilder, fan_out


def simplify(graph: Graph, budget: Budget) -> Graph:
    """Apply every rewrite until the graph stops shrinking."""
    for _ in range(SIMPLIFY_ROUNDS):
        before = _edges(graph)
        graph = _apply((coalesce, propagate, coalesce, factor), graph, budget)
        if _edges(graph) > SIMPLIFY_STALL * before:
            break
    return _apply((coalesce, merge_common), graph, budget)


def _apply(rewrites: Sequence[Callable[[Graph], Graph]], graph: Graph, budget: Budget) -> Graph:
    for rewrite in rewrites:
        budget.check()
        graph = rewrite(graph)
    return graph


def _edges(graph: Graph) -> int:
    return sum(fan_out(graph))


def coalesce(graph: Graph) -> Graph:
    """a + (b + c) = a + b + c, where the inner gate has no other use."""
    builder = GraphBuilder(graph.variables)
    root = splice_ors(graph, builder)
    return graph if root is None else builder.graph(root)


def propagate(graph: Graph) -> Graph:
    """a + f(a) = a + f(false): inside the later inputs of an OR, the earlier ones can be taken as false.

    A gate may assume whatever holds on every path to it, so no gate is duplicated. Inputs count as earlier
    by node number, which keeps the argument from being circular.
    """
    changed = known_inputs(graph, MAX_TRACKED_NODES)
    if not changed:
        return graph
    builder = GraphBuilder(graph.variables)
    copy = Copy(graph, builder)
    for node in sorted(changed):
        copy.up_to(node)
        copy.add(builder.gate(graph.gates[node - graph.first][0], copy.of(changed[node])))
    return builder.graph(copy.finish())


def factor(graph: Graph) -> Graph:
    """ab + ac = a(b + c), where the products have no other use."""
    sums = sums_with_common_factors(graph)
    if not sums:
        return graph
    first, counts, builder = graph.first, fan_out(graph), GraphBuilder(graph.variables)
    copy = Copy(graph, builder)
    for node in sums:
        copy.up_to(node)
        _, inputs = graph.gates[node - first]
        new = copy.of(inputs)
        products = {}
        for old, literal in zip(inputs, new, strict=True):
            if literal & 1 and literal > 2 * first and counts[old >> 1] == 1:
                inner, negations = builder.gates[(literal >> 1) - first]
                if inner == OR:
                    products[literal] = [negation ^ 1 for negation in negations]
        if len(products) > 1:
            new = _factored([products.get(literal) or [literal] for literal in new], builder, 0)
        copy.add(builder.any_of(new))
    return builder.graph(copy.finish())


def _factored(products: list[list[int]], builder: GraphBuilder, depth: int) -> list[int]:
    """The terms of a sum of products, with the commonest factors taken out."""
    counts = Counter(chain.from_iterable(products))
    # Of equally common factors take the latest gate: it is likely to be the costliest.
    ranks = {literal: (count, literal) for literal, count in counts.items() if count > 1}
    if not ranks or depth >= MAX_FACTOR_DEPTH:
        return [builder.all_of(product) for product in products]
    groups: dict[int, list[list[int]]] = {}
    for number, product in enumerate(products):
        best = max(filter(None, map(ranks.get, product)), default=(0, ~number))[1]
        groups.setdefault(best, []).append(product)
    terms = []
    for group in groups.values():
        if len(group) == 1:
            terms.append(builder.all_of(group[0]))
            continue
        in_all = set(group[0]).intersection(*group[1:])
        rests = [[x for x in product if x not in in_all] for product in group]
        rest = builder.any_of(_factored(rests, builder, depth + 1))
        terms.append(builder.all_of([*(x for x in group[0] if x in in_all), rest]))
    return terms


def merge_common(graph: Graph) -> Graph:
    """(a + b + c)(a + b + d) = (g + c)(g + d) with g = a + b, where a and b occur only together."""
    groups: dict[tuple[int, ...], list[int]] = {}
    for literal, parents in shared_by_ors(graph).items():
        groups.setdefault(parents, []).append(literal)
    groups = {parents: group for parents, group in groups.items() if len(group) > 1}
    if not groups:
        return graph
    group_of = {literal: group for group in groups.values() for literal in group}
    builder = GraphBuilder(graph.variables)
    copy = Copy(graph, builder)
    merged: dict[int, int] = {}
    for node in sorted(set(chain.from_iterable(groups))):
        copy.up_to(node)
        _, inputs = graph.gates[node - graph.first]
        for literal in inputs:
            if literal in group_of and literal not in merged:
                group = group_of[literal]
                merged.update(dict.fromkeys(group, builder.any_of(copy.of(group))))
        copy.add(builder.any_of(map(merged.get, inputs, copy.of(inputs))))
    return builder.graph(copy.finish())

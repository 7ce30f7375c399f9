"""Boolean rewrites that keep a graph's function and make its BDD cheaper to build.

Each is an identity of Boolean algebra, given in its docstring with + for OR. An AND is stored as a negated
OR, so each also does its dual. None duplicates a shared gate.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import chain
from operator import or_

from ftq.budget import Budget
from ftq.limits.engine import MAX_FACTOR_DEPTH, MAX_TRACKED_NODES, SIMPLIFY_ROUNDS, SIMPLIFY_STALL
from ftq.logic.graph import FALSE, OR, TRUE, Graph, GraphBuilder, fan_out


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
    return sum(len(inputs) for _, inputs in graph.gates)


class _Copy:
    """The graph that a rewrite is building, and the new literal of each old one."""

    def __init__(self, graph: Graph) -> None:
        self.builder = GraphBuilder(graph.variables)
        self.new = list(range(2 * graph.first))
        self._root = graph.root

    def add(self, literal: int) -> None:
        """Record what the next old gate has become."""
        self.new += (literal, literal ^ 1)

    def of(self, literals: Sequence[int]) -> list[int]:
        return list(map(self.new.__getitem__, literals))

    def graph(self) -> Graph:
        return self.builder.graph(self.new[self._root])


def coalesce(graph: Graph) -> Graph:
    """a + (b + c) = a + b + c, where the inner gate has no other use."""
    first, gates, counts = graph.first, graph.gates, fan_out(graph)
    inlined = {
        literal
        for k, inputs in gates
        if k == OR
        for literal in inputs
        if literal >= 2 * first and not literal & 1 and counts[literal >> 1] == 1
        if gates[(literal >> 1) - first][0] == OR
    }
    if not inlined:
        return graph
    copy = _Copy(graph)
    for node, (k, inputs) in enumerate(gates, first):
        if 2 * node in inlined:
            copy.add(FALSE)
            continue
        if inlined.isdisjoint(inputs):
            copy.add(copy.builder.gate(k, copy.of(inputs)))
            continue
        flat, waiting = [], list(reversed(inputs))
        while waiting:
            literal = waiting.pop()
            if literal in inlined:
                waiting += reversed(gates[(literal >> 1) - first][1])
            else:
                flat.append(copy.new[literal])
        copy.add(copy.builder.gate(k, flat))
    return copy.graph()


def propagate(graph: Graph) -> Graph:
    """a + f(a) = a + f(false): inside the later inputs of an OR, the earlier ones can be taken as false.

    A gate may assume whatever holds on every path to it, so no gate is duplicated. Inputs count as earlier
    by node number, which keeps the argument from being circular.
    """
    first, gates, counts = graph.first, graph.gates, fan_out(graph)
    shared = [node for node in range(graph.size - 1, 0, -1) if counts[node] > 1][:MAX_TRACKED_NODES]
    bit, either = [0] * (2 * graph.size), [0] * graph.size
    for place, node in enumerate(shared):
        bit[2 * node], bit[2 * node + 1] = 1 << 2 * place, 2 << 2 * place
        either[node] = 3 << 2 * place

    # What else is false when a literal is: all the inputs of an OR.
    implied = bit.copy()
    for node, (k, inputs) in enumerate(gates, first):
        if k == OR:
            implied[2 * node] = reduce(or_, map(implied.__getitem__, inputs), bit[2 * node])

    known = [-1] * graph.size  # for each gate, the literals that are false whenever it matters
    known[graph.root >> 1] = 0
    changed: dict[int, list[int]] = {}
    for node in range(graph.size - 1, first - 1, -1):
        false, (k, inputs) = known[node], gates[node - first]
        known[node] = 0
        if false < 0:
            continue
        constants = {}
        for literal in sorted(inputs):
            if false & either[literal >> 1]:
                constants[literal] = FALSE if false & bit[literal] else TRUE
            else:
                if literal >= 2 * first:
                    known[literal >> 1] &= false
                if k == OR:
                    false |= implied[literal]
        if constants:
            changed[node] = [constants.get(literal, literal) for literal in inputs]
    if not changed:
        return graph
    copy = _Copy(graph)
    for node, (k, inputs) in enumerate(gates, first):
        copy.add(copy.builder.gate(k, copy.of(changed.get(node, inputs))))
    return copy.graph()


def factor(graph: Graph) -> Graph:
    """ab + ac = a(b + c), where the products have no other use."""
    first, gates, counts = graph.first, graph.gates, fan_out(graph)
    sums = set()
    for node, (k, inputs) in enumerate(gates, first):
        if k == OR:
            terms: list[int] = []
            for literal in inputs:
                if literal & 1 and literal > 2 * first and counts[literal >> 1] == 1:
                    terms += gates[(literal >> 1) - first][1]
            if terms and len({*terms, *[literal ^ 1 for literal in inputs]}) < len(terms) + len(inputs):
                sums.add(node)
    if not sums:
        return graph
    copy = _Copy(graph)
    builder = copy.builder
    for node, (k, inputs) in enumerate(gates, first):
        new = copy.of(inputs)
        if node not in sums:
            copy.add(builder.gate(k, new))
            continue
        products = {}
        for old, literal in zip(inputs, new, strict=True):
            if literal & 1 and literal > 2 * first and counts[old >> 1] == 1:
                inner, negations = builder.gates[(literal >> 1) - first]
                if inner == OR:
                    products[literal] = [negation ^ 1 for negation in negations]
        if len(products) > 1:
            new = _factored([products.get(literal) or [literal] for literal in new], builder, 0)
        copy.add(builder.any_of(new))
    return copy.graph()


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
    first, gates, counts = graph.first, graph.gates, fan_out(graph)
    parents: dict[int, list[int]] = {}
    for node, (k, inputs) in enumerate(gates, first):
        if k == OR:
            for literal in inputs:
                if counts[literal >> 1] > 1:
                    parents.setdefault(literal, []).append(node)
    groups: dict[tuple[int, ...], list[int]] = {}
    for literal, nodes in parents.items():
        if len(nodes) == counts[literal >> 1]:
            groups.setdefault(tuple(nodes), []).append(literal)
    group_of = {literal: group for group in groups.values() if len(group) > 1 for literal in group}
    if not group_of:
        return graph
    copy = _Copy(graph)
    merged: dict[int, int] = {}
    for k, inputs in gates:
        for literal in inputs:
            if literal in group_of and literal not in merged:
                group = group_of[literal]
                merged.update(dict.fromkeys(group, copy.builder.any_of(copy.of(group))))
        copy.add(copy.builder.gate(k, [merged.get(literal, copy.new[literal]) for literal in inputs]))
    return copy.graph()

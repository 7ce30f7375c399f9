"""The exact probability by factoring, in plain Python.

It is a second opinion: from the graph as modelled on, it shares nothing with the BDD engine, not even the
simplification or the search for modules. A pair is a probability and its complement. The smaller is never
found from the larger, so nothing cancels.
"""

from collections import Counter
from collections.abc import Generator, Iterable, Mapping, Sequence

from ftq.limits.quantifiers import MAX_DETAILS, PIVOTAL_STEPS, PIVOTAL_STEPS_PER_INPUT
from ftq.logic.graph import FALSE, OR, TRUE, XOR, Graph, GraphBuilder, variable
from ftq.numbers import blend
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.effort import Effort
from ftq.quantifiers.exact.recursion import recurse
from ftq.quantifiers.modular.spans import Pair, gate_probability, normalised
from ftq.quantifiers.protocol import Quantifier, Result

_NAMES_IN_MODULE = 3


def pivotal(problem: FaultTreeProblem) -> Result:
    """Pivotal decomposition: P(f) = p P(f | x) + (1 - p) P(f | not x), on repeated x (Platz, section 1).

    A module is solved once, and then stands as one event. A gate whose inputs share nothing is computed
    directly. Otherwise the pivot is the event or module that most of them share. Each formula met is
    remembered. The time can double with each repeated event, and it is far slower than `exact`.

    Details: factorings, modules, and pivots, by first use; a module is named by some of its events.
    """
    graph = problem.logic.graph
    size = sum(len(inputs) for _, inputs in graph.gates)
    effort = Effort(problem, PIVOTAL_STEPS + PIVOTAL_STEPS_PER_INPUT * size)
    solved: dict[int, Pair] = {0: (0.0, 1.0), **dict(enumerate(problem.probabilities, 1))}
    names: dict[int, tuple[str, ...]] = {node: (name,) for node, name in enumerate(problem.events, 1)}
    pivots: Counter[int] = Counter()
    modules = _modules(graph)
    for module in modules:
        leaves, gates = _inside(graph, module, solved)
        factoring = _Factoring(graph, leaves, gates, solved, effort)
        solved[module] = factoring.solve()
        pivots.update({leaves[leaf]: count for leaf, count in factoring.pivots.items()})
        names[module] = tuple(name for leaf in leaves[:4] for name in names[leaf])[: _NAMES_IN_MODULE + 1]
    notes = [f"the details name {MAX_DETAILS:,} of {len(pivots):,} pivots"] * (len(pivots) > MAX_DETAILS)
    return Result.exact(
        _signed(solved[graph.root >> 1], graph.root)[0],
        notes,
        pivots=[_title(names[node]) for node in list(pivots)[:MAX_DETAILS]],
        factorings=pivots.total(),
        modules=len(modules),
    )


def _title(names: Sequence[str]) -> str:
    if len(names) == 1:
        return names[0]
    return f"module of {', '.join(names[:_NAMES_IN_MODULE])}{', ...' * (len(names) > _NAMES_IN_MODULE)}"


def _modules(graph: Graph) -> list[int]:
    """The gates, lowest first, whose descendants a depth-first walk meets only while it is inside them.

    This is the linear-time test of Dutuit and Rauzy (1996).
    """
    entered, left, last = [0] * graph.size, [0] * graph.size, [0] * graph.size
    waiting, clock = [graph.root >> 1], 0
    while waiting:
        node, clock = waiting.pop(), clock + 1
        if node < 0:
            left[~node] = clock
            continue
        last[node] = clock
        if not entered[node]:
            entered[node] = clock
            if node >= graph.first:
                waiting += (~node, *(literal >> 1 for literal in graph.gates[node - graph.first][1]))
    modules, earliest = [], entered.copy()
    for node, (_, inputs) in enumerate(graph.gates, graph.first):
        begin = min(earliest[literal >> 1] for literal in inputs)
        end = max(last[literal >> 1] for literal in inputs)
        if entered[node] < begin and end < left[node]:
            modules.append(node)
        earliest[node], last[node] = min(begin, entered[node]), max(end, last[node])
    return modules


def _inside(graph: Graph, module: int, solved: Mapping[int, Pair]) -> tuple[list[int], list[int]]:
    """A module's leaves, the most used first, and its gates, lowest first."""
    gates, used = [module], Counter[int]()
    for gate in gates:
        for literal in graph.gates[gate - graph.first][1]:
            used[node := literal >> 1] += 1
            if used[node] == 1 and node not in solved:
                gates.append(node)
    return [node for node, _ in used.most_common() if node in solved], sorted(gates)


class _Factoring:
    """One module, and the formulas that arise from it as leaves are fixed."""

    def __init__(
        self,
        graph: Graph,
        leaves: Sequence[int],
        gates: Sequence[int],
        solved: Mapping[int, Pair],
        effort: Effort,
    ) -> None:
        self.effort = effort
        self.builder, self.first = GraphBuilder(len(leaves)), len(leaves) + 1
        self.known: dict[int, Pair] = dict(enumerate(solved[node] for node in (0, *leaves)))
        self.pivots: Counter[int] = Counter()
        self.cofactors: dict[int, dict[int, tuple[int, int]]] = {}
        new = {node: variable(index) for index, node in enumerate(leaves)}
        for gate in gates:
            k, inputs = graph.gates[gate - graph.first]
            new[gate] = self.builder.gate(k, [new[literal >> 1] ^ (literal & 1) for literal in inputs])
        self.root = new[gates[-1]]

        paths = [0] * (self.first + len(self.builder.gates))
        paths[self.root >> 1] = 1
        for node in range(len(paths) - 1, len(leaves), -1):
            for literal in self.builder.gates[node - self.first][1]:
                paths[literal >> 1] += min(2, paths[node])
        self.repeated = [leaf for leaf in range(len(leaves)) if paths[leaf + 1] > 1]
        self.support = [0] * self.first  # for each node, a bit for each repeated leaf under it
        for place, leaf in enumerate(self.repeated):
            effort.spend(1, "factoring")
            self.support[leaf + 1] = 1 << place
        self._extend_support()

    def solve(self) -> Pair:
        return _signed(recurse(self.root >> 1, self._solve, self.known), self.root)

    def _solve(self, node: int) -> Generator[int, None, Pair]:
        k, inputs = self.builder.gates[node - self.first]
        self.effort.spend(len(inputs), "factoring")
        if k == OR:
            inputs = self._flat(inputs)
        groups = self._groups(inputs)
        if len(groups) == len(inputs) or (len(groups) > 1 and k in (OR, XOR)):
            parts = [group[0] if len(group) == 1 else self.builder.gate(k, group) for group in groups]
            self._extend_support()
            yield from (part >> 1 for part in parts)
            pairs = [self._pair(part) for part in parts]
            if k > OR:
                self.effort.spend(len(pairs) * k / 4, "a voting gate")
            return gate_probability(k, pairs, self.effort.budget)
        bit = self._pivot(inputs)
        leaf = self.repeated[bit.bit_length() - 1]
        self.pivots[leaf] += 1
        without, given = self._fix(node, leaf, bit)
        yield from (without >> 1, given >> 1)
        (p, q), low, high = self.known[leaf + 1], self._pair(without), self._pair(given)
        return normalised(blend(p, q, high[0], low[0]), blend(p, q, high[1], low[1]))

    def _pair(self, literal: int) -> Pair:
        return _signed(self.known[literal >> 1], literal)

    def _flat(self, inputs: Sequence[int]) -> tuple[int, ...]:
        """The inputs of an OR, with those of the ORs in it that hold repeated leaves."""
        flat, seen, waiting = [], set(inputs), list(inputs)
        for literal in waiting:
            node = literal >> 1
            if node >= self.first and not literal & 1 and self.support[node]:
                k, inner = self.builder.gates[node - self.first]
                if k == OR:
                    waiting += (x for x in inner if x not in seen)
                    seen.update(inner)
                    continue
            flat.append(literal)
        self.effort.spend(len(waiting) - len(inputs), "factoring")
        return tuple(flat)

    def _groups(self, inputs: Iterable[int]) -> list[list[int]]:
        """The inputs, in groups that share no leaf."""
        alone, seen = [], 0
        groups: dict[int, list[int]] = {}
        for literal in inputs:
            support, members = self.support[literal >> 1], [literal]
            if not support:
                alone.append(members)
                continue
            if support & seen:
                self.effort.spend(len(groups) / 8, "factoring")
                for other in [other for other in groups if other & support]:
                    support |= other
                    members, fewer = sorted((members, groups.pop(other)), key=len, reverse=True)
                    members += fewer
            groups[support] = members
            seen |= support
        return [*alone, *groups.values()]

    def _pivot(self, inputs: Sequence[int]) -> int:
        """The bit of a shared leaf: one that is an input itself, or else one under most inputs."""
        under = [0] * min(len(inputs), 8)  # under[i]: the leaves that are under more than i inputs
        direct = 0
        for literal in inputs:
            carry = self.support[literal >> 1]
            if literal >> 1 < self.first:
                direct |= carry
            for i, leaves in enumerate(under):
                under[i], carry = leaves | carry, leaves & carry
                if not carry:
                    break
        best = direct & under[1] or next(filter(None, reversed(under)))
        return best & -best

    def _fix(self, root: int, leaf: int, bit: int) -> tuple[int, int]:
        """What a gate becomes with a leaf false, and with it true."""
        support, builder = self.support, self.builder
        fixed = self.cofactors.setdefault(leaf, {leaf + 1: (FALSE, TRUE)})
        changed, seen = [root], {root}
        for node in changed:
            for literal in builder.gates[node - self.first][1]:
                if support[inner := literal >> 1] & bit and inner not in fixed and inner not in seen:
                    seen.add(inner)
                    changed.append(inner)
        for node in sorted(changed):
            k, inputs = builder.gates[node - self.first]
            self.effort.spend(2 * len(inputs), "factoring")
            low, high = (
                builder.gate(k, [fixed[x >> 1][state] ^ (x & 1) if x >> 1 in fixed else x for x in inputs])
                for state in (0, 1)
            )
            fixed[node] = low, high
        self._extend_support()
        return fixed[root]

    def _extend_support(self) -> None:
        """Find the support of the gates that are new."""
        support = self.support
        for _, inputs in self.builder.gates[len(support) - self.first :]:
            self.effort.spend(0, "factoring")
            under = 0
            for literal in inputs:
                under |= support[literal >> 1]
            support.append(under)


def _signed(pair: Pair, literal: int) -> Pair:
    return (pair[1], pair[0]) if literal & 1 else pair


PIVOTAL = Quantifier(
    pivotal,
    "exact",
    "Factoring on repeated events, without a BDD: a second opinion.",
    needs_fault_tree=True,
    turn=6,
    by_modules=False,  # it finds its own, so as to share nothing with the engine
)

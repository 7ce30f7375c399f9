"""A top's decomposition with the problem of each part. All methods share it, and so each part's products."""

from collections.abc import Sequence
from contextlib import suppress

from ftq.budget import OutOfTime
from ftq.limits.quantifiers import PIVOT_SHARE
from ftq.logic.from_model import Logic, fold
from ftq.model.expressions.probabilities import Probability
from ftq.problem.base import derived
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure
from ftq.quantifiers.modular.decomposition import Decomposition, Part, Pivot
from ftq.quantifiers.modular.pivoting import criticalities, refine
from ftq.quantifiers.modular.problem import ModuleProblem, Shares
from ftq.quantifiers.modular.spans import Pair

_EVEN_WORK = 0.1  # of the work is shared evenly, since the criticalities are only estimates


class Parts:
    """The modules of a top in `order`, lowest first, and the `parts` among them that a method must bound."""

    def __init__(self, top: FaultTreeProblem, *, pivoting: bool) -> None:
        self.tree = tree = Decomposition(top.events, top.probabilities, top.modules, top.budget)
        if pivoting:
            with suppress(OutOfTime):  # the pivots so far stand, and the methods need time too
                refine(tree, top.budget.share(PIVOT_SHARE))
        self.order = tree.bottom_up()
        self.parts = {node: part for node in self.order if isinstance(part := tree.nodes[node], Part)}
        critical = criticalities(tree) if self.parts else {}
        even = _EVEN_WORK * sum(critical.values()) / max(1, len(critical)) or 1.0
        total, together = sum(critical.values()) + even * len(critical), self._most_together()
        self.shares = {node: Shares((critical[node] + even) / total, 1 / together) for node in self.parts}
        self._place: dict[int, int] = {}  # by node; see `_places`
        self._structures: dict[int, Structure] = {}
        self._problems: dict[tuple[int, Sequence[Pair]], ModuleProblem] = {}

    def pivots(self) -> list[str]:
        """The event or module of each pivot, from the top down."""
        modules = (self.tree.nodes[node] for node in reversed(self.order))
        return [self.tree.title(module.inputs[0] >> 1) for module in modules if isinstance(module, Pivot)]

    def problem(self, top: FaultTreeProblem, node: int, point: tuple[Pair, ...]) -> ModuleProblem:
        """A part whose inputs have these probabilities. Any of 0 or 1 are folded in, as for a top."""
        if (node, point) not in self._problems:
            if node not in self._structures:
                part = self.parts[node]
                logic = Logic(self._names(part), part.graph)
                self._structures[node] = Structure(logic, self._places(top, part))
            structure = self._structures[node]
            given = {name: Probability(*x) for name, x in zip(structure.logic.events, point, strict=True)}
            if states := {name: p > 0 for name, (p, q) in given.items() if not (p and q)}:
                structure = Structure(fold(structure.logic, states))
            own = [given[name] for name in structure.logic.events]
            self._problems[node, point] = ModuleProblem(top, structure, own, self.shares[node])
        return self._problems[node, point]

    def _places(self, top: FaultTreeProblem, part: Part) -> list[int]:
        """Each input's place in the top's BDDs, if those are known. What suits the top suits its branches."""
        if not (diagram := top.structure.known_diagram):
            return []
        if not self._place:
            self._place = dict(enumerate([0, *diagram.places()[: len(top.events)]]))
            for node in self.order:
                self._place[node] = min(self._place[x >> 1] for x in self.tree.nodes[node].inputs)
        return [self._place[literal >> 1] for literal in part.inputs]

    def _names(self, part: Part) -> tuple[str, ...]:
        names: dict[str, None] = {}
        for literal in part.inputs:
            name = self.tree.title(literal >> 1)
            while name in names:
                name += "'"
            names[name] = None
        return tuple(names)

    def _most_together(self) -> int:
        """The most parts whose widths add up in the top's. A pivot only averages those of its branches."""
        counts: dict[int, int] = {}
        for node in self.order:
            module = self.tree.nodes[node]
            below = [counts.get(literal >> 1, 0) for literal in module.inputs]
            alternatives = min(below[1:]) if isinstance(module, Pivot) else 0
            counts[node] = sum(below) - alternatives + isinstance(module, Part)
        return counts.get(self.tree.root >> 1, 0)


@derived
def modules_only(top: FaultTreeProblem) -> Parts:
    return Parts(top, pivoting=False)


@derived
def with_pivots(top: FaultTreeProblem) -> Parts:
    return Parts(top, pivoting=True)

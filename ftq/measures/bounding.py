"""Bounds on a tree that has no exact BDD, at many points at once."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from ftq.budget import Budget
from ftq.engine.bounding import BoundingDiagrams
from ftq.engine.enclosure.upper_bound import UpperBound
from ftq.logic.modules import join
from ftq.measures.programs import TreeProgram, binate_leaves
from ftq.model.expressions.sweep import Floats, Probabilities
from ftq.problem.fault_tree import FaultTreeProblem

_TINY = np.finfo(np.float64).tiny
_GATE_CELLS = 2_000_000  # steps times points that are held at once: 16 MB


class BoundingPrograms:
    """Bounds on a tree's probability or frequency, from BDDs L and U below and above it.

    The top can become true without U doing so, or L without the top, only by a change of state in the gap
    where U holds and L does not. No event leaves a state faster than at its own rate. So the top's frequency
    is within P(gap) times the sum of those rates of U's, above, and of L's, below.

    A coherent top is entered only by failures. So repairs are left out of both frequencies and of that sum,
    which they would far outweigh.

    An OR of very many rare products has no small U near it. So the probability's upper bound is also taken
    from the gates alone, and so is the gap above L, in which only states of the top matter.

    Walking large BDDs in pairs is slow, and is left out where it can be. For L that only lowers the bound. A
    coherent top's frequency is a sum of Birnbaum measures, which U's bound in the same way, without the walk.
    """

    def __init__(
        self,
        problem: FaultTreeProblem,
        diagrams: BoundingDiagrams,
        varying: Collection[str],
        transitions: bool,
    ) -> None:
        compile_ = partial(TreeProgram, problem, varying=varying)
        self._probabilities = [compile_(diagrams.lower), compile_(diagrams.upper)]
        self._frequencies = []
        if transitions:
            binate = () if problem.coherent else binate_leaves(problem, diagrams.upper)
            self._frequencies.append(compile_(diagrams.lower, transitions=True))
            self._frequencies.append(compile_(diagrams.upper, transitions=True, binate=binate))
        self.names = self._probabilities[0].names
        self.length = sum(program.length for program in (*self._probabilities, *self._frequencies))
        self._coherent = transitions and problem.coherent
        self._gates = None if problem.pairs else _GateBound(problem, self.names)

    def at(self, table: Probabilities, rows: Mapping[str, int], budget: Budget) -> Floats:
        """Two rows: the lower and the upper bound at each column of the table."""
        lower, upper = (program.at(table, rows, budget) for program in self._probabilities)
        least = np.clip(self._gates.at(table, rows, budget), lower, upper) if self._gates else upper
        if not self._frequencies:
            return np.array([lower, least])
        assert table.failure is not None and table.repair is not None
        repair = np.zeros_like(table.repair) if self._coherent else table.repair
        rates = table.failure / np.maximum(table.q, _TINY) + repair / np.maximum(table.p, _TINY)
        rate = rates[[rows[name] for name in self.names]].sum(axis=0)
        below, above = (
            program.at(table._replace(repair=repair), rows, budget) for program in self._frequencies
        )
        below -= np.maximum(least - lower, 0.0) * rate
        return np.array([np.maximum(below, 0.0), above + np.maximum(upper - lower, 0.0) * rate])


class _GateBound:
    """An upper bound on a tree's probability from its gates alone, in which the events in `names` vary."""

    def __init__(self, problem: FaultTreeProblem, names: Collection[str]) -> None:
        leaves, graph, _ = join(dict(enumerate(problem.modules, len(problem.events))))
        self._points = [problem.probabilities[leaf] for leaf in leaves]
        own, varying = [problem.events[leaf] for leaf in leaves], set(names)
        self._varying = {index: name for index, name in enumerate(own) if name in varying}
        self._bounder = UpperBound(graph, self._points, list(range(len(leaves))), problem.budget)

    def at(self, table: Probabilities, rows: Mapping[str, int], budget: Budget) -> Floats:
        out, width = np.empty(table.p.shape[1]), 1 + _GATE_CELLS // (1 + len(self._bounder.steps))
        for start in range(0, len(out), width):
            budget.check()
            columns = slice(start, start + width)
            given: list[Any] = list(self._points)
            for index, name in self._varying.items():
                given[index] = table.p[rows[name], columns], table.q[rows[name], columns]
            out[columns] = self._bounder.without_bdds(given, np.minimum)
        return out

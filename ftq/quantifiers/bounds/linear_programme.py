"""The linear programme over the 2^n outcomes of n events whose Pi and Pij are given (Hailperin, 1965).

Outcome s, a bit mask of the events that occur, has the unknown probability x(s). A row says that the
outcomes that hold a set of no, one or two events add up to 1, Pi or Pij. Each row is divided by that number,
and each x(s) by its cap, the least of its rows' numbers, so that all is of size 1 however rare the events.

HiGHS sees only the outcomes of negative reduced cost (column generation), and nothing it says is trusted: any
prices (dual values) for the rows give a bound, once every outcome has been checked against them.
"""

import math
import sys
from collections.abc import Sequence
from itertools import combinations_with_replacement

import highspy
import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.libraries import require_room
from ftq.limits.quantifiers import LP_ITERATIONS, LP_ROUND_ITERATIONS, LP_ROUNDS
from ftq.numbers import TOLERANCE

Vector = NDArray[np.float64]

_OUTCOME_BYTES = 100  # in all the arrays together
_BATCH = 150  # outcomes added in a round
_LEAST_GAIN = 1e-11  # in reduced cost, for an outcome to be added
_PENALTY = 1e4  # for missing a row; it keeps rounded data from making the programme infeasible
_NEGLIGIBLE = 1e-280  # a row below it is left out, since its reciprocal could overflow
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "simplex_strategy": 4,  # primal, which goes on from the last basis when columns are added
    "simplex_scale_strategy": 0,  # it is scaled already, and scaling it again makes HiGHS stall
    "presolve": "off",
    "simplex_iteration_limit": LP_ROUND_ITERATIONS,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}


class Programme:
    """The programme for the chosen rows of a matrix."""

    def __init__(self, pairs: Sequence[Sequence[float]], chosen: Sequence[int], budget: Budget) -> None:
        require_room(budget, "highspy", _OUTCOME_BYTES << len(chosen))
        self._budget = budget
        self._size = size = len(chosen)
        self._pairs = np.array([[pairs[i][j] for j in chosen] for i in chosen]).reshape(size, size)
        self._unit = max(self._pairs.max(initial=0.0), _NEGLIGIBLE)
        cells = combinations_with_replacement(range(size), 2)
        self._cells = [cell for cell in cells if self._pairs[cell] >= _NEGLIGIBLE]
        self._masks = np.array([0, *(1 << i | 1 << j for i, j in self._cells)])
        self._totals = np.array([1.0, *(self._pairs[cell] for cell in self._cells)])
        self._caps = self._fold(self._pairs, np.minimum, 1.0)

    def is_infeasible(self) -> bool:
        """Whether it is proven that no events have these probabilities, to within the tolerance."""
        return self._least(0.0, 1.0) > 0

    def lowest(self) -> float:
        """A lower bound on the union, next to the best."""
        return self._least(1.0, _PENALTY) * self._unit

    def highest(self) -> float:
        """An upper bound on the union, next to the best."""
        return -self._least(-1.0, _PENALTY) * self._unit

    def _fold(self, cells: Vector, combine: np.ufunc, empty: float) -> Vector:
        """For every outcome, the cells (i, j) with i <= j of its events, combined."""
        values = np.array([empty])
        for j in range(self._size):
            column = cells[j, j : j + 1]
            for i in range(j):
                column = np.concatenate([column, combine(column, cells[i, j])])
            values = np.concatenate([values, combine(values, column)])
        return values

    def _least(self, sign: float, penalty: float) -> float:
        """A proven lower bound on sign * P(union), in units of the greatest Pi."""
        costs = self._caps * (sign / self._unit)
        costs[0] = 0
        solver = self._solver(penalty)
        unseen = self._caps > 0
        new, best, iterations = np.unique(self._masks), -math.inf, 0
        for _ in range(LP_ROUNDS):
            self._budget.check()
            self._add(solver, new, costs[new])
            unseen[new] = False
            solver.run()
            iterations += solver.getInfo().simplex_iteration_count
            prices = np.nan_to_num(np.array(solver.getSolution().row_dual)).clip(-penalty, penalty)
            reduced = costs - self._caps * self._price_of_outcomes(prices)
            best = max(best, self._proven(prices, reduced, TOLERANCE if sign == 0 else 0.0))
            improving = np.flatnonzero(unseen & (reduced < -_LEAST_GAIN))
            if sign == 0 and (best > 0 or solver.getObjectiveValue() < TOLERANCE):
                break
            if not len(improving) or iterations > LP_ITERATIONS:
                break
            new = improving[np.argsort(reduced[improving], kind="stable")[:_BATCH]]
        return best

    def _price_of_outcomes(self, prices: Vector) -> Vector:
        """The price of a unit of each outcome's probability, summed over the rows that hold it."""
        rates = prices / self._totals
        cells = np.zeros_like(self._pairs)
        for cell, rate in zip(self._cells, rates[1:], strict=True):
            cells[cell] = rate
        return self._fold(cells, np.add, rates[0])

    def _proven(self, prices: Vector, reduced: Vector, data_error: float) -> float:
        """Weak duality, less what outcomes of negative reduced cost could take off, and less all rounding.

        Each scaled unknown has the coefficient 1 in the row that caps it, so together they are at most the
        number of rows. `data_error` is how far off, relatively, the data may be.
        """
        rows = 1 + self._size * (self._size + 1) // 2
        shortfall = -reduced[reduced < 0]
        gain = min(math.fsum(shortfall), rows * shortfall.max(initial=0.0))
        rounding = rows * (2 * self._size + 4) * sys.float_info.epsilon
        return float(math.fsum(prices) - gain - (rounding + data_error) * (1 + math.fsum(np.abs(prices))))

    def _solver(self, penalty: float) -> highspy.Highs:
        """The rows, each with two columns for missing it."""
        solver = highspy.Highs()
        for option, value in _OPTIONS.items():
            solver.setOptionValue(option, value)
        for row in range(len(self._masks)):
            solver.addRow(1.0, 1.0, 0, [], [])
            for direction in (1.0, -1.0):
                solver.addCol(penalty, 0.0, math.inf, 1, [row], [direction])
        return solver

    def _add(self, solver: highspy.Highs, outcomes: NDArray[np.intp], costs: Vector) -> None:
        count = len(outcomes)
        columns, rows = np.nonzero(outcomes[:, None] & self._masks == self._masks)
        starts = np.searchsorted(columns, np.arange(count))
        values = self._caps[outcomes][columns] / self._totals[rows]
        solver.addCols(
            count, costs, np.zeros(count), np.full(count, math.inf), len(rows), starts, rows, values
        )

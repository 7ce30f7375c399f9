"""The linear programme of `frechet`: the greatest probability of a set of outcomes, given limits on others.

A solver's tolerance of 1e-7 would swallow a probability of 1e-9. So its solution is refined: what is still
wrong is computed exactly, magnified, and solved for again (iterative refinement). The answer is then
certified from the dual in exact arithmetic, and is a bound whatever the solver did.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import highspy
import numpy as np
from numpy.typing import NDArray

from ftq.budget import Budget
from ftq.limits.quantifiers import FRECHET_LP_ROUNDS

Limits = tuple[Fraction, Fraction]
Outcomes = NDArray[np.bool_]

_FAR = Fraction(10**4)  # a magnified limit beyond this plays no part in the round
_DENOMINATOR = 10**6  # the duals are ratios of small determinants
# One thread: HiGHS aborts the process if it cannot start another.
_OPTIONS = {"threads": 1, "presolve": "off", "solver": "simplex", "primal_feasibility_tolerance": 1e-9}


def greatest_probability(
    target: Outcomes, rows: Sequence[Outcomes], limits: Sequence[Limits], budget: Budget
) -> tuple[Fraction, bool]:
    """A bound on P(target) where each P(row) is within its limits, and whether it is the best possible."""
    matrix = np.array([np.ones_like(target), *rows])
    limits = [(Fraction(1), Fraction(1)), *limits]
    solver = _solver(target, matrix)
    # The limits are multiples of one grain, so an error far below it cannot hide a better bound.
    negligible = Fraction(1, 10**9 * lcm(*(limit.denominator for pair in limits for limit in pair)))
    masses: dict[int, Fraction] = {}
    bound = Fraction(1)
    for _ in range(FRECHET_LP_ROUNDS):
        budget.check()
        totals = [
            sum((mass for outcome, mass in masses.items() if row[outcome]), Fraction()) for row in matrix
        ]
        gaps = [(low - total, high - total) for (low, high), total in zip(limits, totals, strict=True)]
        reached = sum(mass for outcome, mass in masses.items() if target[outcome])
        error = max(
            *(max(low, -high) for low, high in gaps),
            abs(bound - reached),
            *(-mass for mass in masses.values()),
        )
        if error <= max(negligible, Fraction(1, 10**330)):
            return bound, True
        if not _solve(solver, masses, gaps, error, budget):
            break
        solution = solver.getSolution()
        steps = np.array(solution.col_value)
        for outcome in np.flatnonzero(steps).tolist():
            masses[outcome] = masses.get(outcome, 0) + Fraction(steps[outcome]) * error
        bound = min(bound, _certified(target, matrix, limits, solution.row_dual))
    return bound, False


def _solver(target: Outcomes, matrix: Outcomes) -> highspy.Highs:
    solver = highspy.Highs()
    solver.silent()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    height, width = matrix.shape
    solver.addVars(width, np.zeros(width), np.full(width, np.inf))
    solver.changeColsCost(width, np.arange(width, dtype=np.int32), target.astype(float))
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for row in range(height):
        outcomes = np.flatnonzero(matrix[row]).astype(np.int32)
        solver.addRow(0, 1, len(outcomes), outcomes, np.ones(len(outcomes)))
    return solver


def _solve(
    solver: highspy.Highs, masses: dict[int, Fraction], gaps: Sequence[Limits], unit: Fraction, budget: Budget
) -> bool:
    """Solve for the change in the masses, counted in `unit`."""

    def magnified(value: Fraction) -> float:
        return float(min(_FAR, max(-_FAR, value / unit)))

    for outcome, mass in masses.items():
        solver.changeColBounds(outcome, magnified(-mass), np.inf)
    for row, (low, high) in enumerate(gaps):
        solver.changeRowBounds(row, magnified(low), magnified(high))
    solver.setOptionValue("time_limit", solver.getRunTime() + budget.seconds_left)
    solver.run()
    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _certified(
    target: Outcomes, matrix: Outcomes, limits: Sequence[Limits], duals: Sequence[float]
) -> Fraction:
    """For any y: P(target) <= sum of y P(row) + the most that target - sum of y row is on one outcome."""
    prices = [Fraction(dual).limit_denominator(_DENOMINATOR) for dual in duals]
    scale = lcm(*(price.denominator for price in prices))
    excess = target.astype(object) * scale
    for price, row in zip(prices, matrix, strict=True):
        excess[row] -= int(price * scale)
    paid = sum(
        price * (high if price > 0 else low) for price, (low, high) in zip(prices, limits, strict=True)
    )
    return paid + Fraction(excess.max(), scale)

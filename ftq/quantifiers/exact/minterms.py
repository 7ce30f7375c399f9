"""The method `minterms`: the exact probability from the truth table."""

import math
from time import monotonic

from ftq.budget import cores
from ftq.errors import NotApplicable
from ftq.limits.quantifiers import MINTERMS_EVENTS, MINTERMS_SECONDS, MINTERMS_TRIAL_SECONDS
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.effort import Effort
from ftq.quantifiers.protocol import Quantifier, Result
from ftq.quantifiers.states.evaluator import compiled_tree, on_all_cores, pieces

_STATE_SECONDS = 1e-10  # nominal, to weigh a state


def minterms(problem: FaultTreeProblem) -> Result:
    """The sum of the probabilities of all failing states, of the 2^n that n events have (Cooper, chapter 13).

    It uses neither a BDD nor cut sets. Each event doubles the time, so some 35 to 40 are the most that it
    can do; it is skipped as soon as it is clear that it would not finish. Details: events and states.
    """
    n, budget = len(problem.probabilities), problem.budget
    what = f"a truth table of {n:,} events"
    if n > MINTERMS_EVENTS:
        raise NotApplicable(f"{what} would not finish")
    tree, states = compiled_tree(problem), 2**n
    seconds = tree.seconds(_STATE_SECONDS)
    Effort(problem, MINTERMS_SECONDS, fastest=10 * cores()).spend(states * seconds, what)
    masses, start = [], monotonic()
    for done, mass in on_all_cores(tree.evaluator.table, pieces(0, states, seconds), budget):
        masses.append(mass)
        spent = monotonic() - start
        budget.report(f"minterms: {done / states:.0%}")
        if spent > MINTERMS_TRIAL_SECONDS and spent * (states / done - 1) > 2 * budget.seconds_left + spent:
            raise NotApplicable(
                f"{what} would take about {spent * states / done:,.0f} s, past the time limit"
            )
    return Result.exact(min(1.0, math.fsum(masses)), events=n, states=states)


MINTERMS = Quantifier(
    minterms, "exact", "The truth table, for a few dozen events at most.", needs_fault_tree=True, turn=4
)

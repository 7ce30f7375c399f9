"""The work allowed to a method whose time can grow exponentially."""

import math

from ftq.errors import NotApplicable
from ftq.limits.quantifiers import MODULE_LEAST_WORK
from ftq.problem.base import Problem
from ftq.quantifiers.modular.problem import ModuleProblem


def work_share(problem: Problem) -> float:
    """The fraction of a method's cap on work that is this problem's. The modules of a top share the cap."""
    return max(problem.shares.work, MODULE_LEAST_WORK) if isinstance(problem, ModuleProblem) else 1.0


class Effort:
    """A count of a method's steps, which raises NotApplicable once going on is pointless.

    Asked for by name, a method has all of its time; otherwise it has `brief` steps, which the modules of
    a top share. `fastest` is more steps than any machine takes in a second.
    """

    def __init__(self, problem: Problem, brief: float, fastest: float = math.inf) -> None:
        self.budget = problem.budget
        self._allowed = math.inf if problem.by_name else brief * work_share(problem)
        self._fastest = fastest
        self.spent = 0.0

    def require(self, steps: float, what: str) -> None:
        """Give up now if at least so many more steps cannot be taken."""
        if steps > self._fastest * max(1.0, self.budget.seconds_left):
            raise NotApplicable(f"{what} would not finish within the time limit")
        if self.spent + steps > self._allowed:
            raise NotApplicable(f"{what} would take long; ask for it by name to give it the time")

    def spend(self, steps: float, what: str) -> None:
        """Count these steps, and check the budget. `what` names the work in the reason for giving up."""
        self.budget.check()
        self.require(steps, what)
        self.spent += steps

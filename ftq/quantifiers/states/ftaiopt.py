"""The method `ftaiopt`: bounds from evaluating the tree in its most probable states (González)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ftq.budget import Budget, OutOfTime
from ftq.errors import LimitReached
from ftq.limits.quantifiers import (
    FTAIOPT_MODULES_WORK,
    FTAIOPT_QUICK_MODULES_WORK,
    FTAIOPT_QUICK_SECONDS,
    FTAIOPT_STATES,
    STATES_SHARE,
)
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.modular.problem import ModuleProblem
from ftq.quantifiers.protocol import Argument, Quantifier, Result
from ftq.quantifiers.states import intrinsic
from ftq.quantifiers.states.evaluator import CompiledTree, compiled_tree, on_all_cores, pieces, state_seconds

_STATE_SECONDS = 4e-9  # nominal, to list a state and weigh it
_TARGET_WIDTH = 1e-3  # of the lower bound: the width aimed at where no EPS is given
_MANY_AT_ONCE = 2  # expected events: with more, the states with at most one hold under half of the mass
_LONGEST_COUNT = 10**300  # JSON readers refuse or mangle longer numbers


def ftaiopt(problem: FaultTreeProblem, eps: float | None = None) -> Result:
    """Fault tree analysis by intrinsic ordering and Pascal's triangle (González, section 6.1).

    Complement the events with p > 1/2 and sort them by falling p. Evaluate the tree in every state with 0,
    1, ..., m - 1 events, and in those with m of the k most probable, for the first (m, k) that leaves out a
    mass of at most EPS. The lower bound is the mass of the failing states, and the upper adds the mass left
    out. It needs no cut sets and no coherence, but the states multiply with the expected number of failures.

    If the time runs out first, the bounds are those of the (m, k) reached, and a note says how many states
    EPS takes. Without an EPS it aims at a width of a thousandth of the lower bound, within a fixed amount
    of work: about a tenth of a second of one core. In the default table, where that falls short, it goes on
    by modules. On a module it skips the states that a decided one implies.

    Details: m, k, states, mass, left_out (the width) and events; with an EPS, also eps and states_needed.
    """
    if isinstance(problem, ModuleProblem):
        return _of_module(problem, eps, FTAIOPT_MODULES_WORK)
    if eps is None and not problem.by_name:
        return _by_default(problem)
    return _plain(problem, eps)


def _by_default(problem: FaultTreeProblem) -> Result:
    """The quick run; and where that is wider than it aims for, its overlap with a quick run by modules."""
    plain = None if _is_too_large_for_quick_run(problem.probabilities) else _plain(problem, None)
    if plain and not plain.notes:
        return plain
    from ftq.quantifiers.modular.carry import carry
    from ftq.quantifiers.modular.parts import modules_only

    run = partial(_of_module, eps=None, work=FTAIOPT_QUICK_MODULES_WORK)
    try:
        row = carry(problem, modules_only(problem), run)
    except LimitReached:
        if plain is None:
            raise
        return plain
    rows = [row, plain] if plain else [row]
    lower, upper = max(x.lower or 0.0 for x in rows), min(x.upper or 0.0 for x in rows)
    note = "by modules, since a quick run on the whole tree is too wide"
    details = {**row.details, **(plain.details if plain else {})}
    return Result.enclosure(min(lower, upper), max(lower, upper), [note], **details)


def _of_module(problem: ModuleProblem, eps: float | None, work: float) -> Result:
    """One module of a top, without the states that a decided one implies. `work` is for all of them."""
    from ftq.quantifiers.modular.implied_states import most_probable_states

    shares, budget = problem.shares, problem.budget.share(STATES_SHARE)

    def aim(lower: float) -> float:
        return shares.width * (eps or _TARGET_WIDTH * lower)

    work = FTAIOPT_STATES if eps else shares.work * work
    found = most_probable_states(problem.logic.graph, problem.probabilities, aim, work, budget)
    short = bool(eps and not found.close_enough)
    notes = [f"the time limit stopped it at a width of {found.upper - found.lower:.3g}"]
    return Result.enclosure(found.lower, found.upper, notes * short, states=found.states)


def _plain(problem: FaultTreeProblem, eps: float | None) -> Result:
    tree = compiled_tree(problem)
    sweep = _Sweep(tree, problem.budget)
    quick = max(1, int(FTAIOPT_QUICK_SECONDS / tree.seconds(_STATE_SECONDS)))
    if eps is None:
        sweep.run(None, quick)
        if sweep.left_out <= _TARGET_WIDTH * sweep.lower * (1 + 1e-9):
            return sweep.result()
        return sweep.result(f"a quick run of {sweep.states:,} states; ftaiopt:EPS goes on to a width of EPS")
    needed = intrinsic.plan(tree.probabilities, eps, problem.budget)
    problem.budget.report(f"needed: {_count_text(needed.states)} states")
    # No state is more probable than the first. If that is negligible, so is all that time could add.
    negligible = sweep.first_mass * FTAIOPT_STATES < _TARGET_WIDTH
    sweep.run(eps, quick if negligible else FTAIOPT_STATES)
    count = needed.states if needed.states < _LONGEST_COUNT else _count_text(needed.states)
    if sweep.states >= needed.states:
        return sweep.result(eps=eps, states_needed=count)
    note = (
        f"a width of {eps:g} takes {_count_text(needed.states)} states, too many for the time limit; "
        f"it stopped after {sweep.states:,}, at a width of {sweep.left_out:.3g}"
    )
    return sweep.result(note, eps=eps, states_needed=count)


def _is_too_large_for_quick_run(probabilities: Sequence[tuple[float, float]]) -> bool:
    """Whether a quick run would see only single events, where several are expected."""
    events, expected = len(probabilities), math.fsum(map(min, probabilities))
    return expected > _MANY_AT_ONCE and events * state_seconds(events) > FTAIOPT_QUICK_SECONDS


class _Sweep:
    """The evaluation of the states in FTAIOPT's order. Between calls it stands at a whole (m, k)."""

    def __init__(self, tree: CompiledTree, budget: Budget) -> None:
        self.tree = tree
        self.budget = budget.share(STATES_SHARE)
        self.first_mass = math.exp(math.fsum(math.log1p(-p) for p in tree.probabilities))
        self.layer, self.k, self.states = intrinsic.layer(tree.probabilities, 0, budget), 0, 1
        self._failing = [tree.evaluator.layer(budget, (), 1)]  # masses, over that of the first state

    @property
    def lower(self) -> float:
        return self.first_mass * math.fsum(self._failing)

    @property
    def left_out(self) -> float:
        return self.layer.most_left_out(self.k)

    def run(self, eps: float | None, most_states: int) -> None:
        """Go on until the width is eps, or useful; or until the states or the time are used up."""
        n, layer = len(self.tree.probabilities), self.layer
        with suppress(OutOfTime):
            while layer.least_k(aim := eps or _TARGET_WIDTH * self.lower) is None:
                layer = intrinsic.layer(self.tree.probabilities, layer.m + 1, self.budget)
                size = partial(_size, layer.m)
                affordable = bisect_right(range(n + 1), most_states - self.states, key=size) - 1
                self._take(layer, min(affordable, layer.least_k(aim) or n))
                if self.layer is not layer or self.k < n:
                    return

    def _take(self, layer: intrinsic.Layer, last_k: int) -> None:
        """Evaluate a layer up to `last_k`, in stages that each end at a whole k."""
        evaluator, m, k = self.tree.evaluator, layer.m, layer.m - 1
        seconds = self.tree.seconds(_STATE_SECONDS)
        size = partial(_size, m)

        def job(budget: Budget, first: int, count: int) -> float:
            return evaluator.layer(budget, _state(m, first, last_k), count)

        while k < last_k:
            start = size(k)
            stage = max(self.states // 32, int(4 * FTAIOPT_QUICK_SECONDS / seconds), 1)
            k = bisect_left(range(last_k), start + stage, key=size)
            masses = [mass for _, mass in on_all_cores(job, pieces(start, size(k), seconds), self.budget)]
            self._failing.append(math.fsum(masses))
            self.layer, self.k, self.states = layer, k, self.states + size(k) - start
            self.budget.report(f"evaluated: {self.states:,} states, to a width of {self.left_out:.3g}")

    def result(self, *notes: str, **details: Any) -> Result:
        lower, left_out, probabilities = self.lower, self.left_out, self.tree.probabilities
        return Result.enclosure(
            lower,
            lower + left_out,
            notes,
            m=self.layer.m,
            k=self.k,
            states=self.states,
            mass=1 - left_out,
            left_out=left_out,
            events=len(probabilities),
            **details,
        )


def _size(m: int, k: int) -> int:
    return math.comb(k, m)


def _state(m: int, number: int, events: int) -> list[int]:
    """The events of a layer's state, from its number in the combinatorial number system."""
    chosen = []
    for weight in range(m, 0, -1):
        events = bisect_right(range(events), number, key=partial(_size, weight)) - 1
        number -= _size(weight, events)
        chosen.append(events)
    return chosen[::-1]


def _count_text(count: int) -> str:
    if count < 10**18:
        return f"{count:,}"
    from decimal import Decimal  # a float would overflow

    return f"{Decimal(count):.3e}"


FTAIOPT = Quantifier(
    ftaiopt,
    "both",
    "The most probable states, until the mass left out is at most EPS.",
    Argument("EPS", intrinsic.width),
    needs_fault_tree=True,
    wants_more_time=lambda row: any("time limit" in note for note in row.notes),
)

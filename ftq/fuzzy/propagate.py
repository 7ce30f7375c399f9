"""Propagating fuzzy probabilities from the basic events to a top event.

Constrained arithmetic applies Zadeh's extension principle to the top's exact probability, so an event that
occurs twice has one value. The gate-by-gate rules of the literature treat each gate's inputs as unrelated,
and are here for comparison.
"""

from collections.abc import Mapping, Sequence
from functools import partial, reduce

import numpy as np

from ftq.errors import LimitReached, NotApplicable
from ftq.fuzzy.number import Fuzzy, apply_monotone, greatest, least
from ftq.fuzzy.rules import Rule
from ftq.limits.analyses import FIRST_CUT_SHARE
from ftq.logic.from_model import below
from ftq.model.definitions.parts import Formula, Imprecise, Input
from ftq.model.expressions.probabilities import point_probabilities
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.imprecise.interval import cut, top_range

Value = Fuzzy | bool  # house events are folded: they do not count among a gate's inputs


def constrained(problem: FaultTreeProblem, steps: int) -> tuple[Fuzzy, str]:
    """The top's fuzzy probability: each alpha-cut is its exact range over the events' alpha-cuts.

    If a limit is reached the cuts are outer bounds, and the text that is returned says why. Else it is empty.
    """
    budget = problem.budget
    ends = np.empty((steps + 1, 2))
    reason, last = "", None
    try:
        for step in range(steps + 1):
            if step:
                budget.check()
            spans = cut(problem, step / steps)
            if spans != last:  # intervals and points have one cut for all levels
                part = budget.share(1 / (steps + 2 - step) if step else FIRST_CUT_SHARE)
                low, high = top_range(problem.within(part), spans)
                reason, last = reason or low.reason or high.reason, spans
            ends[step:] = low.probability.p, high.probability.p
    except LimitReached as error:
        if last is None:
            raise
        reason = str(error)
    # A cut lies within those below it, so their bounds hold for it too.
    return Fuzzy(np.maximum.accumulate(ends[:, 0]), np.minimum.accumulate(ends[:, 1])), reason


def gate_by_gate(problem: FaultTreeProblem, rule: Rule, steps: int) -> Fuzzy:
    """The top's fuzzy probability under a rule, applied to each gate as written, ignoring shared events."""
    problem.require_data()
    problem.require_independence()
    model = problem.model
    gates, events = below(model, problem.name)
    values: dict[str, Value] = {name: house.state for name, house in model.house_events.items()}
    for name, given in zip(events, point_probabilities(model, list(events)), strict=True):
        problem.budget.check()
        # An event without data has passed `require_data` only if a constant masks it.
        corners = given.corners if isinstance(given, Imprecise) else (0, 1) if given is None else (given.p,)
        values[name] = Fuzzy.shaped(corners, steps)
    for name in gates:
        problem.budget.check()
        try:
            values[name] = _value(model.gates[name].formula, values, rule)
        except NotApplicable as error:
            raise NotApplicable(f'{error}, and "{name}" has one') from None
    top = values[problem.name]
    return Fuzzy.shaped([float(top)], steps) if isinstance(top, bool) else top


def _value(part: Input, values: Mapping[str, Value], rule: Rule) -> Value:
    if not isinstance(part, Formula):
        return part if isinstance(part, bool) else values[part]
    written = dict.fromkeys(part.inputs) if part.op in ("and", "or", "nand", "nor") else part.inputs
    inputs = [_value(inner, values, rule) for inner in written]
    match part.op:
        case "and" | "nand" | "or" | "nor" | "not":
            value = _at_least(len(inputs) if part.op in ("and", "nand") else 1, inputs, rule)
            return value if part.op in ("and", "or") else _not(value)
        case "imply":
            return _at_least(1, [_not(inputs[0]), inputs[1]], rule)
        case "xor":
            return reduce(partial(_exclusive, rule), inputs)
        case "iff":
            return _not(reduce(partial(_exclusive, rule), map(_not, inputs)))
    enough = _at_least(part.least, inputs, rule)
    too_many = part.most is not None and _at_least(part.most + 1, inputs, rule)
    if rule.independent and isinstance(enough, Fuzzy) and isinstance(too_many, Fuzzy):
        return apply_monotone(lambda rows: np.maximum(0, rows[0]), [enough.minus(too_many)])
    return _at_least(2, [enough, _not(too_many)], rule)


def _not(value: Value) -> Value:
    return not value if isinstance(value, bool) else value.complement()


def _at_least(k: int, inputs: Sequence[Value], rule: Rule) -> Value:
    """A k-out-of-n gate, of which AND and OR are the two extremes. Constant inputs are folded first."""
    numbers = [value for value in inputs if isinstance(value, Fuzzy)]
    k -= sum(value is True for value in inputs)
    if not 0 < k <= len(numbers):
        return k <= 0
    if len(numbers) == 1:
        return numbers[0]
    if k in (1, len(numbers)):
        return apply_monotone(rule.any_of if k == 1 else rule.all_of, numbers)
    if rule.at_least is None:
        raise NotApplicable("it does not define a voting gate")
    return apply_monotone(partial(rule.at_least, k), numbers)


def _exclusive(rule: Rule, a: Value, b: Value) -> Value:
    if rule.independent and isinstance(a, Fuzzy) and isinstance(b, Fuzzy):
        corners = [Fuzzy(*[p * (1 - q) + (1 - p) * q] * 2) for p in a for q in b]
        return Fuzzy(least(corners).lows, greatest(corners).highs)
    return _at_least(1, [_at_least(2, [a, _not(b)], rule), _at_least(2, [_not(a), b], rule)], rule)

"""The calculations behind `ftq assess`: the tools of Cooper and Ross, on fuzzy numbers."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ftq.fuzzy.number import Fuzzy, Values, apply_monotone, greatest, least

STEPS = 100  # of alpha
_STRESS_POINTS = 2001

Line = tuple[Sequence[float], Sequence[float]]


class Finding(NamedTuple):
    """The result of a tool. Later steps can use its `values`; the step's bare name means the first."""

    values: Mapping[str, Fuzzy]
    lines: Mapping[str, Line]  # to plot
    axis: str
    notes: Sequence[str] = ()
    details: Mapping[str, Any] = MappingProxyType({})


class Race(NamedTuple):
    """The stresses at which two links fail. The system is safe if the weak one fails first."""

    weak: Fuzzy
    strong: Fuzzy


def point(value: float) -> Fuzzy:
    """A crisp number as a fuzzy one."""
    return Fuzzy.shaped([value], STEPS)


def outlines(numbers: Mapping[str, Fuzzy]) -> dict[str, Line]:
    """The membership function of each number, as a line to plot."""
    return {name: number.outline() for name, number in numbers.items()}


def contest(races: Mapping[str, Race], stress: Fuzzy | None) -> Finding:
    """The contest tool (section 2): the possibility that a strong link fails before its weak link.

    A race is lost if the strong link fails no later than the weak one, at a stress that is reached.
    """
    margins = {
        name: strong.minus(least([weak, stress]) if stress else weak)
        for name, (weak, strong) in races.items()
    }
    possibilities = {name: margin.possibly_at_most(0) for name, margin in margins.items()}
    worst = least(list(margins.values()))
    values = {
        "margin": worst,
        "possibility": point(worst.possibly_at_most(0)),
        "necessity": point(worst.necessarily_at_most(0)),
    }
    if len(races) > 1:
        values |= {f"{name}.margin": margin for name, margin in margins.items()}
    closest = max(races, key=lambda name: (possibilities[name], -margins[name].lows[0]))
    shown = {f"weak link, {closest}": races[closest].weak, f"strong link, {closest}": races[closest].strong}
    notes = ["Possibility and necessity are those of the strong link's failing first: a margin of 0 or less."]
    lines = outlines(shown | ({"stress": stress} if stress else {}))
    return Finding(values, lines, "Stress", notes, {"possibilities": possibilities})


def weighted_sum(weights: Sequence[float], scores: Sequence[Fuzzy], goal: Fuzzy) -> Finding:
    """The weighted sum tool (section 9): a weighted total of fuzzy scores, compared with a fuzzy goal."""
    total = apply_monotone(lambda rows: np.array(weights) @ rows, scores)
    shortfall = goal.minus(total)
    values = {
        "sum": total,
        "margin": total.minus(goal),
        "possibility": point(shortfall.possibly_at_most(0)),
        "necessity": point(shortfall.necessarily_at_most(0)),
    }
    note = "Possibility and necessity are those of meeting the goal: a margin of 0 or more."
    return Finding(values, outlines({"sum": total, "goal": goal}), "Score", [note])


def extreme(credible: Fuzzy, causes: Sequence[Fuzzy], preventers: Sequence[Fuzzy]) -> Finding:
    """The min/max interval tool (section 3): a credible range, stretched by extreme factors.

    In each cut, the causes stretch the upper end and the preventers the lower.
    """
    extended = Fuzzy(least([credible, *preventers]).lows, greatest([credible, *causes]).highs)
    values = {"extended": extended, "credible": credible}
    return Finding(values, outlines(values), "Value")


def link(strength: Fuzzy, stress: Fuzzy) -> Finding:
    """The min/max ordinate tool (section 4): the possibility that a chain of links fails under a stress.

    I(x) is the possibility that the strength is at most x, and each cut of the stress is read through it.
    The minimum or maximum of the links' I(x), equations 1 and 2, is the I(x) of their greatest or least
    strength, so that one number stands for the whole chain.
    """

    def response(stresses: Values) -> Values:
        return np.array([strength.possibly_at_most(x) for x in stresses])

    # Equation 3, divided by the area under the stress.
    low, high = stress.cut(0)
    middles = low + (high - low) * (np.arange(_STRESS_POINTS) + 0.5) / _STRESS_POINTS
    falling = stress.negative()
    weights = [min(stress.possibly_at_most(x), falling.possibly_at_most(-x)) for x in middles]
    values = {
        "failure": Fuzzy(response(stress.lows), response(stress.highs)),
        "average": point(float(np.average(response(middles), weights=weights))),
    }
    first, last = strength.lows[[0, -1]].tolist()
    xs = [min(low, first), *strength.lows.tolist(), max(high, last)]
    lines = {"possibility of failure": (xs, [0, *strength.alphas.tolist(), 1]), "stress": stress.outline()}
    return Finding(values, lines, "Stress", ["Both are possibilities of failure, not probabilities."])


def choice(importances: Mapping[str, float], ratings: Mapping[str, Mapping[str, Fuzzy]]) -> Finding:
    """A choice among alternatives by several objectives (section 1), with Yager's decision function.

    That is the least, over the objectives, of max(1 - importance, rating). Alternatives rank by its
    centroid. A tie goes to the next least term, and so on.
    """
    terms = {
        name: [greatest([point(1 - importance), own[aim]]) for aim, importance in importances.items()]
        for name, own in ratings.items()
    }

    def merit(name: str) -> list[float]:
        numbers = [least(terms[name]), *terms[name]]
        first, *others = (round(number.centroid(), 12) for number in numbers)
        return [first, *sorted(others)]

    ranking = sorted(terms, key=merit, reverse=True)
    best = [name for name in ranking if merit(name) == merit(ranking[0])]
    values = {name: least(terms[name]) for name in ranking}
    note = f"The best choice is {best[0]}." if len(best) == 1 else f"These tie for best: {', '.join(best)}."
    return Finding(values, outlines(values), "Merit", [note], {"ranking": ranking, "best": best})

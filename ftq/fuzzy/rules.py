"""Fuzzy gate rules: a gate's value from its inputs' values alone (Cooper and Ross, sections 5 to 7).

They take no account of events that inputs share, so their results are not bounds on a probability. Each
function takes an array with a row for each input, and is non-decreasing in every input.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ftq.errors import UsageError, suggest
from ftq.fuzzy.number import Values

WEIGHT_TOLERANCE = 1e-9


class Rule(NamedTuple):
    """How to compute an AND, an OR and, if the rule defines one, a k-out-of-n gate."""

    all_of: Callable[[Values], Values]
    any_of: Callable[[Values], Values]
    at_least: Callable[[int, Values], Values] | None
    independent: bool = False  # its values add and multiply as the probabilities of independent events do


def _independent_any(rows: Values) -> Values:
    with np.errstate(divide="ignore"):
        return np.asarray(0.0 - np.expm1(np.log1p(-rows).sum(axis=0)))


def _independent_at_least(k: int, rows: Values) -> Values:
    reached = np.zeros((k + 1, rows.shape[1]))
    reached[0] = 1
    for row in rows:
        reached[1:] = row * reached[:-1] + (1 - row) * reached[1:]
    return np.asarray(np.minimum(1, reached[k]))


def _kth_greatest(k: int, rows: Values) -> Values:
    return np.asarray(np.sort(rows, axis=0)[-k])


def _bounded_sum(k: int, rows: Values) -> Values:
    """Łukasiewicz's norms: the OR of equation 9 at k = 1, and the AND of equation 8 at k = n."""
    total = rows.sum(axis=0)
    excess = np.where(np.isclose(total, k - 1, rtol=1e-15, atol=0), 0, total - (k - 1))
    return np.asarray(np.clip(excess, 0, 1))


def _soft_all(rows: Values) -> Values:
    """The fuzzy AND of equation 5, with x the sum of the n inputs."""
    mean = rows.mean(axis=0)
    return np.asarray(mean * np.expm1(-mean) / np.expm1(-1))


def _soft_any(rows: Values) -> Values:
    """The fuzzy OR of equation 7."""
    return np.asarray(np.expm1(-10 * rows.sum(axis=0)) / np.expm1(-10 * len(rows)))


def _from_voting(at_least: Callable[[int, Values], Values]) -> Rule:
    """The rule whose AND is n-out-of-n and whose OR is 1-out-of-n."""
    return Rule(lambda rows: at_least(len(rows), rows), partial(at_least, 1), at_least)


NORMS = {
    "probabilistic": Rule(lambda rows: rows.prod(axis=0), _independent_any, _independent_at_least, True),
    "zadeh": _from_voting(_kth_greatest),
    "lukasiewicz": _from_voting(_bounded_sum),
}
_PLAIN = {**NORMS, "soft": Rule(_soft_all, _soft_any, None)}


def ordered_average(weights: Sequence[float]) -> Rule:
    """Yager's ordered weighted average (OWA).

    The first weight goes to an OR's greatest input, and to an AND's least. A gate with another number of
    inputs spreads the weights evenly over its own.
    """
    running = np.cumsum([0, *weights]) / math.fsum(weights)

    def average(direction: int, rows: Values) -> Values:
        shares = np.interp(np.linspace(0, 1, len(rows) + 1), np.linspace(0, 1, len(running)), running)
        return np.asarray(np.minimum(1, np.diff(shares) @ np.sort(rows, axis=0)[::direction]))

    return Rule(partial(average, 1), partial(average, -1), None)


def rule_named(typed: str, others: Sequence[str] = ()) -> Rule:
    """The rule for NAME or owa:WEIGHTS. `others` are further names that the caller accepts."""
    name, _, argument = typed.partition(":")
    if typed in _PLAIN:
        return _PLAIN[typed]
    if name != "owa":
        known = [*others, *_PLAIN, "owa:WEIGHTS"]
        listed = ", ".join(known)
        raise UsageError(f'there is no rule "{typed}".{suggest(name, known)} The rules are {listed}.')
    try:
        weights = [float(text) for text in argument.split(",")]
    except ValueError:
        weights = []
    if not (all(0 <= weight <= 1 for weight in weights) and abs(sum(weights) - 1) <= WEIGHT_TOLERANCE):
        raise UsageError(f'"{typed}" needs weights from 0 to 1 that sum to 1, as in owa:0.7,0.2,0.1.')
    return ordered_average(weights)

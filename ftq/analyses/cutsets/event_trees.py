"""Solves the paths of one event tree together, where that pays."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from ftq.budget import Budget
from ftq.cutsets.together import Solved, derive_together
from ftq.errors import LimitReached, ModelError
from ftq.limits import sharing as limits
from ftq.limits.analyses import TOGETHER_WORK_RATIO
from ftq.logic.from_model import below, common_logic
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import terms_of
from ftq.model.expressions.probabilities import Probability, point_probabilities


def path_groups(model: Model, tops: Sequence[str]) -> dict[str, list[str]]:
    """For the gate of each path of these tops that has an initiator, all those that follow that initiator."""
    by_initiator: dict[str, dict[str, None]] = {}
    for top in tops:
        for term in terms_of(model, top):
            if term.initiator:
                by_initiator.setdefault(term.initiator, {}).update(dict.fromkeys(term.paths))
    groups = [list(gates) for gates in by_initiator.values() if len(gates) >= limits.MIN_TOPS]
    return {} if model.dependences else {gate: group for group in groups for gate in group}


def solve_group(
    model: Model, gates: Sequence[str], keep: Collection[str], budget: Budget
) -> dict[str, Solved]:
    """The minimal cut sets of each gate, or nothing if they are better solved alone.

    Events of probability 0 or 1 are constants, unless they are in `keep`.
    """
    names = list(below(model, *gates)[1])
    with suppress(LimitReached, ModelError):  # each path will report what concerns it
        points = [given for given in point_probabilities(model, names) if isinstance(given, Probability)]
        if len(points) == len(names) and len(names) * len(gates) >= limits.MIN_SUMMED_EVENTS:
            pairs = zip(names, points, strict=True)
            states = {name: given.p > 0 for name, given in pairs if 0 in given and name not in keep}
            work = TOGETHER_WORK_RATIO * min(limits.WORK_PER_TOP * len(gates), limits.MAX_WORK)
            return derive_together(common_logic(model, gates, budget, states), points, budget, work)
    return {}

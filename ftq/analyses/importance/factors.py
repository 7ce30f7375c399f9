"""`ftq importance`: Birnbaum, criticality, Fussell-Vesely, diagnostic, RAW and RRW, under a top's measure.

docs/analyses.md defines the factors.
"""

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from ftq.analyses.importance import instant
from ftq.analyses.importance.effects import Sensitivity
from ftq.analyses.importance.groups import groups_of, with_groups
from ftq.analyses.importance.ranking import ranked_events
from ftq.analyses.importance.result import EventImportance, GroupImportance, Importance
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable, UsageError
from ftq.limits.analyses import UNION_WORK
from ftq.measures.measure import NO_CHOICE, Choice, measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.problem.tops import select_fault_tree

__all__ = ["MEASURES", "EventImportance", "GroupImportance", "Importance", "Request", "importance"]

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "diagnostic", "raw", "rrw")


class Request(NamedTuple):
    """How to rank the events.

    `fold_certain` leaves out those of probability 0 or 1, and `effort` multiplies the work allowed for
    Fussell-Vesely. `groups` gives the members of each, or none for a common-cause group of that name.
    `group_by` names attributes, and each of their values makes a group.
    """

    fold_certain: bool = False
    sort: str = "criticality"
    effort: float = 1.0
    choice: Choice = NO_CHOICE
    groups: Mapping[str, Sequence[str]] = MappingProxyType({})
    group_by: Sequence[str] = ()


def importance(model: Model, request: Request, tops: Sequence[str], budget: Budget) -> list[Importance]:
    """The ranked events of each top named, or of the model's own tops."""
    if request.sort not in MEASURES:
        raise UsageError(f'the measure must be one of {", ".join(MEASURES)}, not "{request.sort}".')
    if not request.effort >= 0:
        raise UsageError(f"the effort must be 0 or more, not {request.effort:g}.")
    model, names = select_fault_tree(model, tops)
    groups = groups_of(model, request.groups, request.group_by)
    gates: dict[tuple[str, str], Sensitivity] = {}  # an end state shares those of its sequences

    def job(name: str, part: Budget) -> Importance:
        measure = measure_of(model, name, request.choice)
        top = MeasuredTop(model, name, measure, part, () if request.fold_certain else model.events)
        try:
            found = _sensitivity(top, request, gates)
            return with_groups(ranked_events(top, found, request.sort), top, found, groups, request.sort)
        except LimitReached as error:
            note = f"{error} before the BDD was built and read. Raise it, or take a smaller gate with --top"
        except NotApplicable as error:
            note = f"the {measure.words} cannot be computed: {error}"
        return Importance(name, None, (), False, (note,), measure=measure)

    return share_time(names, job, lambda result: not result.complete, budget)


def _sensitivity(
    top: MeasuredTop, request: Request, gates: dict[tuple[str, str], Sensitivity]
) -> Sensitivity:
    union_work = int(min(request.effort * UNION_WORK, 2**62))
    if top.varies or top.has_transitions:
        from ftq.analyses.importance.over_time import sensitivity_of

        return sensitivity_of(top, union_work)
    found, parts = {}, top.summands
    for done, part in enumerate(parts):
        key = part.gate, part.trigger
        problem = top.problem(part).within(top.budget.share(1 / math.sqrt(len(parts) - done)))
        found[part] = gates.get(key) or instant.of_gate(problem, part.trigger, union_work, request.sort)
        if found[part].complete and not found[part].reason:
            gates[key] = found[part]
    return instant.of_sum(top, found)

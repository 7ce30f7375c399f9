"""`ftq report`: the probability, tree, cut sets and importance of each top event, under one time limit.

A part that fails or does not apply becomes a `Gap` with its reason, and the other parts are still given.
"""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import NamedTuple, TypeVar

from ftq.analyses import cutsets
from ftq.analyses.importance import factors as importance
from ftq.analyses.quantify import Comparison, quantify
from ftq.analyses.time_sharing import share_time
from ftq.analyses.tree_view.gate_values import between
from ftq.analyses.tree_view.outline import Outline, outlines
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError
from ftq.limits.analyses import REPORT_SHARES, TIMEOUT_SHARE
from ftq.model.definitions.model import Model
from ftq.problem.tops import problem_of, select
from ftq.quantifiers import registry

T = TypeVar("T", Comparison, Outline, cutsets.CutSets, importance.Importance)


class Gap(NamedTuple):
    """Why a part is missing. If it is `owed`, the report is incomplete; else it does not apply."""

    reason: str
    owed: bool


class Findings(NamedTuple):
    """The parts of one top's report."""

    name: str
    label: str
    comparison: Comparison | Gap
    tree: Outline | Gap
    cut_sets: cutsets.CutSets | Gap
    importance: importance.Importance | Gap

    @property
    def complete(self) -> bool:
        return not any(map(_is_incomplete, (self.comparison, self.tree, self.cut_sets, self.importance)))


def findings(
    model: Model,
    methods: Sequence[str],
    tops: Sequence[str],
    depth: float | None,
    fold_certain: bool,
    budget: Budget,
) -> list[Findings]:
    """The report's parts for each top named, or for the model's own tops."""
    for typed in methods:
        registry.choose(typed)  # a misspelt method is an error, not a gap
    model, names = select(model, tops)

    def for_each_top(title: str, compute: Callable[[str, Budget], Sequence[T]]) -> list[T | Gap]:
        """One part at a time, so that a second try at a hard top repeats only the part that was late."""

        def job(name: str, allowed: Budget) -> tuple[T | Gap, bool]:
            seconds = allowed.seconds_left
            part = _attempt(lambda: compute(name, allowed)[0], owed=title == "comparison")
            return part, _is_incomplete(part) and allowed.seconds_left < TIMEOUT_SHARE * seconds

        return [part for part, _ in share_time(names, job, itemgetter(1), budget.share(REPORT_SHARES[title]))]

    # Prime implicants can be out of all reach where the minimal cut sets are quick.
    minimal, ranking = cutsets.Request("minimal", fold_certain=fold_certain), importance.Request(fold_certain)
    comparisons = for_each_top("comparison", lambda top, own: quantify(model, methods or ["all"], [top], own))
    sets = for_each_top("cut sets", lambda top, own: cutsets.cutsets(model, minimal, [top], own))
    trees = for_each_top("tree", lambda top, own: outlines(model, [top], depth, own, among=len(names)))
    rankings = for_each_top("importance", lambda top, own: importance.importance(model, ranking, [top], own))
    labels = [problem_of(model, name, budget).label for name in names]
    trees = list(map(_with_top_value, trees, comparisons))
    return list(map(Findings, names, labels, comparisons, trees, sets, rankings))


def _attempt(compute: Callable[[], T], owed: bool) -> T | Gap:
    """A part, or the gap that it leaves. A part that reaches a limit is always owed."""
    try:
        return compute()
    except LimitReached as error:
        return Gap(str(error), True)
    except ModelError as error:
        more = len(error.messages) - 1
        return Gap(f"{error.messages[0]}" + f" And {more:,} more like it." * bool(more), owed)
    except (UsageError, NotApplicable) as error:
        return Gap(str(error), owed)


def _is_incomplete(part: Comparison | Outline | cutsets.CutSets | importance.Importance | Gap) -> bool:
    return part.owed if isinstance(part, Gap) else not part.complete


def _with_top_value(tree: Outline | Gap, comparison: Comparison | Gap) -> Outline | Gap:
    """The tree, with the methods' result for its top if its own is inexact. They had more time."""
    if isinstance(tree, Gap) or isinstance(comparison, Gap):
        return tree
    value, span = tree.top.value, comparison.reference
    if not (value and value.limited and span):
        return tree
    value = between("exact" if span.lower == span.upper else "enclosure", *span)._replace(reason=value.reason)
    return tree._replace(nodes=[tree.top._replace(value=value), *tree.nodes[1:]])

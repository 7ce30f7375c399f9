"""Refining the bounds on a top and on its baseline, in turns, until every verdict on them is certain."""

from collections.abc import Sequence

from ftq.analyses.checking import guarantee
from ftq.analyses.checking.baseline import Recorded
from ftq.analyses.checking.guarantee import Top, bounds_of
from ftq.analyses.checking.verdict import UNDECIDED, Bounds, compare_with_limit
from ftq.limits.analyses import CHECK_SHARE
from ftq.measures.measure import Measure
from ftq.model.definitions.parts import Requirement
from ftq.quantifiers.protocol import Result

# The relative widths to which a model and its baseline are refined in turn.
_WIDTHS = (1.0, 0.1, 0.01, 0.001, 0.0)


def refine(
    top: Top, baseline: Top | Recorded | None, requirements: Sequence[Requirement], measure: Measure
) -> tuple[Result, Result | None]:
    """The top's value and the baseline's, each as tight as the verdicts need or the budget allows."""
    old = baseline.result if isinstance(baseline, Recorded) else None
    new: Result | None = None
    budget = top.budget

    def decided(new: Bounds, old: Bounds) -> bool:
        return all(compare_with_limit(each, measure, new, old) != UNDECIDED for each in requirements)

    def old_suffices(lower: float, upper: float) -> bool:
        return upper <= lower * (1 + width) or decided(bounds_of(new), (lower, upper))

    def new_suffices(lower: float, upper: float) -> bool:
        return upper <= lower * (1 + width) or decided((lower, upper), bounds_of(old))

    if baseline is None or isinstance(baseline, Recorded):
        return guarantee.value(top, lambda *new: decided(new, bounds_of(old))), old
    for width in _WIDTHS:  # noqa: B007 (the two tests above read it)
        old = tighter(old, guarantee.value(baseline.within(budget.share(CHECK_SHARE)), old_suffices))
        if new is None or not decided(bounds_of(new), bounds_of(old)):
            new = tighter(new, guarantee.value(top, new_suffices))
        improvable = budget.seconds_left and (refinable(old) or refinable(new))
        if not improvable or decided(bounds_of(new), bounds_of(old)):
            break
    assert new is not None
    return new, old


def refinable(result: Result) -> bool:
    """Whether more time could tighten a result. It cannot for the bounds of a matrix or of ranges."""
    return result.method == "exact" and result.kind == "enclosure"


def tighter(first: Result | None, second: Result) -> Result:
    """The intersection of two results for the same figure."""
    if first is None or first.kind == "skipped" or second.kind == "exact":
        return second
    if first.kind == "exact":
        return first
    lower, upper = sorted(bounds_of(first, second))
    notes = first.notes if second.notes == (guarantee.SUFFICES,) else second.notes
    return first._replace(lower=lower, upper=upper, notes=notes, seconds=first.seconds + second.seconds)

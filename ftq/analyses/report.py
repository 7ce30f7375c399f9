"""All that a report says of each top. A part that cannot be had costs only itself."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ftq.analyses import cutsets
from ftq.analyses.gate_values import between
from ftq.analyses.importance import factors as importance
from ftq.analyses.outline import Outline, outlines
from ftq.analyses.quantify import Comparison, quantify
from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError
from ftq.model.model import Model
from ftq.problem.problem import select
from ftq.quantifiers import registry

T = TypeVar("T", Comparison, Outline, cutsets.CutSets, importance.Importance)


class Gap(NamedTuple):
    """Why a part is missing. It is `owed` unless it does not apply to such a model."""

    reason: str
    owed: bool


class Findings(NamedTuple):
    name: str
    label: str
    comparison: Comparison | Gap
    tree: Outline | Gap
    cut_sets: cutsets.CutSets | Gap
    importance: importance.Importance | Gap

    @property
    def complete(self) -> bool:
        return not any(map(_falls_short, (self.comparison, self.tree, self.cut_sets, self.importance)))


def findings(
    model: Model,
    methods: Sequence[str],
    tops: Sequence[str],
    depth: float | None,
    fold_certain: bool,
    budget: Budget,
) -> list[Findings]:
    for typed in methods:
        registry.choose(typed)  # a misspelt method is an error, not a gap
    model, names = select(model, tops)

    def for_each_top(
        share: float, compute: Callable[[str, Budget], Sequence[T]], *, owed: bool = False
    ) -> list[T | Gap]:
        """One part at a time, so that a second try at a hard top repeats only the part that was late."""
        late: dict[str, bool] = {}

        def job(name: str, allowed: Budget) -> tuple[str, T | Gap]:
            seconds = allowed.seconds_left
            part = _attempt(lambda: compute(name, allowed)[0], owed)
            late[name] = _falls_short(part) and allowed.seconds_left < 0.5 * seconds
            return name, part

        own = budget.within(share * budget.seconds_left)
        return [part for _, part in share_time(names, job, lambda done: late[done[0]], own)]

    # Prime implicants can be out of all reach where the minimal cut sets are quick.
    minimal, ranking = cutsets.Request("minimal", fold_certain=fold_certain), importance.Request(fold_certain)
    comparisons = for_each_top(
        0.5, lambda top, own: quantify(model, methods or ["all"], [top], own), owed=True
    )
    sets = for_each_top(0.35, lambda top, own: cutsets.cutsets(model, minimal, [top], own))
    trees = for_each_top(0.4, lambda top, own: outlines(model, [top], depth, own, among=len(names)))
    rankings = for_each_top(1, lambda top, own: importance.importance(model, ranking, [top], own))
    labels = [(model.gates[name].about if name in model.gates else model.about).label for name in names]
    return list(map(Findings, names, labels, comparisons, map(_agreeing, trees, comparisons), sets, rankings))


def _attempt(compute: Callable[[], T], owed: bool) -> T | Gap:
    try:
        return compute()
    except LimitReached as error:
        return Gap(str(error), True)
    except ModelError as error:
        return Gap(_faults(error), owed)
    except (UsageError, NotApplicable) as error:
        return Gap(str(error), owed)


def _falls_short(part: Comparison | Outline | cutsets.CutSets | importance.Importance | Gap) -> bool:
    return part.owed if isinstance(part, Gap) else not part.complete


def _agreeing(tree: Outline | Gap, comparison: Comparison | Gap) -> Outline | Gap:
    """The methods had more time than the tree, so a top that is hard to solve takes their answer."""
    if isinstance(tree, Gap) or isinstance(comparison, Gap):
        return tree
    value, span = tree.top.value, comparison.reference
    if not (value and value.hurried and span):
        return tree
    value = between("exact" if span.lower == span.upper else "enclosure", *span)._replace(reason=value.reason)
    return tree._replace(nodes=[tree.top._replace(value=value), *tree.nodes[1:]])


def _faults(error: ModelError) -> str:
    more = len(error.messages) - 1
    return f"{error.messages[0]}" + f" And {more:,} more like it." * bool(more)

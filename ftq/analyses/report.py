"""All that a report says of each top. A part that cannot be had costs only itself."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ftq.analyses import cutsets, importance
from ftq.analyses.gate_values import between
from ftq.analyses.outline import Outline, outlines
from ftq.analyses.quantify import Comparison, quantify
from ftq.analyses.sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError
from ftq.model.parts import Model
from ftq.problem import select
from ftq.quantifiers import registry

T = TypeVar("T")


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
        parts = (self.comparison, self.tree, self.cut_sets, self.importance)
        return all(not part.owed if isinstance(part, Gap) else part.complete for part in parts)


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
    late: set[str] = set()

    def job(name: str, allowed: Budget) -> Findings:
        def part(share: float, compute: Callable[[Budget], Sequence[T]], *, owed: bool = False) -> T | Gap:
            own = allowed.within(share * allowed.seconds_left)
            try:
                return compute(own)[0]
            except LimitReached as error:
                return Gap(str(error), True)
            except ModelError as error:
                return Gap(_faults(error), owed)
            except (UsageError, NotApplicable) as error:
                return Gap(str(error), owed)

        seconds = allowed.seconds_left
        comparison = part(0.5, lambda own: quantify(model, methods or ["all"], [name], own), owed=True)
        sets = part(
            0.35, lambda own: cutsets.cutsets(model, cutsets.Request(fold_certain=fold_certain), [name], own)
        )
        ranking = part(
            0.5, lambda own: importance.importance(model, importance.Request(fold_certain), [name], own)
        )
        tree = part(1, lambda own: outlines(model, [name], depth, own, among=len(names)))
        if isinstance(tree, Outline) and isinstance(comparison, Comparison):
            tree = _agreeing(tree, comparison)
        label = (model.gates[name].about if name in model.gates else model.about).label
        found = Findings(name, label, comparison, tree, sets, ranking)
        if not found.complete and allowed.seconds_left < 0.8 * seconds:
            late.add(name)
        else:
            late.discard(name)
        return found

    return share_time(names, job, lambda top: top.name in late, budget)


def _agreeing(tree: Outline, comparison: Comparison) -> Outline:
    """The methods had more time than the tree, so a top that is hard to solve takes their answer."""
    value, span = tree.top.value, comparison.reference
    if not (value and value.hurried and span):
        return tree
    value = between("exact" if span.lower == span.upper else "enclosure", *span)._replace(reason=value.reason)
    return tree._replace(nodes=[tree.top._replace(value=value), *tree.nodes[1:]])


def _faults(error: ModelError) -> str:
    more = len(error.messages) - 1
    return f"{error.messages[0]}" + f" And {more:,} more like it." * bool(more)

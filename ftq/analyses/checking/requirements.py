"""Which requirements apply to which tops, and whether a baseline has the tops that they compare."""

import math
from collections.abc import Collection, Mapping, Sequence

from ftq.analyses.checking.baseline import Baseline
from ftq.analyses.quantify import require_data
from ftq.budget import Budget
from ftq.errors import Message, UsageError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement
from ftq.problem.tops import select

PROBABILITY, ORDER, INCREASE = "max-probability", "min-order", "max-increase"
_MOST_NAMED = 5


def options(
    max_probability: float | None, min_order: int | None, max_increase: float | None, has_baseline: bool
) -> tuple[Requirement, ...]:
    """The requirements that options put on every top."""
    if max_probability is not None and not 0 <= max_probability <= 1:
        raise UsageError(f"the highest probability must lie between 0 and 1, not {max_probability:g}.")
    if min_order is not None and (min_order < 1 or min_order % 1):
        raise UsageError(f"the least order must be a whole number, 1 or more, not {min_order:g}.")
    if max_increase is not None and not 0 <= max_increase < math.inf:
        raise UsageError(f"the greatest increase must be 0 or more (0.1 is 10%), not {max_increase:g}.")
    if max_increase is not None and not has_baseline:
        raise UsageError("--max-increase needs --baseline, to say what the increase is over.")
    limits = {PROBABILITY: max_probability, ORDER: min_order, INCREASE: max_increase}
    return tuple(Requirement(kind, limit, None, None) for kind, limit in limits.items() if limit is not None)


def left_out(model: Model, tops: Sequence[str]) -> list[Message]:
    """A warning for each of the model's requirements that is not checked where its author may expect."""
    if not model.requirements:
        return []
    model, names = select(model, tops)
    with_tops = {model.gates[top].about.where.file for top in model.tops if top in model.gates}
    with_subtrees = {gate.about.where.file for gate in model.gates.values()} - with_tops
    warnings = []
    for need in model.requirements:
        missed = [top for top in _gates_of(need, model.tops) if top not in names]
        if need.where and tops and missed:
            text = f"{need.kind} is not checked for {_quoted(missed)}, which --top leaves out."
            warnings.append(Message(need.where, text))
        if need.where and need.top is None and need.where.file in with_subtrees:
            text = f"names no gate, so it applies to {_quoted(model.tops)}, not to this file's gates."
            warnings.append(Message(need.where, f"{need.kind} {text}"))
    return warnings


def _gates_of(need: Requirement, tops: Sequence[str]) -> Sequence[str]:
    return tops if need.top is None else [need.top]


def requirements_by_top(
    needs: Sequence[Requirement], tops: Sequence[str], only: bool, has_baseline: bool
) -> dict[str, list[Requirement]]:
    """The requirements on each top, and on any other gate that has its own, unless `only` the tops count."""
    by_top: dict[str, list[Requirement]] = {top: [] for top in tops}
    for need in needs:
        for top in _gates_of(need, tops):
            if top in by_top or not only:
                by_top.setdefault(top, []).append(need)
    for top in tops:
        if has_baseline and all(need.kind != INCREASE for need in by_top[top]):
            by_top[top].append(Requirement(INCREASE, 0.0, top, None))
    return {top: found for top, found in by_top.items() if found}


def matching_baseline(
    baseline: Baseline, compared: Sequence[str], checked: Collection[str] | None, budget: Budget
) -> Baseline:
    """The baseline, once it is sure to have every top that is compared, and no top that is not checked."""
    old_tops: Collection[str]
    if isinstance(baseline, Model):
        baseline, old_tops = select(baseline)
        known: Collection[str] = baseline.gates or old_tops
    else:
        known = old_tops = baseline
    faults = []
    if new := [name for name in compared if name not in known]:
        faults.append(f"it lacks {_quoted(new)}")
    if checked is not None and (gone := [name for name in old_tops if name not in checked]):
        faults.append(f"the model no longer has the top {_quoted(gone)}")
    if faults:
        advice = "Make a new baseline, or choose tops that both have with --top."
        raise UsageError(f"the baseline's tops do not match: {', and '.join(faults)}. {advice}")
    if isinstance(baseline, Mapping):
        if empty := [name for name in compared if baseline[name].probability is None]:
            advice = "Make a new one with ftq quantify -m exact, or give the earlier model."
            raise UsageError(f"the baseline holds no guaranteed probability for {_quoted(empty)}. {advice}")
    else:
        require_data(baseline, compared, budget)
    return baseline


def _quoted(names: Sequence[str]) -> str:
    """The first few names in quotes, for a message."""
    more = len(names) - _MOST_NAMED
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)

"""The kinds of requirement, and which of them apply to which tops."""

import math
from collections.abc import Sequence

from ftq.errors import Message, UsageError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement
from ftq.model.definitions.tops import about_top
from ftq.problem.tops import select

PROBABILITY, ORDER, INCREASE = "max-probability", "min-order", "max-increase"
FREQUENCY, SIL = "max-frequency", "sil"
_MOST_NAMED = 5


class NothingToCheck(UsageError):
    """Neither the options nor the model have a requirement."""


def options(
    max_probability: float | None,
    min_order: int | None,
    max_increase: float | None,
    has_baseline: bool,
    max_frequency: str | None = None,
    sil: int | None = None,
) -> tuple[Requirement, ...]:
    """The requirements that options put on every top. `max_frequency` has its unit, as in "1e-4/year"."""
    if max_probability is not None and not 0 <= max_probability <= 1:
        raise UsageError(f"the highest probability must lie between 0 and 1, not {max_probability:g}.")
    if min_order is not None and (min_order < 1 or min_order % 1):
        raise UsageError(f"the least order must be a whole number, 1 or more, not {min_order:g}.")
    if max_increase is not None and not 0 <= max_increase < math.inf:
        raise UsageError(f"the greatest increase must be 0 or more (0.1 is 10%), not {max_increase:g}.")
    if max_increase is not None and not has_baseline:
        raise UsageError("--max-increase needs --baseline, to say what the increase is over.")
    if sil not in (None, 1, 2, 3, 4):
        raise UsageError(f"a SIL is 1, 2, 3 or 4, not {sil}.")
    frequency, per = (None, "") if max_frequency is None else _frequency(max_frequency)
    limits = {
        PROBABILITY: max_probability,
        FREQUENCY: frequency,
        SIL: sil,
        ORDER: min_order,
        INCREASE: max_increase,
    }
    return tuple(
        Requirement(kind, limit, None, None, per if kind == FREQUENCY else "")
        for kind, limit in limits.items()
        if limit is not None
    )


def _frequency(text: str) -> tuple[float, str]:
    from ftq.formats.keywords import parse_frequency

    try:
        frequency, per = parse_frequency(str(text))
    except ValueError as error:
        raise UsageError(f"--max-frequency {text}: {error}") from None
    if frequency < 0:
        raise UsageError(f"the highest frequency must be 0 or more, not {text}.")
    return frequency, per


def left_out(model: Model, tops: Sequence[str]) -> list[Message]:
    """A warning for each of the model's requirements that is not checked where its author may expect."""
    if not model.requirements:
        return []
    model, names = select(model, tops)
    with_tops = set() if model.matrix else {about_top(model, top).where.file for top in model.tops}
    with_subtrees = {gate.about.where.file for gate in model.gates.values()} - with_tops
    warnings = []
    for need in model.requirements:
        missed = [top for top in _gates_of(need, model.tops) if top not in names]
        if need.where and tops and missed:
            text = f"{need.kind} is not checked for {quoted(missed)}, which --top leaves out."
            warnings.append(Message(need.where, text))
        if need.where and need.top is None and need.where.file in with_subtrees:
            text = f"names no gate, so it applies to {quoted(model.tops)}, not to this file's gates."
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


def quoted(names: Sequence[str]) -> str:
    """The first few names in quotes, for a message."""
    more = len(names) - _MOST_NAMED
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)

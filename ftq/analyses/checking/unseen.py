"""What a figure within its limit may hide: holes in the model, and higher values earlier in the mission."""

from collections.abc import Iterator, Sequence

from ftq.analyses.checking import guarantee
from ftq.analyses.checking.guarantee import Top, bounds_of
from ftq.analyses.checking.requirements import FREQUENCY, PROBABILITY
from ftq.analyses.checking.verdict import FAIL, PASS, compare_with_limit
from ftq.errors import LimitReached, Message, NotApplicable
from ftq.limits.cli import MISSION_SECONDS
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.parts import Requirement
from ftq.model.definitions.tops import initiators_inside
from ftq.quantifiers.protocol import Result

# The measures over the whole mission that go with each measure at its last instant.
_OVER_TIME = {"probability": ("average", "peak"), "frequency": ("average-frequency",)}


def holes(top: Top) -> tuple[str, Sequence[Message]]:
    """Why a frequency may be too low to rest a pass on, or "" if it is whole; and warnings about that."""
    if not isinstance(top, MeasuredTop):
        return "", ()
    if not (top.measure.is_frequency or initiators_inside(top.model, top.name)):
        return "", ()
    from ftq.measures.gaps import HOLE

    try:
        gaps = top.gaps()
    except (LimitReached, NotApplicable) as error:
        return f"it is not known whether every cut set has a frequency: {error}", ()
    return "" if gaps.complete else HOLE, gaps.warnings


def over_the_mission(top: Top, needs: Sequence[Requirement], result: Result) -> Iterator[str]:
    """A warning if nobody chose the measure, and its average or its peak breaks a limit that it meets."""
    if not isinstance(top, MeasuredTop) or top.measure.chosen or result.kind == "skipped":
        return
    measure = top.measure
    limits = [need for need in needs if need.kind in (PROBABILITY, FREQUENCY)]
    met = [need for need in limits if compare_with_limit(need, measure, bounds_of(result)) == PASS]
    if not met:
        return
    budget = top.budget.within(MISSION_SECONDS)
    others = {
        name: MeasuredTop(top.model, top.name, measure._replace(name=name), budget)
        for name in _OVER_TIME[measure.name]
    }
    if not any(other.varies for other in others.values()):
        return
    rows = {name: guarantee.value(other, lambda *_: False) for name, other in others.items()}
    verdicts = {compare_with_limit(need, measure, bounds_of(row)) for need in met for row in rows.values()}
    start = f'"{top.name}" meets its limit at the last instant of the mission'
    if FAIL in verdicts:
        unit = f" {measure.unit}" if measure.unit else ""
        figures = " and ".join(
            f"its {name.replace('-', ' ')} is {_shown(row)}{unit}" for name, row in rows.items()
        )
        yield f"{start}, but not throughout: {figures}. Say which counts, with --measure or `measure:`."
    elif verdicts != {PASS}:
        reason = next(row.notes[0] for row in rows.values() if row.notes).rstrip(".")
        yield f"{start}. Whether its {' and '.join(rows)} would is not known: {reason}."


def _shown(result: Result) -> str:
    if result.kind == "skipped":
        return "unknown"
    return f"at least {bounds_of(result)[0]:.3g}" if result.value is None else f"{result.value:.3g}"

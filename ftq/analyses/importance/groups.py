"""Groups of events: named ones, common-cause groups, and those that share the value of an attribute."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.importance.effects import Sensitivity, States
from ftq.analyses.importance.ranking import by_falling, ratio
from ftq.analyses.importance.result import GroupImportance, Importance
from ftq.errors import LimitReached, UsageError, suggest
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import CommonCause, Formula, Frequency, Number
from ftq.model.definitions.traverse import names_under

COMMON_CAUSE = "common-cause"  # as an attribute to group by, it gives each common-cause group


class Group(NamedTuple):
    """Basic events, initiators and members of common-cause groups. `attribute` is None if it was named."""

    name: str
    members: tuple[str, ...]
    attribute: str | None = None


def groups_of(model: Model, named: Mapping[str, Sequence[str]], attributes: Sequence[str]) -> list[Group]:
    """The groups of an expanded model. A name without members is that of a common-cause group."""
    groups = [Group(name, _members(model, name, members)) for name, members in named.items()]
    for attribute in dict.fromkeys(attributes):
        groups += (Group(*pair, attribute) for pair in _by_value(model, attribute).items())
    return [group._replace(members=_in_all_phases(model, group.members)) for group in groups]


def _in_all_phases(model: Model, members: tuple[str, ...]) -> tuple[str, ...]:
    """The members, and their copies in the phases of an alignment."""
    named = set(members)
    copies = (name for name, copy in model.copies.items() if copy.original in named)
    return tuple(dict.fromkeys([*members, *copies]))


def _common_causes(model: Model) -> Mapping[str, CommonCause]:
    return (model.written or model).common_causes


def _events_of(model: Model, group: CommonCause) -> tuple[str, ...]:
    """The basic events into which a common-cause group was expanded."""
    formulas = (model.gates[member].formula for member in group.members if member in model.gates)
    causes = (cause for formula in formulas if isinstance(formula, Formula) for cause in formula.inputs)
    return tuple(dict.fromkeys(cause for cause in causes if isinstance(cause, str)))


def _members(model: Model, name: str, listed: Sequence[str]) -> tuple[str, ...]:
    common = _common_causes(model)
    if not listed and name not in common:
        hint = suggest(name, common) or f" Give its events, as in --group {name}=a,b."
        raise UsageError(f'the model has no common-cause group "{name}".{hint}')
    if not listed:
        return _events_of(model, common[name])
    known = {*model.events, *(member for group in common.values() for member in group.members)}
    members: list[str] = []
    for member in listed:
        if member in known:
            members.append(member)
        elif member in common:
            members += _events_of(model, common[member])
        elif member in model.gates or member in model.house_events:
            raise UsageError(f'group "{name}" can hold only basic events, and "{member}" is not one.')
        elif start := (model.written or model).initiating_events.get(member):
            hint = f' Name its event, "{start.event}".' if start.event else ""
            raise UsageError(f'group "{name}" holds "{member}", which has no frequency of its own.{hint}')
        else:
            hint = suggest(member, [*known, *common])
            raise UsageError(f'group "{name}" holds "{member}", which is not defined.{hint}')
    return tuple(dict.fromkeys(members))


def _by_value(model: Model, attribute: str) -> dict[str, tuple[str, ...]]:
    """The events that have an attribute, by its value."""
    by_value: dict[str, dict[str, None]] = {}
    for name, event in model.events.items():
        for key, value, _ in event.about.attributes:
            if key == attribute:
                by_value.setdefault(value, {})[name] = None
    if by_value:
        return {value: tuple(names) for value, names in by_value.items()}
    if attribute == COMMON_CAUSE and _common_causes(model):
        return {name: _events_of(model, group) for name, group in _common_causes(model).items()}
    known = sorted({key for event in model.events.values() for key, _, _ in event.about.attributes})
    hint = suggest(attribute, known) or (f" There are: {', '.join(known)}." if known else "")
    raise UsageError(f'no event has the attribute "{attribute}".{hint}')


def with_groups(
    result: Importance, top: MeasuredTop, found: Sensitivity, groups: Sequence[Group], sort: str
) -> Importance:
    """Add the groups that were named, and those of an attribute that have a member under the top."""
    if not groups:
        return result
    under = names_under(top.model, [part.gate for part in top.summands]) | result.frequencies.keys()
    rows, value = [], result.value or 0.0
    try:
        for name, members, attribute in groups:
            own = [member for member in members if member in under]
            if own or not attribute:
                true, false = (
                    _with_fixed(top, found, dict.fromkeys(own, state)) if own else value
                    for state in (True, False)
                )
                only_initiators = bool(own) and result.frequencies.keys() >= set(own)
                criticality = (value - false) / value if value else None
                raw = None if only_initiators else ratio(true, value)
                rows.append(GroupImportance(name, criticality, raw, ratio(value, false), members, attribute))
    except LimitReached as error:
        note = f"only {len(rows):,} of the groups are ranked, since {error}"
        result = result._replace(complete=False, notes=(*result.notes, note))
    by = sort if sort in GroupImportance._fields else "criticality"
    return result._replace(groups=by_falling(rows, by, "raw"))


def _with_fixed(top: MeasuredTop, found: Sensitivity, states: States) -> float:
    """The measure with some events fixed: from the BDDs at hand if they are variables there, else afresh."""
    top.budget.check()
    if states.keys() <= found.sides[0].events.keys():
        values = [side.with_fixed(states) for side in found.sides]
        if None not in values:
            return sum(value or 0.0 for value in values) / len(values)
    fresh = MeasuredTop(_with_constants(top.model, states), top.name, top.measure, top.budget).narrow()
    if not (fresh.exact or found.reason):
        raise LimitReached(fresh.reason)
    return (fresh.lower + fresh.upper) / 2


def _with_constants(model: Model, states: States) -> Model:
    """An expanded model with these members of a group true or false. A true initiator is as it was."""
    events, gates = dict(model.events), dict(model.gates)
    for name, state in states.items():
        if name in gates:
            gates[name] = gates[name]._replace(formula=state)
        elif not (frequency := events[name].frequency):
            events[name] = events[name]._replace(probability=Number(float(state)))
        elif not state:
            events[name] = events[name]._replace(frequency=Frequency(Number(0.0), frequency.per))
    return model._replace(events=events, gates=gates)

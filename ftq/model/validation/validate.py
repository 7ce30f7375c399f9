"""From a draft to a validated model: builds each definition, then checks what spans several."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from ftq.errors import ModelError, Where
from ftq.model.expand import expand
from ftq.model.model import Model
from ftq.model.parts import DEFAULT_MISSION_TIME, About, Dependence, Source
from ftq.model.probabilities import faults
from ftq.model.traverse import names_in
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.model.validation.draft import Draft, Entry

MAX_MEMBERS = 1000
_MAX_CYCLE_SHOWN = 12


def assemble(draft: Draft, name: str, start: Where, sources: tuple[Source, ...]) -> Model:
    """The sound definitions as a model, named `name` unless it names itself. Faults go to the report."""
    report = draft.report
    for sequence in draft.spaces[kinds.SEQUENCE]:
        draft.give_way_to_sequence(sequence)
    _build(draft)
    _find_cycles(draft.entries, report)
    _check_tested_states(draft)
    _warn_of_letter_case(draft.spaces[kinds.GATE], report)
    model = _sound_parts(draft, name, start)
    if draft.tops and all(where.file != start.file for _, where in draft.tops):
        model = model._replace(tops=(*_tops_of_other_files(draft, model), *model.tops))
    if model.matrix and draft.entries:
        text = 'a "joint" matrix is a model of its own, and cannot be combined with gates or events.'
        report.error(model.matrix.where, text)
    return model._replace(sources=sources, warnings=report.warnings())


def complete(
    written: Model, report: Diagnostics, mission_time: float | None, settings: Mapping[str, float | bool]
) -> Model:
    """The model overridden and expanded, with its numbers checked. Raises ModelError with every fault."""
    model = written
    if report.error_count:
        # The data can still be checked, but not the logic, nor a setting that may name what was lost.
        model = model._replace(gates={}, event_trees={}, tops=(), requirements=())
        settings = {}
    if settings or mission_time is not None:
        from ftq.model.override import override

        model = override(model, mission_time=mission_time, settings=settings)
    try:
        model = expand(model)
    except ModelError as error:
        for message in error.messages:
            report.error(*message)
    for fault in faults(model, written.common_causes):
        report.error(*fault)
    if not (report.error_count or written.gates or written.event_trees or written.matrix):
        text = "there is no gate, event tree or matrix. If this is data, name the file with the logic too."
        report.error(Where(written.about.where.file, 1), text)
    report.check()
    if model.parameters:
        from ftq.model.validation.parameter_warnings import suspicions

        model = model._replace(warnings=(*model.warnings, *suspicions(model)))
    return model


def _build(draft: Draft) -> None:
    report = draft.report
    for entry in draft.entries:
        if entry.build:
            draft.current = entry
            errors = report.error_count
            entry.value = entry.build(entry)
            entry.build = entry.source = None  # frees the parsed file as we go
            if entry.kind == kinds.GROUP and report.error_count == errors and not entry.broken:
                _check_group(entry, report)
            if report.error_count > errors:
                entry.broken = True
    # By now every <basic-event> has implied its event.
    for user, name, where in draft.awaited:
        draft.current = user
        draft.refer(kinds.INPUTS, name, *where)
    draft.current = None


def _check_group(entry: Entry, report: Diagnostics) -> None:
    group, where = entry.value, entry.about.where
    size, count = len(group.members), len(group.factors)
    most = {"beta-factor": 1, "MGL": size - 1}.get(group.model, size)
    takes = f"{entry} has {count} factors, and {group.model} takes {most} for {size} members."
    if not 2 <= size <= MAX_MEMBERS:
        report.error(where, f"{entry} needs from 2 to {MAX_MEMBERS} members, but has {size}.")
    elif not 1 <= count <= most:
        report.error(where, takes)
    elif count < most:
        report.warn(where, f"{takes} The higher levels are taken as 0.")


def _sound_parts(draft: Draft, name: str, start: Where) -> Model:
    sound: dict[str, dict[str, Any]] = defaultdict(dict)
    for entry in draft.entries:
        if not entry.broken:
            sound[entry.kind][entry.name] = entry.value
    return Model(
        name=draft.name or name,
        about=draft.about or About(start),
        gates=sound[kinds.GATE],
        events=sound[kinds.BASIC_EVENT],
        houses=sound[kinds.HOUSE_EVENT],
        parameters=sound[kinds.PARAMETER],
        common_causes=sound[kinds.GROUP],
        event_trees=sound[kinds.EVENT_TREE],
        initiating_events=sound[kinds.INITIATING_EVENT],
        rules=sound[kinds.RULE],
        containers=draft.containers,
        tops=tuple(dict.fromkeys(draft.refer(kinds.TOPS, top, *where) for top, where in draft.tops)),
        mission_time=draft.mission_time[0] if draft.mission_time else DEFAULT_MISSION_TIME,
        dependences=_dependences(draft),
        requirements=tuple(
            need._replace(top=draft.refer(kinds.TOPS, need.top, *need.where))
            if need.top is not None and need.where
            else need
            for need in draft.requirements
        ),
        matrix=draft.matrix,
    )


def _tops_of_other_files(draft: Draft, model: Model) -> list[str]:
    """Where only subsystems name their tops, they must not hide the tops of the model that uses them."""
    possible = [entry for entry in draft.entries if entry.kind in kinds.TOPS and not entry.broken]
    spoken_for = {where.file for _, where in draft.tops}
    spoken_for.update(entry.about.where.file for entry in possible if entry.name in model.tops)
    used = names_in(gate.formula for gate in model.gates.values())
    return [e.name for e in possible if e.name not in used and e.about.where.file not in spoken_for]


def _dependences(draft: Draft) -> tuple[Dependence, ...]:
    resolved = []
    paired: dict[str, Where] = {}
    for pair in draft.dependences:
        first, second = (draft.refer((kinds.BASIC_EVENT,), name, *pair.where) for name in pair[:2])
        for name in (first, second):
            if name in paired:
                text = f"event {quote(name)} is already in the dependence at {paired[name]}."
                draft.report.error(pair.where, f"{text} An event may be in one pair only, once.")
            paired[name] = pair.where
        resolved.append(pair._replace(first=first, second=second))
    return tuple(resolved)


def _find_cycles(entries: list[Entry], report: Diagnostics) -> None:
    """Depth first, without recursion. Whatever uses a broken definition is marked broken too."""
    finished = -1
    depth: dict[Entry, int] = {}  # the place on the current path
    for root in entries:
        if not root.uses or root in depth:
            continue
        depth[root] = 0
        path, pending = [root], [iter(root.uses)]
        while path:
            entry = path[-1]
            for used in pending[-1]:
                if used.uses:
                    place = depth.get(used)
                    if place is None:
                        depth[used] = len(path)
                        path.append(used)
                        pending.append(iter(used.uses))
                        break
                    if place != finished:
                        _report_cycle(path, place, report)
                        entry.broken = True
                if used.broken:
                    entry.broken = True
            else:
                depth[path.pop()] = finished
                pending.pop()
                if path and entry.broken:
                    path[-1].broken = True


def _report_cycle(path: list[Entry], start: int, report: Diagnostics) -> None:
    last = path[-1]
    names = [quote(entry.name) for entry in (last, *path[start : start + _MAX_CYCLE_SHOWN])]
    if len(path) - start > _MAX_CYCLE_SHOWN:
        names += ["...", names[0]]
    report.error(last.about.where, f"{last} depends on itself, in the cycle {' -> '.join(names)}.")


def _check_tested_states(draft: Draft) -> None:
    report = draft.report
    for event, state, where in draft.tested_states:
        if event not in draft.states:
            hint = report.hint(event, draft.states)
            report.error(where, f"functional event {quote(event)} is not defined.{hint}")
        elif state not in draft.states[event]:
            hint = report.hint(state, draft.states[event])
            text = f"no fork on {quote(event)} has the state {quote(state)}, so this test is never true."
            report.warn(where, text + hint)


def _warn_of_letter_case(names: dict[str, Entry], report: Diagnostics) -> None:
    by_fold: dict[str, Entry] = {}
    for name, entry in names.items():
        other = by_fold.setdefault(name.casefold(), entry)
        if other is not entry and other.kind == entry.kind:
            text = f"{entry} differs only in letter case from {quote(other.name)} at {other.about.where}."
            report.warn(entry.about.where, f"{text} They are taken as two.")

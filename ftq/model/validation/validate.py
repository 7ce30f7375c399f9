"""Builds a `Model` from a `Draft`, and runs the checks that span several definitions.

`assemble` gives the model as written. The second step applies the user's settings, expands it, checks its
numbers and raises all the errors of both.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from ftq.errors import ModelError, Where
from ftq.limits.model import MAX_CCF_MEMBERS
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import DEFAULT_MISSION_TIME, About, Dependence, Requirement, Source
from ftq.model.definitions.traverse import names_in
from ftq.model.expansion.expand import expand
from ftq.model.expressions.operators import DATA_SHEET
from ftq.model.expressions.probabilities import only_plain_probabilities
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.model.validation.draft import Draft, Entry

_MAX_CYCLE_SHOWN = 12


def assemble(draft: Draft, name: str, start: Where, sources: tuple[Source, ...]) -> Model:
    """The model of the definitions that have no error, named `name` unless it names itself.

    Errors are not raised here, but added to the draft's diagnostics.
    """
    diagnostics = draft.diagnostics
    _declare_end_states(draft)
    for shared in (*draft.spaces[kinds.SEQUENCE], *draft.spaces[kinds.END_STATE]):
        draft.rename_if_shared(shared)
    _build(draft)
    _add_outcomes(draft)
    _find_cycles(draft.entries, diagnostics)
    _check_tested_states(draft)
    _warn_of_letter_case(draft.spaces[kinds.GATE], diagnostics)
    _warn_of_letter_case(draft.spaces[kinds.END_STATE], diagnostics)
    model = _valid_definitions(draft, name, start)
    if draft.held_events:
        from ftq.model.validation.initiators import with_initiators

        model = with_initiators(model, draft)
    _check_dependences(model, diagnostics)
    if model.substitutions or model.alignments:
        from ftq.model.validation.meta_logic import check_meta_logic

        check_meta_logic(model, diagnostics)
    if draft.tops and all(where.file != start.file for _, where in draft.tops):
        model = model._replace(tops=(*_tops_of_other_files(draft, model), *model.tops))
    if model.matrix and draft.entries:
        text = 'a "joint" matrix is a model of its own, and cannot be combined with gates or events.'
        diagnostics.error(model.matrix.where, text)
    return model._replace(sources=sources, warnings=diagnostics.warnings())


def expand_and_check(
    written: Model, diagnostics: Diagnostics, mission_time: float | None, settings: Mapping[str, float | bool]
) -> Model:
    """The model overridden and expanded, with its numbers checked. Raises ModelError with every error."""
    model = written
    if diagnostics.error_count:
        # The data can still be checked, but not the logic, nor a setting that may name what was lost.
        model = model._replace(gates={}, event_trees={}, end_states={}, tops=(), requirements=())
        model, settings = model._replace(substitutions={}, alignments={}), {}
    if settings or mission_time is not None:
        from ftq.model.expansion.override import override

        model = override(model, mission_time=mission_time, settings=settings)
    try:
        model = expand(model)
    except ModelError as error:
        for message in error.messages:
            diagnostics.error(*message)
    computed = written.common_causes or not only_plain_probabilities(model)
    if computed:
        from ftq.model.validation.numeric_checks import numeric_errors

        for message in numeric_errors(model, written.common_causes):
            diagnostics.error(*message)
    if not (diagnostics.error_count or written.gates or written.event_trees or written.matrix):
        text = "there is no gate, event tree or matrix. If this is data, name the file with the logic too."
        diagnostics.error(Where(written.about.where.file, 1), text)
    diagnostics.check()
    if computed:
        from ftq.model.validation.slips import slip_warnings

        model = model._replace(warnings=(*model.warnings, *slip_warnings(model)))
    if model.parameters:
        from ftq.model.validation.parameter_warnings import parameter_warnings

        model = model._replace(warnings=(*model.warnings, *parameter_warnings(model)))
    return model


def _declare_end_states(draft: Draft) -> None:
    """Declare the end states that only sequences name."""
    for name, about in draft.implied_end_states.items():
        if name not in draft.spaces[kinds.END_STATE]:
            from ftq.model.definitions.event_trees import EndState

            draft.declare(kinds.END_STATE, name, about).value = EndState((), (), about)


def _add_outcomes(draft: Draft) -> None:
    """Put each sequence into the end states that it names."""
    for name, sequence, where in draft.outcomes:
        from ftq.model.definitions.event_trees import Outcome

        entry = draft.current = draft.spaces[kinds.END_STATE][name]
        outcome = Outcome(draft.refer((kinds.SEQUENCE,), sequence, *where))
        entry.value = entry.value._replace(outcomes=(*entry.value.outcomes, outcome))
    draft.current = None


def _build(draft: Draft) -> None:
    """The second pass of reading: build each declared definition."""
    diagnostics = draft.diagnostics
    for entry in draft.entries:
        if build := entry.build:
            draft.current = entry
            errors = diagnostics.error_count
            entry.value = build(entry)
            entry.build = entry.source = None  # frees the parsed file as we go
            if entry.kind == kinds.GROUP and diagnostics.error_count == errors and not entry.broken:
                _check_group(entry, diagnostics)
            if diagnostics.error_count > errors:
                entry.broken = True
    # By now every <basic-event> has implied its event.
    for user, name, where in draft.awaited:
        draft.current = user
        draft.refer(kinds.INPUTS, name, *where)
    draft.current = None


def _check_group(entry: Entry, diagnostics: Diagnostics) -> None:
    """Check a common-cause group's number of members, and of factors for its model."""
    group, where = entry.value, entry.about.where
    size, count = len(group.members), len(group.factors)
    most = {"beta-factor": 1, "MGL": size - 1}.get(group.model, size)
    takes = f"{entry} has {count} factors, and {group.model} takes {most} for {size} members."
    if not 2 <= size <= MAX_CCF_MEMBERS:
        diagnostics.error(where, f"{entry} needs from 2 to {MAX_CCF_MEMBERS} members, but has {size}.")
    elif not 1 <= count <= most:
        diagnostics.error(where, takes)
    elif count < most:
        diagnostics.warn(where, f"{takes} The higher levels are taken as 0.")
    has_detected = getattr(group.total, "op", "") == DATA_SHEET and "detected" in group.total.names
    if group.beta_detected and not (has_detected and group.model == "beta-factor"):
        needs = f'the beta-factor model, and "{DATA_SHEET}" with a "detected" rate'
        diagnostics.error(where, f"{entry} has a beta for detected failures, so it needs {needs}.")


def _valid_definitions(draft: Draft, name: str, start: Where) -> Model:
    valid: dict[str, dict[str, Any]] = defaultdict(dict)
    for entry in draft.entries:
        if not entry.broken:
            valid[entry.kind][entry.name] = entry.value
    return Model(
        name=draft.name or name,
        about=draft.about or About(start),
        gates=valid[kinds.GATE],
        events=valid[kinds.BASIC_EVENT],
        house_events=valid[kinds.HOUSE_EVENT],
        parameters=valid[kinds.PARAMETER],
        common_causes=valid[kinds.GROUP],
        event_trees=valid[kinds.EVENT_TREE],
        initiating_events=valid[kinds.INITIATING_EVENT],
        rules=valid[kinds.RULE],
        containers=draft.containers,
        tops=tuple(dict.fromkeys(draft.refer(kinds.TOPS, top, *where) for top, where in draft.tops)),
        mission_time=draft.mission_time[0] if draft.mission_time else DEFAULT_MISSION_TIME,
        dependences=_dependences(draft),
        requirements=tuple(_with_full_top(draft, requirement) for requirement in draft.requirements),
        matrix=draft.matrix,
        initiating_groups=valid[kinds.INITIATING_GROUP],
        end_states=valid[kinds.END_STATE],
        measure=draft.measure[0] if draft.measure else "",
        source_cutoff=draft.source_cutoff,
        substitutions=valid[kinds.SUBSTITUTION],
        alignments=valid[kinds.ALIGNMENT],
    )


def _with_full_top(draft: Draft, requirement: Requirement) -> Requirement:
    if requirement.top is None or not requirement.where:
        return requirement
    return requirement._replace(top=draft.refer(kinds.TOPS, requirement.top, *requirement.where))


def _tops_of_other_files(draft: Draft, model: Model) -> list[str]:
    """The unused gates and sequences of the files that declare no top.

    Where only included subsystems name their tops, they must not hide those of the model that uses them.
    """
    possible = [entry for entry in draft.entries if entry.kind in kinds.TOPS and not entry.broken]
    files_with_tops = {where.file for _, where in draft.tops}
    files_with_tops.update(entry.about.where.file for entry in possible if entry.name in model.tops)
    used = names_in(gate.formula for gate in model.gates.values())
    return [e.name for e in possible if e.name not in used and e.about.where.file not in files_with_tops]


def _dependences(draft: Draft) -> tuple[Dependence, ...]:
    resolved = []
    paired: dict[str, Where] = {}
    for pair in draft.dependences:
        first, second = (draft.refer((kinds.BASIC_EVENT,), name, *pair.where) for name in pair[:2])
        for name in (first, second):
            if name in paired:
                text = f"event {quote(name)} is already in the dependence at {paired[name]}."
                draft.diagnostics.error(pair.where, f"{text} An event may be in one pair only, once.")
            paired[name] = pair.where
        resolved.append(pair._replace(first=first, second=second))
    return tuple(resolved)


def _check_dependences(model: Model, diagnostics: Diagnostics) -> None:
    for first, second, _, where in model.dependences:
        for name in (first, second):
            if name in model.events and model.events[name].frequency:
                diagnostics.error(where, f"{quote(name)} is an initiator, so it cannot be in a dependence.")


def _find_cycles(entries: list[Entry], diagnostics: Diagnostics) -> None:
    """Report cycles by an iterative depth-first search, and mark as broken whatever uses a broken entry."""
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
                        _report_cycle(path, place, diagnostics)
                        entry.broken = True
                if used.broken:
                    entry.broken = True
            else:
                depth[path.pop()] = finished
                pending.pop()
                if path and entry.broken:
                    path[-1].broken = True


def _report_cycle(path: list[Entry], start: int, diagnostics: Diagnostics) -> None:
    last = path[-1]
    names = [quote(entry.name) for entry in (last, *path[start : start + _MAX_CYCLE_SHOWN])]
    if len(path) - start > _MAX_CYCLE_SHOWN:
        names += ["...", names[0]]
    diagnostics.error(last.about.where, f"{last} depends on itself, in the cycle {' -> '.join(names)}.")


def _check_tested_states(draft: Draft) -> None:
    """Check that each test of a functional event names an event and a state that some fork has."""
    diagnostics = draft.diagnostics
    for event, state, where in draft.tested_states:
        if event not in draft.states:
            hint = diagnostics.hint(event, draft.states)
            diagnostics.error(where, f"functional event {quote(event)} is not defined.{hint}")
        elif state not in draft.states[event]:
            hint = diagnostics.hint(state, draft.states[event])
            text = f"no fork on {quote(event)} has the state {quote(state)}, so this test is never true."
            diagnostics.warn(where, text + hint)


def _warn_of_letter_case(names: dict[str, Entry], diagnostics: Diagnostics) -> None:
    if len(set(map(str.casefold, names))) == len(names):
        return
    by_fold: dict[str, Entry] = {}
    for name, entry in names.items():
        other = by_fold.setdefault(name.casefold(), entry)
        if other is not entry and other.kind == entry.kind:
            text = f"{entry} differs only in letter case from {quote(other.name)} at {other.about.where}."
            diagnostics.warn(entry.about.where, f"{text} They are taken as two.")

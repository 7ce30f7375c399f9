"""Writes a model as Open-PSA."""

from collections.abc import Iterator
from itertools import starmap

from ftq.formats.keywords import FIRST_LEVEL, SHAPE_NAMES
from ftq.formats.openpsa.elements import ROOT, Element
from ftq.formats.openpsa.event_tree_writer import EventTreeWriter
from ftq.formats.openpsa.names import local_name
from ftq.formats.openpsa.portable import make_portable, set_texts
from ftq.formats.openpsa.serialise import element, lines
from ftq.formats.openpsa.term_writer import Scope
from ftq.formats.writing import number_text
from ftq.model.definitions.event_trees import SetHouse
from ftq.model.definitions.meta_logic import Phase
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import (
    DEFAULT_MISSION_TIME,
    CommonCause,
    Imprecise,
)
from ftq.model.expressions.operators import DATA_SHEET
from ftq.model.validation.diagnostics import Diagnostics, either, quote


def write_xml(model: Model) -> str:
    """The model as it was written, in one file. Raises ModelError for what Open-PSA cannot express."""
    model = model.written or model
    _refuse_inexpressible(model)
    writer = _Writer(model, ())
    root = writer.document()
    if writer.names & writer.identifiers.taken:
        # An identifier that was made up has turned out to be a name. Now that all are known, start again.
        writer = _Writer(model, writer.names)
        root = writer.document()
    make_portable(root, writer.identifiers.renamed())
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *lines(root), ""])


def notes(model: Model) -> Iterator[str]:
    """What another tool will not find in the file."""
    if model.mission_time != DEFAULT_MISSION_TIME:
        hours = number_text(model.mission_time)
        yield f"Open-PSA has no mission time. ftq finds it there; give SCRAM --mission-time {hours}."
    model = model.written or model
    starts = model.initiating_events.values()
    hidden = {
        "frequencies": any(event.frequency for event in model.events.values())
        or any(start.frequency for start in starts),
        "what initiating events hold": any(start.event for start in starts),
        "groups of initiating events": model.initiating_groups,
        "end states": model.end_states,
    }
    if listed := [what for what, present in hidden.items() if present]:
        yield f"SCRAM's schema has no place for {either(listed)}. They are in attributes, for ftq alone."
    if any(getattr(group.total, "op", "") == DATA_SHEET for group in model.common_causes.values()):
        yield "ftq applies a group's factors to the rates of its data sheet, but SCRAM to its probability."


def _refuse_inexpressible(model: Model) -> None:
    diagnostics, hint = Diagnostics(), "Keep this model in YAML."
    if model.matrix:
        diagnostics.error(model.matrix.where, f'Open-PSA cannot express a "joint" matrix. {hint}')
    for name, (given, about, _) in model.events.items():
        if isinstance(given, Imprecise):
            what = f"the {SHAPE_NAMES[len(given.corners)]} of {quote(name)}"
            diagnostics.error(
                about.where, f"Open-PSA cannot express {what}. Give it a number, or keep the YAML."
            )
    for first, second, _, where in model.dependences:
        what = f"the dependence of {quote(first)} and {quote(second)}"
        diagnostics.error(where, f"Open-PSA cannot express {what}. {hint}")
    diagnostics.check()


class _Writer(EventTreeWriter):
    """Turns a whole model into elements."""

    def document(self) -> Element:
        model = self._model
        settings = dict(self._limits.get(None, {}))
        if model.tops:
            settings["top"] = " ".join(map(self._top, model.tops))
        if model.mission_time != DEFAULT_MISSION_TIME:
            settings["mission-time"] = number_text(model.mission_time)
        if model.measure:
            settings["measure"] = model.measure
        if model.source_cutoff is not None:
            settings["source-cutoff"] = number_text(model.source_cutoff)
        root = self._define(
            ROOT, model.name, model.about, [*self._event_tree_layer(), *self._meta_logic()], settings
        )
        containers: dict[Scope, Element] = {(): root}
        for path, about in sorted(model.containers.items(), key=lambda item: len(item[1].scope)):
            name = path.removeprefix(".".join(about.scope) + ".") if about.scope else path
            made = self._define("define-component" if about.scope else "define-fault-tree", name, about, ())
            containers[about.scope].children.append(made)
            containers[(*about.scope, name)] = made
        loose_gates, loose_data = [], []
        for scope, made in self._definitions():
            if scope or made.tag == "define-CCF-group":
                containers[scope].children.append(made)
            elif made.tag == "define-gate":
                loose_gates.append(made)
            else:
                loose_data.append(made)
        if loose_gates:
            holder = element("define-fault-tree", loose_gates, name=self.identifiers.fresh("main"))
            set_texts(holder, ("", [["ftq-unwrap", "true", ""]]))
            root.children.append(holder)
        if loose_data:
            root.children.append(element("model-data", loose_data))
        return root

    def _definitions(self) -> Iterator[tuple[Scope, Element]]:
        """Each gate, event, parameter and group, with the container that it belongs in."""
        model = self._model
        for name, (formula, about, measure) in model.gates.items():
            body = [self._formula(formula, about.scope)]
            yield about.scope, self._define("define-gate", name, about, body, self._settings(name, measure))
        for name, (given, about, frequency) in model.events.items():
            body = [] if given is None or isinstance(given, Imprecise) else [self._value(given, about.scope)]
            body += self._frequency(frequency, about.scope)
            yield about.scope, self._define("define-basic-event", name, about, body)
        for name, (state, about) in model.house_events.items():
            own = {}
            if name in self._made_public:
                own, about = {"private": self._id(local_name(name, about))}, about._replace(private=False)
            yield about.scope, self._define("define-house-event", name, about, [self._formula(state)], own)
        for name, (value, unit, about) in model.parameters.items():
            body = [self._value(value, about.scope)]
            yield about.scope, self._define("define-parameter", name, about, body, unit=unit)
        for name, group in model.common_causes.items():
            made = self._define("define-CCF-group", name, group.about, self._group(group), model=group.model)
            yield group.about.scope, made

    def _meta_logic(self) -> Iterator[Element]:
        for name, (phases, about) in self._model.alignments.items():
            yield self._define("define-alignment", name, about, starmap(self._phase, phases.items()))
        for name, (hypothesis, source, target, about, kind) in self._model.substitutions.items():
            body = [element("hypothesis", [self._formula(hypothesis)])]
            body += [element("source", map(self._formula, source))] if source else []
            body.append(
                element("target", map(self._formula, [target] if isinstance(target, bool) else target))
            )
            yield self._define("define-substitution", name, about, body, type=kind)

    def _phase(self, name: str, phase: Phase) -> Element:
        steps = tuple(
            SetHouse(house, state, phase.about.where) for house, state in phase.house_events.items()
        )
        fraction = number_text(phase.fraction)
        return self._define("define-phase", name, phase.about, self._steps(steps), time_fraction=fraction)

    def _top(self, name: str) -> str:
        return self._refer(self._events, name) if name in self._model.gates else self._id(name)

    def _group(self, group: CommonCause) -> list[Element]:
        about = group.about
        members = (element("basic-event", name=self._id(local_name(name, about))) for name in group.members)
        first = len(group.members) if group.model == "beta-factor" else FIRST_LEVEL[group.model]
        factors = (
            element("factor", [self._value(factor, about.scope)], level=str(level))
            for level, factor in enumerate(group.factors, first)
        )
        total = element("distribution", [self._value(group.total, about.scope)])
        parts = [element("members", members), total, element("factors", factors)]
        if group.beta_detected:
            parts.append(element("beta-detected", [self._value(group.beta_detected, about.scope)]))
        return parts

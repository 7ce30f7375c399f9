"""Writes a model as Open-PSA."""

from collections.abc import Iterable, Iterator, Mapping

from ftq.formats.keywords import FIRST_LEVEL, SHAPE_NAMES
from ftq.formats.openpsa.elements import ROOT, Element
from ftq.formats.openpsa.names import Identifiers, References, local_name
from ftq.formats.openpsa.portable import make_portable, set_texts
from ftq.formats.openpsa.serialise import element, lines
from ftq.formats.requirements import limits_by_top
from ftq.formats.text import refusal
from ftq.formats.writing import number_text
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import (
    DEFAULT_MISSION_TIME,
    About,
    CommonCause,
    Imprecise,
    Input,
    Number,
    Quantity,
)
from ftq.model.expansion.event_trees.links import set_houses
from ftq.model.validation.diagnostics import Diagnostics, quote

_Scope = tuple[str, ...]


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


class _Writer:
    """Turns a model into elements. `taken` are the names that no made-up identifier may have."""

    def __init__(self, model: Model, taken: Iterable[str]) -> None:
        self._model = model
        self._limits = limits_by_top(model)
        self.identifiers = Identifiers(taken)
        self.names: set[str] = set()
        # A path can set a house event only by a plain name, so a private one is written as public.
        self._made_public = {name for name in set_houses(model) if model.house_events[name].about.private}
        abouts = {member: group.about for group in model.common_causes.values() for member in group.members}
        for parts in (model.gates, model.events, model.house_events):
            abouts |= {name: part.about for name, part in parts.items()}
        self._tags = dict.fromkeys(model.gates, "gate") | dict.fromkeys(model.house_events, "house-event")
        self._events = References(abouts)
        self._parameters = References({name: part.about for name, part in model.parameters.items()})

    def document(self) -> Element:
        model = self._model
        settings = dict(self._limits.get(None, {}))
        if model.tops:
            settings["top"] = " ".join(map(self._top, model.tops))
        if model.mission_time != DEFAULT_MISSION_TIME:
            settings["mission-time"] = number_text(model.mission_time)
        root = self._define(ROOT, model.name, model.about, self._event_tree_layer(), settings)
        containers: dict[_Scope, Element] = {(): root}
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

    def _definitions(self) -> Iterator[tuple[_Scope, Element]]:
        """Each gate, event, parameter and group, with the container that it belongs in."""
        model = self._model
        for name, (formula, about, _) in model.gates.items():
            body = [self._formula(formula, about.scope)]
            yield about.scope, self._define("define-gate", name, about, body, self._limits.get(name))
        for name, (given, about, _) in model.events.items():
            body = [] if given is None or isinstance(given, Imprecise) else [self._value(given, about.scope)]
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

    def _define(
        self,
        tag: str,
        name: str,
        about: About,
        body: Iterable[Element],
        settings: Mapping[str, str] | None = None,
        **more: str,
    ) -> Element:
        """A definition with its name, role, label and attributes. `settings` become ftq- attributes."""
        container = self._model.containers.get(".".join(about.scope))
        inherited = bool(container and container.private)
        role = "private" if about.private else "public"
        # A fault tree's role is hidden from other tools, so what it holds says its own.
        if not (about.private or inherited) or (tag == "define-CCF-group" and about.private == inherited):
            role = ""
        made = element(tag, body, name=self._id(local_name(name, about), about), **more, role=role)
        own = [[f"ftq-{key}", text, ""] for key, text in (settings or {}).items()]
        set_texts(made, (about.label, [*map(list, about.attributes), *own]))
        return made

    def _id(self, name: str, about: About | None = None) -> str:
        """The identifier that stands for a name in the document."""
        if name != name.strip():  # only a part of a dotted path can be
            text = f"Open-PSA cannot express the space between a dot and {quote(name.strip())}. Remove it."
            raise refusal(*(about or self._model.about).where, text)
        self.names.add(name)
        return self.identifiers.of(name)

    def _refer(self, space: References, name: str, scope: _Scope = ()) -> str:
        steps = space.steps(name, scope)
        if space is self._events and name in self._made_public:
            return self._id(name)
        return ".".join(map(self._id, steps))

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
        return [element("members", members), total, element("factors", factors)]

    def _formula(self, formula: Input, scope: _Scope = ()) -> Element:
        if isinstance(formula, bool):
            return element("constant", value=str(formula).lower())
        if isinstance(formula, str):
            return element(
                self._tags.get(formula, "basic-event"), name=self._refer(self._events, formula, scope)
            )
        op, inputs, least, most = formula
        children = [self._formula(item, scope) for item in inputs]
        if op != "count":
            return element(op, children)
        if most is None:
            return element("atleast", children, min=str(least))
        return element("cardinality", children, min=str(least), max=str(most))

    def _value(self, node: Quantity, scope: _Scope = ()) -> Element:
        if isinstance(node, Number):
            return element("float", value=number_text(node))
        if node.op == "parameter":
            return element(node.op, name=self._refer(self._parameters, node.names[0], scope))
        args = [self._value(arg, scope) for arg in node.args]
        if node.op == "switch":
            args = [*(element("case", args[i : i + 2]) for i in range(0, len(args) - 1, 2)), args[-1]]
        elif node.op == "histogram":
            args = [args[0], *(element("bin", args[i : i + 2]) for i in range(1, len(args), 2))]
        return element(node.op, args, **dict(zip(("name", "state"), map(self._id, node.names), strict=False)))

    def _event_tree_layer(self) -> Iterator[Element]:
        model = self._model
        for name, (tree, about, *_) in model.initiating_events.items():
            started = self._id(tree) if tree else ""
            yield self._define("define-initiating-event", name, about, (), event_tree=started)
        for name, (steps, about) in model.rules.items():
            yield self._define("define-rule", name, about, self._steps(steps) or [element("block")])
        for name, event_tree in model.event_trees.items():
            yield self._define("define-event-tree", name, event_tree.about, self._event_tree(event_tree))

    def _event_tree(self, tree: trees.EventTree) -> Iterator[Element]:
        for name, about in tree.functional_events.items():
            yield self._define("define-functional-event", name, about, ())
        for name, (steps, about) in tree.sequences.items():
            yield self._define("define-sequence", name, about, self._steps(steps), self._limits.get(name))
        for name, branch in tree.branches.items():
            yield self._define("define-branch", name, branch.about, self._branch(branch))
        yield self._path("initial-state", tree.start)

    def _path(self, tag: str, branch: trees.Branch, state: str = "") -> Element:
        made = element(tag, self._branch(branch), state=state)
        set_texts(made, (branch.about.label, [*map(list, branch.about.attributes)]))
        return made

    def _branch(self, branch: trees.Branch) -> list[Element]:
        steps, end, _ = branch
        if isinstance(end, trees.Goto):
            return self._steps((*steps, end))
        paths = [self._path("path", path, self._id(state)) for state, path in end.paths.items()]
        return [*self._steps(steps), element("fork", paths, functional_event=self._id(end.functional_event))]

    def _steps(self, steps: tuple[trees.Instruction, ...]) -> list[Element]:
        return list(map(self._instruction, steps))

    def _instruction(self, step: trees.Instruction) -> Element:
        if isinstance(step, trees.CollectFormula):
            return element("collect-formula", [self._formula(step.formula)])
        if isinstance(step, trees.CollectExpression):
            return element("collect-expression", [self._value(step.factor)])
        if isinstance(step, trees.SetHouse):
            name = self._refer(self._events, step.name)
            return element("set-house-event", [self._formula(step.state)], name=name)
        if isinstance(step, trees.Goto):
            return element(step.kind, name=self._id(step.name))
        blocks = [step.then, step.otherwise] if step.otherwise else [step.then]
        return element("if", [self._value(step.test), *(element("block", self._steps(b)) for b in blocks)])

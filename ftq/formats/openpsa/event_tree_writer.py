"""Writes Open-PSA's event-tree layer: initiating events, consequences, rules and event trees."""

from collections.abc import Iterator

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.portable import set_texts
from ftq.formats.openpsa.serialise import element
from ftq.formats.openpsa.term_writer import TermWriter
from ftq.model.definitions import event_trees as trees


class EventTreeWriter(TermWriter):
    """Turns the event-tree layer of a model into elements."""

    def _event_tree_layer(self) -> Iterator[Element]:
        model = self._model
        for name, (tree, about, frequency, event) in model.initiating_events.items():
            body = self._frequency(frequency)
            if event:  # not <basic-event>, whose probability would be read as a frequency
                body.append(element("event", name=self._refer(self._events, event)))
            yield self._define(
                "define-initiating-event", name, about, body, event_tree=self._id(tree) if tree else ""
            )
        for name, (tree, members, about) in model.initiating_groups.items():
            body, started = list(map(self._initiating, members)), self._id(tree) if tree else ""
            yield self._define("define-initiating-event-group", name, about, body, event_tree=started)
        for name, state in model.end_states.items():
            settings = self._settings(name, state.measure)
            yield self._define(
                f"define-{self._kind_of(name)}", name, state.about, self._end_state(state), settings
            )
        for name, (steps, about) in model.rules.items():
            yield self._define("define-rule", name, about, self._steps(steps) or [element("block")])
        for name, event_tree in model.event_trees.items():
            yield self._define("define-event-tree", name, event_tree.about, self._event_tree(event_tree))

    def _initiating(self, name: str) -> Element:
        is_group = name in self._model.initiating_groups
        return element("initiating-event-group" if is_group else "initiating-event", name=self._id(name))

    def _kind_of(self, end_state: str) -> str:
        return "consequence-group" if self._model.end_states[end_state].end_states else "consequence"

    def _end_state(self, state: trees.EndState) -> Iterator[Element]:
        for sequence, after in state.outcomes:
            if after:
                yield self._initiating(after)
            yield element("sequence", name=self._id(sequence))
        for name in state.end_states:
            yield element(self._kind_of(name), name=self._id(name))

    def _event_tree(self, tree: trees.EventTree) -> Iterator[Element]:
        for name, about in tree.functional_events.items():
            yield self._define("define-functional-event", name, about, ())
        for name, (steps, about) in tree.sequences.items():
            yield self._define("define-sequence", name, about, self._steps(steps), self._settings(name))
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

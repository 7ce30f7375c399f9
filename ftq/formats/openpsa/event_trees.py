"""Declares Open-PSA event trees, initiating events and rules."""

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.terms import TermReader
from ftq.model.event_trees.parts import (
    Branch,
    CollectExpression,
    CollectFormula,
    EventTree,
    Fork,
    Goto,
    If,
    InitiatingEvent,
    Instruction,
    Rule,
    SetHouse,
)
from ftq.model.parts import About
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Entry

_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_ENDS = ("fork", "sequence", "branch")
_INSTRUCTIONS = (
    "collect-formula",
    "collect-expression",
    "set-house-event",
    "if",
    "block",
    "rule",
    "event-tree",
)
_JUMPS = {"rule": kinds.RULE, "event-tree": kinds.EVENT_TREE, "sequence": kinds.SEQUENCE}


class EventTreeReader(TermReader):
    """Reads one definition of the event-tree layer."""

    def declare(self, element: Element) -> None:
        about, body, _ = self.described(element)
        if element.tag == "define-initiating-event":
            self._declare_initiating_event(element, about, body)
            return
        name = self.attributes(element, "name")["name"]
        if element.tag == "define-rule":
            self.draft.declare(kinds.RULE, name, about, self._rule, body)
        else:
            self._declare_tree(element, name, about, body)

    def _declare_initiating_event(self, element: Element, about: About, body: list[Element]) -> None:
        found = self.attributes(element, "name", optional=("event-tree",))
        for child in body:
            self.unexpected(child, "in an initiating event", ("label", "attributes"))

        def build(_: Entry) -> InitiatingEvent:
            tree = found.get("event-tree")
            return InitiatingEvent(self.draft.started_tree(tree, element.where) if tree else None, about)

        self.draft.declare(kinds.INITIATING_EVENT, found["name"], about, build)

    def _declare_tree(self, element: Element, name: str, about: About, body: list[Element]) -> None:
        self._tree = name
        self._functional_events: dict[str, About] = {}
        sequences, branches, starts = [], [], []
        for child in body:
            if child.tag == "initial-state":
                starts.append(child)
            elif child.tag == "define-functional-event":
                self._declare_functional_event(child)
            elif child.tag == "define-sequence":
                sequences.append(self._declare_sequence(child))
            elif child.tag == "define-branch":
                branches.append(self._declare_branch(child))
            else:
                self.unexpected(child, "in an event tree", _PARTS)

        def build(_: Entry) -> EventTree | None:
            start = self.only(element, starts, "<initial-state>")
            if start:
                self.inside(start)
            if start is None:
                return None
            return EventTree(
                self._functional_events,
                {entry.name: entry.value for entry in sequences},
                {entry.name: entry.value for entry in branches},
                self._path(start),
                about,
            )

        self.draft.declare(kinds.EVENT_TREE, name, about, build)

    def _declare_functional_event(self, element: Element) -> None:
        name = self.attributes(element, "name")["name"]
        about, body, _ = self.described(element)
        for child in body:
            self.unexpected(child, "in a functional event", ("label", "attributes"))
        self.draft.add_functional_event(self._functional_events, name, about)

    def _declare_sequence(self, element: Element) -> Entry:
        name = self.attributes(element, "name")["name"]
        about, body, settings = self.described(element, own=kinds.REQUIREMENTS)
        entry = self.draft.declare(kinds.SEQUENCE, name, about, self._rule, body)
        self.require(settings, entry)
        return entry

    def _declare_branch(self, element: Element) -> Entry:
        name = self.attributes(element, "name")["name"]
        about, body, _ = self.described(element)
        return self.draft.declare(
            kinds.BRANCH, name, about, lambda _: self._branch(element, body, about), tree=self._tree
        )

    def _rule(self, entry: Entry) -> Rule:
        return Rule(self._instructions(entry.source), entry.about)

    def _path(self, element: Element) -> Branch:
        about, body, _ = self.described(element)
        return self._branch(element, body, about)

    def _branch(self, parent: Element, body: list[Element], about: About) -> Branch:
        if not body or body[-1].tag not in _ENDS:
            self.error(parent, f"<{parent.tag}> must end in a <fork>, a <sequence> or a <branch>.")
            return Branch((), Goto("sequence", "", parent.where), about)
        *steps, end = body
        return Branch(
            self._instructions(steps), self._fork(end) if end.tag == "fork" else self._goto(end), about
        )

    def _goto(self, element: Element) -> Goto:
        name = self.attribute(element, "name")
        if element.tag == "branch":
            name = self.refer((kinds.BRANCH,), name, element, self._tree)
        else:
            name = self.refer((_JUMPS[element.tag],), name, element)
        return Goto(element.tag, name, element.where)

    def _fork(self, element: Element) -> Fork:
        event = self.attributes(element, "functional-event")["functional-event"]
        paths: dict[str, Branch] = {}
        for path in element.children:
            if path.tag != "path":
                self.unexpected(path, "in a fork", ("path",))
                continue
            state = self.attributes(path, "state")["state"]
            if state in paths:
                self.error(path, f"this fork has the state {quote(state)} twice. Rename or remove one.")
            paths[state] = self._path(path)
        self.draft.check_fork(self._functional_events, event, paths, element.where)
        return Fork(event, paths, element.where)

    def _instructions(self, elements: list[Element]) -> tuple[Instruction, ...]:
        found: list[Instruction] = []
        for element in elements:
            tag, where = element.tag, element.where
            if tag == "block":
                found += self._instructions(self.inside(element))
            elif tag == "collect-formula":
                found.append(CollectFormula(self.one_formula(element, self.inside(element)), where))
            elif tag == "collect-expression":
                found.append(CollectExpression(self.one_expression(element, self.inside(element)), where))
            elif tag == "set-house-event":
                found.append(self._set_house(element))
            elif tag in ("rule", "event-tree"):
                found.append(self._goto(element))
            elif tag != "if":
                self.unexpected(element, "among instructions", _INSTRUCTIONS)
            elif len(parts := self.inside(element)) in (2, 3):
                then, otherwise = self._instructions(parts[1:2]), self._instructions(parts[2:])
                found.append(If(self.expression(parts[0]), then, otherwise, where))
            else:
                self.error(element, "<if> takes a test and one or two instructions. Group more in a <block>.")
        return tuple(found)

    def _set_house(self, element: Element) -> SetHouse:
        found = self.attributes(element, "name", optional=("direction",))
        if (direction := found.get("direction", "forward")).lower() != "forward":
            hint = "A house event is set for the rest of the path only: set it earlier."
            self.error(element, f"the direction {quote(direction)} is not supported. {hint}")
        name = self.refer((kinds.HOUSE_EVENT,), found["name"], element)
        return SetHouse(name, self.constant(element), element.where)

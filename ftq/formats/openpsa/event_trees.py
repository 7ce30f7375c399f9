"""Reads Open-PSA's event trees and rules into a draft."""

from ftq.formats.keywords import BRANCH_ENDS, GOTO_KINDS, INSTRUCTIONS
from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.terms import TermReader
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.parts import About
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Entry

_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")


class EventTreeReader(TermReader):
    """Reads one event tree or rule."""

    def declare(self, element: Element) -> None:
        about, body, _ = self.described(element)
        name = self.attributes(element, "name")["name"]
        if element.tag == "define-rule":
            self.draft.declare(kinds.RULE, name, about, self._rule, body)
        else:
            self._declare_tree(element, name, about, body)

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

        def build(_: Entry) -> trees.EventTree | None:
            start = self.only(element, starts, "<initial-state>")
            if start is None:
                return None
            self.inside(start)
            return trees.EventTree(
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
        about, body, settings = self.described(element, own=(*kinds.REQUIREMENTS, "end-state"))
        entry = self.draft.declare(kinds.SEQUENCE, name, about, self._rule, body)
        self.require(settings, entry)
        for key, text, attribute in settings:
            if key == "end-state":
                self.draft.add_outcome(text, name, attribute.where)
        return entry

    def _declare_branch(self, element: Element) -> Entry:
        name = self.attributes(element, "name")["name"]
        about, body, _ = self.described(element)
        return self.draft.declare(
            kinds.BRANCH, name, about, lambda _: self._branch(element, body, about), tree=self._tree
        )

    def _rule(self, entry: Entry) -> trees.Rule:
        return trees.Rule(self._instructions(entry.source), entry.about)

    def _path(self, element: Element) -> trees.Branch:
        about, body, _ = self.described(element)
        return self._branch(element, body, about)

    def _branch(self, parent: Element, body: list[Element], about: About) -> trees.Branch:
        if not body or body[-1].tag not in BRANCH_ENDS:
            self.error(parent, f"<{parent.tag}> must end in a <fork>, a <sequence> or a <branch>.")
            return trees.Branch((), trees.Goto("sequence", "", parent.where), about)
        *steps, end = body
        read_end = self._fork if end.tag == "fork" else self._goto
        return trees.Branch(self._instructions(steps), read_end(end), about)

    def _goto(self, element: Element) -> trees.Goto:
        """A reference to a rule, an event tree, a sequence, or a branch of this tree."""
        tree = self._tree if element.tag == "branch" else ""
        name = self.refer((GOTO_KINDS[element.tag],), self.attribute(element, "name"), element, tree)
        return trees.Goto(element.tag, name, element.where)

    def _fork(self, element: Element) -> trees.Fork:
        event = self.attributes(element, "functional-event")["functional-event"]
        paths: dict[str, trees.Branch] = {}
        for path in element.children:
            if path.tag != "path":
                self.unexpected(path, "in a fork", ("path",))
                continue
            state = self.attributes(path, "state")["state"]
            if state in paths:
                self.error(path, f"this fork has the state {quote(state)} twice. Rename or remove one.")
            paths[state] = self._path(path)
        self.draft.check_fork(self._functional_events, event, paths, element.where)
        return trees.Fork(event, paths, element.where)

    def _instructions(self, elements: list[Element]) -> tuple[trees.Instruction, ...]:
        found: list[trees.Instruction] = []
        for element in elements:
            tag, where = element.tag, element.where
            if tag == "block":
                found += self._instructions(self.inside(element))
            elif tag == "collect-formula":
                found.append(trees.CollectFormula(self.one_formula(element, self.inside(element)), where))
            elif tag == "collect-expression":
                found.append(
                    trees.CollectExpression(self.one_expression(element, self.inside(element)), where)
                )
            elif tag == "set-house-event":
                found.append(self._set_house(element))
            elif tag in ("rule", "event-tree"):
                found.append(self._goto(element))
            elif tag != "if":
                self.unexpected(element, "among instructions", (*INSTRUCTIONS, "block"))
            elif len(parts := self.inside(element)) in (2, 3):
                then, otherwise = self._instructions(parts[1:2]), self._instructions(parts[2:])
                found.append(trees.If(self.expression(parts[0]), then, otherwise, where))
            else:
                self.error(element, "<if> takes a test and one or two instructions. Group more in a <block>.")
        return tuple(found)

    def _set_house(self, element: Element) -> trees.SetHouse:
        found = self.attributes(element, "name", optional=("direction",))
        if (direction := found.get("direction", "forward")).lower() != "forward":
            hint = "A house event is set for the rest of the path only: set it earlier."
            self.error(element, f"the direction {quote(direction)} is not supported. {hint}")
        name = self.refer((kinds.HOUSE_EVENT,), found["name"], element)
        return trees.SetHouse(name, self.constant(element), element.where)

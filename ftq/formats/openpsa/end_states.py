"""Reads Open-PSA's initiating events and consequences, and groups of both, into a draft."""

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.terms import TOP_SETTINGS, TermReader
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.parts import Frequency
from ftq.model.validation import draft as kinds
from ftq.model.validation.draft import Entry
from ftq.model.validation.initiators import ASSUMED_YEARLY, frequency_in_unit

_HELD = ("frequency", "parameter", "float", "basic-event", "gate", "house-event", "event")
_INITIATING = ("initiating-event", "initiating-event-group")
_CONSEQUENCES = ("consequence", "consequence-group")


class InitiatingReader(TermReader):
    """Reads an initiating event, or a group of them."""

    def declare(self, element: Element) -> None:
        found = self.attributes(element, "name", optional=("event-tree",))
        about, body, _ = self.described(element)

        def tree() -> str | None:
            return self.draft.started_tree(found.get("event-tree", ""), element.where) or None

        def event(_: Entry) -> trees.InitiatingEvent:
            return trees.InitiatingEvent(tree(), about, *self._held(element, body))

        def group(_: Entry) -> trees.InitiatingGroup:
            members = self.among(body, _INITIATING, "in a group of initiating events")
            return trees.InitiatingGroup(
                tree(), tuple(self.named(kinds.INITIATING, m) for m in members), about
            )

        if element.tag == "define-initiating-event":
            self.draft.declare(kinds.INITIATING_EVENT, found["name"], about, event)
        else:
            self.draft.declare(kinds.INITIATING_GROUP, found["name"], about, group)

    def _held(self, parent: Element, body: list[Element]) -> tuple[Frequency | None, str | None]:
        """An initiating event's frequency, or the event or gate that it holds."""
        if body and body[0].tag in _CONSEQUENCES:
            hint = "Link the sequence to the next tree with <event-tree>."
            self.error(body[0], f"an initiating event that is a <{body[0].tag}> is not supported. {hint}")
            return None, None
        children = self.among(body, _HELD, "in an initiating event")
        child = self.only(parent, children, "frequency, event, gate or parameter") if children else None
        if child is None:
            return None, None
        if child.tag == "frequency":
            return self.frequency(child), None
        if child.tag in ("parameter", "float"):
            value = self.expression(child)
            stated = frequency_in_unit(value, self.draft.unit_of(value))
            if not stated:
                self.diagnostics.warn(child.where, f"{self.draft.current} {ASSUMED_YEARLY}")
            return stated or Frequency(value, "year"), None
        name = str(self.formula(child))
        if child.tag == "basic-event":
            self.draft.held_events.append((name, child.where))
        return None, name


class ConsequenceReader(TermReader):
    """Reads a consequence or a group of them. Both are end states.

    Beyond the specification, either may list several sequences. Each follows the initiating event that is
    named just before it, or else any.
    """

    def declare(self, element: Element) -> None:
        name = self.attributes(element, "name")["name"]
        about, body, settings = self.described(element, own=TOP_SETTINGS)

        def build(entry: Entry) -> trees.EndState:
            self.require(settings, entry)
            parts = self.among(body, (*_INITIATING, "sequence", *_CONSEQUENCES), f"in <{element.tag}>")
            inner = [self.named((kinds.END_STATE,), part) for part in parts if part.tag in _CONSEQUENCES]
            outcomes = self._outcomes([part for part in parts if part.tag not in _CONSEQUENCES])
            return trees.EndState(outcomes, tuple(inner), about, self.measure(settings))

        self.draft.declare(kinds.END_STATE, name, about, build)

    def _outcomes(self, parts: list[Element]) -> tuple[trees.Outcome, ...]:
        if len(parts) == 2 and parts[1].tag != "sequence":  # one pair, in either order
            parts.reverse()
        outcomes, after = [], None
        for part, following in zip(parts, [*parts[1:], None], strict=False):
            if part.tag == "sequence":
                outcomes.append(trees.Outcome(self.named((kinds.SEQUENCE,), part), after))
                after = None
            elif following and following.tag == "sequence":
                after = self.named(kinds.INITIATING, part)
            else:
                self.error(part, f"<{part.tag}> needs a <sequence> after it.")
        return tuple(outcomes)

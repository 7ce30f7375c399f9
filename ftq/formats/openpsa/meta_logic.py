"""Reads Open-PSA's substitutions and alignments into a draft."""

from itertools import count

from ftq.formats.openpsa.elements import Element
from ftq.formats.openpsa.event_trees import EventTreeReader
from ftq.model.definitions.meta_logic import SUBSTITUTION_TYPES, Alignment, Phase, Substitution
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Entry

_PARTS = ("hypothesis", "source", "target")


class MetaLogicReader(EventTreeReader):
    """Reads one substitution or alignment."""

    def declare(self, element: Element) -> None:
        about, body, _ = self.described(element)
        if element.tag == "define-alignment":
            name = self.attributes(element, "name")["name"]
            self.draft.declare(kinds.ALIGNMENT, name, about, self._alignment, body)
            return
        found = self.attributes(element, optional=("name", "type"))
        taken = self.draft.spaces[kinds.SUBSTITUTION]
        unnamed = (new for n in count(len(taken) + 1) if (new := f"substitution-{n}") not in taken)
        kind = self.choice(element, "type of substitution", found.get("type", ""), SUBSTITUTION_TYPES)
        name, source = found.get("name") or next(unnamed), (element, body, kind)
        self.draft.declare(kinds.SUBSTITUTION, name, about, self._substitution, source)

    def _substitution(self, entry: Entry) -> Substitution | None:
        element, body, kind = entry.source
        body = self.among(body, _PARTS, "in a substitution")
        hypotheses, sources, targets = ([child for child in body if child.tag == tag] for tag in _PARTS)
        hypothesis = self.only(element, hypotheses, "<hypothesis>")
        target = self.only(element, targets, "<target>")
        if not (hypothesis and target):
            return None
        is_constant = any(child.tag == "constant" for child in self.inside(target))
        return Substitution(
            self.one_formula(hypothesis, self.inside(hypothesis)),
            tuple(name for source in sources for name in self._events(source)),
            self.constant(target) if is_constant else self._events(target),
            entry.about,
            kind,
        )

    def _events(self, parent: Element) -> tuple[str, ...]:
        if not self.inside(parent):
            self.error(parent, f"<{parent.tag}> is empty. Put a <basic-event> in it.")
        listed = self.among(parent.children, ("basic-event", "event"), f"in <{parent.tag}>")
        return tuple(str(self.formula(child)) for child in listed)

    def _alignment(self, entry: Entry) -> Alignment:
        phases: dict[str, Phase] = {}
        for element in self.among(entry.source, ("define-phase",), "in an alignment"):
            found = self.attributes(element, "name", "time-fraction")
            if found["name"] in phases:
                self.error(element, f"{entry} has the phase {quote(found['name'])} twice. Rename one.")
            about, body, _ = self.described(element)
            steps = map(self._set_house, self.among(body, ("set-house-event",), "in a phase"))
            fraction = self.number(element, found["time-fraction"])
            states = {step.name: step.state for step in steps}
            phases[found["name"]] = Phase(fraction.value if fraction else 0.0, states, about)
        return Alignment(phases, entry.about)

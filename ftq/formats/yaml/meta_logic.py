"""Reads the sections "substitutions" and "alignments" of a YAML model into a draft."""

from ftq.formats.text import parse_truth
from ftq.formats.yaml.nodes import Map, Node, Scalar
from ftq.formats.yaml.terms import ABOUT_KEYS, Fields, TermReader
from ftq.model.definitions.meta_logic import SUBSTITUTION_TYPES, Alignment, Phase, Substitution
from ftq.model.validation import draft as kinds
from ftq.model.validation.diagnostics import quote
from ftq.model.validation.draft import Entry

SUBSTITUTION_KEYS = ("hypothesis", "source", "target", "type", *ABOUT_KEYS)
ALIGNMENT_KEYS = ("phases", *ABOUT_KEYS)
PHASE_KEYS = ("time-fraction", "set-house-event", *ABOUT_KEYS)


class MetaLogicReader(TermReader):
    """Declares each substitution and alignment with a function that builds it once all names are known."""

    def declare(self, sections: Fields) -> None:
        for section, kind, known, required, build in (
            ("substitutions", kinds.SUBSTITUTION, SUBSTITUTION_KEYS, ("hypothesis", "target"), self._rule),
            ("alignments", kinds.ALIGNMENT, ALIGNMENT_KEYS, ("phases",), self._alignment),
        ):
            for key, node in self.pairs(sections.get(section), quote(section)):
                fields = self.fields(node, f"{kind} {quote(key.text)}", known, required)
                if all(word in fields for word in required):
                    self.draft.declare(kind, self.name(key), self.about(key, fields), build, fields)

    def _rule(self, entry: Entry) -> Substitution:
        fields = entry.source
        return Substitution(
            self.formula(fields["hypothesis"]),
            self._events(fields.get("source")),
            self._target(fields["target"]),
            entry.about,
            self.choice(fields["type"], "type of substitution", SUBSTITUTION_TYPES)
            if "type" in fields
            else "",
        )

    def _events(self, node: Node | None) -> tuple[str, ...]:
        return tuple(self.refer(kinds.INPUTS, item) for item in self.items(node))

    def _target(self, node: Node) -> tuple[str, ...] | bool:
        """A constant, or events. An event that is called `false` goes in quotes or in a list."""
        if isinstance(node, Scalar) and node.plain and node.text.lower() in ("true", "false"):
            return bool(parse_truth(node.text))
        if not self.items(node):
            self.expected(node, "an event, true or false")
        return self._events(node)

    def _alignment(self, entry: Entry) -> Alignment:
        listed = self.pairs(entry.source["phases"], '"phases"')
        return Alignment({self.name(key): self._phase(key, node) for key, node in listed}, entry.about)

    def _phase(self, key: Scalar, node: Node) -> Phase:
        """A bare number is short for the time fraction."""
        fields = {"time-fraction": node}
        if isinstance(node, Map):
            fields = self.fields(node, f"phase {quote(key.text)}", PHASE_KEYS, required=("time-fraction",))
        fraction = self.number(fields["time-fraction"]) if "time-fraction" in fields else None
        states = {
            self.refer((kinds.HOUSE_EVENT,), name): self.truth(state)
            for name, state in self.pairs(fields.get("set-house-event"), '"set-house-event"')
        }
        return Phase(fraction or 0.0, states, self.about(key, fields))

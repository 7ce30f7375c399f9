"""Reads what a YAML model says of itself as a whole: its tops, mission time, limits and dependences."""

from ftq.formats.keywords import parse_frequency
from ftq.formats.yaml import units
from ftq.formats.yaml.nodes import Map, Node, Scalar
from ftq.formats.yaml.terms import Fields, TermReader
from ftq.model.definitions import parts
from ftq.model.validation import draft as kinds

DEPENDENCE_KEYS = ("between", "degree")


class SettingsReader(TermReader):
    """Puts the settings of one file into the draft."""

    def read(self, root: Node, fields: Fields) -> None:
        draft = self.draft
        draft.describe(self.text(fields.get("name")), self.about(root, fields))
        tops = self.items(fields.get("top"))
        if "top" in fields and not tops:
            self.expected(fields["top"], "the name of a gate")
        draft.tops += [(top, item.where) for item in tops if (top := self.name(item))]
        if (node := fields.get("mission-time")) and (hours := self._hours(node)) is not None:
            draft.set_mission_time(hours, node.where)
        if measure := self.measure(fields):
            draft.set_measure(measure, fields["measure"].where)
        if node := fields.get("source-cutoff"):
            draft.source_cutoff = self.number(node, 0, 1)
        if "require" in fields:
            self._requirements(fields["require"])
        for item in self.items(fields.get("dependence")):
            self._dependence(item)

    def _hours(self, node: Node) -> float | None:
        measured = units.with_unit(node.text) if isinstance(node, Scalar) else None
        return measured[1].value if measured and measured[0] == units.TIME else self.number(node)

    def _requirements(self, node: Node) -> None:
        """Limits for every top, and mappings of limits under the names of tops."""
        for_all = {}
        for key, value in self.pairs(node, '"require"'):
            if isinstance(value, Map) and value.pairs:
                self._limits(value, self.name(key))
            else:
                for_all[key.text] = key, value
        self._limits(Map(for_all, *node.where), None)

    def _limits(self, node: Map, top: str | None) -> None:
        for kind, value in self.fields(node, '"require"', kinds.REQUIREMENTS).items():
            if kind == "max-frequency":
                self._frequency_limit(value, top)
            elif (limit := self.number(value)) is not None:
                self.draft.require(kind, limit, top, value.where)

    def _frequency_limit(self, node: Node, top: str | None) -> None:
        try:
            limit, per = parse_frequency(node.text if isinstance(node, Scalar) else "")
        except ValueError as error:
            self.error(node, str(error))
        else:
            self.draft.require("max-frequency", limit, top, node.where, per)

    def _dependence(self, node: Node) -> None:
        fields = self.fields(node, "a dependence", DEPENDENCE_KEYS, required=DEPENDENCE_KEYS)
        if len(fields) < len(DEPENDENCE_KEYS):
            return
        names = [self.name(item) for item in self.items(fields["between"])]
        degree = self.number(fields["degree"], -1, 1)
        if len(names) != 2:
            self.error(fields["between"], f"a dependence is between two events, not {len(names)}.")
        elif all(names):
            self.draft.dependences.append(parts.Dependence(names[0], names[1], degree or 0.0, node.where))

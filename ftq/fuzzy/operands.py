"""Reads the operands of an assessment file's steps: fuzzy numbers, written out or from earlier steps."""

from collections.abc import Collection

from ftq.formats.keywords import SHAPES
from ftq.formats.yaml.nodes import Map, Node, NodeReader, Scalar
from ftq.fuzzy.number import Fuzzy
from ftq.fuzzy.tools import STEPS, Finding
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.numbers import at_most

_LARGEST = 1e100  # so that sums and products of operands stay finite


class Unusable(Exception):
    """A step cannot be computed. The error has been recorded already, so the caller goes on to the next."""


class OperandReader(NodeReader):
    """Reads checked values from YAML nodes. Its own methods record an error and then raise `Unusable`."""

    def __init__(self, diagnostics: Diagnostics, steps: Collection[str]) -> None:
        super().__init__(diagnostics)
        self._steps = steps
        self._known: dict[str, Fuzzy | None] = {}

    def record(self, step: str, finding: Finding | None) -> None:
        """Make a step's values available to later steps. A step that failed has none."""
        values = finding.values if finding else {}
        self._known.update({f"{step}.{name}": value for name, value in values.items()})
        self._known[step] = next(iter(values.values()), None)

    def refusal(self, node: Node, text: str) -> Unusable:
        """Record an error, and return the exception to raise."""
        self.error(node, text)
        return Unusable()

    def keyed(
        self, node: Node, what: str, required: Collection[str], optional: Collection[str] = ()
    ) -> dict[str, Node]:
        """The fields of a mapping that has all the `required` keys, and no others but the `optional` ones."""
        errors = self.diagnostics.error_count
        fields = self.fields(node, what, [*required, *optional], required)
        if self.diagnostics.error_count > errors:
            raise Unusable
        return fields

    def only(self, node: Node, fields: Collection[str], what: str, keys: Collection[str]) -> str:
        """The one of `keys` that is among `fields`."""
        given = [key for key in fields if key in keys]
        if len(given) != 1:
            raise self.refusal(node, f"{what} needs exactly one of these keys: {', '.join(keys)}.")
        return given[0]

    def named(self, node: Node, what: str) -> list[tuple[Scalar, Node]]:
        """The entries of a mapping whose keys the user chooses. It must have at least one."""
        if not (isinstance(node, Map) and node.pairs):
            self.expected(node, f'{what} as a mapping of one or more, "name: value"')
            raise Unusable
        return list(node.pairs.values())

    def member(self, node: Node, known: Collection[str], what: str) -> str:
        """A name that is one of `known`."""
        name = self.name(node)
        if name not in known:
            raise self.refusal(node, f"{quote(name)} is not {what}.{self.diagnostics.hint(name, known)}")
        return name

    def real(self, node: Node, low: float = -_LARGEST, high: float = _LARGEST) -> float:
        value = self.number(node, low, high)
        if value is None:
            raise Unusable
        return value

    def reals(self, node: Node, low: float = -_LARGEST, high: float = _LARGEST) -> list[float]:
        if not self.items(node):
            raise self.refusal(node, "expected a list of numbers, but found none.")
        return [self.real(item, low, high) for item in self.items(node)]

    def fuzzy(self, node: Node, low: float = -_LARGEST, high: float = _LARGEST) -> Fuzzy:
        """A number, a shape, or an earlier step's value, wholly from `low` to `high`."""
        if isinstance(node, Scalar):
            if node.text[:1] in "0123456789+-." and node.text.partition(".")[0] not in self._steps:
                return Fuzzy.shaped([self.real(node, low, high)], STEPS)
            value = self._earlier(node)
            least, most = value.cut(0)
            if not (at_most(low, least) and at_most(most, high)):
                span = f"runs from {least:g} to {most:g}, but here it must be from {low:g} to {high:g}."
                raise self.refusal(node, f"{quote(node.text)} {span}")
            return Fuzzy(value.lows.clip(low, high), value.highs.clip(low, high))
        if not isinstance(node, Map):
            raise self.refusal(node, "a list of numbers needs its shape, as in {triangle: [1, 2, 4]}.")
        fields = self.keyed(node, "a fuzzy number", (), SHAPES)
        shape = self.only(node, fields, "a fuzzy number", SHAPES)
        corners = self.reals(fields[shape], low, high)
        if len(corners) != SHAPES[shape]:
            text = f'"{shape}" takes a list of {SHAPES[shape]} numbers, not {len(corners)}.'
            raise self.refusal(node, text)
        if corners != sorted(corners):
            text = f"the {shape} {corners} is reversed or out of order. List it from low to high."
            raise self.refusal(node, text)
        return Fuzzy.shaped(corners, STEPS)

    def _earlier(self, node: Scalar) -> Fuzzy:
        """The value that `step` or `step.value` refers to."""
        name = node.text
        if value := self._known.get(name):
            return value
        step = max((s for s in self._steps if f"{name}.".startswith(f"{s}.")), key=len, default=None)
        if step is None:
            hint = (
                self.diagnostics.hint(name, self._known) or " Give a number, a shape or the name of a step."
            )
            raise self.refusal(node, f"{quote(name)} is not defined.{hint}")
        if step not in self._known:
            raise self.refusal(node, f"a step can only use those above it. Move {quote(step)} up.")
        if self._known[step] is None:
            raise Unusable
        own = [known for known in self._known if known.startswith(f"{step}.")]
        hint = self.diagnostics.choices(name, own)
        raise self.refusal(node, f"{quote(name)} is not a value of that step.{hint}")

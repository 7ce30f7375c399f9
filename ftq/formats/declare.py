"""Gates and basic events from plain values, for the reader of a simple format.

    def read(file: File, files: Files, draft: Draft) -> None:
        for number, line in enumerate(file.text(draft.diagnostics).splitlines(), 1):
            ...
            declare_gate(draft, "no-flow", "or", ["pump", "valve"], Where(file.shown, number))
            declare_basic_event(draft, "pump", parse_number("1e-3"), Where(file.shown, number))

Definitions may come in any order. Undefined and repeated names, cycles and probabilities out of range are
reported later, each with its line, as for any format.
"""

from collections.abc import Sequence

from ftq.errors import Where
from ftq.model.definitions.parts import About, BasicEvent, Gate, Quantity
from ftq.model.validation.draft import BASIC_EVENT, GATE, INPUTS, Draft, Entry


def declare_gate(
    draft: Draft, name: str, op: str, inputs: Sequence[str], where: Where, least: int = 0
) -> None:
    """A gate over named inputs. `op` and `least` are those of `Formula`: 2 of 3 is "count" with least 2."""

    def build(entry: Entry) -> Gate:
        names = [draft.refer(INPUTS, item, *where) for item in inputs]
        return Gate(draft.formula(op, names, [entry.about] * len(names), where, least), entry.about)

    draft.declare(GATE, name, About(where), build)


def declare_basic_event(draft: Draft, name: str, probability: Quantity | None, where: Where) -> None:
    """A basic event. With None for its probability, it is not yet assessed."""
    draft.declare(BASIC_EVENT, name, About(where), lambda entry: BasicEvent(probability, entry.about))

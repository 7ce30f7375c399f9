"""Writes a coherent fault tree with one top as Galileo."""

from collections.abc import Iterator

from ftq.formats.event_data import EventData
from ftq.formats.flatten import FlatGate, flatten, what_is_lost
from ftq.formats.writing import number_text
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import depends_on_time


def write_galileo(model: Model) -> str:
    """The model as one file. Raises ModelError for all that Galileo cannot express."""
    tree = flatten(model, "Galileo")
    for top in tree.tops[1:]:
        tree.refuse(top, "the role of a second top")
    for name in (*tree.gates, *tree.events):
        if '"' in name or not name.isprintable():
            tree.refuse(name, "a quote or a control character in its name")
    for name, gate in tree.gates.items():
        if any(negated for _, negated in gate.inputs):
            tree.refuse(name, "a negation")
    for name, data in tree.events.items():
        if data.frequency:
            tree.refuse(name, "a frequency")
    tree.diagnostics.check()
    lines = [f'toplevel "{tree.tops[0]}"', *(_gate(name, gate) for name, gate in tree.gates.items())]
    lines += [_event(name, data) for name, data in tree.events.items()]
    return "".join(f"{line};\n" for line in lines)


def notes(model: Model) -> Iterator[str]:
    yield from what_is_lost(model)
    if model.source_cutoff is not None:
        yield "the cut-off of the file's own tool was left out."
    if depends_on_time(model, model.events):
        hours = number_text(model.mission_time)
        yield f"Galileo has no mission time. Read the result with --mission-time {hours}."


def _gate(name: str, gate: FlatGate) -> str:
    kind = f"{gate.least}of{len(gate.inputs)}" if gate.op == "count" else gate.op
    return " ".join((f'"{name}"', kind, *(f'"{item}"' for item, _ in gate.inputs)))


def _event(name: str, data: EventData) -> str:
    # Dormancy has no effect in a static tree, but some tools require it.
    if data.rate:
        return f'"{name}" lambda={number_text(data.rate)} dorm=1'
    return f'"{name}" prob={number_text(data.probability)} dorm=1' if data.probability else f'"{name}"'

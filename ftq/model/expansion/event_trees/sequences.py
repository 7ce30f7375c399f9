"""Replaces a model's event trees with one gate for each sequence."""

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Gate, Input
from ftq.model.expansion.additions import Additions
from ftq.model.expansion.event_trees.house_event_variants import HouseEventVariants
from ftq.model.expansion.event_trees.links import starting_points
from ftq.model.expansion.event_trees.paths import PathWalker
from ftq.model.expansion.event_trees.sequence_formulas import SequenceFormulas


def expand_event_trees(model: Model, *, as_tops: bool) -> Model:
    """The model with gates for its sequences, which `as_tops` adds to the tops.

    A sequence S whose formula differs from one initiating event to another becomes S[I1], S[I2] and so on.
    """
    additions = Additions(model)
    walker, builder = PathWalker(model, HouseEventVariants(model, additions)), SequenceFormulas(additions)
    reached: dict[str, list[tuple[str, Input]]] = {}
    for start, initiator in starting_points(model):
        for sequence, formula in builder.formulas(walker.walk(start, initiator)).items():
            reached.setdefault(sequence, []).append((initiator or start, formula))

    warnings = list(model.warnings)
    names: dict[str, list[str]] = {}
    for tree in model.event_trees.values():
        for sequence, (_, about) in tree.sequences.items():
            ways = reached.get(sequence, [])
            if not ways:
                warnings.append(Message(about.where, f'no path reaches sequence "{sequence}".'))
            if all(formula == ways[0][1] for _, formula in ways):
                formulas = {sequence: ways[0][1] if ways else False}
            else:
                formulas = {additions.fresh(f"{sequence}[{origin}]"): formula for origin, formula in ways}
            additions.gates.update({name: Gate(formula, about) for name, formula in formulas.items()})
            names[sequence] = list(formulas)

    tops = (*model.tops, *names) if as_tops else model.tops
    return additions.merged()._replace(
        event_trees={},
        initiating_events={},
        rules={},
        tops=tuple(name for top in tops for name in names.get(top, [top])),
        requirements=tuple(
            requirement._replace(top=name)
            for requirement in model.requirements
            for name in names.get(requirement.top or "", [requirement.top])
        ),
        warnings=tuple(warnings),
        decisions=tuple(walker.decisions.values()),
    )

"""Turns a model as written into one with only gates, basic events, house events and parameters."""

from collections.abc import Iterable
from functools import partial

from ftq.model.definitions.model import Model
from ftq.model.definitions.traverse import names_in


def expand(model: Model) -> Model:
    """An equivalent model without groups, event trees, substitutions and alignments, and with its `tops`.

    Members of groups and sequences become gates. Sequences and end states become `sums`, and an initiating
    event with a frequency becomes an initiator. If the model declares no tops, they are the gates that no
    gate uses, the sequences and the end states. `generated` names the gates and events that the user did not
    name. `written` keeps the model as it was. Expanding twice changes nothing.
    """
    if model.written:
        return model
    declared = model.tops
    model = model._replace(written=model)
    if not declared:
        used = names_in(gate.formula for gate in model.gates.values()) | model.generated
        model = model._replace(tops=tuple([name for name in model.gates if name not in used]))
    if model.common_causes:
        from ftq.model.expansion.common_causes import expand_common_causes

        model = expand_common_causes(model)
    if model.alignments:
        from ftq.model.expansion.alignments import expand_alignments

        return expand_alignments(model, _roots(model), partial(_expand_logic, as_tops=not declared))
    return _expand_logic(model, as_tops=not declared)


def expand_for(model: Model, tops: Iterable[str]) -> Model:
    """`expand`, for an analysis of these tops. Substitutions and alignments then apply to inner gates too."""
    model = expand(model)
    written = model.written or model
    if not (written.substitutions or written.alignments):
        return model
    members = {name for group in written.common_causes.values() for name in group.members}
    gates = {*written.gates, *members, *written.generated}.difference(model.tops, written.inner_tops)
    named = (top[:end] for top in tops for end in range(len(top) + 1) if top[end : end + 1] in ("@", ""))
    if not (inner := tuple(dict.fromkeys(name for name in named if name in gates))):
        return model
    return expand(written._replace(inner_tops=written.inner_tops + inner))._replace(warnings=model.warnings)


def _roots(model: Model) -> list[str]:
    """Every name whose value may be asked for."""
    required = (requirement.top for requirement in model.requirements if requirement.top)
    return list(dict.fromkeys([*model.tops, *required, *model.inner_tops]))


def _expand_logic(model: Model, as_tops: bool) -> Model:
    """Expand the event trees and the substitutions."""
    constraint = None
    if model.substitutions:
        from ftq.model.expansion.substitutions import add_constraint

        model, constraint = add_constraint(model)
    if model.event_trees or model.end_states:
        from ftq.model.expansion.event_trees.sequences import expand_event_trees

        model = expand_event_trees(model, as_tops=as_tops, constraint=constraint)
    if model.substitutions:
        from ftq.model.expansion.substitutions import apply_substitutions

        model = apply_substitutions(model, _roots(model), constraint)
    return model

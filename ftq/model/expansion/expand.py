"""Turns a model as written into one with only gates, basic events, house events and parameters."""

from ftq.model.definitions.model import Model
from ftq.model.definitions.traverse import names_in


def expand(model: Model) -> Model:
    """An equivalent model without common-cause groups and event trees, and with `tops` filled in.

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
    if model.event_trees or model.end_states:
        from ftq.model.expansion.event_trees.sequences import expand_event_trees

        model = expand_event_trees(model, as_tops=not declared)
    return model

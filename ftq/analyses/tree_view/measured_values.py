"""The values in a tree view whose top has another measure than the probability at the mission time.

Each node takes the top's measure where that says more than its probability: a node above an initiator has a
frequency, and one that changes with time has its average or peak. The other nodes keep their probabilities.
"""

from collections.abc import Mapping, Sequence

from ftq.analyses.time_sharing import share_time
from ftq.analyses.tree_view.gate_values import NO_DATA, Value, between
from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.measures.measure import Measure
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Gate, Input
from ftq.model.definitions.tops import initiators_of
from ftq.model.definitions.traverse import names_above, names_in, names_under, parents_of
from ftq.model.expansion.additions import Additions
from ftq.model.expressions.probabilities import depends_on_time


def measured_value(model: Model, top: str, measure: Measure, budget: Budget) -> Value:
    """A top's value under a measure, or why it has none."""
    try:
        budget.check()
        found = MeasuredTop(model, top, measure, budget).narrow()
    except ModelError as error:
        lacks_data = any(event.given is None for event in model.events.values())
        return NO_DATA if lacks_data else Value("unknown", reason=error.messages[0].text.removesuffix("."))
    except NotApplicable as error:
        return Value("unknown", reason=str(error))
    except LimitReached as error:
        return Value("limit", reason=str(error))
    value = between("exact" if found.exact else "enclosure", found.lower, found.upper)
    return value._replace(reason=found.reason, measure=measure)


def measured_values(
    model: Model, top: str, parts: Sequence[Input], measure: Measure, budget: Budget
) -> Mapping[int, Value]:
    """The values that take the place of probabilities, by their index among the parts under the top."""
    under = names_under(model, [top]) | {top}
    initiators = initiators_of(model, top) if measure.is_frequency else []
    timed = (name for name in under if name in model.events and depends_on_time(model, [name]))
    # Beside initiators, the other events are only conditions, whatever their rates.
    of_conditions = measure if not initiators else Measure("average") if measure.is_mean else None
    parents = parents_of({name: model.gates[name] for name in under & model.gates.keys()})
    rules = (
        (names_above(parents, initiators) | {top}, measure),
        (names_above(parents, timed), of_conditions),
    )
    additions, gates = Additions(model), {}
    wanted: dict[str, Measure] = {}
    for index, part in enumerate(parts):
        names = names_in([part])
        if own := next((own for above, own in rules if not above.isdisjoint(names)), None):
            if not (isinstance(part, str) and part in model.gates):
                additions.gates[name := additions.fresh("formula")] = Gate(part, model.about)
                part = name
            gates[index], wanted[part] = part, own
    extended = additions.merged()

    def job(name: str, share: Budget) -> Value:
        return measured_value(extended, name, wanted[name], share)

    found = dict(zip(wanted, share_time(list(wanted), job, lambda value: value.limited, budget), strict=True))
    return {index: found[name] for index, name in gates.items()}

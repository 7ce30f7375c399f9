"""The error for tops that cannot be quantified, because events under them have no probability."""

from collections.abc import Sequence

from ftq.budget import Budget
from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import about_top, terms_of
from ftq.model.definitions.traverse import names_under
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.reading import no_probability

_MOST_LINES = 10  # each for one event; the others share a line
_MOST_NAMED = 20  # in one line


def require_data(model: Model, tops: Sequence[str], budget: Budget, initiators_allowed: bool = False) -> None:
    """Raise one ModelError for the events without a probability. It names the tops that need none of them."""
    lacking = {
        name
        for name, event in model.events.items()
        if event.probability is None and not (initiators_allowed and event.frequency)
    }
    if not lacking:
        return
    gates = dict.fromkeys(term.gate for name in tops for term in terms_of(model, name))
    if lacking.isdisjoint(names_under(model, gates)):
        return
    # A constant may mask an event, so it is the folded tree that counts.
    missing = {
        gate: lacking.intersection(FaultTreeProblem(model, gate, budget).modelled.events) for gate in gates
    }
    errors = sorted((no_probability(model, name), name) for name in set().union(*missing.values()))
    if not errors:
        return
    messages = [message for message, _ in errors[:_MOST_LINES]]
    if others := errors[_MOST_LINES:]:
        names = _listed([name for _, name in others])
        messages.append(Message(others[0][0].where, f"{len(others):,} more without a probability: {names}."))
    lacks = {top: any(missing[term.gate] for term in terms_of(model, top)) for top in tops}
    if ready := [top for top in tops if not lacks[top]]:
        blocked = [top for top in tops if lacks[top]]
        advice = f"With --top, choose among the tops that have all of theirs: {_listed(ready)}."
        text = f"data is missing under {_listed(blocked)}. {advice}"
        messages.append(Message(about_top(model, blocked[0]).where, text))
    raise ModelError(messages)


def _listed(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(f'"{name}"' for name in names[:_MOST_NAMED]) + f" and {rest:,} others" * (rest > 0)

"""Turns end states into sums of their sequences' terms, over all event trees."""

from collections.abc import Iterator, Mapping, Sequence

from ftq.errors import Message, ModelError
from ftq.model.definitions.event_trees import Outcome
from ftq.model.definitions.model import Model
from ftq.model.definitions.paths import Walk
from ftq.model.definitions.sums import Sum, Term
from ftq.model.expansion.event_trees.starts import Start


def sum_end_states(
    model: Model,
    terms: Mapping[str, Sequence[Term]],
    starts: Sequence[Start],
    walks: Sequence[Walk],
    warnings: list[Message],
) -> dict[str, Sum]:
    """The sum of each end state, given the terms of each sequence. Adds to `warnings`."""
    names = {start.origin: start.names for start in starts if start.names}

    def terms_of(outcome: Outcome) -> list[Term]:
        wanted = outcome.initiating_event
        return [t for t in terms[outcome.sequence] if wanted is None or wanted in names.get(t.origin, ())]

    links = {walk.origin: _links(walk) for walk in walks}
    sums = {}
    for name, state in model.end_states.items():
        if not (state.outcomes or state.end_states):
            warnings.append(Message(state.about.where, f'end state "{name}" has no sequence, so it is 0.'))
        for outcome in state.outcomes:
            if outcome.initiating_event and not terms_of(outcome):
                text = f'"{outcome.initiating_event}" never leads to sequence "{outcome.sequence}"'
                warnings.append(Message(state.about.where, f'{text}, so that adds nothing to "{name}".'))
        unique = dict.fromkeys(term for outcome in _outcomes(model, name) for term in terms_of(outcome))
        included = {(term.origin, term.sequence) for term in unique}
        for term in unique:
            for earlier in links[term.origin].get(term.sequence, ()):
                if (term.origin, earlier) in included:
                    text = f'end state "{name}" would count "{term.sequence}" twice: "{earlier}" links to it.'
                    raise ModelError([Message(state.about.where, f"{text} Leave one of them out.")])
        sums[name] = Sum("end state", tuple(unique), state.about, state.measure)
    return sums


def _links(walk: Walk) -> dict[str, list[str]]:
    """For each sequence, the sequences that link to its tree on some path."""
    passed: list[tuple[str, ...]] = []  # by segment, up to its end
    earlier: dict[str, set[str]] = {}
    for segment in walk.segments:
        before = passed[segment.parent] if segment.parent >= 0 else ()
        if isinstance(segment.end, str):
            earlier.setdefault(segment.end, set()).update(before)
            before += (segment.end,)
        passed.append(before)
    return {sequence: sorted(names) for sequence, names in earlier.items()}


def _outcomes(model: Model, name: str) -> Iterator[Outcome]:
    """The outcomes of an end state, and of all those in it."""
    seen, pending = {name}, [name]
    for state in pending:  # the list grows as it is read
        yield from model.end_states[state].outcomes
        fresh = [inner for inner in model.end_states[state].end_states if inner not in seen]
        seen.update(fresh)
        pending += fresh

"""Finds the paths of event trees that fork twice on one functional event, which Open-PSA forbids."""

from collections.abc import Collection, Iterator, Mapping

from ftq.errors import Message, ModelError, Where
from ftq.model.definitions.event_trees import Fork
from ftq.model.definitions.model import Model
from ftq.model.definitions.paths import Walk

_HINT = "For a second demand, define a second functional event."
_MEANING = "Every state is followed again, and a test sees the later one."


def check_second_forks(model: Model, allowed_in: Collection[str]) -> Model:
    """The expanded model, with a warning for each second fork in those files. Any other raises ModelError."""
    found = sorted(dict(item for walk in model.walks for item in _second_forks(walk)).items())
    if errors := [Message(where, f"{text} {_HINT}") for where, text in found if where.file not in allowed_in]:
        raise ModelError(errors)
    warnings = (Message(where, f"{text} {_MEANING} {_HINT}") for where, text in found)
    return model._replace(warnings=(*model.warnings, *warnings))


def _second_forks(walk: Walk) -> Iterator[tuple[Where, str]]:
    taken: list[Mapping[str, str]] = []  # the states up to each segment; a link to a tree starts afresh
    for segment in walk.segments:
        before = walk.segments[segment.parent].end if segment.parent >= 0 else None
        states = {}
        if isinstance(before, Fork):
            states = {**taken[segment.parent], before.functional_event: segment.state}
        taken.append(states)
        if isinstance(fork := segment.end, Fork) and (event := fork.functional_event) in states:
            yield (
                fork.where,
                f'this path has forked on "{event}" already, and took the state "{states[event]}".',
            )

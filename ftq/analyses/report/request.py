"""What a report is asked for."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.measures.measure import NO_CHOICE, Choice


class Request(NamedTuple):
    """The options of `ftq report` that decide what is computed."""

    tops: Sequence[str] = ()  # none for the model's own
    methods: Sequence[str] = ()  # none for the default ones
    choice: Choice = NO_CHOICE
    depth: float | None = None
    fold_certain: bool = False
    common_causes: bool = False  # whether drawings show each cause of a group's member

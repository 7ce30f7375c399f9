"""What `ftq cutsets` is asked for."""

import math
from typing import NamedTuple

from ftq.errors import UsageError
from ftq.measures.measure import NO_CHOICE, Choice

KINDS = ("auto", "minimal", "prime")
ENGINES = ("auto", "pyeda", "native")


class Request(NamedTuple):
    """Which products to list, and with which engine.

    The kind "auto" means prime implicants for a non-coherent gate without initiators, and else minimal cut
    sets. `cutoff` is in the unit of the top's measure. With `fold_certain`, events of probability 0 or 1 are
    constants, and appear in no product. With `success_factors`, minimal cut sets follow SAPHIRE's process
    flag W, so that they compare with its own: see `successes`.
    """

    kind: str = "auto"
    engine: str = "auto"
    max_order: int | None = None
    cutoff: float | None = None
    fold_certain: bool = False
    choice: Choice = NO_CHOICE
    success_factors: bool = False

    @property
    def filters(self) -> bool:
        return self.max_order is not None or bool(self.cutoff)


def validate(request: Request, *, is_frequency: bool) -> None:
    """Raise UsageError if the request makes no sense for a top with such a measure."""
    for option, value, choices in (("kind", request.kind, KINDS), ("engine", request.engine, ENGINES)):
        if value not in choices:
            raise UsageError(f'the {option} must be one of {", ".join(choices)}, not "{value}".')
    if request.max_order is not None and request.max_order < 0:
        raise UsageError(f"the highest order must be 0 or more, not {request.max_order}.")
    what, most = ("a frequency", math.inf) if is_frequency else ("a probability", 1)
    if request.cutoff is not None and not 0 <= request.cutoff <= most:
        raise UsageError(f"the cut-off must be {what}, not {request.cutoff:g}.")

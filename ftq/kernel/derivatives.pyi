from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest

_Span = tuple[tuple[float, float], tuple[float, float]]

class Derivatives:
    def __init__(
        self, budget: Budget, forest: Forest, module: int, leaves: Sequence[int], ranges: Sequence[_Span]
    ) -> None: ...
    def bound(self, face: bytearray, negated: bool) -> tuple[float, float]: ...
    def tighten(self, face: bytearray, negated: bool) -> tuple[bytearray, int]: ...

from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest
from ftq.kernel.table import Table

class Overapproximation:
    table: Table
    lossy: bool
    def __init__(self, budget: Budget, probabilities: Sequence[float], signs: Sequence[int]) -> None: ...
    def run(
        self, operands: Sequence[int], conjunctions: Sequence[bool], thresholds: Sequence[float]
    ) -> list[tuple[float, float]]: ...
    def copy_to(self, forest: Forest, register: int, negated: bool, leaves: Sequence[int]) -> None: ...

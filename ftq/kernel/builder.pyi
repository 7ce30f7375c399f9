from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.forest import Forest
from ftq.kernel.table import Table

class Builder:
    table: Table
    done: int
    steps: int
    def __init__(
        self,
        budget: Budget,
        inputs: Sequence[int],
        operands: Sequence[int],
        root: int,
        weights: Sequence[int] | None = None,
        max_weight: int = 0,
    ) -> None: ...
    def advance(self) -> bool: ...
    def work_through(self, step: int) -> int: ...
    def copy_to(self, forest: Forest, leaves: Sequence[int]) -> None: ...

from array import array
from collections.abc import Sequence

from ftq.budget import Budget

_Triple = tuple[int, int, int]

class Contractions:
    def __init__(
        self, budget: Budget, steps: Sequence[tuple[_Triple, int, Sequence[tuple[_Triple, int]]]], size: int
    ) -> None: ...
    def workspace(self, budget: Budget) -> object: ...
    def run(
        self, budget: Budget, block: object, given: array[float], results: Sequence[int]
    ) -> list[float]: ...

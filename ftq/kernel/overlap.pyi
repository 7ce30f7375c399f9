from collections.abc import Sequence

from ftq.budget import Budget

class OverlapWalk:
    def __init__(
        self, budget: Budget, variables: int, gates: Sequence[tuple[int, Sequence[int]]], root: int
    ) -> None: ...
    def order(self, by_fraction: bool, most_reranked: int) -> list[int]: ...

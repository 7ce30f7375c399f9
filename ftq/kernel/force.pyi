from collections.abc import Sequence

from ftq.budget import Budget

def force(
    budget: Budget, places: Sequence[float], members: Sequence[int], ends: Sequence[int], rounds: int
) -> list[float]: ...

from collections.abc import Sequence

from ftq.budget import Budget

def poisson_binomial(
    budget: Budget, probabilities: Sequence[float], most: int
) -> tuple[list[float], list[float], list[float]]: ...

from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.gates import _Graph

def conjunctions(
    budget: Budget, graph: _Graph, levels: Sequence[int], shannon: bool
) -> tuple[list[int], int]: ...

from collections.abc import Sequence

from ftq.budget import Budget
from ftq.kernel.zdd import Zdd

def difference(budget: Budget, a: Zdd, others: Sequence[Zdd], names: Sequence[int], labels: int) -> Zdd: ...

from ftq.budget import Budget
from ftq.kernel.zdd import Zdd

def at_most(budget: Budget, zdd: Zdd, weights: bytes, most: int) -> Zdd: ...

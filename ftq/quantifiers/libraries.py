"""Checking that a large library fits in the memory limit before a method imports it.

The budget counts only what the kernel allocates, so it would notice numpy, HiGHS or SciPy too late.
"""

import sys

from ftq.budget import MEGABYTE, Budget, resident_memory

_MEGABYTES = {"highspy": 28, "scipy.special": 42}  # measured, with numpy


def require_room(budget: Budget, library: str, work: int = 0) -> None:
    """Raise OutOfMemory unless the library fits, with `work` bytes for its arrays."""
    loading = 0 if library in sys.modules else _MEGABYTES[library] * MEGABYTE
    if resident_memory() + loading + work > budget.memory.limit:
        raise budget.memory.exhausted()

"""Loading large libraries only where they fit.

Under a cap on the address space, the OpenBLAS inside numpy and SciPy does not raise an error. It retries for
ever, or ends the process with code 1. So the `ftq` command puts a guard on their import, whoever asks for it,
and the rest of the code imports them in the ordinary way. A program that calls the API keeps its own imports.
"""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import NamedTuple

from ftq.budget import MEGABYTE, Budget, OutOfMemory, memory_caps, resident_memory, system_has_room


class _Size(NamedTuple):
    """The megabytes that a library adds to a process, as measured on x86-64 Linux."""

    mapped: int  # with a margin, and with the buffer of OpenBLAS
    resident: int  # with numpy's


_SIZES = {
    "numpy": _Size(132, 16),
    "scipy.special": _Size(88, 42),
    "highspy": _Size(16, 28),
    "openpyxl": _Size(16, 24),
    "distributed": _Size(160, 40),  # with a client's threads
}
_M_ARENA_MAX = -8  # of glibc's mallopt


def require_room(budget: Budget, library: str, work: int = 0) -> None:
    """Raise OutOfMemory unless a library fits in the memory limit, with `work` bytes for its arrays.

    The budget counts only what the kernel allocates, so it would notice the library too late.
    """
    loading = 0 if library in sys.modules else _SIZES[library].resident * MEGABYTE
    if resident_memory() + loading + work > budget.memory.limit:
        raise budget.memory.exhausted()


def load(budget: Budget, library: str) -> None:
    """Import a library now, or raise OutOfMemory."""
    require_room(budget, library)
    import_module(library)


def guard_imports() -> None:
    """From now on, importing a large library raises OutOfMemory if the system has no room for it."""
    # ftq's matrices are tiny, and each thread of OpenBLAS would take 40 MB of address space.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    sys.meta_path.insert(0, _Guard())
    if memory_caps():
        _share_one_heap()


class _Guard:
    """A finder for `sys.meta_path`. It leaves the finding to Python's own, and wraps the loading."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _SIZES else None
        if spec and spec.loader:
            spec.loader.exec_module = partial(_execute, spec.loader.exec_module)  # type: ignore[method-assign]
        return spec


def _execute(execute: Callable[[ModuleType], None], module: ModuleType) -> None:
    name = module.__name__
    megabytes = _SIZES[name].mapped
    if name != "numpy":
        import numpy  # noqa: F401  # each of the others loads it, and its room must not count twice
    if not system_has_room(megabytes * MEGABYTE):
        raise OutOfMemory(
            f"the system has too little memory to load {name}, which takes {megabytes} MB of address space"
        )
    # Ctrl-C and the budget's timer wait: an extension that is stopped while it loads cannot be loaded again.
    # SIGUSR1 repeats a Ctrl-C that was dropped (`cli.signals`).
    waiting = [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGALRM]
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, waiting)
    try:
        execute(module)
        if name == "numpy" and memory_caps():
            square = module.ones((256, 256))
            module.matmul(square, square)  # OpenBLAS takes its buffer at the first large product
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _share_one_heap() -> None:
    """Keep glibc from reserving 64 MB of address space for each thread's own heap."""
    try:
        import ctypes

        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    except (AttributeError, ImportError, MemoryError):  # another C library, or no room even for this
        return

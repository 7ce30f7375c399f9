"""Fault tree quantification: the exact value, or a guaranteed interval.

The names in `__all__` are the public API (docs/api.md). They are imported on first use, since the command
line's start-up time counts.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from ftq.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    if not name.startswith("_") or name == "__all__":
        api = import_module("ftq.api")
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module 'ftq' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]

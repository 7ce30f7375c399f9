"""The public API: what `import ftq` offers."""

import os
from collections.abc import Mapping, Sequence

from ftq.analyses import cutsets as _cutsets
from ftq.analyses import quantify as _quantify
from ftq.analyses.cutsets import CutSets
from ftq.analyses.quantify import Comparison
from ftq.budget import DEFAULT_TIME_LIMIT, Budget
from ftq.cutsets.family import Product
from ftq.errors import FtqError, LimitReached, ModelError, NotApplicable, UsageError
from ftq.formats.read import read_model
from ftq.model.override import override
from ftq.model.parts import Model
from ftq.problem import Problem
from ftq.quantifiers.protocol import Argument, Quantifier, Result

__all__ = [
    "Argument",
    "Comparison",
    "CutSets",
    "FtqError",
    "LimitReached",
    "Model",
    "ModelError",
    "NotApplicable",
    "Problem",
    "Product",
    "Quantifier",
    "Result",
    "UsageError",
    "cut_sets",
    "load",
    "quantify",
]

Names = str | Sequence[str]


def load(
    *files: str | os.PathLike[str],
    mission_time: float | None = None,
    settings: Mapping[str, float | bool] | None = None,
) -> Model:
    """Read one model, perhaps split over files. `settings` overrides events and parameters, as --set does.

    Raises ModelError with every fault in the files. Warnings are in the model's `warnings`.
    """
    if not files:
        raise UsageError("a model needs at least one file.")
    model = read_model([os.fspath(file) for file in files])
    return override(model, mission_time=mission_time, settings=settings or {})


def quantify(
    model: Model,
    methods: Names = (),
    *,
    tops: Names = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Comparison]:
    """Run methods, or the default ones, on each top. Limits are in seconds and in bytes of the process."""
    return _quantify.quantify(model, _many(methods), _many(tops), Budget(time_limit, memory_limit))


def cut_sets(
    model: Model,
    *,
    tops: Names = (),
    kind: str = "auto",
    engine: str = "auto",
    max_order: int | None = None,
    cutoff: float | None = None,
    fold_certain: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[CutSets]:
    """The minimal cut sets or prime implicants of each top. The options are those of `ftq cutsets`."""
    request = _cutsets.Request(kind, engine, max_order, cutoff, fold_certain)
    return _cutsets.cutsets(model, request, _many(tops), Budget(time_limit, memory_limit))


def _many(names: Names) -> Sequence[str]:
    return [names] if isinstance(names, str) else names

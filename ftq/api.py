"""The public API: what `import ftq` offers."""

import os
from collections.abc import Mapping, Sequence

from ftq.analyses import curve as _curve
from ftq.analyses import cutsets as _cutsets
from ftq.analyses import importance as _importance
from ftq.analyses import quantify as _quantify
from ftq.analyses import uncertainty as _uncertainty
from ftq.analyses.curve import Curve
from ftq.analyses.cutsets import CutSets
from ftq.analyses.importance import EventImportance, Importance
from ftq.analyses.quantify import Comparison
from ftq.analyses.uncertainty import Uncertainty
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
    "Curve",
    "CutSets",
    "EventImportance",
    "FtqError",
    "Importance",
    "LimitReached",
    "Model",
    "ModelError",
    "NotApplicable",
    "Problem",
    "Product",
    "Quantifier",
    "Result",
    "Uncertainty",
    "UsageError",
    "curve",
    "cut_sets",
    "importance",
    "load",
    "quantify",
    "uncertainty",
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


def importance(
    model: Model,
    *,
    tops: Names = (),
    sort: str = "criticality",
    fold_certain: bool = False,
    effort: float = 1.0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Importance]:
    """The events of each top, ranked. The options are those of `ftq importance`."""
    request = _importance.Request(fold_certain, sort, effort)
    return _importance.importance(model, request, _many(tops), Budget(time_limit, memory_limit))


def curve(
    model: Model,
    over: str | None = None,
    *,
    start: float | None = None,
    stop: float | None = None,
    points: int = 101,
    log: bool = False,
    tops: Names = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Curve]:
    """Each top's probability over time, or `over` a parameter or an event, as `ftq curve` gives it."""
    request = _curve.Request(over, start, stop, points, log)
    return _curve.curve(model, request, _many(tops), Budget(time_limit, memory_limit))


def uncertainty(
    model: Model,
    *,
    samples: int = 10_000,
    seed: int = 0,
    sampling: str = "monte-carlo",
    tops: Names = (),
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int | None = None,
) -> list[Uncertainty]:
    """The distribution of each top's probability. `sampling` may also be "latin-hypercube"."""
    request = _uncertainty.Request(samples, seed, sampling)
    return _uncertainty.uncertainty(model, request, _many(tops), Budget(time_limit, memory_limit))


def _many(names: Names) -> Sequence[str]:
    return [names] if isinstance(names, str) else names

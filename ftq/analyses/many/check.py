"""Checking the models of PATH..., each against its own part of one baseline."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ftq.analyses.checking.baseline import Record, read_records
from ftq.analyses.checking.check import FAIL, PASS, UNDECIDED, check, left_out, overall
from ftq.analyses.many.discover import Found
from ftq.analyses.many.jobs import FAILED_CHECK, INCOMPLETE, OK, Outcome, Setting, digests
from ftq.budget import Budget, policed
from ftq.errors import Message, ModelError, UsageError
from ftq.formats.read import read_model
from ftq.model.parts import Model, Requirement

_CODES = {PASS: OK, FAIL: FAILED_CHECK, UNDECIDED: INCOMPLETE}


class Earlier(NamedTuple):
    """Where one model's baseline is: in `record`, or else in the model at `path`."""

    path: str
    record: Record | None = None
    shared: tuple[str, ...] = ()  # the earlier versions of the --with files, or failing that the present ones


def baselines(
    path: str, models: Sequence[Found], shared: Sequence[str], warn: Callable[[str], None]
) -> list[Earlier]:
    """The baseline of each model, from earlier output, an earlier model, or a folder of those."""
    if os.path.isdir(path):
        return [_in_folder(path, found, shared) for found in models]
    if os.path.exists(path) and not os.path.isfile(path):
        raise UsageError(f"the baseline {path} must be a regular file or a folder.")
    records = read_records(path)
    if records is None or "" in records:
        if len(models) > 1:
            advice = "Give a folder, or the JSON of ftq check or ftq batch."
            raise UsageError(f"the baseline {path} is of one model, but there are {len(models)}. {advice}")
        return [Earlier(path, None if records is None else records[""], tuple(shared))]
    if len(records) == len(models) == 1 and models[0].named:
        return [Earlier(path, next(iter(records.values())))]
    by_path = {os.path.abspath(name): record for name, record in records.items()}
    now = [os.path.abspath(found.path) for found in models]
    if by_path and by_path.keys().isdisjoint(now):  # perhaps the same files in another checkout
        moved = dict(zip(_without_common_folder(list(by_path)), by_path.values(), strict=True))
        if moved.keys() == set(here := _without_common_folder(now)):
            return [Earlier(path, moved[name]) for name in here]
    for name in records:
        if not os.path.exists(name):
            warn(f"the baseline has results for {name}, which no longer exists.")
    return [Earlier(path, by_path.get(name, {})) for name in now]


def _without_common_folder(paths: Sequence[str]) -> list[str]:
    common = os.path.commonpath([os.path.dirname(path) for path in paths])
    return [os.path.relpath(path, common) for path in paths]


def _in_folder(folder: str, found: Found, shared: Sequence[str]) -> Earlier:
    """The folder stands for the one that was named; for a named file, for the working folder or its own."""
    mirrored = os.path.join(folder, os.path.relpath(found.path))
    if found.named and not os.path.relpath(found.path).startswith(os.pardir) and os.path.isfile(mirrored):
        path = mirrored
    else:
        path = os.path.join(folder, found.within)

    def counterpart(file: str) -> str:
        step = os.path.relpath(file, os.path.dirname(found.path) or os.curdir)
        moved = os.path.normpath(os.path.join(os.path.dirname(path), step))
        inside = not os.path.relpath(moved, folder).startswith(os.pardir)
        return moved if inside and os.path.isfile(moved) else file

    return Earlier(path, None, tuple(map(counterpart, shared)))


def check_one(
    needs: Sequence[Requirement],
    tops: Sequence[str],
    setting: Setting,
    full_evidence: bool,
    earlier: Earlier | None,
    model: Model,
    budget: Budget,
) -> Outcome:
    warnings = left_out(model, tops)
    baseline: Model | Record | None = earlier and earlier.record
    if earlier and baseline is None:
        with policed(budget):
            baseline = setting.applied_to(_read_earlier(earlier))
        warnings += _caveats(baseline, setting)
    elif earlier and not baseline:
        raise UsageError(f"the baseline {earlier.path} has no results for this model. Make a new baseline.")
    checked = check(model, needs, tops, budget, baseline, full_evidence=full_evidence)
    late = [top.name for top in checked if top.timed_out]
    return Outcome(
        "limit" if late else "ok",
        _CODES[overall(top.verdict for top in checked)],
        f'the time limit of {budget.time_limit:g} s was reached for "{late[0]}"' if late else "",
        tuple(checked),
        warnings=tuple(warnings),
        digests=digests(baseline) if isinstance(baseline, Model) else (),
    )


def _read_earlier(earlier: Earlier) -> Model:
    """An earlier model that is whole by itself keeps its own data."""
    if not os.path.isfile(earlier.path):
        raise UsageError(f"the baseline lacks this model: there is no {earlier.path}.")
    try:
        model = read_model([earlier.path])
        if not earlier.shared or all(event.probability is not None for event in model.events.values()):
            return model
    except ModelError:
        if not earlier.shared:
            raise
    return read_model([earlier.path, *earlier.shared])


def _caveats(baseline: Model, setting: Setting) -> list[Message]:
    texts = [
        f"the baseline is read with today's {path} too, so a change in that file goes unseen."
        for path, _ in baseline.sources
        if path in setting.shared
    ]
    if setting.settings or setting.mission_time is not None:
        texts.append("--set and --mission-time apply to the baseline model too.")
    return [Message(baseline.about.where, text) for text in texts]


def verdict_of(outcome: Outcome) -> str | None:
    """A model that could not be checked is undecided. A skipped file has no verdict."""
    if outcome.status == "skipped":
        return None
    return overall(top.verdict for top in outcome.tops) if outcome.tops else UNDECIDED


def verdict_of_all(outcomes: Sequence[Outcome]) -> str:
    return overall(filter(None, map(verdict_of, outcomes)))

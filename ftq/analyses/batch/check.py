"""The job of `ftq check`: check one model of a run against its requirements and its baseline."""

import os
import shlex
from collections.abc import Sequence
from typing import NamedTuple

from ftq.analyses.batch.baselines import IF_NEW, Earlier, read_earlier
from ftq.analyses.batch.jobs import FAILED_CHECK, INCOMPLETE, OK, Outcome, Setting, digests
from ftq.analyses.checking.baseline import Record
from ftq.analyses.checking.check import FAIL, PASS, UNDECIDED, check, overall
from ftq.analyses.checking.requirements import INCREASE, left_out
from ftq.budget import Budget, enforced
from ftq.errors import Message, UsageError
from ftq.measures.measure import NO_CHOICE, Choice
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Requirement

_CODES = {PASS: OK, FAIL: FAILED_CHECK, UNDECIDED: INCOMPLETE}


class Asked(NamedTuple):
    """What the options ask of every model."""

    needs: Sequence[Requirement]
    tops: Sequence[str]
    setting: Setting
    choice: Choice = NO_CHOICE
    full_evidence: bool = False


def check_one(asked: Asked, earlier: Earlier | None, model: Model, budget: Budget) -> Outcome:
    """Read the model's baseline, if it has one, and check the model."""
    needs, tops, setting, choice, full_evidence = asked
    warnings = left_out(model, tops)
    baseline: Model | Record | None = earlier and earlier.record
    if earlier and baseline is None:
        with enforced(budget):
            baseline = setting.applied_to(read_earlier(earlier, setting.shared))
        warnings += _caveats(baseline, earlier, model, setting)
    elif earlier and not baseline:
        advice = IF_NEW if earlier.absent else "Make a new baseline."
        raise UsageError(f"the baseline {earlier.path} has no results for this model. {advice}")
    checked = check(model, needs, tops, budget, baseline, choice=choice, full_evidence=full_evidence)
    warnings += (warning for top in checked for warning in top.warnings)
    if earlier and any(
        one.kind == INCREASE and one.verdict == FAIL for top in checked for one in top.verdicts
    ):
        command = _diff_command(earlier, model, setting)
        checked = [top._replace(diff_command=command) for top in checked]
    late = [top.name for top in checked if top.timed_out]
    return Outcome(
        "limit" if late else "ok",
        _CODES[overall(top.verdict for top in checked)],
        f'the time limit of {budget.time_limit:g} s was reached for "{late[0]}"' if late else "",
        tuple(checked),
        warnings=tuple(dict.fromkeys(warnings)),
        digests=digests(baseline) if isinstance(baseline, Model) else (),
    )


def _diff_command(earlier: Earlier, model: Model, setting: Setting) -> str:
    """The command that explains a rise. Earlier output holds no model, so the user has to name a revision."""
    new = model.sources[0].path
    old = earlier.path if earlier.record is None else f"REVISION:{os.path.relpath(new)}"
    words = ["ftq", "diff", old, new]
    for before, path in zip(earlier.shared or setting.shared, setting.shared, strict=True):
        words += ("--with", path) if before == path else ("--old-with", before, "--new-with", path)
    return shlex.join(words)


def check_new(asked: Asked, model: Model, budget: Budget) -> Outcome:
    """Check a model that has no baseline yet, so that there is no increase to judge."""
    needs = [need for need in asked.needs if need.kind != INCREASE]
    model = model._replace(requirements=tuple(need for need in model.requirements if need.kind != INCREASE))
    if not (needs or model.requirements):
        return Outcome("skipped", error="it is not in the baseline, and has nothing else to check")
    outcome = check_one(asked._replace(needs=needs), None, model, budget)
    warning = Message(model.about.where, "this model is not in the baseline, so no increase is checked.")
    return outcome._replace(warnings=(warning, *outcome.warnings))


def removed_model(path: str) -> Outcome:
    """The failure of a model that the baseline has, and the run has not."""
    return Outcome("error", FAILED_CHECK, "it is in the baseline, but is no longer checked", path=path)


def _caveats(baseline: Model, earlier: Earlier, model: Model, setting: Setting) -> list[Message]:
    """Warnings for whatever could hide a change between the baseline model and the present one."""
    todays = {os.path.realpath(source.path) for source in model.sources}
    texts = [
        f"the baseline is read with today's {path} too, so a change in that file goes unseen."
        for path, _ in baseline.sources
        if os.path.realpath(path) in todays
    ]
    read = {path for path, _ in baseline.sources}
    texts += (
        f"the baseline is read without {path}, which does not fit it."
        for path in earlier.shared
        if path not in read
    )
    if setting.settings or setting.mission_time is not None:
        texts.append("--set and --mission-time apply to the baseline model too.")
    return [Message(baseline.about.where, text) for text in texts]


def verdict_of(outcome: Outcome) -> str | None:
    """A model that could not be checked is undecided, and a removed one fails. A skipped file has none."""
    if outcome.status == "skipped":
        return None
    if outcome.tops:
        return overall(top.verdict for top in outcome.tops)
    return FAIL if outcome.code == FAILED_CHECK else UNDECIDED


def verdict_of_all(outcomes: Sequence[Outcome]) -> str:
    """The worst verdict of a run."""
    return overall(filter(None, map(verdict_of, outcomes)))

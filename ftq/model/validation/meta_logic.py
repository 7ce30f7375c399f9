"""The checks of substitutions and alignments that all formats share."""

from math import fsum

from ftq.model.definitions.meta_logic import Alignment, Substitution
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input
from ftq.model.definitions.traverse import names_in
from ftq.model.validation.diagnostics import Diagnostics, quote

_FRACTION_TOLERANCE = 1e-4  # on the sum of time fractions, which are given to a few digits


def check_meta_logic(model: Model, diagnostics: Diagnostics) -> None:
    members = {name for group in model.common_causes.values() for name in group.members}
    for name, rule in model.substitutions.items():
        if fault := _fault_of_substitution(rule, model, members):
            diagnostics.error(rule.about.where, f"substitution {quote(name)} {fault}")
        elif rule.target is True and not rule.source:
            text = f"substitution {quote(name)} has no source and the target true, so it changes nothing."
            diagnostics.warn(rule.about.where, text)
    for name, alignment in model.alignments.items():
        _check_alignment(name, alignment, diagnostics)


def _fault_of_substitution(rule: Substitution, model: Model, members: set[str]) -> str:
    targets = () if isinstance(rule.target, bool) else rule.target
    for name in sorted(names_in([rule.hypothesis, *rule.source, *targets])):
        if name in model.gates or name in model.house_events:
            return f"uses {quote(name)}, which is no basic event. Cut sets hold only those."
        if rule.source and name in members:
            return f"has a source, and so cannot use {quote(name)}: cut sets hold its common-cause events."
    if rule.source and not _is_monotone(rule.hypothesis):
        return 'has a source, so its hypothesis may use only "and", "or" and "atleast".'
    return ""


def _is_monotone(formula: Input) -> bool:
    if not isinstance(formula, Formula):
        return True
    allowed = formula.op in ("and", "or", "count") and formula.most is None
    return allowed and all(map(_is_monotone, formula.inputs))


def _check_alignment(name: str, alignment: Alignment, diagnostics: Diagnostics) -> None:
    wrong = {key: phase for key, phase in alignment.phases.items() if not 0 < phase.fraction <= 1}
    for key, phase in wrong.items():
        text = f"the time fraction of phase {quote(key)} is {phase.fraction:g}"
        diagnostics.error(phase.about.where, f"{text}, but must be above 0 and at most 1.")
    if not wrong:
        total = fsum(phase.fraction for phase in alignment.phases.values())
        if abs(total - 1) > _FRACTION_TOLERANCE:
            text = f"the time fractions of alignment {quote(name)} sum to {total:.6g}, but must sum to 1."
            diagnostics.error(alignment.about.where, text)

"""Expands substitutions: delete terms, recovery rules and exchange events (Open-PSA, "Meta-Logical Layer").

One with no source is the constraint "hypothesis implies target", and every top is ANDed with all of those.
One with a source has no such reading. A top that it can apply to becomes the OR of its minimal cut sets,
after the substitutions.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NoReturn

from ftq.errors import Message, ModelError
from ftq.model.definitions.meta_logic import Substitution
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Formula, Input
from ftq.model.definitions.traverse import names_under
from ftq.model.expansion.additions import Additions
from ftq.model.expansion.minimal_sets import MinimalSets, NoMinimalSets


def add_constraint(model: Model) -> tuple[Model, str | None]:
    """The model with a gate for each substitution that has no source, and the gate of them all, if any."""
    additions, gates = Additions(model), []
    for name, (hypothesis, source, target, about, _) in model.substitutions.items():
        if not source and target is not True:
            formula = Formula("not", (hypothesis,))
            if not isinstance(target, bool):
                formula = Formula("or", (formula, _joined("and", target)))
            gates.append(additions.add_gate(additions.fresh(f"substitution[{name}]"), formula, about))
    if len(gates) > 1:
        about = About(model.about.where, "All substitutions hold")
        gates = [additions.add_gate(additions.fresh("substitutions"), _joined("and", gates), about)]
    return additions.merged(), gates[0] if gates else None


def apply_substitutions(model: Model, tops: Iterable[str], constraint: str | None) -> Model:
    """The model with these gates rewritten. Its sequences have collected the constraint already.

    A gate above a top sees the rewritten one. That is harmless: if it is a top itself, it has the same
    constraint, and its cut sets come from the model as it was.
    """
    sequences = {term.gate for total in model.sums.values() for term in total.terms}
    if rule := _applicable(model, sequences):
        _refuse(
            model, rule, "the sequences of an event tree", "Switch events with a house event on the path."
        )
    gates = dict(model.gates)
    for top in tops:
        if top in gates and top not in sequences:
            formula = gates[top].formula
            if rule := _applicable(model, [top]):
                formula = _rewritten(model, top, rule)
            gates[top] = gates[top]._replace(
                formula=Formula("and", (formula, constraint)) if constraint else formula
            )
    return model._replace(gates=gates, substitutions={})


def _applicable(model: Model, gates: Collection[str]) -> str | None:
    """A substitution with a source whose hypothesis may hold in a cut set of these gates."""
    rules = model.substitutions
    if not gates or not any(rule.source for rule in rules.values()):
        return None
    present = names_under(model, gates) | {name for rule in rules.values() for name in _targets(rule)}
    return next(
        (name for name, r in rules.items() if r.source and _holds(r.hypothesis, present, model)), None
    )


def _rewritten(model: Model, top: str, rule: str) -> Input:
    """The OR of a top's cut sets. Substitutions with no source act first, and then the others all at once."""
    sets = MinimalSets(model)
    rules = [rule for rule in model.substitutions.values() if rule.source]
    constraints = [rule for rule in model.substitutions.values() if not rule.source]
    try:
        found = sets.of(top)
        while (closed := sets.minimal(_substituted(found, constraints, model))) != found:
            found = closed
        found = sets.minimal(_substituted(found, rules, model))
    except NoMinimalSets as reason:
        _refuse(model, rule, f'"{top}", which {reason}', "Leave the source out, or write it into the gates.")
    return _joined("or", [_joined("and", sorted(events)) for events in found])


def _substituted(
    sets: Iterable[frozenset[str]], rules: Sequence[Substitution], model: Model
) -> Iterable[frozenset[str]]:
    houses = model.house_events  # an event that --set has fixed is one
    for events in sets:
        applying = [rule for rule in rules if _holds(rule.hypothesis, events, model)]
        added = {name for rule in applying for name in _targets(rule)}
        if all(rule.target for rule in applying) and all(houses[n].state for n in added if n in houses):
            yield events.difference(*(rule.source for rule in applying)) | added.difference(houses)


def _holds(formula: Input, events: Collection[str], model: Model) -> bool:
    """Whether a formula is true when just these basic events are."""
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, str):
        if formula in model.gates:  # a common-cause member
            return _holds(model.gates[formula].formula, events, model)
        return model.house_events[formula].state if formula in model.house_events else formula in events
    states = [_holds(item, events, model) for item in formula.inputs]
    true, size = sum(states), len(states)
    if formula.op == "imply":
        return states[1] or not states[0]
    if formula.op in ("xor", "iff"):
        return true % 2 == 1 if formula.op == "xor" else (size - true) % 2 == 0
    limits = {"and": (size, size), "or": (1, size), "not": (0, 0), "nor": (0, 0), "nand": (0, size - 1)}
    least, most = limits.get(formula.op, (formula.least, size if formula.most is None else formula.most))
    return least <= true <= most


def _targets(rule: Substitution) -> tuple[str, ...]:
    return () if isinstance(rule.target, bool) else rule.target


def _joined(op: str, inputs: Sequence[Input]) -> Input:
    if not inputs:
        return op == "and"
    return inputs[0] if len(inputs) == 1 else Formula(op, tuple(inputs))


def _refuse(model: Model, rule: str, what: str, advice: str) -> NoReturn:
    text = f'substitution "{rule}" has a source, so it rewrites minimal cut sets. That is not supported for'
    raise ModelError([Message(model.substitutions[rule].about.where, f"{text} {what}. {advice}")])

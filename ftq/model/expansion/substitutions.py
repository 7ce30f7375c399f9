"""Expands substitutions: delete terms, recovery rules and exchange events (Open-PSA, "Meta-Logical Layer").

One with no source is the constraint "hypothesis implies target", and every top is ANDed with all of those.
One with a source has no such reading. A top that it can apply to becomes the OR of its minimal cut sets,
after the substitutions. Those with no source act on the sets first.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NoReturn

from ftq.errors import Message, ModelError
from ftq.model.definitions.meta_logic import Substitution
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Formula, Input
from ftq.model.definitions.traverse import names_under
from ftq.model.expansion.additions import Additions
from ftq.model.expansion.minimal_sets import Diagrams, NoMinimalSets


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
    additions = Additions(model)
    for top in tops:
        if top in model.gates and top not in sequences:
            formula = model.gates[top].formula
            if rule := _applicable(model, [top]):
                formula = _rewritten(model, top, constraint, rule, additions)
            formula = Formula("and", (formula, constraint)) if constraint else formula
            additions.gates[top] = model.gates[top]._replace(formula=formula)
    return additions.merged()._replace(substitutions={})


def _applicable(model: Model, gates: Collection[str]) -> str | None:
    """A substitution with a source whose hypothesis may hold in a cut set of these gates."""
    rules = {name: rule for name, rule in model.substitutions.items() if rule.source}
    if not (gates and rules):
        return None
    present = names_under(model, gates)
    present.update(name for rule in model.substitutions.values() for name in _targets(rule))
    present.update(name for name, house in model.house_events.items() if house.state)
    return next((name for name, rule in rules.items() if _holds(rule.hypothesis, present)), None)


def _holds(formula: Input, events: Collection[str]) -> bool:
    """Whether a formula of AND, OR and at-least gates is true when just these events are."""
    if not isinstance(formula, Formula):
        return formula is True or formula in events
    least = {"and": len(formula.inputs), "or": 1}.get(formula.op, formula.least)
    return sum(_holds(item, events) for item in formula.inputs) >= least


def _rewritten(model: Model, top: str, constraint: str | None, rule: str, additions: Additions) -> Input:
    """The OR of a top's cut sets after the substitutions, factored: a gate for each node of their diagram."""
    diagrams = Diagrams(model)
    try:
        function = diagrams.ite(
            diagrams.function(top, coherent=True), diagrams.function(constraint or True), 0
        )
        sets = _substituted(diagrams.minimal(function), diagrams, model)
    except (NoMinimalSets, RecursionError) as error:
        reason = error if isinstance(error, NoMinimalSets) else "is too large"
        _refuse(model, rule, f'"{top}", which {reason}', "Leave the source out, or write it into the gates.")
    formulas: dict[int, Input] = {0: False, 1: True}
    for node, event, without, within in diagrams.nodes_of(sets):
        formula = event if within == 1 else Formula("and", (event, formulas[within]))
        formula = Formula("or", (formula, formulas[without])) if without else formula
        if node != sets and isinstance(formula, Formula):
            formula = additions.add_gate(
                additions.fresh(f"{top}[sets]"), formula, About(model.gates[top].about.where)
            )
        formulas[node] = formula
    return formulas[sets]


def _substituted(sets: int, diagrams: Diagrams, model: Model) -> int:
    """The sets after all substitutions with a source, none of which sees the result of another."""
    parts: list[tuple[int, tuple[Substitution, ...]]] = [(sets, ())]  # by the substitutions that apply
    for rule in (rule for rule in model.substitutions.values() if rule.source):
        holds = diagrams.function(rule.hypothesis)
        cases = (holds, (rule,)), (diagrams.negation(holds), ())
        parts = [
            (own, rules + more)
            for part, rules in parts
            for case, more in cases
            if (own := diagrams.satisfying(part, case))
        ]
    result, houses = 0, model.house_events  # an event that --set has fixed is a house event
    for part, rules in parts:
        added = [name for rule in rules for name in _targets(rule)]
        if all(rule.target for rule in rules) and all(houses[name].state for name in added if name in houses):
            states = {name: False for rule in rules for name in rule.source}
            states |= {name: True for name in added if name not in houses}
            for name, present in states.items():
                part = diagrams.changed(part, diagrams.level(name), present)
            result = diagrams.union(result, part)
    return result


def _targets(rule: Substitution) -> tuple[str, ...]:
    return () if isinstance(rule.target, bool) else rule.target


def _joined(op: str, inputs: Sequence[Input]) -> Input:
    return inputs[0] if len(inputs) == 1 else Formula(op, tuple(inputs))


def _refuse(model: Model, rule: str, what: str, advice: str) -> NoReturn:
    text = f'substitution "{rule}" has a source, so it rewrites minimal cut sets. That is not supported for'
    raise ModelError([Message(model.substitutions[rule].about.where, f"{text} {what}. {advice}")])

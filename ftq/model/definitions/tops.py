"""What a top of an expanded model is made of, whether it is a gate or a sum."""

from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About
from ftq.model.definitions.sums import Term
from ftq.model.definitions.traverse import names_under


def possible_tops(model: Model) -> list[str]:
    """Every name that can be analysed: the gates, the sequences and the end states."""
    return list({**model.gates, **model.sums})


def about_top(model: Model, top: str) -> About:
    return (model.sums.get(top) or model.gates[top]).about


def terms_of(model: Model, top: str) -> tuple[Term, ...]:
    """The terms of a top. A plain gate is its own single term."""
    return model.sums[top].terms if top in model.sums else (Term(top, (top,)),)


def chosen_measure(model: Model, top: str) -> str:
    """The measure that the model asks for: the top's own, or else the model's, or else ""."""
    part = model.sums.get(top) or model.gates.get(top)
    return (part.measure if part else "") or model.measure


def initiators_of(model: Model, top: str) -> list[str]:
    """The initiators of a top's terms, and those in the fault trees under it, in the model's order."""
    initiators = [name for name, event in model.events.items() if event.frequency]
    if not initiators:
        return []
    terms = terms_of(model, top)
    found = names_under(model, [term.gate for term in terms if not term.initiator])
    found.update(term.initiator for term in terms if term.initiator)
    return [name for name in initiators if name in found]


def initiators_inside(model: Model, top: str) -> list[str]:
    """The initiators in the fault trees under a top, in the model's order."""
    gates = [term.gate for term in terms_of(model, top) if not term.initiator]
    initiators = [name for name, event in model.events.items() if event.frequency] if gates else []
    found = names_under(model, gates) if initiators else ()
    return [name for name in initiators if name in found]


def lacks_frequency(model: Model, term: Term) -> bool:
    """Whether a term is a sequence of which the model does not say how often its event tree starts."""
    if term.initiator or not term.origin:
        return False
    start = (model.written or model).initiating_events.get(term.origin)
    return not ((start and start.event) or initiators_inside(model, term.gate))


def hours_of(model: Model, top: str) -> float:
    """How long a top's mission is: the mission time, or the part of it that its phase lasts."""
    return model.mission_time * (model.copies[top].fraction if top in model.copies else 1)


def is_fault_tree(model: Model, top: str) -> bool:
    """Whether a top is a gate or its mean over phases, and no sequence or end state."""
    return top not in model.sums or model.sums[top].kind == "gate"

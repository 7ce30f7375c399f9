"""SAPHIRE's process flag W: the success of a fault tree as a factor in a sequence's cut sets.

Usually a success only deletes the sets that would fail its tree. For a flagged tree SAPHIRE deletes none, and
adds to every set the complement of the event that stands for the tree. No specification says so: it is the
rule under which the sequences of the public MHTGR model have the frequencies that SAPHIRE stored.
"""

import re
from collections.abc import Mapping
from math import nan
from typing import NamedTuple

from ftq.cutsets.family import Product
from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import SUCCESS_FACTOR, About, Formula, Input, Number
from ftq.model.expansion.additions import Additions


class Factored(NamedTuple):
    """A model in which an event stands for each flagged success on the paths of its sequences."""

    model: Model
    paths: frozenset[str] = frozenset()  # the gates that have changed
    trees: Mapping[str, str] = {}  # the flagged tree of each such event

    def with_negations(self, product: Product) -> Product:
        """The product with each of those events as the negation of its tree."""
        if not self.trees:
            return product
        negated = (self.trees[name] for name in product.events if name in self.trees)
        events = tuple(name for name in product.events if name not in self.trees)
        return product._replace(events=events, negated=(*product.negated, *negated))


def with_success_factors(model: Model) -> Factored:
    """Apply the attribute `SUCCESS_FACTOR` of the gates and events that paths negate."""
    written, additions = model.written or model, Additions(model)
    events: dict[str, str] = {}

    def factored(item: Input) -> tuple[Input, ...]:
        name = item.inputs[0] if isinstance(item, Formula) and item.op == "not" else None
        if not isinstance(name, str):
            return (item,)
        if name not in written.gates and name not in written.events:
            name = re.split(r"[\[@]", name)[0]  # a copy for one path or phase
        part = written.gates.get(name) or written.events.get(name)
        if not part or not (factor := _factor(name, part.about)):
            return (item,)
        if name not in events:
            events[name] = additions.add_event(f"/{name}", factor, part.about)
        return (events[name],) if name in written.gates else (events[name], item)

    terms = (term for total in model.sums.values() for term in total.terms if term.origin)
    for path in dict.fromkeys(path for term in terms for path in term.paths):
        gate = model.gates[path]
        whole = gate.formula
        old = whole.inputs if isinstance(whole, Formula) and whole.op == "and" else (whole,)
        if (new := tuple(part for item in old for part in factored(item))) != old:
            additions.gates[path] = gate._replace(formula=Formula("and", new))
    if not events:
        return Factored(model)
    return Factored(additions.merged(), frozenset(additions.gates), {v: k for k, v in events.items()})


def _factor(name: str, about: About) -> Number | None:
    text = next((value for key, value, _ in about.attributes if key == SUCCESS_FACTOR), None)
    if text is None:
        return None
    try:
        factor = float(text)
    except ValueError:
        factor = nan
    if not 0 <= factor <= 1:
        raise ModelError([Message(about.where, f'the "{SUCCESS_FACTOR}" of "{name}" must be from 0 to 1.')])
    return Number(factor)

"""Expands alignments: each top gets a copy TOP@PHASE for each phase, and becomes their weighted mean.

As in SCRAM, a phase is the model with its house events set, and with a mission time that is the phase's
fraction of the whole. Whatever then differs from the model as it stands is copied under the name NAME@PHASE.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from ftq.errors import Message, ModelError
from ftq.limits.model import MAX_PARTS_IN_PHASES, MAX_PHASES
from ftq.model.definitions.meta_logic import Phase, PhaseCopy
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import BasicEvent, Expression, Gate, Number, Quantity
from ftq.model.definitions.paths import Walk
from ftq.model.definitions.sums import Sum, Term
from ftq.model.definitions.tops import about_top, terms_of
from ftq.model.definitions.traverse import bottom_up, names_above, operands, parents_of, substitute
from ftq.model.expansion.additions import Additions
from ftq.model.expressions.operators import PHASE_TIME

_Part = TypeVar("_Part")


def expand_alignments(model: Model, roots: Iterable[str], expand_logic: Callable[[Model], Model]) -> Model:
    """The model with phases for its tops, its sums and the gates `roots`. `expand_logic` does all else."""
    base = expand_logic(model)
    _check_size(base)
    tops = [name for name in dict.fromkeys([*base.tops, *base.sums, *roots]) if _is_top(base, name)]
    names = Additions(base)
    copies: dict[str, list[_Copy]] = {alignment: [] for alignment in model.alignments}
    for alignment, title, phase in _titled_phases(model):
        copies[alignment].append(_Copy(base, expand_logic(_during(model, phase)), tops, title, phase, names))

    result = base._replace(gates=_without_gates_above(base, tops), sums={}, walks=(), decisions=())
    means: dict[str, Sum] = {}
    listed: dict[str, list[str]] = {top: [] for top in tops}
    for number, (alignment, own) in enumerate(copies.items()):
        for copy in own:
            result = copy.added_to(result)
        for top in tops:
            mean = names.fresh(f"{top}@{alignment}") if number else top
            means[mean] = _mean(base, top, own)
            listed[top] += [mean, *(copy.name(top) for copy in own if _is_top(copy.model, top))]
    return result._replace(
        alignments={},
        sums={**means, **result.sums},
        tops=tuple(name for top in base.tops for name in listed.get(top, [top])),
        warnings=(*base.warnings, *_further_alignments(model)),
    )


def _check_size(base: Model) -> None:
    parts = len(base.gates) + len(base.events) + sum(len(walk.segments) for walk in base.walks)
    most, phases = min(MAX_PHASES, MAX_PARTS_IN_PHASES // max(parts, 1)), 0
    for alignment in base.alignments.values():
        phases += len(alignment.phases)
        if phases > most:
            text = f"a model of this size can have at most {most} phases. Merge those that are alike."
            raise ModelError([Message(alignment.about.where, text)])


def _is_top(model: Model, name: str) -> bool:
    return name in model.gates or name in model.sums


def _titled_phases(model: Model) -> list[tuple[str, str, Phase]]:
    """Each phase with its alignment and its title: its name, or ALIGNMENT.PHASE where that is ambiguous."""
    phases = [
        (name, *item) for name, alignment in model.alignments.items() for item in alignment.phases.items()
    ]
    uses = Counter([*list(model.alignments)[1:], *(title for _, title, _ in phases)])
    return [(name, title if uses[title] == 1 else f"{name}.{title}", phase) for name, title, phase in phases]


def _further_alignments(model: Model) -> Iterable[Message]:
    first, *others = model.alignments
    for name in others:
        text = f'a top is the mean over the first alignment, "{first}". The mean over this one is TOP@{name}.'
        yield Message(model.alignments[name].about.where, text)


def _during(model: Model, phase: Phase) -> Model:
    houses = {name: model.house_events[name]._replace(state=s) for name, s in phase.house_events.items()}
    hours = model.mission_time * phase.fraction
    return model._replace(house_events={**model.house_events, **houses}, mission_time=hours)


def _mean(base: Model, top: str, copies: list["_Copy"]) -> Sum:
    terms = tuple(
        term._replace(weight=term.weight * copy.fraction) for copy in copies for term in copy.terms(top)
    )
    if top in base.sums:
        return base.sums[top]._replace(terms=terms)
    return Sum("gate", terms, about_top(base, top), base.gates[top].measure)


def _without_gates_above(model: Model, tops: Iterable[str]) -> dict[str, Gate]:
    """A top is a sum from here on, so no gate can use it."""
    gone = names_above(parents_of(model.gates), tops)
    return {name: gate for name, gate in model.gates.items() if name not in gone}


class _Copy:
    """The expanded model of one phase, and new names for the parts in which it differs from the `base`."""

    def __init__(
        self, base: Model, model: Model, tops: list[str], title: str, phase: Phase, names: Additions
    ) -> None:
        self.model = model
        self.fraction = phase.fraction
        self._title = title
        self._scaled: dict[int, Expression] = {}
        self._seen: set[int] = set()
        self._events = {name: self._event(event) for name, event in model.events.items()}
        changed = {*tops, *model.sums}
        changed.update(_differing(self._events, base.events), _differing(model.gates, base.gates))
        changed.update(_differing(model.house_events, base.house_events))
        for pair in model.dependences:  # an event can be in one pair only
            if changed & {pair.first, pair.second}:
                changed |= {pair.first, pair.second}
        changed = names_above(parents_of(model.gates), changed)
        self._names = {name: names.fresh(f"{name}@{title}") for name in sorted(changed)}

    def name(self, name: str) -> str:
        return self._names.get(name, name)

    def terms(self, top: str) -> tuple[Term, ...]:
        """The terms of a top in this phase. None if the phase does not split a sequence as the base does."""
        return tuple(map(self._term, terms_of(self.model, top))) if _is_top(self.model, top) else ()

    def added_to(self, result: Model) -> Model:
        model, name = self.model, self.name
        gates = {
            name(old): gate._replace(formula=substitute(gate.formula, name))
            for old, gate in model.gates.items()
            if old in self._names
        }
        sums = {name(old): total._replace(terms=self.terms(old)) for old, total in model.sums.items()}
        pairs = (pair for pair in model.dependences if pair.first in self._names)
        return result._replace(
            gates={**result.gates, **gates},
            events={**result.events, **self._renamed(self._events)},
            house_events={**result.house_events, **self._renamed(model.house_events)},
            sums={**result.sums, **sums},
            walks=(*result.walks, *map(self._walk, model.walks)),
            decisions=(*result.decisions, *(self._scaled_law(test) for test in model.decisions)),
            dependences=(
                *result.dependences,
                *(pair._replace(first=name(pair.first), second=name(pair.second)) for pair in pairs),
            ),
            generated=result.generated | set(map(name, model.generated)),
            copies={
                **result.copies,
                **{new: PhaseCopy(old, self.fraction) for old, new in self._names.items()},
            },
        )

    def _renamed(self, parts: Mapping[str, _Part]) -> dict[str, _Part]:
        return {self._names[name]: part for name, part in parts.items() if name in self._names}

    def _term(self, term: Term) -> Term:
        return term._replace(
            gate=self.name(term.gate),
            paths=tuple(map(self.name, term.paths)),
            initiator=term.initiator and self.name(term.initiator),
            sequence=self.name(term.sequence or term.gate),
            origin=term.origin and f"{term.origin}@{self._title}",
        )

    def _walk(self, walk: Walk) -> Walk:
        segments = [
            segment._replace(
                formulas=[substitute(formula, self.name) for formula in segment.formulas],
                factors=[factor._replace(value=self._in_phase(factor.value)) for factor in segment.factors],
                end=self.name(segment.end) if isinstance(segment.end, str) else segment.end,
            )
            for segment in walk.segments
        ]
        return Walk(f"{walk.origin}@{self._title}", walk.initiator and self.name(walk.initiator), segments)

    def _event(self, event: BasicEvent) -> BasicEvent:
        if event.frequency:
            return event._replace(
                frequency=event.frequency._replace(value=self._in_phase(event.frequency.value))
            )
        given = event.probability
        return event._replace(probability=self._scaled_law(given)) if isinstance(given, Expression) else event

    def _in_phase(self, quantity: Quantity) -> Quantity:
        return self._scaled_law(quantity) if isinstance(quantity, Expression) else quantity

    def _scaled_law(self, root: Expression) -> Expression:
        """The expression on the phase's clock. Parts without the time are shared, and so are their draws."""
        if self.fraction == 1:
            return root
        parameters, scaled = self.model.parameters, self._scaled
        for node in bottom_up([root], parameters, self._seen):
            self._seen.add(id(node))
            old = operands(node, parameters)
            if node.op == "system-mission-time":
                scaled[id(node)] = Expression(PHASE_TIME, (node, Number(self.fraction)), node.where)
            elif any(id(arg) in scaled for arg in old):
                args = tuple(scaled.get(id(arg), arg) for arg in old)
                scaled[id(node)] = node._replace(op="alias" if node.op == "parameter" else node.op, args=args)
        return scaled.get(id(root), root)


def _differing(parts: Mapping[str, _Part], base: Mapping[str, _Part]) -> list[str]:
    return [name for name, part in parts.items() if base.get(name) != part]

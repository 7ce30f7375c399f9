"""Replaces a model's event trees with a gate for each sequence, and a sum for each sequence and end state."""

from collections.abc import Sequence
from typing import NamedTuple

from ftq.errors import Message
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, Gate, Input
from ftq.model.definitions.paths import Walk
from ftq.model.definitions.sums import Sum, Term
from ftq.model.expansion.additions import Additions
from ftq.model.expansion.event_trees.answers import Answers
from ftq.model.expansion.event_trees.end_states import sum_end_states
from ftq.model.expansion.event_trees.paths import PathWalker
from ftq.model.expansion.event_trees.sequence_formulas import SequenceFormulas
from ftq.model.expansion.event_trees.starts import Start, starting_points, unused_frequencies
from ftq.model.expansion.event_trees.variants import Variants


class _Way(NamedTuple):
    """How one start leads to one sequence."""

    walk: Walk
    formula: Input
    ends: list[int]  # the last segment of each path to this sequence


def expand_event_trees(model: Model, *, as_tops: bool, constraint: str | None = None) -> Model:
    """The model with its sequences and end states, which `as_tops` adds to the tops.

    A sequence S whose formula differs from one initiating event to another becomes the gates S[I1], S[I2]
    and so on, and S itself is only their sum. Every path collects the gate `constraint`.
    """
    additions, answers = Additions(model), Answers(model.parameters)
    variants = Variants(model, additions, answers)
    walker = PathWalker(model, variants, answers)
    builder, starts = SequenceFormulas(additions), starting_points(model)
    reached: dict[str, list[_Way]] = {}
    walks = []
    for start in starts:
        initiator, segments = _initiator(model, start, additions, answers), walker.walk(start, constraint)
        walks.append(Walk(start.origin, initiator, segments))
        ends: dict[str, list[int]] = {}
        for index, segment in enumerate(segments):
            if isinstance(segment.end, str):
                ends.setdefault(segment.end, []).append(index)
        for sequence, formula in builder.formulas(segments).items():
            reached.setdefault(sequence, []).append(_Way(walks[-1], formula, ends[sequence]))

    warnings = [*model.warnings, *unused_frequencies(model, starts)]
    names: dict[str, list[str]] = {}
    terms: dict[str, list[Term]] = {}
    sums: dict[str, Sum] = {}
    for tree in model.event_trees.values():
        for sequence, (_, about) in tree.sequences.items():
            terms[sequence] = _add_sequence(sequence, about, reached.get(sequence, []), additions, builder)
            if not terms[sequence]:
                warnings.append(Message(about.where, f'no path reaches sequence "{sequence}".'))
            names[sequence] = list(dict.fromkeys(term.gate for term in terms[sequence])) or [sequence]
            sums |= _sums_of_sequence(sequence, about, terms[sequence])
            warnings += [
                Message(about.where, _needs_two(term, others))
                for term in terms[sequence]
                if (others := variants.needed_in(additions.gates[term.gate].formula))
            ]
    sums |= sum_end_states(model, terms, starts, walks, warnings)

    if not as_tops:  # frequencies add, so a sequence that has them is one top if it is asked for
        names = {name: own for name, own in names.items() if not any(term.initiator for term in terms[name])}
    tops = (*model.tops, *names, *model.end_states) if as_tops else model.tops
    return additions.merged()._replace(
        event_trees={},
        initiating_events={},
        initiating_groups={},
        end_states={},
        rules={},
        walks=tuple(walks),
        sums={**model.sums, **sums},
        tops=tuple(name for top in tops for name in names.get(top, [top])),
        requirements=tuple(
            requirement._replace(top=name)
            for requirement in model.requirements
            for name in _limited(requirement.kind, requirement.top, names)
        ),
        warnings=tuple(warnings),
        decisions=tuple(walker.decisions.values()),
    )


def _needs_two(term: Term, others: frozenset[str]) -> str:
    listed = " or ".join(f'"{name}"' for name in sorted(others))
    text = f'sequence "{term.sequence}" follows "{term.origin}", but also needs the initiator {listed}.'
    return f"{text} They never coincide, so it adds nothing."


def _limited(kind: str, top: str | None, names: dict[str, list[str]]) -> Sequence[str | None]:
    """The tops that a requirement is for. Frequencies add, so their limit stays on the whole sequence."""
    return names[top] if top in names and kind != "max-frequency" else [top]


def _initiator(model: Model, start: Start, additions: Additions, answers: Answers) -> str | None:
    """The basic event that has the frequency of this start, if it has one."""
    if not start.frequency:
        return start.event
    frequency = start.frequency._replace(value=answers.resolve(start.frequency.value, start.names, {}))
    return additions.add_initiator(start.origin, frequency, model.initiating_events[start.origin].about)


def _add_sequence(
    sequence: str, about: About, ways: list[_Way], additions: Additions, builder: SequenceFormulas
) -> list[Term]:
    """Add the gates of a sequence and of its paths. Returns a term for each way."""
    alike = all(way.formula == ways[0].formula for way in ways)
    if not ways:
        additions.gates[sequence] = Gate(False, about)
    terms = []
    for (origin, initiator, segments), formula, ends in ways:
        gate = sequence if alike else additions.fresh(f"{sequence}[{origin}]")
        additions.gates[gate] = Gate(formula, about)
        paths = builder.path_gates(gate, about, segments, ends) if len(ends) > 1 else (gate,)
        terms.append(Term(gate, paths, initiator, sequence=sequence, origin=origin))
    return terms


def _sums_of_sequence(sequence: str, about: About, terms: list[Term]) -> dict[str, Sum]:
    """The sequence's sum, and that of each gate that it is split into."""
    if not terms:
        terms = [Term(sequence, (sequence,), sequence=sequence)]
    elif terms[0].gate == sequence and not any(term.initiator for term in terms):
        terms = terms[:1]  # one probability, whichever initiating event is given
    parts = {term.gate: Sum("sequence", (term,), about) for term in terms}
    return parts | {sequence: Sum("sequence", tuple(terms), about)}

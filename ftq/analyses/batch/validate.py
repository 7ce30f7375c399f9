"""The job of `ftq validate`: warn of unused parts, events without data, holes and constant tops."""

from collections.abc import Collection, Iterator
from os.path import realpath

from ftq.analyses.batch.jobs import FAILED_CHECK, OK, Outcome
from ftq.budget import Budget, OutOfWork
from ftq.errors import Message
from ftq.limits.analyses import CONSTANT_TOP_WORK
from ftq.logic.graph import BOTH, TRUE, polarities
from ftq.measures.measure import measure_of
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import terms_of
from ftq.model.definitions.traverse import names_under
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.matrix import MatrixProblem
from ftq.problem.tops import select


def validate_one(strict: bool, libraries: Collection[str], model: Model, budget: Budget) -> Outcome:
    """The warnings for one model. If `strict`, any warning fails it.

    `libraries` are the real paths of files that other models use too, so their unused parts get no warning.
    """
    model, tops = select(model)
    if model.matrix:
        from ftq.quantifiers.bounds.matrix_checks import matrix_warnings

        warnings = matrix_warnings(MatrixProblem(model, model.matrix, budget))
    else:
        warnings = sorted(
            {*_part_warnings(model, libraries), *_constant_tops(model, budget), *_gaps(model, budget)}
        )
    code = FAILED_CHECK if strict and (warnings or model.warnings) else OK
    return Outcome(code=code, tops=tops, warnings=tuple(warnings))


def _part_warnings(model: Model, libraries: Collection[str]) -> Iterator[Message]:
    """A warning for each part that is under no top, and each event in use that has no probability."""
    written = model.written or model
    roots = [*model.tops, *(need.top for need in model.requirements if need.top)]
    used = names_under(model, [term.gate for top in roots for term in terms_of(model, top)])
    # An event tree may use copies of gates, made under its own house settings, in place of the originals.
    wanted = names_under(model, model.gates) if written.event_trees else set(used)
    if any(rule.source for rule in written.substitutions.values()):  # the tops have become their cut sets
        wanted |= names_under(written, [name for name in written.gates if name in roots])
    wanted |= {term.initiator for top in model.sums.values() for term in top.terms if term.initiator}
    wanted |= {model.copies[name].original for name in wanted if name in model.copies}
    members = {name: group for group in written.common_causes.values() for name in group.members}
    for noun, parts in (
        ("gate", written.gates),
        ("event", written.events),
        ("event", members),
        ("house event", written.house_events),
    ):
        for name, part in parts.items():
            where = part.about.where
            if name not in wanted and realpath(where.file) not in libraries:
                yield Message(where, f'{noun} "{name}" is unused: it is under no top.')
    for name, event in model.events.items():
        if name in used and event.given is None:
            text = f'event "{name}" has no probability, so its tops cannot be quantified.'
            yield Message(event.about.where, text)


def _gaps(model: Model, budget: Budget) -> Iterator[Message]:
    """A warning for the cut sets that add nothing to the frequency of a top."""
    for top in model.tops:
        if (measure := measure_of(model, top)).is_frequency:
            yield from MeasuredTop(model, top, measure, budget).gaps().warnings


def _constant_tops(model: Model, budget: Budget) -> Iterator[Message]:
    """A warning for each top that always occurs, or never does."""
    for top in filter(model.gates.__contains__, model.tops):
        folded = FaultTreeProblem(model, top, budget).modelled
        if (state := _constant(folded)) is None:
            continue
        unfolded = FaultTreeProblem(folded.model, top, budget, keep=model.events)
        by_data = folded.certain and _constant(unfolded) is None
        cause = ", given the events of probability 0 or 1" if by_data else ""
        how = "always" if state else "never"
        yield Message(model.gates[top].about.where, f'top "{top}" is constant: it {how} occurs{cause}.')


def _constant(problem: FaultTreeProblem) -> bool | None:
    """The top's state if it is constant. None if it is not, or if a small BDD cannot tell."""
    graph = problem.logic.graph
    root = graph.root
    # A top in which each event acts in one direction only can be switched both on and off.
    if root > TRUE and BOTH in polarities(graph)[1 : graph.first]:
        try:
            forest = problem.diagram(CONSTANT_TOP_WORK).forest
        except OutOfWork:
            return None
        root = forest.root(forest.modules - 1)
    return None if root > TRUE else root == TRUE

"""The method `interval`: the range of the top's probability when events are intervals or fuzzy numbers.

The top's probability is linear in each event's, so its extremes lie at corners, where every event is at one
end of its interval. For a unate event, which acts on the top in one direction only, that end is known. The
ends of the others are searched for.
"""

from collections.abc import Mapping, Sequence

from ftq.engine.ranges import FREE, HIGH, LOW, End, Span, at_corner, search, unate_face
from ftq.engine.schedule import Schedule
from ftq.errors import LimitReached, NotApplicable
from ftq.limits.quantifiers import INTERVAL_BDD_SHARE
from ftq.model.definitions.parts import Imprecise
from ftq.model.expressions.probabilities import Probability, span_of
from ftq.problem.dependence import stand_in_probabilities
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Quantifier, Result


def interval(problem: FaultTreeProblem) -> Result:
    """Constrained arithmetic: an event has one value wherever it appears (Cooper and Ross, section 13)."""
    spans, names = cut(problem, 0.0), problem.modelled.events
    points = problem.imprecise_event is None
    ends = _of_points(problem, spans) if points else top_range(problem, spans)
    notes = support_notes(problem)
    details: dict[str, object] = {"exact_range": not any(end.reason for end in ends)}
    if reason := ends[LOW].reason or ends[HIGH].reason:
        notes.append(f"these are outer bounds on the range, since {reason}")
        try:
            diagram, budget = problem.diagram(), problem.budget
            reached = [
                diagram.probability(_probabilities(problem, spans, end.corner), budget)[0] for end in ends
            ]
        except LimitReached:
            pass
        else:
            details["attained"] = reached
            notes.append(f"the values {reached[LOW]:.6g} and {reached[HIGH]:.6g} are attained")
    for key, end in zip(("lower_corner", "upper_corner"), ends, strict=True):
        details[key] = {
            name: span[side].p
            for name, span, side in zip(names, spans, end.corner, strict=True)
            if span[LOW] != span[HIGH]
        }
    return Result.enclosure(ends[LOW].probability.p, ends[HIGH].probability.p, notes, **details)


def _of_points(problem: FaultTreeProblem, spans: Sequence[Span]) -> Sequence[End]:
    """Without any range, it is the exact value or its enclosure, which `exact` may have found already."""
    lower, upper, _, reason = problem.narrow()
    return [End(Probability(bound, 1 - bound), bytes(len(spans)), reason) for bound in (lower, upper)]


def support_notes(problem: FaultTreeProblem) -> list[str]:
    fuzzy = any(isinstance(given, Imprecise) and len(given.corners) > 2 for given in problem.modelled.given)
    return ["fuzzy events count with their whole support; `ftq fuzzy` shows more"] if fuzzy else []


def cut(problem: FaultTreeProblem, alpha: float) -> list[Span]:
    """For each modelled event, its alpha-cut: the probabilities of membership `alpha` or more."""
    problem.require_data()
    return [span_of(given, alpha) for given in problem.modelled.given if given is not None]


def top_range(problem: FaultTreeProblem, spans: Sequence[Span]) -> Sequence[End]:
    """Both ends of the top's range, from a span for each modelled event."""
    budget = problem.budget
    faces = [unate_face(problem.modelled.logic.graph, spans, end) for end in (LOW, HIGH)]
    unate = FREE not in faces[LOW]
    _require_unate_pairs(problem, faces[LOW])
    try:
        diagram = problem.diagram(budget=budget.share(INTERVAL_BDD_SHARE) if unate else None)
    except LimitReached as error:
        if not unate:
            raise
        return [_enclosed(problem, spans, faces[end], end, str(error)) for end in (LOW, HIGH)]
    if unate:
        return [
            End(Probability(*diagram.probability(_probabilities(problem, spans, face), budget)), face)
            for face in faces
        ]
    if not problem.pairs:
        return search(problem.modules, diagram, spans, budget)
    ends = []
    for end, face in enumerate(faces):  # a pair's stand-ins differ from one end to the other
        lows, highs = (
            _probabilities(problem, spans, face.replace(bytes([FREE]), bytes([side]))) for side in (LOW, HIGH)
        )
        found = search(problem.modules, diagram, list(zip(lows, highs, strict=True)), budget)[end]
        sides: Mapping[str, int] = dict(zip(problem.events, found.corner, strict=True))
        named = zip(problem.modelled.events, face, strict=True)
        ends.append(found._replace(corner=[sides.get(n, LOW) if side == FREE else side for n, side in named]))
    return ends


def _require_unate_pairs(problem: FaultTreeProblem, face: bytearray) -> None:
    """The top is not linear in a paired event's probability. It is still monotone in a unate one's."""
    for pair in problem.pairs:
        for name in (pair.first, pair.second):
            if face[problem.modelled.events.index(name)] == FREE:
                raise NotApplicable(f'it cannot honour {pair}, since "{name}" has a range and acts both ways')


def _probabilities(
    problem: FaultTreeProblem, spans: Sequence[Span], corner: Sequence[int]
) -> list[Probability]:
    """The probabilities of `problem.events`, stand-ins included, at a corner of the modelled events."""
    probabilities = at_corner(spans, corner)
    if not problem.pairs:
        return probabilities
    named = dict(zip(problem.modelled.events, probabilities, strict=True))
    named.update(stand_in_probabilities(problem.pairs, named))
    return [named[name] for name in problem.events]


def _enclosed(
    problem: FaultTreeProblem, spans: Sequence[Span], corner: Sequence[int], end: int, reason: str
) -> End:
    """An outer bound on one end, without the BDD. The lower end leaves half the time to the upper."""
    budget = problem.budget.share(1 / (2 - end))
    try:
        found = Schedule(_probabilities(problem, spans, corner), problem.modules).enclose(budget)
        bound = (found.lower, found.upper)[end]
    except LimitReached:
        bound = float(end)
    return End(Probability(bound, 1 - bound), corner, reason)


INTERVAL = Quantifier(
    interval,
    "both",
    "The exact range when probabilities are intervals.",
    needs_fault_tree=True,
    turn=7,
    by_modules=False,  # it works so already
    wants_more_time=lambda row: row.details.get("exact_range") is False,
)

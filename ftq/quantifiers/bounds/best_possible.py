"""The best bounds that the Pi and Pij allow (Platz, section 2)."""

from ftq.cutsets.joint import Joint
from ftq.errors import NotApplicable
from ftq.numbers import at_most
from ftq.problem.problem import Problem
from ftq.problem.products import from_below
from ftq.quantifiers.bounds.first_order import whichever_hold
from ftq.quantifiers.bounds.second_order import Level, kounias, level, spanning_tree, sum_less
from ftq.quantifiers.libraries import require_room
from ftq.quantifiers.protocol import Quantifier, Result

_LEVEL = 2  # of the rows for the products that the programme has no room for


def most_probable_first(joint: Joint) -> list[int]:
    return sorted(range(len(joint.singles)), key=lambda i: -joint.singles[i])


def linear_programme(problem: Problem) -> Result:
    """The least and the greatest union of any events with these probabilities."""
    if problem.model.matrix:
        from ftq.quantifiers.bounds.consistency import inconsistency

        if inconsistency(problem):
            raise NotApplicable("the matrix is inconsistent, so the linear programme has no solution")
    return problem.once(("linear programme", from_below(problem) is problem), lambda: _solve(problem))


def _solve(problem: Problem) -> Result:
    joint = problem.joint
    require_room(problem.budget, "highspy")
    from ftq.quantifiers.bounds.linear_programme import MOST_EVENTS, Programme

    order = most_probable_first(joint)
    inside = order[:MOST_EVENTS]
    programme = Programme(joint.pairs, inside, problem.budget)
    # The programme implies the other bounds, but they may see more products and lose less to rounding.
    lower, upper = 0.0, 1.0
    implies = from_below(problem).joint.implies
    if implies:
        lower = max(programme.lowest() if joint.implies else 0.0, kounias(problem).lower or 0.0)
    if joint.covers:
        outside = Level(joint, _LEVEL, problem.budget).overlaps(order, len(inside))
        rest = sum_less(joint, [*(joint.singles[i] for i in inside), *outside])
        others = (row.upper or 0.0 for row in (spanning_tree(problem), level(problem, _LEVEL)))
        upper = min(programme.highest() + rest, *others)
    if not at_most(lower, upper):
        raise NotApplicable("the linear programme has no solution")
    notes = list(joint.notes)
    if len(inside) < len(order):
        notes.append(
            f"the programme holds the {len(inside)} most probable products and simpler bounds take the "
            "others, so this may not be the best possible"
        )
    return whichever_hold(
        min(lower, upper) if implies else None,
        upper if joint.covers else None,
        notes,
        products=len(order),
        in_programme=len(inside),
        remainder=joint.remainder,
    )


LP = Quantifier(linear_programme, "both", "The best bounds that Pi and Pij allow, by a linear programme.")

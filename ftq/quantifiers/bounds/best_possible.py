"""The method `lp`: the best bounds that the Pi and Pij allow (Hailperin, 1965; Platz, section 2)."""

import math

from ftq.errors import NotApplicable
from ftq.libraries import require_room
from ftq.limits.quantifiers import LP_EVENTS
from ftq.numbers import at_most
from ftq.problem.base import Problem, derived
from ftq.quantifiers.bounds.consistency import inconsistency, most_probable_first
from ftq.quantifiers.bounds.first_order import whichever_hold
from ftq.quantifiers.bounds.second_order import Level, kounias, level, spanning_tree, sum_less
from ftq.quantifiers.effort import work_share
from ftq.quantifiers.protocol import Quantifier, Result

_LEVEL = 2  # of the rows for the products that the programme has no room for


def linear_programme(problem: Problem) -> Result:
    """The least and the greatest union of any events with these probabilities."""
    if inconsistency(problem):
        raise NotApplicable("the matrix is inconsistent, so the linear programme has no solution")
    try:
        problem.for_lower_bound()
    except NotApplicable:
        return _solve(problem, implies=False)
    return _both_bounds(problem)


@derived
def _both_bounds(problem: Problem) -> Result:
    """Kept, since a matrix's reference value is checked against it before the method runs."""
    return _solve(problem, implies=True)


def _solve(problem: Problem, *, implies: bool) -> Result:
    joint = problem.joint
    require_room(problem.budget, "highspy")
    from ftq.quantifiers.bounds.linear_programme import Programme

    order = most_probable_first(joint)
    inside = order[: LP_EVENTS + int(math.log2(work_share(problem)))]  # each product doubles the work
    programme = Programme(joint.pairs, inside, problem.budget)
    # The programme implies the other bounds, but they may see more products and lose less to rounding.
    lower, upper = 0.0, 1.0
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


LP = Quantifier(
    linear_programme, "both", "The best bounds that Pi and Pij allow, by a linear programme.", turn=1
)

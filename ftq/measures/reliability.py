"""The mean time to failure of a system that is never repaired: the integral of 1 - P(t) over all time.

With repairs or tests, P(t) is not the distribution of the time to the first failure. That needs a Markov
model of the whole system, which a fault tree is not.
"""

import numpy as np

from ftq.budget import Budget
from ftq.errors import LimitReached, ModelError, NotApplicable
from ftq.measures import quadrature
from ftq.measures.decomposition import Decomposition
from ftq.measures.measure import PROBABILITY
from ftq.measures.mesh import mesh_of
from ftq.measures.over_time import over_time
from ftq.measures.vectorised import VectorisedTop
from ftq.model.definitions.tops import initiators_of
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions import sweep
from ftq.model.expressions.operators import PHASE_TIME

_PROBES = np.geomspace(1e-6, 1e18, 97)  # hours
_EXTINCT = 1e-14  # a probability of survival that is lost in the rounding of 1 - P


def mean_time_to_failure(top: Decomposition, budget: Budget) -> float | None:
    """In hours. None unless the top is a coherent gate, with no repair or initiator, that surely fails."""
    model, names = top.model, sorted(top.timed)
    if not names or top.name in model.sums or initiators_of(model, top.name):
        return None
    if any(node.op in ("periodic-test", PHASE_TIME) for node in expressions_under(model, names)):
        return None
    try:
        repair = sweep.over_time(model, names, _PROBES, intensities=True).repair
        unreliability = top.under(PROBABILITY.mean)
        if np.any(repair) or not unreliability.problem(unreliability.summands[0]).within(budget).coherent:
            return None
        failed = over_time(VectorisedTop(unreliability, names, budget), model)
        extinct = _PROBES[1 - failed(_PROBES) < _EXTINCT]
        if not len(extinct):
            return None
        edges, steps = mesh_of(model, names, 0.0, extinct[0])
        edges = np.union1d(edges, _PROBES[extinct[0] > _PROBES])
        panels = quadrature.integrate(lambda times: 1 - failed(times), edges, steps)
    except (ModelError, NotApplicable, LimitReached):  # rate * time, say, is no probability for long
        return None
    return float(panels.area.sum()) if panels.converged else None

"""Where quadrature starts: at the times when events jump, and where they change too fast to be noticed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftq.limits.measures import MOST_GRADED_EDGES
from ftq.measures.quadrature import distinct
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression
from ftq.model.definitions.traverse import expressions_under
from ftq.model.expressions import sweep
from ftq.model.expressions.built_ins import RATE, built_in
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.sweep import Floats

DISCONTINUOUS = ("ite", "switch", "mod", "floor", "ceil")
PULSE_NOTE = "where the model's own expressions jump, a pulse between two points can be missed"

_BLIND_PANELS = 100  # where nothing tells when an expression jumps
# After a step, in units of the quickest change, which is over by the first: exp(-32) is 1e-14.
_GRADES = 32 * 64.0 ** np.arange(8)
_WEIBULL_HAZARDS = np.array([1e-9, 1e-6, 1e-3, 1.0, 30.0])


class Mesh(NamedTuple):
    """The rising edges of the first panels, and those among them at which an event may jump."""

    edges: Floats
    steps: Floats


def mesh_of(model: Model, names: Sequence[str], start: float, stop: float) -> Mesh:
    """The mesh for any function of these basic events, between two times."""
    steps = distinct(sweep.steps(model, names, start, stop))
    expressions = list(expressions_under(model, names))
    evaluator = Evaluator(model)
    corners = np.union1d(steps, [start, stop])
    edges = [corners, _graded(corners, max((_rates(node, evaluator) for node in expressions), default=0.0))]
    edges += (_wear_out(node, evaluator) for node in expressions if node.op == "Weibull")
    if any(node.op in DISCONTINUOUS for node in expressions):
        edges.append(np.linspace(start, stop, _BLIND_PANELS + 1))
    every = np.unique(np.concatenate(edges))
    return Mesh(every[(every >= start) & (every <= stop)], steps)


def _rates(node: Expression, evaluator: Evaluator) -> float:
    """The sum of a law's rates, whose inverse is the least time in which it changes much."""
    law = built_in(node.op, len(node.args))
    arguments = zip(node.args, law.arguments, strict=True) if law else ()
    return float(np.nansum([evaluator.value(given).x for given, (_, domain) in arguments if domain == RATE]))


def _graded(corners: Floats, rate: float) -> Floats:
    """Edges that crowd after each step, where a quick repair may come and go between a panel's points."""
    if rate <= 0:
        return np.empty(0)
    gaps = np.diff(corners)
    delays = _GRADES[rate * gaps.max() > 2 * _GRADES][: max(1, MOST_GRADED_EDGES // len(corners))] / rate
    edges: Floats = (corners[:-1, None] + delays)[2 * delays < gaps[:, None]]
    return edges


def _wear_out(node: Expression, evaluator: Evaluator) -> Floats:
    """Edges around the scale of a Weibull law: with a high shape, all its failures come close to that."""
    scale, shape, shift = (evaluator.value(given).x for given in node.args[:3])
    edges: Floats = shift + scale * _WEIBULL_HAZARDS ** (1 / shape) if shape > 1 else np.empty(0)
    return edges

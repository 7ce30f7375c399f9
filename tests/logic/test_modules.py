"""Splitting a graph into modules, and joining them."""

import random

from ftq.budget import Budget
from ftq.logic.from_model import logic_of
from ftq.logic.graph import GraphBuilder, variable
from ftq.logic.modules import join, split
from tests import trees


def test_modules_share_no_leaf_and_join_again():
    rng = random.Random(2)
    for number in range(200):
        graph = logic_of(trees.random_model(rng, number % 2, 30, 14), "top", Budget()).graph
        modules = split(graph)
        leaves = sorted(leaf for module in modules for leaf in module.leaves)
        assert leaves == list(range(graph.variables + len(modules) - 1))
        assert sorted(join(dict(enumerate(modules, graph.variables))).leaves) == list(range(graph.variables))


def test_independent_gates_are_modules_and_gates_that_share_an_event_are_not():
    builder = GraphBuilder(5)
    a, b, c, d, e = map(variable, range(5))
    top = builder.at_least(2, [builder.all_of(pair) for pair in ([a, b], [c, d], [d, e])])
    inner, outer = split(builder.graph(top))
    assert (set(inner.leaves), set(outer.leaves)) == ({0, 1}, {2, 3, 4, 5})  # leaf 5 is the module ab

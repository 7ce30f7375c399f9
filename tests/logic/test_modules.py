"""Splitting a graph into modules, and joining them."""

import random

from ftq.budget import Budget
from ftq.logic.from_model import logic_of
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

"""Each rewrite against the truth table, and what they achieve together."""

import random

import pytest

from ftq.budget import Budget
from ftq.logic.from_model import logic_of
from ftq.logic.graph import GraphBuilder, fan_out, variable
from ftq.logic.simplify import coalesce, factor, merge_common, propagate, simplify
from tests import trees


@pytest.mark.parametrize("rewrite", [coalesce, propagate, factor, merge_common])
def test_each_rewrite_keeps_the_function(rewrite):
    def table(graph):
        size = 1 << graph.variables
        values = [[False] * size] + [
            [bool(state >> i & 1) for state in range(size)] for i in range(graph.variables)
        ]
        for k, inputs in graph.gates:
            counts = [sum(values[x >> 1][state] ^ (x & 1) for x in inputs) for state in range(size)]
            values.append([count >= k if k else count % 2 == 1 for count in counts])
        return [value ^ (graph.root & 1) for value in values[graph.root >> 1]]

    rng, changed = random.Random(1), 0
    for number in range(300):
        graph = logic_of(trees.random_model(rng, number % 3, 6, 14), "top", Budget()).graph
        graph = graph if rewrite is coalesce else coalesce(graph)
        changed += rewrite(graph) != graph
        assert table(rewrite(graph)) == table(graph)
    assert changed > 5


def test_simplifying_absorbs_and_takes_out_common_factors():
    builder = GraphBuilder(3)
    a, b, c = map(variable, range(3))
    ab, ac = builder.all_of([a, b]), builder.all_of([a, c])
    assert simplify(builder.graph(builder.any_of([a, ab])), Budget()).root == a  # a + ab = a
    factored = simplify(builder.graph(builder.any_of([ab, ac])), Budget())  # ab + ac = a(b + c)
    assert (len(factored.gates), fan_out(factored)[a >> 1]) == (2, 1)

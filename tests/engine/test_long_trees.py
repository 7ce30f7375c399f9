"""Long, narrow trees get diagrams in proportion to their length, for work in proportion to that."""

import random

import pytest

from ftq.budget import Budget
from ftq.engine.bdd.orders import levels
from ftq.kernel.builder import Builder
from ftq.kernel.neighbours import neighbours_first, tree_sizes
from ftq.logic.circuit import circuit
from ftq.logic.graph import GraphBuilder, variable


def work(graph, order):
    level = levels(order)
    _, operands, root = circuit(graph, Budget(), level, shannon=True)
    builder = Builder(Budget(), list(map(variable, level)), operands, root)
    assert builder.advance()
    return builder.table.work


def row_of_terms(count, hubs, step=1):
    """The OR of hub * x[i] * ... * x[i + step] for every step-th i, shuffled. The hubs come first."""
    rng, builder = random.Random(1), GraphBuilder(hubs + count * step + 1)
    places = rng.sample(range(count), count)
    terms = [[i % hubs, *range(hubs + i * step, hubs + (i + 1) * step + 1)] for i in places]
    return builder.graph(builder.any_of([builder.all_of(map(variable, term)) for term in terms]))


@pytest.mark.parametrize("count", [150, 2000])
def test_terms_below_shared_variables_are_joined_in_one_pass(count):
    # Two hubs have four states, and each level takes a step or two in each.
    graph = row_of_terms(count, hubs=2, step=3)
    assert work(graph, list(range(graph.variables))) < 8 * graph.variables


def test_terms_above_a_shared_variable_are_not_passed_over_again_for_each():
    count = 2000
    graph = row_of_terms(count, hubs=1)
    assert work(graph, [*range(1, graph.variables), 0]) < 5 * count * count.bit_length()


def test_the_neighbours_order_puts_hubs_first_and_walks_a_row_from_one_end():
    graph = row_of_terms(100, hubs=2)
    order = neighbours_first(graph, tree_sizes(graph), 32)
    row = list(range(2, graph.variables))
    assert set(order[:2]) == {0, 1}
    assert order[2:] in (row, row[::-1])

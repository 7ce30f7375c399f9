"""The graph builder: its gates against their definitions, and what it shares."""

import random

import pytest

from ftq.logic.graph import FALSE, OR, TRUE, XOR, Graph, GraphBuilder, fan_out, variable


def value(graph, state):
    values = [0, *(state >> index & 1 for index in range(graph.variables))]
    for k, inputs in graph.gates:
        count = sum(values[literal >> 1] ^ literal & 1 for literal in inputs)
        values.append(count % 2 if k == XOR else int(count >= k))
    return values[graph.root >> 1] ^ graph.root & 1


def test_gates_over_constants_repeats_and_opposites_keep_their_meaning():
    rng = random.Random(1)
    for _ in range(500):
        builder, k = GraphBuilder(3), rng.randint(XOR, 5)
        inputs = tuple(rng.choices(range(8), k=rng.randint(0, 6)))
        built, written = builder.graph(builder.gate(k, inputs)), Graph(3, [(k, inputs)], variable(3))
        assert all(value(built, state) == value(written, state) for state in range(8))
        assert all(len(own) > 1 and min(own) > TRUE for _, own in built.gates)


def test_equal_gates_are_one_in_any_order_however_many_there_are():
    builder = GraphBuilder(60)
    triples = [(variable(a), variable(b), variable(59)) for a in range(59) for b in range(a)]
    made = [builder.gate(k, triple) for k in (XOR, OR, 2) for triple in triples]
    assert len(set(made)) == len(builder.gates) == 3 * len(triples)
    assert [builder.gate(k, triple[::-1]) for k in (XOR, OR, 2) for triple in triples] == made


def test_inputs_may_come_from_a_generator_that_adds_gates():
    builder = GraphBuilder(3)
    a, b, c = map(variable, range(3))
    graph = builder.graph(builder.any_of(builder.all_of(pair) for pair in ((a, b), (a, c), (b, c))))
    assert [value(graph, state) for state in range(8)] == [state.bit_count() >= 2 for state in range(8)]


def test_a_finished_graph_has_only_the_gates_that_its_root_reaches():
    builder = GraphBuilder(3)
    a, b, c = map(variable, range(3))
    builder.any_of([a, b])
    assert builder.graph(builder.any_of([b, c]) ^ 1) == Graph(3, [(OR, (b, c))], variable(3) ^ 1)
    assert builder.graph(FALSE) == Graph(3, [], FALSE)


def test_a_literal_of_no_node_is_an_error_and_no_crash():
    with pytest.raises(IndexError):
        GraphBuilder(1).any_of([variable(0), variable(1)])
    with pytest.raises(IndexError):
        fan_out(Graph(1, [(OR, (variable(0), variable(1)))], variable(1)))

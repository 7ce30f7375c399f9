"""What a fault tree's problem reads from the model: the structure function, and the data of its events."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ftq.budget import Budget
from ftq.errors import Message
from ftq.logic.from_model import Logic, fold, logic_of
from ftq.logic.graph import GraphBuilder, variable
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Imprecise
from ftq.model.expressions.probabilities import Probability, point_probabilities
from ftq.problem.dependence import Pair, conditioned, stand_in_probabilities
from ftq.problem.structure import Structure

NO_INITIATOR = ""  # as a problem's trigger: every initiator is false

Given = Probability | Imprecise | None


class Tree(NamedTuple):
    """All that is read from the model. The rest of a problem follows from this."""

    structure: Structure
    given: Sequence[Given]
    certain: int


def read_tree(model: Model, gate: str, budget: Budget, keep: Collection[str], trigger: str | None) -> Tree:
    """A gate with its events taken as independent. `keep` and `trigger` are as in `FaultTreeProblem`."""
    logic = logic_of(model, gate, budget)
    if trigger is not None:
        logic = _without_initiators(model, logic, trigger)
    given = dict(zip(logic.events, point_probabilities(model, logic.events), strict=True))
    states = _certain_states({name: data for name, data in given.items() if name not in keep})
    logic = fold(logic, states)
    return Tree(Structure(logic), [given[name] for name in logic.events], len(states))


def with_stand_ins(tree: Tree, pairs: Sequence[Pair], keep_certain: bool) -> Tree:
    """The same tree with independent stand-ins for its dependent pairs."""
    logic = tree.structure.logic
    given = dict(zip(logic.events, tree.given, strict=True))
    stand_ins = stand_in_probabilities(pairs, given)
    given.update(stand_ins)
    logic = fold(conditioned(logic, pairs), {} if keep_certain else _certain_states(stand_ins))
    unknown = Imprecise((0.0, 1.0))  # a stand-in for an event without a point value
    return Tree(Structure(logic), [given.get(name, unknown) for name in logic.events], tree.certain)


def no_probability(model: Model, name: str) -> Message:
    """The error for an event whose probability is needed, and not given."""
    event = model.events[name]
    if event.frequency:
        text = "is an initiator, and this needs a probability. `ftq quantify` gives the top's frequency."
    else:
        text = "has no probability. Give it one, or add the file that holds it."
    return Message(event.about.where, f'event "{name}" {text}')


def _certain_states(given: Mapping[str, Given]) -> dict[str, bool]:
    return {name: data.p > 0 for name, data in given.items() if isinstance(data, Probability) and 0 in data}


def _without_initiators(model: Model, logic: Logic, trigger: str) -> Logic:
    """The logic with every initiator false; or that it is false so, and true once `trigger` occurs."""
    at_rest = {name: False for name in logic.events if model.events[name].frequency}
    if trigger == NO_INITIATOR:
        return fold(logic, at_rest)
    builder = GraphBuilder(len(logic.events))
    literals = [variable(index) for index in range(len(logic.events))]
    before = builder.copy(logic.graph, literals)
    after = builder.copy(
        logic.graph, [1 if n == trigger else x for n, x in zip(logic.events, literals, strict=True)]
    )
    return fold(
        Logic(logic.events, builder.graph(builder.all_of([after, before ^ 1]))), at_rest | {trigger: False}
    )

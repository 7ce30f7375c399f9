"""Answers the tests of initiating and functional events that stand inside expressions."""

from collections.abc import Container, Mapping

from ftq.model.definitions.parts import Expression, Number, Parameter, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expressions.operators import TESTS


class Answers:
    """Rewrites expressions for one point of a path. The same answers give the same object again."""

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._parameters = parameters
        self._tests: dict[int, list[Expression]] = {}
        self._resolved: dict[tuple[int, tuple[bool, ...]], Quantity] = {}

    def tests_in(self, quantity: Quantity) -> list[Expression]:
        if id(quantity) not in self._tests:
            nodes = bottom_up([quantity], self._parameters)
            self._tests[id(quantity)] = [node for node in nodes if node.op in TESTS]
        return self._tests[id(quantity)]

    def resolve(self, quantity: Quantity, initiating: Container[str], states: Mapping[str, str]) -> Quantity:
        """The expression with each test replaced by its answer.

        `initiating` holds the initiating event and its groups, and `states` those of the functional events.
        Subexpressions without a test keep their identity, so a deviate stays one random variable on all
        paths.
        """
        tests = self.tests_in(quantity)
        if not tests:
            return quantity
        answers = tuple(
            test.names[0] in initiating
            if test.op == "test-initiating-event"
            else states.get(test.names[0]) == test.names[1]
            for test in tests
        )
        key = id(quantity), answers
        if key not in self._resolved:
            new: dict[int, Quantity] = {id(t): Number(float(a)) for t, a in zip(tests, answers, strict=True)}
            for node in bottom_up([quantity], self._parameters):
                old = operands(node, self._parameters)
                if any(id(arg) in new for arg in old):
                    args = tuple(new.get(id(arg), arg) for arg in old)
                    op = "alias" if node.op == "parameter" else node.op
                    new[id(node)] = node._replace(op=op, args=args)
            self._resolved[key] = new[id(quantity)]
        return self._resolved[key]

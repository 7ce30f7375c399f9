"""Runs the instructions of an event tree along every path, and notes what each path collects."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, NoReturn

from ftq.errors import Message, ModelError, Where
from ftq.model.event_trees.house_event_variants import HouseEventVariants
from ftq.model.event_trees.parts import Branch, CollectExpression, CollectFormula, Fork, Goto, If, Instruction
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import TESTS
from ftq.model.model import Model
from ftq.model.parts import Expression, Input, Number, Quantity
from ftq.model.traverse import bottom_up, operands

MAX_STEPS = 500_000  # branches and instructions, over all paths of a model


class Factor(NamedTuple):
    """A collected expression."""

    value: Quantity
    site: tuple[int, int]  # the instruction, and how often the path has run it before
    tree: str
    title: str  # its event is called tree[title]
    where: Where


class Stretch(NamedTuple):
    """A part of a path, from one fork to the next or to a sequence."""

    parent: int  # the index of the stretch before it, or -1
    state: str  # the state that the fork before it took, if it follows a fork
    formulas: list[Input]
    factors: list[Factor]
    end: Fork | str  # a sequence that links to another tree has a stretch after it


class _Position(NamedTuple):
    """All that a path carries into a stretch."""

    tree: str
    branch: Branch
    parent: int
    state: str
    title: str
    states: Mapping[str, str]  # of functional events
    houses: Mapping[str, bool]
    runs: Mapping[int, int]  # of each collect-expression


class Unfolder:
    """Unfolds the event trees of a model that has no cycle among its branches, rules and links."""

    def __init__(self, model: Model, flavours: HouseEventVariants) -> None:
        self._model = model
        self._flavours = flavours
        self._evaluator = Evaluator(model)
        self._sequences = {
            name: rule for t in model.event_trees.values() for name, rule in t.sequences.items()
        }
        self._steps = 0
        self._tests: dict[int, list[Expression]] = {}
        self._settled: dict[tuple[int, tuple[bool, ...]], Quantity] = {}
        self.decisions: dict[int, Expression] = {}

    def unfold(self, tree: str, initiator: str | None) -> list[Stretch]:
        """Every stretch from the start of `tree`, each after its parent."""
        stretches: list[Stretch] = []
        stack = [_Position(tree, self._model.event_trees[tree].start, -1, "", "start", {}, {}, {})]
        while stack:
            stretch, onward = self._walk(stack.pop(), len(stretches), initiator)
            stretches.append(stretch)
            stack += reversed(onward)
        return stretches

    def _walk(self, at: _Position, index: int, initiator: str | None) -> tuple[Stretch, list[_Position]]:
        branches = self._model.event_trees[at.tree].branches
        branch, pending = at.branch, list(at.branch.instructions)
        while isinstance(branch.end, Goto) and branch.end.kind == "branch":
            branch = branches[branch.end.name]
            pending += branch.instructions
            self._count(at.tree)
        end = branch.end
        stretch = Stretch(at.parent, at.state, [], [], end if isinstance(end, Fork) else end.name)
        at, link = self._run(pending, at, stretch, initiator)
        if link:
            _refuse(link.where, f'the link to "{link.name}" is on a branch. Only a sequence can link.')
        if isinstance(end, Fork):
            event = end.functional_event
            return stretch, [
                _Position(
                    at.tree, path, index, state, f"{event}={state}", {**at.states, event: state}, *at[-2:]
                )
                for state, path in end.paths.items()
            ]
        arrival = self._sequences[end.name].instructions
        at, link = self._run(arrival, at._replace(title=end.name), stretch, initiator)
        if not link:
            return stretch, []
        tree = self._model.event_trees[link.name]
        states = {event: state for event, state in at.states.items() if event not in tree.functional_events}
        return stretch, [_Position(link.name, tree.start, index, "", "start", states, at.houses, at.runs)]

    def _run(
        self, instructions: Iterable[Instruction], at: _Position, into: Stretch, initiator: str | None
    ) -> tuple[_Position, Goto | None]:
        """Collect into a stretch. Returns the position afterwards, and the link that ended it, if any."""
        self._count(at.tree)
        link = None
        stack = list(instructions)[::-1]
        while stack:
            self._count(at.tree)
            step = stack.pop()
            if isinstance(step, If):
                holds = self._decide(self._settle(step.test, at, initiator), step.where)
                stack += reversed(step.then if holds else step.otherwise)
            elif isinstance(step, Goto) and step.kind == "rule":
                stack += reversed(self._model.rules[step.name].instructions)
            elif link:
                _refuse(step.where, f'this instruction follows the link to "{link.name}". Put the link last.')
            elif isinstance(step, Goto):
                link = step
            elif isinstance(step, CollectFormula):
                into.formulas.append(self._flavours.apply(step.formula, at.houses))
            elif isinstance(step, CollectExpression):
                runs = at.runs.get(id(step), 0)
                value = self._settle(step.factor, at, initiator)
                into.factors.append(Factor(value, (id(step), runs), at.tree, at.title, step.where))
                at = at._replace(runs={**at.runs, id(step): runs + 1})
            else:
                at = at._replace(houses={**at.houses, step.name: step.state})
        return at, link

    def _settle(self, quantity: Quantity, at: _Position, initiator: str | None) -> Quantity:
        """The expression with its tests of events answered. All that holds no test stays shared."""
        parameters = self._model.parameters
        if id(quantity) not in self._tests:
            self._tests[id(quantity)] = [
                node for node in bottom_up([quantity], parameters) if node.op in TESTS
            ]
        tests = self._tests[id(quantity)]
        if not tests:
            return quantity
        answers = tuple(
            test.names[0] == initiator
            if test.op == "test-initiating-event"
            else at.states.get(test.names[0]) == test.names[1]
            for test in tests
        )
        key = id(quantity), answers
        if key not in self._settled:
            new: dict[int, Quantity] = {id(t): Number(float(a)) for t, a in zip(tests, answers, strict=True)}
            for node in bottom_up([quantity], parameters):
                old = operands(node, parameters)
                if any(id(arg) in new for arg in old):
                    args = tuple(new.get(id(arg), arg) for arg in old)
                    new[id(node)] = node._replace(
                        op="alias" if node.op == "parameter" else node.op, args=args
                    )
            self._settled[key] = new[id(quantity)]
        return self._settled[key]

    def _decide(self, test: Quantity, where: Where) -> bool:
        value = self._evaluator.value(test)
        if value.fault:
            raise ModelError([value.fault])
        holds = bool(value.x != 0)
        if isinstance(test, Expression):
            self.decisions[id(test)] = Expression("df" if holds else "eq", (test, Number(0.0)), where)
        return holds

    def _count(self, tree: str) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            _refuse(
                self._model.event_trees[tree].about.where,
                f'event tree "{tree}" has too many paths: the limit is {MAX_STEPS:,} branches and '
                "instructions over all paths. Fork on fewer events, or move logic into fault trees.",
            )


def _refuse(where: Where, text: str) -> NoReturn:
    raise ModelError([Message(where, text)])

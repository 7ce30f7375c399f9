"""Follows every path of an event tree, runs its instructions, and notes what each path collects.

Paths share their beginnings, so the result is a tree of segments, each running from one fork to the next.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, NoReturn

from ftq.errors import Message, ModelError, Where
from ftq.limits.model import MAX_EVENT_TREE_STEPS
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Input, Number, Quantity
from ftq.model.definitions.traverse import bottom_up, operands
from ftq.model.expansion.event_trees.house_event_variants import HouseEventVariants
from ftq.model.expressions.evaluate import Evaluator
from ftq.model.expressions.operators import TESTS


class Factor(NamedTuple):
    """A collected expression, with the place that names the basic event made from it."""

    value: Quantity
    site: tuple[int, int]  # the id of the instruction, and how often the path has run it before
    tree: str
    title: str  # its event is called tree[title]
    where: Where


class Segment(NamedTuple):
    """A part of a path, from one fork to the next or to a sequence."""

    parent: int  # the index of the segment before it, or -1
    state: str  # the state that the fork before it took, if it follows a fork
    formulas: list[Input]
    factors: list[Factor]
    end: trees.Fork | str  # a sequence that links to another tree has a segment after it


class _Position(NamedTuple):
    """The state of a walk at the start of a segment: where it is, and what the path has decided so far."""

    tree: str
    branch: trees.Branch
    parent: int
    state: str
    title: str
    states: Mapping[str, str]  # of functional events
    house_events: Mapping[str, bool]
    runs: Mapping[int, int]  # of each collect-expression

    def taking(self, event: str, state: str, path: trees.Branch, parent: int) -> "_Position":
        """The position after a fork on the functional event `event` has gone the way of `state`."""
        title, states = f"{event}={state}", {**self.states, event: state}
        return _Position(self.tree, path, parent, state, title, states, self.house_events, self.runs)


class PathWalker:
    """Walks the event trees of a model that has no cycle among its branches, rules and links.

    An `if` is decided at the point values of parameters. `decisions` keeps an expression for each, true as
    long as it goes the same way, so that a sweep or a sample can tell when the logic would change.
    """

    def __init__(self, model: Model, variants: HouseEventVariants) -> None:
        self._model = model
        self._variants = variants
        self._evaluator = Evaluator(model)
        self._sequences = dict(item for tree in model.event_trees.values() for item in tree.sequences.items())
        self._steps = 0
        self._tests: dict[int, list[Expression]] = {}
        self._resolved: dict[tuple[int, tuple[bool, ...]], Quantity] = {}
        self.decisions: dict[int, Expression] = {}

    def walk(self, tree: str, initiator: str | None) -> list[Segment]:
        """Every segment from the start of `tree`, each after its parent."""
        segments: list[Segment] = []
        stack = [_Position(tree, self._model.event_trees[tree].start, -1, "", "start", {}, {}, {})]
        while stack:
            segment, onward = self._follow(stack.pop(), len(segments), initiator)
            segments.append(segment)
            stack += reversed(onward)
        return segments

    def _follow(self, at: _Position, index: int, initiator: str | None) -> tuple[Segment, list[_Position]]:
        """The segment that starts here and will have this index, and the positions that follow it."""
        branches = self._model.event_trees[at.tree].branches
        branch, pending = at.branch, list(at.branch.instructions)
        while isinstance(branch.end, trees.Goto) and branch.end.kind == "branch":
            branch = branches[branch.end.name]
            pending += branch.instructions
            self._count_step(at.tree)
        end = branch.end
        segment = Segment(at.parent, at.state, [], [], end if isinstance(end, trees.Fork) else end.name)
        at, link = self._run(pending, at, segment, initiator)
        if link:
            _refuse(link.where, f'the link to "{link.name}" is on a branch. Only a sequence can link.')
        if isinstance(end, trees.Fork):
            event = end.functional_event
            return segment, [at.taking(event, state, path, index) for state, path in end.paths.items()]
        arrival = self._sequences[end.name].instructions
        at, link = self._run(arrival, at._replace(title=end.name), segment, initiator)
        if not link:
            return segment, []
        tree = self._model.event_trees[link.name]
        states = {event: state for event, state in at.states.items() if event not in tree.functional_events}
        linked = _Position(link.name, tree.start, index, "", "start", states, at.house_events, at.runs)
        return segment, [linked]

    def _run(
        self, instructions: Iterable[trees.Instruction], at: _Position, into: Segment, initiator: str | None
    ) -> tuple[_Position, trees.Goto | None]:
        """Collect into a segment. Returns the position afterwards, and the link that ended it, if any."""
        self._count_step(at.tree)
        link = None
        stack = list(instructions)[::-1]
        while stack:
            self._count_step(at.tree)
            step = stack.pop()
            if isinstance(step, trees.If):
                holds = self._holds(self._resolve_tests(step.test, at, initiator), step.where)
                stack += reversed(step.then if holds else step.otherwise)
            elif isinstance(step, trees.Goto) and step.kind == "rule":
                stack += reversed(self._model.rules[step.name].instructions)
            elif link:
                _refuse(step.where, f'this instruction follows the link to "{link.name}". Put the link last.')
            elif isinstance(step, trees.Goto):
                link = step
            elif isinstance(step, trees.CollectFormula):
                into.formulas.append(self._variants.apply(step.formula, at.house_events))
            elif isinstance(step, trees.CollectExpression):
                runs = at.runs.get(id(step), 0)
                value = self._resolve_tests(step.factor, at, initiator)
                into.factors.append(Factor(value, (id(step), runs), at.tree, at.title, step.where))
                at = at._replace(runs={**at.runs, id(step): runs + 1})
            else:
                at = at._replace(house_events={**at.house_events, step.name: step.state})
        return at, link

    def _resolve_tests(self, quantity: Quantity, at: _Position, initiator: str | None) -> Quantity:
        """The expression with each test of an initiating or functional event replaced by its answer here.

        Subexpressions without a test keep their identity, so a deviate stays one random variable on all
        paths.
        """
        parameters = self._model.parameters
        if id(quantity) not in self._tests:
            self._tests[id(quantity)] = [n for n in bottom_up([quantity], parameters) if n.op in TESTS]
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
        if key not in self._resolved:
            new: dict[int, Quantity] = {id(t): Number(float(a)) for t, a in zip(tests, answers, strict=True)}
            for node in bottom_up([quantity], parameters):
                old = operands(node, parameters)
                if any(id(arg) in new for arg in old):
                    args = tuple(new.get(id(arg), arg) for arg in old)
                    op = "alias" if node.op == "parameter" else node.op
                    new[id(node)] = node._replace(op=op, args=args)
            self._resolved[key] = new[id(quantity)]
        return self._resolved[key]

    def _holds(self, test: Quantity, where: Where) -> bool:
        value = self._evaluator.value(test)
        if value.error:
            raise ModelError([value.error])
        holds = bool(value.x != 0)
        if isinstance(test, Expression):
            self.decisions[id(test)] = Expression("df" if holds else "eq", (test, Number(0.0)), where)
        return holds

    def _count_step(self, tree: str) -> None:
        self._steps += 1
        if self._steps > MAX_EVENT_TREE_STEPS:
            _refuse(
                self._model.event_trees[tree].about.where,
                f'event tree "{tree}" has too many paths: the limit is {MAX_EVENT_TREE_STEPS:,} branches '
                "and instructions over all paths. Fork on fewer events, or move logic into fault trees.",
            )


def _refuse(where: Where, text: str) -> NoReturn:
    raise ModelError([Message(where, text)])

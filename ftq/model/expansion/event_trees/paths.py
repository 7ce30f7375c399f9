"""Follows every path of an event tree, runs its instructions, and notes what each path collects.

Paths share their beginnings, so the result is a tree of segments, each running from one fork to the next.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, NoReturn

from ftq.errors import Message, ModelError, Where
from ftq.limits.model import MAX_EVENT_TREE_STEPS
from ftq.model.definitions import event_trees as trees
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Expression, Number, Quantity
from ftq.model.definitions.paths import Factor, Segment
from ftq.model.expansion.event_trees.answers import Answers
from ftq.model.expansion.event_trees.starts import Start
from ftq.model.expansion.event_trees.variants import Variants
from ftq.model.expressions.evaluate import Evaluator


class _Position(NamedTuple):
    """The state of a walk at the start of a segment: where it is, and what the path has decided so far."""

    tree: str
    branch: trees.Branch
    parent: int
    state: str
    title: str
    states: Mapping[str, str]  # of functional events
    replaced: Mapping[str, bool | str]  # events, by what takes their place
    runs: Mapping[int, int]  # of each collect-expression

    def taking(self, event: str, state: str, path: trees.Branch, parent: int) -> "_Position":
        """The position after a fork on the functional event `event` has gone the way of `state`."""
        title, states = f"{event}={state}", {**self.states, event: state}
        return _Position(self.tree, path, parent, state, title, states, self.replaced, self.runs)


class PathWalker:
    """Walks the event trees of a model that has no cycle among its branches, rules and links.

    An `if` is decided at the point values of parameters. `decisions` keeps an expression for each, true as
    long as it goes the same way, so that a sweep or a sample can tell when the logic would change.
    """

    def __init__(self, model: Model, variants: Variants, answers: Answers) -> None:
        self._model = model
        self._variants = variants
        self._answers = answers
        self._evaluator = Evaluator(model)
        self._sequences = dict(item for tree in model.event_trees.values() for item in tree.sequences.items())
        self._steps = 0
        self.decisions: dict[int, Expression] = {}

    def walk(self, start: Start, constraint: str | None) -> list[Segment]:
        """Every segment from this start, each after its parent. The first collects the gate `constraint`."""
        branch = self._model.event_trees[start.tree].start
        first = (
            trees.CollectFormula(name, branch.about.where) for name in (start.collected, constraint) if name
        )
        branch = branch._replace(instructions=(*first, *branch.instructions))
        segments: list[Segment] = []
        stack = [_Position(start.tree, branch, -1, "", "start", {}, self._variants.events_after(start), {})]
        while stack:
            segment, onward = self._follow(stack.pop(), len(segments), start)
            segments.append(segment)
            stack += reversed(onward)
        return segments

    def _follow(self, at: _Position, index: int, start: Start) -> tuple[Segment, list[_Position]]:
        """The segment that starts here and will have this index, and the positions that follow it."""
        branches = self._model.event_trees[at.tree].branches
        branch, pending = at.branch, list(at.branch.instructions)
        while isinstance(branch.end, trees.Goto) and branch.end.kind == "branch":
            branch = branches[branch.end.name]
            pending += branch.instructions
            self._count_step(at.tree)
        end = branch.end
        segment = Segment(
            at.parent, at.state, [], [], end if isinstance(end, trees.Fork) else end.name, at.tree
        )
        at, link = self._run(pending, at, segment, start)
        if link:
            _refuse(link.where, f'the link to "{link.name}" is on a branch. Only a sequence can link.')
        if isinstance(end, trees.Fork):
            event = end.functional_event
            return segment, [at.taking(event, state, path, index) for state, path in end.paths.items()]
        arrival = self._sequences[end.name].instructions
        at, link = self._run(arrival, at._replace(title=end.name), segment, start)
        if not link:
            return segment, []
        tree = self._model.event_trees[link.name]
        states = {event: state for event, state in at.states.items() if event not in tree.functional_events}
        linked = _Position(link.name, tree.start, index, "", "start", states, at.replaced, at.runs)
        return segment, [linked]

    def _run(
        self, instructions: Iterable[trees.Instruction], at: _Position, into: Segment, start: Start
    ) -> tuple[_Position, trees.Goto | None]:
        """Collect into a segment. Returns the position afterwards, and the link that ended it, if any."""
        self._count_step(at.tree)
        link = None
        stack = list(instructions)[::-1]
        while stack:
            self._count_step(at.tree)
            step = stack.pop()
            if isinstance(step, trees.If):
                holds = self._holds(self._answers.resolve(step.test, start.names, at.states), step.where)
                stack += reversed(step.then if holds else step.otherwise)
            elif isinstance(step, trees.Goto) and step.kind == "rule":
                stack += reversed(self._model.rules[step.name].instructions)
            elif link:
                _refuse(step.where, f'this instruction follows the link to "{link.name}". Put the link last.')
            elif isinstance(step, trees.Goto):
                link = step
            elif isinstance(step, trees.CollectFormula):
                into.formulas.append(self._variants.apply(step.formula, at.replaced))
            elif isinstance(step, trees.CollectExpression):
                runs = at.runs.get(id(step), 0)
                value = self._answers.resolve(step.factor, start.names, at.states)
                into.factors.append(Factor(value, (id(step), runs), at.tree, at.title, step.where))
                at = at._replace(runs={**at.runs, id(step): runs + 1})
            else:
                at = at._replace(replaced={**at.replaced, step.name: step.state})
        return at, link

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

"""`ftq assess`: runs an assessment file, a list of named calculations on fuzzy numbers.

Each step runs one tool of `ftq.fuzzy`, or quantifies a fault tree, and may use the results of the steps above
it. docs/imprecise.md describes the file.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ftq.budget import Budget
from ftq.errors import Message, ModelError, NotApplicable, UsageError
from ftq.formats.files import Files
from ftq.formats.read import read_model
from ftq.formats.text import decode
from ftq.formats.yaml.nodes import Map, Node
from ftq.formats.yaml.syntax import parse_yaml
from ftq.fuzzy.operands import OperandReader, Unusable
from ftq.fuzzy.propagate import constrained
from ftq.fuzzy.steps import TOOLS
from ftq.fuzzy.tools import STEPS, Finding, outlines
from ftq.limits.analyses import SEARCH_SHARE
from ftq.model.expressions.probabilities import is_uncertain
from ftq.model.validation.diagnostics import Diagnostics, quote
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.tops import gates_for, select_fault_tree

_TREE = "fault-tree"


class Step(NamedTuple):
    """One step of an assessment, with what its tool found."""

    name: str
    tool: str
    label: str
    unit: str
    finding: Finding


class Assessment(NamedTuple):
    """The results of an assessment file, in the order of its steps."""

    name: str
    steps: Sequence[Step]
    sources: Sequence[str]  # the paths of the files that were read
    warnings: Sequence[Message]


def assess(path: str, budget: Budget) -> Assessment:
    """Run every step. Raises ModelError with the first fault of each step that has one."""
    return _Assessor(path, budget).run()


class _Assessor:
    """Reads and runs one file. It goes on after a faulty step, so that all faults are reported together."""

    def __init__(self, path: str, budget: Budget) -> None:
        self._budget = budget
        self._files = Files()
        self._file = file = self._files.named(path)
        self._sources = [path]
        self._diagnostics = found = Diagnostics()
        self._root = parse_yaml(decode(file.content, file.shown, found), file.shown, found)

    def run(self) -> Assessment:
        read, steps = OperandReader(self._diagnostics, ()), []
        name = os.path.splitext(os.path.basename(self._file.path))[0]
        with suppress(Unusable):
            if isinstance(self._root, Map) and "gates" in self._root.pairs:
                raise read.refusal(self._root, "this is a model, not an assessment. Try `ftq fuzzy`.")
            fields = read.keyed(self._root, "an assessment", ["assess"], ["name"])
            name = read.text(fields.get("name")) or name
            nodes = {key.text: node for key, node in read.named(fields["assess"], "the steps")}
            read = OperandReader(self._diagnostics, nodes)
            for key, node in nodes.items():
                self._budget.check()
                try:
                    steps.append(self._step(read, key, node))
                    read.record(key, steps[-1].finding)
                except Unusable:
                    read.record(key, None)
        self._diagnostics.check()
        return Assessment(name, steps, self._sources, self._diagnostics.warnings())

    def _step(self, read: OperandReader, name: str, node: Node) -> Step:
        what, tools = f"step {quote(name)}", {**TOOLS, _TREE: self._tree}
        fields = read.keyed(node, what, (), [*tools, "label", "unit"])
        tool = read.only(node, fields, what, tools)
        label, unit = (read.text(fields.get(key)) for key in ("label", "unit"))
        return Step(name, tool, label, unit, tools[tool](read, fields[tool]))

    def _tree(self, read: OperandReader, node: Node) -> Finding:
        """The constrained fuzzy probability of one top of a model."""
        fields = read.keyed(node, "a fault tree", ["model"], ["top"])
        try:
            items = read.items(fields["model"])
            model = read_model([self._files.included(read.name(x), self._file, x.line).path for x in items])
            named = [read.name(fields["top"])] if "top" in fields else []
            model, tops = select_fault_tree(
                model, named, "the model is a matrix, and this needs a fault tree."
            )
            tops = gates_for(model, tops, named)
            if len(tops) > 1:
                raise UsageError(f'the model has {len(tops)} tops. Name one with "top".')
            problem = FaultTreeProblem(model, tops[0], self._budget.share(SEARCH_SHARE))
            number, reason = constrained(problem, STEPS)
        except ModelError as error:
            for message in error.messages:
                self._diagnostics.error(*message)
            raise Unusable from None
        except UsageError as error:
            raise read.refusal(node, str(error)) from None
        except NotApplicable as error:
            raise read.refusal(node, f"the tree cannot be used: {error}.") from None
        self._sources += (source.path for source in model.sources)
        for message in model.warnings:
            self._diagnostics.warn(*message)
        notes = [f"The cuts are outer bounds, since {reason}."] if reason else []
        if is_uncertain(model, problem.modelled.events):
            notes.append("Events that have distributions count with their point values.")
        values = {"probability": number}
        return Finding(values, outlines(values), "Probability", notes)

"""All that a report computes, and which tops get a section of their own."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.report.details import Details, comparisons, details
from ftq.analyses.report.inputs import Inputs, inputs_of
from ftq.analyses.report.missing import Missing, attempt
from ftq.analyses.report.request import Request
from ftq.analyses.report.results import Answer, Total, best, size, totals_of, values_and_totals
from ftq.analyses.tree_view.event_tree import EventTreeOutline, event_tree_outlines
from ftq.analyses.tree_view.gate_values import between
from ftq.analyses.tree_view.outline import Outline, outlines
from ftq.analyses.tree_view.selection import collected_gates, in_phases, walks_of
from ftq.budget import Budget
from ftq.errors import Message
from ftq.limits import report as limits
from ftq.measures.measure import measure_of
from ftq.model.definitions.model import Model
from ftq.problem.tops import select
from ftq.quantifiers import registry


class Findings(NamedTuple):
    """The results of a report on an expanded `model`.

    `fault_trees` has those of the gates among the `sections`, of their phases, and under the event trees.
    """

    model: Model
    values: Mapping[str, Answer]  # of every top
    totals: Mapping[Total, Answer]
    sections: Sequence[Details]
    event_trees: Sequence[EventTreeOutline] | Missing
    fault_trees: Mapping[str, Outline | Missing]
    undrawn: int  # how many more fault trees the event trees use
    inputs: Inputs
    picked_by_size: Sequence[str] = ()  # the end states or sequences whose size alone gave them a section

    @property
    def incomplete(self) -> list[str]:
        """The tops and trees of which something is missing."""
        names = [name for name, part in self.values.items() if not part.complete]
        names += (total.end_state or total.sequence for total, x in self.totals.items() if not x.complete)
        names += (top.name for top in self.sections if not top.complete)
        names += (name for name, tree in self.fault_trees.items() if not tree.complete)
        if isinstance(self.event_trees, Missing):
            names += [self.model.name] * self.event_trees.applies
        else:
            names += (tree.name for tree in self.event_trees if any(x.kind == "limit" for x in tree.values))
        return list(dict.fromkeys(names))

    @property
    def warnings(self) -> list[Message]:
        """Those of the model, and those that its analysis raised."""
        parts = [*self.values.values(), *(top.cut_sets for top in self.sections)]
        raised = (one for part in parts if part and not isinstance(part, Missing) for one in part.warnings)
        return list(dict.fromkeys([*self.model.warnings, *raised]))


def findings(model: Model, request: Request, budget: Budget) -> Findings:
    """The report's parts for the tops named, or for the model's own tops."""
    model, names = select(model, request.tops)
    # A misspelt method or a measure that the model cannot have is an error, not a missing part.
    for typed in request.methods:
        registry.choose(typed)
    measure_of(model, names[0], request.choice)

    gates = [name for name in names if name not in model.sums]
    compared = gates if request.tops else _gates_with_sections(model, gates)
    others = [name for name in names if name not in compared]
    sums = totals_of(model, names, request.choice, whole=not request.tops)
    part = budget.share(limits.SHARES["values"])
    found, totals = values_and_totals(
        model, others, sums, request.choice, part.share(len(others) / len(names) if others else 0.5)
    )
    found |= comparisons(model, compared, request, part)
    values = {name: found[name] for name in names}

    chosen, by_size = _sums_with_sections(model, values) if not request.tops else ([], [])
    leading = names if request.tops else [*chosen, *compared]
    sections = details(model, {name: values[name] for name in leading}, compared, request, budget)
    walks = walks_of(model, request.tops) if request.tops else model.walks
    part = budget.share(limits.SHARES["event trees"])
    event_trees = attempt(
        lambda: event_tree_outlines(model, walks, request.depth, part, choice=request.choice)
    )
    systems = collected_gates(model, walks)
    own = [name for name in in_phases(model, request.tops) or compared if name in model.gates]
    drawn = [*own, *systems[: limits.MOST_SYSTEM_TREES]] if not model.matrix else []
    trees = _fault_trees(model, drawn, values, request, budget.share(limits.SHARES["fault trees"]))
    undrawn, inputs = len({*systems} - {*drawn}), inputs_of(model, request.tops)
    return Findings(model, values, totals, sections, event_trees, trees, undrawn, inputs, by_size)


def _gates_with_sections(model: Model, gates: Sequence[str]) -> Sequence[str]:
    """The first gates. A plant's many are its systems' trees, which are not its results."""
    if not model.walks:
        return gates[: limits.MOST_GATE_SECTIONS]
    return gates if len(gates) <= limits.MOST_PLANT_SECTIONS else []


def _sums_with_sections(model: Model, values: Mapping[str, Answer]) -> tuple[list[str], list[str]]:
    """The end states, or where there are none the sequences; and those of them that only their size chose.

    Of many, those with requirements come first, then the largest, and last the copies for phases.
    """
    required = {need.top for need in model.requirements}
    sums = [name for name in values if name in model.sums]
    if any(model.sums[name].kind == "end state" for name in sums):
        sums = [name for name in sums if name in required or model.sums[name].kind != "sequence"]
    if len(sums) <= limits.MOST_PLANT_SECTIONS:
        return sums, []
    phased = bool((model.written or model).alignments)
    sums.sort(key=lambda name: (name not in required, phased and "@" in name, -size(values[name])))
    chosen = sums[: limits.MOST_PLANT_SECTIONS]
    return chosen, [name for name in chosen if name not in required]


def _fault_trees(
    model: Model, gates: Sequence[str], values: Mapping[str, Answer], request: Request, budget: Budget
) -> dict[str, Outline | Missing]:
    gates = list(dict.fromkeys(gates))
    if not gates:
        return {}
    found = attempt(
        lambda: outlines(
            model, gates, request.depth, budget, causes=request.common_causes, choice=request.choice
        )
    )
    if isinstance(found, Missing):
        return dict.fromkeys(gates, found)
    return {tree.top.name: _with_top_value(tree, values.get(tree.top.name)) for tree in found}


def _with_top_value(tree: Outline, answer: Answer | None) -> Outline:
    """The tree, with the methods' result for its top if its own is inexact. They had more time."""
    own, span = tree.top.value, best(answer) if answer else None
    if not (own and own.limited and span):
        return tree
    value = between("exact" if span.lower == span.upper else "enclosure", *span)
    top = tree.top._replace(value=value._replace(reason=own.reason, measure=tree.measure))
    return tree._replace(nodes=[top, *tree.nodes[1:]])

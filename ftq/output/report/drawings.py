"""The event trees and fault trees of a report, as sheets that each fit a printed page."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ftq.analyses.report.findings import Findings
from ftq.analyses.report.missing import Missing
from ftq.analyses.tree_view.outline import Outline
from ftq.budget import Budget
from ftq.errors import LimitReached
from ftq.output import captions
from ftq.output.drawings.event_tree import event_tree_sheets
from ftq.output.drawings.fault_tree_sheets import fault_tree_sheets
from ftq.output.drawings.sheets import WIDTH, Sheet
from ftq.output.graphics.svg import svg
from ftq.output.report import html
from ftq.output.report.html import Section, tag

_SHEET_MARGINS = 28


def fault_tree(tree: Outline | Missing, key: str, digits: int, budget: Budget) -> list[str]:
    """A fault tree with its notes. `key` keeps its links apart from those of the other trees."""
    if isinstance(tree, Missing):
        return html.banner(tree)
    draw = partial(fault_tree_sheets, tree, digits, key, budget)
    return list(_sheets(f"Fault tree {tree.top.name}", draw, captions.notes(tree)))


def sections(found: Findings, digits: int, budget: Budget) -> Iterator[Section]:
    """The event trees, and the fault trees that no top's own section shows."""
    if isinstance(found.event_trees, Missing):
        yield Section("Event trees", html.banner(found.event_trees))
    elif found.event_trees:
        parts = []
        for number, tree in enumerate(found.event_trees, 1):
            draw = partial(event_tree_sheets, tree, digits, f"e{number}", budget)
            title = captions.event_tree_title(tree).removeprefix("event tree ")
            body = [tag("p", tree.label, "lead")] * bool(tree.label)
            parts.append(Section(title, [*body, *_sheets(title, draw, captions.event_tree_notes(tree))]))
        yield Section("Event trees", parts=parts)
    shown = {top.name for top in found.sections}
    systems = [
        Section(name, fault_tree(system, f"s{number}", digits, budget))
        for number, (name, system) in enumerate(found.fault_trees.items(), 1)
        if name not in shown
    ]
    if systems:
        yield Section("Fault trees", parts=systems)


def _sheets(title: str, draw: Callable[[], Sequence[Sheet]], notes: Sequence[str]) -> Iterator[str]:
    """All sheets have one scale, so small ones stand side by side."""
    try:
        sheets = draw()
    except LimitReached as error:
        yield from html.banner(
            Missing(f"{error} while the tree was drawn. A smaller --depth needs less", True)
        )
        return
    yield '<div class="sheets">'
    for caption, figure in sheets:
        share = 100 * (figure.width + _SHEET_MARGINS) / (WIDTH + _SHEET_MARGINS)
        heading = tag("figcaption", caption) if caption else ""
        yield f'<figure style="width:{share:.1f}%">{heading}{svg(caption or title, [figure])}</figure>'
    yield "</div>"
    yield from (tag("p", note, "note dim") for note in notes)

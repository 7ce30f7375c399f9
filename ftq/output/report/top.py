"""The section of one top. Its tables and plots are those of the commands that compute them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ftq.analyses.importance.result import Importance
from ftq.analyses.quantify import Comparison
from ftq.analyses.report.details import Details
from ftq.analyses.report.findings import Findings
from ftq.analyses.report.missing import Missing
from ftq.budget import Budget
from ftq.output import text
from ftq.output.plots.importance import importance_plot
from ftq.output.plots.methods import methods_plot
from ftq.output.report import drawings, html, results
from ftq.output.report.html import Section, tag
from ftq.output.results import cutsets, importance, quantify
from ftq.output.view import Style, Table, View, plain

if TYPE_CHECKING:
    from ftq.analyses.parametric.curve import Curve
    from ftq.analyses.parametric.uncertainty import Uncertainty

_IMPORTANCE = (
    "Criticality is the share of the top's value that goes if the event never occurs. RAW and RRW are the "
    "factors by which that value rises if the event is certain, and falls if it is impossible."
)


def section(found: Findings, top: Details, anchor: str, rows: int, digits: int, budget: Budget) -> Section:
    """All that was found for a top, with at most `rows` sequences, cut sets and events."""
    value, label = found.values[top.name], results.label(found, top.name)
    body = html.table(results.tops_table(found, {top.name: value}, digits))
    if isinstance(value, Missing):
        body += html.banner(value)
    if found.model.matrix:
        body.append(tag("p", "The model is a matrix, so it has no tree, cut sets or importance."))
    parts = [*results.breakdown(found, top.name, rows, digits)]
    parts += _analyses(found.model.name, top, rows, Style(digits, terminal=False), budget)
    if top.name in found.fault_trees:
        tree = drawings.fault_tree(found.fault_trees[top.name], anchor, digits, budget)
        parts.append(Section("Fault tree", tree))
    return Section(f"{top.name}: {label}" if label else top.name, body, parts, anchor)


def _analyses(model: str, top: Details, rows: int, style: Style, budget: Budget) -> Iterator[Section]:
    _, methods, sets, ranking, curve, spread = top
    if isinstance(sets, Missing):
        yield Section("Leading cut sets", html.banner(sets))
    elif sets:
        table = cutsets.table("", cutsets.Listing(sets, rows, budget), style)
        yield Section("Leading cut sets", html.table(table, "dense"))
    if ranking:
        body = html.banner(ranking) if isinstance(ranking, Missing) else _importance(ranking, rows, style)
        yield Section("Importance", body)
    if curve:
        yield Section(
            "Over time", html.banner(curve) if isinstance(curve, Missing) else _curve(model, curve, style)
        )
    if spread:
        body = html.banner(spread) if isinstance(spread, Missing) else _uncertainty(model, spread, style)
        yield Section("Uncertainty", body)
    if isinstance(methods, Missing):
        yield Section("Methods", html.banner(methods))
    elif methods:
        yield Section("Methods", _methods(methods, style.digits))


def _without(table: Table, title: str) -> Table:
    """The table without the columns of this title."""
    kept = [place for place, column in enumerate(table.columns) if column.title != title]
    rows = [[row[place] for place in kept] for row in table.rows]
    return table._replace(columns=[table.columns[place] for place in kept], rows=rows)


def _methods(top: Comparison, digits: int) -> list[str]:
    """The methods against the exact value. Their times are left out, since they differ from run to run."""
    plot = methods_plot(top)
    table = _without(quantify.table("", top._replace(advice=""), digits), "Time")
    rows = [row for row in table.rows if plain(row[1]) != "skipped"]
    skipped = sum(row.kind == "skipped" for row in top.results)
    subtitle = f"Skipped, for the reasons below: {text.counted(skipped, 'method')}." if skipped else ""
    lines = html.table(table._replace(rows=rows, subtitle=subtitle), "dense")
    return [*lines, html.figure(*plot)] if plot else lines


def _importance(top: Importance, rows: int, style: Style) -> list[str]:
    plot = importance_plot(top, rows)
    lines = [html.figure(plot, _IMPORTANCE)] if plot else []
    for place, table in enumerate(importance.tables("", top, style, "criticality", rows)):
        lines += [tag("h4", table.title)] * bool(place)
        lines += html.table(_without(table, ""), "dense")  # the chart takes the place of its bars
    return lines


def _curve(model: str, top: "Curve", style: Style) -> list[str]:
    from ftq.output.results import curve  # late, since it loads numpy

    return _plot_and_tables(curve.view(model, [top], log=False, every_row=False), bool(top.x), style)


def _uncertainty(model: str, top: "Uncertainty", style: Style) -> list[str]:
    from ftq.analyses.parametric.uncertainty import Request
    from ftq.output.results import uncertainty

    return _plot_and_tables(uncertainty.view(model, [top], Request()), bool(top.histogram), style)


def _plot_and_tables(view: View, has_plot: bool, style: Style) -> list[str]:
    """A command's picture, beside its tables as a terminal has them, which are the short ones."""
    tables = [block for block in view.blocks(style._replace(terminal=True)) if isinstance(block, Table)]
    lines = [line for table in tables for line in html.table(table._replace(notes=()), "dense")]
    if has_plot:
        lines = ['<div class="beside">', html.figure(view.picture()), "<div>", *lines, "</div></div>"]
    return lines + [tag("p", note, "note") for table in tables for note in table.notes]

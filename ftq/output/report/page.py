"""The report: one HTML file that needs nothing else, and runs no script."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from ftq.analyses.checking.check import PASS, Checked, overall
from ftq.analyses.quantify import Comparison
from ftq.analyses.report import Findings, Gap
from ftq.analyses.tree_view.outline import Outline
from ftq.budget import Budget
from ftq.errors import LimitReached
from ftq.model.definitions.model import Model
from ftq.output import captions, text
from ftq.output.batch import outcomes
from ftq.output.batch.check import verdict_rows
from ftq.output.drawings.fault_tree_sheets import fault_tree_sheets
from ftq.output.drawings.sheets import WIDTH, Sheet
from ftq.output.graphics.svg import svg
from ftq.output.plots.methods import methods_plot
from ftq.output.report import html
from ftq.output.report.html import tag
from ftq.output.results import cutsets, importance, quantify, verdicts
from ftq.output.view import Cell, Column, Style, Styled, Table, number_columns, plain

# The browser runs no script and makes no request, whatever a model's text holds.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SHEET_MARGINS = 28


class Origin(NamedTuple):
    """What it takes to make the same report again."""

    command: str
    facts: Sequence[tuple[str, str]]
    digests: Sequence[tuple[str, str]]  # each input, and its SHA-256


class Report(NamedTuple):
    """Everything that a report shows."""

    model: Model
    checked: Sequence[Checked]
    tops: Sequence[Findings]
    rows: int  # of cut sets, and of events by importance
    warnings: Sequence[str]
    origin: Origin


def page(report: Report, digits: int, budget: Budget) -> Iterator[str]:
    """The lines of the HTML file."""
    model, style = report.model, Style(digits, terminal=False)
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield tag("title", f"{model.name}: fault tree report")
    style_sheet = files("ftq.output.report").joinpath("style.css").read_text("utf-8")
    yield f"<style>\n{style_sheet}</style>\n</head>\n<body>"
    yield tag("h1", model.name)
    yield tag("p", " ".join(model.about.label.split()) or "Fault tree report", "dim")
    yield from _summary(report, digits)
    yield tag("h2", "Verdicts")
    yield from _verdicts(report.checked, digits)
    if report.warnings:
        yield tag("h2", "Warnings")
        yield from _list(report.warnings)
    for number, top in enumerate(report.tops, 1):
        yield f'<section id="top-{number}">'
        yield tag("h2", f"{top.name}: {' '.join(top.label.split())}" if top.label else top.name)
        if isinstance(top.comparison, Comparison) and top.comparison.matrix:
            yield from _methods(top.comparison, digits)
            yield tag("p", "The model is a matrix, so it has no tree, cut sets or importance.")
        else:
            yield from _section(top, f"f{number}", style, report.rows, budget)
        yield "</section>"
    yield from _origin(report.origin)
    yield "</body>\n</html>"


def _summary(report: Report, digits: int) -> Iterator[str]:
    if report.checked:
        words = [verdict.verdict for top in report.checked for verdict in top.verdicts]
        verdict = overall(words)
        line = f"Verdict: {verdict}. {outcomes.counts_line('requirement', words)}."
        yield tag("p", line, f"banner bold {verdict}")
    if not all(top.complete for top in report.tops):
        yield tag("p", "This report is not complete. Each part that falls short says why.", "banner partial")
    columns = [Column("Top", wraps=True), Column("Probability", right=True), Column("Guarantee")]
    rows = [[top.name, *_answer(top.comparison, digits)] for top in report.tops]
    links = [f"top-{number}" for number in range(1, len(rows) + 1)]
    yield from html.table(Table("", columns, rows), links=links)


def _answer(top: Comparison | Gap, digits: int) -> tuple[Cell, Cell]:
    """The best that is known of a top's probability, and its guarantee, for the summary."""
    if isinstance(top, Gap) or not (span := top.reference or top.enclosure):
        return "–", Styled("none", "yellow")
    if top.reference and span.lower == span.upper:
        guarantee = "the model's reference" if top.matrix else "exact"
        return Styled(text.number(span.lower, digits), "bold"), guarantee
    return Styled(text.interval(*span, digits), "bold"), "enclosure"


def _verdicts(checked: Sequence[Checked], digits: int) -> Iterator[str]:
    if not checked:
        advice = "Give --max-probability, --min-order or --baseline, or put requirements in the model."
        yield tag("p", f"No requirement was checked. {advice}")
        return
    columns = [Column("Top", wraps=True), Column("Requirement"), *number_columns("Found"), Column("Verdict")]
    notes = dict.fromkeys(f"{top.name}: {note}." for top in checked for note in top.notes)
    yield from html.table(Table("", columns, verdict_rows(checked, digits), notes))
    for top in checked:
        if top.verdict == PASS:
            continue
        yield tag("h3", top.name)
        for verdict in top.verdicts:
            if verdict.verdict != PASS:
                yield tag("p", verdicts.sentence(verdict, digits), f"banner {verdict.verdict}")
        for heading, items in verdicts.explanation(top, digits):
            yield tag("p", heading, "lead" * bool(items))
            yield from _list(items)


def _list(items: Sequence[str]) -> Iterator[str]:
    if items:
        yield f"<ul>{''.join(tag('li', item) for item in items)}</ul>"


def _gap(gap: Gap) -> Iterator[str]:
    """A banner in place of a part that is missing or does not apply."""
    reason = f"{'Missing' if gap.owed else 'Does not apply'}: {gap.reason.rstrip('.')}."
    yield tag("p", reason, "banner partial" if gap.owed else "banner")


def _section(top: Findings, key: str, style: Style, rows: int, budget: Budget) -> Iterator[str]:
    """One top's tree, methods, cut sets and importance. Further sheets of the tree come last."""
    yield tag("h3", "Tree")
    further: list[Sheet] = []
    drawn = _drawn(top.tree, key, style.digits, budget)
    if isinstance(drawn, Gap):
        yield from _gap(drawn)
    elif isinstance(top.tree, Outline):
        first, *further = drawn
        yield from _sheets([first])
        notes = captions.notes(top.tree)
        if further:
            notes.insert(0, "Transfers that lead off this sheet are developed at the end of this section.")
        yield from (tag("p", note, "note dim") for note in notes)
    yield from _methods(top.comparison, style.digits)
    yield from _rankings(top, style, rows, budget)
    if further:
        yield tag("h3", "The tree, continued")
        yield from _sheets(further)


def _drawn(tree: Outline | Gap, key: str, digits: int, budget: Budget) -> list[Sheet] | Gap:
    try:
        return tree if isinstance(tree, Gap) else fault_tree_sheets(tree, digits, key, budget)
    except LimitReached as error:
        return Gap(f"{error} while the tree was drawn. A smaller --depth needs less", True)


def _sheets(parts: Sequence[Sheet]) -> Iterator[str]:
    """Sheets of a drawing. All have one scale, so small ones stand side by side."""
    yield '<div class="sheets">'
    for title, figure in parts:
        share = 100 * (figure.width + _SHEET_MARGINS) / (WIDTH + _SHEET_MARGINS)
        caption = tag("figcaption", title) if title else ""
        picture = svg(title or "Fault tree", [figure])
        yield f'<figure style="width:{share:.1f}%">{caption}{picture}</figure>'
    yield "</div>"


def _methods(top: Comparison | Gap, digits: int) -> Iterator[str]:
    yield tag("h3", "Methods")
    if isinstance(top, Gap):
        yield from _gap(top)
        return
    if plot := methods_plot(top):
        yield f"<figure>{plot[0]}{tag('figcaption', plot[1])}</figure>"
    table = quantify.table("", top._replace(advice=""), digits)  # it is about options of `quantify`
    rows = [row for row in table.rows if "skipped" not in map(plain, row)]
    skipped = sum(row.kind == "skipped" for row in top.results)
    subtitle = f"Skipped, for the reasons below: {text.counted(skipped, 'method')}." if skipped else ""
    yield from html.table(table._replace(rows=rows, subtitle=subtitle))


def _rankings(top: Findings, style: Style, rows: int, budget: Budget) -> Iterator[str]:
    """The leading cut sets, and the events by importance."""
    yield tag("h3", "Leading cut sets")
    if isinstance(top.cut_sets, Gap):
        yield from _gap(top.cut_sets)
    else:
        yield from html.table(cutsets.table("", cutsets.Listing(top.cut_sets, rows, budget), style))
    yield tag("h3", "Importance")
    if isinstance(top.importance, Gap):
        yield from _gap(top.importance)
    else:
        for table in importance.tables("", top.importance, style, "criticality", rows):
            yield from html.table(table, "dense")


def _origin(origin: Origin) -> Iterator[str]:
    yield tag("h2", "To reproduce")
    yield tag("pre", origin.command)
    yield from html.table(Table("", [Column("Setting"), Column("Value", wraps=True)], origin.facts))
    columns = [Column("Input", wraps=True), Column("SHA-256")]
    yield from html.table(Table("", columns, origin.digests), "hashes")

"""The report: one HTML file that needs nothing else, and runs no script."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.resources import files
from typing import NamedTuple

from ftq.analyses.checking.check import FAIL, PASS, Checked, overall
from ftq.analyses.quantify import Comparison
from ftq.analyses.report.findings import Findings
from ftq.budget import Budget
from ftq.output import text
from ftq.output.batch import outcomes
from ftq.output.batch.check import verdict_rows
from ftq.output.drawings.symbols import LINK_STYLE
from ftq.output.report import assumptions, drawings, html, inputs, results, top
from ftq.output.report.html import Section, tag
from ftq.output.results import quantify, verdicts
from ftq.output.view import Column, Table, dimmed, number_columns

# The browser runs no script and makes no request, whatever a model's text holds.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_REPEATABLE = (
    "With these files and this version, the command gives the same report again, unless a part reaches the "
    "time or memory limit. Such a part says so, and a faster or larger machine may get further."
)
_OTHER_COMMANDS = (
    "The commands quantify, cutsets, importance, curve, uncertainty and draw each give one part, in more "
    "detail. Options that the notes name, such as --cutoff, --effort and --points, are theirs."
)
_FIRST_PAGE_ROWS = 12  # of tops, and of verdicts; more go into a section


class Origin(NamedTuple):
    """What it takes to make the same report again."""

    command: str
    facts: Sequence[tuple[str, str]]
    digests: Sequence[tuple[str, str]]  # each input, and its SHA-256
    settings: Mapping[str, float | bool]  # of --set


class Report(NamedTuple):
    """Everything that a report shows."""

    found: Findings
    checked: Sequence[Checked]
    rows: int  # of cut sets, of sequences, and of events by importance
    warnings: Sequence[str]
    origin: Origin


def page(report: Report, digits: int, budget: Budget) -> Iterator[str]:
    """The lines of the HTML file."""
    model = report.found.model
    anchors = {own.name: f"top-{number}" for number, own in enumerate(report.found.sections, 1)}
    sections = list(_sections(report, anchors, digits, budget))
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield tag("title", f"{model.name}: fault tree report")
    style_sheet = files("ftq.output.report").joinpath("style.css").read_text("utf-8")
    yield f"<style>\n{style_sheet}{LINK_STYLE}\n</style>\n</head>\n<body>"
    yield tag("h1", model.name)
    yield tag("p", " ".join(model.about.label.split()) or "Fault tree report", "dim")
    if attributes := "; ".join(f"{name}: {value}" for name, value, _ in model.about.attributes):
        yield tag("p", attributes, "dim")
    yield from _summary(report, anchors, digits)
    yield from html.contents(sections)
    yield from html.numbered(sections)
    yield "</body>\n</html>"


def _summary(report: Report, anchors: Mapping[str, str], digits: int) -> Iterator[str]:
    """The verdict, the leading tops' values and the requirements, and what qualifies them."""
    found, checked = report.found, report.checked
    if words := [verdict.verdict for one in checked for verdict in one.verdicts]:
        verdict = overall(words)
        line = f"Verdict: {verdict}. {outcomes.counts_line('requirement', words)}."
        yield tag("p", line, f"banner bold {verdict}")
    if found.incomplete:
        yield tag("p", "This report is not complete. Each part that falls short says why.", "banner partial")
    shown = [*anchors, *found.values] if len(found.values) <= _FIRST_PAGE_ROWS else anchors
    values = {name: found.values[name] for name in shown}
    notes = [
        f"{name}: {line}" if len(values) > 1 else line
        for name, value in values.items()
        if isinstance(value, Comparison)
        for line in quantify.findings(value, digits)
    ]
    if len(values) < len(found.values):
        notes.append(f"These are {len(values):,} of {len(found.values):,} tops. The rest follow.")
    yield from html.table(results.tops_table(found, values, digits)._replace(notes=notes), "first", anchors)
    if warning := assumptions.choice_of_sections(found):
        yield tag("p", warning, "banner partial")
    if checked:
        worst = sorted(checked, key=lambda one: (one.verdict != FAIL, one.verdict == PASS))
        yield from html.table(_requirements(worst, digits, _FIRST_PAGE_ROWS), "first", anchors)
    else:
        advice = "Put requirements in the model, or give --max-probability, --max-frequency or --sil."
        yield tag("p", f"No requirement was checked. {advice}")
    if settings := assumptions.settings_in_force(report.origin.settings):
        yield tag("p", settings, "banner partial")
    if report.warnings:
        count = text.counted(len(report.warnings), "warning")
        yield f'<p class="banner partial"><a href="#warnings">Read the {count}.</a></p>'


def _requirements(checked: Sequence[Checked], digits: int, most: int | None = None) -> Table:
    columns = [Column("Top", wraps=True), Column("Requirement"), *number_columns("Found"), Column("Verdict")]
    rows = verdict_rows(checked, digits)
    more = [f"These are {most} of {len(rows):,}. Verdicts has all."] if most and len(rows) > most else []
    return Table("", columns, rows[:most], dimmed(more))


def _sections(report: Report, anchors: Mapping[str, str], digits: int, budget: Budget) -> Iterator[Section]:
    found = report.found
    if explained := list(_verdicts(report.checked, digits)):
        yield Section("Verdicts", explained)
    yield _assumptions(report)
    if totals := list(results.plant(found, anchors, digits)):
        yield Section("Plant totals", parts=totals)
    listed = {*anchors, *(name for total in found.totals for name in (total.end_state, total.sequence))}
    others = {name: value for name, value in found.values.items() if name not in listed}
    if others and len(found.values) > _FIRST_PAGE_ROWS:
        yield Section("Other tops", html.table(results.tops_table(found, others, digits), "dense"))
    for own in found.sections:
        yield top.section(found, own, anchors[own.name], report.rows, digits, budget)
    yield from drawings.sections(found, digits, budget)
    tables = inputs.tables(found.inputs, digits)
    yield Section("Inputs", parts=[Section(str(table.title), html.table(table, "dense")) for table in tables])
    yield _origin(report.origin)


def _verdicts(checked: Sequence[Checked], digits: int) -> Iterator[str]:
    """What the first page has no room for: many verdicts, and why a top does not pass."""
    if sum(len(one.verdicts) for one in checked) > _FIRST_PAGE_ROWS:
        yield from html.table(_requirements(checked, digits), "dense")
    for one in checked:
        if one.verdict == PASS:
            continue
        yield tag("h4", one.name)
        for verdict in one.verdicts:
            if verdict.verdict != PASS:
                yield tag("p", verdicts.sentence(verdict, digits), f"banner {verdict.verdict}")
        for heading, items in verdicts.explanation(one, digits):
            yield tag("p", heading, "lead" * bool(items))
            yield from html.bullets(items)


def _assumptions(report: Report) -> Section:
    found = report.found
    notes = text.shared_notes({one.name: one.notes for one in report.checked})
    assumed = [*assumptions.assumed(found), assumptions.settings_in_force(report.origin.settings)]
    approximated = [*assumptions.approximated(found), *(f"In the verdict {note}." for note in notes)]
    parts = [
        Section("Assumed", html.bullets(filter(None, assumed))),
        Section("Approximated or left out", html.bullets(approximated) or [tag("p", "Nothing.")]),
        Section("Warnings", html.bullets(report.warnings) or [tag("p", "None.")], anchor="warnings"),
    ]
    return Section("Assumptions and warnings", parts=parts)


def _origin(origin: Origin) -> Section:
    facts = Table("", [Column("Setting"), Column("Value", wraps=True)], origin.facts)
    hashes = Table("", [Column("Input", wraps=True), Column("SHA-256")], origin.digests)
    body = [tag("pre", origin.command), *html.table(facts), *html.table(hashes, "hashes")]
    return Section(
        "To reproduce", [*body, tag("p", _REPEATABLE, "note"), tag("p", _OTHER_COMMANDS, "note dim")]
    )

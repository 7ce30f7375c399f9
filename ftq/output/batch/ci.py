"""Verdicts for CI systems: JUnit XML, and GitHub's workflow commands."""

import os
import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ftq.analyses.batch.check import verdict_of
from ftq.analyses.batch.jobs import Outcome
from ftq.analyses.checking.check import FAIL, PASS, Checked, Verdict
from ftq.errors import Where
from ftq.output.batch.check import summary
from ftq.output.results import verdicts
from ftq.output.text import NOT_XML, printable

_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def junit(rows: Sequence[Outcome], digits: int) -> Iterator[str]:
    """A suite for each file, a case for each requirement. Undecided is an error: a skip would look green."""
    root = Element("testsuites", name="ftq check")
    for row in rows:
        path = _xml(row.path)
        suite = SubElement(root, "testsuite", name=path, time=f"{row.seconds:.3f}")
        if not row.tops:
            case = SubElement(suite, "testcase", name="model", classname=path, file=path)
            lines = [str(fault) for fault in row.faults] or [row.error]
            tag = {None: "skipped", FAIL: "failure"}.get(verdict_of(row), "error")
            SubElement(case, tag, message=_xml(lines[0])).text = "\n".join(map(_xml, lines))
        for top in row.tops:
            for verdict in top.verdicts:
                suite.append(_case(path, top, verdict, digits))
        if row.warnings:
            SubElement(suite, "system-err").text = "\n".join(_xml(str(warning)) for warning in row.warnings)
    for element in (root, *root):
        element.attrib.update({key: str(len(list(element.iter(tag)))) for key, tag in _COUNTED.items()})
    indent(root)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield tostring(root, "us-ascii").decode()


def _case(path: str, top: Checked, verdict: Verdict, digits: int) -> Element:
    file, line = verdict.where or top.where
    name = _xml(f"{top.name}: {verdicts.requirement(verdict)}")
    case = Element("testcase", name=name, classname=path, file=_xml(file), line=str(line))
    lines = [_xml(line) for line in _message(top, verdict, digits)]
    if verdict.verdict == PASS:
        SubElement(case, "system-out").text = lines[0]
    else:
        tag = "failure" if verdict.verdict == FAIL else "error"
        SubElement(case, tag, message=lines[0], type=verdict.verdict).text = "\n".join(lines)
    return case


def _xml(text: str) -> str:
    """Text without the characters that XML cannot hold, even escaped."""
    return re.sub(NOT_XML, lambda match: ascii(match[0])[1:-1], printable(text))


def _message(top: Checked, verdict: Verdict, digits: int) -> list[str]:
    """The lines that state one verdict and explain it."""
    alone = top._replace(verdicts=(verdict,))
    return [verdicts.sentence(verdict, digits), *verdicts.explanation_lines(alone, digits)]


def github(rows: Sequence[Outcome], digits: int) -> Iterator[str]:
    """An annotation at the requirement's line, or at the top's for an option. Passes get none."""
    for row in rows:
        yield from (_command("warning", where, "ftq", [text]) for where, text in row.warnings)
        yield from (_command("error", where, "Invalid model", [text]) for where, text in row.faults)
        if row.status == "skipped":
            yield f"Skipped {_data(row.path)}: {_data(row.error)}."
        elif not (row.tops or row.faults):
            title = f"Fail: {row.path}" if verdict_of(row) == FAIL else "Not checked"
            yield _command("error", Where(row.path, 1), title, [row.error])
        for top in row.tops:
            for verdict in top.verdicts:
                if verdict.verdict != PASS:
                    title = f"{verdict.verdict.capitalize()}: {top.name}, {verdicts.requirement(verdict)}"
                    yield _command("error", verdict.where or top.where, title, _message(top, verdict, digits))
    yield summary(rows)


def _command(level: str, where: Where, title: str, lines: Sequence[str]) -> str:
    place = f"file={_property(os.path.normpath(where.file))},line={where.line}"
    return f"::{level} {place},title={_property(title)}::{'%0A'.join(map(_data, lines))}"


def _data(text: str) -> str:
    """Text escaped for the message of a workflow command."""
    # The runner still obeys its older syntax, ##[command], anywhere in a line.
    return printable(text).replace("%", "%25").replace("##[", "## [")


def _property(text: str) -> str:
    """Text escaped for a property of a workflow command, such as its file."""
    return _data(text).replace(":", "%3A").replace(",", "%2C")


WRITERS = {"junit": junit, "github": github}

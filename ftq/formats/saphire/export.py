"""The files of a MAR-D export: finding those that the .MARD file lists, and splitting them into sections.

Each file is known by its ending. Those that hold the base case are read. Those that cannot change a number
are passed over. Any other must be empty.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.files import File, Files
from ftq.formats.format import Survey
from ftq.formats.text import refusal
from ftq.limits.formats import MAX_DOCUMENT_NODES
from ftq.model.validation.diagnostics import Diagnostics, quote

_NEEDED = {
    "FTL": "the fault trees' logic",
    "BEI": "the events' data",
    "SQL": "the sequences' logic",
    "ETA": "the event trees' initiators",
    "SQA": "the sequences' end states and flag sets",
}
_OPTIONAL = ("BED", "GTD", "FTD", "ETD", "SQD", "ESD", "FTA", "CSD", "CSA")
_PASSED_OVER = (
    # Texts, categories, groups and other attributes.
    *("BEA", "BECAT", "BECATW", "BEDA", "BEG", "BEH", "BEMD", "BEMDA", "EGD", "EGI", "ESI", "EST", "ETT"),
    *("FAA", "FAD", "FAT", "FAU", "FTT", "GTA", "MTD", "PHD", "SQT"),
    # Templates, compound events and common causes: .BEI has their results.
    *("BEMT", "BEC", "BECW", "BER", "BERN", "BERW"),
    # Drawings, whose logic is in .FTL and .SQL; stored cut sets; histograms; the values of change sets.
    *("DLS", "ETG", "ETL", "ESC", "FTC", "SQC", "HIA", "HID", "HII", "CSI"),
)
_POST_PROCESSING = "recovery (post-processing) rules"
_UNSUPPORTED = {
    **dict.fromkeys(("FTY", "SQY", "ETY", "FAY"), _POST_PROCESSING),
    **dict.fromkeys(("SQP", "ETP", "FAP"), "partition rules"),
    "ETR": "linkage rules",
    "BET": "transformations of events",
}


class Line(NamedTuple):
    text: str
    where: Where

    def cells(self, least: int = 0) -> list[str]:
        """The comma-separated cells without their padding, and then empty ones, up to `least` in all."""
        cells = [cell.strip() for cell in self.text.split(",")]
        return cells + [""] * (least - len(cells))


class Section(NamedTuple):
    """The lines under a heading such as `PROJECT, TREE =`. `names` are the heading's, after the project."""

    names: list[str]
    lines: list[Line]
    where: Where


class Export:
    """The listed files of one export. Raises ModelError if one that is needed is missing."""

    def __init__(self, listing: File, files: Files, diagnostics: Diagnostics) -> None:
        self._diagnostics = diagnostics
        self._files: dict[str, list[File]] = {}
        seen = set()
        for target, where in self._lines(listing):
            ending = _ending(target)
            if ending in _PASSED_OVER:
                continue
            found = files.locate(target, listing)
            if found is None:
                if ending in _NEEDED:
                    diagnostics.error(where, f"cannot find {quote(target)}, which holds {_NEEDED[ending]}.")
                continue
            file = files.included(found, listing, where.line)
            if (identity := files.identity(file.path)) not in seen:
                seen.add(identity)
                self._files.setdefault(ending, []).append(file)
        diagnostics.check()
        if "FTL" not in self._files:
            raise refusal(listing.shown, 1, "this lists no .FTL file. Export the fault trees' logic too.")
        for ending in self._files:
            if ending not in _NEEDED and ending not in _OPTIONAL:
                self._require_empty(ending)

    def sections(self, ending: str) -> Iterator[Section]:
        """The sections of the files with this ending. Lines before any heading make one without names."""
        for file in self._files.get(ending, ()):
            yield from _sections(self._lines(file))

    def rows(self, ending: str) -> Iterator[Line]:
        for section in self.sections(ending):
            yield from section.lines

    def labels(self, ending: str, trailing: int) -> dict[tuple[str, ...], str]:
        """Descriptions by the section's names and their own. `trailing` cells follow each description."""
        labels = {}
        for section in self.sections(ending):
            for line in section.lines:
                name, _, rest = line.text.partition(",")
                labels[(*section.names, name.strip())] = " ".join(rest.rsplit(",", trailing)[0].split())
        return labels

    def _lines(self, file: File) -> list[Line]:
        """The lines that are neither blank nor comments."""
        text = file.text(self._diagnostics)
        if sum(map(text.count, ",\n")) > MAX_DOCUMENT_NODES:
            raise refusal(file.shown, 1, f"the file has more than {MAX_DOCUMENT_NODES:,} values.")
        shown = file.shown
        # An export that was put together from several has a byte-order mark before each part.
        numbered = enumerate(map(str.strip, text.replace("\ufeff", "").split("\n")), 1)
        return [Line(line, Where(shown, number)) for number, line in numbered if line and line[0] != "*"]

    def _require_empty(self, ending: str) -> None:
        for section in self.sections(ending):
            # A bar starts a comment in a rule.
            if first := next((line for line in section.lines if not line.text.startswith("|")), None):
                what = _UNSUPPORTED.get(ending, f"files that end in {quote('.' + ending)}")
                owner = f" (here for {quote('-'.join(section.names))})" if section.names else ""
                advice = "To go without them, take this file off the .MARD file's list."
                text = f"{what}{owner} are not supported, and could change the results. {advice}"
                self._diagnostics.error(first.where, text)


def _sections(lines: list[Line]) -> Iterator[Section]:
    section: Section | None = None
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        if line.text == "=":  # of the heading on the line before
            continue
        is_heading = line.text.endswith("=") or (following is not None and following.text == "=")
        if is_heading or line.text.upper() == "^EOS":
            if section:
                yield section
            names = line._replace(text=line.text.removesuffix("=")).cells()[1:]
            section = Section(names, [], line.where) if is_heading else None
        else:
            section = section or Section([], [], line.where)
            section.lines.append(line)
    if section:
        yield section


def _ending(target: str) -> str:
    return target.upper().removesuffix(".GZ").rpartition(".")[2]


def survey_mard(file: File) -> Survey:
    """Every listed file that exists counts as included."""
    files = Files()
    found = (files.locate(line.strip(), file) for line in file.text().split("\n") if line.strip())
    return Survey(True, [target for target in found if target])

"""What a report's results assume, and where they are approximate or leave something out."""

from collections.abc import Iterator, Mapping

from ftq.analyses.cutsets import CutSets
from ftq.analyses.quantify import Comparison
from ftq.analyses.report.findings import Findings
from ftq.analyses.report.missing import Missing
from ftq.analyses.report.results import best
from ftq.formats.writing import number_text
from ftq.model.expressions.probabilities import is_uncertain
from ftq.output import text

_MEASURES = {
    "probability": "A probability is that of the top at the end of the mission. It is not an average.",
    "average": "An average probability (PFDavg) is the mean of the top's probability over the mission.",
    "peak": "A peak probability is the greatest that the top has during the mission.",
    "frequency": "A frequency is the rate at which the top event occurs, at the end of the mission.",
    "average-frequency": "An average frequency (PFH) is the mean rate at which the top event occurs.",
}


def settings_in_force(settings: Mapping[str, float | bool]) -> str:
    """The values of --set as a sentence, or nothing."""
    values = (
        f"{name} = {str(value).lower() if isinstance(value, bool) else number_text(value)}"
        for name, value in settings.items()
    )
    return f"--set replaces the model's own values: {', '.join(values)}." if settings else ""


def choice_of_sections(found: Findings) -> str:
    """A warning if size alone chose which of a plant's results lead the report, or nothing."""
    if not (names := found.picked_by_size):
        return ""
    kind = found.model.sums[names[0]].kind
    return (
        f"The report details the largest {kind}s, such as {names[0]}, and those are often the harmless ones: "
        "ftq does not know which are safe. Choose with --top NAME, or under top: in the model."
    )


def assumed(found: Findings) -> Iterator[str]:
    """What holds by the meaning of the model and of its measures."""
    model, written = found.model, found.inputs.model
    if model.matrix:
        yield "The top is the union of the failure modes, which are known only singly and in pairs."
        return
    yield f"The mission lasts {number_text(model.mission_time)} hours. A year is 8760 hours."
    measures = {top.measure.name for top in found.values.values() if isinstance(top, Comparison)}
    yield from (sentence for name, sentence in _MEASURES.items() if name in measures)
    kinds = {"common-cause groups": written.common_causes, "dependent pairs": written.dependences}
    but = " and ".join(kind for kind, present in kinds.items() if present)
    yield f"Basic events are independent{f', but for the {but} under Inputs' * bool(but)}."
    if any(event.frequency for event in model.events.values()):
        yield "Initiators have no duration, so no two coincide, and the frequencies that they cause add up."
    if model.walks:
        yield "A sequence's value counts the successes on its path, and the events that its systems share."
    if written.substitutions:
        yield "The substitutions under Inputs change the cut sets of the tops, and so their values."
    if written.alignments:
        yield "The mission is divided into phases by the alignments under Inputs."
    if is_uncertain(model, list(model.events)):
        yield "Values and verdicts take each distribution at its mean. Only Uncertainty samples them."
    if model.source_cutoff:
        yield f"The cut-off of the file's own tool, {number_text(model.source_cutoff)}, is not applied."


def approximated(found: Findings) -> Iterator[str]:
    """Which figures are not exact, and what the report leaves out."""
    spans = {name: best(top) for name, top in found.values.items()}
    if inexact := [name for name, span in spans.items() if span and span.lower < span.upper]:
        subject = inexact[0] if len(inexact) == 1 else text.counted(len(inexact), "top")
        yield f"For {subject} the value is an enclosure: an interval that is sure to hold it."
    elif all(spans.values()) and not found.model.matrix:
        yield "No value of a top rests on a cut-off or on a rare-event approximation."
    notes = {
        name: [top.reason] if isinstance(top, Missing) else _notes(top) for name, top in found.values.items()
    }
    for top in found.sections:
        if isinstance(sets := top.cut_sets, CutSets) and sets.cutoff:
            cutoff = f"{sets.cutoff:g} {sets.measure.unit or ''}".rstrip()
            notes[top.name].append(f"the cut sets are counted and listed down to {cutoff} only")
    yield from (text.stopped(note[0].upper() + note[1:]) for note in text.shared_notes(notes))
    if others := len(found.values) - len(found.sections):
        yield f"There is only a row for {text.counted(others, 'top')}. --top NAME gives any top a section."
    if found.undrawn:
        yield f"Of the fault trees that the event trees use, {found.undrawn:,} are listed but not drawn."
    if not found.inputs.whole:
        yield "Inputs leaves out the definitions that lie under none of the tops."


def _notes(top: Comparison) -> list[str]:
    """A top's own notes, and why it has no exact value."""
    exact = top.reference and top.reference.lower == top.reference.upper
    reasons = [] if exact else [note for row in top.results[:1] for note in row.notes]
    return [*top.notes, *reasons]

"""Warnings about files and options on the command line that no result depends on.

Someone who gives --set or --mission-time believes that the numbers reflect it, so it must not be ignored in
silence.
"""

from collections.abc import Container, Iterable, Iterator, Sequence

from ftq.measures.measure import Choice, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.tops import terms_of
from ftq.model.definitions.traverse import expressions_under, names_under
from ftq.model.expansion.override import resolve_setting
from ftq.model.expressions.probabilities import depends_on_time
from ftq.problem.tops import select


def unused_options(
    model: Model, tops: Sequence[str], files: Sequence[str], timed: bool, settings: Iterable[str]
) -> Iterator[str]:
    """A warning for each named file whose gates are under no top, and for each override without effect."""
    model, names = _selected(model, tops)
    if model.decisions:  # any value may have chosen a path of an event tree
        return
    terms = [term for name in names for term in terms_of(model, name)]
    under = names_under(model, model.gates.keys() & {term.gate for term in terms})
    under.update(term.initiator for term in terms if term.initiator)
    events = [name for name in under if name in model.events]
    if timed and not depends_on_time(model, events):
        yield "--mission-time has no effect, since no event under the top depends on time."
    written = model.written or model
    if written.event_trees or written.substitutions or written.alignments:
        return  # they work on copies, with house events folded in
    parameters = {node.names[0] for node in expressions_under(model, events) if node.op == "parameter"}
    for kind, name in (resolve_setting(model, setting) for setting in settings):
        if name not in (parameters if kind == "parameter" else under):
            yield f'--set has no effect on the result, since {kind} "{name}" is under no top.'
    if not tops:
        yield from _unused_files(model, files, under)


def per_applies(model: Model, tops: Sequence[str], choice: Choice) -> bool:
    """Whether the measure of any top is a frequency, so that --per has an effect."""
    model, names = _selected(model, tops)
    return any(measure_of(model, name, choice).is_frequency for name in names)


def _selected(model: Model, tops: Sequence[str]) -> tuple[Model, Sequence[str]]:
    """`select`, where an event tree or an initiating event, which `show` takes, stands for its sequences."""
    written = model.written or model
    starts = {*written.event_trees, *written.initiating_events} - {*model.gates, *model.sums}
    if starts.isdisjoint(tops):
        return select(model, tops)
    from ftq.analyses.tree_view.selection import in_phases, walks_of

    walks = walks_of(model, in_phases(model, [top for top in tops if top in starts]))
    ends = (segment.end for walk in walks for segment in walk.segments)
    sequences = [end for end in ends if isinstance(end, str) and end in model.sums]
    return select(model, [*(top for top in tops if top not in starts), *sequences])


def _unused_files(model: Model, files: Sequence[str], under: Container[str]) -> Iterator[str]:
    """A warning for each named file that defines gates, but has no gate or event under a top."""
    unused = {gate.about.where.file for gate in model.gates.values()}
    for parts in (model.gates, model.events, model.house_events):
        unused -= {part.about.where.file for name, part in parts.items() if name in under}
    hint = "Files named together are one model; ftq batch takes each by itself."
    return (f"nothing in {file} is under a top. {hint}" for file in files if file in unused)

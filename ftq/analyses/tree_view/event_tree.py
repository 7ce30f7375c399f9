"""An event tree laid out as branches, for `ftq show`, `ftq draw` and reports.

A branch's probability is conditional on the path that leads to it. So the probabilities along a path multiply
to that of its sequence, even where its fault trees share events.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.analyses.tree_view.gate_values import Value, between, probability_of
from ftq.analyses.tree_view.measured_values import measured_value
from ftq.analyses.tree_view.reading_order import reading_order
from ftq.budget import Budget
from ftq.limits.drawings import MOST_BRANCHES_SHOWN
from ftq.measures.measure import NO_CHOICE, PROBABILITY, Choice, Measure, measure_of
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Gate, Input
from ftq.model.definitions.paths import Segment, Walk
from ftq.model.definitions.sums import Sum, Term
from ftq.model.expansion.additions import Additions
from ftq.problem.tops import sharing_for

_FINAL = ("exact", "range")  # kinds of value that more time would not tighten


class Heading(NamedTuple):
    """A column: a functional event, or an event tree that a sequence links to. They sort from the left."""

    rank: tuple[int, str, int]  # links and forks out of order so far; the tree; the place in it
    name: str
    label: str


class Branch(NamedTuple):
    """A stretch of a path, from one fork to the next or to a sequence.

    The first has the initiating event as its heading. One that follows a link has the sequence that links as
    its `state`. `value` is the path's figure under the tree's measure, where the path ends.
    """

    heading: Heading
    state: str
    depth: int
    onward: Sequence[int] = ()
    sequence: str = ""
    end_states: tuple[str, ...] = ()
    cut: bool = False  # more follows, and is left out
    probability: Value | None = None  # None too where the path before it cannot occur
    value: Value | None = None
    transfer: int = 0  # in a drawing, the number of the sheet that continues it


class EventTreeOutline(NamedTuple):
    """The paths after one initiating event. Each branch comes before those that follow it."""

    name: str
    label: str
    branches: Sequence[Branch]
    automatic: bool = False  # whether the tree's size, and no option, cut it short
    measure: Measure = PROBABILITY
    frequency: Value | None = None  # of the initiating event

    @property
    def origin(self) -> str:
        return self.branches[0].heading.name

    @property
    def values(self) -> list[Value]:
        found = (value for branch in self.branches for value in (branch.probability, branch.value))
        return [value for value in (self.frequency, *found) if value]

    def walk(self) -> Iterator[tuple[int, int | None]]:
        """Each branch's place and that of the one before it, in reading order."""
        return reading_order([branch.onward for branch in self.branches])


def event_tree_outlines(
    model: Model,
    walks: Sequence[Walk],
    depth: float | None,
    budget: Budget,
    *,
    probabilities: bool = True,
    choice: Choice = NO_CHOICE,
) -> list[EventTreeOutline]:
    """Walks of an expanded model, each to `depth` forks, or to what suits its size."""

    def job(number: str, part: Budget) -> EventTreeOutline:
        walk = walks[int(number.partition(" ")[0]) - 1]
        tree, segments = _outline(model, walk, depth)
        return _with_values(tree, model, walk, segments, choice, part) if probabilities else tree

    names = [f"{number} ({walk.origin})" for number, walk in enumerate(walks, 1)]
    return share_time(names, job, lambda tree: any(value.limited for value in tree.values), budget)


def _outline(model: Model, walk: Walk, depth: float | None) -> tuple[EventTreeOutline, list[Segment]]:
    """The branches level by level, without numbers, and the segment of each."""
    written = model.written or model
    following: dict[int, list[int]] = {}
    for index, segment in enumerate(walk.segments):
        following.setdefault(segment.parent, []).append(index)
    first = walk.segments[0]
    start = written.initiating_events.get(walk.origin)
    branches = [Branch(Heading((-1, "", -1), walk.origin, start.about.label if start else ""), "", 0)]
    indices, end_states = [0], _end_states(model, walk.origin)
    most, deepest = (MOST_BRANCHES_SHOWN, math.inf) if depth is None else (math.inf, depth)
    for place, index in enumerate(indices):  # the list grows as it is read
        branch, segment, onward = branches[place], walk.segments[index], following.get(index, [])
        if isinstance(segment.end, str) and not onward:
            branches[place] = branch._replace(
                sequence=segment.end, end_states=end_states.get(segment.end, ())
            )
        elif branch.depth >= deepest or len(branches) + len(onward) > most:
            branches[place] = branch._replace(cut=True)
        else:
            branches[place] = branch._replace(onward=range(len(branches), len(branches) + len(onward)))
            heading = _heading(written, branch.heading, segment, walk.segments[onward[0]])
            link = segment.end if isinstance(segment.end, str) else ""
            branches += (Branch(heading, link or walk.segments[i].state, branch.depth + 1) for i in onward)
            indices += onward
    automatic = depth is None and any(branch.cut for branch in branches)
    tree = EventTreeOutline(first.tree, written.event_trees[first.tree].about.label, branches, automatic)
    return tree, [walk.segments[index] for index in indices]


def _heading(written: Model, before: Heading, segment: Segment, following: Segment) -> Heading:
    """The column of the branches that leave a segment. It lies to the right of the segment's own."""
    tree, (turn, _, place) = written.event_trees[following.tree], before.rank
    if isinstance(segment.end, str):
        return Heading((turn + 1, following.tree, -1), f"to {following.tree}", tree.about.label)
    name = segment.end.functional_event
    own = list(tree.functional_events).index(name)
    rank = turn + (turn < 0 or own <= place), following.tree, own
    return Heading(rank, name, tree.functional_events[name].label)


def _end_states(model: Model, origin: str) -> dict[str, tuple[str, ...]]:
    """The end states of each sequence after this origin, without groups and the sums of whole trees."""
    written, found = model.written or model, dict[str, tuple[str, ...]]()
    for name, state in written.end_states.items():
        if state.outcomes and name not in written.event_trees:
            for sequence in {term.sequence for term in model.sums[name].terms if term.origin == origin}:
                found[sequence] = (*found.get(sequence, ()), name)
    return found


def _with_values(
    tree: EventTreeOutline,
    model: Model,
    walk: Walk,
    segments: Sequence[Segment],
    choice: Choice,
    budget: Budget,
) -> EventTreeOutline:
    """Solve each path from its start to each branch, as a gate of its own. Together they share one BDD."""
    additions, gates = Additions(model), dict[int | None, str]()
    for place, before in tree.walk():
        segment = segments[place]
        factors = [additions.add_event("factor", factor.value, model.about) for factor in segment.factors]
        inputs: tuple[Input, ...] = (gates.get(before, True), *factors, *segment.formulas)
        gates[place] = additions.fresh("path")
        additions.gates[gates[place]] = Gate(Formula("and", inputs), model.about)
    additions.gates[start := additions.fresh("start")] = Gate(True, model.about)
    ends = {start, *(gates[place] for place, branch in enumerate(tree.branches) if not branch.onward)}
    terms = (Term(gate, (gate,), walk.initiator) for gate in (start, *gates.values()))
    sums = {term.gate: Sum("sequence", (term,), model.about) for term in terms}
    paths = additions.merged()._replace(sums=sums, tops=())
    measure, sharing = measure_of(paths, gates[len(gates) - 1], choice), sharing_for(paths, budget)
    frequency = (
        measured_value(paths, start, measure, budget) if walk.initiator and measure.is_frequency else None
    )

    def job(gate: str, part: Budget) -> tuple[Value, Value]:
        shared = sharing.value(gate) if sharing else None
        probability = (
            between("exact", shared.probability, shared.probability)
            if shared
            else probability_of(paths, gate, part)
        )
        if gate not in ends or measure.name == PROBABILITY.name:
            return probability, probability
        if frequency and not measure.over_time and frequency.kind == "exact" and probability.kind in _FINAL:
            low, high = (frequency.low.p * end.p for end in (probability.low, probability.high))
            return probability, between(probability.kind, low, high)._replace(measure=measure)
        return probability, measured_value(paths, gate, measure, part)

    names = [start, *gates.values()]
    results = share_time(names, job, lambda pair: pair[0].limited or pair[1].limited, budget)
    found = dict(zip(names, results, strict=True))
    branches = list(tree.branches)
    for place, before in tree.walk():
        probability, value = found[gates[place]]
        branches[place] = branches[place]._replace(
            probability=_conditional(probability, found[gates.get(before, start)][0]),
            value=None if branches[place].onward else value,
        )
    return tree._replace(branches=branches, measure=measure, frequency=frequency)


def _conditional(path: Value, before: Value) -> Value | None:
    """The probability of a path, given its beginning. None if that cannot occur."""
    if not (path.known and before.known):
        return before if path.known else path
    if before.high.p == 0:
        return None
    upper = min(1.0, path.high.p / before.low.p) if before.low.p else float(path.high.p > 0)
    if path.kind == before.kind == "exact":
        return between("exact", upper, upper)
    reason = path.reason or before.reason or "the path has imprecise events"
    return between("enclosure", min(upper, path.low.p / before.high.p), upper)._replace(reason=reason)

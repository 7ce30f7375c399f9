"""The tables of a report that state the model, so that the work can be redone without its files."""

from collections.abc import Iterator, Sequence

from ftq.analyses.report.inputs import Inputs
from ftq.formats.writing import number_text
from ftq.model.definitions.event_trees import Branch, Fork
from ftq.model.definitions.parts import About, BasicEvent, CommonCause, Frequency, Imprecise, Quantity
from ftq.output import text
from ftq.output.notation import formula, instructions, law
from ftq.output.report.definitions import DEFINITIONS
from ftq.output.view import Column, Table

_ABOUT = ("Description", "Source", "Attributes")
_NUMBERS = ("Probability", "Frequency", "Value", "Degree")
_AT_THE_END = "Values are at the mission time, with distributions at their means. /h is per hour."


def tables(inputs: Inputs, digits: int) -> Iterator[Table]:
    """A table for each kind of definition that the model has."""
    makers = (_matrix, _initiators, _events, _parameters, _common_causes, _house_events, _dependences)
    found = [maker(inputs, digits) for maker in makers]
    found += [_gates(inputs), *_event_trees(inputs), _rules(inputs), _end_states(inputs)]
    found += [_substitutions(inputs), _alignments(inputs), _definitions(inputs)]
    return (table for table in found if table.rows)


def _table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], subtitle: str = "") -> Table:
    """A table without the columns that are empty in every row."""
    used = [place for place in range(len(headings)) if any(row[place] for row in rows)]
    columns = [Column(headings[i], headings[i] in _NUMBERS, headings[i] not in _NUMBERS) for i in used]
    return Table(title, columns, [[row[place] for place in used] for row in rows], subtitle=subtitle)


def _about(about: About) -> tuple[str, str, str]:
    """The cells under `_ABOUT`."""
    source = "; ".join(value for name, value, _ in about.attributes if name == "source")
    others = "; ".join(f"{name}: {value}" for name, value, _ in about.attributes if name != "source")
    return " ".join(about.label.split()), source, others


def _value(inputs: Inputs, given: Quantity | Imprecise, digits: int) -> str:
    if isinstance(given, Imprecise):
        return text.interval(*given.cut(0), digits)
    return text.number(inputs.value(given), digits)


def _matrix(inputs: Inputs, _: int) -> Table:
    matrix = inputs.model.matrix
    rows = [
        (str(number), ", ".join(map(number_text, row[number - 1 :])))
        for number, row in enumerate(matrix.rows if matrix else (), 1)
    ]
    subtitle = "Row i holds P(Ai), and then P(Ai and Aj) for each later j."
    if matrix and matrix.reference is not None:
        subtitle += f" The reference is {number_text(matrix.reference)}."
    return _table("Joint probabilities", ("Mode", "Probabilities"), rows, subtitle)


def _initiators(inputs: Inputs, digits: int) -> Table:
    """An initiating event and an initiator of the same name are one row."""
    model = inputs.model
    rates = {name: (one.frequency, one.about) for name, one in model.events.items() if one.frequency}

    def cells(frequency: Frequency) -> tuple[str, str]:
        given, per = frequency
        return f"{law(given, inputs.value)} per {per}", f"{_value(inputs, given, digits)} per {per}"

    rows = []
    for name, (tree, about, frequency, held) in model.initiating_events.items():
        if not frequency and held in (None, name) and name in rates:
            frequency, about = rates.pop(name)
        given = cells(frequency) if frequency else (f"it holds {held}" if held else "no frequency", "")
        rows.append((name, *given, tree or "", *_about(about)))
    rows += (
        (name, f"a group: {', '.join(one.members)}", "", one.event_tree or "", *_about(one.about))
        for name, one in model.initiating_groups.items()
    )
    rows += ((name, *cells(frequency), "", *_about(about)) for name, (frequency, about) in rates.items())
    return _table("Initiators", ("Initiator", "Given", "Frequency", "Event tree", *_ABOUT), rows)


def _events(inputs: Inputs, digits: int) -> Table:
    def cells(event: BasicEvent) -> tuple[str, str]:
        if event.probability is None:
            return "no data", "–"
        return law(event.probability, inputs.value), _value(inputs, event.probability, digits)

    events = inputs.model.events.items()
    rows = [(name, *cells(one), *_about(one.about)) for name, one in events if not one.frequency]
    return _table("Basic events", ("Event", "Law", "Probability", *_ABOUT), rows, _AT_THE_END)


def _parameters(inputs: Inputs, digits: int) -> Table:
    rows = [
        (name, law(given, inputs.value), _value(inputs, given, digits), unit, *_about(about))
        for name, (given, unit, about) in inputs.model.parameters.items()
    ]
    subtitle = "A parameter's distribution is drawn once for all that use it."
    return _table("Parameters", ("Parameter", "Definition", "Value", "Unit", *_ABOUT), rows, subtitle)


def _common_causes(inputs: Inputs, digits: int) -> Table:
    rows = []
    for name, group in inputs.model.common_causes.items():
        rows.append((name, f"{group.model} group of {', '.join(group.members)}", "", *_about(group.about)))
        # Under the phi-factor model, a member's causes need not add up to Q.
        total = "Q" if group.model == "phi-factor" else "Each member, from all causes"
        stated = {total: group.total, **_factors(group)}
        rows += (
            ("", f"{what}: {law(given, inputs.value)}", _value(inputs, given, digits), "", "", "")
            for what, given in stated.items()
        )
        rows += (
            ("", f"Gives: {label.lower()}", _value(inputs, given, digits), "", "", "")
            for label, given in inputs.causes[name].items()
        )
    subtitle = "A group gives an event, group[a,b], for each set of members that can fail together."
    return _table("Common-cause groups", ("Group", "Definition", "Value", *_ABOUT), rows, subtitle)


def _factors(group: CommonCause) -> dict[str, Quantity]:
    if group.model == "beta-factor":
        found = {"Beta": group.factors[0]}
    else:
        levels = enumerate(group.factors, 2 if group.model == "MGL" else 1)
        found = {f"Factor of level {level}": factor for level, factor in levels}
    return found | ({"Beta of detected failures": group.beta_detected} if group.beta_detected else {})


def _house_events(inputs: Inputs, _: int) -> Table:
    rows = [
        (name, formula(state), *_about(about)) for name, (state, about) in inputs.model.house_events.items()
    ]
    return _table("House events", ("House event", "State", *_ABOUT), rows)


def _dependences(inputs: Inputs, _: int) -> Table:
    rows = [(pair.first, pair.second, number_text(pair.degree)) for pair in inputs.model.dependences]
    subtitle = (
        "For probabilities p and q, that of both is max(0, p + q − 1) at degree −1, pq at 0 and min(p, q) "
        "at 1, and is linear in between."
    )
    return _table("Dependent pairs", ("Event", "Other event", "Degree"), rows, subtitle)


def _gates(inputs: Inputs) -> Table:
    rows = [(name, formula(gate.formula), *_about(gate.about)) for name, gate in inputs.model.gates.items()]
    return _table(
        "Gates", ("Gate", "Logic", *_ABOUT), rows, "Every gate is here, whether it is drawn or not."
    )


def _event_trees(inputs: Inputs) -> Iterator[Table]:
    for name, tree in inputs.model.event_trees.items():
        starts = {"start": tree.start} | {f"branch {key}": one for key, one in tree.branches.items()}
        rows = [row for title, branch in starts.items() for row in _branches(inputs, title, branch)]
        rows += (
            (f"sequence {key}", "", instructions(own, inputs.value), "", *_about(about))
            for key, (own, about) in tree.sequences.items()
            if own or any(_about(about))
        )
        headings = "Branch", "Taken when", "Collects", "Leads to", *_ABOUT
        subtitle = "A sequence occurs when all that is collected on its path holds."
        yield _table(f"Logic of event tree {name}", headings, rows, subtitle)


def _branches(inputs: Inputs, title: str, first: Branch) -> Iterator[tuple[str, ...]]:
    """A row for each branch, numbered breadth first, so that a fork's branches stand together."""
    prefix = "" if title == "start" else f"{title}: "
    waiting = [("", first)]
    for number, (state, branch) in enumerate(waiting):  # the list grows as it is read
        if isinstance(end := branch.end, Fork):
            onward = ", ".join(f"{prefix}{len(waiting) + i}" for i in range(len(end.paths)))
            waiting += ((f"{end.functional_event}: {own}", path) for own, path in end.paths.items())
        else:
            onward = f"{end.kind} {end.name}"
        own = instructions(branch.instructions, inputs.value)
        yield f"{prefix}{number}" if number else title, state, own, onward, *_about(branch.about)


def _rules(inputs: Inputs) -> Table:
    rules = inputs.model.rules.items()
    rows = [(name, instructions(own, inputs.value), *_about(about)) for name, (own, about) in rules]
    return _table("Rules", ("Rule", "Instructions", *_ABOUT), rows)


def _end_states(inputs: Inputs) -> Table:
    rows = []
    for name, state in inputs.model.end_states.items():
        members = [" after ".join(filter(None, outcome)) for outcome in state.outcomes]
        rows.append((name, ", ".join([*members, *state.end_states]), *_about(state.about)))
    return _table("End states", ("End state", "Sum of", *_ABOUT), rows)


def _substitutions(inputs: Inputs) -> Table:
    rows = []
    for name, (hypothesis, source, target, about, kind) in inputs.model.substitutions.items():
        gains = ", ".join(target) if isinstance(target, tuple) else "nothing" if target else "is discarded"
        rows.append((name, kind, formula(hypothesis), ", ".join(source), gains, *_about(about)))
    headings = "Substitution", "Type", "A cut set in which", "Loses", "Gains", *_ABOUT
    subtitle = (
        "One that loses nothing is a constraint: a top also needs the gain wherever the condition holds. "
        "The others then change the minimal cut sets, all at once, and the top is the OR of the results."
    )
    return _table("Substitutions", headings, rows, subtitle)


def _alignments(inputs: Inputs) -> Table:
    rows = []
    for name, alignment in inputs.model.alignments.items():
        for phase, (fraction, houses, about) in alignment.phases.items():
            states = ", ".join(f"{house} = {formula(state)}" for house, state in houses.items())
            rows.append((name, phase, number_text(fraction), states, *_about(about)))
    subtitle = (
        "TOP@PHASE is a top with the phase's house events set, and the mission time cut to its fraction. "
        "TOP is their mean over the first alignment, weighted by the time fractions."
    )
    return _table("Alignments", ("Alignment", "Phase", "Time fraction", "Sets", *_ABOUT), rows, subtitle)


def _definitions(inputs: Inputs) -> Table:
    used = inputs.operators | {group.model for group in inputs.model.common_causes.values()}
    rows = [(key.removesuffix("-deviate"), meaning) for key, meaning in DEFINITIONS.items() if key in used]
    subtitle = "The laws and models that are used above. t is the time, and Q a member's probability."
    return _table("Definitions", ("Name", "Meaning"), rows, subtitle)

"""The baseline of a check: an earlier model, or the results in earlier JSON output, which are read here."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from ftq.analyses.checking.evidence import Evidence, Value
from ftq.analyses.checking.guarantee import result_between
from ftq.analyses.checking.requirements import quoted
from ftq.analyses.cutsets import CutSet, Scenario
from ftq.cutsets.family import Product
from ftq.errors import UsageError
from ftq.measures.measure import PROBABILITY, Measure
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import HOURS_IN, MEASURES
from ftq.model.definitions.tops import possible_tops
from ftq.numbers import at_most
from ftq.problem.tops import select
from ftq.quantifiers.protocol import Result

_NEWEST_FORMAT = 1
_ONLY_BOUNDS = "the baseline holds only bounds"


class Recorded(NamedTuple):
    """One top in earlier output. `result` is None if the output holds no guaranteed bound.

    `measure` is None in output from before there were measures, which holds probabilities.
    """

    result: Result | None
    evidence: Evidence | None
    measure: Measure | None = None

    def in_unit_of(self, measure: Measure) -> "Recorded":
        """The same figures, per hour or per year as `measure` is."""
        factor = measure.hours / (self.measure or PROBABILITY).hours
        result, evidence = self.result, self.evidence
        if result and result.lower is not None and result.upper is not None:
            result = result_between(factor * result.lower, factor * result.upper, _ONLY_BOUNDS)
        return Recorded(result, evidence and evidence.scaled(factor), measure)


Record = Mapping[str, Recorded]  # by top
Baseline = Model | Record


def read_records(path: str) -> dict[str, Record] | None:
    """The models in JSON output, by path: "" for that of `ftq quantify`. None if the file is no such JSON.

    A model that had no answer has no tops. One that failed for having been removed is left out.
    """
    import json

    try:
        with open(path, "rb") as stream:
            content = stream.read()
    except OSError as error:
        raise UsageError(f"cannot read the baseline {path}: {(error.strerror or '').lower()}.") from None
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        if path.lower().endswith(".json"):
            raise UsageError(f"the baseline {path} is not valid JSON: {error}.") from None
        return None
    if not (isinstance(document, dict) and "format" in document):
        return None
    if document["format"] != _NEWEST_FORMAT:
        raise UsageError(f"the baseline {path} has a format that this ftq does not know. Write it again.")
    try:
        models = document.get("models", [{**document, "path": ""}])
        return {
            str(model["path"]): {str(top["name"]): _recorded(top) for top in model["tops"] or ()}
            for model in models
            if model.get("status") != "skipped" and (model["tops"] or model.get("verdict") != "fail")
        }
    except (LookupError, TypeError, ValueError, AttributeError):
        message = f"the baseline {path} is not the JSON output of ftq quantify, ftq check or ftq batch."
        raise UsageError(message) from None


def _recorded(top: Mapping[str, Any]) -> Recorded:
    """A top's exact value if the output has one, else the tightest of its bounds; and its evidence."""
    measure = _measure(top)
    rows = top["results"]
    # The bounds of an exact value allow for rounding, which would leave an unchanged model undecided.
    exact = [{**row, **_as_point(row)} for row in rows if row["kind"] == "exact"]
    # An end state's sum of probabilities may pass 1, but only output that names its measure has end states.
    most = math.inf if measure else 1.0
    lowers = [_number(row["lower"], most) for row in exact or rows if row["lower"] is not None]
    uppers = [_number(row["upper"], most) for row in exact or rows if row["upper"] is not None]
    lower = max(lowers, default=0.0)
    upper = min(uppers, default=math.inf if lower > 1 or (measure and measure.is_frequency) else 1.0)
    result = None
    if (lowers or uppers) and at_most(lower, upper):
        result = result_between(lower, max(lower, upper), _ONLY_BOUNDS)
    if top.get("events") is None:
        return Recorded(result, None, measure)
    events = {str(name): _value(value) for name, value in top["events"].items()}
    initiators = {str(name): _number(value) for name, value in (top.get("initiators") or {}).items()}
    sets = None if top["cut_sets"] is None else tuple(map(_product, top["cut_sets"]))
    return Recorded(result, Evidence(events, sets, bool(top["all_cut_sets"]), True, initiators), measure)


def _as_point(row: Mapping[str, Any]) -> dict[str, Any]:
    """An exact row's value as both its bounds, if it lies between them."""
    lower, value, upper = row["lower"], row.get("value", row["lower"]), row["upper"]
    inside = None not in (lower, value, upper) and _number(lower) <= value <= _number(upper)
    return {"lower": value, "upper": value} if inside else {}


def _measure(top: Mapping[str, Any]) -> Measure | None:
    if "measure" not in top:
        return None
    measure = Measure(top["measure"], top["unit"] and top["unit"].removeprefix("per "))
    if measure.name not in MEASURES or measure.per not in (HOURS_IN if measure.is_frequency else [None]):
        raise ValueError(measure)
    return measure


def _product(item: Mapping[str, Any]) -> CutSet:
    given = item["probability"]
    product = Product(tuple(map(str, item["events"])), (), None if given is None else _number(given))
    if "initiator" not in item:
        return product
    frequency = None if item["frequency"] is None else _number(item["frequency"])
    initiator, sequence = (item[key] and str(item[key]) for key in ("initiator", "sequence"))
    return Scenario(*product, frequency, initiator, sequence)


def _value(value: Any) -> Value:
    if value is None or isinstance(value, bool):
        return value
    return tuple(_number(corner, 1.0) for corner in value) if isinstance(value, list) else _number(value, 1.0)


def _number(value: Any, most: float = math.inf) -> float:
    value = math.inf if value == "inf" else value
    if isinstance(value, bool) or not 0 <= value <= most:
        raise ValueError(value)
    return float(value)


def predated(baseline: Baseline, model: Model, tops: Sequence[str]) -> list[str]:
    """The end states among the tops, if the baseline is output from before end states were tops."""
    if isinstance(baseline, Model) or any(top.measure for top in baseline.values()):
        return []
    return [name for name in tops if name in model.sums and name not in model.gates and name not in baseline]


def matching_baseline(
    baseline: Baseline, compared: Sequence[str], checked: Collection[str] | None
) -> Baseline:
    """The baseline, once it is sure to have every top that is compared, and no top that is not checked."""
    old_tops: Collection[str]
    if isinstance(baseline, Model):
        baseline, old_tops = select(baseline)
        known: Collection[str] = set(possible_tops(baseline)) or old_tops
    else:
        known = old_tops = baseline
    faults = []
    if new := [name for name in compared if name not in known]:
        faults.append(f"it lacks {quoted(new)}")
    if checked is not None and (gone := [name for name in old_tops if name not in checked]):
        faults.append(f"the model no longer has the top {quoted(gone)}")
    if faults:
        advice = "Make a new baseline, or choose tops that both have with --top."
        raise UsageError(f"the baseline's tops do not match: {', and '.join(faults)}. {advice}")
    if isinstance(baseline, Mapping) and (empty := [name for name in compared if not baseline[name].result]):
        advice = "Make a new one with ftq quantify -m exact, or give the earlier model."
        raise UsageError(f"the baseline holds no guaranteed value for {quoted(empty)}. {advice}")
    return baseline


def require_same_measure(top: str, old: Measure, new: Measure) -> None:
    if old.name != new.name:
        advice = "Make a new baseline, or give both the same --measure."
        raise UsageError(f'the baseline has "{top}" in the measure {old.name}, not {new.name}. {advice}')

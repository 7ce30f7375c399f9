"""The baseline of a check: an earlier model, or the results in earlier JSON output, which are read here."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ftq.analyses.checking.evidence import Evidence, Value
from ftq.cutsets.family import Product
from ftq.errors import UsageError
from ftq.model.definitions.model import Model
from ftq.numbers import at_most
from ftq.quantifiers.protocol import Result

_NEWEST_FORMAT = 1


class Recorded(NamedTuple):
    """One top in earlier output. `probability` is None if the output holds no guaranteed bound."""

    probability: Result | None
    evidence: Evidence | None


Record = Mapping[str, Recorded]  # by top
Baseline = Model | Record


def read_records(path: str) -> dict[str, Record] | None:
    """The models in JSON output, by path: "" for that of `ftq quantify`. None if the file is no such JSON.

    A model that had no answer has no tops.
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
            if model.get("status") != "skipped"
        }
    except (LookupError, TypeError, ValueError, AttributeError):
        message = f"the baseline {path} is not the JSON output of ftq quantify, ftq check or ftq batch."
        raise UsageError(message) from None


def _recorded(top: Mapping[str, Any]) -> Recorded:
    """A top's exact value if the output has one, else the tightest of its bounds; and its evidence."""
    rows = top["results"]
    exact = [row for row in rows if row["kind"] == "exact"]
    lowers = [_probability(row["lower"]) for row in exact or rows if row["lower"] is not None]
    uppers = [_probability(row["upper"]) for row in exact or rows if row["upper"] is not None]
    lower, upper = max(lowers, default=0.0), min(uppers, default=1.0)
    result = None
    if (lowers or uppers) and at_most(lower, upper):
        why = "the baseline holds only bounds"
        result = Result.exact(lower) if lower >= upper else Result.enclosure(lower, upper, [why])
    if top.get("events") is None:
        return Recorded(result, None)
    events = {str(name): _value(value) for name, value in top["events"].items()}
    sets = None if top["cut_sets"] is None else tuple(map(_product, top["cut_sets"]))
    return Recorded(result, Evidence(events, sets, bool(top["all_cut_sets"])))


def _product(item: Mapping[str, Any]) -> Product:
    given = item["probability"]
    return Product(tuple(map(str, item["events"])), (), None if given is None else _probability(given))


def _value(value: Any) -> Value:
    if value is None or isinstance(value, bool):
        return value
    return tuple(map(_probability, value)) if isinstance(value, list) else _probability(value)


def _probability(value: Any) -> float:
    if isinstance(value, bool) or not 0 <= value <= 1:
        raise ValueError(value)
    return float(value)

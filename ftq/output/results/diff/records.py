"""The output of `ftq diff` as JSON and CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

from ftq.analyses.cutsets.paths import value_of
from ftq.analyses.diff.changes import Change
from ftq.analyses.diff.result import Cause, Diff, SetList, TopDiff, Value
from ftq.output.results.diff.tables import notes_of, set_words
from ftq.output.results.diff.wording import details, plain_value
from ftq.output.view import JSON_FORMAT

_HEADER = (
    *("section", "top", "kind", "name", "change", "before", "after", "alone", "measure", "unit"),
    *("before_lower", "before_upper", "lower", "upper", "details"),
)


def document(found: Diff, sides: Sequence[str]) -> dict[str, Any]:
    return {
        "format": JSON_FORMAT,
        "model": found.model,
        "old": sides[0],
        "new": sides[1],
        "changes": [{**_change(change), "details": details(change)} for change in found.changes],
        "tops": list(map(_top, found.tops)),
        "descriptions": [one._asdict() for one in found.descriptions],
        "complete": found.complete,
        "notes": found.notes,
    }


def _change(change: Change) -> dict[str, Any]:
    values = {"before": plain_value(change.before), "after": plain_value(change.after)}
    return {"kind": change.kind, "name": change.name, "change": change.change, **values}


def _value(key: str, value: Value | None) -> dict[str, Any]:
    """The exact value under `key`, and the bounds and the measure that go with it."""
    if value is None:
        return dict.fromkeys((key, *(f"{key}_{part}" for part in ("lower", "upper", "measure", "unit"))))
    parts = {"lower": value.lower, "upper": value.upper, **value.measure.as_json()}
    return {key: value.exact, **{f"{key}_{name}": part for name, part in parts.items()}}


def _measure(top: TopDiff) -> dict[str, Any]:
    latest = top.after or top.before
    assert latest
    return latest.measure.as_json()


def _top(top: TopDiff) -> dict[str, Any]:
    return {
        "name": top.name,
        "change": top.change,
        **_measure(top),
        **_value("before", top.before),
        **_value("after", top.after),
        "causes": list(map(_cause, top.causes)),
        **_sets("new_sets", top.new_sets),
        **_sets("gone_sets", top.gone_sets),
        "complete": top.complete,
        "notes": notes_of(top),
    }


def _cause(cause: Cause) -> dict[str, Any]:
    return {
        "name": cause.change.name,
        "kind": cause.change.kind,
        **_value("alone", cause.alone),
        "needs": [{"kind": change.kind, "name": change.name} for change in cause.needs],
        "note": cause.alone.note or None,
    }


def _sets(key: str, found: SetList) -> dict[str, Any]:
    sets = [one._asdict() for one in found.sets]
    return {key: sets, f"{key}_count": found.number, f"{key}_cutoff": found.cutoff}


def records(found: Diff) -> Iterator[Sequence[object]]:
    yield _HEADER
    for row in _rows(found):
        yield [row.get(column) for column in _HEADER]


def _rows(found: Diff) -> Iterator[dict[str, Any]]:
    for change in found.changes:
        yield {"section": "change", **_change(change), "details": "; ".join(details(change))}
    for one in found.descriptions:
        yield {"section": "description", **one._asdict(), "details": one.field}
    for top in found.tops:
        before = {"top": top.name, **_value("before", top.before)}
        after = _cells("after", top.after) if top.after else _measure(top)
        yield {"section": "top", **before, "change": top.change, **after, "details": "; ".join(notes_of(top))}
        for cause in top.causes:
            what = {"kind": cause.change.kind, "name": cause.change.name, "change": cause.change.change}
            needs = ", ".join(one.name for one in cause.needs)
            text = "; ".join(filter(None, [needs and f"with {needs}", cause.alone.note]))
            yield {"section": "cause", **before, **what, **_cells("alone", cause.alone), "details": text}
        for section, key, sets, value in (
            ("new_set", "after", top.new_sets, top.after),
            ("gone_set", "before", top.gone_sets, top.before),
        ):
            for product in sets.sets:
                assert value
                named = {"section": section, "top": top.name, "name": set_words(product)}
                yield {**named, key: value_of(product), **value.measure.as_json()}


def _cells(key: str, value: Value) -> dict[str, Any]:
    return {key: value.exact, "lower": value.lower, "upper": value.upper, **value.measure.as_json()}

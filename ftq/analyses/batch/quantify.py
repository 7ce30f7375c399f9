"""The job of `ftq batch`: quantify one model of a run."""

from collections.abc import Sequence

from ftq.analyses.batch.jobs import INCOMPLETE, Outcome
from ftq.analyses.quantify import Comparison, quantify
from ftq.budget import Budget
from ftq.measures.measure import Choice
from ftq.model.definitions.model import Model


def quantify_one(
    methods: Sequence[str],
    tops: Sequence[str],
    seed: int | None,
    choice: Choice,
    by_modules: bool,
    model: Model,
    budget: Budget,
) -> Outcome:
    """The comparison for each top. The status is "limit" if one of them is incomplete."""
    comparisons = quantify(model, methods, tops, budget, seed, choice, by_modules=by_modules)
    warnings = tuple(warning for top in comparisons for warning in top.warnings)
    outcome = Outcome(tops=tuple(map(_portable, comparisons)), warnings=warnings)
    for top in comparisons:
        if not top.complete:
            error = f'no full answer for "{top.name}": {top.shortfall}'
            return outcome._replace(status="limit", code=INCOMPLETE, error=error)
    return outcome


def _portable(top: Comparison) -> Comparison:
    """A comparison that can be pickled and saved. Its warnings are dropped, since the outcome has them."""
    results = tuple(row._replace(details=dict(row.details)) for row in top.results)
    return top._replace(results=results, warnings=())

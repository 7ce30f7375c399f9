"""The minimal cut sets that came and went: those of one model that the other does not have at any rank.

The paths of both models are joined in one function, OR over i of (selector i AND path i). Its minimal cut
sets are those of each path with that path's selector, all in one ZDD. So a difference of ZDDs gives the
answer, without listing the billions that stay. Where that ZDD is out of reach, both are cut off by the
probabilities of the model whose sets are wanted, and the difference is exact down to that cut-off.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ftq.analyses.cutsets import CutSet, Scenario
from ftq.analyses.cutsets.dependent import Dependent
from ftq.analyses.cutsets.paths import Path, Scaled, Valued, merged, paths_of, value_of
from ftq.analyses.diff.result import SetList
from ftq.analyses.independent import require_independent_points
from ftq.budget import Budget
from ftq.cutsets import native
from ftq.cutsets.family import Family, LiteralTable, Product
from ftq.errors import LimitReached, ModelError, NotApplicable, UsageError
from ftq.kernel.threads import with_deep_stack
from ftq.kernel.zdd_difference import difference
from ftq.limits.diff import ALL_SETS_WORK, CUTOFF_WORK, CUTOFFS, SEARCH_SHARE
from ftq.logic.from_model import Logic, fold
from ftq.logic.graph import GraphBuilder, variable
from ftq.measures.top import MeasuredTop
from ftq.model.definitions.model import Model
from ftq.model.expressions.probabilities import Probability
from ftq.numbers import at_most
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.problem.structure import Structure

if TYPE_CHECKING:
    from ftq.analyses.cutsets.varying import Timeline
    from ftq.measures.over_time import Profile


class _ValuedPath(NamedTuple):
    """A path of a top in one of the models, with the literals and the factor that give its sets' values."""

    path: Path
    problem: FaultTreeProblem
    literals: LiteralTable
    factor: float
    timeline: "Timeline | None" = None  # where the values vary; the literals and the factor then bound them

    def written(self, events: Iterable[str]) -> list[str]:
        """The names as the user wrote them, so that `pump@service` is `pump` in the other model."""
        return [_written(self.problem.model, name) for name in events]


class _Found(NamedTuple):
    """For each path of one model, the sets that only it has: all, or those down to a probability."""

    families: Sequence[tuple[_ValuedPath, Family]]
    cutoff: float = 0.0


class SetSearch:
    """Finds the first `count` sets that came and went. An end state reuses the work of its sequences.

    Of the old model's gates, only those that are `reshaped` are looked at.
    """

    def __init__(self, reshaped: frozenset[str], count: int) -> None:
        self._reshaped, self._count = reshaped, count
        self._known: dict[object, tuple[_Found, _Found]] = {}

    def between(self, old: MeasuredTop, new: MeasuredTop) -> tuple[SetList, SetList]:
        """The sets that came, and those that went."""
        try:
            came, gone = _Lists(new, self._count), _Lists(old, self._count)
            for paths in _counterparts(new, old):
                gates = [{path.gate for path in side} for side in paths]
                if gates[0] == gates[1] and gates[1].isdisjoint(self._reshaped):
                    continue
                # Each top has its own times for a mean or a peak.
                key = paths, old.measure, new.measure, new.name if old.varies or new.varies else None
                if key not in self._known:
                    self._known[key] = self._differences(came.ways(paths[0]), gone.ways(paths[1]), new.budget)
                came.add(self._known[key][0])
                gone.add(self._known[key][1])
            return came.merged(), gone.merged()
        except (LimitReached, NotApplicable, ModelError, UsageError) as error:
            reason = error.messages[0].text if isinstance(error, ModelError) else str(error)
            unknown = SetList((), None, None, reason.removesuffix("."), not isinstance(error, LimitReached))
            return unknown, unknown

    def _differences(
        self, new: Sequence[_ValuedPath], old: Sequence[_ValuedPath], budget: Budget
    ) -> tuple[_Found, _Found]:
        try:
            return _all_sets(new, old, budget.share(SEARCH_SHARE))
        except LimitReached:
            came = self._most_probable(new, old, budget.share(SEARCH_SHARE))
            return came, self._most_probable(old, new, budget.share(2 * SEARCH_SHARE))

    def _most_probable(
        self, own: Sequence[_ValuedPath], others: Sequence[_ValuedPath], budget: Budget
    ) -> _Found:
        if not own:
            return _Found([])
        highest: dict[str, float] = {}
        for way in own:
            _ = way.problem.modelled.probabilities  # a cut-off needs point values
            for name, p in zip(way.written(way.literals.names), way.literals.probabilities[::2], strict=True):
                highest[name] = max(p, highest.get(name, 0.0))
        names = (name for way in (*own, *others) for name in way.written(way.literals.names))
        joined = _Joined([*own, *others], {name for name in names if not highest.get(name)})
        literals, modules = joined.literals(highest), joined.structure.modules(budget)
        found = None
        for cutoff in CUTOFFS:
            try:
                family = native.derive_filtered(modules, literals, budget, None, cutoff, CUTOFF_WORK)
                found = _Found(joined.only(family, own, budget), cutoff)
                if sum(family.size(budget) for _, family in found.families) >= self._count:
                    break
            except LimitReached:
                if found is None:
                    raise
                break
        assert found
        return found


def _all_sets(
    new: Sequence[_ValuedPath], old: Sequence[_ValuedPath], budget: Budget
) -> tuple[_Found, _Found]:
    joined = _Joined([*new, *old], ())
    diagram, literals = joined.structure.diagram(budget, ALL_SETS_WORK), joined.literals({})
    family = native.derive(diagram, literals, budget, coherent=False, prime=False, most_work=ALL_SETS_WORK)
    return _Found(joined.only(family, new, budget)), _Found(joined.only(family, old, budget))


class _Joined:
    """OR over i of (selector i AND path i), over the events as written. The `impossible` ones are false."""

    def __init__(self, ways: Sequence[_ValuedPath], impossible: Container[str]) -> None:
        self._ways = ways
        logics = [_as_written(way, impossible) for way in ways]
        self._selectors = [f"\0{number}" for number in range(len(ways))]  # no event has such a name
        names = [*dict.fromkeys(name for logic in logics for name in logic.events), *self._selectors]
        literal = {name: variable(index) for index, name in enumerate(names)}
        builder = GraphBuilder(len(names))
        roots = [builder.copy(logic.graph, [literal[name] for name in logic.events]) for logic in logics]
        chosen = [builder.all_of([literal[s], root]) for s, root in zip(self._selectors, roots, strict=True)]
        self.structure = Structure(Logic(tuple(names), builder.graph(builder.any_of(chosen))))

    def literals(self, probabilities: dict[str, float]) -> LiteralTable:
        names = self.structure.logic.events
        return LiteralTable(names, [(p := probabilities.get(name, 1.0), 1 - p) for name in names])

    def only(
        self, family: Family, own: Sequence[_ValuedPath], budget: Budget
    ) -> list[tuple[_ValuedPath, Family]]:
        """For each of these paths, the sets that no path of the other model has, in its own literals."""
        label = {name: 2 * rank for rank, name in enumerate(family.literals.names)}
        parts = {
            id(way): family.zdd.subset(budget, label[selector], True)
            for way, selector in zip(self._ways, self._selectors, strict=True)
        }
        wanted = [parts.pop(id(way)) for way in own]
        found = []
        for way, zdd in zip(own, wanted, strict=True):
            ranks = {name: rank for rank, name in enumerate(way.written(way.literals.names))}
            names = [2 * ranks.get(name, 0) for name in family.literals.names for _ in range(2)]
            job = partial(difference, a=zdd, others=[*parts.values()], names=names, labels=len(way.literals))
            found.append((way, Family(with_deep_stack(job, budget, len(names)), way.literals)))
        return found


class _Lists:
    """Gathers the sets that one model's top has alone, with their values under its measure."""

    def __init__(self, top: MeasuredTop, count: int) -> None:
        self._top, self._count = top, count
        self._lists: list[list[CutSet]] = []
        self._total, self._cutoff = 0, 0.0
        self._all_counted = True

    def ways(self, paths: Sequence[Path]) -> list[_ValuedPath]:
        return list(map(self._way, paths))

    def add(self, found: _Found) -> None:
        budget = self._top.budget
        for way, family in found.families:
            sets = self._valued(way, family)
            self._total += sum(sets.by_order(budget).values())
            self._lists.append(
                [self._set(way.path, *one) for one in islice(sets.ranked(budget), self._count)]
            )
            self._cutoff = max(self._cutoff, found.cutoff * way.factor)
            self._all_counted &= not found.cutoff

    def merged(self) -> SetList:
        """The list is cut where the path that was searched least far might have another set."""
        cutoff = self._cutoff
        ranked = merged(self._lists) if self._lists else ()
        sets = tuple(islice((one for one in ranked if at_most(cutoff, value_of(one) or 0.0)), self._count))
        return SetList(sets, self._total) if self._all_counted else SetList(sets, None, cutoff)

    def _way(self, path: Path) -> _ValuedPath:
        top, summand = self._top, path.summand
        problem = FaultTreeProblem(top.model, path.gate, top.budget, top.model.events, summand.trigger)
        if not (top.varies or summand.transitions):
            return _ValuedPath(path, problem, problem.modelled.literals, top.factor(summand))
        from ftq.analyses.cutsets.varying import timeline_of

        require_independent_points(problem)
        timeline = timeline_of(top, self._profile, summand, problem.literals, top.budget, negations=False)
        highest = timeline.highest()[timeline.rows].tolist()
        given = [Probability(*highest[x : x + 2]) for x in problem.literals.label_of_event]
        return _ValuedPath(
            path, problem, problem.with_given(given).literals, timeline.bound_factor(), timeline
        )

    @cached_property
    def _profile(self) -> "Profile":
        from ftq.analyses.cutsets.varying import profile_for

        return profile_for(self._top)

    def _valued(self, way: _ValuedPath, family: Family) -> Valued:
        model, budget = self._top.model, self._top.budget
        if way.timeline is None:
            sets = Scaled(family, way.factor)
            return (
                Dependent(sets, way.problem.dependent_probability(), True, budget)
                if way.problem.pairs
                else sets
            )
        from ftq.analyses.cutsets.varying import TimeDependentSets
        from ftq.model.expressions.frequencies import has_rate

        if way.path.summand.transitions:
            rated = {2 * rank for rank, name in enumerate(way.literals.names) if has_rate(model, name)}
            family = family.with_any_of(rated, budget)
        return TimeDependentSets(family, way.timeline)

    def _set(self, path: Path, product: Product, value: float | None) -> CutSet:
        """A set as `cutsets` gives it."""
        if self._top.measure.is_frequency:
            return Scenario(*product, value, path.initiator, path.sequence)
        if self._top.name in self._top.model.gates:
            return product
        return Scenario(product.events, product.negated, value, None, None, path.sequence)


def _counterparts(new: MeasuredTop, old: MeasuredTop) -> Iterator[tuple[tuple[Path, ...], tuple[Path, ...]]]:
    """The paths of the new and of the old top whose sets are compared: those of one initiator and sequence.

    Where both have the same phases, that goes phase by phase. Else all phases of one meet all of the other.
    """
    after, before = _by_scenario(new), _by_scenario(old)
    for scenario in {**after, **before}:
        own, others = after.get(scenario, ()), before.get(scenario, ())
        phases = dict.fromkeys(path.sequence for path in own)
        if phases.keys() != {path.sequence for path in others}:
            yield own, others
            continue
        for phase in phases:
            yield (
                tuple(x for x in own if x.sequence == phase),
                tuple(x for x in others if x.sequence == phase),
            )


def _by_scenario(top: MeasuredTop) -> dict[tuple[str, str], tuple[Path, ...]]:
    """The paths by their initiator and sequence, as written. A plain gate is its own sequence."""
    found: dict[tuple[str, str], tuple[Path, ...]] = {}
    for path in paths_of(top):
        key = _written(top.model, path.initiator or ""), _written(top.model, path.sequence or top.name)
        found[key] = (*found.get(key, ()), path)
    return found


def _written(model: Model, name: str) -> str:
    return model.copies[name].original if name in model.copies else name


def _as_written(way: _ValuedPath, impossible: Container[str]) -> Logic:
    logic = way.problem.modelled.logic
    logic = fold(
        logic, {name: False for name in logic.events if _written(way.problem.model, name) in impossible}
    )
    return Logic(tuple(way.written(logic.events)), logic.graph)

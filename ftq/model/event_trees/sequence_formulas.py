"""The formula of each sequence, from the unfolded paths that reach it.

A collected expression becomes a basic event of that probability. Where paths that carry such factors part
at a fork and meet in one sequence, their probabilities must add, so the events make them exclusive: one
event for taking any of them, then for each in turn an event for taking it rather than a later one.
"""

from collections.abc import Hashable, Sequence
from itertools import combinations
from math import fsum
from typing import NamedTuple

from ftq.errors import Message, ModelError, Where
from ftq.model.additions import Additions
from ftq.model.event_trees.parts import Fork
from ftq.model.event_trees.paths import Factor, Stretch
from ftq.model.expressions.arithmetic import ROUNDING
from ftq.model.parts import COLLECTED, About, Expression, Formula, Input, Number, Quantity


class _Route(NamedTuple):
    """The ways from some point to one sequence: all of `terms` occur, times `factors`."""

    terms: tuple[Input, ...] = ()
    factors: tuple[Factor, ...] = ()  # not yet among the terms
    weighted: bool = False  # whether any term stands for a factor


class _Arm(NamedTuple):
    """A path of a fork, and the route from its end."""

    stretch: Stretch
    onward: _Route

    def whole(self) -> _Route:
        terms, factors, weighted = self.onward
        return _Route((*self.stretch.formulas, *terms), (*self.stretch.factors, *factors), weighted)


class Encoder:
    """Equal parts get the same gates and events, whichever sequence or initiating event asks."""

    def __init__(self, additions: Additions) -> None:
        self._additions = additions
        self._names: dict[Hashable, str] = {}
        self._expressions: dict[Hashable, Expression] = {}

    def formulas(self, stretches: list[Stretch]) -> dict[str, Input]:
        """The formula of each sequence that is reached."""
        arms: list[dict[str, list[_Arm]]] = [{} for _ in range(len(stretches) + 1)]  # the root's come last
        for index in reversed(range(len(stretches))):
            stretch = stretches[index]
            routes = {name: self._join(name, stretch.end, ways[::-1]) for name, ways in arms[index].items()}
            arms[index].clear()
            if isinstance(stretch.end, str):
                routes[stretch.end] = _Route()
            for name, route in routes.items():
                arms[stretch.parent].setdefault(name, []).append(_Arm(stretch, route))
        return {name: self._formula(arm.whole()) for name, (arm,) in arms[-1].items()}

    def _join(self, sequence: str, fork: Fork | str, arms: list[_Arm]) -> _Route:
        routes = [arm.whole() for arm in arms]
        if len(arms) == 1 or isinstance(fork, str):
            return routes[0]
        weighted = any(route.factors or route.weighted for route in routes)
        if not weighted or _visibly_exclusive(arms):
            return self._union(sequence, fork, routes, weighted)
        if all(arm.stretch.factors for arm in arms):
            return self._choice(sequence, fork, arms)
        if all(arm.stretch.formulas for arm in arms):
            return self._union(sequence, fork, routes, weighted)
        if not any(route.terms for route in routes) and all(route.factors for route in routes):
            # Nothing but factors lies ahead, so one number stands for it all.
            total = self._apply("add", fork.where, *(self._product(route.factors) for route in routes))
            return _Route(factors=(self._fork_factor(fork, arms, routes[0].factors[0], total),))
        text = (
            f'the paths of fork "{fork.functional_event}" that reach sequence "{sequence}" lead to collected '
            "expressions, but nothing says how likely each path is. "
            "Collect an expression on each, or a formula on each."
        )
        raise ModelError([Message(fork.where, text)])

    def _union(self, sequence: str, fork: Fork, routes: list[_Route], weighted: bool) -> _Route:
        formula = _connect("or", [self._formula(route) for route in routes])
        if formula not in self._names:
            name = self._additions.fresh(f"{sequence}[{fork.functional_event}]")
            self._names[formula] = self._additions.add_gate(name, formula, About(fork.where))
        return _Route((self._names[formula],), (), weighted)

    def _choice(self, sequence: str, fork: Fork, arms: list[_Arm]) -> _Route:
        """Exclusive paths. Only sums and shares of the weights appear, so that nothing cancels."""
        factors = [arm.stretch.factors for arm in arms]
        weights = [self._product(own) for own in factors]
        tails = weights[-1:]
        for weight in reversed(weights[:-1]):
            tails.insert(0, self._apply("add", fork.where, weight, tails[0]))
        routes: list[_Route] = []
        passed: list[Input] = []
        for index, arm in enumerate(arms):
            taken: list[Input] = []
            if index + 1 < len(arms):
                share = self._apply("share", fork.where, weights[index], tails[index + 1])
                taken = [self._event(factors[index][0]._replace(value=share, site=(id(fork), index + 1)))]
            terms = (*passed, *taken, *arm.stretch.formulas, *arm.onward.terms)
            routes.append(_Route(terms, arm.onward.factors))
            passed += [Formula("not", (event,)) for event in taken]
        union = self._union(sequence, fork, routes, weighted=True)
        if _exhaustive([[factor.value for factor in own] for own in factors]):
            return union
        return union._replace(factors=(self._fork_factor(fork, arms, factors[0][0], tails[0]),))

    def _fork_factor(self, fork: Fork, arms: list[_Arm], first: Factor, total: Quantity) -> Factor:
        """The chance of taking any of these paths."""
        event, states = fork.functional_event, [arm.stretch.state for arm in arms]
        what = f'the sum of the paths {" and ".join(states)} of fork "{event}", which meet in one sequence,'
        checked = self._apply("fraction", fork.where, total, names=(what,))
        return Factor(checked, (id(fork), 0), first.tree, f"{event}={'|'.join(states)}", fork.where)

    def _formula(self, route: _Route) -> Input:
        return _connect("and", [*map(self._event, route.factors), *route.terms])

    def _event(self, factor: Factor) -> str:
        key = factor.site, id(factor.value)
        if key not in self._names:
            wish, about = f"{factor.tree}[{factor.title}]", About(factor.where, COLLECTED)
            self._names[key] = self._additions.add_event(wish, self._checked(factor), about)
        return self._names[key]

    def _product(self, factors: Sequence[Factor]) -> Quantity:
        return self._apply("mul", factors[0].where, *map(self._checked, factors))

    def _checked(self, factor: Factor) -> Quantity:
        what = "a collected expression is the probability of a path, not a frequency: this one"
        return self._apply("fraction", factor.where, factor.value, names=(what,))

    def _apply(self, op: str, where: Where, *args: Quantity, names: tuple[str, ...] = ()) -> Expression:
        key = op, where, names, *map(id, args)
        return self._expressions.setdefault(key, Expression(op, args, where, names))


def _connect(op: str, inputs: list[Input]) -> Input:
    unique = tuple(dict.fromkeys(inputs))
    if not unique:
        return op == "and"
    return unique[0] if len(unique) == 1 else Formula(op, unique)


def _visibly_exclusive(arms: list[_Arm]) -> bool:
    """Whether, of any two paths, one collects a formula and the other its negation."""

    def denies(first: _Arm, second: _Arm) -> bool:
        return any(Formula("not", (item,)) in second.stretch.formulas for item in first.stretch.formulas)

    return all(denies(a, b) or denies(b, a) for a, b in combinations(arms, 2))


def _exhaustive(weights: list[list[Quantity]]) -> bool:
    """Whether the weights sum to 1 whatever the parameters are: numbers that do, or x and 1 - x."""
    if any(len(factors) > 1 for factors in weights):
        return False
    values = [factors[0] for factors in weights]
    numbers = [value.value for value in values if isinstance(value, Number)]
    if len(numbers) == len(values):
        return abs(fsum(numbers) - 1) <= ROUNDING
    for index, value in enumerate(values):
        others = [_identity(other) for other in values[:index] + values[index + 1 :]]
        terms = value.args if isinstance(value, Expression) and value.op == "sub" else ()
        if [_identity(term) for term in terms] == [1.0, *others]:
            return True
    return False


def _identity(value: Quantity) -> Hashable:
    """Equal only for expressions that are sure to be equal in every sample."""
    if isinstance(value, Number):
        return value.value
    return value.names if value.op == "parameter" else object()

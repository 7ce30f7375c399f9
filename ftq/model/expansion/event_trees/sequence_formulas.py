"""Builds the Boolean formula of each sequence from the paths that reach it.

A path is the AND of what it collects, and a sequence the OR of its paths. A collected expression becomes a
basic event of that probability. Where paths with such factors part at a fork and meet in one sequence,
their probabilities must add, which an OR of independent events would not do. So the events are arranged to
make the paths mutually exclusive: see `_exclusive_union`. docs/probabilities.md lists the cases.
"""

from collections.abc import Hashable, Sequence
from itertools import combinations
from math import fsum
from typing import NamedTuple

from ftq.errors import Message, ModelError, Where
from ftq.model.definitions.event_trees import Fork
from ftq.model.definitions.parts import COLLECTED, About, Expression, Formula, Input, Number, Quantity
from ftq.model.definitions.paths import Factor, Segment
from ftq.model.expansion.additions import Additions
from ftq.model.expressions.arithmetic import ROUNDING


class _Term(NamedTuple):
    """The condition for going from some point to one sequence: all `formulas` hold, times all `factors`."""

    formulas: tuple[Input, ...] = ()
    factors: tuple[Factor, ...] = ()  # not yet turned into basic events
    has_events: bool = False  # whether `formulas` use a basic event that stands for a factor


class _ForkPath(NamedTuple):
    """One path out of a fork: its first segment, and the term from the end of that to the sequence."""

    segment: Segment
    onward: _Term

    def term(self) -> _Term:
        formulas, factors, has_events = self.onward
        return _Term((*self.segment.formulas, *formulas), (*self.segment.factors, *factors), has_events)


class SequenceFormulas:
    """Builds the formulas. Equal parts share gates and events across sequences and initiating events."""

    def __init__(self, additions: Additions) -> None:
        self._additions = additions
        self._names: dict[Hashable, str] = {}
        self._expressions: dict[Hashable, Expression] = {}

    def formulas(self, segments: list[Segment]) -> dict[str, Input]:
        """The formula of each sequence that is reached, built from the last segments back to the first."""
        # For each segment, the paths that leave it, by the sequence that they reach. The root's come last.
        paths: list[dict[str, list[_ForkPath]]] = [{} for _ in range(len(segments) + 1)]
        for index in reversed(range(len(segments))):
            segment = segments[index]
            terms = {name: self._join(name, segment.end, own[::-1]) for name, own in paths[index].items()}
            paths[index].clear()
            if isinstance(segment.end, str):
                terms[segment.end] = _Term()
            for name, term in terms.items():
                paths[segment.parent].setdefault(name, []).append(_ForkPath(segment, term))
        return {name: self._formula(path.term()) for name, (path,) in paths[-1].items()}

    def path_gates(
        self, gate: str, about: About, segments: Sequence[Segment], ends: list[int]
    ) -> tuple[str, ...]:
        """A gate for each path that ends in one of these segments: the AND of all that it collects."""
        names = []
        for number, index in enumerate(ends, 1):
            path = []
            while index >= 0:
                path.append(segments[index])
                index = segments[index].parent
            factors = [self._own_event(factor) for segment in reversed(path) for factor in segment.factors]
            formula = _connect(
                "and", [*factors, *(item for part in reversed(path) for item in part.formulas)]
            )
            if (key := (gate, number, formula)) not in self._names:
                name = self._additions.fresh(f"{gate}[path {number}]")
                self._names[key] = self._additions.add_gate(name, formula, About(about.where, about.label))
            names.append(self._names[key])
        return tuple(names)

    def _own_event(self, factor: Factor) -> str:
        """The event of a factor itself. A new one is "fork:state": "fork=state" is its share in a union."""
        return self._event(factor._replace(title=factor.title.replace("=", ":", 1)))

    def _join(self, sequence: str, fork: Fork | str, paths: list[_ForkPath]) -> _Term:
        """The term for taking any of the paths of one fork that reach the sequence."""
        terms = [path.term() for path in paths]
        if len(paths) == 1 or isinstance(fork, str):
            return terms[0]
        has_events = any(term.factors or term.has_events for term in terms)
        if not has_events or _complementary(paths):
            return self._union(sequence, fork, terms, has_events)
        if all(path.segment.factors for path in paths):
            return self._exclusive_union(sequence, fork, paths)
        if all(path.segment.formulas for path in paths):
            return self._union(sequence, fork, terms, has_events)
        if not any(term.formulas for term in terms) and all(term.factors for term in terms):
            # Nothing but factors lies ahead, so one number stands for it all.
            total = self._apply("add", fork.where, *(self._product(term.factors) for term in terms))
            return _Term(factors=(self._fork_factor(fork, paths, terms[0].factors[0], total),))
        text = (
            f'the paths of fork "{fork.functional_event}" that reach sequence "{sequence}" lead to collected '
            "expressions, but nothing says how likely each path is. "
            "Collect an expression on each, or a formula on each."
        )
        raise ModelError([Message(fork.where, text)])

    def _union(self, sequence: str, fork: Fork, terms: list[_Term], has_events: bool) -> _Term:
        formula = _connect("or", [self._formula(term) for term in terms])
        if formula not in self._names:
            name = self._additions.fresh(f"{sequence}[{fork.functional_event}]")
            self._names[formula] = self._additions.add_gate(name, formula, About(fork.where))
        return _Term((self._names[formula],), (), has_events)

    def _exclusive_union(self, sequence: str, fork: Fork, paths: list[_ForkPath]) -> _Term:
        """The union of paths whose weights w_1 ... w_n, the products of their factors, must add.

        One event, of probability w_1 + ... + w_n, stands for taking any of them. Path i then needs an event
        of probability w_i / (w_i + ... + w_n), and the negations of those of the earlier paths. So no two
        paths hold together, and the product for path i telescopes to w_i. Nothing is subtracted, so no
        digits cancel.
        """
        factors = [path.segment.factors for path in paths]
        weights = [self._product(own) for own in factors]
        tails = weights[-1:]
        for weight in reversed(weights[:-1]):
            tails.insert(0, self._apply("add", fork.where, weight, tails[0]))
        terms: list[_Term] = []
        not_earlier: list[Input] = []
        for index, path in enumerate(paths):
            taken: list[Input] = []
            if index + 1 < len(paths):
                share = self._apply("share", fork.where, weights[index], tails[index + 1])
                taken = [self._event(factors[index][0]._replace(value=share, site=(id(fork), index + 1)))]
            formulas = (*not_earlier, *taken, *path.segment.formulas, *path.onward.formulas)
            terms.append(_Term(formulas, path.onward.factors))
            not_earlier += [Formula("not", (event,)) for event in taken]
        union = self._union(sequence, fork, terms, has_events=True)
        if _sum_to_one([[factor.value for factor in own] for own in factors]):
            return union
        return union._replace(factors=(self._fork_factor(fork, paths, factors[0][0], tails[0]),))

    def _fork_factor(self, fork: Fork, paths: list[_ForkPath], first: Factor, total: Quantity) -> Factor:
        """The factor for taking any of these paths, which is checked to be at most 1."""
        event, states = fork.functional_event, [path.segment.state for path in paths]
        what = f'the sum of the paths {" and ".join(states)} of fork "{event}", which meet in one sequence,'
        checked = self._apply("fraction", fork.where, total, names=(what,))
        return Factor(checked, (id(fork), 0), first.tree, f"{event}={'|'.join(states)}", fork.where)

    def _formula(self, term: _Term) -> Input:
        return _connect("and", [*map(self._event, term.factors), *term.formulas])

    def _event(self, factor: Factor) -> str:
        key = factor.site, id(factor.value)
        if key not in self._names:
            preferred, about = f"{factor.tree}[{factor.title}]", About(factor.where, COLLECTED)
            self._names[key] = self._additions.add_event(preferred, self._checked(factor), about)
        return self._names[key]

    def _product(self, factors: Sequence[Factor]) -> Quantity:
        return self._apply("mul", factors[0].where, *map(self._checked, factors))

    def _checked(self, factor: Factor) -> Quantity:
        what = "a collected expression is the probability of a path, not a frequency: this one"
        return self._apply("fraction", factor.where, factor.value, names=(what,))

    def _apply(self, op: str, where: Where, *args: Quantity, names: tuple[str, ...] = ()) -> Expression:
        """The expression op(args), as the same object each time: events are shared by their value's id."""
        key = op, where, names, *map(id, args)
        return self._expressions.setdefault(key, Expression(op, args, where, names))


def _connect(op: str, inputs: list[Input]) -> Input:
    unique = tuple(dict.fromkeys(inputs))
    if not unique:
        return op == "and"
    return unique[0] if len(unique) == 1 else Formula(op, unique)


def _complementary(paths: list[_ForkPath]) -> bool:
    """Whether, of any two paths, one collects a formula and the other its negation."""

    def negates(first: _ForkPath, second: _ForkPath) -> bool:
        return any(Formula("not", (item,)) in second.segment.formulas for item in first.segment.formulas)

    return all(negates(a, b) or negates(b, a) for a, b in combinations(paths, 2))


def _sum_to_one(weights: list[list[Quantity]]) -> bool:
    """Whether the weights sum to 1 whatever the parameters are: numbers that do, or x and 1 - x."""
    if any(len(factors) > 1 for factors in weights):
        return False
    values = [factors[0] for factors in weights]
    numbers = [value.value for value in values if isinstance(value, Number)]
    if len(numbers) == len(values):
        return abs(fsum(numbers) - 1) <= ROUNDING
    for index, value in enumerate(values):
        others = [_identity(other) for other in values[:index] + values[index + 1 :]]
        args = value.args if isinstance(value, Expression) and value.op == "sub" else ()
        if [_identity(arg) for arg in args] == [1.0, *others]:
            return True
    return False


def _identity(value: Quantity) -> Hashable:
    """Equal only for expressions that are sure to be equal in every sample."""
    if isinstance(value, Number):
        return value.value
    return value.names if value.op == "parameter" else object()

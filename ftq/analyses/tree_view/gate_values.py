"""The probability of each gate in a tree view: exact, or else a guaranteed interval.

A BDD for every gate would be slow. So an AND or an OR whose inputs are independent is computed from their
values, and only the other gates are solved as top events of their own. Inputs are independent if no node, and
no declared dependence, lies under two of them. These connectives are monotone in each input, so the ends of
the inputs' intervals give the ends of the gate's.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ftq.analyses.time_sharing import share_time
from ftq.budget import Budget
from ftq.errors import LimitReached, NotApplicable
from ftq.limits.analyses import EASY_GATES_SHARE, GATE_SECONDS, QUICK_BDD_WORK, TOP_GATE_SHARE
from ftq.measures.measure import PROBABILITY, Measure
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Gate, Imprecise, Input
from ftq.model.expansion.additions import Additions
from ftq.model.expressions.probabilities import Probability, point_probabilities, span_of
from ftq.problem.fault_tree import FaultTreeProblem

_NEAR_ONE = 0.5  # above it, 1 - p loses digits that a negation would show
_COMBINABLE = ("and", "or", "not", "nand", "nor", "imply")
_KINDS = ("exact", "range", "enclosure", "unknown", "limit")  # a gate is of its inputs' latest kind
_NEVER, _ALWAYS = Probability(0.0, 1.0), Probability(1.0, 0.0)

_Key = str | int  # a name, or the identity of a nested formula or a constant


class Value(NamedTuple):
    """A probability, or another measure, that lies between `low` and `high`.

    `kind` is exact, range (all that intervals and fuzzy numbers allow), enclosure, unknown or limit.
    The last two have no numbers, and a `reason`. `corners` are those of an imprecise event.
    """

    kind: str
    low: Probability = _NEVER
    high: Probability = _ALWAYS
    reason: str = ""
    corners: tuple[float, ...] = ()
    measure: Measure = PROBABILITY

    @property
    def known(self) -> bool:
        return self.kind not in ("unknown", "limit")

    @property
    def limited(self) -> bool:
        """Whether more time or memory could tell more."""
        return self.kind in ("enclosure", "limit")


NO_DATA = Value("unknown", reason="an event has no probability")


def values(model: Model, parts: Sequence[Input], budget: Budget) -> list[Value]:
    """The values of a top of an expanded model, which is the first part, and of parts under it."""
    graph = _GateGraph(model)
    try:
        graph.explore(parts[0], budget)
        graph.evaluate([_key(part) for part in parts], budget)
    except LimitReached as error:
        graph.read_events([part for part in parts if isinstance(part, str)])
        return [graph.found.get(_key(part), Value("limit", reason=str(error))) for part in parts]
    return [graph.found[_key(part)] for part in parts]


def _key(part: Input) -> _Key:
    return part if isinstance(part, str) else id(part)


class _GateGraph:
    """The gates under one top, and in `found` the values that are known so far."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.found: dict[_Key, Value] = {id(False): _point(_NEVER), id(True): _point(_ALWAYS)}
        self.formulas: dict[_Key, Formula] = {}  # of the gates, each after its inputs
        self.inputs: dict[_Key, list[_Key]] = {}

    def explore(self, top: Input, budget: Budget) -> None:
        """Collect the gates under the top, each after its inputs, and read its events."""
        leaves: dict[str, None] = {}
        stack: list[tuple[Input, Formula | None]] = [(top, None)]
        while stack:
            part, formula = stack.pop()
            key = _key(part)
            if formula:
                self.formulas[key] = formula
                if len(self.formulas) % 1024 == 0:
                    budget.check()
            elif isinstance(part, str) and part not in self.model.gates:
                leaves[part] = None
            elif key not in self.inputs and not isinstance(part, bool):
                body = self.model.gates[part].formula if isinstance(part, str) else part
                formula = body if isinstance(body, Formula) else Formula("or", (body,))
                self.inputs[key] = [_key(inner) for inner in formula.inputs]
                stack += [(part, formula), *((inner, None) for inner in formula.inputs)]
        self.read_events(list(leaves))

    def read_events(self, names: Sequence[str]) -> None:
        model = self.model
        events = [name for name in names if name in model.events]
        self.found.update(zip(events, map(_of_event, point_probabilities(model, events)), strict=True))
        for name in model.house_events.keys() & names:
            self.found[name] = self.found[id(model.house_events[name].state)]

    def evaluate(self, wanted: Sequence[_Key], budget: Budget) -> None:
        """Find the values of the wanted nodes. The first is the top, which has priority if time is short."""
        combined = set(self._with_independent_inputs(budget))
        needed: dict[_Key, None] = {}
        for_top = 0
        for first in wanted:
            waiting = [first]
            while waiting:
                if (key := waiting.pop()) in self.formulas and key not in needed:
                    needed[key] = None
                    waiting += self.inputs[key] if key in combined else ()
            if first == wanted[0]:
                for_top = len(needed.keys() - combined)
        self._solve([key for key in needed if key not in combined], for_top, budget)
        for key in self.formulas:
            if key in needed and key in combined:
                self.found[key] = _combine(self.formulas[key].op, [self.found[k] for k in self.inputs[key]])

    def _with_independent_inputs(self, budget: Budget) -> Iterator[_Key]:
        """The gates that `_combine` can do.

        Inputs depend on each other only through a node of two uses, or through a declared dependence.
        """
        uses = Counter(key for inputs in self.inputs.values() for key in inputs)
        certain = {key for key, value in self.found.items() if value.kind == "exact" and 0 in value.low}
        shared = [key for key in self.found if uses[key] > 1 and key not in certain]
        shared += (key for key in self.formulas if uses[key] > 1)
        bits = {key: place for place, key in enumerate(shared)}
        below: dict[_Key, int] = {}  # the shared nodes under a gate, as bits
        paired: dict[_Key, int] = {}
        for place, pair in enumerate(self.model.dependences, len(bits)):
            for name in (pair.first, pair.second):
                paired[name] = paired.get(name, 0) | 1 << place
        for count, (key, formula) in enumerate(self.formulas.items(), 1):
            if count % 1024 == 0:
                budget.check()
            union, disjoint = 0, formula.op in _COMBINABLE
            for inner in self.inputs[key]:
                uses[inner] -= 1
                own = below.get(inner, 0) if uses[inner] else below.pop(inner, 0)
                own |= paired.get(inner, 0) | (1 << bits[inner] if inner in bits else 0)
                disjoint = disjoint and not union & own
                union |= own
            below[key] = union
            if disjoint:
                yield key

    def _solve(self, keys: Sequence[_Key], for_top: int, budget: Budget) -> None:
        """A quick try at each; then the hard ones among the first `for_top`; then the other hard ones."""
        if not keys:
            return
        additions = Additions(self.model)
        names = {key if isinstance(key, str) else additions.fresh("formula"): key for key in keys}
        for name, key in names.items():
            if name != key:
                additions.gates[name] = Gate(self.formulas[key], self.model.about)
        model = additions.merged()

        def job(name: str, part: Budget) -> Value:
            value = probability_of(model, name, part)
            earlier = self.found.get(names[name])
            self.found[names[name]] = earlier if earlier and not value.known else value
            return value

        self._try_quickly(model, names, budget.share(EASY_GATES_SHARE))
        left = [name for name, key in names.items() if key not in self.found or self.found[key].limited]
        first = set(keys[:for_top])
        under_top = [name for name in left if names[name] in first]
        others = [name for name in left if names[name] not in first]
        for hard, share in ((under_top, TOP_GATE_SHARE if others else 1), (others, 1)):
            part = budget.share(share)
            while hard:
                count = 1 + int(min(part.seconds_left / GATE_SECONDS, len(hard)))
                share_time(hard[:count], job, lambda value: value.limited, part)
                del hard[:count]

    def _try_quickly(self, model: Model, names: Mapping[str, _Key], budget: Budget) -> None:
        """From the bottom up. No time is spent above a gate that has proved hard."""
        named = {key: name for name, key in names.items()}
        hard: set[_Key] = set()
        for key in self.formulas:
            if not hard.isdisjoint(self.inputs[key]):
                hard.add(key)
            elif key in named:
                try:
                    budget.check()
                    budget.report(f"gate: {named[key]}")
                    self.found[key] = _quickly(FaultTreeProblem(model, named[key], budget))
                except LimitReached:
                    hard.add(key)


def _point(probability: Probability) -> Value:
    return Value("exact", probability, probability)


def between(kind: str, lower: float, upper: float) -> Value:
    """A value from its two bounds."""
    return Value(kind, Probability(lower, 1 - lower), Probability(upper, 1 - upper))


def _of_event(given: Probability | Imprecise | None) -> Value:
    if isinstance(given, Imprecise):
        return Value("range", *span_of(given, 0.0), corners=given.corners)
    return NO_DATA if given is None else _point(given)


def _quickly(problem: FaultTreeProblem) -> Value:
    """A gate's value from a small BDD. Raises LimitReached if the BDD is not small."""
    if None in problem.modelled.given:
        return NO_DATA
    diagram = problem.diagram(QUICK_BDD_WORK)
    if problem.imprecise_event is not None:
        return _range(problem)
    return _point(Probability(*diagram.probability(problem.probabilities, problem.budget)))


def probability_of(model: Model, gate: str, budget: Budget) -> Value:
    """The best value for a gate that the budget allows."""
    problem = FaultTreeProblem(model, gate, budget)
    try:
        problem.budget.check()
        if None in problem.modelled.given:
            return NO_DATA
        if problem.imprecise_event is not None:
            return _range(problem)
        lower, upper, exact, reason = problem.narrow()
        if exact and lower > _NEAR_ONE:
            return _point(Probability(*problem.diagram().probability(problem.probabilities, problem.budget)))
    except LimitReached as error:
        return Value("limit", reason=str(error))
    return between("exact" if exact else "enclosure", lower, upper)._replace(reason=reason)


def _range(problem: FaultTreeProblem) -> Value:
    """The least and greatest probability of a gate over its events' intervals."""
    from ftq.quantifiers.imprecise.interval import cut, top_range

    try:
        low, high = top_range(problem, cut(problem, 0.0))
    except NotApplicable as error:
        return Value("unknown", reason=str(error))
    reason = low.reason or high.reason
    return Value("enclosure" if reason else "range", low.probability, high.probability, reason)


def _combine(op: str, inputs: list[Value]) -> Value:
    """A gate's value from those of its independent inputs.

    By De Morgan's laws each connective is an OR, with some inputs and perhaps the output negated.
    """
    if op in ("and", "nand"):
        inputs = [_negated(value) for value in inputs]
    elif op == "imply":
        inputs = [_negated(inputs[0]), inputs[1]]
    value = max(inputs, key=lambda value: _KINDS.index(value.kind), default=_point(_NEVER))
    if any(value.low.q == 0 for value in inputs):
        value = _point(_ALWAYS)
    elif value.known:
        low, high = _union(value.low for value in inputs), _union(value.high for value in inputs)
        value = Value(value.kind, low, high, value.reason)
    else:
        value = Value(value.kind, reason=value.reason)
    return _negated(value) if op in ("and", "not", "nor") else value


def _negated(value: Value) -> Value:
    return Value(value.kind, Probability(*value.high[::-1]), Probability(*value.low[::-1]), value.reason)


def _union(independent: Iterable[Probability]) -> Probability:
    """The probability that any of these events occurs. Nothing is subtracted, so no digits cancel."""
    p, q = _NEVER
    for event in independent:
        p, q = p + q * event.p, q * event.q
    return Probability(min(p, 1.0), q)

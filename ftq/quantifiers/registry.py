"""The table of built-in methods, the installed plug-ins, and finding either from what `-m` was given."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ftq.errors import LimitReached, NotApplicable, UsageError, suggest
from ftq.problem.base import NEEDS_FAULT_TREE, Problem
from ftq.problem.fault_tree import FaultTreeProblem
from ftq.quantifiers.protocol import Argument, Quantifier, Result

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

GROUP = "ftq.quantifiers"

# Kept here, not among the package's entry points: reading those takes longer than solving most trees.
BUILT_IN = {
    "exact": "ftq.quantifiers.exact.engine:EXACT",
    "pivotal": "ftq.quantifiers.exact.pivotal:PIVOTAL",
    "disjoint": "ftq.quantifiers.exact.disjoint:DISJOINT",
    "minterms": "ftq.quantifiers.exact.minterms:MINTERMS",
    "rare-event": "ftq.quantifiers.bounds.first_order:RARE_EVENT",
    "boole": "ftq.quantifiers.bounds.first_order:BOOLE",
    "mcub": "ftq.quantifiers.bounds.first_order:MCUB",
    "bonferroni": "ftq.quantifiers.bounds.bonferroni:BONFERRONI",
    "ms": "ftq.quantifiers.bounds.second_order:MS",
    "sm": "ftq.quantifiers.bounds.second_order:SM",
    "st": "ftq.quantifiers.bounds.second_order:ST",
    "kounias": "ftq.quantifiers.bounds.second_order:KOUNIAS",
    "ditlevsen": "ftq.quantifiers.bounds.second_order:DITLEVSEN",
    "level": "ftq.quantifiers.bounds.second_order:LEVEL",
    "lp": "ftq.quantifiers.bounds.best_possible:LP",
    "enclosure": "ftq.quantifiers.exact.engine:ENCLOSURE",
    "ftaiopt": "ftq.quantifiers.states.ftaiopt:FTAIOPT",
    "monte-carlo": "ftq.quantifiers.states.monte_carlo:MONTE_CARLO",
    "interval": "ftq.quantifiers.imprecise.interval:INTERVAL",
    "frechet": "ftq.quantifiers.imprecise.frechet:FRECHET",
}
DEFAULT = ("exact", "rare-event", "mcub", "bonferroni:2", "ms", "sm", "st", "kounias", "level:2", "ftaiopt")
DEFAULT_FOR_RANGES = ("interval",)  # where an event's probability is an interval or a fuzzy number
_AS_DEFAULT = {typed.partition(":")[0]: typed for typed in DEFAULT}


class Method(NamedTuple):
    """A quantifier with its argument, under the name that was typed."""

    name: str
    quantifier: Quantifier
    arguments: tuple[object, ...]  # the parsed ARG, if it takes one
    by_name: bool  # asked for, not part of the default table or of `all`
    plug_in: bool

    def run(self, problem: Problem) -> Result:
        if self.quantifier.needs_fault_tree and not isinstance(problem, FaultTreeProblem):
            raise NotApplicable(NEEDS_FAULT_TREE)
        return self.quantifier.run(problem, *self.arguments)


@cache
def plug_ins() -> Mapping[str, "EntryPoint"]:
    """The installed plug-ins. None can take the name of a built-in method or of an earlier plug-in."""
    from importlib.metadata import distributions

    found: dict[str, EntryPoint] = {}
    for distribution in distributions():
        with suppress(TypeError, ValueError):  # one package's broken metadata must not hide the others
            for point in distribution.entry_points.select(group=GROUP):
                found.setdefault(point.name, point)
    return {name: found[name] for name in sorted(found) if name not in (*BUILT_IN, "all") and ":" not in name}


def names() -> list[str]:
    return [*BUILT_IN, *plug_ins()]


def load(name: str) -> Quantifier:
    """Raises NotApplicable for a plug-in that cannot be loaded."""
    if name in BUILT_IN:
        module, _, attribute = BUILT_IN[name].partition(":")
        quantifier: Quantifier = getattr(import_module(module), attribute)
        return quantifier
    from ftq.quantifiers.plug_ins import checked_quantifier, contained

    with contained():
        return checked_quantifier(plug_ins()[name].load())


def choose(typed: str) -> list[Method]:
    """The methods that NAME, NAME:ARG or `all` stands for."""
    if typed == "all":
        return [method(_AS_DEFAULT.get(name, name), by_name=False) for name in names()]
    return [method(typed, by_name=True)]


def may_use_seed(methods: Iterable[str]) -> bool:
    """Whether any of the methods, as typed, draws random numbers. A plug-in might."""
    chosen = (typed.partition(":")[0] for typed in methods)
    return any(name not in BUILT_IN or load(name).uses_seed for name in chosen)


def method(typed: str, *, by_name: bool) -> Method:
    name, colon, text = typed.partition(":")
    plug_in = name not in BUILT_IN
    if plug_in and name not in plug_ins():
        raise UsageError(f'there is no method "{name}".{suggest(name, names())} `ftq methods` lists them.')
    try:
        quantifier = load(name)
        arguments = _arguments(quantifier.argument, name, text if colon else None)
    except (NotApplicable, LimitReached) as error:  # a broken plug-in, or no room for a library
        failure = Result.skipped(str(error))
        quantifier, arguments = Quantifier(lambda _: failure, "nothing", str(error)), ()
    return Method(typed, quantifier, arguments, by_name, plug_in)


def _arguments(argument: Argument | None, name: str, text: str | None) -> tuple[object, ...]:
    """What `run` takes after the problem: the argument that was typed, or its default, or nothing."""
    if argument is None:
        if text is not None:
            raise UsageError(f'the method "{name}" takes no argument, but was given "{text}".')
        return ()
    try:
        return (argument.default if text is None else argument.parse(text),)
    except ValueError as error:
        raise UsageError(f'"{name}:{text}" has a bad {argument.name}: {error}') from None


class Entry(NamedTuple):
    """A line of `ftq methods`."""

    name: str
    argument: str | None
    gives: str
    summary: str
    default: bool
    plug_in: bool


def catalogue() -> list[Entry]:
    entries = []
    for name in names():
        try:
            _, gives, summary, argument, *_ = load(name)
        except NotApplicable as error:
            gives, summary, argument = "nothing", str(error), None
        placeholder = argument.name if argument else None
        entries.append(Entry(name, placeholder, gives, summary, name in _AS_DEFAULT, name not in BUILT_IN))
    return entries

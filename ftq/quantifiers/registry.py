"""Finding quantifiers by name. Built-in ones and plug-ins are both named as "module:attribute"."""

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import NamedTuple

from ftq.errors import UsageError, suggest
from ftq.problem import Problem
from ftq.quantifiers.protocol import Quantifier, Result

GROUP = "ftq.quantifiers"

# Kept here, not among the package's entry points: reading those takes longer than solving most trees.
BUILT_IN = {
    "exact": "ftq.quantifiers.exact:EXACT",
    "rare-event": "ftq.quantifiers.first_order:RARE_EVENT",
    "mcub": "ftq.quantifiers.first_order:MCUB",
    "interval": "ftq.quantifiers.interval:INTERVAL",
}
DEFAULT = ("exact", "rare-event", "mcub")


class Method(NamedTuple):
    """A quantifier with its argument, under the name that was typed."""

    name: str
    run: Callable[[Problem], Result]
    by_name: bool  # asked for, not part of the default table or of `all`
    plug_in: bool


@cache
def plug_ins() -> Mapping[str, str]:
    """The installed plug-ins. One cannot take a built-in method's name."""
    from importlib.metadata import entry_points

    found = sorted((point.name, f"{point.module}:{point.attr}") for point in entry_points(group=GROUP))
    return {name: target for name, target in found if name not in BUILT_IN and name != "all"}


def names() -> list[str]:
    return [*BUILT_IN, *plug_ins()]


def load(name: str) -> Quantifier:
    module, _, attribute = (BUILT_IN.get(name) or plug_ins()[name]).partition(":")
    quantifier = getattr(import_module(module), attribute)
    if not isinstance(quantifier, Quantifier):
        raise TypeError(f"{module}:{attribute} is not an ftq.Quantifier")
    return quantifier


def choose(typed: str) -> list[Method]:
    """The methods that NAME, NAME:ARG or `all` stands for."""
    return (
        [method(name, by_name=False) for name in names()] if typed == "all" else [method(typed, by_name=True)]
    )


def method(typed: str, *, by_name: bool) -> Method:
    name, colon, text = typed.partition(":")
    plug_in = name not in BUILT_IN
    if plug_in and name not in plug_ins():
        raise UsageError(f'there is no method "{name}".{suggest(name, names())} `ftq methods` lists them.')
    try:
        quantifier = load(name)
    except (Exception, SystemExit) as error:
        if not plug_in:
            raise
        failure = Result.skipped(failure_text(error))
        return Method(typed, lambda _: failure, by_name, plug_in)
    argument = quantifier.argument
    if argument is None:
        if colon:
            raise UsageError(f'the method "{name}" takes no argument, but was given "{text}".')
        return Method(typed, quantifier.run, by_name, plug_in)
    try:
        value = argument.parse(text) if colon else argument.default
    except ValueError as error:
        raise UsageError(f'"{typed}" has a bad {argument.name}: {error}') from None
    return Method(typed, lambda problem: quantifier.run(problem, value), by_name, plug_in)


def failure_text(error: BaseException) -> str:
    return f"the plug-in failed: {type(error).__name__}: {error}"


class Entry(NamedTuple):
    """A line of `ftq methods`."""

    name: str
    argument: str | None
    gives: str
    summary: str
    default: bool
    plug_in: bool


def catalogue() -> list[Entry]:
    defaults = {typed.partition(":")[0] for typed in DEFAULT}
    entries = []
    for name in names():
        try:
            _, gives, summary, argument = load(name)
        except (Exception, SystemExit) as error:
            if name in BUILT_IN:
                raise
            gives, summary, argument = "nothing", failure_text(error), None
        placeholder = argument.name if argument else None
        entries.append(Entry(name, placeholder, gives, summary, name in defaults, name not in BUILT_IN))
    return entries

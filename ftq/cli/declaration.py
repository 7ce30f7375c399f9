"""The types with which a command declares its options.

Two parsers read these declarations, `shortcut` and `click_parser`. Both only sort the words of a command line
by option. `Option.value` gives the words their meaning and `Command.run` does the rest, so the parsers cannot
disagree on a name, a default or a range. Nothing here imports click.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from ftq.cli.values import one_of

Values = dict[str, Any]  # by `Option.key`


class Option(NamedTuple):
    """An option, a flag or a command's positional argument."""

    flags: str  # such as "-m --method"; empty for the positional argument
    metavar: str = ""  # stands for the value in the help; empty for a flag. "FILE..." takes several words
    help: str = ""
    parse: Callable[[str], Any] = str  # raises ValueError with a message; it may run twice, so never prints
    default: Any = None
    name: str = ""  # of the command function's parameter, where that is not the last flag's
    repeated: Callable[[Iterable[Any]], Any] | None = None  # gathers the values; without it the last one wins
    completions: Callable[[], Iterable[str]] | None = None  # what the shell offers

    @property
    def key(self) -> str:
        return self.name or self.flags.rpartition("--")[2].replace("-", "_")

    def value(self, words: Sequence[str]) -> Any:
        """What the command receives, given one word for each time that the option was used."""
        if not self.metavar:
            return bool(words)
        if self.repeated:
            return self.repeated(map(self.parse, words))
        return self.parse(words[-1]) if words else self.default


def choice(flags: str, choices: Sequence[str], help: str, default: str | None = None) -> Option:
    """An option that takes one of a few words."""
    metavar = f"[{'|'.join(choices)}]"
    return Option(flags, metavar, help, partial(one_of, choices), default, completions=lambda: choices)


class OptionGroup(NamedTuple):
    """Options that stand for one thing, as --time-limit and --memory-limit do for a budget.

    `prepare` is called with all values, and returns them with its own replaced by that thing.
    """

    options: Sequence[Option]
    prepare: Callable[..., Values] = dict


class Invocation(NamedTuple):
    """How a command was called: the arguments as typed, and the values before any group prepared them."""

    arguments: Sequence[str]
    values: Values


class Command(NamedTuple):
    """A function and its options. The function returns the exit code, or None for 0."""

    function: Callable[..., int | None]
    groups: Sequence[OptionGroup]
    pass_invocation: bool
    help: str

    @property
    def options(self) -> list[Option]:
        return [option for group in self.groups for option in group.options]

    def run(self, invocation: Invocation) -> int:
        values = (
            {**invocation.values, "invocation": invocation} if self.pass_invocation else invocation.values
        )
        for group in self.groups:
            values = group.prepare(**values)
        return self.function(**values) or 0


def command(
    *options: Option | OptionGroup, pass_invocation: bool = False, help: str = ""
) -> Callable[..., Command]:
    """Make a function a command. Its docstring is the help, unless that is computed and given as `help`.

    The help lists the options in this order, and groups are prepared in it.
    """
    groups = [OptionGroup([entry]) if isinstance(entry, Option) else entry for entry in options]
    return lambda function: Command(function, groups, pass_invocation, help or function.__doc__ or "")

"""How the writer names things: identifiers that Open-PSA allows, and references that find their target."""

import re
from collections.abc import Iterable, Mapping
from itertools import product

from ftq.formats.text import refusal
from ftq.model.definitions.parts import About
from ftq.model.validation.diagnostics import quote

# The letters of ASCII, Latin-1 and Russian: validators disagree on many others.
_LETTERS = "A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff\u0410-\u044f"
IDENTIFIER = re.compile(f"[{_LETTERS}][{_LETTERS}0-9]*(?:-[{_LETTERS}0-9]+)*")
_WORD = re.compile(f"[{_LETTERS}0-9]+")


class Identifiers:
    """Gives each forbidden name an identifier that is no other name in the document."""

    def __init__(self, names: Iterable[str]) -> None:
        self.taken = set(names)
        self._made: dict[str, str] = {}
        self._uses: dict[str, int] = {}

    def of(self, name: str) -> str:
        """The name itself if it is allowed, else always the same stand-in."""
        if IDENTIFIER.fullmatch(name):
            return name
        if name not in self._made:
            self._made[name] = self.fresh("-".join(_WORD.findall(name)))
        return self._made[name]

    def fresh(self, wish: str) -> str:
        """An unused identifier, as close to `wish` as can be."""
        made = wish = wish if IDENTIFIER.fullmatch(wish) else f"_{wish}"
        while made in self.taken:
            self._uses[wish] = self._uses.get(wish, 1) + 1
            made = f"{wish}-{self._uses[wish]}"
        self.taken.add(made)
        return made

    def renamed(self) -> dict[str, str]:
        """The name that each stand-in stands for."""
        return {made: name for name, made in self._made.items()}


def local_name(name: str, about: About) -> str:
    """What a definition is called inside its container."""
    return name.removeprefix(".".join(about.scope) + ".") if about.private else name


class References:
    """How to refer to the definitions of one name space."""

    def __init__(self, abouts: Mapping[str, About]) -> None:
        self._abouts = abouts
        self._by_path = {".".join(self._path(name)): name for name, about in abouts.items() if about.scope}

    def steps(self, name: str, scope: tuple[str, ...]) -> tuple[str, ...]:
        """The name, or else the path, that means this definition inside `scope`.

        One that no outer container has is preferred, since it leaves the reader in no doubt.
        """
        about, path = self._abouts[name], self._path(name)
        choices = [path] if about.private else [(name,), path]
        for outermost, steps in product((0, max(len(scope) - 1, 0)), choices):
            text = ".".join(steps)
            inner = (
                self._by_path.get(".".join((*scope[:n], text))) for n in range(len(scope), outermost, -1)
            )
            if next(filter(None, inner), name) == name:
                return steps
        text = f"in Open-PSA, a definition in {quote('.'.join(scope))} would hide {quote(name)}. Rename one."
        raise refusal(*about.where, text)

    def _path(self, name: str) -> tuple[str, ...]:
        about = self._abouts[name]
        return *about.scope, local_name(name, about)

"""Splits Galileo text into statements, and those into tokens that know their line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ftq.errors import Where
from ftq.formats.text import refusal

_TOKEN = re.compile(
    r"""(?P<comment> //[^\n]* | /\*.*?\*/ )
      | " (?P<quoted> [^"\n]* ) "
      | (?P<unclosed> /\* | " )
      | (?P<mark> [;=] )
      | (?P<word> [^\s";=]+? (?= [\s";=] | /[/*] | \Z ) )""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    text: str
    where: Where
    quoted: bool

    @property
    def keyword(self) -> str:
        """In lower case. A quoted word is always a name."""
        return "" if self.quoted else self.text.lower()


def statements(text: str, file: str) -> Iterator[list[Token]]:
    """The tokens before each semicolon. Raises ModelError if something is left open."""
    tokens: list[Token] = []
    where, position = Where(file, 1), 0
    for match in _TOKEN.finditer(text):
        if lines := text.count("\n", position, match.start()):
            where = Where(file, where.line + lines)
        position, kind = match.start(), match.lastgroup or ""
        if kind == "unclosed":
            raise refusal(
                *where, "this comment has no end." if match[0] == "/*" else 'a closing " is missing.'
            )
        if match[0] == ";":
            if tokens:
                yield tokens
            tokens = []
        elif kind != "comment":
            tokens.append(Token(match[kind], where, kind == "quoted"))
    if tokens:
        raise refusal(*tokens[-1].where, 'the last statement has no ";". The file may be cut short.')

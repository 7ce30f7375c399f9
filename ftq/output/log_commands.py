"""Keeps a user's text from being taken for a command by a CI runner, which reads what a job prints.

GitHub's runner obeys a line that starts with `::`, after any blanks. It obeys `##[` anywhere in a line, and
Azure's agent does `##vso[`. The second character of each is escaped, in the way of the format.
"""

import re

_COMMAND = r"(?m)^[^\S\n]*::|##(?=(?:vso)?\[)"
_CSV_FIELD = r"(?m)^[^\S\n]*::[^,\n]*"
_ESCAPES = {
    "json": "\\u{0:04x}",
    "yaml": "\\x{0:02x}",  # its writer puts such text in double quotes
    **dict.fromkeys(("xml", "junit", "svg", "html"), "&#{0};"),
}
_BACKSLASH = "\\{0:c}"


def defused(lines: str, format: str) -> str:
    """Whole lines of a format, with no command in them."""
    if format == "github" or not ("::" in lines or "##" in lines):  # that format is commands, and escapes
        return lines
    if format == "csv":
        lines = re.sub(_CSV_FIELD, r'"\g<0>"', lines)
    escape = _ESCAPES.get(format, _BACKSLASH)
    return re.sub(_COMMAND, lambda match: match[0][:-1] + escape.format(ord(match[0][-1])), lines)


def keeps_meaning(lines: str, format: str) -> bool:
    """Whether a program reads the same from these lines once they are defused."""
    return format in _ESCAPES or not re.search(_COMMAND, lines)

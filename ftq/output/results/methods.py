"""The output of `ftq methods`: the list of quantification methods."""

from collections.abc import Sequence

from ftq.output.view import JSON_FORMAT, Column, Styled, Table, View
from ftq.quantifiers.registry import Entry


def view(entries: Sequence[Entry]) -> View:
    columns = [Column("Method"), Column("Gives"), Column("What it is", wraps=True)]
    rows = [
        (
            entry.name + (f":{entry.argument}" if entry.argument else "") + " *" * entry.default,
            entry.gives,
            entry.summary + " (plug-in)" * entry.plug_in,
        )
        for entry in entries
    ]
    return View(
        lambda: {"format": JSON_FORMAT, "methods": [entry._asdict() for entry in entries]},
        lambda: [Entry._fields, *entries],
        lambda style: [Table("", columns, rows, [Styled("* in the default table", "dim")])],
    )

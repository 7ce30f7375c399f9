"""`ftq importance`: the importance measures of each basic event."""

import re
from collections.abc import Iterable
from typing import Any

from ftq.analyses.importance import factors as analysis
from ftq.cli.declaration import Option, choice
from ftq.cli.messages import warn
from ftq.cli.options import FOLD_CERTAIN, ROW_LIMIT, Context, max_rows, model_command
from ftq.cli.values import Number
from ftq.output.results.importance import view

_MEMBER = re.compile(r"(?:\[[^\]]*\]|[^,])+")  # a common-cause event has commas in its name: pumps[a,b]


def _group(text: str) -> tuple[str, tuple[str, ...]]:
    """NAME=a,b as the name and the members. A name alone has none."""
    name, equals, listed = (part.strip() for part in text.partition("="))
    members = tuple(filter(None, map(str.strip, _MEMBER.findall(listed))))
    if not name or (equals and not members):
        raise ValueError(f'"{text}" is not a name with its events, such as pumps=pump-a,pump-b.')
    return name, members


def _groups(given: Iterable[tuple[str, tuple[str, ...]]]) -> dict[str, tuple[str, ...]]:
    groups: dict[str, tuple[str, ...]] = {}
    for name, members in given:
        if groups.setdefault(name, members) != members:
            raise ValueError(f'the group "{name}" is given twice.')
    return groups


@model_command(
    choice(
        "--sort",
        [measure.replace("_", "-") for measure in analysis.MEASURES],
        "The measure that ranks the events.  [default: criticality]",
        "criticality",
    ),
    ROW_LIMIT,
    FOLD_CERTAIN,
    Option(
        "--effort",
        "FACTOR",
        "Allow Fussell-Vesely this many times the usual work; 0 leaves it out.",
        Number(float, 0),
        1.0,
    ),
    Option(
        "--group",
        "NAME[=a,b]",
        "Rank these events together, or the common-cause group of that name. Repeatable.",
        _group,
        name="groups",
        repeated=_groups,
    ),
    Option(
        "--group-by",
        "ATTRIBUTE",
        "Make a group for each value of an attribute; common-cause gives those groups. Repeatable.",
        repeated=tuple,
    ),
    measured=True,
)
def importance(ctx: Context, sort: str, limit: float | None, **options: Any) -> int:
    """Rank events by how much they matter.

    Gives Birnbaum, criticality, Fussell-Vesely, diagnostic, risk achievement worth (RAW) and risk reduction
    worth (RRW), under the top's measure.

    \b
    Examples:
      ftq importance cooling.yaml
      ftq importance plant.xml --top FT3.TOP --sort raw -o ranking.csv
      ftq importance plant.yaml --top core-damage --group-by system
    """
    request = analysis.Request(sort=sort.replace("-", "_"), choice=ctx.choice, **options)
    results = analysis.importance(ctx.model, request, ctx.tops, ctx.budget)
    warn(dict.fromkeys(warning for top in results for warning in top.warnings))
    ctx.printer.show(view(ctx.model.name, results, request.sort, max_rows(limit, ctx.printer)))
    ctx.printer.print_notes((top.name, top.notes) for top in results)
    return 0 if all(top.complete and not top.has_holes for top in results) else 3

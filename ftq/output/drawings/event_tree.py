"""An event tree as SVG, in the usual style: a column for each functional event, and a row for each path.

The first branch of a fork goes straight on, and the others step down. Each has its state above the line and
its probability below.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ftq.analyses.tree_view.event_tree import Branch, EventTreeOutline, Heading
from ftq.budget import Budget
from ftq.output import captions
from ftq.output.drawings import symbols
from ftq.output.drawings.sheets import Sheet, fits_page, partition, places_on
from ftq.output.drawings.text_blocks import PADDING, Block, block, draw_blocks, height_of
from ftq.output.graphics.svg import INK, Figure

_NARROWEST, _WIDEST = 60, 132  # of a column's text
_BRANCH_DIGITS = 3  # more would leave room for few columns
_MARK_ROOM = 44  # for a transfer symbol at the start or the end of a line
_TOTALS = 3  # the columns at the right: sequence, end state and value


class _Texts(NamedTuple):
    """A branch's words: above and below its line, and at its end."""

    above: Block
    below: Block
    totals: Sequence[Block]


class _Grid(NamedTuple):
    """Where everything on a sheet goes."""

    headers: Sequence[Sequence[Block]]
    edges: Sequence[float]  # of the columns, from the left
    columns: Sequence[int]  # of each branch
    rows: Sequence[int]
    lines: Sequence[float]  # the height of each row's line
    header_height: float
    height: float


def event_tree_sheets(tree: EventTreeOutline, digits: int, key: str, budget: Budget) -> list[Sheet]:
    """The sheets in the order of their transfer numbers. `key` keeps the links of one document apart."""
    branches = tree.branches
    onward = [branch.onward for branch in branches]
    texts = [_texts(tree, branch, digits) for branch in branches]
    headers = {b.heading: [_text(b.heading.name, "name"), _text(b.heading.label, "small")] for b in branches}
    titles = "Sequence", "End state", tree.measure.words.capitalize()
    totals = [[_text(title, "name")] for title in titles]

    def part(first: int, opened: Collection[int]) -> tuple[list[Branch], list[_Texts], _Grid]:
        budget.check()
        places = places_on(onward, first, opened)
        shown = [
            branches[i]._replace(onward=own, transfer=i if onward[i] and (i == first or not own) else 0)
            for i, own in places.items()
        ]
        words = [texts[index] for index in places]
        return shown, words, _grid(shown, words, headers, totals)

    def fits(first: int, opened: Collection[int]) -> bool:
        grid = part(first, opened)[2]
        return fits_page(grid.edges[-1], grid.height)

    parts = list(partition(onward, fits))
    numbers = {first: number for number, (first, _) in enumerate(parts)}
    links, sheets = symbols.Links(key), []
    for first, opened in parts:
        shown, words, grid = part(first, opened)
        shown = [branch._replace(transfer=numbers[branch.transfer]) for branch in shown]
        figure = Figure(grid.edges[-1], grid.height, [*_frame(grid), *_paths(shown, words, grid, links)])
        sheets.append(Sheet(symbols.transfer_caption([numbers[first]] if first else []), figure))
    return sheets


def _text(words: str, font: str) -> Block:
    return block(words, font, _NARROWEST, _WIDEST)


def _texts(tree: EventTreeOutline, branch: Branch, digits: int) -> _Texts:
    few = min(digits, _BRANCH_DIGITS)
    nearly_one = branch.probability and round(branch.probability.low.p, few) == 1  # would read as certain
    above = branch.state if branch.depth else captions.figure(tree.frequency, few)
    value = captions.figure(branch.value, digits).partition("/")[0]  # the unit is in the heading
    return _Texts(
        _text(above, "small") if branch.depth else block(above, "quantity", _WIDEST, _WIDEST),
        _text(captions.branch_probability(branch, digits if nearly_one else few), "quantity"),
        [
            block("…" if branch.cut else branch.sequence, "name", _WIDEST, _WIDEST),
            block(", ".join(branch.end_states), "small", _WIDEST, _WIDEST),
            block(value, "quantity", _WIDEST, _WIDEST),
        ],
    )


def _grid(
    branches: Sequence[Branch],
    texts: Sequence[_Texts],
    headers: dict[Heading, list[Block]],
    totals: Sequence[Sequence[Block]],
) -> _Grid:
    column_of = {heading: n for n, heading in enumerate(sorted({branch.heading for branch in branches}))}
    columns = [column_of[branch.heading] for branch in branches]
    # A column at the right that has nothing in it is left without a heading, and takes no room.
    used = [any(words.totals[n].lines for words in texts) for n in range(_TOTALS)]
    titles: list[Sequence[Block]] = [
        *map(headers.__getitem__, column_of),
        *(title if use else () for title, use in zip(totals, used, strict=True)),
    ]
    widths = [max((part.width for part in title), default=0.0) for title in titles]

    leaves = [1] * len(branches)
    for index in reversed(range(len(branches))):
        leaves[index] = sum(leaves[inner] for inner in branches[index].onward) or 1
    rows = [0] * len(branches)
    above, below = [14.0] * leaves[0], [14.0] * leaves[0]
    for index, (branch, words) in enumerate(zip(branches, texts, strict=True)):
        row, column = rows[index], columns[index]
        for inner, start in zip(
            branch.onward, accumulate((leaves[i] for i in branch.onward), initial=row), strict=False
        ):
            rows[inner] = start
        widths[column] = max(widths[column], words.above.width, words.below.width)
        half = max(height_of([total]) for total in words.totals) / 2
        above[row] = max(above[row], height_of([words.above]), half)
        below[row] = max(below[row], height_of([words.below]), half)
        for number, total in enumerate(words.totals, len(column_of)):
            widths[number] = max(widths[number], total.width)
    widths = [width and width + 3 * PADDING for width in widths]
    if any(branch.transfer and not branch.onward for branch in branches):
        widths[-_TOTALS] = max(widths[-_TOTALS], _MARK_ROOM)
    header = max(map(height_of, titles)) + PADDING
    tops = list(accumulate(map(sum, zip(above, below, strict=True)), initial=header + PADDING))
    edges = list(accumulate(widths, initial=_MARK_ROOM if branches[0].transfer else 0.0))
    lines = [top + room for top, room in zip(tops, above, strict=False)]
    return _Grid(titles, edges, columns, rows, lines, header, tops[-1])


def _frame(grid: _Grid) -> Iterator[str]:
    """The headings, and a faint line down from each."""
    for title, left, right in zip(grid.headers, grid.edges, grid.edges[1:], strict=False):
        if title:
            size = f'width="{right - left:.1f}" height="{grid.header_height:g}"'
            sides = "".join(f"M{x:.1f} 0V{grid.height:.0f}" for x in (left, right))
            yield f'<path d="{sides}" stroke="#e3e7ec"/>'
            yield f'<g><rect x="{left:.1f}" {size} fill="#f1f4f8" stroke="{INK}"/>'
            yield f"{draw_blocks(title, (left + right) / 2, PADDING / 2)}</g>"


def _paths(
    branches: Sequence[Branch], texts: Sequence[_Texts], grid: _Grid, links: symbols.Links
) -> Iterator[str]:
    edges, wires = grid.edges, []
    middles = [(left + right) / 2 for left, right in pairwise(edges)]
    for index, (branch, words) in enumerate(zip(branches, texts, strict=True)):
        column, y = grid.columns[index], grid.lines[grid.rows[index]]
        end = edges[grid.columns[branch.onward[0]] if branch.onward else -1 - _TOTALS]
        wires.append(f"M{edges[column]:.1f} {y:.0f}H{end:.1f}")
        if branch.onward:
            wires.append(f"V{grid.lines[grid.rows[branch.onward[-1]]]:.0f}")
        yield draw_blocks([words.above], middles[column], y - height_of([words.above]))
        yield draw_blocks([words.below], middles[column], y - 1)
        for total, x in zip(words.totals, middles[-_TOTALS:], strict=True):
            yield draw_blocks([total], x, y - height_of([total]) / 2)
        if branch.transfer:
            x, mark = (edges[0] - 20, links.target) if branch.onward else (end + 20, links.transfer)
            wires.append(f"M{edges[0]:.1f} {y:.0f}h-11" if branch.onward else f"M{end:.1f} {y:.0f}h11")
            yield f'<g transform="translate({x:.1f} {y - 14:.0f})" stroke="{INK}">{mark(branch.transfer)}</g>'
    yield f'<path d="{"".join(wires)}" fill="none" stroke="{INK}" stroke-linecap="square"/>'

"""Each method's error on the Aralia trees, as the Markdown tables of docs/methods.md.

    python benchmarks/errors.py FOLDER [TREE...]

FOLDER holds the trees and their reference.tsv. Each method runs on the whole tree, and then the default table
runs by modules. For that table it also prints the width of the bounds' enclosure, over the exact value, and
the seconds. The exit code is 1 if a promise is broken.
"""

import argparse
import csv
import statistics
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import ftq
from ftq.numbers import at_most
from ftq.output.text import percent

METHODS = (
    *("rare-event", "mcub", "ms", "sm", "st", "level:2", "level:3", "bonferroni:3"),
    *("bonferroni:2", "kounias", "ditlevsen", "boole", "lp", "ftaiopt", "monte-carlo"),
)
BY_TREE = ("mcub", "st", "kounias", "ftaiopt")
TIME_LIMIT = 600  # so that no result depends on the machine
QUICK = 5  # seconds, for the default table by modules

Errors = Mapping[tuple[str, str], float]  # relative, by method and side


class Tree(NamedTuple):
    """What was measured on one tree. The last three are of the default table."""

    truth: float
    coherent: bool
    whole: Errors
    by_modules: Errors
    whole_width: float
    width: float
    seconds: float


def measure(path: Path, truth: float) -> Tree:
    start = time.perf_counter()
    (modular,) = ftq.quantify(model := ftq.load(path), time_limit=TIME_LIMIT, by_modules=True)
    seconds = time.perf_counter() - start
    (whole,) = ftq.quantify(model, METHODS, time_limit=TIME_LIMIT)
    default = [row for row in whole.results if row.method in {other.method for other in modular.results}]
    errors = (errors_of(top.results, truth) for top in (whole, modular))
    widths = (width_of(rows) / truth for rows in (default, modular.results))
    return Tree(truth, bool(whole.coherent), *errors, *widths, seconds)


def width_of(results: Sequence[ftq.Result]) -> float:
    """Of the enclosure that the bounds give together, without the exact value."""
    bounds = [row for row in results if row.method != "exact"]
    upper = min(row.upper for row in bounds if row.upper is not None)
    return max(0.0, upper - max(row.lower or 0.0 for row in bounds))


def errors_of(results: Sequence[ftq.Result], truth: float) -> Errors:
    found = {}
    for row in results:
        estimate = row.value if row.kind == "approximation" else None
        for side, number in (("lower", row.lower), ("upper", row.upper), ("estimate", estimate)):
            if number is not None:
                found[row.method, side] = number / truth - 1
    return found


def broken(errors: Errors) -> list[str]:
    return [
        method
        for (method, side), error in errors.items()
        if (side == "lower" and not at_most(1 + error, 1)) or (side == "upper" and not at_most(1, 1 + error))
    ]


def shown(error: float) -> str:
    return percent(0 if abs(error) < 1e-10 else error, signed=True)


def size(error: float) -> str:
    return percent(0 if error < 1e-10 else error)


def summary(trees: Mapping[str, Errors]) -> Iterator[Sequence[str]]:
    yield "Method", "Side", "Trees", "Within 1%", "Within 10%", "Median size", "Worst", "On"
    for method in METHODS:
        for side in ("lower", "upper", "estimate"):
            errors = {name: own[method, side] for name, own in trees.items() if (method, side) in own}
            if errors:
                sizes, worst = list(map(abs, errors.values())), max(errors.items(), key=lambda x: abs(x[1]))
                counts = (str(sum(own <= limit for own in sizes)) for limit in (float("inf"), 0.01, 0.1))
                yield (
                    f"`{method}`",
                    side,
                    *counts,
                    size(statistics.median(sizes)),
                    shown(worst[1]),
                    worst[0],
                )


def by_tree(trees: Mapping[str, Tree]) -> Iterator[Sequence[str]]:
    def cell(errors: Errors, method: str) -> str:
        return " ".join(shown(error) for (name, _), error in errors.items() if name == method) or "skipped"

    yield "Tree", "Exact", *(f"`{method}`" for method in BY_TREE), "Enclosure"
    for name, tree in trees.items():
        cells = (f"{cell(tree.whole, method)} → {cell(tree.by_modules, method)}" for method in BY_TREE)
        yield name, f"{tree.truth:.3e}", *cells, f"{size(tree.whole_width)} → {size(tree.width)}"


def enclosures(trees: Mapping[str, Tree]) -> Iterator[Sequence[str]]:
    yield "Enclosure", "Within 1%", "Coherent, within 25%", "Median width", "Widest coherent", "On"
    for title, widths in (
        ("Whole tree", {name: tree.whole_width for name, tree in trees.items()}),
        ("By modules", {name: tree.width for name, tree in trees.items()}),
    ):
        coherent = {name: width for name, width in widths.items() if trees[name].coherent}
        widest = max(coherent, key=coherent.__getitem__, default="")
        yield (
            title,
            f"{sum(width <= 0.01 for width in widths.values())} of {len(widths)}",
            f"{sum(width <= 0.25 for width in coherent.values())} of {len(coherent)}",
            size(statistics.median(widths.values())),
            size(coherent.get(widest, 0.0)),
            widest,
        )


def show(rows: Iterator[Sequence[str]]) -> None:
    header = next(rows)
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("trees", nargs="*", help="only these")
    options = parser.parse_args()
    with open(options.folder / "reference.tsv", encoding="utf-8") as stream:
        # The tree that no BDD solves has no count, and too few digits to judge a promise by.
        rows = [row for row in csv.DictReader(stream, delimiter="\t") if row["minimal_cut_sets"]]
    truths = {row["tree"]: float(row["probability"]) for row in rows}
    trees = {}
    for name in options.trees or truths:
        tree = trees[name] = measure(options.folder / f"{name}.xml", truths[name])
        faults = (f"{method} BROKEN" for method in broken(tree.whole) + broken(tree.by_modules))
        print(name, f"{size(tree.width)} wide in {tree.seconds:.1f} s", *faults, file=sys.stderr)
    show(enclosures(trees))
    show(summary({name: tree.whole for name, tree in trees.items()}))
    show(summary({name: tree.by_modules for name, tree in trees.items()}))
    show(by_tree(trees))
    slowest = max(trees, key=lambda name: trees[name].seconds)
    quick = sum(tree.seconds <= QUICK for tree in trees.values())
    print(f"By modules, {quick} of {len(trees)} tables took at most {QUICK} s.", end=" ")
    print(f"The slowest was {slowest}, with {trees[slowest].seconds:.1f} s.")
    return int(any(broken(tree.whole) or broken(tree.by_modules) for tree in trees.values()))


if __name__ == "__main__":
    sys.exit(main())

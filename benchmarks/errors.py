"""Each method's error on the Aralia trees, as the Markdown tables of docs/methods.md.

    python benchmarks/errors.py FOLDER

FOLDER holds the trees and their reference.tsv. The exit code is 1 if a promise is broken.
"""

import argparse
import csv
import statistics
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import ftq
from ftq.numbers import at_most
from ftq.output.text import percent

METHODS = (
    *("rare-event", "mcub", "ms", "sm", "st", "level:2", "level:3", "bonferroni:3"),
    *("bonferroni:2", "kounias", "ditlevsen", "boole", "lp", "ftaiopt", "monte-carlo"),
)
BY_TREE = ("rare-event", "mcub", "st", "level:2", "kounias", "ftaiopt")
TIME_LIMIT = 600  # so that no result depends on the machine

Errors = Mapping[tuple[str, str], float]  # relative, by method and side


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
    return percent(0 if abs(error) < 1e-12 else error, signed=True)


def summary(trees: Mapping[str, Errors]) -> Iterator[Sequence[str]]:
    yield "Method", "Side", "Trees", "Within 1%", "Within 10%", "Median size", "Worst", "On"
    for method in METHODS:
        for side in ("lower", "upper", "estimate"):
            errors = {name: own[method, side] for name, own in trees.items() if (method, side) in own}
            if errors:
                sizes, worst = list(map(abs, errors.values())), max(errors.items(), key=lambda x: abs(x[1]))
                counts = (str(sum(size <= limit for size in sizes)) for limit in (float("inf"), 0.01, 0.1))
                yield (
                    f"`{method}`",
                    side,
                    *counts,
                    percent(statistics.median(sizes)),
                    shown(worst[1]),
                    worst[0],
                )


def by_tree(trees: Mapping[str, Errors], truths: Mapping[str, float]) -> Iterator[Sequence[str]]:
    yield "Tree", "Exact", *(f"`{method}`" for method in BY_TREE)
    for name, errors in trees.items():
        cells = (" ".join(shown(e) for (m, _), e in errors.items() if m == method) for method in BY_TREE)
        yield name, f"{truths[name]:.3e}", *(cell or "skipped" for cell in cells)


def show(rows: Iterator[Sequence[str]]) -> None:
    header = next(rows)
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with open(folder / "reference.tsv", encoding="utf-8") as stream:
        # The tree that no BDD solves has no count, and too few digits to judge a promise by.
        rows = [row for row in csv.DictReader(stream, delimiter="\t") if row["minimal_cut_sets"]]
    truths = {row["tree"]: float(row["probability"]) for row in rows}
    trees = {}
    for name, truth in truths.items():
        (top,) = ftq.quantify(ftq.load(folder / f"{name}.xml"), METHODS, time_limit=TIME_LIMIT)
        trees[name] = errors_of(top.results, truth)
        print(name, *(f"{method} BROKEN" for method in broken(trees[name])), file=sys.stderr)
    show(summary(trees))
    show(by_tree(trees, truths))
    return int(any(map(broken, trees.values())))


if __name__ == "__main__":
    sys.exit(main())

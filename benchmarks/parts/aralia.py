"""The Aralia trees: the exact value beside SCRAM's, and what the other methods cost."""

import math
import random
from functools import cache
from pathlib import Path

import ftq
from benchmarks import data, generate
from benchmarks.timing import BASELINE, FTQ, Run, exact_run, heading, row, run, scram, side_by_side, versus

HARDEST = "nus9601"  # no BDD program solves it, so it has a part of its own
SLOW = 0.5  # seconds of SCRAM's, above which a tree counts as hard
_PATIENCE = 60  # seconds for one probability


def trees() -> list[Path]:
    return [tree for tree in sorted(data.setting("FTQ_ARALIA").glob("*.xml")) if tree.stem != HARDEST]


def _compare(title: str, paths: list[Path]) -> dict[Path, list[Run]]:
    truth = data.probabilities(data.setting("FTQ_ARALIA"))
    heading(title, "Tree", "ftq, s", "SCRAM, s", "SCRAM / ftq", "ftq, MB", "SCRAM, MB")
    runs = {}
    for tree in paths:
        ours, theirs = runs[tree] = side_by_side(
            exact_run(tree), scram(tree, "--probability", "true"), timeout=_PATIENCE, most=9
        )
        value = ours.first_row["value"]
        assert math.isclose(value, truth.get(tree.stem, value), rel_tol=1e-9), tree
        row([tree.stem, *versus(ours, theirs), round(ours.megabytes), round(theirs.megabytes)])
    totals = [sum(pair[side].seconds for pair in runs.values()) for side in (0, 1)]
    row(["all", *totals, totals[1] / totals[0], "", ""])
    for what, least in (("tree", 0.0), (f"tree that takes SCRAM over {SLOW} s", SLOW)):
        ratios = [(b.seconds / a.seconds, tree.stem) for tree, (a, b) in runs.items() if b.seconds > least]
        if ratios:
            print("\nLowest ratio on any {}: {:.2f} ({}).".format(what, *min(ratios)))
    return runs


@cache
def beside_scram() -> dict[Path, list[Run]]:
    """Both programs' runs on each tree. Several parts use them."""
    return _compare("The exact probability", trees())


def exact(scratch: Path) -> None:
    beside_scram()


def disguised(scratch: Path) -> None:
    copies = [generate.save(generate.disguised(ftq.load(tree)), scratch / tree.name) for tree in trees()]
    _compare("The same trees, renamed and shuffled", copies)


def table(scratch: Path) -> None:
    rows = []
    for tree in trees():
        ours, *others = side_by_side(*([program, "quantify", tree] for program in (FTQ, *BASELINE)), most=7)
        rows.append([tree.stem, ours.seconds, *(ours.seconds / other.seconds for other in others)])
    heading("The default table: the five costliest", "Tree", "s", *["Of the baseline's time"] * len(BASELINE))
    for cells in sorted(rows, key=lambda cells: cells[-1], reverse=True)[:5]:
        row(cells)
    row(["all", sum(cells[1] for cells in rows), *[""] * len(BASELINE)])


def modules(scratch: Path) -> None:
    heading("The default table with `--by-modules`", "Tree", "Coherent", "Upper / lower of the bounds", "s")
    widths = []
    for tree in trees():
        done = run([FTQ, "quantify", tree, "--by-modules", "--format", "json"])
        (top,) = done.tops
        lower, upper = top["enclosure"]["lower"], top["enclosure"]["upper"]
        widths.append(upper / lower if lower else math.inf)
        row([tree.stem, top["coherent"], f"{widths[-1]:.4f}", done.seconds])
    print(f"\nWithin 1%: {sum(width <= 1.01 for width in widths)} of {len(widths)}.")


def batch(scratch: Path) -> None:
    theirs = sum(runs[1].seconds for runs in beside_scram().values())
    heading("Batches", "Models", "ftq, s", "SCRAM one by one, s", "SCRAM / ftq")
    command = ["env", f"XDG_CACHE_HOME={scratch}", FTQ, "batch", "--format", "json"]
    (done,) = side_by_side([*command, *trees(), "-m", "exact"])
    row([f"{len(trees())} trees, `-m exact`", done.seconds, theirs, theirs / done.seconds])
    (folder := scratch / "small").mkdir()
    rng = random.Random(1)
    for number in range(1000):
        generate.save(generate.plant(rng.randint(10, 40), seed=number), folder / f"{number}.yaml")
    for what, options in (("`-m exact`", ["-m", "exact"]), ("the default methods", [])):
        row([f"1,000 small models, {what}", run([*command, folder, *options]).seconds, "", ""])


def intervals(scratch: Path) -> None:
    rows = []
    for tree in trees():
        model = ftq.load(tree)
        wide = generate.save(generate.widened(model), scratch / "wide.yaml")
        point, ranged = side_by_side(
            exact_run(generate.save(model, scratch / "plain.yaml")),
            [FTQ, "quantify", wide, "--time-limit", 10, "--format", "json"],
            most=1,
        )
        coherent = bool(point.tops[0]["coherent"])
        note = "; ".join(["not coherent"] * (not coherent) + ranged.first_row["notes"])
        rows.append(
            (coherent, [tree.stem, point.seconds, ranged.seconds, ranged.seconds / point.seconds, note])
        )
    heading("Every event in [p/2, 2p]: the costliest", "Tree", "exact, s", "interval, s", "Ratio", "Note")
    for _, cells in sorted(rows, key=lambda pair: (pair[0], -pair[1][3]))[:6]:
        row(cells)

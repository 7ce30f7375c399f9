"""ftq beside SCRAM, as whole processes. Prints Markdown; docs/performance.md holds the latest figures.

    python -m benchmarks.bench FOLDER [PART...]

FOLDER holds Open-PSA trees, such as Aralia's. If it has a reference.tsv, results are checked against it.
The setting FTQ_PLANT may name a folder of models with event trees.
"""

import argparse
import csv
import json
import math
import os
import random
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import ftq
from benchmarks import generate
from benchmarks.timing import FTQ, Command, Run, cap_memory, heading, row, run, scram, side_by_side, versus

SAMPLES = Path(__file__).parent.parent / "samples"
UNSOLVED = "nus9601"  # by any BDD program: it is the test of enclosures, and is left out of the rest
SLOW = 0.5  # seconds of SCRAM's, above which a tree counts as hard
EXACT_PATIENCE = 90  # seconds for one probability
PATIENCE = 20  # seconds for SCRAM's importance and uncertainty runs


def exact(tree: Path, *options: object) -> Command:
    return [FTQ, "quantify", tree, "-m", "exact", "--format", "json", *options]


def first_row(done: Run) -> Any:
    return json.loads(done.output)["tops"][0]["results"][0]


class Bench:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self.scratch = folder, scratch
        self.trees = [tree for tree in sorted(folder.glob("*.xml")) if tree.stem != UNSOLVED]
        table = folder / "reference.tsv"
        lines = table.read_text().splitlines() if table.exists() else []
        self.truth = {
            line["tree"]: float(line["probability"]) for line in csv.DictReader(lines, delimiter="\t")
        }

    def compare(self, title: str, trees: list[Path]) -> dict[Path, list[Run]]:
        heading(title, "Tree", "ftq, s", "SCRAM, s", "SCRAM / ftq", "ftq, MB", "SCRAM, MB")
        runs = {}
        for tree in trees:
            ours, theirs = runs[tree] = side_by_side(
                exact(tree), scram(tree, "--probability", "true"), timeout=EXACT_PATIENCE, most=19
            )
            value = first_row(ours)["value"]
            assert math.isclose(value, self.truth.get(tree.stem, value), rel_tol=1e-9), tree
            row([tree.stem, *versus(ours, theirs), round(ours.megabytes), round(theirs.megabytes)])
        totals = [sum(pair[side].seconds for pair in runs.values()) for side in (0, 1)]
        row(["all", *totals, totals[1] / totals[0], "", ""])
        ratios = {
            tree.stem: (theirs.seconds / ours.seconds, theirs.seconds)
            for tree, (ours, theirs) in runs.items()
        }
        for what, least in (("tree", 0.0), (f"tree that takes SCRAM over {SLOW} s", SLOW)):
            worst = min(
                ((ratio, name) for name, (ratio, took) in ratios.items() if took > least), default=None
            )
            if worst:
                print(f"\nLowest ratio on any {what}: {worst[0]:.2f} ({worst[1]}).")
        return runs

    @cached_property
    def baseline(self) -> dict[Path, list[Run]]:
        return self.compare("The exact probability", self.trees)

    def exact(self) -> None:
        _ = self.baseline

    def disguised(self) -> None:
        copies = [
            generate.save(generate.disguised(ftq.load(tree)), self.scratch / tree.name) for tree in self.trees
        ]
        self.compare("The same trees, renamed and shuffled", copies)

    def table(self) -> None:
        slack = {}
        for tree in self.trees:
            one, default = side_by_side(exact(tree), [FTQ, "quantify", tree])
            slack[tree.stem] = (default.seconds / (2 * one.seconds + 1), one.seconds, default.seconds)
        heading("The default table: the five costliest", "Tree", "Of 2 × exact + 1 s", "exact, s", "Table, s")
        for name in sorted(slack, key=slack.__getitem__, reverse=True)[:5]:
            row([name, *slack[name]])

    def limits(self) -> None:
        heading("Limits and enclosures", "Tree", "Options", "Kind", "Upper / lower", "s", "MB")
        for name, options in (
            (UNSOLVED, "--time-limit 2"),
            (UNSOLVED, "--time-limit 10"),
            (UNSOLVED, "--time-limit 60 --memory-limit 4G"),
            (UNSOLVED, "--time-limit 10 --memory-limit 200M"),
            ("das9701", "--memory-limit 200M"),
            ("das9701", "--time-limit 10 --memory-limit 80M"),
        ):
            if (tree := self.folder / f"{name}.xml").exists():
                done = run(exact(tree, *options.split()))
                found = first_row(done)
                assert found["lower"] * (1 - 1e-9) <= self.truth[name] <= found["upper"] * (1 + 1e-9), tree
                ratio = f"{found['upper'] / found['lower']:.4f}"
                row([name, f"`{options}`", found["kind"], ratio, done.seconds, round(done.megabytes)])

    def scale(self) -> None:
        heading("Generated trees", "Tree", "XML, s", "XML, MB", "YAML, s", "YAML, MB")
        for shape in (generate.plant, generate.chain):
            for model in map(shape, (10_000, 100_000)):
                files = [
                    generate.save(model, self.scratch / f"scale{ending}") for ending in (".xml", ".yaml")
                ]
                runs = side_by_side(*map(exact, files))
                assert all(first_row(done)["kind"] == "exact" for done in runs)
                row(
                    [
                        model.name,
                        *(figure for done in runs for figure in (done.seconds, round(done.megabytes))),
                    ]
                )

    def methods(self) -> None:
        heading("Methods", "What", "Figure")
        if (tree := self.folder / "baobab1.xml").exists():
            found = first_row(run([FTQ, "quantify", tree, "-m", "ftaiopt:1e-6", "--format", "json"]))
            row(
                [
                    "`ftaiopt:1e-6` on baobab1, million states a second",
                    found["details"]["states"] / found["seconds"] / 1e6,
                ]
            )
        (done,) = side_by_side([FTQ, "orderings", SAMPLES / "matrices/truss-7.yaml", "--level", 6])
        row(["`orderings` on truss-7 at level 6, s", done.seconds])
        if plant := os.environ.get("FTQ_PLANT"):
            for model in sorted(Path(plant).glob("*.xml")):
                (done,) = side_by_side(exact(model))
                tops = len(json.loads(done.output)["tops"])
                row([f"`-m exact` on all {tops} tops of {model.name}, s", done.seconds])

    def analyses(self) -> None:
        hard = [tree for tree, (_, theirs) in self.baseline.items() if theirs.seconds > SLOW]
        heading("Importance and 10,000 samples", "Tree", "Job", "ftq, s", "SCRAM, s", "SCRAM / ftq")
        for tree in hard:
            uncertain = generate.save(generate.lognormal(ftq.load(tree)), self.scratch / tree.name)
            for job, path, ours, theirs in (
                ("importance", tree, [], []),
                ("uncertainty", uncertain, ["--samples", 10_000], ["--num-trials", 10_000]),
            ):
                (mine,) = side_by_side([FTQ, job, path, *ours, "--format", "json"])
                (peer,) = side_by_side(
                    scram(path, f"--{job}", "true", *theirs), timeout=max(PATIENCE, 2 * mine.seconds)
                )
                row([tree.stem, job, *versus(mine, peer)])

    def batch(self) -> None:
        theirs = sum(runs[1].seconds for runs in self.baseline.values())
        heading("Batches", "Models", "ftq, s", "SCRAM one by one, s", "SCRAM / ftq")
        journal = ["env", f"XDG_CACHE_HOME={self.scratch}"]
        (done,) = side_by_side([*journal, FTQ, "batch", *self.trees, "-m", "exact", "--format", "json"])
        row([f"{len(self.trees)} trees, `-m exact`", done.seconds, theirs, theirs / done.seconds])
        (folder := self.scratch / "small").mkdir()
        rng = random.Random(1)
        for number in range(1000):
            generate.save(generate.plant(rng.randint(10, 40), seed=number), folder / f"{number}.yaml")
        for what, options in (("`-m exact`", ["-m", "exact"]), ("the default methods", [])):
            done = run([*journal, FTQ, "batch", folder, *options, "--format", "json"])
            row([f"1,000 small models, {what}", done.seconds, "", ""])

    def intervals(self) -> None:
        heading(
            "Every event widened to [p/2, 2p]: the costliest",
            "Tree",
            "exact, s",
            "interval, s",
            "Ratio",
            "Note",
        )
        rows = []
        for tree in self.trees:
            wide = generate.save(generate.widened(ftq.load(tree)), self.scratch / "wide.yaml")
            plain = generate.save(ftq.load(tree), self.scratch / "plain.yaml")
            point, ranged = side_by_side(
                exact(plain), [FTQ, "quantify", wide, "--time-limit", 10, "--format", "json"]
            )
            coherent = json.loads(point.output)["tops"][0]["coherent"]
            note = "; ".join(["not coherent"] * (not coherent) + first_row(ranged)["notes"])
            rows.append(
                (coherent, [tree.stem, point.seconds, ranged.seconds, ranged.seconds / point.seconds, note])
            )
        for _, cells in sorted(rows, key=lambda pair: (pair[0], -pair[1][3]))[:6]:
            row(cells)


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (
        *(Bench.exact, Bench.disguised, Bench.table, Bench.limits, Bench.scale),
        *(Bench.methods, Bench.analyses, Bench.batch, Bench.intervals),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    cap_memory()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.folder, Path(scratch))
        if not bench.trees:
            parser.error(f"{arguments.folder} holds no trees")
        for name in arguments.parts or PARTS:
            PARTS[name](bench)


if __name__ == "__main__":
    main()

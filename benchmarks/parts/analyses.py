"""Importance, uncertainty and time averages beside SCRAM's, and the speed of single methods."""

import math
import re
from pathlib import Path

import ftq
from benchmarks import data, generate
from benchmarks.parts.aralia import SLOW, beside_scram
from benchmarks.timing import FTQ, exact_run, heading, row, run, scram, side_by_side, versus

_PATIENCE = 10  # seconds for SCRAM
_TWENTY_YEARS = 20 * 8760


def importance(scratch: Path) -> None:
    hard = [tree for tree, (_, theirs) in beside_scram().items() if theirs.seconds > SLOW]
    heading("Importance and 10,000 samples", "Tree", "Job", "ftq, s", "SCRAM, s", "SCRAM / ftq")
    for tree in hard:
        uncertain = generate.save(generate.lognormal(ftq.load(tree)), scratch / tree.name)
        for job, path, ours, theirs in (
            ("importance", tree, [], []),
            ("uncertainty", uncertain, ["--samples", 10_000], ["--num-trials", 10_000]),
        ):
            mine, peer = side_by_side(
                [FTQ, job, path, *ours, "--format", "json"],
                scram(path, f"--{job}", "true", *theirs),
                timeout=_PATIENCE,
                most=3,
            )
            row([tree.stem, job, *versus(mine, peer)])


def average(scratch: Path) -> None:
    """SCRAM samples the curve at a fixed step, so its average is shown beside its time."""
    tree = generate.save(generate.tested(100), scratch / "tested.xml")
    ours = exact_run(tree, "--measure", "average", "--mission-time", _TWENTY_YEARS)
    title = "PFDavg of 100 components with staggered tests, over 20 years"
    heading(title, "SCRAM's step, h", "ftq, s", "SCRAM, s", "SCRAM / ftq", "SCRAM's error")
    for step in (1, 24):
        options = ("--probability", "true", "--sil", "true", "--mission-time", _TWENTY_YEARS)
        report = scratch / "sil.xml"
        mine, peer = side_by_side(ours, scram(tree, *options, "--time-step", step, output=report))
        found = re.search(r'PFD-avg="([^"]+)"', report.read_text())
        error = float(found[1]) / mine.first_row["value"] - 1 if found else math.nan
        row([step, *versus(mine, peer), f"{error:+.1e}"])


def methods(scratch: Path) -> None:
    heading("Methods", "What", "Figure")
    (done,) = side_by_side([FTQ, "orderings", data.SAMPLES / "matrices/truss-7.yaml", "--level", 6])
    row(["`orderings` on truss-7 at level 6, s", done.seconds])
    if (tree := data.setting("FTQ_ARALIA") / "baobab1.xml").exists():
        found = run([FTQ, "quantify", tree, "-m", "ftaiopt:1e-6", "--format", "json"]).first_row
        speed = found["details"]["states"] / found["seconds"] / 1e6
        row(["`ftaiopt:1e-6` on baobab1, million states a second", speed])

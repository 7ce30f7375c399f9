"""Trees that are hard or large: what ftq knows of them within its limits, and at what cost."""

from pathlib import Path

from benchmarks import data, generate
from benchmarks.parts.aralia import HARDEST
from benchmarks.timing import BASELINE, FTQ, Run, exact_run, heading, row, run, scram, side_by_side, versus

_PATIENCE = 10  # seconds, for either program on a generated tree
_FAILURES = {1: "refused", 139: "crashed"}  # by SCRAM's exit code


def _outcome(done: Run, truth: float | None, tolerance: float) -> list[object]:
    """The kind of answer, its relative width and its cost. The bounds must hold the reference value."""
    found = done.first_row
    lower, upper = found["lower"], found["upper"]
    assert truth is None or lower * (1 - tolerance) <= truth <= upper * (1 + tolerance), found
    return [found["kind"], f"{upper / lower - 1:.1e}" if lower else "", done.seconds, round(done.megabytes)]


def limits(scratch: Path) -> None:
    folder = data.setting("FTQ_ARALIA")
    truth = data.probabilities(folder)
    heading("Limits and enclosures", "Tree", "Options", "Kind", "Width", "s", "MB")
    for name, options in (
        (HARDEST, ""),
        (HARDEST, "--time-limit 2"),
        (HARDEST, "--time-limit 10"),
        (HARDEST, "--time-limit 10 --memory-limit 200M"),
        ("das9701", "--memory-limit 200M"),
        ("das9701", "--time-limit 10 --memory-limit 80M"),
    ):
        if (tree := folder / f"{name}.xml").exists():
            done = run(exact_run(tree, *options.split()))
            row([name, options and f"`{options}`", *_outcome(done, truth.get(name), 1e-9)])
    if (tree := folder / f"{HARDEST}.xml").exists():
        done = run([FTQ, "importance", tree, "--format", "json"], codes=(0, 3))
        ranked = f"{len(done.tops[0]['events'])} events"
        row([HARDEST, "`importance`", ranked, "", done.seconds, round(done.megabytes)])


def synthetic(scratch: Path) -> None:
    folder = data.setting("FTQ_SYNTHETIC")
    truth = data.probabilities(folder)
    heading(f"OpenPRA's generated trees, in {_PATIENCE} s", "Tree", "Kind", "Width", "s", "MB", "SCRAM / ftq")
    for tree in sorted(folder.glob("*.xml")):
        ours = run(exact_run(tree, "--time-limit", _PATIENCE))
        theirs = run(scram(tree, "--probability", "true"), _PATIENCE, codes=(0, *_FAILURES))
        ratio = (not theirs.stopped and _FAILURES.get(theirs.code)) or versus(ours, theirs)[-1]
        row([tree.stem, *_outcome(ours, truth.get(tree.stem), 1e-7), ratio])


def scale(scratch: Path) -> None:
    heading("Size", "Model", "Format", "s", "MB", *["Of the baseline's time"] * len(BASELINE))
    for shape in (generate.plant, generate.chain):
        for model in map(shape, (10_000, 100_000)):
            for ending in ("xml", "yaml"):
                command = exact_run(generate.save(model, scratch / f"scale.{ending}"))
                ours, *others = side_by_side(command, *([other, *command[1:]] for other in BASELINE), most=3)
                assert ours.first_row["kind"] == "exact"
                ratios = (ours.seconds / other.seconds for other in others)
                row([model.name, ending, ours.seconds, round(ours.megabytes), *ratios])

"""Whole plants, as SAPHIRE saved them: their sequences, cut sets, reports and diffs."""

import json
import math
import random
from pathlib import Path

from benchmarks import data
from benchmarks.timing import FTQ, Command, Run, exact_run, heading, row, scram, side_by_side, versus

_TRANS, _MHTGR = "saphsolve/TRANS.JSInp", "mard/MHTGR.MARD"
_PATIENCE = 20  # seconds for SCRAM


def _timed(what: str, command: Command, most: int = 5) -> Run:
    (done,) = side_by_side(command, most=most)
    row([what, done.seconds, round(done.megabytes)])
    return done


def plants(scratch: Path) -> None:
    folder = data.setting("FTQ_FORMATS")
    reference = data.rows_of(folder / "reference.tsv")
    heading("Plants", "Job", "s", "MB")
    for name in (_TRANS, _MHTGR):
        expected = {line["top"]: line for line in reference if line["file"] == name}
        tops = [word for top in expected for word in ("--top", top)]
        done = _timed(f"{len(expected)} tops of {name}", exact_run(folder / name, *tops))
        for top in done.tops:
            truth = float(expected[top["name"]][top["measure"]])
            assert math.isclose(top["results"][0]["value"], truth, rel_tol=1e-8), top["name"]
        _timed(f"The default tops of {name}", exact_run(folder / name))
    trans = folder / _TRANS
    _timed("The sum of TRANS's sequences", exact_run(trans, "--top", "TRANS"))
    _timed("Their probabilities", exact_run(trans, "--measure", "probability", *_sequences(reference)))
    count = [
        FTQ,
        "cutsets",
        trans,
        *_sequences(reference),
        "--cutoff",
        1e-20,
        "--limit",
        0,
        "--format",
        "json",
    ]
    counted = _timed("Counting their cut sets down to 1e-20", count)
    print(f"\nCut sets counted: {sum(top['count'] for top in counted.tops):,}.")

    heading("Event trees in Open-PSA", "Model", "ftq, s", "SCRAM, s", "SCRAM / ftq")
    for model in sorted(data.setting("FTQ_PLANT").glob("*.xml")):
        runs = side_by_side(exact_run(model), scram(model, "--probability", "true"), timeout=_PATIENCE)
        row([model.name, *versus(*runs)])


def _sequences(reference: list[dict[str, str]]) -> list[str]:
    return [word for line in reference if line["file"] == _TRANS for word in ("--top", line["top"])]


def review(scratch: Path) -> None:
    heading("Reports and diffs", "Job", "s", "MB")
    page = scratch / "report.html"
    for sample in sorted(data.SAMPLES.glob("*.*ml")):
        _timed(f"`report` on {sample.name}", [FTQ, "report", sample, "-o", page], most=3)
    trans = data.setting("FTQ_FORMATS") / _TRANS
    _timed("`report` on TRANS.JSInp", [FTQ, "report", trans, "-o", page])
    changed = _with_changes(trans, scratch / trans.name, 10)
    _timed("`diff` of TRANS.JSInp with ten changes", [FTQ, "diff", trans, changed, "--format", "json"])


def _with_changes(source: Path, target: Path, count: int) -> Path:
    """A copy of a SAPHSOLVE input in which so many of the fault trees' events are twice as probable."""
    document = json.loads(source.read_text(encoding="utf-8-sig"))
    content = document["saphiresolveinput"]
    gates = [gate for tree in content["faulttreelist"] for gate in tree.get("gatelist") or ()]
    used = {str(event) for gate in gates for event in gate.get("eventinput") or ()}
    events = [event for event in content["eventlist"] if event["id"] in used and 0 < event["value"] < 0.1]
    for event in random.Random(1).sample(events, count):
        event["value"] *= 2
    target.write_text(json.dumps(document, indent=1), encoding="utf-8")
    return target

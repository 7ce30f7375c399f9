"""Timing whole processes, side by side."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from ftq.budget import available_memory

FTQ = str(Path(sys.executable).with_name("ftq"))
BASELINE = [command] if (command := os.environ.get("FTQ_BASELINE")) else []  # another ftq, if one is named
_MOST_BYTES = 8 << 30

Command = Sequence[object]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    stopped: bool  # by its time-out or for want of memory, so `seconds` is less than it needs
    code: int

    @property
    def tops(self) -> Any:
        return json.loads(self.output)["tops"]

    @property
    def first_row(self) -> Any:
        return self.tops[0]["results"][0]


def cap_memory() -> None:
    """For this process and all that it starts. SCRAM has no limit of its own, and may take all there is."""
    resource.setrlimit(resource.RLIMIT_AS, (min(_MOST_BYTES, available_memory()),) * 2)


def run(command: Command, timeout: float | None = None, codes: Collection[int] = (0,)) -> Run:
    """One run. GNU time measures the peak memory: a child's own figure starts from its parent's."""
    with tempfile.NamedTemporaryFile("r") as peak, tempfile.TemporaryFile("w+") as output:
        words = ["time", "-q", "-f", "%M", "-o", peak.name]
        words += ["timeout", str(timeout)] if timeout else []
        start = time.perf_counter()
        done = subprocess.run([*words, *map(str, command)], stdout=output, stderr=subprocess.PIPE, text=True)
        seconds = time.perf_counter() - start
        stopped = done.returncode == 124 or "std::bad_alloc" in done.stderr
        if done.returncode not in codes and not stopped:
            raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr[-500:]}")
        output.seek(0)
        return Run(seconds, int(peak.read()) / 1024, output.read(), stopped, done.returncode)


def side_by_side(*commands: Command, timeout: float | None = None, most: int = 5) -> list[Run]:
    """Each command's time and highest peak, over at most `most` rounds. None starts after as many seconds.

    The first command's time is its median. The others' follow from their median ratio to it within a round,
    since the machine's speed drifts between rounds.
    """
    rounds: list[list[Run]] = []
    while len(rounds) < most and sum(r.seconds for runs in rounds for r in runs) < most:
        rounds.append([run(command, timeout) for command in commands])
    firsts = [runs[0].seconds for runs in rounds]
    return [
        runs[0]._replace(
            seconds=median(firsts) * median(r.seconds / first for r, first in zip(runs, firsts, strict=True)),
            megabytes=max(r.megabytes for r in runs),
        )
        for runs in zip(*rounds, strict=True)
    ]


def exact_run(model: Path, *options: object) -> Command:
    return [FTQ, "quantify", model, "-m", "exact", "--format", "json", *options]


def scram(tree: Path, *options: object, output: Path = Path(os.devnull)) -> Command:
    """SCRAM at its fastest: -l 1 spares it nearly all work on cut sets."""
    return ["scram", "--bdd", *options, "-l", "1", tree, "-o", output]


def versus(ours: Run, theirs: Run) -> list[str]:
    """Both times and their ratio."""
    over = "over " * theirs.stopped
    return [
        f"{ours.seconds:.3g}",
        f"{over}{theirs.seconds:.3g}",
        f"{over}{theirs.seconds / ours.seconds:.3g}",
    ]


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row(["---", *["---:"] * (len(columns) - 1)])


def row(cells: Iterable[object]) -> None:
    print(
        "|",
        " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )

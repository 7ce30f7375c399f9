"""python -m benchmarks.sweep [PART...] [--only TEXT]: prints each fault, and exits with 1 if there is one."""

import argparse
import signal
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from benchmarks.sweep import oversized, trials
from benchmarks.sweep.commands import LONG, SHORT, make_models

Trials = Iterator[tuple[str, Callable[[], trials.Faults]]]  # each with its title

# Megabytes: from where Python barely starts, past where numpy and then SciPy begin to fit.
_CAPS = (24, 32, 48, 100, 140, 165, 190, 230, 260)
_LONG_CAPS = (60, 180, 300)


def _caps(made: Path) -> Trials:
    for lines, caps in (SHORT, _CAPS), (LONG, _LONG_CAPS):
        for line in lines:
            for cap in caps:
                yield f"{line.text}, in {cap} MB", partial(trials.capped, line, made, cap, long=lines is LONG)


def _time(made: Path) -> Trials:
    for lines, limits in (SHORT, (1e-9, 0.05, 1e7, 1e308)), (LONG, (0.3, 2)):
        for line in (line for line in lines if line.takes_limits):
            for limit in limits:
                yield (
                    f"{line.text}, in {limit:g} s",
                    partial(trials.timed, line, made, limit, long=lines is LONG),
                )


def _memory(made: Path) -> Trials:
    for line in LONG:
        yield f"{line.text}, limited to 80 MB", partial(trials.memory_limited, line, made, 80)


def _writes(made: Path) -> Trials:
    for line in SHORT:
        for state in "full", "closed":
            yield f"{line.text}, output {state}", partial(trials.unwritable, line, made, state)
        yield f"{line.text}, standard error full", partial(trials.unheard, line, made)
        if line.output:
            yield f"{line.text}, disk full", partial(trials.disk_full, line, made)


def _signals(made: Path) -> Trials:
    for line in LONG:
        for number, after in (signal.SIGINT, 0.1), (signal.SIGINT, 1.5), (signal.SIGTERM, 1.0):
            yield (
                f"{line.text}, {number.name} at {after} s",
                partial(trials.interrupted, line, made, number, after),
            )


def _inputs(made: Path) -> Trials:
    for case in oversized.CASES:
        yield f"past the limit on {case.name}", partial(oversized.refused, case)


PARTS = {
    "caps": _caps,
    "time": _time,
    "memory": _memory,
    "writes": _writes,
    "signals": _signals,
    "inputs": _inputs,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--only", default="", metavar="TEXT", help="the runs whose title has this text")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    failed = False
    with TemporaryDirectory() as folder:
        make_models(Path(folder))
        for part in options.parts or PARTS:
            start, runs, faults = monotonic(), 0, 0
            for title, trial in PARTS[part](Path(folder)):
                if options.only in title:
                    runs += 1
                    for fault in trial():
                        faults += 1
                        print(f"{title}: {fault}", flush=True)
            print(f"{part}: {runs} runs, {faults} faults, {monotonic() - start:.0f} s", flush=True)
            failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

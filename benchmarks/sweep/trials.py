"""The conditions of the sweep. Each function runs one command line in one, and yields the faults it finds."""

import gzip
import io
import json
import re
import signal
import zipfile
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.sweep.commands import Line
from benchmarks.sweep.process import Conditions, Run, run
from ftq.budget import MEGABYTE, cores
from ftq.limits.cli import DRAWING_GRACE_SECONDS, PRINTING_GRACE_SECONDS

Faults = Iterator[str]

_BEFORE = b"what was there before\n"
_START_SECONDS = 2.0  # of the processor, to start Python and load the libraries
_CRASH = re.compile("Traceback|internal error|Exception ignored|OpenBLAS|terminate called|Fatal Python")
_REASON = re.compile("limit|memory|could not start|cannot start|out of reach")
# What differs from run to run: timings, dates, and the limits that a report states.
_VARYING = re.compile(
    rb'"seconds": [-+.e0-9]+|time="[.0-9]+"|\s*(<|&lt;)?[-+.,e0-9]+ (ms|s|MB)\b|[-0-9]+ [:0-9]+ UTC'
    rb"| --time-limit [-+.e0-9]+| -o out\.\w+|(\xe2\x94\x80)+| +"
)


def capped(line: Line, made: Path, megabytes: int, *, long: bool = False) -> Faults:
    """Under `ulimit -v`: the usual answer, or less with the reason."""
    options = ["--time-limit", "2"] * long
    found = run(line.arguments(made, *options), Conditions(address_space=megabytes * MEGABYTE))
    yield from _answered(line, made, found, long)
    yield from _in_time(line, found, 2 if long else 5)


def timed(line: Line, made: Path, seconds: float, *, long: bool = False) -> Faults:
    """Under --time-limit: the same, in time. An output file is the old one, or a whole new one."""
    found = _to_file(line, made, Conditions(), "--time-limit", f"{seconds:g}")
    yield from _answered(line, made, found, long)
    yield from _in_time(line, found, min(seconds, 5))


def memory_limited(line: Line, made: Path, megabytes: int) -> Faults:
    """A long run stays within --memory-limit."""
    found = _to_file(line, made, Conditions(), "--time-limit", "3", "--memory-limit", f"{megabytes}M")
    yield from _answered(line, made, found, long=True)
    if found.megabytes > 1.05 * megabytes:
        yield f"it took {found.megabytes:.0f} MB"


def unwritable(line: Line, made: Path, stdout: str) -> Faults:
    """Standard output is "full" or "closed": exit code 4, with a message only for the first."""
    found = run(line.arguments(made), Conditions(stdout=stdout))
    yield from _ended(found, {4})
    if ("No space left" in found.err) != (stdout == "full") or "Broken pipe" in found.err:
        yield f"it said {found.err[-200:]!r}"


def unheard(line: Line, made: Path) -> Faults:
    """Standard error is full: the results and the exit code are as ever."""
    found, usual = run(line.arguments(made), Conditions(stderr="full")), _usual(line, made)
    yield from _ended(found, {usual.code})
    if _steady(found.out) != _steady(usual.out):
        yield "its output differs"


def disk_full(line: Line, made: Path) -> Faults:
    """No file may pass 40 bytes: exit code 4, a message that names the file, and the old file intact."""
    found = _to_file(line, made, Conditions(file_size=40))
    yield from _ended(found, {4})
    yield from _untouched(line, found)
    if f"cannot write {line.output}" not in found.err:
        yield f"it said {found.err[-200:]!r}"


def interrupted(line: Line, made: Path, number: int, after: float) -> Faults:
    """Ctrl-C gives exit code 130, and SIGTERM its own. Either leaves the old file intact."""
    found = _to_file(line, made, Conditions(signal=number, signal_after=after))
    yield from _ended(found, {130 if number == signal.SIGINT else -number})
    yield from _untouched(line, found)
    yield from _in_time(line, found, after)


def _to_file(line: Line, made: Path, conditions: Conditions, *options: str) -> Run:
    if not line.output:
        return run(line.arguments(made, *options), conditions)
    return run(line.arguments(made, *options, "-o", line.output), conditions, {line.output: _BEFORE})


@cache
def _usual(line: Line, made: Path) -> Run:
    return run(line.arguments(made), Conditions())


def _ended(found: Run, codes: Collection[int | None]) -> Faults:
    if found.code not in codes:
        yield "it hung" if found.code is None else f"exit code {found.code}: {found.err[-300:]!r}"
    elif _CRASH.search(found.err):
        yield f"it crashed: {found.err[-300:]!r}"
    if found.orphans:
        yield "it left a process"


def _untouched(line: Line, found: Run) -> Faults:
    if found.files != {line.output: _BEFORE}:
        yield f"it changed or left a file: {sorted(found.files)}"


def _in_time(line: Line, found: Run, seconds: float) -> Faults:
    """By the processor's time, which a busy machine does not inflate."""
    grace = DRAWING_GRACE_SECONDS if line.command in ("draw", "report") else PRINTING_GRACE_SECONDS
    if found.seconds > cores() * seconds + grace + _START_SECONDS:
        yield f"it took {found.seconds:.1f} s of processor time"


def _answered(line: Line, made: Path, found: Run, long: bool) -> Faults:
    """The output is the usual one. Or it is whole or absent, its bounds hold, and the reason is given."""
    usual = None if long else _usual(line, made)
    yield from _ended(found, {0, 1, 3} if line.command == "check" and long else {0, 3})
    if usual and usual.code:
        yield f"even without limits, exit code {usual.code}: {usual.err[-300:]!r}"
    if found.files.keys() - {line.output}:
        yield f"it left a file: {sorted(found.files)}"
    output = found.files.get(line.output, found.out)
    if output == _BEFORE or "cut short" in found.err:
        output = b""
    try:
        output = gzip.decompress(output) if output.startswith(b"\x1f\x8b") else output
        if usual and found.code == usual.code and _steady(output) == _steady(usual.out):
            return
        document = _parsed(output)
    except (ValueError, EOFError, zipfile.BadZipFile) as error:
        yield f"its output is half written: {error}"
        return
    if found.code == 0 and not output:
        yield "exit code 0 without an answer"
    decided = line.command == "check" and found.code == 0  # a sure verdict is whole, however wide its bounds
    explained = decided or _REASON.search(found.err + output.decode(errors="replace"))
    if (usual or found.code == 3) and not explained:
        yield f"it gives less than the answer, and not the reason: {found.err[-200:]!r}"
    if usual and document:
        yield from _contradictions(document, _parsed(usual.out))


def _steady(output: bytes) -> bytes:
    if output.startswith(b"PK"):  # an archive is laid out otherwise in a pipe than in a file
        with zipfile.ZipFile(io.BytesIO(output)) as archive:
            return b"".join(map(archive.read, archive.namelist()))
    return _VARYING.sub(b"", output)


def _parsed(output: bytes) -> Any:
    """JSON as a value, and anything else as None. Raises an error where the format shows a missing end."""
    if output.startswith(b"PK"):
        zipfile.ZipFile(io.BytesIO(output)).testzip()
    elif output.startswith(b"<") and not re.search(rb"</(svg|html|testsuites|opsa-mef)>\s*\Z", output[-40:]):
        raise ValueError("the last tag is missing")
    return json.loads(output) if output.startswith(b"{") else None


def _contradictions(document: Any, usual: Any) -> Faults:
    """Bounds that exclude the usual ones, wherever the two documents have the same shape."""
    if isinstance(document, list) and isinstance(usual, list):
        for pair in zip(document, usual, strict=False):
            yield from _contradictions(*pair)
    elif isinstance(document, dict) and isinstance(usual, dict):
        ends = (document.get("lower"), usual.get("upper")), (usual.get("lower"), document.get("upper"))
        for lower, upper in ends:
            if isinstance(lower, float) and isinstance(upper, float) and lower > upper * (1 + 1e-9):
                yield f"a lower bound of {lower} is above an upper bound of {upper}"
        for key in document.keys() & usual.keys():
            yield from _contradictions(document[key], usual[key])

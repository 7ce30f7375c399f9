"""One run of ftq in a folder and a process group of its own, and what it left behind."""

import os
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

_HANG_SECONDS = 90  # of the wall clock; no run here needs a tenth of it
_POLL_SECONDS = 0.01


class Conditions(NamedTuple):
    """What is done to a run."""

    address_space: int | None = None  # bytes, as `ulimit -v` caps them
    file_size: int | None = None  # bytes, as `ulimit -f` caps them
    stdout: str = "pipe"  # or "full" or "closed"
    stderr: str = "pipe"
    signal: int | None = None  # sent to the whole group, as a terminal does
    signal_after: float = 0.0  # seconds after ftq has set up its handlers


class Run(NamedTuple):
    """How a run ended. `code` is negative for a signal, and None if it hung."""

    code: int | None
    out: bytes
    err: str
    files: dict[str, bytes]  # all that is in its folder
    seconds: float  # of the processor, with its children's
    megabytes: float  # its peak
    orphans: bool


def run(arguments: Sequence[str], conditions: Conditions, files: dict[str, bytes] | None = None) -> Run:
    """Run ftq in a fresh folder that holds `files`."""
    with TemporaryDirectory() as name, ExitStack() as stack:
        root = Path(name)
        (folder := root / "work").mkdir()
        for file, content in (files or {}).items():
            (folder / file).write_bytes(content)
        # Pipes, since a cap on the size of files must not reach the messages.
        (out, stdout), (err, stderr) = (
            _stream(kind, stack) for kind in (conditions.stdout, conditions.stderr)
        )
        process = subprocess.Popen(
            [sys.executable, "-m", "ftq", *arguments],
            cwd=folder,
            env={**os.environ, "XDG_CACHE_HOME": str(root / "cache"), "COLUMNS": "80"},
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
            preexec_fn=lambda: _restrict(conditions),
        )
        try:
            code, usage = _wait(process.pid, conditions, [out, err])
            orphans = _outlived(process.pid)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        left = {path.name: path.read_bytes() for path in folder.iterdir()}
        seconds, megabytes = (usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024) if usage else (0, 0)
        return Run(
            code, bytes(out.data), err.data.decode(errors="replace"), left, seconds, megabytes, orphans
        )


class _Reader:
    """What has come through a pipe so far."""

    def __init__(self, pipe: int | None) -> None:
        self._pipe, self.data = pipe, bytearray()

    def drain(self) -> bool:
        """Take what is there, without waiting, and say whether there was any."""
        before = len(self.data)
        with suppress(BlockingIOError):
            while self._pipe is not None and (chunk := os.read(self._pipe, 1 << 16)):
                self.data += chunk
        return len(self.data) > before


def _stream(kind: str, stack: ExitStack) -> tuple[_Reader, int]:
    """Our end of one of the run's streams, and its own."""
    ours, theirs = (None, os.open("/dev/full", os.O_WRONLY)) if kind == "full" else os.pipe()
    stack.callback(os.close, theirs)
    if ours is None:
        return _Reader(None), theirs
    if kind == "closed":
        os.close(ours)
        return _Reader(None), theirs
    stack.callback(os.close, ours)
    os.set_blocking(ours, False)
    return _Reader(ours), theirs


def _restrict(conditions: Conditions) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it
    caps = {resource.RLIMIT_AS: conditions.address_space, resource.RLIMIT_FSIZE: conditions.file_size}
    for kind, cap in caps.items():
        if cap is not None:
            resource.setrlimit(kind, (cap, cap))


def _wait(
    pid: int, conditions: Conditions, readers: Sequence[_Reader]
) -> tuple[int | None, resource.struct_rusage | None]:
    deadline, to_send, due = time.monotonic() + _HANG_SECONDS, conditions.signal, None
    while time.monotonic() < deadline:
        ended, status, usage = os.wait4(pid, os.WNOHANG)
        busy = [reader.drain() for reader in readers]
        if ended:
            return os.waitstatus_to_exitcode(status), usage
        if to_send and due is None and _is_set_up(pid):
            due = time.monotonic() + conditions.signal_after
        if to_send and due is not None and time.monotonic() >= due:
            os.killpg(pid, to_send)
            to_send = None
        time.sleep(0 if any(busy) else _POLL_SECONDS)
    return None, None


def _is_set_up(pid: int) -> bool:
    """Whether ftq has its handler for SIGTERM. Before that, Python is only starting."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return bool(int(status["SigCgt"], 16) >> (signal.SIGTERM - 1) & 1)


def _outlived(group: int) -> bool:
    """Whether a process of the group is still there, after time enough to die."""
    for _ in range(300):
        try:
            os.killpg(group, 0)
        except ProcessLookupError:
            return False
        time.sleep(_POLL_SECONDS)
    return True

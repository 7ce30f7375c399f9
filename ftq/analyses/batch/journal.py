"""The results of `ftq batch`, saved as they arrive: one JSON object to a line, only ever appended.

A line is {"format": 1, "path": ..., "digests": [[file, SHA-256], ...], "outcome": {...}}. A reader passes
over any line that it cannot use, which costs only a second run of that model. The file's name is a digest
of the working folder, the options and ftq's version, so an outcome is read by the release that wrote it.
"""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from ftq import __version__
from ftq.analyses.batch.jobs import Outcome, digest
from ftq.analyses.quantify import Comparison, Interval
from ftq.errors import FtqError, Message, Where
from ftq.formats.files import Files
from ftq.measures.measure import Measure
from ftq.quantifiers.protocol import Result

FORMAT = 1
_COMPACT_ABOVE = 32 << 20  # bytes, past which the lines that later ones have replaced are dropped


class Journal:
    """The file of saved outcomes for one set of options, which --resume reads.

    If it cannot be written, it says so once, through `warn`, and the batch goes on without it.
    """

    def __init__(self, options: Mapping[str, Any], warn: Callable[[str], None]) -> None:
        key = json.dumps([__version__, os.getcwd(), options], sort_keys=True)
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self.path = os.path.join(home, "ftq", "batch", f"{digest(key.encode())[:24]}.jsonl")
        self.working = True
        self._warn = warn
        self._fresh = True

    def save(self, outcome: Outcome) -> None:
        """Append an outcome, unless it is an error: those are quick to find again, or may not recur."""
        if not self.working or outcome.status == "error" or not outcome.digests:
            return
        line = json.dumps(_record(outcome)) + "\n"
        try:
            if self._fresh:
                self._prepare()
                line, self._fresh = f"\n{line}", False  # the last run may have left half a line
            with open(self.path, "ab") as stream:
                stream.write(line.encode())
        except OSError as error:
            self.working = False
            self._warn(f"cannot save results for --resume in {self.path}: {error.strerror}.")

    def unchanged(self) -> dict[str, Outcome]:
        """The latest saved outcome of each model whose files still read as they did."""
        now = cache(_digest_of)
        outcomes = {}
        for record in self._records():
            with suppress(LookupError, TypeError, ValueError):
                if all(now(path) == then for path, then in record["digests"]):
                    outcomes[record["path"]] = _outcome(record)
        return outcomes

    def _records(self) -> Iterator[dict[str, Any]]:
        with suppress(OSError), open(self.path, "rb") as stream:
            for line in stream:
                with suppress(ValueError):
                    record = json.loads(line)
                    if isinstance(record, dict) and record.get("format") == FORMAT:
                        yield record

    def _prepare(self) -> None:
        """Make the folder, and compact a large file to the latest line for each model."""
        os.makedirs(os.path.dirname(self.path), mode=0o700, exist_ok=True)
        if os.path.exists(self.path) and os.path.getsize(self.path) > _COMPACT_ABOVE:
            latest = {str(record.get("path")): record for record in self._records()}
            temporary = f"{self.path}.{os.getpid()}"
            with open(temporary, "w", encoding="ascii") as stream:
                stream.writelines(json.dumps(record) + "\n" for record in latest.values())
            os.replace(temporary, self.path)


def _digest_of(path: str) -> str | None:
    """The digest of a file's content as a reader gets it, which for gzip is unpacked."""
    if os.path.isfile(path):
        with suppress(FtqError):
            return digest(Files().named(path).content)
    return None


def _record(outcome: Outcome) -> dict[str, Any]:
    fields = outcome._asdict()
    fields["tops"] = [
        top._replace(results=[row._asdict() for row in top.results])._asdict() for top in outcome.tops
    ]
    return {"format": FORMAT, "path": fields.pop("path"), "digests": fields.pop("digests"), "outcome": fields}


def _outcome(record: Mapping[str, Any]) -> Outcome:
    outcome = Outcome(path=record["path"], digests=tuple(map(tuple, record["digests"])), **record["outcome"])
    return outcome._replace(
        tops=tuple(map(_comparison, outcome.tops)),
        warnings=tuple(Message(Where(*where), text) for where, text in outcome.warnings),
        resumed=True,
    )


def _comparison(fields: Mapping[str, Any]) -> Comparison:
    top = Comparison(**fields)
    return top._replace(
        results=tuple(Result(**row) for row in fields["results"]),
        reference=top.reference and Interval(*top.reference),
        enclosure=top.enclosure and Interval(*top.enclosure),
        measure=Measure(*top.measure),
    )

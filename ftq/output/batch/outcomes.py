"""What `batch`, `check` and `validate` all say of each file: its status, errors and warnings."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ftq.analyses.batch.jobs import Outcome
from ftq.output import text
from ftq.output.view import JSON_FORMAT, Cell, Styled

_STYLES = {"ok": "green", "pass": "green", "error": "bold red", "fail": "bold red", "skipped": "dim"}


def coloured(status: str) -> Styled:
    """A status or a verdict, in its colour."""
    return Styled(status, _STYLES.get(status, "yellow"))


def document(models: Iterable[dict[str, Any]], **root: Any) -> dict[str, Any]:
    """The JSON around the models' entries."""
    return {"format": JSON_FORMAT, **root, "models": list(models)}


def entry(row: Outcome, tops: Iterable[Any], **more: Any) -> dict[str, Any]:
    """One file's JSON, around that of its tops."""
    return {
        "path": row.path,
        "model": row.model,
        "status": row.status,
        "error": row.error or None,
        "warnings": [str(warning) for warning in row.warnings],
        "seconds": row.seconds,
        **more,
        "tops": list(tops),
    }


def problem_lines(rows: Sequence[Outcome]) -> Iterator[Cell]:
    """A line for each file that is not ok, with the reason."""
    for row in rows:
        if row.faults:
            more = len(row.faults) - 1
            yield f"{row.faults[0]}" + f" (and {more} more)" * bool(more)
        elif row.status == "skipped":
            yield Styled(f"Skipped {row.path}: {row.error}.", "dim")
        elif row.error:
            yield text.stopped(f"{row.path}: {row.error}")


def counts_line(noun: str, words: Iterable[str]) -> str:
    """'3 files: 2 ok, 1 error'."""
    counts = Counter(words)
    parts = (f"{count:,} {word}" for word, count in counts.most_common())
    return f"{text.counted(counts.total(), noun)}: {', '.join(parts)}"

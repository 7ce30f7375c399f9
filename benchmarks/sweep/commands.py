"""The command lines of the sweep: every command, and every reader and writer at least once."""

import gzip
import random
import shlex
from pathlib import Path
from typing import NamedTuple

from benchmarks.sweep.process import Conditions, run

_ROOT = Path(__file__).resolve().parents[2]
_UNLIMITED = ("methods", "init", "schema")  # they take no limits


class Line(NamedTuple):
    """A command line. In `text`, {samples}, {models} and {made} stand for folders."""

    text: str
    output: str = ""  # the file that it can write in place of standard output

    @property
    def command(self) -> str:
        return self.text.split()[0]

    @property
    def takes_limits(self) -> bool:
        return self.command not in _UNLIMITED

    def arguments(self, made: Path, *more: str) -> list[str]:
        folders = {"samples": _ROOT / "samples", "models": _ROOT / "tests/formats/models", "made": made}
        return [word.format(**folders) for word in shlex.split(self.text)] + list(more)


# Each ends in about a second, with the same output every time.
SHORT = (
    Line("quantify {samples}/cooling.xml -m exact --format json", "out.json"),
    Line("quantify {samples}/cooling.yaml -m monte-carlo --format json"),
    Line("quantify {samples}/platz.yaml -m all --format json"),
    Line("quantify {samples}/platz.yaml -m frechet --format json"),
    Line("quantify {samples}/pressure-trip.yaml --measure average", "out.txt"),
    Line("quantify {samples}/saphire/POOL.MARD --format json"),
    Line("quantify {samples}/saphire/LEAK.JSInp --format json"),
    Line("quantify {models}/pumps.ftp --format json"),
    Line("quantify {models}/pumps.dft --mission-time 10 --format json"),
    Line("quantify {made}/cooling.yaml.gz {made}/events.xlsx --format json"),
    Line("quantify {samples}/cooling.yaml {made}/events.csv --format json"),
    Line("cutsets {samples}/platz.yaml --engine pyeda --format csv", "out.csv.gz"),
    Line("cutsets {made}/wide.yaml --engine pyeda --format json"),
    Line("orderings {samples}/matrices/series-4.yaml --format markdown", "out.md"),
    Line("importance {samples}/small-plant.yaml --format xlsx", "out.xlsx"),
    Line("curve {samples}/pressure-trip.yaml --format svg", "out.svg"),
    Line("uncertainty {samples}/pressure-trip.yaml --sampling latin-hypercube --format json", "out.json"),
    Line("check {samples}/cooling.yaml {samples}/platz.yaml --max-probability 0.9 --format junit", "out.xml"),
    Line("validate {samples}/cooling.yaml {samples}/cooling.xml --format csv", "out.csv"),
    Line("batch {samples}/cooling.yaml {samples}/platz.yaml -m monte-carlo --format json", "out.json"),
    Line("diff {samples}/cooling.yaml {samples}/platz.yaml --format json", "out.json"),
    Line("fuzzy {samples}/imprecise/hoist.yaml --rule norms --format json", "out.json"),
    Line("assess {samples}/imprecise/fire-race.yaml --format json", "out.json"),
    Line("convert {samples}/small-plant.yaml --format xml", "out.xml"),
    Line("convert {samples}/cooling.yaml --format xlsx", "out.xlsx"),
    Line("convert {samples}/cooling.yaml --format ftap", "out.ftp"),
    Line("convert {samples}/cooling.yaml --format galileo", "out.dft"),
    Line("show {samples}/gas-leak.yaml", "out.txt"),
    Line("draw {samples}/gas-leak.yaml", "out.svg"),
    Line("report {samples}/pressure-trip.yaml", "out.html"),
    Line("methods --format json", "out.json"),
    Line("init -"),
    Line("schema"),
)

# Each would run for minutes: in the solver, in a library, in another process, or printing.
LONG = (
    Line("quantify {made}/hard.yaml -m all --format json", "out.json"),
    Line("quantify {made}/hard.yaml --measure average --format json", "out.json"),
    Line("quantify {samples}/cooling.yaml -m monte-carlo:1e12 --format json", "out.json"),
    Line("cutsets {made}/hard.yaml --engine pyeda --format json", "out.json"),
    Line("cutsets {made}/many.yaml --limit all", "out.txt"),
    Line("cutsets {made}/many.yaml --limit all --format json", "out.json"),
    Line("cutsets {made}/many.yaml --limit all --format xlsx", "out.xlsx"),
    Line("orderings {made}/hard.yaml --level 3 --format json", "out.json"),
    Line("importance {made}/hard.yaml --format json", "out.json"),
    Line("curve {made}/hard.yaml --format json", "out.json"),
    Line("curve {samples}/pressure-trip.yaml --points 1000000", "out.txt"),
    Line("uncertainty {samples}/pressure-trip.yaml --samples 1e10 --sampling latin-hypercube", "out.txt"),
    Line("check {made}/hard.yaml {made}/other.yaml --max-probability 0.5 --min-order 3 -j 2", "out.txt"),
    Line("batch {made}/hard.yaml {made}/other.yaml -j 2 --format json", "out.json"),
    Line("diff {made}/hard.yaml {made}/other.yaml --format json", "out.json"),
    Line("fuzzy {made}/fuzzy.yaml --format json", "out.json"),
    Line("show {made}/hard.yaml", "out.txt"),
    Line("draw {made}/hard.yaml", "out.svg"),
    Line("report {made}/hard.yaml", "out.html"),
)


def make_models(made: Path) -> None:
    """Write the files that the lines find in {made}."""
    rate = "{rate: 1e-5}"
    (made / "hard.yaml").write_text(_random_sum(1, rate))
    (made / "other.yaml").write_text(_random_sum(2, rate))
    (made / "fuzzy.yaml").write_text(_random_sum(1, "{triangle: [0.05, 0.08, 0.1]}"))
    (made / "many.yaml").write_text(_product_of_sums(9, 10))
    (made / "wide.yaml").write_text(_product_of_sums(1, 40))  # too wide for pyeda in ftq's own process
    cooling = _ROOT / "samples/cooling.yaml"
    (made / "cooling.yaml.gz").write_bytes(gzip.compress(cooling.read_bytes()))
    for format in "csv", "xlsx":
        table = run(["convert", str(cooling), "--format", format], Conditions()).out
        (made / f"events.{format}").write_bytes(table)


def _random_sum(seed: int, data: str) -> str:
    """An OR of 900 random triples of 200 events. No variable order suits it."""
    rng, names = random.Random(seed), [f"e{number}" for number in range(200)]
    terms = ", ".join(f"{{and: [{', '.join(rng.sample(names, 3))}]}}" for _ in range(900))
    return f"gates:\n  top: {{or: [{terms}]}}\nevents:\n" + "".join(f"  {name}: {data}\n" for name in names)


def _product_of_sums(sums: int, width: int) -> str:
    """A tree that is solved at once, and has width ** sums cut sets."""
    groups = [[f"e{group}-{number}" for number in range(width)] for group in range(sums)]
    inputs = ", ".join(f"{{or: [{', '.join(group)}]}}" for group in groups)
    events = "".join(f"  {name}: 0.01\n" for group in groups for name in group)
    return f"gates:\n  top: {{and: [{inputs}]}}\nevents:\n{events}"

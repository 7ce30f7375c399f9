"""ftq beside SCRAM, as whole processes. Prints Markdown; docs/performance.md holds the latest figures.

    python -m benchmarks.bench [PART...]

The settings FTQ_ARALIA, FTQ_SYNTHETIC, FTQ_FORMATS and FTQ_PLANT name folders of outside models. A part that
lacks its folder says so. FTQ_BASELINE may name another `ftq` command to compare with, such as a release's.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.data import MissingSetting
from benchmarks.parts import analyses, aralia, large, plants
from benchmarks.timing import cap_memory

PARTS = {
    part.__name__: part
    for part in (
        *(aralia.exact, aralia.disguised, aralia.table, aralia.modules, aralia.batch, aralia.intervals),
        *(large.limits, large.synthetic, large.scale),
        *(analyses.importance, analyses.average, analyses.methods),
        *(plants.plants, plants.review),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="part", help=f"any of {', '.join(PARTS)}; all by default")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - PARTS.keys():
        parser.error(f"there is no part {unknown.pop()}")
    cap_memory()
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen:
            try:
                PARTS[name](Path(scratch))
            except MissingSetting as error:
                print(f"\nThe part `{name}` needs the setting {error} for the rest.")


if __name__ == "__main__":
    main()

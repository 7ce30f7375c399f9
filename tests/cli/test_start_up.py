"""What a plain run imports. Most trees are solved in milliseconds, and each module adds about half of one.

If this fails, import the module where it is used. Add it here only if every run needs it.
"""

import subprocess
import sys

from tests.conftest import SAMPLES

STANDARD_LIBRARY = """
    __future__ collections.abc contextlib copy errno gc importlib.machinery json math pyexpat re resource
    signal threading typing
"""
OWN = {
    "": "budget errors libraries numbers",
    "analyses": "missing_data quantify.comparison quantify.method_runs quantify.plan time_sharing",
    "cli": "commands.quantify declaration endings main messages options printer shortcut signals values",
    "engine": "bdd.diagram bdd.orders bdd.race enclosure.first_bounds remainder rivals schedule turns",
    "formats": "files format keywords packing read table text",
    "formats.openpsa": "elements reader terms",
    "kernel": """
        articulation breadth builder conjunctions forest gates neighbours overlap rewriting table threads
    """,
    "limits": "analyses cli engine formats measures model quantifiers sharing",
    "logic": "circuit from_model graph modules simplify",
    "measures": "measure",
    "model": "expansion.expand expressions.operators expressions.probabilities",
    "model.definitions": "model parts sums tops traverse",
    "model.validation": "diagnostics draft formulas validate",
    "output": "log_commands results.measure results.quantify text view writers.json",
    "problem": "base dependence fault_tree lazy matrix reading structure tops",
    "quantifiers": "exact.engine protocol registry",
}
SCRIPT = f"""
import sys, {", ".join(STANDARD_LIBRARY.split())}
before = set(sys.modules)
from ftq.cli.main import run
assert not run(["quantify", "cooling.xml", "-m", "exact", "--format", "json"])
for name in sys.modules.keys() - before:
    spec = sys.modules[name].__spec__  # Cython's own modules have none
    if spec and not (name.startswith("ftq") and spec.submodule_search_locations):
        print(name, end=" ")
"""


def test_a_plain_run_imports_only_these_modules():
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=SAMPLES, text=True)
    imported = set(printed.splitlines()[-1].split())
    allowed = {
        f"ftq.{package}.{name}".replace("..", ".") for package, names in OWN.items() for name in names.split()
    }
    assert "ftq.kernel.builder" in imported
    assert imported - allowed == set()

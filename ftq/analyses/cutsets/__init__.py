"""`ftq cutsets`: the minimal cut sets or prime implicants of each top, under its measure.

A top is made of paths, whose sets are never merged: one for a gate, and one for each initiator and each way
through an event tree. `search` gathers those of a top into the `result`.

`derivation` finds the sets of one gate, and `event_trees` those of many at once. `one_path` gives them their
values: as in `paths`, or as in `dependent` or `varying` where those are no plain product.
`successes` gives the success of a fault tree a factor, where SAPHIRE does.
"""

from ftq.analyses.cutsets.derivation import find
from ftq.analyses.cutsets.paths import CutSet, Scenario
from ftq.analyses.cutsets.request import ENGINES, KINDS, Request
from ftq.analyses.cutsets.result import CutSets
from ftq.analyses.cutsets.search import cutsets, leading

__all__ = ["ENGINES", "KINDS", "CutSet", "CutSets", "Request", "Scenario", "cutsets", "find", "leading"]

"""`ftq quantify`: methods side by side, each compared with the exact value.

`plan` divides the tops into runs, and `method_runs` runs the methods on one. `measured` does so for a measure
other than a gate's probability. The result is a `comparison`, with `advice` where its bounds are loose.
"""

from ftq.analyses.quantify.comparison import Comparison, Interval
from ftq.analyses.quantify.plan import Interrupted, quantify

__all__ = ["Comparison", "Interrupted", "Interval", "quantify"]

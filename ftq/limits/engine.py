"""The limits of simplifying, of the BDD engine, of enclosures and of cut sets.

Work is counted in kernel steps, which are the same on every machine. A share is a fraction of the time left.
"""

# Simplifying. To stop early leaves a larger graph of the same function.

# Each round of rewrites copies the graph, and the later ones find little.
SIMPLIFY_ROUNDS = 4
# A round that keeps more than this fraction of the edges is the last.
SIMPLIFY_STALL = 0.97
# The shared nodes whose values are propagated: each costs two bits at every node.
MAX_TRACKED_NODES = 4096
# Factoring recurses, and must stay well inside Python's stack.
MAX_FACTOR_DEPTH = 100

# Variable orders and their race.

# Orders that need each gate's set of variables are left out above variables x nodes: 50 MB of bit sets.
MAX_SUPPORT_BITS = 400_000_000
# To rank a gate's inputs afresh after each visit is quadratic, so wider gates are ranked once.
MAX_RERANKED_INPUTS = 200
# FORCE need not converge, and each round sorts every node.
FORCE_ROUNDS = 30
# The first order runs alone for about the work that setting up the others would cost: a fixed part, and a
# part for each step of the circuit.
RACE_HEAD_START = 40_000
RACE_HEAD_START_PER_STEP = 50

# The schedule of the exact value and the enclosure.

# The race's share. The rest is kept for an enclosure, in case no order finishes.
RACE_SHARE = 0.65
# The race pauses for the enclosure, so that Ctrl-C has a result to show. Each triple is: the seconds before
# the first pause; more seconds for each event, a few times what it costs to set an enclosure up; and the
# fraction of the elapsed time below which another round starts. A round triples the time spent, so the
# enclosure takes up to 5% where the value is wanted, and up to half where bounds may give the verdict.
VALUE_PAUSES = (1.5, 2e-4, 0.05 / 3)
VERDICT_PAUSES = (0.1, 0.0, 0.5 / 3)
# The pauses may take these seconds on top of that. In them an enclosure usually becomes useful.
FIRST_PAUSE_SECONDS = 0.3

# Enclosures.

# A module that takes no more work is solved exactly, and becomes one variable.
EASY_WORK = 50_000
# Variable orders are compared once a round takes this much work. Smaller rounds are too quick to need it.
TRIAL_WORK = 100_000
# The share that the last round is sized for. Its time is only a forecast, and an unfinished round is lost.
ROUND_SHARE = 0.75
# A round is given up at this multiple of its planned work, and tried again with a coarser tolerance.
ROUND_OVERRUN = 2
# How often a side runs out of memory and tries a coarser tolerance. Each try comes nearer to the last that
# fitted, and so gains less.
MEMORY_RETRIES = 4

# Contraction. Its cost is counted in multiplications.

# To read or write one number of a tensor takes as long as so many multiplications.
TENSOR_TRAFFIC = 8
# Tensors have at most so many indices, or 8 MB: slices this small cost little more, and stay in the cache.
MAX_TENSOR_RANK = 21
# A slice costs no more than this, a fraction of a second, so that there are enough for every core.
MAX_SLICE_COST = 2.0**30
# A million slices would take days.
MAX_SLICED_INDICES = 20

# The share of one search for an end of a range. Under half, so that the other end has its turn.
RANGE_SEARCH_SHARE = 0.45

# Cut sets.

# A module with no more gates is cheap at any cut-off, so none of its own is worked out.
SMALL_MODULE_GATES = 40
# A partial list lowers its cut-off to 1e-300 at most, which is near the smallest double.
LAST_CUTOFF_EXPONENT = 300
# Second-order bounds read this many products, with this many literals in all: their matrix is quadratic.
MAX_JOINT_PRODUCTS = 1000
MAX_JOINT_LITERALS = 100_000
# pyeda cannot be interrupted, so it runs in this process only on trees within these sizes: the events, by
# whether the tree is coherent; the steps of its circuit; and the terms of any sum on the way.
PYEDA_EVENTS = {True: 20, False: 12}
PYEDA_STEPS = 400
PYEDA_TERMS = 1000
# Hill climbing for the best subset of products. A swap looks at every pair, so few are allowed; the cap on
# all moves ends a climb whose gains have become tiny.
CLIMB_SWAPS = 30
CLIMB_MOVES_PER_PRODUCT = 10

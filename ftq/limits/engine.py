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
# The first order runs alone, and then the second, for about the work that setting up the others would cost: a
# fixed part, and a part for each step of the circuit.
RACE_HEAD_START = 5000
RACE_HEAD_START_PER_STEP = 50
# Each step past so many brings the first this much more. On such circuits the other orders take seconds
# to make, and each of their tables hundreds of megabytes.
LARGE_CIRCUIT_STEPS, LARGE_CIRCUIT_HEAD_START_PER_STEP = 50_000, 300
# A race with a cap on its work is given up once its leader has had this share of the cap, and at its pace so
# far would need this multiple of it. The margins are for trees whose hard gates come first.
RACE_TRIAL_SHARE, RACE_HOPELESS_RATIO = 0.15, 1.25
# To make an order and its circuit takes as long as so many kernel steps, for each step of the circuit.
ORDER_WORK_PER_STEP = 150

# The schedule. The engines get work in proportion to their weights, and the race's weight is 1.

# The race ends with this share of the time. The rest is kept for an enclosure, in case no order finishes.
RACE_SHARE = 0.65
# The race runs alone for about a tenth of a second, in which it finishes nearly every tree. Where bounds may
# give a verdict, the enclosure starts at once.
RACE_ALONE_WORK = 3_000_000
# The enclosure's weight doubles with each digit that it knows, and is 1 at so many digits: the closer it is,
# the sooner it will close and the less an exact value would add.
ENCLOSURE_PAR_DIGITS = 3
LEAST_ENCLOSURE_WEIGHT, MAX_ENCLOSURE_WEIGHT = 1 / 8, 16
# Its first rounds say little, so its weight is at least 1 until it has had this multiple of its set-up.
ENCLOSURE_TRIAL_SETUPS = 3
# Bounds this close agree in every digit that a table shows. If they will not meet in the time left, the
# search ends before a round that would take more than this share of it: such rounds cost gigabytes and gain a
# digit.
SETTLED_WIDTH = 1e-7
SETTLED_ROUND_SHARE = 0.12
# Before it has a plan, contraction has this weight. Most hard graphs are too wide for it.
FIRST_PLAN_WEIGHT = 1 / 4
# Then its weight is 1 when its work left is this multiple of all work so far. The multiple is large because
# that work is known to end with the value, and the race's is not.
CONTRACTION_HORIZON = 40
MAX_CONTRACTION_WEIGHT = 64

# Once another engine has given the value, methods that nobody named wait only for a BDD of this much work: a
# second or two.
OPTIONAL_DIAGRAM_WORK = 10_000_000

# Enclosures.

# A module that takes no more work is solved exactly, and becomes one variable.
EASY_WORK = 50_000
# What the Python around the kernel costs for each step of the circuit, in kernel steps: to set a side up, and
# for each round.
SIDE_WORK_PER_STEP = 400
ROUND_WORK_PER_STEP = 80
# Variable orders are compared once a round takes this much work. Smaller rounds are too quick to need it.
TRIAL_WORK = 100_000
# Nor do rounds that still divide the enclosure's width by this much.
BRISK_GAIN = 10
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
# Tensors have at most so many indices, or 32 MB: slices this small cost little more in all.
MAX_TENSOR_RANK = 22
# A slice takes about this multiple of its largest tensor's memory, and may have half of the limit.
SLICE_MEMORY_RATIO = 8
# A slice costs no more than this, a fraction of a second, so that there are enough for every core.
MAX_SLICE_COST = 2.0**30
# But a long, thin network has no index that much of its cost depends on. It is not sliced for the cores' sake
# where that would multiply the whole cost by more than this.
MAX_SLICE_OVERHEAD = 1.4
# So many multiplications take as long as a step of the BDD kernel.
COST_PER_STEP = 400
# The annealing sweeps of the plans that are tried, two at a time. Short ones tell whether there is hope.
# Plans differ fourfold from seed to seed, so many middling ones then beat one long one.
PLAN_SWEEPS = (300, 1000, 1500, 2000, 2000, 3000, 3000, 5000, 5000, 10_000, 10_000)
# What a plan costs for each tensor, in kernel steps: a fixed part, and a part for each sweep.
PLAN_WORK_PER_TENSOR = 400
PLAN_WORK_PER_SWEEP = 1
# Planning goes on while it has taken less than this fraction of what the best plan would take to run.
PLANNING_SHARE = 0.2
# Planning ends once the best plan would not fit in the time left even if it became so many times cheaper:
# after the first turn, and after any later one. A core does at most so many multiplications in a second.
PLAN_HOPES = (10_000, 50)
COST_PER_SECOND = 2e10
# The first turn contracts this many slices, which give a forecast. Each later one doubles what is done.
FIRST_TURN_SLICES = 8
# A contraction whose relative error could be above this is not run: its value would not be exact.
MAX_CONTRACTION_ERROR = 1e-10
# A million slices would take days.
MAX_SLICED_INDICES = 20

# Diagrams below and above the top, for the analyses that need a BDD.

# The race gets at least this work, a few seconds, however close the bounds are: they are tight only for the
# top's own probability, and not for that given a rare event.
EXACT_DIAGRAM_WORK = 30_000_000
# After that, diagrams whose probabilities are this close, relatively, are good enough.
BOUNDING_GAP = 1e-9
# Importance waits for contraction only while the enclosure is wider than this, which is all that a table
# shows.
CLOSE_BOUNDS = 1e-6
# The share for a contraction's conditionals. It is large, as their time is forecast before they start.
CONDITIONALS_SHARE = 0.8

# The share of one search for an end of a range. Under half, so that the other end has its turn.
RANGE_SEARCH_SHARE = 0.45

# Testing a tree with negations for coherence. Past these caps its coherence is unknown.

# The searches for a counterexample that start from no event, and from a guess for each top. They are the bits
# of one integer, so cost little.
MONOTONICITY_TRIALS = 1024
MONOTONICITY_GUESSES = 128
# The test on the BDD takes an AND for each node, and should add no more than a fraction of a second.
COHERENCE_TEST_WORK = 1_000_000
COHERENCE_TEST_NODES = 200_000

# Cut sets.

# A module with no more gates is cheap at any cut-off, so none of its own is worked out.
SMALL_MODULE_GATES = 40
# A partial list lowers its cut-off to 1e-300 at most, which is near the smallest double.
LAST_CUTOFF_EXPONENT = 300
# Where methods that nobody named have done without the BDD, each cut-off of their partial list gets this
# work. The next would take three times as much, for a lower bound beside a value that is already known.
OPTIONAL_PARTIAL_WORK = 1_000_000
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

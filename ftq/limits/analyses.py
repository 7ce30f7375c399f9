"""The shares of time and the caps on work in the analyses.

A share is a fraction of the time that is left. Work is counted in kernel steps, about ten million to a
second, so that a result repeats from run to run.
"""

# Several tops under one time limit.
RETRY_GAIN = 2  # a top that timed out starts again from nothing, which pays only with this much more time
TIMEOUT_SHARE = 0.5  # a step that fails with more of its time unused was stopped by something else

# Any analysis.
SEARCH_SHARE = 0.9  # for a search that may take all it gets; the rest is for reading out what it found
QUICK_BDD_WORK = 2_000_000  # for a BDD that is welcome but not needed
PEAK_POINTS, PEAK_ROUNDS = 17, 3  # around a smooth peak: each round gains over two digits of its value

# Cut sets.
FULL_LIST_SHARE = 0.75  # for all the cut sets; the rest is for a partial list, should that fail
# Under a filter, the whole BDD and the truncated one take turns, since either may be far the smaller. The
# first turn is too short to notice. Each is so much longer than the last that the failed ones cost little.
TURN_WORK, TURN_GROWTH = 200_000, 8
FILTERED_PRIME_WORK = 20_000_000  # a filter asks for a quick answer, so after this minimal cut sets will do
# Without a filter, prime implicants are given up once their work is forecast to pass the time limit, at so
# many steps a second. An earlier forecast would mislead, since the first nodes can be costly ones.
STEPS_PER_SECOND, FIRST_FORECAST_WORK = 10_000_000, 16_000_000
LEAST_SHARE_DONE = 0.05  # for that reason too, a forecast never takes less than this to be done
MOST_RERANKED = 50_000  # products that are sorted in memory, where events are dependent, or summed for a peak
# Sequences that are solved together get this many times the work of limits/sharing.py, since their events of
# probability 1 stay variables.
TOGETHER_WORK_RATIO = 2
PROFILE_SHARE = 0.5  # for the times at which a top is measured, ahead of the sets that are valued at them
EXACT_BESIDE_SHARE = 0.5  # for the exact value beside the sets: it is welcome, but they were asked for
SEQUENCE_BDD_WORK = 20_000_000  # for that of a sequence, whose sets leave out the successes and so say less

# Importance.
IMPORTANCE_BDD_SHARE = 0.7  # for the BDD, or for those that bound it: the passes over them take time too
UNION_WORK = 1_000_000  # for Fussell-Vesely at --effort 1: it can cost far more than all the other measures
UNION_BDD_SHARE = 0.25  # of that work, for its BDD: the unions of a larger one would be out of reach
BIRNBAUM_WORK = 5_000_000  # for the digits of Birnbaum that a subtraction would cancel
# One BDD with the events of probability 0 or 1 as variables saves a BDD for each of them, but may be vastly
# larger. It gets this work, and so many times the work of the BDD in which they are constants.
UNFOLDED_WORK, UNFOLDED_RATIO = 300_000, 4
# Over time, Fussell-Vesely measures a union for each event. That is charged so many steps, so many more for
# each event's law, and one for so many values of a law. The unions are built from listed products.
UNION_CALL_WORK, UNION_EVENT_WORK, UNION_CELLS_PER_STEP = 10_000, 200, 10
UNION_PRODUCT_WORK = 500  # for each of those products
MOST_CANCELLED = 1e-4  # a frequency this much smaller than what was subtracted for it is computed afresh
CONDITIONAL_CELLS = 1 << 19  # numbers held at once while conditionals are averaged: a few megabytes

# Checks.
CHECK_SHARE = 0.5  # for the first of two steps that both decide a verdict: order or baseline, then the top
PASS_SECONDS = 3.0  # for numbers that decide no verdict, so that a check that passes stays quick
EXPLAIN_SECONDS = 15.0  # for those that explain why a top does not pass, which someone will read
MOST_COUNTED = 10_000  # smallest cut sets that are counted one by one, where the ZDD cannot count them
CONSTANT_TOP_WORK = 20_000  # in `ftq validate`: enough to find a small contradiction, not to solve a tree

# The probabilities of a tree's gates.
EASY_GATES_SHARE = 0.4  # for a quick try at every gate, so that a hard one does not starve the easy ones
TOP_GATE_SHARE = 0.6  # for the hard gates that the top's own value needs, ahead of the others
GATE_SECONDS = 1.0  # the least for a hard gate: a fair try at some beats a hopeless one at all

# Fuzzy probabilities.
FIRST_CUT_SHARE = 2 / 3  # the first alpha-cut builds the BDD, which the others reuse

# Orderings of the level-m bound.
MOST_ENUMERATED = 10  # products whose orderings are all tried: 3,628,800 values still fit in memory
MOST_BY_SUBSETS = 14  # products whose best and worst orderings are found from a table of all subsets
ORDERING_SAMPLES = 2000  # random orderings: enough for a histogram
FEWEST_SAMPLES = 10  # however costly they are, so that there is a spread to show
SAMPLED_ROWS = 200_000  # orderings times products, since each row is also a call from Python
LOCAL_MOVES = 5000  # tries at improving the best ordering, for rows too cheap to use up ORDERING_WORK
ORDERING_WORK = 200_000_000  # for the sample, and again for the moves: a high level makes each row costly

# Batches. A job is stopped from outside after HANG_FACTOR times its time limit and HANG_SECONDS more, which
# leaves it room to stop by itself and report what it has.
HANG_FACTOR, HANG_SECONDS = 1.1, 2
WORKER_GROWTH = 96 << 20  # bytes; a worker that keeps more is replaced, lest it count against the next model
CONNECT_SECONDS = 10  # for a Dask scheduler to answer, so that a wrong address is soon reported

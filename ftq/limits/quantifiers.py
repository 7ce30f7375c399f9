"""Shares of time and caps on work for a problem and the methods that quantify it.

A share is a fraction of the time that is left when the step starts. Work is counted in steps, or in nominal
seconds reckoned from the size of the tree, so that a model gives the same digits on any machine. The kernel
takes about ten million steps a second.
"""

# Running several methods on one top.
METHOD_SHARE = 0.8  # for each method but the last, so that a slow one leaves the others some time
REFERENCE_BDD_WORK = 2_000_000  # for an exact value that nobody asked for, only to compare with

# Finding the products that bounds are computed from.
PRODUCTS_BDD_SHARE = 0.7  # the rest is for the products themselves, or for a partial list
ALL_CUT_SETS_SHARE = 0.8  # the rest is for a partial list
PARTIAL_CUT_SETS_SHARE = 0.6  # the search takes all that it gets, and the bound is still to be computed
PARTIAL_CUT_SETS_COUNT = 100_000  # more add nothing to a lower bound
PRIME_IMPLICANTS_SHARE = 0.5  # the rest is for cut sets with the negations dropped
PRIME_IMPLICANTS_WORK = 2_000_000  # they can far outnumber the cut sets, so they get a short try
PRIME_IMPLICANTS_WORK_BY_NAME = 30_000_000  # a lower bound that was asked for cannot do without them

# The linear programme of `lp`, and of the test that a matrix is consistent.
LP_EVENTS = 18  # it has an unknown for each of their 2^n outcomes
LP_ROUNDS = 300  # of column generation; stopping early only loosens the bound
LP_ITERATIONS = 100_000  # of the simplex method, in all rounds together
LP_ROUND_ITERATIONS = 5000  # in one round, since the budget is checked only between rounds
CONSISTENCY_LEVEL = 8  # of the upper bound that a matrix's lower bound must not exceed

# Searches among the pairs of products. One that is cut short still gives a bound.
LEVEL_STEPS = 15_000_000  # for all the rows of `level` together
KOUNIAS_FULL_SIZE, KOUNIAS_FULL_STEPS = 24, 100_000_000  # enough to see every subset of so many products
KOUNIAS_TRIAL_SIZE, KOUNIAS_TRIAL_STEPS = 100, 3_000_000  # up to here a search often ends, so it gets a try
S2_STEPS, S2_STEPS_PER_LITERAL = 500_000, 12  # the greater of these, for S2 over all products from the ZDD

# `bonferroni` from K = 3 takes ever more products, until the sums pass the cap.
BONFERRONI_STEPS = 2_000_000  # for one list of products: about a second
BONFERRONI_FIRST_PRODUCTS = 12  # so many fit in those steps at any K

# `pivotal`, `disjoint` and `minterms` can take exponential time. Unless named, each gets a second or two.
PIVOTAL_STEPS = 400_000  # gate inputs visited
PIVOTAL_STEPS_PER_INPUT = 10  # on top of those, so that a large tree without repeated events is solved
DISJOINT_STEPS = 3_000_000  # products visited
DISJOINT_STEP_RATE = 3e7  # a second; no machine is faster, so a run that needs more is skipped at once
DISJOINT_EVENTS = 2000  # every product has two bits for each event
DISJOINT_PRODUCTS = 1_000_000  # of one gate, before absorption: they must fit in memory
MINTERMS_SECONDS = 2.0  # nominal
MINTERMS_EVENTS = 48  # no time limit would do for more
MINTERMS_TRIAL_SECONDS = 1.0  # by the clock; its pace is then known, and it stops if it cannot finish
MAX_DETAILS = 1000  # pivots or terms that a row lists, of what may be billions

# Methods that go state by state.
STATES_SHARE = 0.9  # the rest is for reporting what was reached
FTAIOPT_QUICK_SECONDS = 0.07  # nominal, without an EPS: it is part of the default table
# Steps of about 3 ns for a second try, by modules, if that run is too wide. It adds a tenth to the time.
FTAIOPT_QUICK_MODULES_WORK = 4_000_000
FTAIOPT_MODULES_WORK = 300_000_000  # such steps with --by-modules and no EPS
FTAIOPT_STATES = 10**15  # no run gets further
MONTE_CARLO_SAMPLES = 10**12  # a larger N is refused as a typing mistake

# Imprecise probabilities.
INTERVAL_BDD_SHARE = 0.6  # the rest is for enclosures, should the BDD not fit
FRECHET_LP_SHARE = 0.8  # the rest is for finishing gate by gate
FRECHET_LP_EVENTS = 14  # in a module; its linear programme has a column for each outcome
FRECHET_LP_ROUNDS = 60  # of refinement; each gains seven digits or more, and a float spans some 330

# By modules. The size of a module is the number of its gates' inputs.
PIVOTS = 32  # each adds a module or two for every method to bound
PIVOT_SHARE = 0.4  # the rest is for the first method
PIVOT_WORK = 9000  # the summed sizes of the modules that are pivoted on
PIVOT_FROM_INPUTS = 11  # a smaller module of the top is left to the method,
PIVOT_FROM_EXPECTED = 0.6  # unless so many of its inputs are expected to occur, which makes every bound loose
PIVOT_WIDTH = 1e-3  # of the top's probability: modules that add less together are left to the method
MODULE_SHARE = 0.8  # for a method on one module, so that a hopeless one leaves the others some time
# Of the time, for a method that uses all that it gets. Larger modules get more, and the last the rest.
MODULE_LEAST_SHARE = 0.1
MODULE_LEAST_WORK = 0.02  # of a method's cap: a module that matters little must be bounded all the same
ROUGH_WIDTH = 1e-3  # relative: what a module's rough bounds, from its most probable states, aim at
ROUGH_WORK, ROUGH_MOST_WORK = 3000, 2_000_000  # steps for those, for each unit of size, and in all
MODULE_PRIME_IMPLICANTS_WORK = 100_000  # for upper bounds; where it takes more, the cut sets give lower sums

"""Shares of time and caps on work for a problem and the methods that quantify it.

A share is a fraction of the time that is left when the step starts. Work is counted in steps, or in nominal
seconds reckoned from the size of the tree, so that a model gives the same digits on any machine. The kernel
takes about ten million steps a second.
"""

# Running several methods on one top.
METHOD_SHARE = 0.8  # for each method but the last, so that a slow one leaves the others some time
REFERENCE_BDD_WORK = 2_000_000  # for an exact value that nobody asked for, only to compare with

# Testing a tree with negations for coherence. Past either cap it counts as not coherent, which is safe.
COHERENCE_TEST_EVENTS = 64
COHERENCE_TEST_WORK = 1_000_000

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

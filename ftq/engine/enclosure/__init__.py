"""Enclosures: a guaranteed lower and upper bound, for tops whose exact BDD does not fit.

`upper_bound` gives one bound on the `hard_part` of a top at one tolerance, a `side` chooses the tolerances,
and `refinement` tightens both sides, round by round. `first_bounds` is for when there is no time for any.
"""

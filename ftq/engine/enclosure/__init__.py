"""Enclosures: a guaranteed lower and upper bound, for tops whose exact BDD does not fit.

`upper_bound` gives one bound at one tolerance, and `refinement` tightens both, round by round.
"""

"""A problem: one top event of a model, with all that is derived from it, each part on first use.

`base.Problem` is what every quantifier can rely on. `FaultTreeProblem` and `MatrixProblem` are its two kinds,
and `tops.problem_of` makes the right one. `reading` takes a fault tree and its data from the model.
"""

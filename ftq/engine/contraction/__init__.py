"""The exact probability of a module by tensor contraction, for graphs of small width whose BDDs explode.

`network` writes a graph as tensors, `planning` finds a cheap order in which to contract them, and `slices`
runs that plan. The cost follows the graph's treewidth and not its function, so it complements the BDD.
"""

"""The exact probability of a module by tensor contraction, for graphs of small width whose BDDs explode.

`network` writes a graph as tensors, `planning` finds a cheap order in which to contract them, `layout`
turns that plan into the kernel's steps, and `slices` runs them. `search` does all this in turns. The cost
follows the graph's treewidth and not its function, so it complements the BDD.
"""

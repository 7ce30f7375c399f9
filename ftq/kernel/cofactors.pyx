"""The probabilities of a BDD's cofactors by its first variables, all from one pass."""

from libc.stdint cimport uint32_t

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport Block, Node, edge


def cofactor_probabilities(Forest forest, budget, probabilities, assignments):
    """The probability of the last module's function under each assignment.

    An assignment gives true or false to variables 0, 1, ..., which must be the first in the order. So each
    cofactor is an edge of the BDD, found by following the assignment down from the root.
    """
    cdef Block leaves = forest.leaf_probabilities(budget, probabilities)
    cdef Block block = Block(budget, 4 * <size_t>forest.size * sizeof(double))
    cdef double* values = <double*>block.data
    cdef edge f, root = forest.root(forest.modules - 1)
    cdef Node node
    with nogil:
        forest.evaluate(<double*>leaves.data, values, values + 2 * <size_t>forest.size)
    found = []
    for states in assignments:
        f = root
        while f > 1 and forest.nodes[f >> 1].var < <uint32_t>len(states):
            node = forest.nodes[f >> 1]
            f = (node.high if states[node.var] else node.low) ^ (f & 1)
        found.append(min(1.0, values[f]))
    return found

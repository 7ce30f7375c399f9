"""The probability of the union of the products that hold a literal, for Fussell-Vesely importance.

The products overlap, so their sum is only a bound. Their union is built as a BDD, which gives it exactly.
"""

cimport cython
from libc.math cimport signbit
from libc.stdint cimport uint32_t

from ftq.kernel.forest cimport blend
from ftq.kernel.products cimport Products
from ftq.kernel.table cimport COVER, STOP, Block, Node, Table, bdd_node, disjoin, edge, reals, cache_lookup, cache_insert, step


@cython.final
cdef class Covers:
    """Builds such unions in the table of a `Products`, so that one literal reuses the work for another."""

    cdef Table table
    cdef Block probability_block, value_block

    def __cinit__(self, Products products, probabilities):
        """`probabilities` has the probability of each variable of the products: a leaf's, and then its negation's."""
        if len(probabilities) != products.variables:
            raise ValueError("every variable needs a probability")
        self.table = products.table
        self.probability_block = reals(self.table.budget, probabilities)
        self.value_block = Block(self.table.budget, 2 * sizeof(double))

    def given(self, edge family, uint32_t variable):
        """The probability that some product with this variable holds, given that the variable does."""
        cdef edge union
        with nogil:
            union = cover(self.table, family, variable)
        self.table.checked(union)
        cdef size_t needed = 2 * <size_t>self.table.capacity * sizeof(double)
        if needed > self.value_block.size:
            self.value_block = Block(self.table.budget, needed)
        cdef double result
        with nogil:
            result = edge_probability(self.table.nodes, <double*>self.probability_block.data, <double*>self.value_block.data, union)
        return result


cdef edge cover(Table table, edge family, uint32_t wanted) noexcept nogil:
    """The BDD of the union of the products that hold `wanted`, taken without it; of all, if that is STOP."""
    cdef Node node = table.nodes[family >> 1]
    if family <= 1 or node.var > wanted:
        return family if wanted == STOP else 0
    if node.var == wanted:
        return cover(table, node.high, STOP)
    cdef edge low = cache_lookup(table, family, wanted, COVER)
    if low != STOP:
        return low
    if step(table):
        return STOP
    low = cover(table, node.low, wanted)
    if low == STOP:
        return STOP
    cdef edge high = cover(table, node.high, wanted), result
    cdef Node rest = table.nodes[low >> 1]
    if node.var & 1:
        result = bdd_node(table, node.var - 1, disjoin(table, low, high), low)
    elif rest.var == node.var:  # other products hold this leaf's negation
        result = bdd_node(table, node.var, rest.low ^ (low & 1), disjoin(table, rest.high ^ (low & 1), high))
    else:
        result = bdd_node(table, node.var, low, disjoin(table, low, high))
    return cache_insert(table, family, wanted, COVER, result)


cdef double edge_probability(const Node* nodes, const double* probabilities, double* values, edge f) noexcept nogil:
    """An edge's probability. `values` holds those known, negated, so that 0 differs from unknown."""
    if f <= 1:
        return f
    cdef Node node = nodes[f >> 1]
    if not signbit(values[f]):
        values[f] = -blend(
            probabilities[node.var],
            probabilities[node.var + 1],
            edge_probability(nodes, probabilities, values, node.high ^ (f & 1)),
            edge_probability(nodes, probabilities, values, node.low ^ (f & 1)),
        )
    return -values[f]

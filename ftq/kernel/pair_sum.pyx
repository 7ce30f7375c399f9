"""The sum of P(Ci and Cj) over all ordered pairs of a family's products, without listing them.

It gives S2, the second term of inclusion-exclusion. The recursion is ftq's own: split two families on their
top variable x. A pair in which either product holds x has the factor P(x) once, and the others lack it. Each
pair of nodes is computed once, so the cost is at most the square of the ZDD's size.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftq.kernel.table cimport Block, Node, edge, reals, retain
from ftq.kernel.zdd cimport Zdd

cdef struct Slot:
    uint64_t key
    double value


def sum_of_pairs(budget, Zdd zdd, probabilities, int64_t steps):
    """For products without negations; pairs (i, i) count too. None if it takes more than so many steps."""
    if 20 * <int64_t>zdd.size > steps:  # a node is met in many pairs, so it would not end
        return None
    cdef PairSum pair_sum = PairSum(budget, zdd, probabilities, steps)
    cdef double total = 0
    with nogil:
        if pair_sum.rank_labels(zdd.size):
            total = pair_sum.pairs(zdd.root, zdd.root)
    return total if pair_sum.steps >= 0 else None


@cython.final
cdef class PairSum:
    """The recursion over pairs of nodes, and its hash table of results."""

    cdef const Node* nodes
    cdef double* probability
    cdef uint32_t* rank
    cdef Slot* slots
    cdef int shift
    cdef int64_t steps  # that are left
    cdef list blocks

    def __cinit__(self, budget, Zdd zdd, probabilities, int64_t steps):
        if len(probabilities) != zdd.labels:
            raise ValueError("every label needs a probability")
        bits = int(2 * min(int(steps), (int(zdd.size) + 1) ** 2)).bit_length()
        self.nodes, self.steps, self.shift, self.blocks = zdd.nodes, steps, 64 - bits, []
        self.probability = <double*>retain(self.blocks, reals(budget, probabilities))
        self.rank = <uint32_t*>retain(self.blocks, Block(budget, zdd.labels * sizeof(uint32_t)))
        self.slots = <Slot*>retain(self.blocks, Block(budget, sizeof(Slot) * (<size_t>1 << <int>bits)))

    cdef bint rank_labels(self, uint32_t size) noexcept nogil:
        """Rank each label above all that stand under it, since a finished ZDD has forgotten its order."""
        cdef int64_t visits = 100 * self.steps  # a visit costs far less than a step
        cdef bint changed = True
        cdef uint32_t i
        while changed:
            changed = False
            for i in range(1, size):
                changed |= self.lift(self.nodes[i].var, self.nodes[i].low)
                changed |= self.lift(self.nodes[i].var, self.nodes[i].high)
            visits -= size
            if visits < 0:
                self.steps = -1
                return False
        return True

    cdef inline bint lift(self, uint32_t label, edge child) noexcept nogil:
        if child <= 1 or self.rank[label] > self.rank[self.nodes[child >> 1].var]:
            return False
        self.rank[label] = self.rank[self.nodes[child >> 1].var] + 1
        return True

    cdef inline uint64_t height(self, edge f) noexcept nogil:
        if f <= 1:
            return 0
        return (<uint64_t>self.rank[self.nodes[f >> 1].var] + 1) << 32 | self.nodes[f >> 1].var

    cdef inline Slot* slot(self, uint64_t key) noexcept nogil:
        cdef uint64_t place = key * 0x9E3779B97F4A7C15ULL >> self.shift
        while self.slots[place].key and self.slots[place].key != key:
            place = (place + 1) & (0xFFFFFFFFFFFFFFFFULL >> self.shift)
        return self.slots + place

    cdef double pairs(self, edge f, edge g) noexcept nogil:
        """The sum, over a product of f and a product of g, of the probability that both hold."""
        if f == 0 or g == 0 or self.steps < 0:
            return 0
        if f == 1 and g == 1:
            return 1
        cdef uint64_t key = <uint64_t>max(f, g) << 32 | min(f, g)
        cdef Slot* known = self.slot(key)
        if known.key:
            return known.value
        self.steps -= 1
        if self.height(f) < self.height(g):
            f, g = g, f
        cdef Node a = self.nodes[f >> 1], b = self.nodes[g >> 1]
        cdef double without, holding
        if self.height(f) == self.height(g):
            without = self.pairs(a.low, b.low)
            holding = self.pairs(a.high, b.high)
            holding += self.pairs(a.high, b.low)
            holding += self.pairs(a.low, b.high)
        else:
            without = self.pairs(a.low, g)
            holding = self.pairs(a.high, g)
        known = self.slot(key)
        known[0] = Slot(key, without + self.probability[a.var] * holding)
        return known.value

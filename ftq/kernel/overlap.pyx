"""A variable order from a depth-first walk that goes next to the input that overlaps most with what is placed.

Nodes and literals are numbered as in ftq.logic.graph. Each gate has the set of its variables as a row of bits.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport qsort

from ftq.kernel.table cimport Block, retain

cdef extern from * nogil:
    int count_bits "__builtin_popcountll"(uint64_t)

cdef struct Choice:  # an input that is yet to be visited
    double key
    uint32_t total  # its variables
    uint32_t place  # before the sort, which makes that stable
    uint32_t node


cdef int best_last(const void* left, const void* right) noexcept nogil:
    cdef const Choice* a = <const Choice*>left
    cdef const Choice* b = <const Choice*>right
    if a.key != b.key:
        return -1 if a.key > b.key else 1
    if a.total != b.total:
        return -1 if a.total > b.total else 1
    return -1 if a.place < b.place else 1


@cython.final
cdef class OverlapWalk:
    """A graph, ready to be walked. The inputs of gate g are `inputs[starts[g]:starts[g + 1]]`, last first."""

    cdef uint32_t first, root
    cdef size_t words
    cdef uint32_t* starts
    cdef uint32_t* inputs
    cdef uint32_t* totals  # by gate
    cdef uint64_t* supports  # by gate
    cdef uint64_t* placed
    cdef Choice* choices  # laid out as `inputs`
    cdef uint32_t* path  # pairs: a gate, and how many of its choices are left
    cdef list blocks

    def __cinit__(self, budget, uint32_t variables, gates, uint32_t root):
        cdef size_t count = len(gates), edges = sum([len(own) for _, own in gates]), gate, word, used = 0
        cdef uint32_t node
        cdef uint64_t* support
        self.first, self.root, self.words, self.blocks = variables + 1, root >> 1, variables // 64 + 1, []
        self.starts = <uint32_t*>retain(self.blocks, Block(budget, (4 * count + edges + 1) * sizeof(uint32_t)))
        self.totals, self.path = self.starts + count + 1, self.starts + 2 * count + 1
        self.inputs = self.path + 2 * count
        self.placed = <uint64_t*>retain(self.blocks, Block(budget, (count + 1) * self.words * sizeof(uint64_t)))
        self.supports = self.placed + self.words
        self.choices = <Choice*>retain(self.blocks, Block(budget, edges * sizeof(Choice)))
        for gate, (_, own) in enumerate(gates):
            support = self.supports + gate * self.words
            for literal in reversed(own):
                node = self.inputs[used] = <uint32_t>literal >> 1
                used += 1
                if node < self.first:
                    support[node // 64] |= 1ULL << node % 64
                else:
                    for word in range(self.words):
                        support[word] |= self.supports[(node - self.first) * self.words + word]
            self.starts[gate + 1], self.totals[gate] = used, self.unplaced(self.first + gate)

    def order(self, bint by_fraction, uint32_t most_reranked):
        """The variables, as the walk meets them. It can be made once.

        The next input is the one with the smallest fraction of its variables not yet placed, or else the one
        with the most placed. More than `most_reranked` inputs are ranked only once.
        """
        cdef uint32_t node = self.root, depth = 0, gate, left, i
        order = []
        while True:
            if node >= self.first and self.unplaced(node):
                gate = node - self.first
                left = self.starts[gate + 1] - self.starts[gate]
                for i in range(self.starts[gate], self.starts[gate + 1]):
                    self.choices[i].node = self.inputs[i]
                if left > most_reranked:
                    self.rank(gate, left, by_fraction, False)
                self.path[2 * depth], self.path[2 * depth + 1] = gate, left
                depth += 1
            elif 0 < node < self.first and self.unplaced(node):
                self.placed[node // 64] |= 1ULL << node % 64
                order.append(node - 1)
            left = 0
            while not left:
                if not depth:
                    return order
                gate, left = self.path[2 * depth - 2], self.path[2 * depth - 1]
                if 1 < left <= most_reranked:
                    left = self.rank(gate, left, by_fraction, True)
                depth -= not left
            node, self.path[2 * depth - 1] = self.choices[self.starts[gate] + left - 1].node, left - 1

    cdef uint32_t rank(self, uint32_t gate, uint32_t count, bint by_fraction, bint pruning) noexcept nogil:
        """Sort a gate's choices, the best last, and count them. With `pruning`, those that add nothing go."""
        cdef Choice* choices = self.choices + self.starts[gate]
        cdef uint32_t i, kept = 0, node, total
        cdef double fresh
        for i in range(count):
            node = choices[i].node
            fresh, total = self.unplaced(node), 1 if node < self.first else self.totals[node - self.first]
            choices[kept] = Choice(fresh / total if by_fraction else fresh - total, total, kept, node)
            kept += fresh > 0 or not pruning
        qsort(choices, kept, sizeof(Choice), best_last)
        return kept

    cdef inline uint32_t unplaced(self, uint32_t node) noexcept nogil:
        """How many of a node's variables are not yet placed."""
        if node < self.first:
            return not self.placed[node // 64] >> node % 64 & 1
        cdef const uint64_t* support = self.supports + (node - self.first) * self.words
        cdef size_t word
        cdef uint32_t count = 0
        for word in range(self.words):
            if support[word]:
                count += count_bits(support[word] & ~self.placed[word])
        return count

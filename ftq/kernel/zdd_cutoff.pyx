"""The sets of a ZDD that weigh at most so much: what a cut-off keeps.

A node is reached with many different weights above it, but most of them keep the same sets under it. So each
result is remembered with the whole range of room for which it holds, in a search tree for that node. The work
then follows the size of the result, and not the number of different weights.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t

from ftq.kernel.table cimport STOP, Block, Node, Table, edge, step, zdd_node
from ftq.kernel.zdd cimport Zdd, at, extract

cdef int64_t ENDLESS = 1LL << 61  # no weight is greater, so sums of two never overflow

cdef struct Kept:  # the sets that are kept of a node's, for any room from `least` to just under `beyond`
    edge sets
    int64_t least
    int64_t beyond

cdef struct Known:  # in a binary search tree; entry 0 is none
    Kept kept
    uint32_t children[2]


def at_most(budget, Zdd zdd, bytes weights, int64_t most):
    """The sets that weigh at most `most`, which must be below zdd.HEAVIEST. Weights are as for a `Zdd`."""
    if <size_t>len(weights) != zdd.labels * sizeof(int64_t) or most >= ENDLESS:
        raise ValueError("every label needs a weight, and the limit must be below the heaviest")
    cdef Search search = Search(budget, zdd, weights)
    cdef Kept kept
    with nogil:
        kept = search.keep(zdd.root, most)
    return extract(search.table, kept.sets, NULL, zdd.labels)


@cython.final
cdef class Search:
    cdef Table table
    cdef const Node* nodes
    cdef const int64_t* weight
    cdef int64_t* lightest
    cdef uint32_t* trees  # by node: the root of its search tree
    cdef Block lightest_block, tree_block, known_block
    cdef size_t used

    def __cinit__(self, budget, Zdd zdd, bytes weights):
        self.table, self.nodes, self.weight = Table(budget), zdd.nodes, <const int64_t*><const char*>weights
        self.lightest_block = Block(budget, (<size_t>zdd.size + 1) * sizeof(int64_t))
        self.tree_block = Block(budget, <size_t>zdd.size * sizeof(uint32_t))
        self.known_block, self.used = Block(budget, 1024 * sizeof(Known)), 1
        self.lightest, self.trees = <int64_t*>self.lightest_block.data, <uint32_t*>self.tree_block.data
        self.lightest[0] = ENDLESS
        cdef uint32_t i
        cdef Node node
        for i in range(1, zdd.size):
            node = self.nodes[i]
            self.lightest[i + 1] = min(self.lightest[at(node.low)], self.weight[node.var] + self.lightest[at(node.high)])

    cdef Kept keep(self, edge f, int64_t room) noexcept nogil:
        """The sets of f that weigh at most `room`, which are STOP if the search was stopped."""
        if room < self.lightest[at(f)]:
            return Kept(0, -ENDLESS, self.lightest[at(f)])
        if f == 1:
            return Kept(1, 0, ENDLESS)
        cdef Known* known = <Known*>self.known_block.data
        cdef uint32_t entry = self.trees[f >> 1], parent = 0
        cdef bint side = False
        while entry:
            if known[entry].kept.least <= room < known[entry].kept.beyond:
                return known[entry].kept
            if step(self.table):
                return Kept(STOP, 0, 0)
            parent, side = entry, room >= known[entry].kept.beyond
            entry = known[entry].children[side]
        if step(self.table):
            return Kept(STOP, 0, 0)
        cdef Node node = self.nodes[f >> 1]
        cdef int64_t weight = self.weight[node.var]
        cdef Kept low = self.keep(node.low, room)
        if low.sets == STOP:
            return low
        cdef Kept high = self.keep(node.high, room - weight)
        cdef Kept kept = Kept(
            zdd_node(self.table, node.var, low.sets, high.sets),
            max(low.least, high.least + weight if high.sets else -ENDLESS),
            min(low.beyond, high.beyond + weight),
        )
        if (self.used + 1) * sizeof(Known) > self.known_block.size and not self.grow():
            return Kept(STOP, 0, 0)
        known = <Known*>self.known_block.data
        known[self.used].kept = kept
        known[self.used].children[0] = known[self.used].children[1] = 0
        if parent:
            known[parent].children[side] = self.used
        else:
            self.trees[f >> 1] = self.used
        self.used += 1
        return kept

    cdef bint grow(self) noexcept with gil:
        """Double the room for results. If that fails, the table keeps the exception."""
        try:
            self.known_block.grow(2 * self.known_block.size)
        except BaseException as error:
            self.table.error = error
            return False
        return True

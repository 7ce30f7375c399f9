"""Bounds on a module's probability and on its partial derivatives, when each leaf's lies in a range.

They drive the branch and bound in ftq.engine.ranges. The probability is linear in each leaf's, so it is
highest at a corner of the box of ranges. Letting every node pick an end of its leaf's range for itself allows
all corners and more, so one pass up gives an upper bound. A leaf whose derivative keeps one sign over the box
can be fixed at one end without losing the maximum.

A face of the box has one byte for each leaf: LOW, HIGH or FREE. Probabilities are pairs, as in forest.pyx.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from ftq.kernel.forest cimport Forest, blend
from ftq.kernel.table cimport Block, Node, edge, retain

cdef enum:
    LOW = 0
    HIGH = 1
    FREE = 2

cdef struct Probability:
    double p
    double q

cdef struct Leaf:
    Probability ends[2]
    double min_derivative, max_derivative  # of the module's probability in this leaf's, over the face
    double loss[2]  # what the bound would lose, to first order, if all its nodes took that end

cdef struct Edge:
    double least, most  # its probability
    double least_reach, most_reach  # the probability of a path from the root to it
    double reach  # the same, where each node picks the end that is best for it


cdef inline double minus(Probability a, Probability b) noexcept nogil:
    """a - b, from the side on which it does not cancel."""
    return a.p - b.p if a.p + b.p < 1 else b.q - a.q


@cython.final
cdef class Derivatives:
    """A copy of one module's BDD, with the intervals that the two passes compute on a face."""

    cdef list blocks
    cdef Node* nodes
    cdef Edge* edges
    cdef Leaf* leaves
    cdef uint32_t size, count
    cdef edge root

    def __cinit__(self, budget, Forest forest, uint32_t module, leaves, ranges):
        """A module of a forest, with its leaves and the two probabilities that each lies between."""
        if module >= forest.modules or len(leaves) != len(ranges):
            raise ValueError("it takes a module, and a range for each leaf")
        cdef uint32_t i, start = forest.ends[module - 1] if module else 1
        cdef edge shift = 2 * (start - 1)
        self.size, self.count, self.blocks = forest.ends[module] - start + 1, len(leaves), []
        self.nodes = <Node*>retain(self.blocks, Block(budget, self.size * sizeof(Node)))
        self.edges = <Edge*>retain(self.blocks, Block(budget, 2 * <size_t>self.size * sizeof(Edge)))
        self.leaves = <Leaf*>retain(self.blocks, Block(budget, (self.count + 1) * sizeof(Leaf)))
        for i, (low, high) in enumerate(ranges):
            self.leaves[i].ends[LOW] = Probability(low[0], low[1])
            self.leaves[i].ends[HIGH] = Probability(high[0], high[1])
        cdef dict places = {leaf: place for place, leaf in enumerate(leaves)}
        cdef Node node
        for i in range(1, self.size):
            node = forest.nodes[start + i - 1]
            self.nodes[i] = Node(places[node.var], shifted(node.low, shift), shifted(node.high, shift))
        self.root = shifted(forest.roots[module], shift)
        self.edges[1].least = self.edges[1].most = 1

    def bound(self, const uint8_t[::1] face, bint negated):
        """An upper bound on the module's probability, or its negation's, on a face. Exact at a corner."""
        if face.shape[0] != self.count:
            raise ValueError("every leaf needs a side")
        with nogil:
            self.ascend(&face[0])
        cdef Probability most = self.most(self.root ^ negated)
        return min(1.0, most.p), min(1.0, most.q)

    def tighten(self, uint8_t[::1] face, bint negated):
        """Fix each leaf whose derivative keeps its sign on the face that `bound` was last given.

        Returns the corner that most nodes favour, and the free leaf on which they disagree most, or -1.
        """
        if face.shape[0] != self.count:
            raise ValueError("every leaf needs a side")
        with nogil:
            self.descend(&face[0], self.root ^ negated)
        cdef bytearray corner = bytearray(face)
        cdef double dispute, worst = 0
        cdef long i, disputed = -1
        cdef Leaf* leaf
        for i in range(self.count):
            leaf = self.leaves + i
            if face[i] != FREE:
                continue
            if leaf.min_derivative >= 0 or leaf.max_derivative <= 0:
                corner[i] = face[i] = HIGH if leaf.min_derivative >= 0 else LOW
                continue
            corner[i] = HIGH if leaf.loss[HIGH] < leaf.loss[LOW] else LOW
            dispute = min(leaf.loss[LOW], leaf.loss[HIGH])
            if dispute > worst:
                worst, disputed = dispute, i
        return corner, disputed

    cdef inline Probability most(self, edge e) noexcept nogil:
        return Probability(self.edges[e].most, self.edges[e ^ 1].least)

    cdef inline Probability least(self, edge e) noexcept nogil:
        return Probability(self.edges[e].least, self.edges[e ^ 1].most)

    cdef void ascend(self, const uint8_t* face) noexcept nogil:
        """The pass up: the least and the most probability of every edge."""
        cdef uint32_t i, flip
        cdef Node node
        cdef Probability a, b
        cdef Edge* low
        cdef Edge* high
        for i in range(1, self.size):
            node = self.nodes[i]
            a = self.leaves[node.var].ends[face[node.var] == HIGH]
            b = self.leaves[node.var].ends[face[node.var] != LOW]
            for flip in range(2):
                low, high = self.edges + (node.low ^ flip), self.edges + (node.high ^ flip)
                self.edges[2 * i + flip] = Edge(
                    min(blend(a.p, a.q, high.least, low.least), blend(b.p, b.q, high.least, low.least)),
                    max(blend(a.p, a.q, high.most, low.most), blend(b.p, b.q, high.most, low.most)),
                    0, 0, 0,
                )

    cdef void descend(self, const uint8_t* face, edge root) noexcept nogil:
        """The pass down. A leaf's derivative is the sum over its nodes of reach times (high less low)."""
        cdef uint32_t i
        cdef edge e, low, high
        cdef Edge here
        cdef Leaf* leaf
        cdef Probability a, b, picked
        cdef double step, gain
        for i in range(self.count):
            leaf = self.leaves + i
            leaf.min_derivative = leaf.max_derivative = leaf.loss[LOW] = leaf.loss[HIGH] = 0
        self.edges[root].least_reach = self.edges[root].most_reach = self.edges[root].reach = 1
        for e in range(2 * self.size - 1, 1, -1):
            here = self.edges[e]
            if here.most_reach == 0:
                continue
            i = self.nodes[e >> 1].var
            low, high, leaf = self.nodes[e >> 1].low ^ (e & 1), self.nodes[e >> 1].high ^ (e & 1), self.leaves + i
            a, b = leaf.ends[face[i] == HIGH], leaf.ends[face[i] != LOW]
            picked = a
            if face[i] == FREE:
                step = minus(self.least(high), self.most(low))
                leaf.min_derivative += step * (here.least_reach if step > 0 else here.most_reach)
                step = minus(self.most(high), self.least(low))
                leaf.max_derivative += step * (here.most_reach if step > 0 else here.least_reach)
                step = minus(self.most(high), self.most(low))
                gain = here.reach * step * minus(b, a)
                if step > 0:
                    picked = b
                    leaf.loss[LOW] += gain
                else:
                    leaf.loss[HIGH] -= gain
            self.edges[high].least_reach += here.least_reach * a.p
            self.edges[high].most_reach += here.most_reach * b.p
            self.edges[high].reach += here.reach * picked.p
            self.edges[low].least_reach += here.least_reach * b.q
            self.edges[low].most_reach += here.most_reach * a.q
            self.edges[low].reach += here.reach * picked.q


cdef inline edge shifted(edge e, edge shift) noexcept nogil:
    return e - shift if e > 1 else e

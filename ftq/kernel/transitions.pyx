"""The failure frequency of a top: the rate at which its function turns from false to true.

Independent events change one at a time. So for a node f with variable x, whose failure and repair
frequencies are w and v,

    W(f) = p W(high) + (1 - p) W(low) + w P(high and not low) + v P(low and not high).

A module enters its parent as a leaf, with its own W and that of its negation as w and v. Where a function is
monotone in x, one of the last two probabilities is 0 and the other is a difference. For the other variables,
the binate ones, both come from walking the two BDDs together, as Bryant's `apply` does.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ftq.kernel.forest cimport Forest, blend
from ftq.kernel.table cimport STOP, Block, Node, edge, integers, retain

cdef enum:
    CHECK_EVERY = 1 << 16

cdef struct Critical:  # of a node with a binate variable; else STOP in both
    uint32_t failing  # the value that is P(high and not low)
    uint32_t repairing  # P(low and not high)


@cython.final
cdef class Transitions:
    """A forest, and the conjunctions of two edges that its binate nodes need. Threads can share one.

    Values are numbered: the edges, and then the conjunctions. Each conjunction is a Node over values.
    """

    cdef readonly size_t length  # steps for one point
    cdef Forest forest
    cdef list blocks
    cdef Block pairs, leaves
    cdef uint32_t count, rows
    cdef uint32_t* pair_ends  # by module
    cdef uint32_t* events  # by row
    cdef Critical* critical  # by node

    def __cinit__(self, budget, Forest forest, places, probabilities, varying, binate):
        """`varying` lists the events that have a row in the tables given to `run`; the rest never change.

        `binate` must hold every leaf in which its module's function is not monotone, up or down.
        """
        self.forest, self.blocks, self.rows = forest, [], len(varying)
        self.leaves, self.pairs = forest.leaf_probabilities(budget, probabilities), Block(budget, 64 * sizeof(Node))
        self.events = <uint32_t*>retain(self.blocks, integers(budget, varying))
        self.pair_ends = <uint32_t*>retain(self.blocks, Block(budget, forest.modules * sizeof(uint32_t)))
        self.critical = <Critical*>retain(self.blocks, Block(budget, forest.size * sizeof(Critical)))
        cdef Block place = integers(budget, places)
        cdef uint8_t[::1] changes = bytearray(forest.events + forest.modules)
        cdef uint32_t module, i, start = 1
        cdef Node node
        for i in varying:
            if i >= forest.events:
                raise IndexError("no such event")
            changes[i] = True
        for module in range(forest.modules):
            known = {}
            for i in range(start, forest.ends[module]):
                node = forest.nodes[i]
                changes[forest.events + module] |= changes[node.var]
                self.critical[i] = Critical(STOP, STOP)
                if changes[node.var] and node.var in binate:
                    self.critical[i].failing = self.conjoin(budget, node.high, node.low ^ 1, <uint32_t*>place.data, known)
                    self.critical[i].repairing = self.conjoin(budget, node.low, node.high ^ 1, <uint32_t*>place.data, known)
            start, self.pair_ends[module] = forest.ends[module], self.count
        self.length = 6 * <size_t>forest.size + self.count

    cdef uint32_t conjoin(self, budget, edge f, edge g, const uint32_t* place, dict known) except? STOP:
        """The value that is P(f and g), after adding the conjunctions that it needs."""
        cdef list waiting = [(f, g)]
        cdef edge a, b
        cdef Node x, y
        cdef uint32_t var, low, high
        while waiting:
            a, b = waiting[len(waiting) - 1]
            if conjunction(a, b, known) != STOP:
                waiting.pop()
                continue
            x, y = self.forest.nodes[a >> 1], self.forest.nodes[b >> 1]
            var = x.var if place[x.var] < place[y.var] else y.var
            x, y = cofactors(x, a, var), cofactors(y, b, var)
            low, high = conjunction(x.low, y.low, known), conjunction(x.high, y.high, known)
            if low == STOP:
                waiting.append((x.low, y.low))
            elif high == STOP:
                waiting.append((x.high, y.high))
            else:
                known[key(a, b)] = self.append(budget, Node(var, low, high))
        return conjunction(f, g, known)

    cdef uint32_t append(self, budget, Node pair) except STOP:
        if self.count % CHECK_EVERY == 0:
            budget.check()
        if 2 * <size_t>self.forest.size + self.count >= STOP:
            raise budget.memory.exhausted()
        if (self.count + 1) * sizeof(Node) > self.pairs.size:
            self.pairs.grow(2 * self.pairs.size)
        (<Node*>self.pairs.data)[self.count] = pair
        self.count += 1
        return 2 * self.forest.size + self.count - 1

    def run(
        self,
        budget,
        const double[:, ::1] p,
        const double[:, ::1] q,
        const double[:, ::1] failure,
        const double[:, ::1] repair,
        double[::1] out,
        size_t start,
        size_t stop,
    ):
        """Fill out[start:stop] from those columns of the events' probabilities and frequencies."""
        if stop > <size_t>out.shape[0] or not (
            p.shape[0] == q.shape[0] == failure.shape[0] == repair.shape[0] == self.rows
            and p.shape[1] == q.shape[1] == failure.shape[1] == repair.shape[1] == out.shape[0]
        ):
            raise ValueError("the tables do not fit the forest")
        cdef list blocks = []
        cdef size_t edges = 2 * <size_t>self.forest.size, column, row, work = 0
        cdef double* leaves = <double*>retain(blocks, Block(budget, self.leaves.size))
        cdef double* changes = <double*>retain(blocks, Block(budget, self.leaves.size))
        cdef double* values = <double*>retain(blocks, Block(budget, (edges + self.count) * sizeof(double)))
        cdef double* entries = <double*>retain(blocks, Block(budget, edges * sizeof(double)))
        cdef uint32_t event
        memcpy(leaves, self.leaves.data, self.leaves.size)
        with nogil:
            for column in range(start, stop):
                for row in range(self.rows):
                    event = self.events[row]
                    leaves[2 * event], leaves[2 * event + 1] = p[row, column], q[row, column]
                    changes[2 * event], changes[2 * event + 1] = failure[row, column], repair[row, column]
                self.forest.evaluate(leaves, values)
                out[column] = self.frequency(leaves, changes, values, entries)
                work += self.length
                if work > 64 * CHECK_EVERY:
                    work = 0
                    with gil:
                        budget.check()

    cdef double frequency(self, const double* leaves, double* changes, double* values, double* entries) noexcept nogil:
        """Fill `entries` with W of every edge, and `changes` with w and v of every module's leaf."""
        cdef uint32_t module, i, start = 1, first_pair = 0
        cdef edge root = 0
        cdef Node node
        cdef double p, q, w, v, up, down
        for module in range(self.forest.modules):
            for i in range(first_pair, self.pair_ends[module]):
                node = (<Node*>self.pairs.data)[i]
                p, q = leaves[2 * node.var], leaves[2 * node.var + 1]
                values[2 * self.forest.size + i] = blend(p, q, values[node.high], values[node.low])
            for i in range(start, self.forest.ends[module]):
                node = self.forest.nodes[i]
                p, q = leaves[2 * node.var], leaves[2 * node.var + 1]
                w, v = changes[2 * node.var], changes[2 * node.var + 1]
                if self.critical[i].failing == STOP:
                    up = difference(values, node.high, node.low)
                    up, down = max(up, 0.0), max(-up, 0.0)
                else:
                    up, down = values[self.critical[i].failing], values[self.critical[i].repairing]
                entries[2 * i] = p * entries[node.high] + q * entries[node.low] + w * up + v * down
                entries[2 * i + 1] = p * entries[node.high ^ 1] + q * entries[node.low ^ 1] + w * down + v * up
            start, first_pair, root = self.forest.ends[module], self.pair_ends[module], self.forest.roots[module]
            changes[2 * (self.forest.events + module)] = entries[root & ~1U]
            changes[2 * (self.forest.events + module) + 1] = entries[root | 1]
        return entries[root]


cdef inline double difference(const double* values, edge a, edge b) noexcept nogil:
    """P(a) - P(b), from the side on which less cancels."""
    return values[a] - values[b] if values[a] + values[b] < 1 else values[b ^ 1] - values[a ^ 1]


cdef inline Node cofactors(Node node, edge e, uint32_t var) noexcept:
    """An edge's function with `var` false and true. `node` is the edge's own, and `var` is not below it."""
    return Node(var, node.low ^ (e & 1), node.high ^ (e & 1)) if node.var == var else Node(var, e, e)


cdef inline uint64_t key(edge a, edge b) noexcept:
    return <uint64_t>min(a, b) << 32 | max(a, b)


cdef inline uint32_t conjunction(edge a, edge b, dict known) except? STOP:
    """The value that is P(a and b), or STOP if there is none yet."""
    if a == 0 or b == 0 or a == b ^ 1:
        return 0
    if a == 1 or b == 1 or a == b:
        return max(a, b)
    return known.get(key(a, b), STOP)

"""Builds the BDD of a circuit. It can pause at a work limit and go on, so that variable orders can race."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from ftq.kernel.breadth cimport Conjoiner
from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport AND_WITHIN, STOP, Block, Node, Table, bdd_node, edge, integers, cache_lookup, cache_insert, retain, step

from ftq.budget import OutOfMemory

cdef enum:
    SWEEP_FROM = 1 << 15  # nodes
    SWEEP_CACHED_FROM = 1 << 20  # a sweep empties the cache


@cython.final
cdef class Builder:
    """Runs a circuit of two-input ANDs over BDDs (see ftq.logic.circuit).

    `inputs` gives each circuit input's literal: 2 * (level + 1) + negated, or 0 or 1 for a constant.
    With `weights` by level, the result need only be right in states that weigh at most `max_weight`.
    """

    cdef readonly Table table
    cdef readonly uint32_t done, steps
    cdef uint32_t first, root, max_weight, live
    cdef uint64_t* work_after
    cdef uint32_t* operands
    cdef uint32_t* last_use
    cdef uint32_t* weights
    cdef edge* values
    cdef list blocks
    cdef Conjoiner conjoiner

    def __cinit__(self, budget, inputs, operands, uint32_t root, weights=None, uint32_t max_weight=0):
        self.first, self.steps, self.root = len(inputs) + 1, len(operands) // 2, root
        self.max_weight = max_weight
        cdef size_t i, size = self.first + self.steps
        self.table = Table(budget, 2 * size, cached=weights is not None)
        self.conjoiner = Conjoiner(self.table, len(inputs))
        self.blocks = []
        self.operands = <uint32_t*>retain(self.blocks, integers(budget, operands))
        self.values = <uint32_t*>retain(self.blocks, Block(budget, size * sizeof(edge)))
        self.last_use = <uint32_t*>retain(self.blocks, Block(budget, size * sizeof(uint32_t)))
        self.work_after = <uint64_t*>retain(self.blocks, Block(budget, self.steps * sizeof(uint64_t)))
        if weights is not None:
            self.weights = <uint32_t*>retain(self.blocks, integers(budget, weights))
        cdef uint32_t literal
        for i, literal in enumerate(inputs):
            if literal > 1:
                literal = self.table.checked(bdd_node(self.table, (literal >> 1) - 1, 0, 1)) ^ (literal & 1)
            self.values[i + 1] = literal
        for i in range(2 * <size_t>self.steps):
            self.last_use[self.operands[i] >> 1] = i // 2
        self.last_use[root >> 1] = self.steps

    cdef inline edge value(self, uint32_t literal) noexcept nogil:
        return self.values[literal >> 1] ^ (literal & 1)

    cdef int sweep(self) except -1:
        """Free the nodes that no later step needs."""
        cdef uint32_t i
        for i in range(self.first + self.done):
            if self.last_use[i] < self.done:
                self.values[i] = 0
        return self.table.collect_garbage(self.values, self.first + self.done)

    cdef bint run(self, uint32_t sweep_size) noexcept nogil:
        """Take steps until none is left or the table outgrows `sweep_size`. False if one was stopped."""
        cdef edge f, g, result
        while self.done < self.steps:
            f, g = self.value(self.operands[2 * self.done]), self.value(self.operands[2 * self.done + 1])
            if self.weights:
                result = conjoin_within(self.table, self.weights, f, g, self.max_weight)
            else:
                result = self.conjoiner.conjoin(f, g)
            if result == STOP:
                return False
            self.values[self.first + self.done] = result
            self.work_after[self.done] = self.table.work
            self.done += 1
            if self.table.size > sweep_size:
                break
        return True

    def advance(self):
        """Work until the table's limit. True once the BDD is complete."""
        cdef Table table = self.table
        cdef uint32_t sweep_size, swept_at = STOP
        cdef bint succeeded
        while self.done < self.steps:
            sweep_size = max(table.capacity, <uint32_t>(SWEEP_CACHED_FROM if self.weights else SWEEP_FROM)) // 4 * 3
            sweep_size = max(sweep_size, 2 * self.live + 4 * (self.first + self.steps))
            with nogil:
                succeeded = self.run(sweep_size)
            if not succeeded:
                try:
                    table.raise_error()
                    return False
                except OutOfMemory:
                    if swept_at == self.done:
                        raise
            if self.done < self.steps:
                self.sweep()
                swept_at, self.live = self.done, table.size
        self.conjoiner = None  # its queues can be as large as the table, and the forest needs the room
        return True

    def work_through(self, uint32_t step):
        """The work that it took to finish a step; all the work so far, if that step is not finished."""
        return self.work_after[step] if step < self.done else self.table.work

    def copy_to(self, Forest forest, leaves):
        """Add the finished BDD to a forest, where its levels stand for `leaves`."""
        cdef Block names = integers(self.table.budget, leaves)
        forest.add_module(self.table, self.value(self.root), <uint32_t*>names.data)


cdef edge conjoin_within(Table table, const uint32_t* weights, edge f, edge g, uint32_t max_weight) noexcept nogil:
    """A truncated AND: it equals "f and g" in every state whose true variables weigh at most `max_weight`.

    A variable that weighs more than is left is false in all such states, so its high branch is skipped. If f
    and g are right in those states, so is the result, and by induction the whole circuit's BDD.
    """
    while f > 1 and weights[table.nodes[f >> 1].var] > max_weight:
        f = table.nodes[f >> 1].low ^ (f & 1)
    while g > 1 and weights[table.nodes[g >> 1].var] > max_weight:
        g = table.nodes[g >> 1].low ^ (g & 1)
    if f > g:
        f, g = g, f
    if f <= 1 or (f ^ g) <= 1:
        return table.conjoin(f, g)
    cdef edge low = cache_lookup(table, f, g, AND_WITHIN + max_weight)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node a = table.nodes[f >> 1]
    cdef Node b = table.nodes[g >> 1]
    cdef uint32_t var = min(a.var, b.var)
    cdef edge f0 = f, f1 = f, g0 = g, g1 = g
    if a.var == var:
        f0, f1 = a.low ^ (f & 1), a.high ^ (f & 1)
    if b.var == var:
        g0, g1 = b.low ^ (g & 1), b.high ^ (g & 1)
    low = conjoin_within(table, weights, f0, g0, max_weight)
    if low == STOP:
        return STOP
    cdef edge high = conjoin_within(table, weights, f1, g1, max_weight - weights[var])
    return cache_insert(table, f, g, AND_WITHIN + max_weight, bdd_node(table, var, low, high))

"""Builds a BDD that lies above a function, leaving out the nodes that matter least.

An AND or OR of two BDDs goes a level at a time, so it knows the whole probability of reaching a pair of
nodes before it expands that pair. Where that, times the change, is below a threshold, it settles for more:

- an OR for true, and an AND for the less probable of its operands;
- either for just its high branch, if the function rises with the variable, or its low branch, if it falls.
  The result then reads some states as worse ones, where it is above the function already.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport uint32_t
from libc.string cimport memset

from ftq.kernel.table cimport STOP, Block, Node, Table, bdd_node, edge, integers, reals, scatter, step

cdef enum:  # how the function depends on a variable, as in ftq.logic.graph
    RISES = 1
    BOTH = 3

cdef enum:
    GROUP = 256  # levels that are skipped at once if nothing waits in them

# An answer is 2 * edge if it is known, and else 1 + 2 * the number of the pair that will give it.
ctypedef uint32_t answer

cdef struct Pair:
    double reach
    edge f
    edge g
    answer low
    answer high  # once the pair is built: its own edge
    uint32_t next  # the next pair that waits at this level; once expanded, the one expanded before
    uint32_t slot


@cython.final
cdef class Squeeze:
    """`chances` holds p and 1 - p for each level, and `signs` how the function depends on it."""

    cdef readonly Table table
    cdef readonly bint lossy
    cdef double* chances
    cdef uint32_t* signs
    cdef double* values  # the probability of each edge of the first `weighed` nodes
    cdef uint32_t weighed
    cdef Pair* pairs  # from 1
    cdef uint32_t paired, room, waiting
    cdef uint32_t* slots
    cdef uint32_t* heads  # by level: the first waiting pair
    cdef uint32_t* busy  # by group of levels: how many pairs wait
    cdef Block chance_block, sign_block, value_block, pair_block, slot_block, head_block

    def __cinit__(self, budget, chances, signs):
        cdef size_t levels = len(signs)
        self.table = Table(budget)
        self.chance_block, self.sign_block = reals(budget, chances), integers(budget, signs)
        self.chances, self.signs = <double*>self.chance_block.data, <uint32_t*>self.sign_block.data
        self.head_block = Block(budget, (levels + levels // GROUP + 1) * sizeof(uint32_t))
        self.heads = <uint32_t*>self.head_block.data
        self.busy = self.heads + levels
        self.value_block = reals(budget, [0, 1])
        self.pair_block, self.slot_block = Block(budget, 0), Block(budget, 0)
        self.weighed = self.room = 1

    def run(self, operands, conjunctions, thresholds):
        """P and 1 - P of an upper bound on each step.

        Registers 0 and 1 are the constants, then come each level's variable and its negation, then the steps.
        Step i is the AND, or else the OR, of the registers operands[2i] and operands[2i + 1].
        """
        cdef size_t first = 2 + self.chance_block.size // sizeof(double), steps = len(conjunctions), i, old
        cdef Block operand_block = integers(self.table.budget, operands)
        cdef Block register_block = Block(self.table.budget, 2 * (first + steps) * sizeof(edge))
        cdef uint32_t* operand = <uint32_t*>operand_block.data
        cdef edge* registers = <edge*>register_block.data
        cdef uint32_t* last_use = registers + first + steps
        cdef uint32_t crowded = (1 << 17) + 4 * (first + steps)
        cdef edge f, flip
        cdef double threshold
        registers[1] = 1
        for i in range(2, first):
            registers[i] = self.table.sure(bdd_node(self.table, i // 2 - 1, 0, 1)) ^ (i & 1)
        for i in range(2 * steps):
            last_use[operand[i]] = i // 2
        found = []
        self.table.sure(0 if self.weigh() else STOP)
        for i in range(steps):
            flip, threshold = not conjunctions[i], thresholds[i]
            with nogil:
                f = self.combine(registers[operand[2 * i]], registers[operand[2 * i + 1]], flip, threshold)
            registers[first + i] = self.table.sure(f)
            if self.table.size > crowded:
                for old in range(first + i):
                    if last_use[old] <= i:
                        registers[old] = 0
                self.table.collect(registers, first + i + 1)
                self.weighed, crowded = 1, max(crowded, 2 * self.table.size)
            f = self.table.sure(registers[first + i] if self.weigh() else STOP)
            found.append((self.values[f], self.values[f ^ 1]))
        return found

    cdef bint widen(self, Block block, size_t size) noexcept nogil:
        with gil:
            try:
                block.grow(size)
            except BaseException as error:
                self.table.error = error
                return False
        return True

    cdef bint weigh(self) noexcept nogil:
        """Give the newest nodes their probabilities."""
        cdef size_t i, size = 2 * <size_t>self.table.capacity * sizeof(double)
        cdef Node node
        cdef double p, q
        if self.value_block.size < size and not self.widen(self.value_block, size):
            return False
        self.values = <double*>self.value_block.data
        for i in range(self.weighed, self.table.size):
            node = self.table.nodes[i]
            p, q = self.chances[2 * node.var], self.chances[2 * node.var + 1]
            self.values[2 * i] = p * self.values[node.high] + q * self.values[node.low]
            self.values[2 * i + 1] = p * self.values[node.high ^ 1] + q * self.values[node.low ^ 1]
        self.weighed = self.table.size
        return True

    cdef edge combine(self, edge f, edge g, edge flip, double threshold) noexcept nogil:
        """A BDD above f and g; with `flip`, above f or g."""
        cdef uint32_t level = self.level(f, g), number, latest = 0
        cdef Pair* pair
        self.paired = 0
        cdef answer root = self.request(f, g, flip, 1)
        if root == STOP:
            return STOP
        while self.waiting:
            number = self.heads[level]
            if not number:
                level += 1 if self.busy[level // GROUP] else GROUP - level % GROUP
                continue
            self.heads[level], self.pairs[number].next, latest = self.pairs[number].next, latest, number
            self.busy[level // GROUP] -= 1
            self.waiting -= 1
            if step(self.table) or not self.expand(number, level, flip, threshold):
                return STOP
        while latest:
            pair = self.pairs + latest
            self.slots[pair.slot], latest = 0, pair.next
            pair.high = bdd_node(self.table, self.level(pair.f, pair.g), self.built(pair.low), self.built(pair.high))
            if pair.high == STOP or (latest % (1 << 20) == 1 << 19 and self.table.check()):
                return STOP
        return self.built(root)

    cdef inline uint32_t level(self, edge f, edge g) noexcept nogil:
        return min(self.table.nodes[f >> 1].var, self.table.nodes[g >> 1].var)

    cdef inline edge built(self, answer promised) noexcept nogil:
        return self.pairs[promised >> 1].high if promised & 1 else promised >> 1

    cdef answer request(self, edge f, edge g, edge flip, double reach) noexcept nogil:
        if f > g:
            f, g = g, f
        if f <= 1 or (f ^ g) <= 1:
            return (self.table.conjoin(f ^ flip, g ^ flip) ^ flip) << 1
        if self.paired + 1 == self.room and not self.make_room():
            return STOP
        cdef uint32_t slot = self.find(f, g), number = self.slots[slot], level
        if not number:
            self.paired += 1
            level, number = self.level(f, g), self.paired
            self.pairs[number] = Pair(0, f, g, 0, 0, self.heads[level], slot)
            self.heads[level] = self.slots[slot] = number
            self.busy[level // GROUP] += 1
            self.waiting += 1
        self.pairs[number].reach += reach
        return 2 * number + 1

    cdef inline uint32_t find(self, edge f, edge g) noexcept nogil:
        cdef uint32_t mask = 2 * self.room - 1, slot = (scatter(f, g, 0) >> 32) & mask
        while self.slots[slot] and (self.pairs[self.slots[slot]].f != f or self.pairs[self.slots[slot]].g != g):
            slot = (slot + 1) & mask
        return slot

    cdef bint make_room(self) noexcept nogil:
        cdef uint32_t number
        cdef size_t room = 2 * <size_t>self.room
        if not self.widen(self.pair_block, room * sizeof(Pair)):
            return False
        if not self.widen(self.slot_block, 2 * room * sizeof(uint32_t)):
            return False
        self.pairs, self.slots, self.room = <Pair*>self.pair_block.data, <uint32_t*>self.slot_block.data, room
        memset(self.slots, 0, self.slot_block.size)
        for number in range(1, self.paired + 1):
            self.pairs[number].slot = self.find(self.pairs[number].f, self.pairs[number].g)
            self.slots[self.pairs[number].slot] = number
            if number % (1 << 20) == 0 and self.table.check():
                return False
        return True

    cdef inline edge branch(self, edge f, uint32_t level, bint high) noexcept nogil:
        cdef Node node = self.table.nodes[f >> 1]
        return f if node.var != level else (node.high if high else node.low) ^ (f & 1)

    cdef inline double rise(self, edge f, edge g) noexcept nogil:
        """P(g) - P(f), from whichever side loses fewer digits."""
        if self.values[f] < 0.5:
            return self.values[g] - self.values[f]
        return self.values[f ^ 1] - self.values[g ^ 1]

    cdef bint expand(self, uint32_t number, uint32_t level, edge flip, double threshold) noexcept nogil:
        cdef edge f = self.pairs[number].f, g = self.pairs[number].g
        cdef edge worse_f = self.branch(f, level, self.signs[level] == RISES)
        cdef edge worse_g = self.branch(g, level, self.signs[level] == RISES)
        cdef double reach = self.pairs[number].reach
        cdef double* P = self.values
        # Estimates of the two losses. They steer, but the bound does not rest on them.
        cdef double of_all = min(P[f ^ 1], P[g ^ 1]), of_branch
        if flip:
            of_branch = self.rise(f, worse_f) * P[g ^ 1] + self.rise(g, worse_g) * P[f ^ 1]
        else:  # the square root allows for failures that come together
            of_all = min(of_all, min(P[f], P[g]))
            of_branch = self.rise(f, worse_f) * sqrt(P[worse_g]) + self.rise(g, worse_g) * sqrt(P[worse_f])
        cdef answer low, high = STOP
        if reach * of_all < threshold:
            low = high = (1 if flip else f if P[f] < P[g] else g) << 1
            self.lossy = True
        elif self.signs[level] != BOTH and reach * abs(of_branch) < threshold:
            low = high = self.request(worse_f, worse_g, flip, reach)
            self.lossy = True
        else:
            low = self.request(
                self.branch(f, level, False), self.branch(g, level, False), flip, reach * self.chances[2 * level + 1]
            )
            if low != STOP:
                high = self.request(
                    self.branch(f, level, True), self.branch(g, level, True), flip, reach * self.chances[2 * level]
                )
        self.pairs[number].low, self.pairs[number].high = low, high
        return high != STOP

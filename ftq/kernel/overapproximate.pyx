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

from ftq.kernel.breadth cimport Conjoiner, Pair
from ftq.kernel.table cimport STOP, Block, Node, Table, bdd_node, edge, integers, reals

cdef enum:  # how the function depends on a variable, as in ftq.logic.graph
    RISES = 1
    BOTH = 3


@cython.final
cdef class Overapproximation(Conjoiner):
    """`chances` holds p and 1 - p for each level, and `signs` how the function depends on it."""

    cdef readonly bint lossy
    cdef edge flip  # 1 during an OR, which is the negation of the AND of the negations
    cdef double threshold
    cdef double* chances
    cdef uint32_t* signs
    cdef double* values  # the probability of each edge of the first `weighed` nodes
    cdef uint32_t weighed
    cdef Block chance_block, sign_block, value_block

    def __init__(self, budget, chances, signs):
        Conjoiner.__init__(self, Table(budget, cached=False), len(signs))
        self.chance_block, self.sign_block = reals(budget, chances), integers(budget, signs)
        self.chances, self.signs = <double*>self.chance_block.data, <uint32_t*>self.sign_block.data
        self.value_block, self.weighed, self.steered = reals(budget, [0, 1]), 1, True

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
        cdef uint32_t crowded = (1 << 15) + 4 * (first + steps)
        cdef edge f
        registers[1] = 1
        for i in range(2, first):
            registers[i] = self.table.sure(bdd_node(self.table, i // 2 - 1, 0, 1)) ^ (i & 1)
        for i in range(2 * steps):
            last_use[operand[i]] = i // 2
        found = []
        self.weigh()
        for i in range(steps):
            self.flip, self.threshold = not conjunctions[i], thresholds[i]
            with nogil:
                f = self.conjoin(registers[operand[2 * i]] ^ self.flip, registers[operand[2 * i + 1]] ^ self.flip)
            registers[first + i] = self.table.sure(f) ^ self.flip
            if self.table.size > crowded:
                for old in range(first + i):
                    if last_use[old] <= i:
                        registers[old] = 0
                self.table.collect(registers, first + i + 1)
                self.weighed, crowded = 1, max(crowded, 3 * self.table.size)
            self.weigh()
            found.append((self.values[registers[first + i]], self.values[registers[first + i] ^ 1]))
        return found

    cdef int weigh(self) except -1:
        """Give the newest nodes their probabilities."""
        cdef size_t i
        cdef Node node
        cdef double p, q
        self.table.sure(0 if self.widen(self.value_block, 2 * <size_t>self.table.size * sizeof(double)) else STOP)
        self.values = <double*>self.value_block.data
        with nogil:
            for i in range(self.weighed, self.table.size):
                node = self.table.nodes[i]
                p, q = self.chances[2 * node.var], self.chances[2 * node.var + 1]
                self.values[2 * i] = p * self.values[node.high] + q * self.values[node.low]
                self.values[2 * i + 1] = p * self.values[node.high ^ 1] + q * self.values[node.low ^ 1]
        self.weighed = self.table.size
        return 0

    cdef inline double rise(self, edge f, edge g) noexcept nogil:
        """P(g) - P(f), from whichever side loses fewer digits."""
        if self.values[f] < 0.5:
            return self.values[g] - self.values[f]
        return self.values[f ^ 1] - self.values[g ^ 1]

    cdef void steer(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil:
        cdef Pair chosen = branches[self.signs[level] == RISES]  # the worse one
        cdef edge f = pair.f ^ self.flip, worse_f = chosen.f ^ self.flip
        cdef edge g = pair.g ^ self.flip, worse_g = chosen.g ^ self.flip
        cdef double* P = self.values
        # Estimates of the two losses. They steer, but the bound does not rest on them.
        cdef double of_all = min(P[f ^ 1], P[g ^ 1]), of_branch
        if self.flip:
            of_branch = self.rise(f, worse_f) * P[g ^ 1] + self.rise(g, worse_g) * P[f ^ 1]
        else:  # the square root allows for failures that come together
            of_all = min(of_all, min(P[f], P[g]))
            of_branch = self.rise(f, worse_f) * sqrt(P[worse_g]) + self.rise(g, worse_g) * sqrt(P[worse_f])
        if pair.reach * of_all < self.threshold:
            chosen = Pair(0 if self.flip else f if P[f] < P[g] else g, 1, 0)
        elif self.signs[level] == BOTH or pair.reach * abs(of_branch) >= self.threshold:
            branches[0].reach = pair.reach * self.chances[2 * level + 1]
            branches[1].reach = pair.reach * self.chances[2 * level]
            return
        branches[0] = branches[1] = Pair(chosen.f, chosen.g, pair.reach / 2)
        self.lossy = True

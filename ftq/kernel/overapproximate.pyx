"""Builds a small BDD that is true wherever a given function is, so that its probability is an upper bound.

The method is ftq's own. An AND or OR of two BDDs goes a level at a time (breadth.pyx), so it knows the whole
probability of reaching a pair of nodes before it expands that pair. Where that, times the estimated change,
is below a threshold, the pair is replaced and nothing is built for it:

- an OR by true, and an AND by the less probable of its operands;
- either by its high branch alone, if the function rises with the variable, or its low branch, if it falls.

Invariant: each step's BDD is true in every state in which the step's exact function is. The first replacement
only adds states. The second reads a state as a worse one, in which the exact function is still true, so the
operands are true there by the invariant. Negations stand only on variables, so no later step turns an excess
into a shortfall. Bad estimates therefore loosen the bound, but never break it.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport uint32_t

from ftq.kernel.breadth cimport Conjoiner, Pair
from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport STOP, Block, Node, Table, bdd_node, edge, integers, reals

cdef enum:  # how the function depends on a variable, as in ftq.logic.graph
    POSITIVE = 1
    BOTH = 3


@cython.final
cdef class Overapproximation(Conjoiner):
    """Runs ANDs and ORs over BDDs, rounding each upward. `lossy` says whether anything was replaced.

    `probabilities` holds p and 1 - p for each level, and `signs` the polarity of the level's variable.
    """

    cdef readonly bint lossy
    cdef edge flip  # 1 during an OR, which is the negation of the AND of the negations
    cdef double threshold
    cdef double* probabilities
    cdef uint32_t* signs
    cdef double* values  # the probability of each edge of the first `evaluated` nodes
    cdef uint32_t evaluated
    cdef Block probability_block, sign_block, value_block, register_block

    def __init__(self, budget, probabilities, signs):
        Conjoiner.__init__(self, Table(budget, cached=False), len(signs))
        self.probability_block, self.sign_block = reals(budget, probabilities), integers(budget, signs)
        self.probabilities, self.signs = <double*>self.probability_block.data, <uint32_t*>self.sign_block.data
        self.value_block, self.evaluated, self.approximates = reals(budget, [0, 1]), 1, True

    def run(self, operands, conjunctions, thresholds):
        """P and 1 - P of an upper bound on each step.

        Registers 0 and 1 are the constants, then come each level's variable and its negation, then the steps.
        Step i is the AND, or else the OR, of the registers operands[2i] and operands[2i + 1].
        """
        cdef size_t first = 2 + self.probability_block.size // sizeof(double), steps = len(conjunctions), i, old
        cdef Block operand_block = integers(self.table.budget, operands)
        self.register_block = Block(self.table.budget, 2 * (first + steps) * sizeof(edge))
        cdef uint32_t* operand = <uint32_t*>operand_block.data
        cdef edge* registers = <edge*>self.register_block.data
        cdef uint32_t* last_use = registers + first + steps
        cdef uint32_t sweep_size = (1 << 15) + 4 * (first + steps)
        cdef edge f
        registers[1] = 1
        for i in range(2, first):
            registers[i] = self.table.checked(bdd_node(self.table, i // 2 - 1, 0, 1)) ^ (i & 1)
        for i in range(2 * steps):
            last_use[operand[i]] = i // 2
        found = []
        self.evaluate()
        for i in range(steps):
            self.flip, self.threshold = not conjunctions[i], thresholds[i]
            with nogil:
                f = self.conjoin(registers[operand[2 * i]] ^ self.flip, registers[operand[2 * i + 1]] ^ self.flip)
            registers[first + i] = self.table.checked(f) ^ self.flip
            if self.table.size > sweep_size:
                for old in range(first + i):
                    if last_use[old] <= i:
                        registers[old] = 0
                self.table.collect_garbage(registers, first + i + 1)
                self.evaluated, sweep_size = 1, max(sweep_size, 3 * self.table.size)
            self.evaluate()
            found.append((self.values[registers[first + i]], self.values[registers[first + i] ^ 1]))
        return found

    def copy_to(self, Forest forest, size_t register, bint negated, leaves):
        """After `run`, add the last register's BDD, or its negation, to a forest. Its levels stand for `leaves`."""
        cdef Block names = integers(self.table.budget, leaves)
        forest.add_module(self.table, (<edge*>self.register_block.data)[register] ^ negated, <uint32_t*>names.data)

    cdef int evaluate(self) except -1:
        """Give the newest nodes their probabilities."""
        cdef size_t i
        cdef Node node
        cdef double p, q
        self.table.checked(0 if self.reserve(self.value_block, 2 * <size_t>self.table.size * sizeof(double)) else STOP)
        self.values = <double*>self.value_block.data
        with nogil:
            for i in range(self.evaluated, self.table.size):
                node = self.table.nodes[i]
                p, q = self.probabilities[2 * node.var], self.probabilities[2 * node.var + 1]
                self.values[2 * i] = p * self.values[node.high] + q * self.values[node.low]
                self.values[2 * i + 1] = p * self.values[node.high ^ 1] + q * self.values[node.low ^ 1]
        self.evaluated = self.table.size
        return 0

    cdef inline double increase(self, edge f, edge g) noexcept nogil:
        """P(g) - P(f), from whichever side loses fewer digits."""
        if self.values[f] < 0.5:
            return self.values[g] - self.values[f]
        return self.values[f ^ 1] - self.values[g ^ 1]

    cdef void approximate(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil:
        """Replace a pair that matters less than the threshold, or else pass its reach on to its branches."""
        cdef Pair chosen = branches[self.signs[level] == POSITIVE]  # the worse one
        cdef edge f = pair.f ^ self.flip, worse_f = chosen.f ^ self.flip
        cdef edge g = pair.g ^ self.flip, worse_g = chosen.g ^ self.flip
        cdef double* P = self.values
        # Estimates of the two losses. They choose what to replace; the bound does not rest on them.
        cdef double whole_loss = min(P[f ^ 1], P[g ^ 1]), branch_loss
        if self.flip:
            branch_loss = self.increase(f, worse_f) * P[g ^ 1] + self.increase(g, worse_g) * P[f ^ 1]
        else:  # the square root allows for failures that come together
            whole_loss = min(whole_loss, min(P[f], P[g]))
            branch_loss = self.increase(f, worse_f) * sqrt(P[worse_g]) + self.increase(g, worse_g) * sqrt(P[worse_f])
        if pair.reach * whole_loss < self.threshold:
            chosen = Pair(0 if self.flip else f if P[f] < P[g] else g, 1, 0)
        elif self.signs[level] == BOTH or pair.reach * abs(branch_loss) >= self.threshold:
            branches[0].reach = pair.reach * self.probabilities[2 * level + 1]
            branches[1].reach = pair.reach * self.probabilities[2 * level]
            return
        branches[0] = branches[1] = Pair(chosen.f, chosen.g, pair.reach / 2)
        self.lossy = True

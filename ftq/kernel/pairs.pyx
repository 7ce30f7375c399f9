"""The probabilities of pairs of products, and the searches that second-order bounds make among them.

`best_subset` and `climb` serve Kounias's lower bound, `spanning_tree` Hunter's upper bound, and `overlap` the
bounds of level m (see ftq.quantifiers.bounds). Every subset and every tree gives a valid bound, so a search
that is cut short costs only tightness.

A matrix is a sequence of rows of doubles: symmetric, with Pi on the diagonal. Searches are limited by steps,
never by the clock, and ties go to the lower index.
"""

from itertools import accumulate

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from ftq.kernel.table cimport Block, integers, reals, retain

from ftq.limits.engine import CLIMB_MOVES_PER_PRODUCT, CLIMB_SWAPS

cdef double NOISE = 1e-15  # relative: a smaller gain is no reason to move

cdef struct Candidate:
    double gain  # what it would add to the subset so far
    double weight  # what it would add to the empty subset
    uint32_t index


def pair_probabilities(budget, products, probabilities):
    """The matrix for products of labels, as read-only rows. Labels 2i and 2i + 1 exclude each other."""
    cdef size_t n = len(products), i, j, k
    cdef list blocks = []
    cdef uint32_t* label = <uint32_t*>retain(blocks, integers(budget, [x for labels in products for x in labels]))
    cdef uint32_t* end = <uint32_t*>retain(blocks, integers(budget, [0, *accumulate(map(len, products))]))
    cdef double* given = <double*>retain(blocks, reals(budget, probabilities))
    cdef double* factor = <double*>retain(blocks, reals(budget, probabilities))  # by label, given product i
    Block(budget, n * n * sizeof(double))  # fails if the bytes would not fit
    cells = PyBytes_FromStringAndSize(NULL, n * n * sizeof(double))
    cdef double* cell = <double*>PyBytes_AS_STRING(cells)
    cdef double single, pair
    for i in range(n):
        budget.check()
        with nogil:
            single = 1
            for k in range(end[i], end[i + 1]):
                single *= given[label[k]]
                factor[label[k]], factor[label[k] ^ 1] = 1, 0
            cell[i * n + i] = single
            for j in range(i):
                pair = single
                for k in range(end[j], end[j + 1]):
                    pair *= factor[label[k]]
                cell[i * n + j] = cell[j * n + i] = min(pair, cell[j * n + j])
            for k in range(end[i], end[i + 1]):
                factor[label[k]], factor[label[k] ^ 1] = given[label[k]], given[label[k] ^ 1]
    flat = memoryview(cells).cast("d")
    return tuple([flat[i * n : (i + 1) * n] for i in range(n)])


@cython.final
cdef class Search:
    """Searches in one matrix. The value of a subset is the sum of its Pi less the sum of its Pij."""

    cdef readonly int64_t steps  # of all the branching so far
    cdef object budget, rows
    cdef Block row_block, path_block, stack_block
    cdef const double** pairs
    cdef size_t n
    # The state of the branch and bound.
    cdef uint32_t* path
    cdef uint32_t* best_path
    cdef size_t best_size
    cdef double best, enough
    cdef int64_t last_step
    cdef bint truncated

    def __cinit__(self, budget, rows):
        self.budget, self.rows, self.n = budget, tuple(rows), len(rows)
        self.row_block = Block(budget, self.n * sizeof(double*))
        self.path_block = Block(budget, 2 * self.n * sizeof(uint32_t))
        self.pairs, self.path = <const double**>self.row_block.data, <uint32_t*>self.path_block.data
        self.best_path = self.path + self.n
        cdef const double[::1] row
        cdef size_t i
        for i in range(self.n):
            row = self.rows[i]
            if <size_t>row.shape[0] != self.n:
                raise ValueError("the matrix is not square")
            self.pairs[i] = &row[0]

    def pair_sums(self, subset):
        """For each member, the sum of its pairs with those before it. Compensated, so good to the last bit."""
        cdef Block block = integers(self.budget, subset)
        cdef uint32_t* member = <uint32_t*>block.data
        cdef size_t i, j
        cdef double total, rest, term, rounded
        sums = []
        for i in range(<size_t>len(subset)):
            if member[i] >= self.n:
                raise IndexError(member[i])
            if i % 256 == 0:
                self.budget.check()
            total = rest = 0
            for j in range(i):
                term = self.pairs[member[i]][member[j]]
                rounded = total + term
                rest += (max(total, term) - rounded) + min(total, term)
                total = rounded
            sums.append(total + rest)
        return sums

    def spanning_tree(self):
        """Prim's maximum spanning tree from row 0: its edges (old, new), in the order in which they join."""
        cdef Block block = Block(self.budget, self.n * sizeof(Candidate))
        cdef Candidate* outside = <Candidate*>block.data
        cdef uint32_t* nearest = self.path
        cdef size_t count = self.n - 1 if self.n else 0, k, newest = 0
        for k in range(count):
            outside[k] = Candidate(-1, 0, k + 1)
        edges = []
        while count:
            self.budget.check()
            for k in range(count):
                if self.pairs[newest][outside[k].index] > outside[k].gain:
                    outside[k].gain, nearest[outside[k].index] = self.pairs[newest][outside[k].index], newest
            newest = take_best(outside, count).index
            count -= 1
            edges.append((nearest[newest], newest))
        return edges

    def overlap(self, size_t i, predecessors, size_t level, int64_t steps):
        """How much of product i surely lies within `level` of its predecessors, and whether that is the most.

        It is the value of their best subset, where j counts P(j, i) and a pair counts its greatest possible
        share of that. Each level starts from the one below and has `steps` of its own, so none is worse.
        """
        self.budget.check()
        cdef Candidate* candidates = self.reserve(level)
        cdef size_t count = 0, j, size
        cdef double before
        if i >= self.n or <size_t>len(predecessors) >= self.n:
            raise IndexError(i)
        self.best, self.enough, self.truncated = 0, self.pairs[i][i], False
        for j in predecessors:
            if j >= self.n:
                raise IndexError(j)
            if self.pairs[i][j] > 0:
                candidates[count] = Candidate(self.pairs[i][j], self.pairs[i][j], j)
                self.best = max(self.best, self.pairs[i][j])
                count += 1
        self.steps += len(predecessors)
        for size in range(2, min(level, count) + 1):
            before, self.truncated, self.last_step = self.best, False, self.steps + steps
            with nogil:
                self.branch(candidates, count, 0, size, 0)
            if self.truncated and self.best == before:
                break
            self.budget.check()
        return min(self.best, self.enough), not self.truncated

    def best_subset(self, start, int64_t steps):
        """The subset of greatest value, or the best within `steps`, and whether it is surely the greatest."""
        cdef Candidate* candidates = self.reserve(self.n)
        cdef size_t i, j
        self.best, self.best_size, self.enough = 0, 0, INFINITY
        for i in start:
            self.best += self.pairs[i][i]
            for j in range(self.best_size):
                self.best -= self.pairs[i][self.best_path[j]]
            self.best_path[self.best_size] = i
            self.best_size += 1
        for i in range(self.n):
            candidates[i] = Candidate(self.pairs[i][i], INFINITY, i)
        self.truncated, self.last_step = False, self.steps + steps
        with nogil:
            self.branch(candidates, self.n, 0, self.n, 0)
        return sorted([self.best_path[i] for i in range(self.best_size)]), not self.truncated

    def climb(self, start):
        """Hill climbing from the subset `start`: add, drop or swap a member while that raises the value."""
        cdef list blocks = []
        # The gain of holding each, given the others that are held.
        cdef double* gain = <double*>retain(blocks, Block(self.budget, self.n * sizeof(double)))
        cdef uint8_t* held = <uint8_t*>retain(blocks, Block(self.budget, self.n))
        cdef size_t n = self.n, i, j, first, second
        cdef double most, least = 0
        cdef int swaps = 0
        for i in range(n):
            gain[i] = self.pairs[i][i]
            least = max(least, NOISE * gain[i])
        for i in start:
            self.flip(i, gain, held)
        for _ in range(CLIMB_MOVES_PER_PRODUCT * n):
            self.budget.check()
            most, first, second = least, n, n
            for i in range(n):
                if (-gain[i] if held[i] else gain[i]) > most:
                    most, first = abs(gain[i]), i
            if first == n and swaps < CLIMB_SWAPS:
                swaps += 1
                for i in range(n):
                    for j in range(n if held[i] else 0):
                        if not held[j] and gain[j] + self.pairs[i][j] - gain[i] > most:
                            most, first, second = gain[j] + self.pairs[i][j] - gain[i], i, j
            if first == n:
                break
            self.flip(first, gain, held)
            if second < n:
                self.flip(second, gain, held)
        return [i for i in range(n) if held[i]]

    cdef void flip(self, size_t i, double* gain, uint8_t* held) noexcept nogil:
        cdef size_t j
        cdef double sign = 1 if held[i] else -1
        held[i] = not held[i]
        for j in range(self.n):
            if j != i:
                gain[j] += sign * self.pairs[i][j]

    cdef Candidate* reserve(self, size_t depth) except? NULL:
        """Space for the candidates, and for a copy of them at each depth."""
        cdef size_t size = (min(depth, self.n) + 2) * self.n * sizeof(Candidate)
        if self.stack_block is None or self.stack_block.size < size:
            self.stack_block = Block(self.budget, size)
        return <Candidate*>self.stack_block.data

    cdef void branch(
        self, Candidate* candidates, size_t count, size_t depth, size_t slots, double value
    ) noexcept nogil:
        """Try adding up to `slots` of the candidates, greedily first. Gains only fall, which bounds the rest."""
        cdef Candidate* rest = candidates + count
        cdef Candidate chosen
        cdef const double* row
        cdef size_t k, kept
        cdef double gain, total, most
        while count and self.best < self.enough:
            self.steps += count
            chosen = take_best(candidates, count)
            count -= 1
            if value + slots * chosen.gain <= self.best:
                return
            self.path[depth] = chosen.index
            if value + chosen.gain > self.best:
                self.best, self.best_size = value + chosen.gain, depth + 1
                memcpy(self.best_path, self.path, (depth + 1) * sizeof(uint32_t))
            if slots == 1:
                return
            row, kept, total, most = self.pairs[chosen.index], 0, 0, 0
            for k in range(count):
                gain = candidates[k].gain - min(row[candidates[k].index], chosen.weight, candidates[k].weight)
                if gain > 0:
                    rest[kept] = Candidate(gain, candidates[k].weight, candidates[k].index)
                    total, most = total + gain, max(most, gain)
                    kept += 1
            if value + chosen.gain + min(total, (slots - 1) * most) > self.best:
                self.branch(rest, kept, depth + 1, slots - 1, value + chosen.gain)
            if count and self.steps > self.last_step:
                self.truncated = True
                return


cdef inline Candidate take_best(Candidate* candidates, size_t count) noexcept nogil:
    """Move the candidate of greatest gain to the end, and return it."""
    cdef size_t k, best = 0
    cdef Candidate found = candidates[0]
    for k in range(1, count):
        if candidates[k].gain >= found.gain and (
            candidates[k].gain > found.gain or candidates[k].index < found.index
        ):
            best, found = k, candidates[k]
    candidates[best] = candidates[count - 1]
    candidates[count - 1] = found
    return found

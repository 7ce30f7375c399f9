"""Improves a contraction tree by simulated annealing on its rotations.

Kalachev, Panteleev and Yung, "Multi-tensor contraction for XEB verification of quantum circuits" (2021). A
rotation turns ((A, B), C) into ((A, C), B). It changes one tensor and two contractions, and is judged by the
ratio of their costs before and after. ftq.engine.contraction.network says what tensors and indices are.
"""

cimport cython
from libc.math cimport ldexp, pow
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ftq.kernel.table cimport Block, retain

cdef enum:
    MOST_INDICES = 74
    OVERSIZE = 16  # how much more a tensor that is too large counts in the choice of a slice
    CHECK_EVERY = 1 << 19  # rotations
    DRAWS = 256  # the thresholds that a random byte chooses from
    # Where an index occurs in a rotation, as bits. OUTER is the result of both contractions.
    IN_A = 1
    IN_B = 2
    IN_C = 4
    IN_OUTER = 8
    PARTIAL = 16

MAX_RANK = MOST_INDICES

cdef struct Tensor:
    double cost  # of the contraction that makes it; 0 for a leaf
    uint32_t children[2]
    bint settled  # a leaf, or a matrix made of settled tensors: no rotation could gain by opening it
    uint32_t rank
    uint32_t indices[MOST_INDICES]


cdef inline uint32_t doublings(int left, int right, int result, int partial) noexcept nogil:
    """How often an index doubles the products of a contraction, by where it occurs."""
    return 2 if left and right and result and partial else 1 if left or right else 0


@cython.final
cdef class Annealer:
    """A contraction tree. The leaves come first, and merge i makes tensor `leaves + i`; the last is the root.

    `indices` lists each tensor's indices, of which the odd ones are partial results. A contraction
    costs its products, and `traffic` for each number that it reads or writes.
    """

    cdef Tensor* tensors
    cdef uint8_t* marks  # by index
    cdef uint32_t* movable  # the tensors that are not settled
    cdef uint32_t leaves, size
    cdef readonly uint32_t moves  # in one sweep
    cdef uint64_t random
    cdef uint32_t counts[2 * PARTIAL]  # by mark, a byte each: the new tensor's rank, and each step's doublings
    cdef double traffic
    cdef double products[256]
    cdef double moving[256]  # by rank
    cdef list blocks

    def __cinit__(self, budget, indices, merges, double traffic, uint64_t seed):
        self.size, self.leaves, self.blocks = len(indices), len(indices) - len(merges), []
        self.tensors = <Tensor*>retain(self.blocks, Block(budget, self.size * sizeof(Tensor)))
        cdef int count = 1 + max([max(own, default=0) for own in indices])
        self.marks = <uint8_t*>retain(self.blocks, Block(budget, count))
        self.movable = <uint32_t*>retain(self.blocks, Block(budget, self.size * sizeof(uint32_t)))
        self.random, self.traffic = 2 * seed + 1, traffic
        cdef int i, k, inner
        for i in range(256):
            self.products[i] = ldexp(1, i)
            self.moving[i] = ldexp(traffic, i)
        for i in range(2 * PARTIAL):
            inner = 1 if i & (IN_A | IN_C) and i & (IN_B | IN_OUTER) else 0
            self.counts[i] = (
                inner
                | doublings(i & IN_A, i & IN_C, inner, i & PARTIAL) << 8
                | doublings(inner, i & IN_B, i & IN_OUTER, i & PARTIAL) << 16
            )
        for i in range(1, count, 2):
            self.marks[i] = PARTIAL
        for i, own in enumerate(indices):
            if len(own) > MOST_INDICES:
                raise ValueError("a tensor has too many indices")
            self.tensors[i].rank, self.tensors[i].settled = len(own), True
            for k, index in enumerate(own):
                self.tensors[i].indices[k] = index
        for i, (left, right) in enumerate(merges, self.leaves):
            self.tensors[i].children[0], self.tensors[i].children[1] = left, right
            self.tensors[i].settled = len(indices[i]) <= 2 and self.tensors[left].settled and self.tensors[right].settled
            if not self.tensors[i].settled:
                self.movable[self.moves] = i
                self.moves += 1
        self.price()

    cdef void price(self) noexcept nogil:
        """Work out every contraction's cost afresh."""
        cdef uint32_t met[3 * MOST_INDICES + 1]
        cdef uint32_t node, i, count, doubled
        cdef uint8_t where
        cdef Tensor* made
        cdef Tensor* a
        cdef Tensor* b
        for node in range(self.leaves, self.size):
            made = self.tensors + node
            a, b, doubled = self.tensors + made.children[0], self.tensors + made.children[1], 0
            count = mark(self.marks, a, IN_A, met, mark(self.marks, b, IN_B, met, mark(self.marks, made, IN_OUTER, met, 0)))
            for i in range(count):
                where = self.marks[met[i]]
                doubled += doublings(where & IN_A, where & IN_B, where & IN_OUTER, where & PARTIAL)
                self.marks[met[i]] &= PARTIAL
            made.cost = self.cost_of(doubled, a.rank, b.rank, made.rank)

    cdef inline double cost_of(self, uint32_t doubled, uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
        return self.products[doubled] + self.moving[a] + self.moving[b] + self.moving[c]

    @property
    def cost(self):
        cdef double total = 0
        cdef uint32_t i
        for i in range(self.leaves, self.size):
            total += self.tensors[i].cost
        return total

    @property
    def rank(self):
        """The most indices that a tensor has."""
        return max([self.tensors[i].rank for i in range(self.size)])

    def slice(self, uint32_t rank):
        """Take out the index that is most present in costly tensors and those above `rank`, and return it.

        Partial results cannot be sliced. None if the largest tensors have no other index.
        """
        cdef uint32_t node, i, kept, best
        cdef Tensor* tensor
        weights, negligible = {}, self.cost / self.size / 4
        for node in range(self.leaves, self.size):
            tensor = self.tensors + node
            weight = tensor.cost + (self.moving[tensor.rank] * OVERSIZE if tensor.rank > rank else 0)
            if not tensor.settled and weight > negligible:
                for index in {*self.indices(node), *self.indices(tensor.children[0]), *self.indices(tensor.children[1])}:
                    if not self.marks[index]:
                        weights[index] = weights.get(index, 0) + weight
        if not weights:
            return None
        best = max(sorted(weights), key=weights.get)
        for node in range(self.size):
            tensor, kept = self.tensors + node, 0
            for i in range(tensor.rank):
                tensor.indices[kept] = tensor.indices[i]
                kept += tensor.indices[i] != best
            tensor.rank = kept
        self.price()
        return best

    cdef list indices(self, uint32_t node):
        return [self.tensors[node].indices[i] for i in range(self.tensors[node].rank)]

    def merges(self):
        """The tree as it stands, numbered afresh so that each merge follows its children."""
        cdef uint32_t node
        order, waiting = [], [self.size - 1]
        while waiting:
            node = waiting.pop()
            if node >= self.leaves:
                order.append(node)
                waiting += self.tensors[node].children
        numbers = {node: self.size - 1 - place for place, node in enumerate(order)}
        return [tuple([numbers.get(child, child) for child in self.tensors[node].children]) for node in order[::-1]]

    def anneal(self, budget, double temperature, uint32_t sweeps):
        """Offer each tensor so many rotations. One that multiplies the cost by r passes with r^(-1 / temperature)."""
        cdef double thresholds[DRAWS]
        cdef uint32_t i, node
        for i in range(DRAWS):
            thresholds[i] = pow((i + 0.5) / DRAWS, -temperature)
        cdef uint32_t between_checks = 1 + CHECK_EVERY // (1 + self.moves)
        with nogil:
            for i in range(sweeps):
                if i % between_checks == 0:
                    with gil:
                        budget.check()
                for node in range(self.moves):
                    self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
                    self.rotate(self.tensors + self.movable[node], self.random >> 62, thresholds[(self.random >> 48) % DRAWS])

    cdef inline void rotate(self, Tensor* outer, uint32_t choice, double threshold) noexcept nogil:
        """Make the chosen rotation, unless it multiplies the cost by more than `threshold`."""
        cdef uint32_t side = choice & 1, swapped = choice >> 1, i, index, total = 0
        if self.tensors[outer.children[side]].settled:
            side ^= 1
            if self.tensors[outer.children[side]].settled:
                return
        cdef Tensor* inner = self.tensors + outer.children[side]
        cdef Tensor* a = self.tensors + inner.children[swapped ^ 1]
        cdef Tensor* b = self.tensors + inner.children[swapped]
        cdef Tensor* c = self.tensors + outer.children[side ^ 1]
        cdef uint32_t met[3 * MOST_INDICES + 1]
        cdef uint32_t count = 0, kept = 0
        cdef uint8_t* marks = self.marks
        count = mark(marks, a, IN_A, met, count)
        count = mark(marks, b, IN_B, met, count)
        count = mark(marks, c, IN_C, met, count)
        for i in range(outer.rank):
            marks[outer.indices[i]] |= IN_OUTER
        for i in range(count):
            index = met[kept] = met[i]
            total += self.counts[marks[index]]
            kept = total & 255
            marks[index] &= PARTIAL
        cdef double first = self.cost_of(total >> 8 & 255, a.rank, c.rank, kept)
        cdef double second = self.cost_of(total >> 16, kept, b.rank, outer.rank)
        if kept <= MOST_INDICES and first + second <= threshold * (inner.cost + outer.cost):
            inner.children[swapped], outer.children[side ^ 1] = outer.children[side ^ 1], inner.children[swapped]
            inner.cost, outer.cost, inner.rank = first, second, kept
            memcpy(inner.indices, met, kept * sizeof(uint32_t))


cdef inline uint32_t mark(uint8_t* marks, const Tensor* tensor, uint8_t bit, uint32_t* met, uint32_t count) noexcept nogil:
    """Mark a tensor's indices, and append to `met` those that had no mark. Returns its new length."""
    cdef uint32_t i, index
    for i in range(tensor.rank):
        index = met[count] = tensor.indices[i]
        count += (marks[index] & ~PARTIAL) == 0
        marks[index] |= bit
    return count

"""The top's probability given each event true and given it false: the basis of the importance measures.

One pass up a forest and one down give them for all events at once. Their difference is the Birnbaum
importance; see Dutuit and Rauzy, "Efficient algorithms to assess component and gate importance in fault tree
analysis" (2001).

Every path through a module either tests a leaf or skips its level. Both kinds are summed as they are, and
never found as the rest of a total, so nothing cancels and an impossible top has probability exactly 0.
"""

from itertools import accumulate, chain

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memset

from ftq.kernel.forest cimport Forest, blend
from ftq.kernel.table cimport Block, Node, edge, integers, retain, hash_key

cdef double MOST_CANCELLED = 1e4  # a difference this much smaller than its terms is found another way
cdef enum:
    CACHE_BITS = 16
    CHECK_EVERY = 1 << 18

cdef struct Mass:  # the probability of some paths, by where they end
    double yes  # the module's function is true
    double no

cdef struct Leaf:
    Mass given[2]  # by the leaf's state
    double derivative  # given[1].yes - given[0].yes
    double terms  # the size of what was subtracted for it
    bint refined
    bint rough

cdef struct Result:  # the top's probability given a leaf, and given its negation
    double given_true
    double given_false
    double difference
    bint rough

cdef struct Difference:  # a cached P(f) - P(g)
    edge f
    edge g
    double value


def conditionals(budget, Forest forest, orders, places, probabilities, int64_t most_work):
    """(P1, P0, P1 - P0, rough) for each event. `rough`: the difference has lost digits to cancellation.

    `most_work` caps the steps spent on saving such digits. This recurses through the forest's levels.
    """
    cdef Passes passes = Passes(budget, forest, orders, places, probabilities, most_work)
    cdef Result* found = passes.results
    with nogil:
        passes.run()
    return [(found[i].given_true, found[i].given_false, found[i].difference, found[i].rough) for i in range(forest.events)]


def conditionals_over(budget, Forest forest, orders, places, const double[:, :] p, const double[:, :] q,
                      double[::1] top, double[:, :, ::1] out):
    """For each column of the events' probabilities `p` and complements `q`: P in `top`, the rest in `out`.

    out[0], out[1] and out[2] get P1, P0 and P1 - P0, in the shape of `p`. No work is spent on cancellation.
    """
    cdef Py_ssize_t events = forest.events, columns = top.shape[0], i, k
    if not (p.shape[0] == q.shape[0] == out.shape[1] == events and out.shape[0] == 3):
        raise ValueError("every event needs a row")
    if not p.shape[1] == q.shape[1] == out.shape[2] == columns:
        raise ValueError("every point needs a column")
    cdef Passes passes = Passes(budget, forest, orders, places, [(0.0, 1.0)] * events, 0)
    for k in range(columns):
        if k % (1 + CHECK_EVERY // (forest.size + events)) == 0:
            budget.check()
        with nogil:
            for i in range(events):
                passes.probabilities[2 * i], passes.probabilities[2 * i + 1] = p[i, k], q[i, k]
            top[k] = passes.run()
            for i in range(events):
                out[0, i, k], out[1, i, k] = passes.results[i].given_true, passes.results[i].given_false
                out[2, i, k] = passes.results[i].difference


@cython.final
cdef class Passes:
    """The arrays of the two passes, which `run` fills from `probabilities`."""

    cdef Forest forest
    cdef object budget
    cdef list blocks
    cdef uint32_t* places
    cdef uint32_t* orders  # the leaves of each module in turn
    cdef uint32_t* starts  # by module: where its leaves start in `orders`
    cdef uint32_t* levels  # by leaf, within its module
    cdef double* probabilities
    cdef double* values
    cdef double* reach  # by edge: the probability that the path from the root takes it
    cdef Leaf* leaves
    cdef Result* results  # by leaf
    cdef Mass* skipped  # a segment tree over levels: a level's total is the sum of it and its ancestors
    cdef Difference* cache
    cdef int64_t work_left

    def __cinit__(self, budget, Forest forest, orders, places, probabilities, int64_t most_work):
        cdef size_t leaves = forest.events + forest.modules
        self.forest, self.budget, self.work_left, self.blocks = forest, budget, most_work, []
        self.places = <uint32_t*>retain(self.blocks, integers(budget, places))
        self.orders = <uint32_t*>retain(self.blocks, integers(budget, [*chain.from_iterable(orders), 0]))
        self.starts = <uint32_t*>retain(self.blocks, integers(budget, [0, *accumulate(map(len, orders))]))
        self.levels = <uint32_t*>retain(self.blocks, Block(budget, leaves * sizeof(uint32_t)))
        self.probabilities = <double*>retain(self.blocks, forest.leaf_probabilities(budget, probabilities))
        self.values = <double*>retain(self.blocks, Block(budget, 2 * <size_t>forest.size * sizeof(double)))
        self.reach = <double*>retain(self.blocks, Block(budget, 2 * <size_t>forest.size * sizeof(double)))
        self.leaves = <Leaf*>retain(self.blocks, Block(budget, leaves * sizeof(Leaf)))
        self.results = <Result*>retain(self.blocks, Block(budget, leaves * sizeof(Result)))
        self.skipped = <Mass*>retain(self.blocks, Block(budget, 2 * leaves * sizeof(Mass)))
        self.cache = <Difference*>retain(self.blocks, Block(budget, sizeof(Difference) << CACHE_BITS))

    cdef double run(self) except -1 nogil:
        """Fill in `results`, and return the top's probability."""
        cdef uint32_t last = self.forest.modules - 1, module, step, i
        cdef size_t leaves = self.forest.events + self.forest.modules
        cdef Result outer
        cdef Leaf* leaf
        memset(self.reach, 0, 2 * <size_t>self.forest.size * sizeof(double))
        memset(self.leaves, 0, leaves * sizeof(Leaf))
        self.forest.evaluate(self.probabilities, self.values)
        cdef double top = self.values[self.forest.roots[last]]
        for i in range(leaves - 1):
            self.results[i] = Result(top, top, 0, False)
        self.results[leaves - 1] = Result(1, 0, 1, False)
        for step in range(last + 1):
            module = last - step
            # A module's leaf stands for its root without the complement bit.
            self.descend(module, self.forest.roots[module] & (~0U if module == last else ~1U))
            outer = self.results[self.forest.events + module]
            for i in range(self.starts[module], self.starts[module + 1]):
                leaf = self.leaves + self.orders[i]
                if leaf.terms:  # else the module does not depend on it
                    self.results[self.orders[i]] = Result(
                        min(1.0, leaf.given[1].yes * outer.given_true + leaf.given[1].no * outer.given_false),
                        min(1.0, leaf.given[0].yes * outer.given_true + leaf.given[0].no * outer.given_false),
                        leaf.derivative * outer.difference + 0.0,
                        outer.rough or leaf.rough,
                    )
        return top

    cdef int descend(self, uint32_t module, edge root) except -1 nogil:
        """Fill in the leaves of one module."""
        cdef uint32_t start = self.forest.ends[module - 1] if module else 1, end = self.forest.ends[module]
        cdef uint32_t i, at, state, count = self.starts[module + 1] - self.starts[module]
        cdef const uint32_t* order = self.orders + self.starts[module]
        cdef Leaf* leaf
        for i in range(count):
            self.levels[order[i]] = i
            self.skipped[i] = self.skipped[count + i] = Mass(0, 0)
        self.reach[root] = 1
        self.skip(0, root, count, Mass(self.values[root], self.values[root ^ 1]))
        for i in range(end - 1, start - 1, -1):
            self.visit(i, count)
            if i % CHECK_EVERY == 0:
                with gil:
                    self.budget.check()
        for i in range(count):
            leaf, at = self.leaves + order[i], count + i
            while at:
                for state in range(2):
                    add(&leaf.given[state], self.skipped[at])
                at >>= 1
            if leaf.terms > MOST_CANCELLED * fabs(leaf.derivative):
                leaf.refined, leaf.derivative = True, 0
        for i in range(start, end):
            self.refine(i)
        return 0

    cdef void visit(self, uint32_t i, uint32_t count) noexcept nogil:
        """Pass a node's reach on to its children, and credit the paths through it to its leaf."""
        cdef Node node = self.forest.nodes[i]
        cdef Leaf* leaf = self.leaves + node.var
        cdef double even = self.reach[2 * i], odd = self.reach[2 * i + 1], probability, other, terms
        cdef uint32_t state
        cdef edge child
        cdef Mass paths
        for state in range(2):
            child, probability = node.high if state else node.low, self.probabilities[2 * node.var + 1 - state]
            other = self.probabilities[2 * node.var + state]
            paths.yes = even * self.values[child] + odd * self.values[child ^ 1]
            paths.no = even * self.values[child ^ 1] + odd * self.values[child]
            add(&leaf.given[state], paths)
            self.reach[child] += blend(probability, other, even, 0)
            self.reach[child ^ 1] += blend(probability, other, odd, 0)
            self.skip(self.levels[node.var] + 1, child, count, Mass(probability * paths.yes, probability * paths.no))
        leaf.derivative += (even - odd) * self.subtract(node.high, node.low, &terms)
        leaf.terms += (even + odd) * terms

    cdef void skip(self, uint32_t level, edge target, uint32_t count, Mass paths) noexcept nogil:
        """Record paths that test nothing from `level` until they come to `target`."""
        cdef uint32_t left = count + level
        cdef uint32_t right = count + (self.levels[self.forest.nodes[target >> 1].var] if target > 1 else count)
        while left < right:
            if left & 1:
                add(self.skipped + left, paths)
            if right & 1:
                add(self.skipped + right - 1, paths)
            left, right = (left + 1) >> 1, right >> 1

    cdef inline double subtract(self, edge f, edge g, double* terms) noexcept nogil:
        """P(f) - P(g), from their complements if those are smaller."""
        cdef double a = self.values[f], b = self.values[g]
        if a + b > 1:
            a, b = self.values[g ^ 1], self.values[f ^ 1]
        terms[0] = a + b
        return a - b

    cdef void refine(self, uint32_t i) noexcept nogil:
        """Add a node's term to its leaf's derivative again, by `difference`, if the first sum lost digits."""
        cdef Node node = self.forest.nodes[i]
        cdef Leaf* leaf = self.leaves + node.var
        cdef double weight = self.reach[2 * i] - self.reach[2 * i + 1]
        if leaf.refined and weight:
            leaf.derivative += weight * self.difference(node.high, node.low)
            leaf.rough = self.work_left < 0

    cdef double difference(self, edge f, edge g) noexcept nogil:
        """P(f) - P(g). Where that cancels, both are expanded, so that what they share drops out exactly."""
        cdef double terms, value = self.subtract(f, g, &terms)
        if f == g or terms <= MOST_CANCELLED * fabs(value):
            return value
        cdef Difference* known = self.cache + (hash_key(f, g, 0) >> (64 - CACHE_BITS))
        if known.f == f and known.g == g:
            return known.value
        self.work_left -= 1
        if self.work_left < 0:
            return value
        cdef Node a = self.forest.nodes[f >> 1], b = self.forest.nodes[g >> 1]
        cdef uint32_t var = a.var if self.places[a.var] < self.places[b.var] else b.var
        a = Node(var, a.low ^ (f & 1), a.high ^ (f & 1)) if a.var == var else Node(var, f, f)
        b = Node(var, b.low ^ (g & 1), b.high ^ (g & 1)) if b.var == var else Node(var, g, g)
        value = self.probabilities[2 * var] * self.difference(a.high, b.high)
        value += self.probabilities[2 * var + 1] * self.difference(a.low, b.low)
        known[0] = Difference(f, g, value)
        return value


cdef inline void add(Mass* total, Mass more) noexcept nogil:
    total.yes += more.yes
    total.no += more.no

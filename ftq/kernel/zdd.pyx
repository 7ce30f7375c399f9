"""A family of sets as a zero-suppressed decision diagram (ZDD), and the passes that count, sum and list it.

Minato, "Zero-suppressed BDDs for set manipulation in combinatorial problems" (1993). Each path to the
terminal 1 is a set: the variables whose high edge it takes. Billions of cut sets can share a few nodes.

A node's variable is a label below `labels`; nothing here needs their order in the diagram. Weights are whole
numbers, so that equal sums are equal in whatever order they were added. They come as the bytes of one int64
for each label, and sums stop rising at HEAVIEST.
"""

cimport cython
from libc.math cimport exp2, isfinite, log2
from libc.stdint cimport int64_t, uint32_t, uint64_t

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport STOP, Block, Node, Table, edge, reals, cache_lookup, cache_insert, step, zdd_node

cdef int64_t LIMIT = 1LL << 61
HEAVIEST = LIMIT


cdef Zdd extract(Table table, edge root, const uint32_t* names, uint32_t labels):
    """The family at `root`, where variable v becomes the label names[v]; or stays v without names."""
    cdef Zdd zdd = Zdd.__new__(Zdd)
    zdd.storage = Forest(table.budget, 0, 1)
    zdd.storage.add_module(table, table.checked(root), names)
    zdd.nodes, zdd.size, zdd.root = zdd.storage.nodes, zdd.storage.size, zdd.storage.roots[0]
    zdd.labels = labels
    return zdd


cdef inline int64_t saturating_add(int64_t a, int64_t b) noexcept nogil:
    return min(a + b, LIMIT)


@cython.final
cdef class Zdd:
    """A family that no longer changes, with nodes of its own. A filter returns a new one."""

    def total(self, budget, factors):
        """The sum, over the sets, of the product of their labels' factors."""
        if len(factors) != self.labels:
            raise ValueError("every label needs a factor")
        cdef Block factor_block = reals(budget, factors), block = Block(budget, 2 * (self.size + 1) * sizeof(double))
        cdef double* factor = <double*>factor_block.data
        cdef double* sums = <double*>block.data
        cdef double* residuals = sums + self.size + 1  # what each addition rounded off
        cdef double term
        cdef size_t i, low
        sums[1] = 1
        with nogil:
            for i in range(1, self.size):
                low = at(self.nodes[i].low)
                term = residuals[low]
                if factor[self.nodes[i].var]:  # 0 times an overflowed sum is still 0
                    term += factor[self.nodes[i].var] * sums[at(self.nodes[i].high)]
                sums[i + 1] = sums[low] + term
                residuals[i + 1] = term - (sums[i + 1] - sums[low]) if isfinite(sums[i + 1]) else 0
        return sums[at(self.root)]

    def log2_count(self, budget):
        """The base-2 logarithm of the number of sets; negative if there are none."""
        cdef Block block = Block(budget, (self.size + 1) * sizeof(double))
        cdef double* bits = <double*>block.data
        cdef double a, b
        cdef uint32_t i
        bits[0] = -1000
        for i in range(1, self.size):
            a, b = bits[at(self.nodes[i].low)], bits[at(self.nodes[i].high)]
            bits[i + 1] = max(a, b) + log2(1 + exp2(-abs(a - b)))
        return bits[at(self.root)]

    def by_order(self, budget):
        """How many sets there are of each size, exactly."""
        if self.root == 0:
            return {}
        # Count the paths from the root to each node, by the number of labels taken on the way.
        cdef size_t limbs = int(self.log2_count(budget) + 2) // 64 + 1, places = self.size + 1, i, j, child
        cdef Block span_block = Block(budget, 3 * places * sizeof(size_t))
        cdef size_t* least = <size_t*>span_block.data
        cdef size_t* beyond = least + places
        cdef size_t* start = beyond + places
        cdef size_t cells = 0, taken
        for i in range(places):
            least[i] = self.size
        least[at(self.root)], beyond[at(self.root)] = 0, 1
        for i in range(self.size, 0, -1):
            start[i] = cells
            cells += (beyond[i] - least[i]) * limbs
            if i == 1:
                break
            for taken in range(2):
                child = at(self.nodes[i - 1].high if taken else self.nodes[i - 1].low)
                least[child] = min(least[child], least[i] + taken)
                beyond[child] = max(beyond[child], beyond[i] + taken)
        cdef Block block = Block(budget, cells * sizeof(uint64_t))
        cdef uint64_t* counts = <uint64_t*>block.data
        counts[0] = 1
        for i in range(self.size, 1, -1):
            if i % 4096 == 0:
                budget.check()
            for taken in range(2):
                child = at(self.nodes[i - 1].high if taken else self.nodes[i - 1].low)
                for j in range((beyond[i] - least[i]) * (child > 0)):
                    add(counts + start[child] + (least[i] + j + taken - least[child]) * limbs,
                        counts + start[i] + j * limbs, limbs)
        found = {}
        for j in range(beyond[1] - least[1]):
            count = 0
            for i in range(limbs, 0, -1):
                count = count << 64 | counts[start[1] + j * limbs + i - 1]
            if count:
                found[least[1] + j] = count
        return found

    def least_label(self):
        """The lowest label in any set."""
        cdef uint32_t i, least = STOP
        for i in range(1, self.size):
            least = min(least, self.nodes[i].var)
        return least

    def subset(self, budget, uint32_t label, bint holding):
        """The sets that hold a label, with that label taken out; or else the sets that do not hold it."""
        cdef Table table = Table(budget, 2 * <size_t>self.size)
        cdef Block block = Block(budget, 2 * (<size_t>self.size + 1) * sizeof(edge))
        cdef edge* lacking = <edge*>block.data
        cdef edge* having = lacking + self.size + 1
        cdef uint32_t i
        cdef Node node
        lacking[1] = 1
        for i in range(1, self.size):
            node = self.nodes[i]
            if node.var == label:
                lacking[i + 1], having[i + 1] = lacking[at(node.low)], lacking[at(node.high)]
            else:
                lacking[i + 1] = zdd_node(table, node.var, lacking[at(node.low)], lacking[at(node.high)])
                having[i + 1] = zdd_node(table, node.var, having[at(node.low)], having[at(node.high)])
        return extract(table, (having if holding else lacking)[at(self.root)], NULL, self.labels)

    def in_weight_range(self, budget, bytes weights, int64_t low, int64_t high):
        """The sets that weigh from `low` to `high`."""
        cdef WeightSearch search = WeightSearch(budget, self, weights, low, high)
        cdef edge root
        with nogil:
            root = search.in_weight_range(self.root, 0)
        return extract(search.table, root, NULL, self.labels)

    def kth_weight(self, budget, bytes weights, int64_t low, size_t k):
        """Of the sets that weigh `low` or more, the weight of the k-th lightest, or of the last; else -1."""
        cdef WeightSearch search = WeightSearch(budget, self, weights, low, LIMIT)
        cdef Block heap = Block(budget, (k + 1) * sizeof(int64_t))
        search.heap, search.capacity = <int64_t*>heap.data, k
        with nogil:
            search.select(self.root, 0)
        search.table.raise_error()
        return search.heap[1] if search.held else -1

    def sets(self, budget):
        """Every set, as a sorted tuple of labels."""
        found, taken, waiting = [], [], [(self.root, 0)]
        cdef edge f
        cdef size_t depth, listed = 0
        while waiting:
            f, depth = waiting.pop()
            del taken[depth:]
            while f > 1:
                if self.nodes[f >> 1].low:
                    waiting.append((self.nodes[f >> 1].low, len(taken)))
                taken.append(self.nodes[f >> 1].var)
                f = self.nodes[f >> 1].high
            if f:
                found.append(tuple(sorted(taken)))
                listed += len(taken)
                if listed > 4096:
                    listed = 0
                    budget.check()
        return found


cdef inline void add(uint64_t* total, const uint64_t* term, size_t limbs) noexcept nogil:
    """total += term, for integers of `limbs` 64-bit words, lowest first."""
    cdef uint64_t carry = 0, partial
    cdef size_t i
    for i in range(limbs):
        partial = term[i] + carry
        total[i] += partial
        carry = (partial < carry) | (total[i] < partial)


@cython.final
cdef class WeightSearch:
    """A search for the sets within a range of weights, pruned by the extremes under each node."""

    cdef Table table
    cdef const Node* nodes
    cdef const int64_t* weight
    cdef int64_t* lightest
    cdef int64_t* heaviest
    cdef int64_t low, high
    cdef int64_t* heap  # the lightest weights so far, with their greatest at 1
    cdef size_t held, capacity
    cdef Block block

    def __cinit__(self, budget, Zdd zdd, bytes weights, int64_t low, int64_t high):
        if <size_t>len(weights) != zdd.labels * sizeof(int64_t):
            raise ValueError("every label needs a weight")
        self.table, self.nodes, self.low, self.high = Table(budget), zdd.nodes, low, high
        self.weight = <const int64_t*><const char*>weights
        self.block = Block(budget, 2 * (<size_t>zdd.size + 1) * sizeof(int64_t))
        self.lightest = <int64_t*>self.block.data
        self.heaviest = self.lightest + zdd.size + 1
        self.lightest[0] = LIMIT
        cdef uint32_t i
        cdef Node node
        for i in range(1, zdd.size):
            node = self.nodes[i]
            self.lightest[i + 1] = min(
                self.lightest[at(node.low)], saturating_add(self.weight[node.var], self.lightest[at(node.high)])
            )
            self.heaviest[i + 1] = max(
                self.heaviest[at(node.low)], saturating_add(self.weight[node.var], self.heaviest[at(node.high)])
            )

    cdef edge in_weight_range(self, edge f, int64_t taken) noexcept nogil:
        """`taken` is the weight of the labels above f, or -1 when all under f is known to pass."""
        cdef int64_t least, most
        if taken >= 0 and f:
            least, most = saturating_add(taken, self.lightest[at(f)]), saturating_add(taken, self.heaviest[at(f)])
            if least > self.high or most < self.low:
                return 0
            if least >= self.low and most <= self.high:
                taken = -1
        if f <= 1:
            return f
        cdef edge low = cache_lookup(self.table, <uint32_t>taken, <uint32_t>(taken >> 32), f)
        if low != STOP:
            return low
        if step(self.table):
            return STOP
        cdef Node node = self.nodes[f >> 1]
        low = self.in_weight_range(node.low, taken)
        if low == STOP:
            return STOP
        cdef edge high = self.in_weight_range(node.high, -1 if taken < 0 else saturating_add(taken, self.weight[node.var]))
        low = zdd_node(self.table, node.var, low, high)
        return cache_insert(self.table, <uint32_t>taken, <uint32_t>(taken >> 32), f, low)

    cdef bint select(self, edge f, int64_t taken) noexcept nogil:
        """Offer the heap every set under f that could enter it. False if stopped."""
        if f == 0 or saturating_add(taken, self.heaviest[at(f)]) < self.low:
            return True
        if self.held == self.capacity and saturating_add(taken, self.lightest[at(f)]) >= self.heap[1]:
            return True
        if f == 1:
            self.offer(taken)
            return True
        self.table.work += 1
        if self.table.work % (1 << 20) == 0 and self.table.check():
            return False
        cdef Node node = self.nodes[f >> 1]
        cdef int64_t more = saturating_add(taken, self.weight[node.var])
        if self.lightest[at(node.low)] == self.lightest[at(f)]:
            return self.select(node.low, taken) and self.select(node.high, more)
        return self.select(node.high, more) and self.select(node.low, taken)

    cdef void offer(self, int64_t weight) noexcept nogil:
        """Put a weight in the max-heap, in place of the greatest if the heap is full."""
        cdef size_t i = 1, child
        if self.held < self.capacity:
            self.held += 1
            i = self.held
            while i > 1 and self.heap[i // 2] < weight:
                self.heap[i] = self.heap[i // 2]
                i //= 2
        else:
            while 2 * i <= self.held:
                child = 2 * i + (2 * i < self.held and self.heap[2 * i + 1] > self.heap[2 * i])
                if self.heap[child] <= weight:
                    break
                self.heap[i] = self.heap[child]
                i = child
        self.heap[i] = weight

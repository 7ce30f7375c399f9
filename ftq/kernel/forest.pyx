"""The finished BDDs of a top's modules, in one array, and the pass that computes their probabilities.

A node's variable is a leaf: an event, or `events + m` for the function of module m. Modules come after those
that they use. A module's leaf stands for its root without the complement bit, so that every leaf is false
when no event has occurred.

A probability is two doubles, P and 1 - P. Neither is ever derived from the other, so both keep their relative
accuracy, and `values[edge]` is the probability of any edge, complemented or not.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t
from libc.string cimport memcpy

from ftq.kernel.table cimport STOP, Block, Node, Table, edge, mark, renumbered


@cython.final
cdef class Forest:
    """BDDs that no longer change, without a unique table or a cache. Module m's nodes end at `ends[m]`."""

    def __cinit__(self, budget, uint32_t events, uint32_t capacity):
        """An empty forest, with room for `capacity` modules."""
        self.events = events
        self.node_block = Block(budget, sizeof(Node))
        self.root_block = Block(budget, capacity * sizeof(edge))
        self.end_block = Block(budget, capacity * sizeof(uint32_t))
        self.nodes = <Node*>self.node_block.data
        self.roots = <edge*>self.root_block.data
        self.ends = <uint32_t*>self.end_block.data
        self.nodes[0] = Node(STOP, 0, 0)
        self.size = 1

    cdef int add_module(self, Table table, edge root, const uint32_t* leaves) except -1:
        """Copy a diagram in as the next module. Its variable v becomes leaves[v], if those are given."""
        if (self.modules + 1) * sizeof(edge) > self.root_block.size:
            raise IndexError("the forest is full")
        cdef uint32_t i, last = root >> 1
        cdef Block scratch = Block(table.budget, (last + 1) * sizeof(uint32_t))
        cdef uint32_t* numbers = <uint32_t*>scratch.data
        numbers[last] = 1
        self.reserve(mark(table.nodes, last + 1, numbers))
        cdef Node node
        for i in range(1, last + 1):
            if numbers[i]:
                node = table.nodes[i]
                node.var = leaves[node.var] if leaves else node.var
                self.nodes[self.size] = Node(node.var, renumbered(numbers, node.low), renumbered(numbers, node.high))
                numbers[i] = self.size
                self.size += 1
        self.roots[self.modules] = renumbered(numbers, root)
        self.ends[self.modules] = self.size
        self.modules += 1
        return 0

    def add_disjunction(self, leaves, literals, bint negated):
        """Add the OR of a module's `literals`, or its negation, as the next module. Its BDD is a chain.

        Returns the order of the leaves, which is by number. If one is a module that has proved constant, nothing
        is added, and the result is None.
        """
        if (self.modules + 1) * sizeof(edge) > self.root_block.size:
            raise IndexError("the forest is full")
        cdef uint32_t leaf, literal
        cdef edge flip, rest = 0, low, high
        cdef list inputs = [], order = []  # an input is 2 * leaf + negated
        for literal in literals:
            leaf = leaves[(literal >> 1) - 1]
            if leaf >= self.events and self.roots[leaf - self.events] <= 1:
                return None
            inputs.append(2 * leaf + (literal & 1))
        inputs.sort()
        self.reserve(len(inputs))
        for literal in reversed(inputs):
            leaf, flip = literal >> 1, literal & 1
            order.append(leaf)
            if leaf >= self.events:
                flip ^= self.roots[leaf - self.events] & 1
            low, high = 1 if flip else rest, rest if flip else 1
            self.nodes[self.size] = Node(leaf, low & ~1U, high ^ (low & 1))
            rest = 2 * self.size | low & 1
            self.size += 1
        self.roots[self.modules], self.ends[self.modules] = rest ^ negated, self.size
        self.modules += 1
        return order[::-1]

    cdef int reserve(self, size_t count) except -1:
        """Make room for so many more nodes."""
        cdef size_t needed = (self.size + count) * sizeof(Node)
        if needed > self.node_block.size:
            self.node_block.grow(max(needed, self.node_block.size + self.node_block.size // 4))
            self.nodes = <Node*>self.node_block.data
        return 0

    def copy(self, budget):
        """A forest with the same modules, and as much room for more."""
        cdef Forest twin = Forest(budget, self.events, self.root_block.size // sizeof(edge))
        twin.reserve(self.size)
        twin.size, twin.modules = self.size, self.modules
        memcpy(twin.nodes, self.nodes, self.size * sizeof(Node))
        memcpy(twin.roots, self.roots, self.modules * sizeof(edge))
        memcpy(twin.ends, self.ends, self.modules * sizeof(uint32_t))
        return twin

    def root(self, uint32_t module):
        """A module's root edge: 0 or 1 if it is constant, and odd if it is true when no event has occurred."""
        if module >= self.modules:
            raise IndexError("no such module")
        return self.roots[module]

    def min_weight(self, budget, weights):
        """The least weight of a state in which the last module's leaf is true, from each leaf's weight."""
        cdef uint32_t i, start = self.ends[self.modules - 2] if self.modules > 1 else 1
        cdef Block block = Block(budget, 2 * (<size_t>self.size - start + 1) * sizeof(double))
        cdef double* least = <double*>block.data
        cdef edge low, high, shift = 2 * (start - 1)
        cdef double weight
        least[0], least[1] = INFINITY, 0
        for i in range(start, self.size):
            low, high, weight = self.nodes[i].low, self.nodes[i].high, weights[self.nodes[i].var]
            low, high = low - shift if low > 1 else low, high - shift if high > 1 else high
            least[2 * i - shift] = min(least[low], weight + least[high])
            least[2 * i + 1 - shift] = min(least[low ^ 1], weight + least[high ^ 1])
        return least[2 * (self.size - start)]

    cdef Block leaf_probabilities(self, budget, probabilities):
        """Room for the (P, 1 - P) of every leaf, with those of the events filled in."""
        if len(probabilities) != self.events:
            raise ValueError("every event needs a probability")
        cdef Block block = Block(budget, 2 * (<size_t>self.events + self.modules) * sizeof(double))
        cdef double* leaves = <double*>block.data
        cdef size_t i
        for i, probability in enumerate(probabilities):
            leaves[2 * i], leaves[2 * i + 1] = probability[0], probability[1]
        return block

    cdef void evaluate(self, double* leaves, double* values, double* residuals=NULL) noexcept nogil:
        """Fill `values` with the probability of every edge, and `leaves` with that of every module's leaf.

        It is the Shannon decomposition, P(f) = p P(high) + (1 - p) P(low), from the terminals up (Rauzy, "New
        algorithms for fault trees analysis", 1993). With `residuals`, zeroed and as large as `values`, the
        sums are compensated for rounding.
        """
        cdef uint32_t module, i, flip, start = 1
        cdef double p, q
        cdef Node node
        values[0], values[1] = 0, 1
        for module in range(self.modules):
            for i in range(start, self.ends[module]):
                node = self.nodes[i]
                p, q = leaves[2 * node.var], leaves[2 * node.var + 1]
                if not residuals:
                    values[2 * i] = blend(p, q, values[node.high], values[node.low])
                    values[2 * i + 1] = blend(p, q, values[node.high ^ 1], values[node.low ^ 1])
                    continue
                if q < p:
                    p, node.low, node.high = q, node.high, node.low
                for flip in range(2):
                    compensated_blend(values, residuals, 2 * i + flip, node.low ^ flip, node.high ^ flip, p)
            start = self.ends[module]
            leaves[2 * (self.events + module)] = values[self.roots[module] & ~1U]
            leaves[2 * (self.events + module) + 1] = values[self.roots[module] | 1]

    def probabilities(self, budget, probabilities):
        """(P, 1 - P) of each module's function, from (p, 1 - p) of each event."""
        cdef Block leaves = self.leaf_probabilities(budget, probabilities)
        cdef Block block = Block(budget, 4 * <size_t>self.size * sizeof(double))
        cdef double* values = <double*>block.data
        with nogil:
            self.evaluate(<double*>leaves.data, values, values + 2 * <size_t>self.size)
        return [(min(1.0, values[self.roots[m]]), min(1.0, values[self.roots[m] ^ 1])) for m in range(self.modules)]


cdef inline void compensated_blend(double* values, double* residuals, edge f, edge likely, edge rare, double p) noexcept nogil:
    """As `blend`, keeping what the addition rounds off: along 100,000 equal events that would add up."""
    cdef double change = p * (values[rare] - values[likely]) + (1 - p) * residuals[likely] + p * residuals[rare]
    values[f] = values[likely] + change
    residuals[f] = change - (values[f] - values[likely])

"""Each event's Birnbaum importance, and how fast it changes while the events' probabilities change.

Birnbaum is the top's derivative in an event's probability, and one pass up a forest and one down give them all
(reverse-mode differentiation). Every number carries its rate of change along, as a dual number.
"""

from libc.stdint cimport uint32_t
from libc.string cimport memset

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport Block, Node, edge

cdef struct Dual:
    double value
    double rate


def birnbaum_over(budget, Forest forest, const double[:, :] p, const double[:, :] q, const double[:, :] rates,
                  double[:, :, ::1] out):
    """For each column of probabilities, complements and their rates: Birnbaum in out[0], its rate in out[1]."""
    cdef Py_ssize_t events = forest.events, leaves = events + forest.modules, columns = out.shape[2], i, k
    if not (p.shape[0] == q.shape[0] == rates.shape[0] == out.shape[1] == events and out.shape[0] == 2):
        raise ValueError("every event needs a row")
    if not p.shape[1] == q.shape[1] == rates.shape[1] == columns:
        raise ValueError("every point needs a column")
    cdef Block block = Block(budget, 3 * (<size_t>forest.size + leaves) * sizeof(Dual))
    cdef Dual* sides = <Dual*>block.data  # by leaf: its probability, and then its complement
    cdef Dual* values = sides + 2 * leaves  # by edge
    cdef Dual* by_leaf = values + 2 * <size_t>forest.size  # the top's derivatives
    cdef Dual* by_node = by_leaf + leaves
    for k in range(columns):
        if k % (1 + (1 << 18) // (forest.size + events)) == 0:
            budget.check()
        with nogil:
            for i in range(events):
                sides[2 * i], sides[2 * i + 1] = Dual(p[i, k], rates[i, k]), Dual(q[i, k], -rates[i, k])
            ascend(forest, sides, values)
            memset(by_leaf, 0, (<size_t>forest.size + leaves) * sizeof(Dual))
            descend(forest, sides, values, by_leaf, by_node)
            for i in range(events):
                out[0, i, k], out[1, i, k] = by_leaf[i].value, by_leaf[i].rate


cdef inline void add_product(Dual* total, double sign, Dual a, Dual b) noexcept nogil:
    total.value += sign * a.value * b.value
    total.rate += sign * (a.rate * b.value + a.value * b.rate)


cdef inline double sign_of(edge f) noexcept nogil:
    return -1 if f & 1 else 1


cdef void ascend(Forest forest, Dual* sides, Dual* values) noexcept nogil:
    """The probability of every edge, and of every module's leaf: its root without the complement bit."""
    cdef uint32_t module, i, flip, start = 1
    cdef Node node
    values[0], values[1] = Dual(0, 0), Dual(1, 0)
    for module in range(forest.modules):
        for i in range(start, forest.ends[module]):
            node = forest.nodes[i]
            for flip in range(2):
                values[2 * i + flip] = Dual(0, 0)
                add_product(values + 2 * i + flip, 1, sides[2 * node.var], values[node.high ^ flip])
                add_product(values + 2 * i + flip, 1, sides[2 * node.var + 1], values[node.low ^ flip])
        for flip in range(2):
            sides[2 * (forest.events + module) + flip] = values[forest.roots[module] & ~1U | flip]
        start = forest.ends[module]


cdef void descend(Forest forest, Dual* sides, Dual* values, Dual* by_leaf, Dual* by_node) noexcept nogil:
    """Add up the top's derivative in the probability of every node and leaf."""
    cdef uint32_t last = forest.modules - 1, step, module, i, flip
    cdef Node node
    cdef Dual high, low
    by_leaf[forest.events + last] = Dual(sign_of(forest.roots[last]), 0)
    for step in range(last + 1):
        module = last - step
        by_node[forest.roots[module] >> 1] = by_leaf[forest.events + module]
        for i in range(forest.ends[module] - 1, forest.ends[module - 1] - 1 if module else 0, -1):
            node = forest.nodes[i]
            add_product(by_node + (node.high >> 1), sign_of(node.high), by_node[i], sides[2 * node.var])
            add_product(by_node + (node.low >> 1), sign_of(node.low), by_node[i], sides[2 * node.var + 1])
            flip = values[node.high].value + values[node.low].value > 1  # the complements cancel less
            high, low = values[node.high ^ flip], values[node.low ^ flip]
            add_product(by_leaf + node.var, sign_of(flip), by_node[i], Dual(high.value - low.value, high.rate - low.rate))

"""The sets of one ZDD that are in none of some others (Minato, 1993).

A Zdd does not keep the order of its labels. Any order that agrees with all the edges will do, and there is one
wherever the diagrams were cut from the same family.
"""

from graphlib import TopologicalSorter

from libc.stdint cimport uint32_t

from ftq.kernel.table cimport (
    DIFFERENCE, STOP, Block, Node, Table, cache_insert, cache_lookup, edge, integers, step, zdd_node
)
from ftq.kernel.zdd cimport Zdd, at, extract


def difference(budget, Zdd a, others, names, uint32_t labels):
    """The sets of `a` that none of `others` has, where label v becomes names[v], below `labels`."""
    cdef Zdd b
    if len(names) != a.labels or any((<Zdd?>other).labels != a.labels for other in others):
        raise ValueError("the families and the names must have the same labels")
    if names and not 0 <= min(names) <= max(names) < max(labels, 1):
        raise ValueError("a name is no label")
    order = common_order(budget, [a, *others])
    levels = [0] * a.labels
    for level, label in enumerate(order):
        levels[label] = level
    cdef Table table = Table(budget, 2 * <size_t>a.size)
    cdef Block level_block = integers(budget, levels)
    cdef edge left = copied(table, a, <uint32_t*>level_block.data), taken
    for b in others:
        taken = copied(table, b, <uint32_t*>level_block.data)
        with nogil:
            left = without(table, left, taken)
        table.checked(left)
    cdef Block name_block = integers(budget, [names[label] for label in order] or [0])
    return extract(table, left, <uint32_t*>name_block.data, labels)


cdef list common_order(budget, list families):
    """The labels in use, each before all that lie below it in any of the diagrams."""
    cdef Zdd zdd
    cdef uint32_t i
    cdef edge child
    above = {}
    for zdd in families:
        for i in range(1, zdd.size):
            if i % 65536 == 0:
                budget.check()
            if zdd.nodes[i].var not in above:
                above[zdd.nodes[i].var] = set()
            for child in (zdd.nodes[i].low, zdd.nodes[i].high):
                if child > 1:
                    above[zdd.nodes[child >> 1].var].add(zdd.nodes[i].var)
    return list(TopologicalSorter(above).static_order())


cdef edge copied(Table table, Zdd zdd, const uint32_t* levels) except? 0xFFFFFFFF:
    """The family in `table`, with each label's level as its variable."""
    cdef Block block = Block(table.budget, (<size_t>zdd.size + 1) * sizeof(edge))
    cdef edge* copies = <edge*>block.data
    cdef uint32_t i
    cdef Node node
    copies[1] = 1
    for i in range(1, zdd.size):
        node = zdd.nodes[i]
        copies[i + 1] = table.checked(zdd_node(table, levels[node.var], copies[at(node.low)], copies[at(node.high)]))
    return copies[at(zdd.root)]


cdef edge without(Table table, edge a, edge b) noexcept nogil:
    if a == 0 or a == b:
        return 0
    if b == 0:
        return a
    cdef edge result = cache_lookup(table, a, b, DIFFERENCE), low
    if result != STOP or step(table):
        return result
    cdef Node x = table.nodes[a >> 1], y = table.nodes[b >> 1]
    if y.var < x.var:
        result = without(table, a, y.low)
    elif x.var < y.var:
        result = zdd_node(table, x.var, without(table, x.low, b), x.high)
    else:
        low = without(table, x.low, y.low)
        result = STOP if low == STOP else zdd_node(table, x.var, low, without(table, x.high, y.high))
    return cache_insert(table, a, b, DIFFERENCE, result)

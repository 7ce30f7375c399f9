"""The passes over a whole graph that its rewrites need: to find where one applies, and to copy all the rest.

The rewrites themselves, and why they hold, are in ftq.logic.simplify.
"""

cimport cython
from libc.stdint cimport uint32_t

from ftq.kernel.gates cimport FALSE, OR, TRUE, FlatGraph, GateTable


@cython.final
cdef class Copy:
    """Copies a graph into an empty table, gate by gate, while the caller replaces some of the gates."""

    cdef FlatGraph old
    cdef GateTable table
    cdef uint32_t* new  # by old node: its literal
    cdef uint32_t node  # the next to be copied

    def __cinit__(self, graph, GateTable table not None):
        self.old, self.table = FlatGraph(graph), table
        if table.variables + 1 != self.old.first:
            raise ValueError("the table has other variables")
        self.new, self.node = self.old.zeros(self.old.size), self.old.first
        cdef uint32_t node
        for node in range(self.old.first):
            self.new[node] = 2 * node

    def up_to(self, uint32_t node):
        """Copy the gates before `node` as they are."""
        cdef FlatGraph old = self.old
        cdef uint32_t i, count
        while self.node < min(node, old.size):
            count = old.starts[self.node + 1] - old.starts[self.node]
            self.table.given.reserve(count)
            for i in range(count):
                self.table.given.at[i] = self.literal(old.inputs[old.starts[self.node] + i])
            self.new[self.node] = self.table.add(old.k[self.node], count)
            self.node += 1

    def add(self, uint32_t literal):
        """Record what the next old gate has become."""
        if self.node == self.old.size or literal >> 1 >= self.old.first + len(self.table.gates):
            raise IndexError("no such node")
        self.new[self.node] = literal
        self.node += 1

    def of(self, literals):
        """The new literals of old ones."""
        return [self.literal(literal) for literal in literals]

    def finish(self):
        """Copy the remaining gates, and return the new root."""
        self.up_to(self.old.size)
        return self.literal(self.old.root)

    cdef inline uint32_t literal(self, uint32_t old) except? 0xFFFFFFFF:
        if old >> 1 >= self.node:
            raise IndexError("the node is not copied yet")
        return self.new[old >> 1] ^ (old & 1)


def splice_ors(graph, GateTable table):
    """Copy a graph with each OR inside the OR that is its only use. Returns the root; None if there is none such."""
    cdef Copy copy = Copy(graph, table)
    cdef FlatGraph old = copy.old
    cdef uint32_t* spliced = old.zeros(old.size)
    cdef uint32_t node, literal, i, count, waiting
    cdef bint found = False
    for node in range(old.first, old.size):
        if old.k[node] == OR:
            for literal in old.inputs[old.starts[node]:old.starts[node + 1]]:
                if not literal & 1 and is_private_gate(old, literal) and old.k[literal >> 1] == OR:
                    spliced[literal >> 1] = found = True
    if not found:
        return None
    cdef uint32_t* stack = old.zeros(old.edges + 1)
    table.given.reserve(old.edges)
    for node in range(old.first, old.size):
        if not spliced[node]:
            stack[0], waiting, count = 2 * node, 1, 0
            while waiting:
                waiting -= 1
                literal = stack[waiting]
                if literal == 2 * node or spliced[literal >> 1]:
                    for i in range(old.starts[(literal >> 1) + 1] - old.starts[literal >> 1]):
                        stack[waiting] = old.inputs[old.starts[(literal >> 1) + 1] - 1 - i]
                        waiting += 1
                else:
                    table.given.at[count] = copy.literal(literal)
                    count += 1
            copy.new[node] = table.add(old.k[node], count)
        copy.node += 1
    return copy.finish()


def known_inputs(graph, uint32_t most_tracked):
    """The gates with inputs whose value is known whenever the gate matters: their inputs, with those as constants.

    Only the `most_tracked` latest shared nodes are looked at. A set of literals is the bits of an integer.
    """
    cdef FlatGraph flat = FlatGraph(graph)
    cdef uint32_t node, literal, tracked = 0
    cdef list bit = [0] * (2 * flat.size), either = [0] * flat.size
    cdef object one = 1
    for node in range(flat.size - 1, 0, -1):
        if flat.fan_out[node] > 1 and tracked < most_tracked:
            bit[2 * node], bit[2 * node + 1] = one << 2 * tracked, one << 2 * tracked + 1
            either[node] = bit[2 * node] | bit[2 * node + 1]
            tracked += 1
    cdef dict changed = {}, constants
    if not tracked:
        return changed

    cdef list implied = bit.copy()  # what else is false when a literal is: all the inputs of an OR
    for node in range(flat.first, flat.size):
        if flat.k[node] == OR:
            for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
                if implied[literal]:
                    implied[2 * node] |= implied[literal]

    cdef list known = [None] * flat.size  # for each gate, the literals that are false whenever it matters
    known[flat.root >> 1] = 0
    for node in range(flat.size - 1, flat.first - 1, -1):
        false, known[node] = known[node], None
        if false is None:
            continue
        inputs, constants = graph[1][node - flat.first][1], {}
        for literal in sorted(inputs):
            if false & either[literal >> 1]:
                constants[literal] = FALSE if false & bit[literal] else TRUE
                continue
            if literal >= 2 * flat.first:
                before = known[literal >> 1]
                known[literal >> 1] = false if before is None else before & false
            if flat.k[node] == OR and implied[literal]:
                false |= implied[literal]
        if constants:
            changed[node] = [constants.get(given, given) for given in inputs]
    return changed


def sums_with_common_factors(graph):
    """The ORs in which two terms have a literal in common. A negated gate with no other use counts as a product."""
    cdef FlatGraph flat = FlatGraph(graph)
    cdef uint32_t* last_sum = flat.zeros(2 * flat.size)  # by the negation of a factor
    cdef uint32_t node, literal, factor
    cdef bint common
    sums = []
    for node in range(flat.first, flat.size):
        if flat.k[node] != OR:
            continue
        common = False
        for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
            last_sum[literal ^ 1] = node
        for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
            if literal & 1 and is_private_gate(flat, literal):
                for factor in flat.inputs[flat.starts[literal >> 1]:flat.starts[(literal >> 1) + 1]]:
                    common |= last_sum[factor] == node
                    last_sum[factor] = node
        if common:
            sums.append(node)
    return sums


def shared_by_ors(graph):
    """The literals whose nodes have several uses, all alike and in ORs: each with those ORs."""
    cdef FlatGraph flat = FlatGraph(graph)
    cdef uint32_t node, literal
    cdef dict parents = {}
    for node in range(flat.first, flat.size):
        if flat.k[node] == OR:
            for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
                if flat.fan_out[literal >> 1] > 1:
                    parents.setdefault(literal, []).append(node)
    return {key: tuple(ors) for key, ors in parents.items() if len(ors) == flat.fan_out[<uint32_t>key >> 1]}


cdef inline bint is_private_gate(FlatGraph graph, uint32_t literal) noexcept:
    return literal >> 1 >= graph.first and graph.fan_out[literal >> 1] == 1

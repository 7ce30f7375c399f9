"""The gates of a Boolean graph: a table that builds them, and their layout as arrays for the passes over them.

Nodes, literals and gates are as in ftq.logic.graph. The arrays are smaller than the graph's own tuples, so
they are charged to no budget.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

cdef enum:
    POSITIVE = 1
    NEGATIVE = 2
    BOTH = 3


@cython.final
cdef class Words:
    """An array that starts as zeros, and can grow."""

    def __cinit__(self, size_t size):
        self.reserve(size + 1)

    def __dealloc__(self):
        PyMem_Free(self.at)

    cdef int reserve(self, size_t size) except -1:
        if size <= self.size:
            return 0
        size = max(size, 2 * self.size)
        cdef uint32_t* moved = <uint32_t*>PyMem_Realloc(self.at, size * sizeof(uint32_t))
        if not moved:
            raise MemoryError
        memset(moved + self.size, 0, (size - self.size) * sizeof(uint32_t))
        self.at, self.size = moved, size
        return 0


@cython.final
cdef class FlatGraph:
    """A graph as arrays by node. A node's inputs are `inputs[starts[node]:starts[node + 1]]`."""

    def __cinit__(self, graph):
        variables, gates, self.root = graph
        self.first, self.size, self.arrays = variables + 1, variables + 1 + len(gates), []
        self.k, self.starts = self.zeros(self.size), self.zeros(self.size + 1)
        self.fan_out = self.zeros(self.size)
        cdef Words inputs = Words(3 * len(gates))
        cdef uint32_t node = self.first, literal
        cdef tuple own
        if self.root >> 1 >= self.size:
            raise IndexError("the root is no node")
        for k, own in gates:
            inputs.reserve(self.edges + len(own))
            for literal in own:
                if literal >> 1 >= node:
                    raise IndexError("a gate comes before its input")
                inputs.at[self.edges] = literal
                self.fan_out[literal >> 1] += 1
                self.edges += 1
            self.k[node], self.starts[node + 1] = k, self.edges
            node += 1
        self.arrays.append(inputs)
        self.inputs = inputs.at

    cdef uint32_t* zeros(self, size_t size) except NULL:
        """An array that lives as long as this graph."""
        cdef Words words = Words(size)
        self.arrays.append(words)
        return words.at


def fan_out(graph):
    """For each node, how many gate inputs it feeds."""
    cdef FlatGraph flat = FlatGraph(graph)
    return list(as_tuple(flat.fan_out, flat.size))


def polarities(graph):
    """For each node, how it acts on the root: POSITIVE, NEGATIVE, BOTH, or 0 for not at all.

    This reads the structure alone. If no variable is NEGATIVE or BOTH the function is monotone, but a
    monotone function may still be written with negations.
    """
    cdef FlatGraph flat = FlatGraph(graph)
    cdef uint32_t* signs = flat.zeros(flat.size)
    cdef uint32_t node = flat.size, sign, literal
    signs[flat.root >> 1] = NEGATIVE if flat.root & 1 else POSITIVE
    while node > flat.first:
        node -= 1
        sign = BOTH if flat.k[node] == XOR and signs[node] else signs[node]
        for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
            signs[literal >> 1] |= (sign >> 1 | sign << 1) & BOTH if literal & 1 else sign
    return list(as_tuple(signs, flat.size))


cdef class GateTable:
    """Adds gates, folding constants and sharing equal gates. Its methods take and return literals.

    The inputs of the gate that is being added lie in `given`. Between two calls all `marks` are zero.
    """

    def __cinit__(self, uint32_t variables):
        self.variables, self.gates = variables, []
        self.given, self.marks, self.hashes, self.slots = Words(8), Words(variables + 1), Words(8), Words(15)

    def any_of(self, literals):
        return self.add_or(self.load(literals, 0))

    def all_of(self, literals):
        return self.add_or(self.load(literals, 1)) ^ 1

    def at_least(self, long k, literals):
        return self.add_vote(k, self.load(literals, 0))

    def odd(self, literals):
        """The exclusive-or: true when an odd number of the literals are."""
        return self.add_xor(self.load(literals, 0))

    def gate(self, uint32_t k, literals):
        return self.add(k, self.load(literals, 0))

    def copy(self, graph, literals):
        """Add another graph, with literals[i] in place of its variable i, and return its root."""
        cdef FlatGraph flat = FlatGraph(graph)
        cdef uint32_t* new = flat.zeros(flat.size)
        cdef uint32_t node, i, count, literal
        if self.load(literals, 0) != flat.first - 1:
            raise ValueError("each variable needs one literal")
        for node in range(1, flat.first):
            new[node] = self.given.at[node - 1]
        for node in range(flat.first, flat.size):
            count = flat.starts[node + 1] - flat.starts[node]
            self.given.reserve(count)
            for i in range(count):
                literal = flat.inputs[flat.starts[node] + i]
                self.given.at[i] = new[literal >> 1] ^ (literal & 1)
            new[node] = self.add(flat.k[node], count)
        return new[flat.root >> 1] ^ (flat.root & 1)

    def reached(self, root):
        """The gates that `root` reaches, renumbered, and its new literal."""
        cdef FlatGraph flat = FlatGraph((self.variables, self.gates, root))
        cdef uint32_t* new = flat.zeros(flat.size)
        cdef uint32_t node = flat.size, literal, i, count = 0
        new[flat.root >> 1] = 1
        while node > flat.first:
            node -= 1
            if new[node]:
                count += 1
                for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
                    new[literal >> 1] = 1
        if count == len(self.gates):
            return self.gates, root
        for node in range(flat.first):
            new[node] = 2 * node
        cdef list kept = []
        for node in range(flat.first, flat.size):
            if new[node]:
                new[node] = 2 * (flat.first + len(kept))
                for i in range(flat.starts[node], flat.starts[node + 1]):
                    flat.inputs[i] = new[flat.inputs[i] >> 1] | (flat.inputs[i] & 1)
                count = flat.starts[node + 1] - flat.starts[node]
                kept.append((flat.k[node], as_tuple(flat.inputs + flat.starts[node], count)))
        return kept, new[flat.root >> 1] | (flat.root & 1)

    cdef uint32_t load(self, literals, uint32_t flip) except? 0xFFFFFFFF:
        """Put literals into `given`, negated if `flip` is 1, and count them."""
        cdef list listed = literals if type(literals) is list else list(literals)  # a generator may add gates
        cdef uint32_t literal, count = 0, nodes = self.variables + 1 + len(self.gates)
        self.given.reserve(len(listed))
        for literal in listed:
            if literal >> 1 >= nodes:
                raise IndexError("an input is no node")
            self.given.at[count] = literal ^ flip
            count += 1
        return count

    cdef uint32_t add(self, uint32_t k, uint32_t count) except? 0xFFFFFFFF:
        if k == OR:
            return self.add_or(count)
        return self.add_xor(count) if k == XOR else self.add_vote(k, count)

    cdef uint32_t add_or(self, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t* given = self.given.at
        cdef uint32_t* signs = self.marks.at
        cdef uint32_t literal, kept = 0
        cdef bint certain = False
        for literal in given[:count]:
            if literal <= TRUE:
                certain |= literal == TRUE
            elif signs[literal >> 1]:
                certain |= signs[literal >> 1] != POSITIVE + (literal & 1)
            else:
                signs[literal >> 1], given[kept] = POSITIVE + (literal & 1), literal
                kept += 1
        for literal in given[:kept]:
            signs[literal >> 1] = 0
        if certain or not kept:
            return TRUE if certain else FALSE
        return given[0] if kept == 1 else self.unique(OR, kept)

    cdef uint32_t add_vote(self, long k, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t* given = self.given.at
        cdef uint32_t literal, i, kept = 0
        for literal in given[:count]:
            given[kept] = literal
            kept += literal > TRUE
            k -= literal == TRUE
        if not 0 < k <= kept:
            return TRUE if k <= 0 else FALSE
        if k == 1:
            return self.add_or(kept)
        if k < kept:
            return self.unique(k, kept)
        for i in range(kept):
            given[i] ^= 1
        return self.add_or(kept) ^ 1

    cdef uint32_t add_xor(self, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t* given = self.given.at
        cdef uint32_t* unpaired = self.marks.at  # by node: the place, from 1, of a use that none has cancelled
        cdef uint32_t i, node, kept = 0, negated = 0
        for i in range(count):
            node = given[i] >> 1
            negated ^= given[i] & 1
            unpaired[node] = 0 if unpaired[node] or not node else i + 1
        for i in range(count):
            node = given[i] >> 1
            if unpaired[node] == i + 1:
                unpaired[node], given[kept] = 0, 2 * node
                kept += 1
        if kept < 2:
            return (given[0] if kept else <uint32_t>FALSE) ^ negated
        return self.unique(XOR, kept) ^ negated

    cdef uint32_t unique(self, uint32_t k, uint32_t count) except? 0xFFFFFFFF:
        """The literal of the gate over `given`, which is added unless it is there with its inputs in any order."""
        cdef uint64_t total = scrambled(k)
        cdef uint32_t literal, number = len(self.gates)
        for literal in self.given.at[:count]:
            total += scrambled(~<uint64_t>literal)
        cdef uint32_t key = total >> 32, other
        cdef tuple inputs = as_tuple(self.given.at, count)
        self.grow()
        cdef size_t at = key & (self.slots.size - 1)
        while self.slots.at[at]:  # a gate's number, from 1
            other = self.slots.at[at] - 1
            if self.hashes.at[other] == key:
                other_k, other_inputs = self.gates[other]
                if other_k == k and (other_inputs == inputs or sorted(other_inputs) == sorted(inputs)):
                    return 2 * (self.variables + 1 + other)
            at = (at + 1) & (self.slots.size - 1)
        self.gates.append((k, inputs))
        self.slots.at[at], self.hashes.at[number] = number + 1, key
        return 2 * (self.variables + 1 + number)

    cdef int grow(self) except -1:
        """Make room for one more gate. The number of slots is a power of two, and half of them stay empty."""
        cdef size_t count = len(self.gates), number, at
        self.marks.reserve(self.variables + 2 + count)
        self.hashes.reserve(count + 1)
        if 2 * count < self.slots.size:
            return 0
        self.slots = Words(4 * self.slots.size - 1)
        for number in range(count):
            at = self.hashes.at[number] & (self.slots.size - 1)
            while self.slots.at[at]:
                at = (at + 1) & (self.slots.size - 1)
            self.slots.at[at] = number + 1
        return 0


cdef inline uint64_t scrambled(uint64_t value) noexcept:
    value *= 0x9E3779B97F4A7C15ULL
    return (value ^ value >> 32) * 0xD6E8FEB86659FD93ULL


cdef tuple as_tuple(const uint32_t* values, size_t count):
    cdef tuple result = PyTuple_New(count)
    cdef size_t i
    cdef object value
    for i in range(count):
        value = values[i]
        Py_INCREF(value)
        PyTuple_SET_ITEM(result, i, value)
    return result

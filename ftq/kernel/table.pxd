# The node table's types and inline operations, which every diagram in the kernel is built with.
#
# An edge is 2 * node + complement. Node 0 is the terminal, so edge 0 is false and edge 1 is true.
# Children come before their parents, so a pass over a diagram is a loop over an array.
#
# In a BDD the low edge is never complemented, which makes it canonical: an even edge is false
# when every variable is. In a ZDD, edge 0 is the empty family and edge 1 holds the empty set; no other
# edge is odd.

cimport cython
from libc.stdint cimport uint32_t, uint64_t

cdef extern from "pages.h" nogil:
    void prefetch "ftq_prefetch"(const void*)

cdef extern from *:
    """
    #define FTQ_STOP 0xFFFFFFFFu
    """
    # What an operation returns when it was stopped, and the terminal's variable: below all others.
    const uint32_t STOP "FTQ_STOP"

ctypedef uint32_t edge

cdef struct Node:
    uint32_t var
    edge low
    edge high

cdef struct Entry:  # of the computed table: the key (a, b, c) and its result
    uint32_t a
    uint32_t b
    uint32_t c
    edge result

# The third word of a cache key. AND_WITHIN and MINIMAL_WITHIN add their weight limit to it.
cdef enum:
    AND = 1
    UNION = 2
    DIFFERENCE = 3
    UNCOVERED = 4
    MINIMAL = 5
    PRIMES = 6
    CONCATENATE = 7
    EXPAND = 8
    COVER = 9
    AND_WITHIN = 0x10000000
    MINIMAL_WITHIN = 0x20000000


@cython.final
cdef class Block:
    cdef void* data
    cdef size_t size
    cdef object memory
    cdef int grow(self, size_t size) except -1


@cython.final
cdef class Table:
    cdef Node* nodes
    cdef readonly uint32_t size
    cdef readonly uint32_t capacity
    cdef uint32_t* slots
    cdef int slot_shift
    cdef Entry* cache
    cdef int cache_shift
    cdef readonly uint64_t work
    cdef public uint64_t limit
    cdef uint64_t next_poll, next_check
    cdef readonly object budget
    cdef object error
    cdef bint cached
    cdef Block node_block, slot_block, cache_block

    cdef bint poll(self) noexcept nogil
    cdef bint check(self) noexcept nogil
    cdef bint grow(self) noexcept nogil
    cdef bint rehash(self) noexcept nogil
    cdef int resize(self, uint32_t capacity) except -1
    cdef int raise_error(self) except -1
    cdef edge checked(self, edge result) except? 0xFFFFFFFF
    cdef int collect_garbage(self, edge* roots, size_t count) except -1
    cdef edge conjoin(self, edge f, edge g) noexcept nogil


cdef Block integers(object budget, object values)
cdef Block reals(object budget, object values)
cdef uint32_t mark(const Node* nodes, uint32_t size, uint32_t* marks) noexcept nogil


cdef inline void* retain(list owner, Block block) except NULL:
    """A block's data, which stays valid for as long as the list `owner` lives."""
    owner.append(block)
    return block.data


cdef inline uint64_t hash_key(uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
    cdef uint64_t h = ((<uint64_t>a << 32) | b) * 0x9E3779B97F4A7C15ULL
    return ((h ^ (h >> 32)) + c) * 0xD6E8FEB86659FD93ULL


cdef inline bint step(Table table) noexcept nogil:
    """Count one unit of work. True if the operation must stop."""
    table.work += 1
    return table.work >= table.next_poll and table.poll()


cdef inline edge cache_lookup(Table table, uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
    cdef Entry* entry = table.cache + (hash_key(a, b, c) >> table.cache_shift)
    return entry.result if entry.a == a and entry.b == b and entry.c == c else STOP


cdef inline edge cache_insert(Table table, uint32_t a, uint32_t b, uint32_t c, edge result) noexcept nogil:
    if result != STOP:
        table.cache[hash_key(a, b, c) >> table.cache_shift] = Entry(a, b, c, result)
    return result


cdef inline edge unique(Table table, uint32_t var, edge low, edge high) noexcept nogil:
    """The edge to the node (var, low, high), which is added unless the table has it already."""
    if table.size == table.capacity and not table.grow():
        return STOP
    # A slot holds a node's number, and hash bits above it, which spare most looks at the node.
    cdef uint64_t h = hash_key(low, high, var)
    cdef uint32_t number_bits = table.capacity - 1
    cdef uint32_t tag = <uint32_t>h & ~number_bits
    cdef size_t at = h >> table.slot_shift
    cdef uint32_t slot = table.slots[at]
    cdef Node* node
    while slot:
        if (slot & ~number_bits) == tag:
            node = table.nodes + (slot & number_bits)
            if node.low == low and node.high == high and node.var == var:
                return (slot & number_bits) << 1
        at = (at + 1) & (2 * <size_t>table.capacity - 1)
        slot = table.slots[at]
    table.slots[at] = tag | table.size
    table.nodes[table.size] = Node(var, low, high)
    table.size += 1
    return (table.size - 1) << 1


cdef inline edge bdd_node(Table table, uint32_t var, edge low, edge high) noexcept nogil:
    """The BDD "if var then high else low", reduced, with any complement moved off the low edge."""
    if low == STOP or high == STOP:
        return STOP
    if low == high:
        return low
    cdef edge flip = low & 1
    cdef edge result = unique(table, var, low ^ flip, high ^ flip)
    return STOP if result == STOP else result | flip


cdef inline edge zdd_node(Table table, uint32_t var, edge low, edge high) noexcept nogil:
    """The sets of `low`, and those of `high` with `var` added. No node has an empty `high` (Minato)."""
    if low == STOP or high == STOP:
        return STOP
    return low if high == 0 else unique(table, var, low, high)


cdef inline edge disjoin(Table table, edge f, edge g) noexcept nogil:
    if f == STOP or g == STOP:
        return STOP
    cdef edge neither = table.conjoin(f ^ 1, g ^ 1)
    return STOP if neither == STOP else neither ^ 1


cdef inline edge renumbered(const uint32_t* numbers, edge f) noexcept nogil:
    """The edge `f` after its node was given a new number."""
    return (numbers[f >> 1] << 1) | (f & 1)

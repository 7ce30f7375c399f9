"""The node table that BDDs and ZDDs are built in, and the depth-first AND of two BDDs.

The design is that of Brace, Rudell and Bryant, "Efficient implementation of a BDD package" (1990): a unique
table, so that equal functions are one node; a computed table, which caches results; and complement edges. The
AND is the `apply` of Bryant, "Graph-based algorithms for Boolean function manipulation" (1986).

table.pxd says how edges are encoded. Code without the interpreter lock cannot raise, so an operation that
must end early returns STOP, and `Table.checked` turns that into the exception.
"""

cimport cython
from libc.stdint cimport UINT64_MAX
from libc.string cimport memset

from ftq.budget import OutOfMemory, OutOfWork

cdef extern from "pages.h" nogil:
    void* ftq_allocate(size_t)
    void* ftq_grow(void*, size_t, size_t)
    void ftq_free(void*, size_t)

cdef enum:
    POLL_EVERY = 1 << 10  # steps between looks at the work limit
    CHECK_EVERY = 1 << 16  # steps between looks at the clock and at Ctrl-C, which need the interpreter
    MOST_NODES = 1 << 30
    CACHE_ENOUGH = 1 << 20
    LOOK_AHEAD = 16


@cython.final
cdef class Block:
    """Zeroed bytes, charged to a budget for as long as the object lives."""

    def __cinit__(self, budget, size_t size):
        self.memory = budget.memory
        self.grow(size)

    def __del__(self):
        # Not in __dealloc__: by then the collector may have taken the account apart.
        if self.data:
            self.memory.give(self.size)

    def __dealloc__(self):
        if self.data:
            ftq_free(self.data, self.size)

    cdef int grow(self, size_t size) except -1:
        self.memory.take(size - self.size)
        cdef void* data = ftq_grow(self.data, self.size, size) if self.data else ftq_allocate(size)
        if not data:
            self.memory.give(size - self.size)
            raise OutOfMemory("the system has no more memory to give")
        self.data, self.size = data, size
        return 0


cdef Block integers(object budget, object values):
    """A block that holds the values as uint32."""
    cdef Block block = Block(budget, len(values) * sizeof(uint32_t))
    cdef size_t i
    for i, value in enumerate(values):
        (<uint32_t*>block.data)[i] = value
    return block


cdef Block reals(object budget, object values):
    """A block that holds the values as doubles."""
    cdef Block block = Block(budget, len(values) * sizeof(double))
    cdef size_t i
    for i, value in enumerate(values):
        (<double*>block.data)[i] = value
    return block


cdef uint32_t mark(const Node* nodes, uint32_t size, uint32_t* marks) noexcept nogil:
    """Spread marks from the roots to all below them, and count the marked inner nodes."""
    cdef uint32_t i, count = 0
    for i in range(size - 1, 0, -1):
        if marks[i]:
            marks[nodes[i].low >> 1] = marks[nodes[i].high >> 1] = 1
            count += 1
    marks[0] = 0
    return count


@cython.final
cdef class Table:
    """A unique table by open addressing, and a computed table that forgets an entry on collision.

    An operation returns STOP once `work` passes `limit`, or the budget ends. Called again under a higher
    limit, it finds most of its earlier work in the computed table.
    """

    def __cinit__(self, budget, size_t expected=0, bint cached=True):
        cdef uint32_t capacity = 64
        while capacity < expected and capacity < MOST_NODES:
            capacity *= 2
        self.budget, self.cached = budget, cached
        self.limit = UINT64_MAX
        self.next_check = CHECK_EVERY
        self.node_block = Block(budget, sizeof(Node))
        (<Node*>self.node_block.data)[0] = Node(STOP, 0, 0)
        self.size = 1
        self.resize(capacity)
        self.rehash()

    cdef bint poll(self) noexcept nogil:
        """Whether the running operation must stop. `step` calls this every POLL_EVERY steps."""
        if self.work > self.limit:
            return True
        self.next_poll = self.work + POLL_EVERY
        # Much work on few nodes means that the cache is too small, and results are derived over and over.
        if self.work > 3 * <uint64_t>self.capacity and self.capacity < CACHE_ENOUGH and not self.grow():
            return True
        if self.work < self.next_check:
            return False
        self.next_check = self.work + CHECK_EVERY
        return self.check()

    cdef bint check(self) noexcept nogil:
        """Whether the budget has ended. Its exception is kept for `raise_error`."""
        with gil:
            try:
                self.budget.check()
            except BaseException as error:
                self.error = error
                return True
        return False

    cdef int raise_error(self) except -1:
        """After a STOP: raise what caused it, unless that was the work limit."""
        if self.error is not None:
            try:
                raise self.error
            finally:
                self.error = None
        return 0

    cdef edge checked(self, edge result) except? 0xFFFFFFFF:
        """The result of an operation; or, if that is STOP, the exception that says why."""
        if result == STOP:
            self.raise_error()
            raise OutOfWork("it would take too long")
        return result

    cdef int resize(self, uint32_t capacity) except -1:
        """Make room for `capacity` nodes, or raise and change nothing. `rehash` must follow."""
        if capacity > MOST_NODES:
            raise OutOfMemory("a decision diagram outgrew a billion nodes")
        cdef size_t entries = 2 if not self.cached else capacity if capacity <= 1 << 16 else capacity // 2
        cdef Block cache = Block(self.budget, entries * sizeof(Entry))
        cdef Block slots = Block(self.budget, 2 * <size_t>capacity * sizeof(uint32_t))
        self.node_block.grow(<size_t>capacity * sizeof(Node))
        cdef Entry* old = self.cache
        cdef size_t i, old_entries = self.cache_block.size // sizeof(Entry) if old else 0
        self.nodes, self.capacity = <Node*>self.node_block.data, capacity
        self.slots, self.slot_shift = <uint32_t*>slots.data, 64 - (<object>capacity).bit_length()
        self.cache, self.cache_shift = <Entry*>cache.data, 65 - (<object>entries).bit_length()
        self.slot_block = slots
        with nogil:
            for i in range(old_entries):
                if old[i].c:
                    cache_insert(self, old[i].a, old[i].b, old[i].c, old[i].result)
        self.cache_block = cache
        return 0

    cdef bint grow(self) noexcept nogil:
        with gil:
            try:
                self.resize(2 * self.capacity)
            except BaseException as error:
                self.error = error
                return False
        return self.rehash()

    cdef bint rehash(self) noexcept nogil:
        """Enter every node in the empty slots. False if the budget ended, which spoils the table."""
        cdef uint32_t i
        cdef uint64_t h
        cdef size_t at
        cdef Node* node
        for i in range(1, self.size):
            if i + LOOK_AHEAD < self.size:
                node = self.nodes + i + LOOK_AHEAD
                prefetch(self.slots + (hash_key(node.low, node.high, node.var) >> self.slot_shift))
            h = hash_key(self.nodes[i].low, self.nodes[i].high, self.nodes[i].var)
            at = h >> self.slot_shift
            while self.slots[at]:
                at = (at + 1) & (2 * <size_t>self.capacity - 1)
            self.slots[at] = (<uint32_t>h & ~(self.capacity - 1)) | i
            if i % (1 << 22) == 0 and self.check():
                return False
        return True

    cdef int collect_garbage(self, edge* roots, size_t count) except -1:
        """Drop the nodes that no root reaches, and renumber the rest, the roots too."""
        cdef uint32_t* numbers = self.slots  # about to be rebuilt anyway
        cdef uint32_t i, kept = 1
        cdef size_t r
        cdef Node node
        with nogil:
            memset(numbers, 0, self.size * sizeof(uint32_t))
            for r in range(count):
                numbers[roots[r] >> 1] = 1
            mark(self.nodes, self.size, numbers)
            for i in range(1, self.size):
                if numbers[i]:
                    node = self.nodes[i]
                    self.nodes[kept] = Node(node.var, renumbered(numbers, node.low), renumbered(numbers, node.high))
                    numbers[i] = kept
                    kept += 1
            for r in range(count):
                roots[r] = renumbered(numbers, roots[r])
            self.size = kept
            memset(self.slots, 0, self.slot_block.size)
            memset(self.cache, 0, self.cache_block.size)
            self.rehash()
        return self.raise_error()

    cdef edge conjoin(self, edge f, edge g) noexcept nogil:
        return _conjoin(self, f, g)


cdef inline edge _conjoin(Table table, edge f, edge g) noexcept nogil:
    if f > g:
        f, g = g, f
    if f <= 1:
        return g if f else 0
    if (f ^ g) <= 1:
        return f if f == g else 0
    return _conjoin_nodes(table, f, g)


cdef edge _conjoin_nodes(Table table, edge f, edge g) noexcept nogil:
    cdef Node a = table.nodes[f >> 1]
    cdef Node b = table.nodes[g >> 1]
    cdef edge result = cache_lookup(table, f, g, AND)
    if result != STOP:
        return result
    if step(table):
        return STOP
    cdef edge f0 = f, f1 = f, g0 = g, g1 = g
    if a.var <= b.var:
        f0, f1 = a.low ^ (f & 1), a.high ^ (f & 1)
    if b.var <= a.var:
        g0, g1 = b.low ^ (g & 1), b.high ^ (g & 1)
    # Memory is the bottleneck: fetch what the high branch needs while the low one runs.
    prefetch(table.cache + (hash_key(min(f1, g1), max(f1, g1), AND) >> table.cache_shift))
    prefetch(table.nodes + (f1 >> 1))
    prefetch(table.nodes + (g1 >> 1))
    cdef edge low = _conjoin(table, f0, g0)
    if low == STOP:
        return STOP
    cdef edge high = _conjoin(table, f1, g1)
    if a.var <= b.var and low == f0 and high == f1:
        result = f
    elif b.var <= a.var and low == g0 and high == g1:
        result = g
    else:
        result = bdd_node(table, min(a.var, b.var), low, high)
    return cache_insert(table, f, g, AND, result)

"""The AND of two BDDs, breadth first: all pairs of nodes at one level, then the next level.

After Ochi, Yasuoka and Yajima, "Breadth-first manipulation of very large binary-decision diagrams" (1993).
Depth first, each step waits for memory. Here the steps of a level are independent, so their reads are
requested a batch ahead, and equal pairs of nodes are merged in a table that fits the processor's cache.
Nothing recurses, and an operation can pause between two levels.

An entry of `results` is 2 * edge if it is known, and else 1 + 2 * the number of the pair that will give it.
Pair i waits for entries 2i and 2i + 1. Pair 0 is the caller.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ftq.kernel.table cimport STOP, Block, Node, Table, bdd_node, edge, prefetch, hash_key

from ftq.budget import OutOfMemory

cdef enum:
    BATCH = 32
    GROUP = 256  # levels that are skipped at once if nothing waits in them
    CHECK_EVERY = 1 << 17
    MOST_PAIRS = 1 << 29


cdef class Conjoiner:
    """Computes one AND at a time in a table, and keeps its queues for the next."""

    def __init__(self, Table table, size_t levels):
        budget = table.budget
        self.table = table
        self.queue_block = Block(budget, levels * sizeof(Queue))
        self.busy_block = Block(budget, (levels // GROUP + 1) * sizeof(uint32_t))
        self.layer_block = Block(budget, (levels + 1) * sizeof(Layer))
        self.queues, self.busy = <Queue*>self.queue_block.data, <uint32_t*>self.busy_block.data
        self.layers = <Layer*>self.layer_block.data
        self.chunk_block, self.result_block = Block(budget, 4 * sizeof(Chunk)), Block(budget, 256)
        self.pair_block, self.slot_block = Block(budget, 256), Block(budget, 256)
        self.chunks, self.results = <Chunk*>self.chunk_block.data, <uint32_t*>self.result_block.data

    cdef edge conjoin(self, edge f, edge g) noexcept nogil:
        """f and g. After a STOP at the work limit, the same call goes on; after any other, it starts anew."""
        if not self.in_progress:
            self.pair_count, self.layer_count, self.chunks_used, self.spare_chunk = 1, 0, 1, 0
            self.level = min(self.table.nodes[f >> 1].var, self.table.nodes[g >> 1].var)
            self.in_progress = request(self, Pair(f, g, 1), 0)
        while self.waiting and self.in_progress:
            if self.table.work > self.table.limit:
                return STOP
            while not self.queues[self.level].count:
                self.level += 1 if self.busy[self.level // GROUP] else GROUP - self.level % GROUP
            self.in_progress = expand_level(self)
        cdef bint built = self.in_progress and reduce_levels(self)
        self.reset()
        return resolved(self.results, self.results[0]) if built else STOP

    cdef void reset(self) noexcept nogil:
        if self.waiting:
            memset(self.queues, 0, self.queue_block.size)
            memset(self.busy, 0, self.busy_block.size)
        self.waiting, self.in_progress = 0, False

    cdef void approximate(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil:
        """A hook, called if `approximates`: it may replace a pair's two branches, and must set their reach.
        """

    cdef bint reserve(self, Block block, size_t size) noexcept nogil:
        """Make a block hold at least `size` bytes."""
        # Two functions, since one that has a `with gil` anywhere takes the lock on every call.
        return size <= block.size or self.enlarge(block, size)

    cdef bint enlarge(self, Block block, size_t size) noexcept with gil:
        try:
            if size > MOST_PAIRS * sizeof(Pair):
                raise OutOfMemory("a decision diagram outgrew a billion nodes")
            block.grow(size + size // (1 if size < 1 << 18 else 2 if size < 1 << 24 else 4))
        except BaseException as error:
            self.table.error = error
            return False
        self.chunks, self.results = <Chunk*>self.chunk_block.data, <uint32_t*>self.result_block.data
        return True


cdef inline uint32_t packed(double reach) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &reach, sizeof(bits))
    return bits >> 32


cdef inline double unpacked(uint64_t half) noexcept nogil:
    cdef double reach
    half <<= 32
    memcpy(&reach, &half, sizeof(reach))
    return reach


cdef inline edge resolved(const uint32_t* results, uint32_t result) noexcept nogil:
    """The edge that an entry of `results` stands for, once the levels below it are reduced."""
    cdef edge either[2]  # without a branch, which would be unpredictable
    either[0], either[1] = result >> 1, results[(result - 1) & -(result & 1)]
    return either[result & 1]


cdef inline bint request(Conjoiner self, Pair pair, uint32_t destination) noexcept nogil:
    """Store the pair's result if it is a terminal case, or else queue it at its level."""
    cdef edge f = min(pair.f, pair.g), g = max(pair.f, pair.g)
    if f <= 1 or (f ^ g) <= 1:
        self.results[destination] = 2 * g if f == 1 or f == g else 0
        return True
    cdef uint32_t level = min(self.table.nodes[f >> 1].var, self.table.nodes[g >> 1].var), chunk
    cdef Queue* queue = self.queues + level
    cdef uint32_t place = queue.count % CHUNK
    if place == 0:
        chunk = self.spare_chunk
        if chunk:
            self.spare_chunk = self.chunks[chunk].next
        else:
            if not self.reserve(self.chunk_block, (self.chunks_used + 1) * sizeof(Chunk)):
                return False
            chunk, self.chunks_used = self.chunks_used, self.chunks_used + 1
        if queue.count:
            self.chunks[queue.last].next = chunk
        else:
            queue.first = chunk
            self.busy[level // GROUP] += 1
            self.waiting += 1
        queue.last = chunk
    self.chunks[queue.last].requests[place] = Request(f, g, destination, packed(pair.reach))
    queue.count += 1
    return True


cdef bint expand_level(Conjoiner self) noexcept nogil:
    """Merge the requests of the current level into pairs, and queue their branches."""
    cdef uint32_t count = self.queues[self.level].count, slots = 8
    while slots < 2 * count:
        slots *= 2
    if not (
        self.reserve(self.pair_block, count * sizeof(Pair))
        and self.reserve(self.slot_block, slots * sizeof(uint32_t))
        and self.reserve(self.result_block, 2 * (<size_t>self.pair_count + count) * sizeof(uint32_t))
    ):
        return False
    cdef uint32_t start = self.pair_count, done = 0
    count = merge(self, slots)
    self.layers[self.layer_count] = Layer(self.level, start)
    self.layer_count += 1
    self.pair_count += count
    while done < count:
        if not expand(self, done, min(<uint32_t>BATCH, count - done), start):
            return False
        done += BATCH
    return True


cdef inline uint32_t merge(Conjoiner self, uint32_t size) noexcept nogil:
    """Turn the current level's requests into distinct pairs, by hashing, and count them."""
    cdef Queue* queue = self.queues + self.level
    cdef uint32_t* slots = <uint32_t*>self.slot_block.data
    cdef Pair* pairs = <Pair*>self.pair_block.data
    cdef uint32_t left = queue.count, chunk = queue.first, count = 0, i, at, found, taken
    cdef uint32_t places[CHUNK]
    cdef Request* requests
    memset(slots, 0, size * sizeof(uint32_t))
    while left:
        requests, taken = self.chunks[chunk].requests, min(left, <uint32_t>CHUNK)
        left -= taken
        if left:
            chunk = self.chunks[chunk].next
            for i in range(4):
                prefetch(self.chunks[chunk].requests + 4 * i)
        for i in range(taken):
            places[i] = (hash_key(requests[i].f, requests[i].g, 0) >> 32) & (size - 1)
            prefetch(slots + places[i])
        for i in range(taken):
            at = places[i]
            found = slots[at]
            while found and (pairs[found - 1].f != requests[i].f or pairs[found - 1].g != requests[i].g):
                at = (at + 1) & (size - 1)
                found = slots[at]
            if found:
                pairs[found - 1].reach += unpacked(requests[i].reach)
            else:
                pairs[count] = Pair(requests[i].f, requests[i].g, unpacked(requests[i].reach))
                count += 1
                found = slots[at] = count
            self.results[requests[i].destination] = 2 * (self.pair_count + found - 1) + 1
    self.chunks[queue.last].next, self.spare_chunk = self.spare_chunk, queue.first
    queue.count = 0
    self.busy[self.level // GROUP] -= 1
    self.waiting -= 1
    return count


cdef inline bint expand(Conjoiner self, uint32_t done, uint32_t count, uint32_t start) noexcept nogil:
    """Request the low and the high cofactors of one batch of pairs."""
    cdef Pair* pairs = <Pair*>self.pair_block.data + done
    cdef const Node* nodes = self.table.nodes
    cdef Pair branches[2 * BATCH]
    cdef uint32_t i, level = self.level
    cdef edge f, g, at_f, at_g
    cdef Node a, b
    for i in range(count):
        f, g = pairs[i].f, pairs[i].g
        a, b = nodes[f >> 1], nodes[g >> 1]
        # Masks, since the processor cannot guess which of the two is at this level.
        at_f, at_g = -<edge>(a.var == level), -<edge>(b.var == level)
        branches[2 * i] = Pair(f ^ (at_f & (a.low ^ f & ~1U)), g ^ (at_g & (b.low ^ g & ~1U)), 0)
        branches[2 * i + 1] = Pair(f ^ (at_f & (a.high ^ f & ~1U)), g ^ (at_g & (b.high ^ g & ~1U)), 0)
    if self.approximates:
        for i in range(count):
            self.approximate(pairs[i], level, branches + 2 * i)
    for i in range(2 * count):
        prefetch(nodes + (branches[i].f >> 1))
        prefetch(nodes + (branches[i].g >> 1))
    for i in range(2 * count):
        if not request(self, branches[i], 2 * (start + done) + i):
            return False
    self.table.work += count
    return self.table.work % CHECK_EVERY >= count or not self.table.check()


cdef bint reduce_levels(Conjoiner self) noexcept nogil:
    """Make each pair's node, from the lowest level up. It takes the place of the pair's first result."""
    cdef uint32_t* results = self.results
    cdef uint32_t end = self.pair_count, start, count, i
    cdef edge lows[BATCH]
    cdef edge highs[BATCH]
    cdef edge flip
    cdef Layer layer
    while self.layer_count:
        self.layer_count -= 1
        layer = self.layers[self.layer_count]
        start = layer.start
        while start < end:
            count = min(<uint32_t>BATCH, end - start)
            for i in range(count):
                lows[i] = resolved(results, results[2 * (start + i)])
                highs[i] = resolved(results, results[2 * (start + i) + 1])
                flip = lows[i] & 1
                prefetch(
                    self.table.slots + (hash_key(lows[i] ^ flip, highs[i] ^ flip, layer.level) >> self.table.slot_shift)
                )
            for i in range(count):
                results[2 * (start + i)] = bdd_node(self.table, layer.level, lows[i], highs[i])
                if results[2 * (start + i)] == STOP:
                    return False
            start += count
            if start % (8 * CHECK_EVERY) < count and self.table.check():
                return False
        end = layer.start
    return True

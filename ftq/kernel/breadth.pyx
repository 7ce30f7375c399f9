"""The AND of two BDDs, a level at a time (after Ochi, Yasuoka and Yajima, 1993).

Depth first, each step waits for memory. Here the steps of a level are independent, so their reads are
requested a batch ahead, and equal pairs of nodes are merged in a table that fits the processor's cache.
Nothing recurses, and an operation can pause between two levels.

An answer is 2 * edge if it is known, and else 1 + 2 * the number of the pair that will give it.
Pair i waits for answers 2i and 2i + 1. Pair 0 is the caller.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ftq.kernel.table cimport STOP, Block, Node, Table, bdd_node, edge, prefetch, scatter

from ftq.budget import OutOfMemory

cdef enum:
    BATCH = 32
    GROUP = 256  # levels that are skipped at once if nothing waits in them
    CHECK_EVERY = 1 << 17
    MOST_PAIRS = 1 << 29


cdef class Conjoiner:
    def __init__(self, Table table, size_t levels):
        budget = table.budget
        self.table = table
        self.queue_block = Block(budget, levels * sizeof(Queue))
        self.busy_block = Block(budget, (levels // GROUP + 1) * sizeof(uint32_t))
        self.layer_block = Block(budget, (levels + 1) * sizeof(Layer))
        self.queues, self.busy = <Queue*>self.queue_block.data, <uint32_t*>self.busy_block.data
        self.layers = <Layer*>self.layer_block.data
        self.chunk_block, self.answer_block = Block(budget, 4 * sizeof(Chunk)), Block(budget, 256)
        self.pair_block, self.slot_block = Block(budget, 256), Block(budget, 256)
        self.chunks, self.answers = <Chunk*>self.chunk_block.data, <uint32_t*>self.answer_block.data

    cdef edge conjoin(self, edge f, edge g) noexcept nogil:
        """f and g. After a STOP at the work limit, the same call goes on; after any other, it starts anew."""
        if not self.under_way:
            self.paired, self.layered, self.chunks_used, self.spare_chunk = 1, 0, 1, 0
            self.level = min(self.table.nodes[f >> 1].var, self.table.nodes[g >> 1].var)
            self.under_way = ask(self, Pair(f, g, 1), 0)
        while self.waiting and self.under_way:
            if self.table.work > self.table.limit:
                return STOP
            while not self.queues[self.level].count:
                self.level += 1 if self.busy[self.level // GROUP] else GROUP - self.level % GROUP
            self.under_way = descend(self)
        cdef bint built = self.under_way and ascend(self)
        self.abandon()
        return settled(self.answers, self.answers[0]) if built else STOP

    cdef void abandon(self) noexcept nogil:
        if self.waiting:
            memset(self.queues, 0, self.queue_block.size)
            memset(self.busy, 0, self.busy_block.size)
        self.waiting, self.under_way = 0, False

    cdef void steer(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil:
        """If `steered`: may change the low and the high branch of a pair, and must set their reach."""

    cdef bint widen(self, Block block, size_t size) noexcept nogil:
        """Make a block hold at least `size` bytes."""
        if size <= block.size:
            return True
        with gil:
            try:
                if size > MOST_PAIRS * sizeof(Pair):
                    raise OutOfMemory("a decision diagram outgrew a billion nodes")
                block.grow(size + size // (2 if size < 1 << 24 else 4))
            except BaseException as error:
                self.table.error = error
                return False
        self.chunks, self.answers = <Chunk*>self.chunk_block.data, <uint32_t*>self.answer_block.data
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


cdef inline edge settled(const uint32_t* answers, uint32_t answer) noexcept nogil:
    cdef edge either[2]  # without a branch, which would be unpredictable
    either[0], either[1] = answer >> 1, answers[(answer - 1) & -(answer & 1)]
    return either[answer & 1]


cdef inline bint ask(Conjoiner self, Pair pair, uint32_t asker) noexcept nogil:
    """Answer at once, or queue a task at the level of the pair."""
    cdef edge f = min(pair.f, pair.g), g = max(pair.f, pair.g)
    if f <= 1 or (f ^ g) <= 1:
        self.answers[asker] = 2 * g if f == 1 or f == g else 0
        return True
    cdef uint32_t level = min(self.table.nodes[f >> 1].var, self.table.nodes[g >> 1].var), chunk
    cdef Queue* queue = self.queues + level
    cdef uint32_t place = queue.count % CHUNK
    if place == 0:
        chunk = self.spare_chunk
        if chunk:
            self.spare_chunk = self.chunks[chunk].next
        else:
            if not self.widen(self.chunk_block, (self.chunks_used + 1) * sizeof(Chunk)):
                return False
            chunk, self.chunks_used = self.chunks_used, self.chunks_used + 1
        if queue.count:
            self.chunks[queue.last].next = chunk
        else:
            queue.first = chunk
            self.busy[level // GROUP] += 1
            self.waiting += 1
        queue.last = chunk
    self.chunks[queue.last].tasks[place] = Task(f, g, asker, packed(pair.reach))
    queue.count += 1
    return True


cdef bint descend(Conjoiner self) noexcept nogil:
    """Merge the tasks of the current level into pairs, and queue their branches."""
    cdef uint32_t count = self.queues[self.level].count, slots = 8
    while slots < 2 * count:
        slots *= 2
    if not (
        self.widen(self.pair_block, count * sizeof(Pair))
        and self.widen(self.slot_block, slots * sizeof(uint32_t))
        and self.widen(self.answer_block, 2 * (<size_t>self.paired + count) * sizeof(uint32_t))
    ):
        return False
    cdef uint32_t start = self.paired, done = 0
    count = merge(self, slots)
    self.layers[self.layered] = Layer(self.level, start)
    self.layered += 1
    self.paired += count
    while done < count:
        if not expand(self, done, min(<uint32_t>BATCH, count - done), start):
            return False
        done += BATCH
    return True


cdef inline uint32_t merge(Conjoiner self, uint32_t size) noexcept nogil:
    cdef Queue* queue = self.queues + self.level
    cdef uint32_t* slots = <uint32_t*>self.slot_block.data
    cdef Pair* pairs = <Pair*>self.pair_block.data
    cdef uint32_t left = queue.count, chunk = queue.first, count = 0, i, at, found, taken
    cdef uint32_t places[CHUNK]
    cdef Task* tasks
    memset(slots, 0, size * sizeof(uint32_t))
    while left:
        tasks, taken = self.chunks[chunk].tasks, min(left, <uint32_t>CHUNK)
        left -= taken
        if left:
            chunk = self.chunks[chunk].next
            for i in range(4):
                prefetch(self.chunks[chunk].tasks + 4 * i)
        for i in range(taken):
            places[i] = (scatter(tasks[i].f, tasks[i].g, 0) >> 32) & (size - 1)
            prefetch(slots + places[i])
        for i in range(taken):
            at = places[i]
            found = slots[at]
            while found and (pairs[found - 1].f != tasks[i].f or pairs[found - 1].g != tasks[i].g):
                at = (at + 1) & (size - 1)
                found = slots[at]
            if found:
                pairs[found - 1].reach += unpacked(tasks[i].reach)
            else:
                pairs[count] = Pair(tasks[i].f, tasks[i].g, unpacked(tasks[i].reach))
                count += 1
                found = slots[at] = count
            self.answers[tasks[i].asker] = 2 * (self.paired + found - 1) + 1
    self.chunks[queue.last].next, self.spare_chunk = self.spare_chunk, queue.first
    queue.count = 0
    self.busy[self.level // GROUP] -= 1
    self.waiting -= 1
    return count


cdef inline bint expand(Conjoiner self, uint32_t done, uint32_t count, uint32_t start) noexcept nogil:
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
    if self.steered:
        for i in range(count):
            self.steer(pairs[i], level, branches + 2 * i)
    for i in range(2 * count):
        prefetch(nodes + (branches[i].f >> 1))
        prefetch(nodes + (branches[i].g >> 1))
    for i in range(2 * count):
        if not ask(self, branches[i], 2 * (start + done) + i):
            return False
    self.table.work += count
    return self.table.work % CHECK_EVERY >= count or not self.table.check()


cdef bint ascend(Conjoiner self) noexcept nogil:
    """Make each pair's node, from the lowest level up. It takes the place of the pair's first answer."""
    cdef uint32_t* answers = self.answers
    cdef uint32_t end = self.paired, start, count, i
    cdef edge lows[BATCH]
    cdef edge highs[BATCH]
    cdef edge flip
    cdef Layer layer
    while self.layered:
        self.layered -= 1
        layer = self.layers[self.layered]
        start = layer.start
        while start < end:
            count = min(<uint32_t>BATCH, end - start)
            for i in range(count):
                lows[i] = settled(answers, answers[2 * (start + i)])
                highs[i] = settled(answers, answers[2 * (start + i) + 1])
                flip = lows[i] & 1
                prefetch(
                    self.table.slots + (scatter(lows[i] ^ flip, highs[i] ^ flip, layer.level) >> self.table.slot_shift)
                )
            for i in range(count):
                answers[2 * (start + i)] = bdd_node(self.table, layer.level, lows[i], highs[i])
                if answers[2 * (start + i)] == STOP:
                    return False
            start += count
            if start % (8 * CHECK_EVERY) < count and self.table.check():
                return False
        end = layer.start
    return True

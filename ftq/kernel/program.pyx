"""A forest as a straight-line program, which gives the top's probability at many points at once.

Curves over time and uncertainty samples evaluate one BDD thousands of times, and this is their inner loop.

A value is the probability of an edge, or of an event or its negation. Only values that the top needs and
that vary are computed. They are taken level by level, and each one's slot is used again after its last
reader, so the memory in use is the diagram's width, not its size. Every point sees the same operations, so
the digits do not depend on how the points are shared out. It does without `blend`, which would take half as
long again: curves and samples promise nothing in the twelfth digit.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport Block, Node, integers, prefetch, retain

cdef enum:
    LANES = 16  # points at a time
    LOOK_AHEAD = 12  # instructions
    CHECK_EVERY = 1 << 20

cdef enum Kind:
    SHANNON  # operands: the slots of p, high, q and low
    LOAD  # operands: a row, and whether its complement is meant
    CONSTANT  # operands: a double

cdef struct Instruction:
    Kind kind
    uint32_t target
    uint32_t operands[4]

cdef struct Slot:
    double lanes[LANES]


@cython.final
cdef class Program:
    """The compiled instructions. `run` changes nothing in them, so threads can share one program."""

    cdef readonly size_t length
    cdef readonly uint32_t width  # slots
    cdef uint32_t rows
    cdef Block code

    def __cinit__(self, budget, Forest forest, places, probabilities, varying):
        """`varying` lists the events that have a row in the tables given to `run`. The rest keep `probabilities`."""
        cdef Compiler compiler = Compiler(budget, forest, probabilities, varying)
        compiler.schedule(places)
        compiler.emit()
        self.code, self.length, self.width = compiler.code, compiler.length, compiler.width
        self.rows = len(varying)

    def run(self, budget, const double[:, ::1] p, const double[:, ::1] q, double[::1] out, size_t start, size_t stop):
        """Fill out[start:stop] from those columns of the events' probabilities and their complements."""
        if not (p.shape[0] == q.shape[0] == self.rows and p.shape[1] == q.shape[1] == out.shape[0] >= <Py_ssize_t>stop):
            raise ValueError("the tables do not fit the program")
        cdef Block block = Block(budget, (self.width + <size_t>1) * sizeof(Slot))
        cdef Slot* slots = <Slot*>((<size_t>block.data + 63) & ~<size_t>63)  # on cache lines
        cdef const Instruction* code = <Instruction*>self.code.data
        cdef const Instruction* now
        cdef size_t i, lane, count, done = 0
        with nogil:
            while start < stop:
                count = min(<size_t>LANES, stop - start)
                for i in range(self.length):
                    now = code + i
                    if i + LOOK_AHEAD < self.length and now[LOOK_AHEAD].kind == SHANNON:
                        prefetch_slot(slots + now[LOOK_AHEAD].operands[1])
                        prefetch_slot(slots + now[LOOK_AHEAD].operands[3])
                        prefetch_slot(slots + now[LOOK_AHEAD].target)
                    if now.kind == SHANNON:
                        shannon(slots, now)
                    elif now.kind == LOAD:
                        memcpy(
                            slots + now.target,
                            &q[now.operands[0], start] if now.operands[1] else &p[now.operands[0], start],
                            count * sizeof(double),
                        )
                    else:
                        for lane in range(<size_t>LANES):
                            memcpy(slots[now.target].lanes + lane, now.operands, sizeof(double))
                    done += 1
                    if done % CHECK_EVERY == 0:
                        with gil:
                            budget.check()
                for lane in range(count):
                    out[start + lane] = min(1.0, slots[code[self.length - 1].target].lanes[lane])
                start += count


cdef inline void prefetch_slot(const Slot* slot) noexcept nogil:
    prefetch(slot.lanes)
    prefetch(slot.lanes + LANES // 2)


cdef inline void shannon(Slot* slots, const Instruction* now) noexcept nogil:
    cdef const double* p = slots[now.operands[0]].lanes
    cdef const double* high = slots[now.operands[1]].lanes
    cdef const double* q = slots[now.operands[2]].lanes
    cdef const double* low = slots[now.operands[3]].lanes
    cdef Slot result  # apart from the operands, so that the C compiler is free to use vectors
    cdef int lane
    for lane in range(LANES):
        result.lanes[lane] = p[lane] * high[lane] + q[lane] * low[lane]
    slots[now.target] = result


@cython.final
cdef class Compiler:
    """Turns a forest into instructions. Values are numbered: the edges, then each event and its negation."""

    cdef Forest forest
    cdef object budget
    cdef list blocks
    cdef Block code
    cdef size_t length
    cdef uint32_t edges, root, width, spare_count
    cdef double* constants  # by value
    cdef uint8_t* varies  # by half the value
    cdef uint32_t* rows  # by event
    cdef uint32_t* readers  # by value: how many instructions are yet to read it
    cdef uint32_t* slots  # by value: 1 + its slot, once it has one
    cdef uint32_t* spare
    cdef uint32_t* order  # of the nodes

    def __cinit__(self, budget, Forest forest, probabilities, varying):
        self.forest, self.budget, self.blocks = forest, budget, []
        self.edges, self.root = 2 * forest.size, forest.roots[forest.modules - 1]
        cdef size_t values = self.edges + 2 * <size_t>forest.events
        self.constants = <double*>retain(self.blocks, Block(budget, values * sizeof(double)))
        self.varies = <uint8_t*>retain(self.blocks, Block(budget, values // 2))
        self.rows = <uint32_t*>retain(self.blocks, Block(budget, forest.events * sizeof(uint32_t)))
        self.readers = <uint32_t*>retain(self.blocks, Block(budget, values * sizeof(uint32_t)))
        self.slots = <uint32_t*>retain(self.blocks, Block(budget, values * sizeof(uint32_t)))
        self.spare = <uint32_t*>retain(self.blocks, Block(budget, values * sizeof(uint32_t)))
        self.order = <uint32_t*>retain(self.blocks, Block(budget, forest.size * sizeof(uint32_t)))
        cdef Block leaves = forest.leaf_probabilities(budget, probabilities)
        forest.evaluate(<double*>leaves.data, self.constants)
        memcpy(self.constants + self.edges, leaves.data, 2 * <size_t>forest.events * sizeof(double))
        cdef uint32_t i, event
        cdef uint32_t[4] operands
        for i, event in enumerate(varying):
            if event >= forest.events:
                raise IndexError("no such event")
            self.varies[forest.size + event], self.rows[event] = True, i
        for i in range(1, forest.size):
            self.operands(2 * i, operands)
            self.varies[i] = self.varies[operands[0] >> 1] | self.varies[operands[1] >> 1] | self.varies[operands[3] >> 1]

    cdef void operands(self, uint32_t value, uint32_t* operands) noexcept nogil:
        """The values p, high, q and low that an edge's is computed from."""
        cdef Node node = self.forest.nodes[value >> 1]
        if node.var < self.forest.events:
            operands[0] = self.edges + 2 * node.var
        else:
            operands[0] = self.forest.roots[node.var - self.forest.events] & ~1U
        operands[1], operands[2], operands[3] = node.high ^ (value & 1), operands[0] ^ 1, node.low ^ (value & 1)

    cdef int schedule(self, places) except -1:
        """Count each value's readers, and sort the nodes by falling place."""
        cdef Block place_block = integers(self.budget, places)
        cdef uint32_t* place = <uint32_t*>place_block.data
        cdef uint32_t i, k, count = len(places)
        cdef uint32_t* starts = <uint32_t*>retain(self.blocks, Block(self.budget, (count + 1) * sizeof(uint32_t)))
        cdef uint32_t[4] operands
        cdef size_t length = 1
        self.readers[self.root] = 1
        for i in range(self.edges - 1, 1, -1):
            if self.readers[i] and self.varies[i >> 1]:
                self.operands(i, operands)
                for k in range(4):
                    length += self.readers[operands[k]] == 0
                    self.readers[operands[k]] += 1
        for i in range(1, self.forest.size):
            starts[count - place[self.forest.nodes[i].var]] += 1
        for i in range(count):
            starts[i + 1] += starts[i]
        for i in range(1, self.forest.size):
            k = count - 1 - place[self.forest.nodes[i].var]
            self.order[starts[k]] = i
            starts[k] += 1
        self.code = Block(self.budget, length * sizeof(Instruction))
        return 0

    cdef int emit(self) except -1:
        """Write the instructions, children before parents. The last gives the top."""
        cdef uint32_t i, value
        for i in range(self.forest.size - 1):
            if i % CHECK_EVERY == 0:
                self.budget.check()
            for value in range(2 * self.order[i], 2 * self.order[i] + 2):
                if self.readers[value] and self.varies[value >> 1]:
                    self.compute(value)
        self.fetch(self.root)
        return 0

    cdef void compute(self, uint32_t value) noexcept nogil:
        cdef Instruction instruction
        cdef uint32_t[4] operands
        cdef uint32_t k
        self.operands(value, operands)
        instruction.kind = SHANNON
        for k in range(4):
            instruction.operands[k] = self.fetch(operands[k])
        for k in range(4):
            self.readers[operands[k]] -= 1
            if not self.readers[operands[k]]:
                self.spare[self.spare_count] = instruction.operands[k]
                self.spare_count += 1
        self.append(instruction, value)

    cdef uint32_t fetch(self, uint32_t value) noexcept nogil:
        """A value's slot. Constants and events get one when they are first read."""
        cdef Instruction instruction
        if not self.slots[value]:
            if self.varies[value >> 1]:
                instruction.kind = LOAD
                instruction.operands[0], instruction.operands[1] = self.rows[(value - self.edges) >> 1], value & 1
            else:
                instruction.kind = CONSTANT
                memcpy(instruction.operands, self.constants + value, sizeof(double))
            self.append(instruction, value)
        return self.slots[value] - 1

    cdef void append(self, Instruction instruction, uint32_t value) noexcept nogil:
        if self.spare_count:
            self.spare_count -= 1
            instruction.target = self.spare[self.spare_count]
        else:
            instruction.target = self.width
            self.width += 1
        self.slots[value] = instruction.target + 1
        (<Instruction*>self.code.data)[self.length] = instruction
        self.length += 1

"""Runs a list of pairwise contractions of dense tensors, whose indices each take two values.

A step adds a * b to c for every setting of its indices. It copies small tiles of a and b into packed matrices
and multiplies those, so no tensor is ever transposed: Springer and Bientinesi, "Design of a high-performance
GEMM-like tensor-tensor multiplication" (2018). Nothing is subtracted, and the order of the sums is fixed.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ftq.kernel.table cimport Block, retain

cdef extern from "tiles.h" nogil:
    enum: PANEL "FTQ_PANEL"
    void multiply "ftq_multiply"(const double*, const double*, double*, size_t, size_t, size_t)

cdef enum:
    A, B, C
cdef enum:
    SIDE_BITS = 6  # a tile sums over at most so many indices, and takes as many from b alone
    TILE_BITS = 12  # the three packed matrices then fit the processor's second cache
    TILE = 1 << TILE_BITS
    MOST_LOOPS = 64
    CHECK_EVERY = 1 << 24  # numbers packed

cdef struct Index:
    uint32_t strides[3]  # in a, b and c; 0 where it does not occur
    int joined  # the tensor whose value of this index is the OR of the other two's, or -1 if all are equal

cdef struct Step:
    uint64_t starts[3]
    uint32_t size  # of c, if it must be cleared first
    uint32_t first, last  # its indices

cdef struct Side:  # the indices of a tile that two tensors share, as every offset that they give
    size_t size
    uint32_t offsets[2][TILE]

cdef struct Workspace:
    double packed[3][TILE]
    Side m, n, k  # shared by a and c, by b and c, and by a and b


@cython.final
cdef class Contractions:
    """The steps, over one array of `size` doubles. `run` changes nothing here, so threads can share them.

    A step is (the starts of a, b and c; the size of c; its indices, the fastest first). An index is its three
    strides, and the tensor in which it is the OR of its values in the other two, or -1.
    """

    cdef Step* steps
    cdef Index* indices
    cdef size_t count, size
    cdef list blocks

    def __cinit__(self, budget, steps, size_t size):
        self.count, self.size, self.blocks = len(steps), size, []
        self.steps = <Step*>retain(self.blocks, Block(budget, self.count * sizeof(Step)))
        self.indices = <Index*>retain(self.blocks, Block(budget, sum([len(own) for _, _, own in steps]) * sizeof(Index)))
        cdef size_t i, tensor, used = 0
        for i, (starts, cleared, own) in enumerate(steps):
            ends = list(starts)
            self.steps[i].starts, self.steps[i].size, self.steps[i].first = starts, cleared, used
            for strides, joined in own:
                self.indices[used].strides, self.indices[used].joined = strides, joined
                for tensor in range(3):
                    ends[tensor] += strides[tensor]
                used += 1
            self.steps[i].last = used
            if max(*ends, starts[C] + cleared - 1) >= size or len(own) > MOST_LOOPS:
                raise ValueError("a step does not fit the array")

    def workspace(self, budget):
        """The memory for one run at a time."""
        return Block(budget, sizeof(Workspace) + self.size * sizeof(double))

    def run(self, budget, Block block not None, const double[::1] given, results):
        """Start the array with `given`, take every step, and return its numbers at the places in `results`."""
        if block.size < sizeof(Workspace) + self.size * sizeof(double) or max(len(given) - 1, *results) >= self.size:
            raise ValueError("the numbers do not fit the array")
        cdef Workspace* space = <Workspace*>block.data
        cdef double* numbers = <double*>(space + 1)
        cdef size_t i, packed = 0
        memcpy(numbers, &given[0], given.shape[0] * sizeof(double))
        with nogil:
            for i in range(self.count):
                contract(self.steps + i, self.indices, numbers, space)
                packed += 1 << min(<uint32_t>30, self.steps[i].last - self.steps[i].first)
                if packed > CHECK_EVERY:
                    packed = 0
                    with gil:
                        budget.check()
        return [numbers[<size_t>place] for place in results]


cdef inline void extend(Side* side, uint32_t first, uint32_t second) noexcept nogil:
    """Add an index, with these strides in the side's two tensors."""
    cdef size_t i
    for i in range(side.size):
        side.offsets[0][side.size + i] = side.offsets[0][i] + first
        side.offsets[1][side.size + i] = side.offsets[1][i] + second
    side.size *= 2


cdef size_t choose_tile(Index* indices, size_t count, Workspace* space, const Index** loops) noexcept nogil:
    """Give the tile the fastest indices that it has room for. The rest go to `loops`, and are counted."""
    cdef size_t i, outside = 0
    cdef uint32_t* strides
    cdef bint taken[MOST_LOOPS]
    space.m.size = space.n.size = space.k.size = 1
    for i in range(count):
        strides, taken[i] = indices[i].strides, True
        if not strides[C] and space.k.size < 1 << SIDE_BITS:
            extend(&space.k, strides[A], strides[B])
        elif strides[C] and not strides[A] and space.n.size < 1 << SIDE_BITS:
            extend(&space.n, strides[B], strides[C])
        else:
            taken[i] = False
    for i in range(count):
        strides = indices[i].strides
        if taken[i]:
            continue
        if strides[C] and not strides[B] and space.m.size * max(space.k.size, space.n.size) < TILE:
            extend(&space.m, strides[A], strides[C])
        else:
            loops[outside] = indices + i
            outside += 1
    return outside


cdef void contract(const Step* step, Index* indices, double* numbers, Workspace* space) noexcept nogil:
    """One step: a tile for each setting of the other indices, which turn like an odometer."""
    cdef const Index* loops[MOST_LOOPS]
    cdef uint32_t settings[MOST_LOOPS]
    cdef size_t count = choose_tile(indices + step.first, step.last - step.first, space, loops), i, tensor
    cdef double* at[3]
    cdef const double* packed_b = NULL
    cdef uint32_t setting
    cdef bint any_b = False
    for tensor in range(3):
        at[tensor] = numbers + step.starts[tensor]
    memset(at[C], 0, step.size * sizeof(double))
    memset(settings, 0, count * sizeof(uint32_t))
    while True:
        if space.m.size < PANEL:
            add_directly(at[A], at[B], at[C], space)
        else:
            if at[B] != packed_b:
                packed_b, any_b = at[B], pack_b(at[B], space)
            if any_b and pack_a(at[A], space):  # gates rule out most settings, so many tiles are all zero
                add_packed(at[C], space)
        for i in range(count):
            setting = (settings[i] + 1) % (2 if loops[i].joined < 0 else 4)
            for tensor in range(3):
                at[tensor] += <Py_ssize_t>loops[i].strides[tensor] * (
                    value(loops[i].joined, tensor, setting) - value(loops[i].joined, tensor, settings[i])
                )
            settings[i] = setting
            if setting:
                break
        else:
            return


cdef inline int value(int joined, int tensor, uint32_t setting) noexcept nogil:
    """An index's value in one tensor. If it is joined, the setting's two bits are its values in the other two."""
    if joined < 0 or joined == tensor:
        return setting != 0
    return setting & 1 if tensor == (joined + 1) % 3 else setting >> 1


cdef inline void add_directly(const double* a, const double* b, double* c, const Workspace* space) noexcept nogil:
    cdef size_t m, n, k
    cdef double total
    for n in range(space.n.size):
        for m in range(space.m.size):
            total = 0
            for k in range(space.k.size):
                total += a[space.m.offsets[0][m] + space.k.offsets[0][k]] * b[space.n.offsets[0][n] + space.k.offsets[1][k]]
            c[space.m.offsets[1][m] + space.n.offsets[1][n]] += total


cdef inline bint pack_a(const double* a, Workspace* space) noexcept nogil:
    """Copy a's tile, in panels. False if it is all zero."""
    cdef size_t m, k, lane, depth = space.k.size
    cdef const double* source
    cdef double* target
    for k in range(depth):
        source = a + space.k.offsets[0][k]
        for m in range(space.m.size // PANEL):
            target = space.packed[A] + (m * depth + k) * PANEL
            for lane in range(<size_t>PANEL):
                target[lane] = source[space.m.offsets[0][m * PANEL + lane]]
    return any_nonzero(space.packed[A], space.m.size * depth)


cdef inline bint pack_b(const double* b, Workspace* space) noexcept nogil:
    """Copy b's tile. False if it is all zero."""
    cdef size_t n, k, rows = space.n.size
    for k in range(space.k.size):
        for n in range(rows):
            space.packed[B][k * rows + n] = b[space.n.offsets[0][n] + space.k.offsets[1][k]]
    return any_nonzero(space.packed[B], rows * space.k.size)


cdef inline bint any_nonzero(const double* numbers, size_t count) noexcept nogil:
    cdef size_t i
    for i in range(count):
        if numbers[i]:
            return True
    return False


cdef inline void add_packed(double* c, Workspace* space) noexcept nogil:
    """Add the product of the packed tiles to c."""
    cdef size_t m, n, columns = space.m.size
    cdef const double* source
    cdef double* target
    multiply(space.packed[A], space.packed[B], space.packed[C], columns, space.n.size, space.k.size)
    for n in range(space.n.size):
        source, target = space.packed[C] + n * columns, c + space.n.offsets[1][n]
        for m in range(columns):
            target[space.m.offsets[1][m]] += source[m]

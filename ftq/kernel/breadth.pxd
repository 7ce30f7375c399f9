# The queues and the state of the breadth-first AND (see breadth.pyx).

from libc.stdint cimport uint32_t, uint64_t

from ftq.kernel.table cimport Block, Table, edge

cdef enum:
    CHUNK = 15

cdef struct Request:  # the AND of two edges, which a branch of an earlier pair waits for
    edge f
    edge g
    uint32_t destination  # the index in `results` that it fills
    uint32_t reach  # the probability of getting here: the top half of a double

cdef struct Chunk:  # a link of a queue: four cache lines
    Request requests[CHUNK]
    uint32_t next
    uint32_t padding[3]

cdef struct Queue:  # the requests that wait at one level
    uint32_t first
    uint32_t last
    uint32_t count

cdef struct Pair:  # equal requests, merged
    edge f
    edge g
    double reach

cdef struct Layer:  # the pairs of one level, once expanded
    uint32_t level
    uint32_t start


cdef class Conjoiner:
    cdef readonly Table table
    cdef bint approximates, in_progress
    cdef uint32_t level, waiting, pair_count, layer_count, chunks_used, spare_chunk
    cdef Queue* queues
    cdef uint32_t* busy
    cdef Chunk* chunks
    cdef uint32_t* results
    cdef Layer* layers
    cdef Block queue_block, busy_block, chunk_block, result_block, layer_block, pair_block, slot_block

    cdef edge conjoin(self, edge f, edge g) noexcept nogil
    cdef void reset(self) noexcept nogil
    cdef void approximate(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil
    cdef bint reserve(self, Block block, size_t size) noexcept nogil
    cdef bint enlarge(self, Block block, size_t size) noexcept with gil

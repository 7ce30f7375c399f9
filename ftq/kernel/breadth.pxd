from libc.stdint cimport uint32_t, uint64_t

from ftq.kernel.table cimport Block, Table, edge

cdef enum:
    CHUNK = 15

cdef struct Task:  # the AND of two edges, which a branch of an earlier pair waits for
    edge f
    edge g
    uint32_t asker  # where the answer goes
    uint32_t reach  # the probability of getting here: the top half of a double

cdef struct Chunk:
    Task tasks[CHUNK]
    uint32_t next
    uint32_t padding[3]

cdef struct Queue:
    uint32_t first
    uint32_t last
    uint32_t count

cdef struct Pair:
    edge f
    edge g
    double reach

cdef struct Layer:  # the pairs of one level, once expanded
    uint32_t level
    uint32_t start


cdef class Conjoiner:
    cdef readonly Table table
    cdef bint steered, under_way
    cdef uint32_t level, waiting, paired, layered, chunks_used, spare_chunk
    cdef Queue* queues
    cdef uint32_t* busy
    cdef Chunk* chunks
    cdef uint32_t* answers
    cdef Layer* layers
    cdef Block queue_block, busy_block, chunk_block, answer_block, layer_block, pair_block, slot_block

    cdef edge conjoin(self, edge f, edge g) noexcept nogil
    cdef void abandon(self) noexcept nogil
    cdef void steer(self, Pair pair, uint32_t level, Pair* branches) noexcept nogil
    cdef bint widen(self, Block block, size_t size) noexcept nogil

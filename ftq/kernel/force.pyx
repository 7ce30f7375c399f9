"""FORCE, a heuristic for variable orders: it moves the nodes that share a gate close to each other.

Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement variable-ordering heuristic" (2003).
"""

from libc.stdint cimport uint32_t
from libc.stdlib cimport qsort

from ftq.kernel.table cimport Block, integers, reals, retain

cdef struct Position:
    double place
    uint32_t count
    uint32_t node


cdef int by_place(const void* left, const void* right) noexcept nogil:
    cdef const Position* a = <const Position*>left
    cdef const Position* b = <const Position*>right
    if a.place != b.place:
        return -1 if a.place < b.place else 1
    return -1 if a.node < b.node else 1


def force(budget, places, members, ends, int rounds):
    """Move each node to the mean centre of the groups that hold it, rank them, and repeat.

    `members` lists the groups' nodes, one group after the other, and `ends` where each group ends.
    """
    cdef size_t n = len(places), groups = len(ends), i, group, start
    cdef list blocks = []
    cdef double* place = <double*>retain(blocks, reals(budget, places))
    cdef Position* positions = <Position*>retain(blocks, Block(budget, n * sizeof(Position)))
    cdef uint32_t* member = <uint32_t*>retain(blocks, integers(budget, members))
    cdef uint32_t* end = <uint32_t*>retain(blocks, integers(budget, ends))
    cdef double centre
    for _ in range(rounds):
        budget.check()
        for i in range(n):
            positions[i] = Position(0, 0, i)
        start = 0
        for group in range(groups):
            centre = 0
            for i in range(start, end[group]):
                centre += place[member[i]]
            centre /= end[group] - start
            for i in range(start, end[group]):
                positions[member[i]].place += centre
                positions[member[i]].count += 1
            start = end[group]
        for i in range(n):
            positions[i].place /= max(1U, positions[i].count)
        qsort(positions, n, sizeof(Position), by_place)
        for i in range(n):
            place[positions[i].node] = i
    return [place[i] for i in range(n)]

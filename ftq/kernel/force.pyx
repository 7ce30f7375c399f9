"""The FORCE placement of Aloul, Markov and Sakallah (2003)."""

from libc.stdint cimport uint32_t
from libc.stdlib cimport qsort

from ftq.kernel.table cimport Block, integers, reals

cdef struct Pull:
    double place
    uint32_t count
    uint32_t node


cdef int by_place(const void* left, const void* right) noexcept nogil:
    cdef const Pull* a = <const Pull*>left
    cdef const Pull* b = <const Pull*>right
    if a.place != b.place:
        return -1 if a.place < b.place else 1
    return -1 if a.node < b.node else 1


def force(budget, places, members, ends, int rounds):
    """Move each node to the mean centre of the groups that hold it, rank them, and repeat.

    `members` lists the groups' nodes, one group after the other, and `ends` where each group ends.
    """
    cdef size_t n = len(places), groups = len(ends), i, group, start
    cdef Block place_block = reals(budget, places), pull_block = Block(budget, n * sizeof(Pull))
    cdef Block member_block = integers(budget, members), end_block = integers(budget, ends)
    cdef double* place = <double*>place_block.data
    cdef Pull* pulls = <Pull*>pull_block.data
    cdef uint32_t* member = <uint32_t*>member_block.data
    cdef uint32_t* end = <uint32_t*>end_block.data
    cdef double centre
    for _ in range(rounds):
        budget.check()
        for i in range(n):
            pulls[i] = Pull(0, 0, i)
        start = 0
        for group in range(groups):
            centre = 0
            for i in range(start, end[group]):
                centre += place[member[i]]
            centre /= end[group] - start
            for i in range(start, end[group]):
                pulls[member[i]].place += centre
                pulls[member[i]].count += 1
            start = end[group]
        for i in range(n):
            pulls[i].place /= max(1U, pulls[i].count)
        qsort(pulls, n, sizeof(Pull), by_place)
        for i in range(n):
            place[pulls[i].node] = i
    return [place[i] for i in range(n)]

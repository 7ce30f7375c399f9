"""Walks the most probable states of a circuit, and skips those whose value a decided one implies.

States form a tree. The children of a state add one more event each, from its open events: those that come
after its own and are not yet ruled out. So the states below it differ from it only in the open events, and
where three-valued evaluation decides the circuit with those unknown, they are all counted at once. An open
event that decides the circuit by occurring is counted first, and is then ruled out for every state below.

The circuit is run with its negations pushed down to the events. It is then monotone in its inputs, an event
and its negation being two. With both false it tells what is sure, and with both true what is possible.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint8_t, uint32_t, uint64_t

from ftq.kernel.table cimport Block, integers, reals

cdef enum:
    WORDS = 2  # in a row, which holds one literal's value in each of the states that are run together
    CHILDREN = 127  # in one run; the last bit is for their parent, with all that is possible
    SURE = 1  # the kinds of run, and the bits of a child's verdict
    POSSIBLE = 2
    ACTUAL = 4  # the state itself, in which no other open event occurs
    STACK = 131072  # open events on a path, at the least; a state whose own do not fit is left out
    POLL = 1000000  # steps between two looks at the budget

cdef struct Step:
    uint32_t left, right, out
    uint64_t is_or  # all bits or none

cdef struct Open:
    uint32_t event
    uint8_t verdict
    double some_later, none_later  # the probabilities that a later open event occurs, and that none does

cdef struct Masses:
    double failing, left_out


@cython.final
cdef class Walk:
    """A circuit whose variable i is the literal literals[i] over events with these p and q = 1 - p."""

    cdef readonly uint64_t states, work  # of all walks so far
    cdef size_t events, count, room
    cdef uint32_t root
    cdef bint monotone
    cdef double least
    cdef uint64_t most_work, next_poll
    cdef Step* steps
    cdef uint64_t* rows
    cdef double* p
    cdef double* q
    cdef Open* stack
    cdef object budget
    cdef Block step_block, row_block, p_block, q_block, stack_block

    def __cinit__(self, budget, circuit, literals, p, q):
        cdef size_t n = len(p), size = 2 * (n + 1) + len(circuit.operands)
        self.events, self.room = n, min(n * (n + 3) // 2 + 1, max(8 * n, <size_t>STACK))
        self.p_block, self.q_block = reals(budget, p), reals(budget, q)
        self.step_block = Block(budget, len(circuit.operands) * sizeof(Step))
        self.row_block = Block(budget, size * WORDS * sizeof(uint64_t))
        self.stack_block = Block(budget, self.room * sizeof(Open))
        self.p, self.q = <double*>self.p_block.data, <double*>self.q_block.data
        self.steps, self.rows = <Step*>self.step_block.data, <uint64_t*>self.row_block.data
        self.stack = <Open*>self.stack_block.data
        self.push_negations_down(budget, circuit, [0, *literals], size)
        self.set_rows(0, 0, UINT64_MAX)

    cdef int push_negations_down(self, budget, circuit, list literals, size_t size) except -1:
        """Make a step of each literal that the root needs: an AND, or for a negated one an OR."""
        cdef size_t first = 2 * (self.events + 1), literal, at
        cdef Block operand_block = integers(budget, circuit.operands), needed_block = Block(budget, size)
        cdef Block row_block = Block(budget, size * sizeof(uint32_t))
        cdef uint32_t* operands = <uint32_t*>operand_block.data
        cdef uint8_t* needed = <uint8_t*>needed_block.data
        cdef uint32_t* row = <uint32_t*>row_block.data
        cdef uint32_t negated
        needed[<size_t>circuit.root] = True
        for literal in range(size - 1, first - 1, -1):
            if needed[literal]:
                at, negated = (literal & ~<size_t>1) - first, literal & 1
                needed[operands[at] ^ negated] = needed[operands[at + 1] ^ negated] = True
        self.monotone = True
        for literal in range(first):
            row[literal] = literals[literal >> 1] ^ (literal & 1)
            if needed[literal] and literal > 1 and row[literal] & 1:
                self.monotone = False
        for literal in range(first, size):
            row[literal] = literal
            if needed[literal]:
                at, negated = (literal & ~<size_t>1) - first, literal & 1
                self.steps[self.count] = Step(
                    row[operands[at] ^ negated], row[operands[at + 1] ^ negated], literal, 0 - <uint64_t>negated
                )
                self.count += 1
        self.root = row[<size_t>circuit.root]
        return 0

    def masses(self, budget, double least, uint64_t most_work):
        """The probability of the states that are found to fail, and that of those left out.

        It goes below a state only if those there weigh more than `least`, and `work` is below `most_work`.
        """
        cdef size_t i
        cdef Masses found = Masses(0, 0)
        self.budget, self.least, self.most_work = budget, least, most_work
        for i in range(self.events):
            self.stack[i].event = i
            self.set_rows(i + 1, 0, UINT64_MAX)
        with nogil:
            self.run()
            self.visit(self.stack, self.events, self.stack + self.events, 1, self.holds(0), &found)
        return found.failing, found.left_out

    cdef int visit(
        self, Open* given, size_t count, Open* kept, double mass, bint fails, Masses* total
    ) except -1 nogil:
        """Add the states below one, and itself, which together weigh `mass`. `kept` is free room."""
        cdef size_t i, size = 0
        cdef uint32_t event
        cdef double child, some = 0, none = 1
        cdef Masses found = Masses(0, 0)  # summed by level, so that rounding does not build up
        if self.work > self.next_poll:
            self.next_poll = self.work + POLL
            with gil:
                self.budget.check()
        for i in range(count):
            kept[i].event, kept[i].verdict = given[i].event, 0
        if not self.evaluate(kept, count, SURE):
            return 0
        if not self.monotone:
            self.evaluate(kept, count, POSSIBLE)
            self.evaluate(kept, count, ACTUAL)
        self.states += count
        for i in range(count):
            event = kept[i].event
            if kept[i].verdict & SURE:
                found.failing += mass * self.p[event]
            elif self.monotone or kept[i].verdict & POSSIBLE:
                kept[size] = kept[i]
                size += 1
                continue
            mass *= self.q[event]
            self.set_rows(event + 1, 0, UINT64_MAX)
        for i in range(size, 0, -1):
            kept[i - 1].some_later, kept[i - 1].none_later = some, none
            some += none * self.p[kept[i - 1].event]
            none *= self.q[kept[i - 1].event]
        if fails:
            found.failing += mass * none
        for i in range(size):
            event = kept[i].event
            child, fails = mass * self.p[event], kept[i].verdict & ACTUAL
            if child * kept[i].some_later > self.least and self.may_go_on(kept + 2 * size - i):
                self.set_rows(event + 1, UINT64_MAX, 0)
                self.visit(kept + i + 1, size - i - 1, kept + size, child, fails, &found)
            else:
                found.left_out += child * kept[i].some_later
                if fails:
                    found.failing += child * kept[i].none_later
            mass *= self.q[event]
            self.set_rows(event + 1, 0, UINT64_MAX)
        total.failing += found.failing
        total.left_out += found.left_out
        return 0

    cdef inline bint may_go_on(self, Open* end) noexcept nogil:
        return self.work < self.most_work and <size_t>(end - self.stack) <= self.room

    cdef bint evaluate(self, Open* events, size_t count, int kind) noexcept nogil:
        """Add `kind` to the verdict of each child in which the root holds. False if it can hold in none."""
        cdef uint64_t occurs = UINT64_MAX * (kind == POSSIBLE), absent = UINT64_MAX * (kind != SURE), bit
        cdef size_t start = 0, end, i, lane
        cdef uint64_t* row
        for i in range(count):
            self.set_open(events[i].event + 1, occurs, absent)
        while True:
            end = min(count, start + CHILDREN)
            for lane in range(end - start):
                row = self.rows + 2 * WORDS * <size_t>(events[start + lane].event + 1) + (lane >> 6)
                bit = 1ULL << (lane & 63)
                row[0] |= bit
                row[WORDS] &= ~bit
            self.run()
            self.work += self.count + 4 * (end - start) + 16
            if not self.holds(CHILDREN):
                return False
            for lane in range(end - start):
                events[start + lane].verdict |= kind * self.holds(lane)
            if end == count:
                return True
            for i in range(start, end):
                self.set_open(events[i].event + 1, occurs, absent)
            start = end

    cdef inline void set_rows(self, size_t node, uint64_t occurs, uint64_t absent) noexcept nogil:
        cdef uint64_t* row = self.rows + 2 * WORDS * node
        row[0] = row[1] = occurs
        row[2] = row[3] = absent

    cdef inline void set_open(self, size_t node, uint64_t occurs, uint64_t absent) noexcept nogil:
        """As `set_rows`, but in the last bit the event may go either way."""
        cdef uint64_t* row = self.rows + 2 * WORDS * node
        row[0], row[1], row[2], row[3] = occurs, occurs | 1ULL << 63, absent, absent | 1ULL << 63

    cdef inline bint holds(self, size_t lane) noexcept nogil:
        return self.rows[<size_t>self.root * WORDS + (lane >> 6)] >> (lane & 63) & 1

    cdef void run(self) noexcept nogil:
        cdef uint64_t* rows = self.rows
        cdef Step* steps = self.steps
        cdef size_t i, left, right, out
        cdef uint64_t a, b, c, d, is_or
        for i in range(self.count):
            left, right = <size_t>steps[i].left * WORDS, <size_t>steps[i].right * WORDS
            out, is_or = <size_t>steps[i].out * WORDS, steps[i].is_or
            a, b, c, d = rows[left], rows[right], rows[left + 1], rows[right + 1]
            rows[out] = (a & b) | ((a | b) & is_or)
            rows[out + 1] = (c & d) | ((c | d) & is_or)

"""Evaluates a circuit on 1024 states of the events at a time, one state to a bit.

It serves the methods that need no BDD: `layer` lists the states with a given number of events, `table`
lists all states, and `sample` draws them at random. A lane is one state's bit in every row.

Event i occurs with probability p[i] <= 1/2 and has row i + 1; row 0 is false. Each call is a short piece
of work on rows of its own, without the interpreter lock, so that many can run side by side.
"""

cimport cython
from libc.math cimport floor, log1p
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t, uintptr_t
from libc.string cimport memset

from ftq.kernel.table cimport Block, integers, reals, retain

cdef extern from "lanes.h" nogil:
    enum: WORDS "FTQ_WORDS"
    ctypedef struct Step "ftq_step":
        uint32_t left, right, out
    void run "ftq_run"(const Step*, size_t, uint64_t*)
    int lowest_bit "ftq_lowest_bit"(uint64_t)
    int count_bits "ftq_count_bits"(uint64_t)

cdef enum:
    LANES = 1024  # 64 * WORDS
    LANE_BITS = 10
    CACHE_LINE = 64

cdef double DENSE = 1.0 / 128  # from here up, drawing every bit is faster than skipping to the next 1
cdef uint64_t GAMMA = 0x9E3779B97F4A7C15ULL

BLOCK = LANES
DENSE_FROM = DENSE

cdef struct Sum:
    double value
    double lost


cdef inline void add(Sum* total, double term) noexcept nogil:
    """Kahan's compensated summation."""
    term -= total.lost
    cdef double value = total.value + term
    total.lost = (value - total.value) - term
    total.value = value


cdef inline void set_bit(uint64_t* row, size_t lane) noexcept nogil:
    row[lane >> 6] |= 1ULL << (lane & 63)


cdef inline uint64_t lane_mask(size_t word, size_t lanes) noexcept nogil:
    """The bits of a word that belong to the first so many lanes."""
    if lanes >= 64 * word + 64:
        return UINT64_MAX
    return (1ULL << (lanes & 63)) - 1 if lanes > 64 * word else 0


cdef inline void set_bits(uint64_t* row, size_t start, size_t end) noexcept nogil:
    cdef size_t word
    for word in range(start >> 6, (end + 63) >> 6):
        row[word] |= lane_mask(word, end) & ~lane_mask(word, start)


cdef inline uint64_t draw(uint64_t* state) noexcept nogil:
    """The generator SplitMix64, of Steele, Lea and Flood."""
    state[0] += GAMMA
    cdef uint64_t z = state[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline double geometric(uint64_t* state, double p) noexcept nogil:
    """How many trials miss before the next hit. A double, since it may pass any integer."""
    return floor(log1p(-(draw(state) + 0.5) * 2.0 ** -64) / log1p(-p))


cdef inline uint64_t bernoulli_bits(uint64_t* state, uint64_t threshold) noexcept nogil:
    """Which of 64 uniform numbers are below the threshold. Digits are drawn until all differ from it."""
    cdef uint64_t hits = 0, tied = UINT64_MAX, digits, one
    while tied and threshold:
        digits, one = draw(state), 0 - (threshold >> 63)
        hits |= tied & one & ~digits
        tied &= ~(digits ^ one)
        threshold <<= 1
    return hits


@cython.final
cdef class Evaluator:
    """A circuit whose variable i is the literal literals[i] over the events."""

    cdef readonly size_t events, steps
    cdef size_t rows
    cdef uint32_t root
    cdef Block step_block, p_block

    def __cinit__(self, budget, circuit, literals, probabilities):
        self.events, self.steps = len(probabilities), len(circuit.operands) // 2
        self.p_block = reals(budget, probabilities)
        self.step_block = Block(budget, self.steps * sizeof(Step))
        self.assign_rows(budget, integers(budget, circuit.operands), circuit.root, literals)

    cdef int assign_rows(self, budget, Block operand_block, uint32_t root, literals) except -1:
        """A step takes over the row of one that is no longer needed, so that the rows stay in the cache."""
        cdef size_t first = self.events + 1, nodes = first + self.steps, spares = 0, i, j, node
        cdef Block block = Block(budget, 3 * nodes * sizeof(uint32_t))
        cdef uint32_t* place = <uint32_t*>block.data
        cdef uint32_t* readers = place + nodes
        cdef uint32_t* spare = readers + nodes
        cdef uint32_t* operands = <uint32_t*>operand_block.data
        cdef uint32_t left, right, out
        for i in range(self.events):
            place[i + 1] = literals[i]
        for j in range(2 * self.steps):
            readers[operands[j] >> 1] += 1
        readers[root >> 1] += 1
        self.rows = first
        for i in range(self.steps):
            if spares:
                spares -= 1
                out = spare[spares]
            else:
                out = self.rows
                self.rows += 1
            place[first + i] = 2 * out
            left, right = operands[2 * i], operands[2 * i + 1]
            (<Step*>self.step_block.data)[i] = Step(
                place[left >> 1] ^ (left & 1), place[right >> 1] ^ (right & 1), out
            )
            for j in range(2 * i, 2 * i + 2):
                node = operands[j] >> 1
                readers[node] -= 1
                if node >= first and not readers[node]:
                    spare[spares] = place[node] >> 1
                    spares += 1
        self.root = place[root >> 1] ^ (root & 1)
        return 0

    cdef uint64_t* new_rows(self, budget, list blocks) except NULL:
        """Zeroed rows that start on a cache line, and live as long as `blocks`."""
        budget.check()
        cdef void* data = retain(blocks, Block(budget, self.rows * WORDS * sizeof(uint64_t) + CACHE_LINE))
        return <uint64_t*>((<uintptr_t>data + CACHE_LINE - 1) & ~<uintptr_t>(CACHE_LINE - 1))

    cdef void evaluate(self, uint64_t* rows, size_t lanes, uint64_t* failing) noexcept nogil:
        """In which of the first so many lanes the root holds."""
        cdef uint64_t flip = 0 - <uint64_t>(self.root & 1)
        cdef size_t word
        run(<Step*>self.step_block.data, self.steps, rows)
        for word in range(<size_t>WORDS):
            failing[word] = (rows[<size_t>(self.root >> 1) * WORDS + word] ^ flip) & lane_mask(word, lanes)

    def layer(self, budget, start, uint64_t count):
        """The sum, over the failing ones of `count` states, of the product of p / (1 - p) over their events.

        The states have as many events as `start`, which lists the first one's, rising. They follow in the
        order of their highest event, then their next highest, and so on.
        """
        cdef size_t m = len(start), n = self.events, i, lane, lanes, event, end, word
        cdef list blocks = []
        cdef uint64_t* rows = self.new_rows(budget, blocks)
        cdef uint64_t* inputs = rows + WORDS
        cdef uint32_t* chosen = <uint32_t*>retain(blocks, integers(budget, [*start, n + 1]))
        # since[i] is the lane from which chosen[i] has stood, and above[i] the product of the odds of chosen[i:].
        cdef uint32_t* since = <uint32_t*>retain(blocks, Block(budget, m * sizeof(uint32_t)))
        cdef double* above = <double*>retain(blocks, reals(budget, [1] * (len(start) + 1)))
        cdef double* odds = <double*>retain(blocks, Block(budget, n * sizeof(double)))
        cdef double* p = <double*>self.p_block.data
        cdef double weights[LANES]
        cdef uint64_t failing[WORDS]
        cdef uint64_t bits
        cdef double part
        cdef Sum total = Sum(0, 0)
        if not m:
            self.evaluate(rows, 1, failing)
            return float(failing[0])
        with nogil:
            for i in range(n):
                odds[i] = p[i] / (1 - p[i])
            for i in range(m - 1, 0, -1):
                above[i] = above[i + 1] * odds[chosen[i]]
            while count:
                lanes = min(count, <uint64_t>LANES)
                count -= lanes
                memset(inputs, 0, n * WORDS * sizeof(uint64_t))
                lane = 0
                while lane < lanes:
                    if chosen[0] == chosen[1]:  # carry: the lowest event that has room moves up
                        chosen[0], i = 0, 1
                        while True:
                            set_bits(inputs + <size_t>chosen[i] * WORDS, since[i], lane)
                            since[i] = lane
                            if chosen[i] + 1 < chosen[i + 1]:
                                break
                            chosen[i] = i
                            i += 1
                        chosen[i] += 1
                        while i:
                            above[i] = above[i + 1] * odds[chosen[i]]
                            i -= 1
                    end, part = min(<size_t>chosen[1], chosen[0] + lanes - lane), above[1]
                    for event in range(chosen[0], end):
                        set_bit(inputs + event * WORDS, lane)
                        weights[lane] = part * odds[event]
                        lane += 1
                    chosen[0] = end
                for i in range(1, m):
                    set_bits(inputs + <size_t>chosen[i] * WORDS, since[i], lanes)
                    since[i] = 0
                self.evaluate(rows, lanes, failing)
                for word in range(<size_t>WORDS):
                    bits, part = failing[word], 0
                    while bits:
                        part += weights[64 * word + lowest_bit(bits)]
                        bits &= bits - 1
                    add(&total, part)
        return total.value

    def table(self, budget, uint64_t start, uint64_t count):
        """The probability of the failing ones of `count` states, from number `start`, a multiple of BLOCK.

        Event i occurs in the states whose number has bit i set.
        """
        cdef size_t n = self.events, low = min(n, <size_t>LANE_BITS), i, lane, word, byte
        cdef list blocks = []
        cdef uint64_t* rows = self.new_rows(budget, blocks)
        cdef uint64_t* inputs = rows + WORDS
        # Bits 0 to 2 of a state's number choose the bit, 3 to 5 the byte, and 6 to 9 the word.
        cdef double of_bytes[8][256]
        cdef double of_word[WORDS]
        cdef uint64_t failing[WORDS]
        cdef uint64_t number = start, changed = UINT64_MAX
        cdef double part, of_bit, in_word
        cdef Sum total = Sum(0, 0)
        with nogil:
            for byte in range(8):
                of_bytes[byte][0] = 0
                for lane in range(8):
                    of_bit = self.mass(8 * byte + lane, 0, min(n, <size_t>6))
                    for i in range(1U << lane):
                        of_bytes[byte][(1U << lane) + i] = of_bytes[byte][i] + of_bit
            for word in range(<size_t>WORDS):
                of_word[word] = self.mass(64 * word, 6, low)
            for lane in range(<size_t>LANES):
                for i in range(low):
                    inputs[i * WORDS + (lane >> 6)] |= <uint64_t>(lane >> i & 1) << (lane & 63)
            while number < start + count:
                for i in range(low, n):
                    if changed >> i & 1:
                        memset(inputs + i * WORDS, 0xFF * (number >> i & 1), WORDS * sizeof(uint64_t))
                self.evaluate(rows, min(start + count - number, <uint64_t>LANES), failing)
                part = 0
                for word in range(<size_t>WORDS):
                    in_word = 0
                    for byte in range(8):
                        in_word += of_bytes[byte][failing[word] >> 8 * byte & 0xFF]
                    part += in_word * of_word[word]
                add(&total, part * self.mass(number, low, n))
                changed = number ^ (number + LANES)
                number += LANES
        return total.value

    cdef double mass(self, uint64_t number, size_t first, size_t end) noexcept nogil:
        """The probability that some of the events are as in the state of that number."""
        cdef double* p = <double*>self.p_block.data
        cdef double product = 1
        cdef size_t i
        for i in range(first, end):
            product *= p[i] if number >> i & 1 else 1 - p[i]
        return product

    def sample(self, budget, uint64_t seed, uint64_t stream, uint64_t count):
        """How many of `count` random states fail. A stream is its own 2^32 of the seed's numbers."""
        cdef size_t n = self.events, i, word, lanes
        cdef list blocks = []
        cdef uint64_t* rows = self.new_rows(budget, blocks)
        cdef uint64_t* row
        cdef double* p = <double*>self.p_block.data
        # For each rare event, the next lane in which it occurs, counted from this block's first.
        cdef double* next_hit = <double*>retain(blocks, Block(budget, n * sizeof(double)))
        cdef uint64_t failing[WORDS]
        cdef uint64_t state = draw(&seed) + (stream << 32) * GAMMA, hits = 0
        with nogil:
            for i in range(n):
                next_hit[i] = geometric(&state, p[i])
            while count:
                lanes = min(count, <uint64_t>LANES)
                count -= lanes
                for i in range(n):
                    row = rows + (i + 1) * WORDS
                    if p[i] >= DENSE:
                        for word in range(<size_t>WORDS):
                            row[word] = bernoulli_bits(&state, <uint64_t>(p[i] * 2.0 ** 64))
                        continue
                    memset(row, 0, WORDS * sizeof(uint64_t))
                    while next_hit[i] < <double>LANES:
                        set_bit(row, <size_t>next_hit[i])
                        next_hit[i] += 1 + geometric(&state, p[i])
                    next_hit[i] -= <double>LANES
                self.evaluate(rows, lanes, failing)
                for word in range(<size_t>WORDS):
                    hits += count_bits(failing[word])
        return hits

"""Breaks a graph's gates into two-input ANDs. See ftq.logic.circuit."""

cimport cython
from libc.math cimport ldexp, log2
from libc.stdint cimport UINT32_MAX, uint32_t
from libc.stdlib cimport qsort

from ftq.kernel.gates cimport FALSE, OR, TRUE, XOR, FlatGraph

cdef enum:
    WIDE = 200  # inputs, above which a chain of ORs may cost far more than a balanced tree
    HUB = 32  # uses, above which a variable is taken to be shared by inputs all over the order
    CHECK_EVERY = 1 << 16  # steps

cdef struct Input:
    uint32_t major  # the keys to sort by
    uint32_t minor
    uint32_t place  # before the sort, which makes that stable
    uint32_t literal

cdef struct Span:  # the levels under a node
    uint32_t first
    uint32_t first_own  # the first that is no hub's
    uint32_t last


cdef int by_keys(const void* left, const void* right) noexcept nogil:
    cdef const Input* a = <const Input*>left
    cdef const Input* b = <const Input*>right
    if a.major != b.major:
        return -1 if a.major < b.major else 1
    if a.minor != b.minor:
        return -1 if a.minor < b.minor else 1
    return -1 if a.place < b.place else 1


def conjunctions(budget, graph, levels, bint shannon):
    """The operands of the ANDs, two by two, and the root's literal."""
    cdef Steps steps = Steps(budget, graph, levels)
    cdef FlatGraph flat = steps.graph
    cdef uint32_t node, count
    for node in range(flat.first, flat.size):
        count = steps.take_inputs(node)
        if flat.k[node] == XOR:
            steps.new[node] = steps.parity(count)
        elif flat.k[node] != OR:
            steps.new[node] = steps.vote(flat.k[node], count, shannon)
        else:
            steps.new[node] = steps.disjunction(node, count)
    return steps.operands, steps.new[flat.root >> 1] ^ (flat.root & 1)


@cython.final
cdef class Steps:
    """The ANDs so far. `inputs` holds those of the gate that is being broken up."""

    cdef object budget
    cdef FlatGraph graph
    cdef list operands
    cdef uint32_t hubs
    cdef uint32_t* new  # by node: its literal in the circuit
    cdef uint32_t* terms
    cdef Span* spans
    cdef Input* inputs

    def __cinit__(self, budget, graph, levels):
        self.budget, self.graph, self.operands = budget, FlatGraph(graph), []
        cdef FlatGraph flat = self.graph
        cdef uint32_t node, level
        cdef size_t widest = 0
        for node in range(flat.first, flat.size):
            widest = max(widest, flat.k[node], flat.starts[node + 1] - flat.starts[node])
        self.new, self.terms = flat.zeros(flat.size), flat.zeros(widest + 1)
        self.spans, self.inputs = <Span*>flat.zeros(3 * <size_t>flat.size), <Input*>flat.zeros(4 * widest)
        if len(levels) != flat.first - 1:
            raise ValueError("each variable needs one level")
        for node, level in enumerate(levels, 1):
            self.new[node] = 2 * node
            self.spans[node] = Span(level, UINT32_MAX if flat.fan_out[node] > HUB else level, level)
            self.hubs += flat.fan_out[node] > HUB

    cdef uint32_t take_inputs(self, uint32_t node) noexcept:
        """List a gate's inputs from the bottom of the order up, note its span, and count them."""
        cdef uint32_t start = self.graph.starts[node], count = self.graph.starts[node + 1] - start, i, literal
        cdef Span whole = Span(UINT32_MAX, UINT32_MAX, 0), span
        for i in range(count):
            literal = self.graph.inputs[start + i]
            span = self.spans[literal >> 1]
            self.inputs[i] = Input(~span.first, ~span.last, i, literal)
            whole = Span(min(whole.first, span.first), min(whole.first_own, span.first_own), max(whole.last, span.last))
        self.spans[node] = whole
        qsort(self.inputs, count, sizeof(Input), by_keys)
        return count

    cdef inline uint32_t input(self, uint32_t i) noexcept:
        return self.new[self.inputs[i].literal >> 1] ^ (self.inputs[i].literal & 1)

    cdef uint32_t conjoin(self, uint32_t a, uint32_t b) except? 0xFFFFFFFF:
        if a <= TRUE or b <= TRUE:
            return max(a, b) if min(a, b) else <uint32_t>FALSE
        self.operands.append(a)
        self.operands.append(b)
        if len(self.operands) % (2 * CHECK_EVERY) == 0:
            self.budget.check()
        return 2 * self.graph.first + len(self.operands) - 2

    cdef uint32_t chain(self, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t i, result = FALSE
        for i in range(count):
            result = self.conjoin(result ^ 1, self.input(i) ^ 1) ^ 1
        return result

    cdef uint32_t disjunction(self, uint32_t node, uint32_t count) except? 0xFFFFFFFF:
        """A chain, or a balanced tree where a chain would pass over the same levels again and again."""
        cdef bint strung_out = count > HUB and self.is_strung_out(node, count)
        cdef Span span
        cdef uint32_t i
        if strung_out or count > WIDE:
            for i in range(count):
                span = self.spans[self.inputs[i].literal >> 1]
                self.inputs[i] = Input(~span.first_own if strung_out else span.last, 0, i, self.inputs[i].literal)
            qsort(self.inputs, count, sizeof(Input), by_keys)
        return self.tree(count) if count > WIDE and not strung_out else self.chain(count)

    cdef bint is_strung_out(self, uint32_t node, uint32_t count) noexcept:
        """Whether the inputs lie one after the other below a few hubs, so that a chain is clearly the cheaper.

        A link of a chain passes over its input's own span, and over the states of the hubs. That makes n passes
        in all if the inputs share a variable at the bottom. A tree of neighbours in pairs always takes log n.
        """
        cdef double chained = ldexp(count, min(self.hubs, 64U))
        cdef Span span
        cdef uint32_t i
        for i in range(count):
            span = self.spans[self.inputs[i].literal >> 1]
            chained += span.last - min(span.first_own, span.last)
        return 2 * chained < log2(count) * (self.spans[node].last - self.spans[node].first)

    cdef uint32_t tree(self, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t i
        for i in range(count):
            self.terms[i] = self.input(i) ^ 1
        while count > 1:
            self.terms[count] = TRUE
            count = (count + 1) // 2
            for i in range(count):
                self.terms[i] = self.conjoin(self.terms[2 * i], self.terms[2 * i + 1])
        return self.terms[0] ^ 1

    cdef uint32_t parity(self, uint32_t count) except? 0xFFFFFFFF:
        cdef uint32_t i, both, neither, result = FALSE
        for i in range(count):
            both = self.conjoin(result, self.input(i))
            neither = self.conjoin(result ^ 1, self.input(i) ^ 1)
            result = self.conjoin(both ^ 1, neither ^ 1)
        return result

    cdef uint32_t vote(self, long k, long count, bint shannon) except? 0xFFFFFFFF:
        cdef uint32_t* at_least = self.terms  # of the inputs so far
        cdef uint32_t literal, without, with_it
        cdef long seen, j
        for j in range(k + 1):
            at_least[j] = j == 0
        for seen in range(1, count + 1):
            literal = self.input(seen - 1)
            for j in range(min(k, seen), max(0, k - 1 - (count - seen)), -1):
                without = self.conjoin(literal ^ 1, at_least[j]) if shannon else at_least[j]
                with_it = self.conjoin(literal, at_least[j - 1])
                at_least[j] = self.conjoin(without ^ 1, with_it ^ 1) ^ 1
        return at_least[k]

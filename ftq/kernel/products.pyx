"""From BDDs to their minimal cut sets and prime implicants, as ZDDs in the same table.

Minimal cut sets follow Rauzy, "New algorithms for fault trees analysis" (1993); prime implicants, Coudert and
Madre, "Implicit and incremental computation of primes and essential primes of Boolean functions" (1992). Each
module is treated by itself, and `expand` then puts its sets in place of its variable.

The leaf at place i of the order is variable 2i, and in a ZDD its negation is variable 2i + 1.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

from ftq.kernel.forest cimport Forest
from ftq.kernel.table cimport (
    CONCATENATE, DIFFERENCE, EXPAND, MINIMAL, MINIMAL_WITHIN, PRIMES, STOP, UNCOVERED, UNION,
    Block, Node, Table, bdd_node, edge, integers, renumbered, cache_lookup, cache_insert, step, zdd_node,
)
from ftq.kernel.zdd cimport extract


@cython.final
cdef class Products:
    """Derives families of products from a forest. `functions` has each module's BDD.

    Functions and families are edges of `table`, and mean nothing outside it until `finish` copies one out.
    """

    def __cinit__(self, budget, Forest forest, places):
        """`places` puts every leaf in one order, in which a module's own leaves directly follow it."""
        self.table = Table(budget, 2 * <size_t>forest.size)
        self.variables = 2 * len(places)
        self.substitute_block = Block(budget, self.variables * sizeof(edge))
        self.substitutes = <edge*>self.substitute_block.data
        cdef Block place_block = integers(budget, places), block = Block(budget, forest.size * sizeof(uint32_t))
        cdef uint32_t* place = <uint32_t*>place_block.data
        cdef uint32_t* numbers = <uint32_t*>block.data
        cdef uint32_t i
        cdef Node node
        for i in range(1, forest.size):
            if i % (1 << 16) == 0:
                budget.check()
            node = forest.nodes[i]
            numbers[i] = self.table.checked(
                bdd_node(self.table, 2 * place[node.var], renumbered(numbers, node.low), renumbered(numbers, node.high))
            ) >> 1
        self.functions = [renumbered(numbers, forest.roots[i]) for i in range(forest.modules)]
        self.progress_block = Block(budget, self.table.size)
        self.progress = Progress(<uint8_t*>self.progress_block.data, self.table.size, 0)

    def monotone_support(self, edge f):
        """Whether a function is monotone; and the places of the leaves that it depends on."""
        seen, waiting, places = {0, 1}, [f], set()
        cdef Node node
        while waiting:
            f = waiting.pop()
            if f not in seen:
                seen.add(f)
                node = cofactors(self.table, f)
                if self.table.checked(self.table.conjoin(node.low, node.high ^ 1)):
                    return False, places
                places.add(node.var // 2)
                waiting += [node.low, node.high]
        return True, places

    def cofactor(self, edge f, uint32_t place, bint state):
        """A function with the leaf at a place fixed. No leaf of the function may come before that one."""
        cdef Node node = cofactors(self.table, f)
        if node.var < 2 * place:
            raise ValueError("the leaf is not the function's first")
        return f if node.var > 2 * place else node.high if state else node.low

    def minimal(self, edge f, bint monotone):
        """The minimal sets of true variables that make a function true."""
        with nogil:
            f = minimal(self.table, f, monotone)
        return self.table.checked(f)

    def set_weights(self, weights):
        """Give the leaf at each place a weight, for `minimal_within`."""
        self.weight_block = integers(self.table.budget, weights)

    def minimal_within(self, edge f, uint32_t max_weight):
        """The minimal sets that weigh at most `max_weight`. The function need be right only that far."""
        if self.weight_block is None or self.weight_block.size != self.variables // 2 * sizeof(uint32_t):
            raise ValueError("every leaf needs a weight")
        with nogil:
            f = minimal_within(self.table, <uint32_t*>self.weight_block.data, f, max_weight)
        return self.table.checked(f)

    def primes(self, edge f):
        """All prime implicants of a function."""
        with nogil:
            f = primes(self.table, &self.progress, f)
        return self.table.checked(f)

    @property
    def share_done(self):
        """The share of the forest's nodes whose prime implicants have been found. The top needs them all."""
        return self.progress.count / <double>self.progress.nodes

    def substitute(self, uint32_t variable, edge family):
        """Let `expand` replace a module's variable with each of the sets of `family`, itself expanded."""
        if variable >= self.variables:
            raise IndexError("no such variable")
        self.substitutes[variable] = family + 1

    def expand(self, edge family):
        """The family with each module's variable replaced as `substitute` has said."""
        with nogil:
            family = expand(self.table, self.substitutes, family)
        return self.table.checked(family)

    def finish(self, edge family, names, uint32_t labels):
        """A family on its own, where variable v becomes the label names[v]."""
        cdef Block block = integers(self.table.budget, names)
        return extract(self.table, family, <uint32_t*>block.data, labels)


def from_sets(budget, sets, uint32_t labels):
    """The family of the given sets of labels."""
    cdef Table table = Table(budget)
    cdef edge family = 0, one
    for members in sets:
        one = 1
        for label in sorted(members, reverse=True):
            one = table.checked(zdd_node(table, label, 0, one))
        family = table.checked(union_of(table, family, one))
    return extract(table, family, NULL, labels)


cdef inline Node cofactors(Table table, edge f) noexcept nogil:
    cdef Node node = table.nodes[f >> 1]
    return Node(node.var, node.low ^ (f & 1), node.high ^ (f & 1))


cdef inline Node split(Table table, edge family, uint32_t var) noexcept nogil:
    """The sets without `var` and with it, where no variable of the family comes before it."""
    return table.nodes[family >> 1] if table.nodes[family >> 1].var == var else Node(var, family, 0)


cdef edge union_of(Table table, edge a, edge b) noexcept nogil:
    if a > b:
        a, b = b, a
    if a == 0 or a == b or b == STOP:
        return b
    cdef edge low = cache_lookup(table, a, b, UNION)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef uint32_t var = min(table.nodes[a >> 1].var, table.nodes[b >> 1].var)
    cdef Node x = split(table, a, var), y = split(table, b, var)
    low = union_of(table, x.low, y.low)
    if low == STOP:
        return STOP
    return cache_insert(table, a, b, UNION, zdd_node(table, var, low, union_of(table, x.high, y.high)))


cdef edge without(Table table, edge a, edge b, bint supersets) noexcept nogil:
    """The sets of a that are not in b; with `supersets`, that hold no set of b."""
    if a == STOP or b == STOP:
        return STOP
    if a == 0:
        return 0
    cdef uint32_t skipped = 0
    while table.nodes[b >> 1].var < table.nodes[a >> 1].var:
        b = table.nodes[b >> 1].low
        if skipped % 64 == 63 and step(table):
            return STOP
        skipped += 1
    if b == 0:
        return a
    if a == b or (supersets and b == 1):
        return 0
    cdef uint32_t operation = UNCOVERED if supersets else DIFFERENCE
    cdef edge low = cache_lookup(table, a, b, operation)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node x = table.nodes[a >> 1], y = split(table, b, x.var)
    low = without(table, x.low, y.low, supersets)
    if low == STOP:
        return STOP
    cdef edge high = without(table, x.high, y.high, supersets)
    if supersets:
        high = without(table, high, y.low, True)
    return cache_insert(table, a, b, operation, zdd_node(table, x.var, low, high))


cdef edge minimal(Table table, edge f, bint monotone) noexcept nogil:
    """Rauzy's recursion: the minimal sets of f0, and x with each one of f1 that holds none of those.

    If f is monotone, a minimal set of f1 that holds one of f0 is that very set, so a difference will do.
    """
    if f <= 1 or f & 1:
        return f & 1
    cdef edge low = cache_lookup(table, f, monotone, MINIMAL)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node node = table.nodes[f >> 1]
    low = minimal(table, node.low, monotone)
    if low == STOP:
        return STOP
    cdef edge high = minimal(table, node.high, monotone)
    if high != 1:  # `low` cannot hold the empty set, and looking costs its whole length
        high = without(table, high, low, not monotone)
    return cache_insert(table, f, monotone, MINIMAL, zdd_node(table, node.var, low, high))


cdef edge minimal_within(Table table, const uint32_t* weights, edge f, uint32_t max_weight) noexcept nogil:
    """As `minimal`, but only the sets that weigh at most `max_weight`. It reads f in no heavier state."""
    while f > 1 and not f & 1 and weights[table.nodes[f >> 1].var // 2] > max_weight:
        f = table.nodes[f >> 1].low
    if f <= 1 or f & 1:
        return f & 1
    cdef edge low = cache_lookup(table, f, 0, MINIMAL_WITHIN + max_weight)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node node = table.nodes[f >> 1]
    low = minimal_within(table, weights, node.low, max_weight)
    if low == STOP:
        return STOP
    cdef edge high = minimal_within(table, weights, node.high, max_weight - weights[node.var // 2])
    if high != 1:
        high = without(table, high, low, True)
    return cache_insert(table, f, 0, MINIMAL_WITHIN + max_weight, zdd_node(table, node.var, low, high))


cdef edge primes(Table table, Progress* progress, edge f) noexcept nogil:
    """Coudert and Madre: the primes of "f0 and f1"; x with the other primes of f1; not x with those of f0."""
    if f <= 1 or f == STOP:
        return f
    cdef edge both = cache_lookup(table, f, 0, PRIMES)
    if both != STOP:
        return both
    if step(table):
        return STOP
    cdef Node node = cofactors(table, f)
    both = primes(table, progress, table.conjoin(node.low, node.high))
    if both == STOP:
        return STOP
    cdef edge rest = zdd_node(table, node.var + 1, both, without(table, primes(table, progress, node.low), both, False))
    if rest == STOP:
        return STOP
    cdef edge high = without(table, primes(table, progress, node.high), both, False)
    if high != STOP and f >> 1 < progress.nodes and not progress.done[f >> 1]:
        progress.done[f >> 1] = True
        progress.count += 1
    return cache_insert(table, f, 0, PRIMES, zdd_node(table, node.var, rest, high))


cdef edge concatenate(Table table, edge head, edge tail) noexcept nogil:
    """Each set of `head` joined with each of `tail`, all of whose variables come later."""
    if tail == STOP or tail == 0 or head == 1:
        return tail
    if head == 0 or tail == 1:
        return head
    cdef edge low = cache_lookup(table, head, tail, CONCATENATE)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node node = table.nodes[head >> 1]
    low = concatenate(table, node.low, tail)
    if low == STOP:
        return STOP
    return cache_insert(table, head, tail, CONCATENATE, zdd_node(table, node.var, low, concatenate(table, node.high, tail)))


cdef edge expand(Table table, const edge* substitutes, edge family) noexcept nogil:
    if family <= 1:
        return family
    cdef edge low = cache_lookup(table, family, 0, EXPAND)
    if low != STOP:
        return low
    if step(table):
        return STOP
    cdef Node node = table.nodes[family >> 1]
    low = expand(table, substitutes, node.low)
    if low == STOP:
        return STOP
    cdef edge high = expand(table, substitutes, node.high)
    if substitutes[node.var]:
        low = union_of(table, low, concatenate(table, substitutes[node.var] - 1, high))
    else:
        low = zdd_node(table, node.var, low, high)
    return cache_insert(table, family, 0, EXPAND, low)

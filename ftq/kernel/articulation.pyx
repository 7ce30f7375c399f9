"""Cuts a graph into modules at its articulation points. See ftq.logic.modules."""

cimport cython
from libc.stdint cimport uint32_t

from ftq.kernel.gates cimport OR, XOR, FlatGraph, as_tuple


def cut_into_modules(graph):
    """Each module's leaves, gates and root, after those of the modules that it uses."""
    cdef FlatGraph flat = FlatGraph(graph)
    cdef uint32_t* parts = separable_parts(flat)
    cdef Modules modules = Modules(flat, graph[1])
    cdef uint32_t node, k, i
    cdef dict private
    cdef list shared, grouped
    for node in range(flat.first, flat.size):
        private, shared, k = {}, [], flat.k[node]
        for i in range(flat.starts[node], flat.starts[node + 1]):
            if parts[i]:
                private.setdefault(parts[i], []).append(flat.inputs[i])
            else:
                shared.append(flat.inputs[i])
        if not private:
            continue
        if k in (OR, XOR) and (shared or len(private) > 1):
            grouped = [modules.group(k, group) for group in private.values()]
            if shared:
                grouped = [modules.group(k, grouped), *shared]
            modules.gates[node - flat.first] = (k, tuple(grouped))
        if not shared and node != flat.root >> 1:
            modules.add(2 * node)
    modules.add(flat.root)
    return modules.found


cdef uint32_t* separable_parts(FlatGraph graph) except NULL:
    """For each edge, the part that its input lies in if the gate's removal cuts that off from the root, else 0.

    Tarjan's search finds the biconnected components. Each hangs from one node, and is named by the first node
    that was discovered in it after that one.
    """
    cdef uint32_t* starts = graph.zeros(graph.size + 1)
    cdef uint32_t* neighbours = undirected(graph, starts)
    cdef uint32_t* looked_at = graph.zeros(graph.size)
    cdef uint32_t* discovered = graph.zeros(graph.size)
    cdef uint32_t* lowest = graph.zeros(graph.size)
    cdef uint32_t* above = graph.zeros(graph.size)
    cdef uint32_t* by_time = graph.zeros(graph.size + 1)
    cdef uint32_t root = graph.root >> 1, node = root, other, clock = 1, i
    discovered[root] = lowest[root] = 1
    while True:
        if starts[node] + looked_at[node] < starts[node + 1]:
            other = neighbours[starts[node] + looked_at[node]]
            looked_at[node] += 1
            if discovered[other]:
                lowest[node] = min(lowest[node], discovered[other])
            else:
                clock += 1
                discovered[other] = lowest[other] = clock
                above[other], by_time[clock] = node, other
                node = other
        elif node == root:
            break
        else:
            lowest[above[node]] = min(lowest[above[node]], lowest[node])
            node = above[node]

    cdef uint32_t* component = graph.zeros(graph.size)
    for node in by_time[2:clock + 1]:
        component[node] = node if lowest[node] >= discovered[above[node]] else component[above[node]]
    cdef uint32_t* parts = graph.zeros(graph.edges)
    for node in range(graph.first, graph.size):
        for i in range(graph.starts[node], graph.starts[node + 1]):
            other = component[graph.inputs[i] >> 1]
            parts[i] = other if above[other] == node else 0
    return parts


cdef uint32_t* undirected(FlatGraph graph, uint32_t* starts) except NULL:
    """Every node's inputs and parents, one node after the other. Fills in where each node's start."""
    cdef uint32_t* neighbours = graph.zeros(2 * <size_t>graph.edges)
    cdef uint32_t* filled = graph.zeros(graph.size)
    cdef uint32_t node, literal, below
    for node in range(graph.size):
        starts[node + 1] = starts[node] + graph.fan_out[node] + graph.starts[node + 1] - graph.starts[node]
        for literal in graph.inputs[graph.starts[node]:graph.starts[node + 1]]:
            below = literal >> 1
            neighbours[starts[node] + filled[node]] = below
            neighbours[starts[below] + filled[below]] = node
            filled[node] += 1
            filled[below] += 1
    return neighbours


@cython.final
cdef class Modules:
    """The modules found so far, and the graph's gates, to which those for groups of inputs are added."""

    cdef list gates, found
    cdef uint32_t first
    cdef FlatGraph owner  # of the arrays
    cdef uint32_t* leaf  # by node: its number as a leaf, from 1; or 0
    cdef uint32_t* seen_in  # by node: the last module that met it, from 1
    cdef uint32_t* new  # by node: its literal in that module
    cdef uint32_t* looked_at  # by gate: how many of its inputs the walk has taken
    cdef uint32_t* path
    cdef uint32_t* leaves
    cdef uint32_t* inner
    cdef uint32_t* inputs

    def __cinit__(self, FlatGraph graph, gates):
        cdef size_t most = <size_t>graph.size + graph.edges  # a group takes the place of two inputs or more
        cdef uint32_t node
        self.gates, self.found, self.first, self.owner = list(gates), [], graph.first, graph
        self.leaf, self.seen_in, self.new = graph.zeros(most), graph.zeros(most), graph.zeros(most)
        self.looked_at, self.path, self.leaves = graph.zeros(most), graph.zeros(most), graph.zeros(most)
        self.inner, self.inputs = graph.zeros(most), graph.zeros(graph.edges)
        for node in range(graph.first):
            self.leaf[node] = node

    cdef object group(self, uint32_t k, list inputs):
        """The literal of a gate over these inputs, which is made a module."""
        if len(inputs) == 1:
            return inputs[0]
        cdef uint32_t literal = 2 * (self.first + len(self.gates))
        self.gates.append((k, tuple(inputs)))
        self.add(literal)
        return literal

    cdef int add(self, uint32_t root) except -1:
        """Add the part from `root` down to the leaves, numbered afresh in depth-first order."""
        cdef uint32_t number = len(self.found) + 1, node = root >> 1, depth = 0, leaves = 0, inner = 0, i, literal
        cdef tuple inputs
        while True:
            if node and self.seen_in[node] != number:
                self.seen_in[node] = number
                if self.leaf[node]:
                    self.leaves[leaves], self.new[node] = self.leaf[node] - 1, 2 * leaves + 2
                    leaves += 1
                else:
                    self.path[depth], self.looked_at[node] = node, 0
                    depth += 1
            if not depth:
                break
            node = self.path[depth - 1]
            inputs = (<tuple>self.gates[node - self.first])[1]
            if self.looked_at[node] < len(inputs):
                self.looked_at[node] += 1
                node = <uint32_t>inputs[self.looked_at[node] - 1] >> 1
            else:
                self.inner[inner] = node
                inner, depth = inner + 1, depth - 1
        cdef list own = []
        for node in self.inner[:inner]:
            self.new[node] = 2 * (leaves + len(own)) + 2
            k, inputs = self.gates[node - self.first]
            for i, literal in enumerate(inputs):
                self.inputs[i] = self.new[literal >> 1] | (literal & 1)
            own.append((k, as_tuple(self.inputs, len(inputs))))
        self.found.append((as_tuple(self.leaves, leaves), own, self.new[root >> 1] | (root & 1)))
        self.leaf[root >> 1] = self.first - 1 + number
        return 0

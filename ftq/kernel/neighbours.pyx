"""A variable order from a depth-first walk that goes next to a neighbour of what it has placed.

Nodes and literals are numbered as in ftq.logic.graph.
"""

from libc.stdint cimport uint32_t

from ftq.kernel.gates cimport FlatGraph


def neighbours_first(graph, sizes, uint32_t most_parents):
    """The variables, as the walk meets them. It takes linear time at any width.

    The next input is the one that last came to share a node with what is placed, or else the one of least
    size. Hubs, the nodes with more than `most_parents`, say nothing of who is a neighbour, and go to the top.

    A walk that starts in the middle of a long graph must come back there, and the BDD must remember that place
    all the while. So a second walk starts where the first has ended, as in Cuthill and McKee's ordering from a
    pseudo-peripheral node.
    """
    cdef FlatGraph flat = FlatGraph(graph)
    cdef list order = walk(flat, sizes, most_parents, 0)
    return walk(flat, sizes, most_parents, order.pop() + 1) if order else order


cdef list walk(FlatGraph flat, sizes, uint32_t most_parents, uint32_t start):
    """One walk, which takes the variable `start` directly after the hubs, unless that is 0."""
    cdef uint32_t node, below, above, i
    cdef uint32_t* ends = flat.zeros(flat.size)  # of each node's parents
    cdef uint32_t* parents = flat.zeros(flat.edges)
    cdef list choices = [None] * flat.size, waiting  # for each gate: what to visit, from the end
    for node in range(1, flat.size):
        ends[node] = ends[node - 1] + flat.fan_out[node - 1]
    size_of = sizes.__getitem__
    for node in range(flat.first, flat.size):
        choices[node] = waiting = []
        for i in range(flat.starts[node], flat.starts[node + 1]):
            below = flat.inputs[i] >> 1
            waiting.append(below)
            parents[ends[below]] = node
            ends[below] += 1
        waiting.sort(key=size_of, reverse=True)
    hubs = [node for node in range(flat.size) if flat.fan_out[node] > most_parents]

    cdef uint32_t* seen = flat.zeros(flat.size)
    cdef uint32_t* touched = flat.zeros(flat.size)
    cdef list order = [], rising, path = [[flat.root >> 1, start, *reversed(hubs)]]
    while path:
        waiting = path[len(path) - 1]
        if not waiting:
            path.pop()
            continue
        node = waiting.pop()
        if seen[node] or not node:
            continue
        seen[node] = touched[node] = True
        if node < flat.first:
            order.append(node - 1)
        else:
            path.append(choices[node])
        rising = [node] if node == start or 1 < flat.fan_out[node] <= most_parents else []
        while rising:
            below = rising.pop()
            for above in parents[ends[below] - flat.fan_out[below]:ends[below]]:
                (<list>choices[above]).append(below)
                if not touched[above]:
                    touched[above] = True
                    rising.append(above)
    return order


def tree_sizes(graph):
    """The leaves under each node, if the graph were written out as a tree."""
    cdef FlatGraph flat = FlatGraph(graph)
    cdef list sizes = [1.0] * flat.first
    cdef uint32_t node, literal
    cdef double size
    for node in range(flat.first, flat.size):
        size = 0
        for literal in flat.inputs[flat.starts[node]:flat.starts[node + 1]]:
            size += <double>sizes[literal >> 1]
        sizes.append(size)
    return sizes

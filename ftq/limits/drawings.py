"""How much of a tree is shown unless a depth is asked for, and the time that its parts get."""

# More than this is no longer read. Many tops share the nodes, but each keeps enough to show its structure.
NODES_IN_ALL, MOST_NODES, FEWEST_NODES = 2000, 400, 50
MOST_INPUTS, MOST_LEVELS = 40, 12  # in a tree that is cut short, lest one wide gate or one chain take all
MOST_BRANCHES_SHOWN = 400  # of an event tree: about 200 sequences

EVENT_TREES_SHARE = 0.5  # of the time; the fault trees get the rest

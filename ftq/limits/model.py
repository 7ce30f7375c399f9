"""Caps on the work of checking and expanding a model. Each stops a small file from asking for vast work."""

# A common-cause group needs an event for each subset of its members. This allows all subsets of 16.
MAX_CCF_EVENTS_PER_GROUP = 2**16 - 1
# Many groups, each within its own cap, could still fill the memory.
MAX_CCF_EVENTS = 1_000_000
# Counting a group's events takes a binomial coefficient for each level, which is slow in a huge group.
MAX_CCF_MEMBERS = 1000

# Branches and instructions run, over all paths of all event trees. Each fork can double the paths.
MAX_EVENT_TREE_STEPS = 500_000

# Steps on the diagrams of the cut sets that substitutions rewrite. Each takes time and memory.
MAX_SUBSTITUTION_WORK = 1_000_000

# Each phase expands the whole model again, and may copy all its gates and events.
MAX_PHASES = 200
MAX_PARTS_IN_PHASES = 2_000_000

# Periodic tests of one component in a range of time. A curve needs points on both sides of each.
MAX_PERIODIC_TESTS = 1_000_000

# Reading stops at this many errors: the file is hardly a model, and only the first hundred are shown.
MAX_MODEL_ERRORS = 2000
# A "did you mean" compares a word with every candidate, so a large and badly broken model would take
# quadratic time. Only the first errors get one, and each looks at the likeliest names only.
MAX_SPELLING_HINTS = 40
MAX_SPELLING_CANDIDATES = 500

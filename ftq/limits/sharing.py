"""When the tops of a model are solved together, and how much that may cost before they are solved singly."""

# With fewer tops, or fewer events summed over the tops, there is nothing worth saving.
MIN_TOPS = 4
MIN_SUMMED_EVENTS = 1000
# Under how many of the tops the average event must lie. Tops that share little are quicker alone.
MIN_OVERLAP = 2
# The kernel steps that one BDD for all may take. A top by itself costs about as much in setting up alone.
WORK_PER_TOP = 150_000
# The same for any number of tops: about a second and 200 MB, which are lost if it does not suffice.
MAX_WORK = 6_000_000
# The work that each variable order gets before the slower half is dropped. It doubles for the rest.
FIRST_TRIAL_WORK = 40_000
# The share of the time left. The rest is kept for the tops one by one.
TIME_SHARE = 0.5
# The tops that are tested for coherence in one pass. Each takes some bytes at every node of the graph.
COHERENCE_BATCH = 64

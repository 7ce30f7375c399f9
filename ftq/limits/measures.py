"""The caps on work, and the shares of time, in computing a measure."""

# Integrals over time.
INTEGRAL_TOLERANCE = 1e-9  # the relative error to which a promise about an integral holds
MOST_GRADED_EDGES = 50_000  # extra panels after the steps: a model with many tests gets fewer for each
MOST_PANELS, PANEL_GROWTH = 2000, 32  # open at once: past so many, and so many times the first, it is noise
INTERPOLATED_TESTS = 12  # with so many periodic tests, it pays to interpolate each event between its own
MOST_HALVINGS = 6  # of a span on which an event is interpolated; after that it keeps its law
MOST_PEAK_CANDIDATES = 256  # panels that are searched for the peak, the most promising first

# Failure frequencies.
MOST_PAIRED_NODES = 1000  # a BDD up to this size is walked in pairs throughout, which loses no digits

# Methods that run once for each time of an integral. Those of the default table must not hold it up.
MOST_DEFAULT_TIMES, SPARSE_TIMES = 200, 32  # where an integral has more than the first, they get the second
DEFAULT_EVENT_RUNS = 1000  # runs times the trees' events: about half a second for a second-order bound
FIRST_ORDER_EVENT_RUNS = 10_000  # likewise for `rare-event` and `mcub`, which are one pass over the cut sets
BY_MODULES_COST = 10  # a run by modules costs about so many plain ones
FEWEST_TIMES = 4  # however large the tree
MOST_KEPT_RUNS = 12  # up to here, the next method reuses what one derived at each time; more fill memory
PEAK_RUNS = 8  # the highest peaks, at which a method is run
MOST_RATED_SETS = 200_000  # cut sets that are listed, to add up their failure frequencies

# Cut sets that add nothing to a frequency.
GAP_SEARCH_SHARE = 0.25  # the frequency itself matters more
GAP_SEARCH_WORK = 20_000_000  # kernel steps
GAPS_NAMED = 5  # of each kind; the others are counted
GAPS_TESTED = 200  # candidates for a set with no rate, where an event with a rate acts both ways
FINDINGS_SECONDS = 2.0  # past the time limit, so that a hole is still named after a hard top took all of it

# Trees whose BDD does not fit.
BOUNDING_SHARE = 0.6  # for BDDs below and above it; the rest is for evaluating them
BOUNDING_NODES = 200_000  # in each of those, since they are evaluated at thousands of points

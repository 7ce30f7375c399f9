"""How much a report holds, and the time that its parts get.

Only counts decide what it holds, so that the same inputs give the same report on any machine.
"""

# Of the time that is left, for each part in turn. The values matter most.
SHARES = {
    "values": 0.55,
    "methods": 0.3,
    "cut sets": 0.35,
    "importance": 0.35,
    "curve": 0.25,
    "uncertainty": 0.35,
    "event trees": 0.5,
    "fault trees": 1.0,
}

# Tops that get a section of their own unless --top names them. The others get a row.
MOST_GATE_SECTIONS = 20  # in a model of fault trees only
MOST_PLANT_SECTIONS = 5  # of end states or sequences, and again of gates: each takes seconds and pages
MOST_SYSTEM_TREES = 40  # fault trees under event trees that are drawn; the logic of all is listed anyway

# A model with more events is large. Its sequences get a cut-off, and no methods but those asked for.
MOST_EVENTS_OF_SMALL = 100
CUTOFF_DECADES = 5  # below the top's own value: a set that is smaller still does not lead
# The default methods where a measure needs the whole mission, since each is then an integral of its own.
METHODS_OVER_TIME = ("exact", "rare-event", "mcub")
UNION_EFFORT = 4  # for Fussell-Vesely, among all the sequences of one end state; one gate by itself gets 1

# Samples of the uncertainty: as many as `ftq uncertainty` takes, unless that is more than so many draws.
MOST_SAMPLES, FEWEST_SAMPLES, MOST_DRAWS = 10_000, 1000, 5_000_000
INSTANTS_PER_SAMPLE = 100  # about how many an average or a peak evaluates

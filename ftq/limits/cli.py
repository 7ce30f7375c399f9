"""Limits that the command line and the budget set."""

# Of the memory that the machine or container has, without --memory-limit. The rest is for other programs.
DEFAULT_MEMORY_SHARE = 0.5

# A process that cannot map this much more is at its cap. It is above the size of any one shared library.
STARVED_BYTES = 32 * 2**20

# What printing may take beyond the limits, so that a result found at the last moment is still shown. The
# seconds are the processor's, so a busy machine prints as much as an idle one.
PRINTING_GRACE_SECONDS = 1.0
PRINTING_GRACE_BYTES = 16 * 2**20

# Added to the time limit for drawing a tree, so that there is a picture even if solving used all the time.
DRAWING_GRACE_SECONDS = 5.0

# Of the time limit, for a report's verdicts. They come first, and must leave time for the other sections.
REPORT_VERDICTS_SHARE = 0.4

# Cut sets of one top in a report. A browser has to lay them all out; `ftq cutsets` streams any number.
MAX_REPORT_CUT_SETS = 100_000

# Cut sets that JSON or CSV lists without --limit. A tree can have billions, which would fill the disk.
MAX_CUT_SETS_BY_DEFAULT = 1_000_000

# How often a model is started again after its process was killed. Once tells a mishap from a model that
# kills every process it is given to.
JOB_RESTARTS = 1

# How often a model is submitted again after Dask has blamed it for the deaths of workers. Dask also blames
# the tasks that were only queued on them.
RESUBMISSIONS = 2

# For a cluster without a working worker, unless --worker-wait is given. A nanny restarts one in seconds.
WORKER_WAIT_SECONDS = 30.0

# Between two questions to a scheduler about its workers. A large cluster's answer is long.
ROLL_CALL_SECONDS = 1.0

# For the average and the peak of a top that passes at its last instant. They decide only a warning.
MISSION_SECONDS = 10.0

# How soon a Ctrl-C that was dropped is raised again: too soon for a user to press it twice.
INTERRUPT_REPEAT_SECONDS = 0.1

"""The caps of `ftq diff`."""

# Kernel steps to prove that two formulas of a gate are one function. Past it they count as different.
EQUIVALENCE_WORK = 1_000_000
# Kernel steps for the BDD that gives all cut sets of a path in both models. Past it, cut-offs take over.
ALL_SETS_WORK = 2_000_000
# The same for each cut-off. The search ends at the last one that fits, and says which that was.
CUTOFF_WORK = 1_000_000
# The cut-offs on a set's probability, in turn. Two decades a step waste less work than one.
CUTOFFS = tuple(float(f"1e-{exponent}") for exponent in range(2, 31, 2))
# The share of the time for the values before and after, and then of what is left for each change alone. The
# cut sets get the rest, which is most of it unless the trees are hard or the changes many.
VALUES_SHARE, CAUSES_SHARE = 0.6, 0.75
# Of the time for a path's sets: for all of them, then down to a cut-off for each model. The rest lists them.
SEARCH_SHARE = 0.4
# Of the sets that came, and of those that went, for each top.
DEFAULT_SETS = 20
# Characters. A comment on GitHub holds 65,536, and there may be more than one model in it.
MOST_MARKDOWN = 20_000

"""The exact engine: a binary decision diagram (BDD) for each of a top's modules.

`diagram.solve` is the way in. For each module it takes candidates from `orders` and lets them `race`.
`module_cutoffs` serves the truncated BDDs from which filtered cut sets are derived.
"""

"""From a top's modules to its probability.

There are three engines. `bdd` and `contraction` give the exact value, and `enclosure` gives guaranteed bounds
that close in on it. `schedule` is the way in: it makes them `rivals` that take `turns` on the `remainder` of
the top. `bounding` gives BDDs below and above a top that has no exact one, `conditionals` the events'
effects on one that was contracted, and `ranges` bounds the value when their probabilities are intervals.
"""

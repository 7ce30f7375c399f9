"""From a top's modules to its probability.

`bdd` gives the exact value, `enclosure` gives guaranteed bounds where the BDD does not fit, and `schedule`
shares the time between them. `ranges` bounds the value when the events' probabilities are intervals.
"""

"""The values of expressions: operators, failure laws and random deviates (Open-PSA, "Stochastic Layer").

`evaluate` computes any expression, with the formulas in `arithmetic`, `laws` and `built_ins`. On it rest
the probabilities of basic events: at a point (`probabilities`), over a range (`sweep`) and at random
(`sampling`). So do the `intensities` with which they begin and end; `frequencies` gives those at a point.
`data_sheets` builds a law from the inputs of IEC 61508.
"""

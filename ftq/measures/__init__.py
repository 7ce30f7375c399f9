"""The figure that is computed for a top: its probability, average, peak, frequency or average frequency.

`measure` says which it is and in what unit. `summands` splits a top into parts that each need one fault tree,
and `top.MeasuredTop` gives their sum. `methods` lifts any quantifier from a probability to a measure, and
`gaps` names the cut sets that add nothing to a frequency.

The rest needs numpy, and is imported late: `vectorised` evaluates a top at many points, `quadrature`
integrates it over time, `jumps` counts what happens at the instants of tests, and `reliability` has the MTTF.
"""

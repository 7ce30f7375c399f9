"""The figure that is computed for a top: its probability, average, peak, frequency or average frequency.

`measure` says which it is and in what unit, and `sil` has its bands. `summands` and `decomposition` split a
top into parts that each need one fault tree, and `top.MeasuredTop` gives their sum: it is what analyses use.
`gaps` names the cut sets that add nothing to a frequency. `methods` lifts any quantifier from a probability
to a measure, with `rows` and `first_order`.

What varies with time needs numpy, and is imported late. `programs` and `vectorised` evaluate a top at many
points, or `bounding` bounds it there, and `over_time` integrates that, by `quadrature` on a `mesh`, with
`interpolation`. `jumps` counts what happens at the instants of tests, and `reliability` has the MTTF.
"""

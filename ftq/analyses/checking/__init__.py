"""Checking one model against its requirements: pass, fail or undecided.

`check` runs it all. `requirements` says which apply to a top, and `plan` in which measure. `guarantee` and
`least_order` bound what is limited, `refine` tightens the bounds, and `verdict` judges them. `baseline` reads
earlier results, `unseen` looks for what a pass could hide, and `evidence` explains a verdict.
"""

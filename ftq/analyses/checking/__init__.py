"""Checking one model against its requirements: pass, fail or undecided.

`check` gives the verdicts. `guarantee` and `least_order` bound what is limited, `baseline` reads earlier
results, and `evidence` explains a verdict.
"""

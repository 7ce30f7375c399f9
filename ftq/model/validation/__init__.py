"""Turns what a reader declares into a checked, expanded model, and reports all errors in one run.

A reader fills a `draft.Draft`. `validate` builds the model from it and checks its structure, then has its
numbers checked by `numeric_checks`, `units` and `parameter_warnings`. `second_forks` checks the paths of
event trees. `diagnostics` collects the messages.
"""

"""Expands event trees: each sequence becomes a gate (Open-PSA, "Event Tree Layer").

`paths` follows every path and notes what it collects, `sequence_formulas` joins the paths that reach one
sequence into a formula, and `sequences` adds those formulas to the model.
"""

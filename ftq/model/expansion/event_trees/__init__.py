"""Expands event trees: each sequence becomes a gate (Open-PSA, "Event Tree Layer").

From each of the `starts`, `paths` follows every path and notes what it collects, with the `answers` to its
tests and the `variants` of gates that it sees. `sequence_formulas` joins the paths that reach one sequence
into a formula. `sequences` adds those formulas to the model, and `end_states` sums them.
"""

"""A top event's logic as a Boolean graph, prepared for the engines.

In order of use: `from_model` builds the `graph`, `simplify` rewrites it, `modules` splits it into independent
parts, and `circuit` breaks a part into the two-input ANDs that the kernel runs.
"""

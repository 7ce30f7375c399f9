"""Rewrites common-cause groups, event trees, substitutions and alignments as gates, basic events and sums.

`expand.expand` is the entry point. `override` applies --set and --mission-time, and expands again.
"""

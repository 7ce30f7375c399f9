"""Rewrites common-cause groups and event trees as gates and basic events, so that the rest sees only those.

`expand.expand` is the entry point. `override` applies --set and --mission-time, and expands again.
"""

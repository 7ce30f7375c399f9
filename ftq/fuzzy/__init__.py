"""Fuzzy numbers, their propagation through fault trees, and the assessment tools built on them.

The source is Cooper and Ross, "An Investigation of New Mathematical Structures for Safety Analysis",
SAND97-2695 (1997), whose sections and equations the modules cite.

    number              the arithmetic of fuzzy numbers
    rules, propagate    the fuzzy value of a top event, for `ftq fuzzy`
    tools, similarity   the calculations of `ftq assess`
    operands, steps     the reading of its assessment files
"""

"""Minimal cut sets and prime implicants, together called products.

Two engines derive them, `native` from BDDs and `pyeda_engine` by algebra, and both return a `family.Family`.
`joint` turns the most probable of them into the pair probabilities that second-order bounds read.
"""

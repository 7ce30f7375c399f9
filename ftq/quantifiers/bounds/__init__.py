"""Bounds on the probability of a union of products: cut sets, prime implicants, or the rows of a matrix.

Pi is the probability of product i, and Pij that of i and j together. Sk is the sum, over every k products,
of the probability that all k hold.
"""

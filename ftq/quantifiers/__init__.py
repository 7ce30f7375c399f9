"""Quantifiers: the methods that find, bound or estimate the probability of a top event.

`protocol` says what a method is, and `registry` has the table of them. To add one, write a `Quantifier` in a
file of its own, and give it a line in `registry.BUILT_IN`. docs/methods.md defines each method, and gives the
full titles of the papers that are cited here by author.
"""

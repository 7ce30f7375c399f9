"""Event trees: their parts, their paths, and the formula of each sequence."""

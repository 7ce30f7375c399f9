"""Plots of curves and histograms. `plot` describes one, and `as_svg` and `as_text` draw it."""

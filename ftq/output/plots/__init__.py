"""Plots, as SVG or as text."""

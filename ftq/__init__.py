"""Fault tree quantification: the exact value, or a guaranteed interval."""

__version__ = "0.1.0"

"""Expressions: operators, failure laws, distributions and units, and their evaluation."""

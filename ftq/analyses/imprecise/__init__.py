"""Analyses of fuzzy data: fuzzy fault trees, and assessments that combine several calculations."""

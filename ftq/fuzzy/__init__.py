"""Fuzzy numbers, and the tools of Cooper and Ross (1997) that are built on them."""

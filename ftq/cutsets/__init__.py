"""Minimal cut sets and prime implicants: two engines behind one type."""

"""Each analysis's results as tables, JSON and CSV."""

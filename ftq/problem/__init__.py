"""One top event, and what is derived from it."""

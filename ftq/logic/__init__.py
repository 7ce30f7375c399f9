"""Model to Boolean graph: folding, simplifying, modules."""

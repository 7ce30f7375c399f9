"""The exact engine: the binary decision diagrams of a top's modules."""

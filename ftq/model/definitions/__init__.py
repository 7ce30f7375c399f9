"""The data types of a model, and traversals of them. Nothing here computes a probability."""

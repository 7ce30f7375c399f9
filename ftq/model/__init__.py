"""What a model is, and what it means: immutable parts that know their file and line."""

"""The parts of the benchmark. Each is a function that takes a scratch folder and prints Markdown tables."""

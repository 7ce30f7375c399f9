"""Text to model and back. Nothing else knows YAML or XML."""

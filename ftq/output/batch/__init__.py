"""The results of commands that run on many models."""

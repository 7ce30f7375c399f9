"""One job for each command, from a model to results."""

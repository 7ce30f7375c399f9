"""Every share of the time limit and every cap on work, each with its reason."""

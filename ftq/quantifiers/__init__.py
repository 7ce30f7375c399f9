"""Ways to find or bound a top's probability: one protocol, one file for each family."""

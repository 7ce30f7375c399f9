"""Boolean graph to decision diagram: the race of variable orders, and enclosures."""

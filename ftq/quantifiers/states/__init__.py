"""Methods that evaluate the tree state by state."""

"""Methods that give the exact probability."""

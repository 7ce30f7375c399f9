"""Many models in one run: finding them, running them side by side, and saving their results."""

"""From what a reader declares to a validated model, with every error and warning."""

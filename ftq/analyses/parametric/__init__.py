"""Analyses that evaluate one BDD at many values of the events' probabilities: curves and uncertainty."""

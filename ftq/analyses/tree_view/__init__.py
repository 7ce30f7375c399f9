"""A fault tree as it is shown or drawn: its layout, and the probability of each gate."""

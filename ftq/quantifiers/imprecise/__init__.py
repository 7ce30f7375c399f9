"""Methods for imprecise probabilities and unknown dependence."""

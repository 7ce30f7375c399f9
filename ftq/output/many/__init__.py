"""The outcomes of batch, check and validate, in each format."""

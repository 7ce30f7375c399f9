"""The views of results for one model: a module for each command, whose `view` gives its `View`."""

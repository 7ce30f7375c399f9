"""The views of results for one model: a module or folder for each command, whose `view` gives its `View`."""

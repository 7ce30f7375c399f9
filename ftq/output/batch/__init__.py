"""The views of results for many models: `ftq batch`, `ftq check` and `ftq validate`."""

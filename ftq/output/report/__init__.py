"""The output of `ftq report`: one HTML page, built from the tables and pictures of the other commands."""

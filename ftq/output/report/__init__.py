"""The output of `ftq report`: one HTML page, built from the tables and pictures of the other commands.

`page` puts the sections in order: `assumptions`, a plant's `results`, each `top`, the `drawings`, and the
`inputs` with their `definitions`. `html` writes their elements, and escapes a user's text.
"""

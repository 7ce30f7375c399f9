"""Model files: from their bytes to a model, and back.

`read.read_model` is the way in. `table` lists the formats, each a `format.Format`, and the rest of ftq learns
their names and endings from there. `yaml` and `openpsa` hold the readers and writers themselves.

To add a format, write a module with its `read` function (`declare` has what a simple one needs), and give
it a line in `table.FORMATS`.
"""

"""The Open-PSA Model Exchange Format, the XML that SCRAM and other tools read.

Reading goes from text to `elements`, through `xinclude`, `portable.restore` and `dialects`, to `reader`,
which leaves the other layers to `event_trees`, `end_states` and `meta_logic`.
Writing goes from `writer`, which rests on
`event_tree_writer` and `term_writer`, to elements, through `portable.make_portable`, to text in `serialise`.
"""

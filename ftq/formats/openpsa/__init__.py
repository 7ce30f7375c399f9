"""The Open-PSA Model Exchange Format, the XML that SCRAM and other tools read.

Reading goes from text to `elements`, through `xinclude` and `portable.restore`, to `reader`, which leaves
the event-tree layer to `event_trees` and `end_states`. Writing goes from `writer`, which rests on
`event_tree_writer` and `term_writer`, to elements, through `portable.make_portable`, to text in `serialise`.
"""

"""The analyses: each takes a model and a budget, and returns results for the output layer to show.

`quantify/`, `cutsets/`, `importance/`, `diff/` and `orderings` each serve the command of that name.
`parametric/` has curves and uncertainty, `imprecise/` fuzzy trees and assessments, `tree_view/` the tree that
is shown or drawn, and `checking/` the verdicts on requirements. `report/` combines several of them, and
`batch/` runs one on many models. The other files are shared by several. Nothing here prints.
"""

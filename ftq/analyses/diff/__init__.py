"""`ftq diff`: what changed in a model's meaning, and what each change did to each top.

sides, revisions   read the two models, from files or from git
flat               makes up for what FTAP and Galileo cannot hold
equivalence        says whether two definitions mean the same
changes            lists the definitions that differ, and `descriptions` their labels and attributes
alone              makes the old model with one change
impact             says which tops a change can reach
values, causes     the tops' values in both models, and with each change alone
sets               the cut sets that came and went
compare            puts these together, as the types of `result`
"""

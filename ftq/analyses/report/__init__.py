"""`ftq report`: runs the other analyses under one time limit, and gathers what an assessor needs.

`findings` is the entry. `results` gives every top's value and a plant's totals, `details` the further
analyses of the leading tops, and `inputs` the part of the model that they rest on. A part that cannot
be given is `missing`.
"""

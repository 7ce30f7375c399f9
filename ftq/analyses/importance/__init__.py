"""Importance analysis: how much each event, initiator and group matters to a top, under its measure.

`factors` is the command: it turns `effects`, the measure with each event true and false, into the ranked
factors of a `result`. The effects come from `instant`, for a sum of probabilities at one time, or else from
`over_time`, which needs numpy. `fussell_vesely` needs the products too, and `groups` fixes several events.
"""

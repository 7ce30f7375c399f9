"""Importance analysis: how much each event, initiator and group matters to a top, under its measure.

`factors` is the command. It takes `effects`, the measure with each event true and false, from `instant` for a
sum of probabilities at one time, or else from `over_time`, which needs numpy. `ranking` turns them into a
`result`. `fussell_vesely` needs the products too, and `groups` fixes several events together.
"""

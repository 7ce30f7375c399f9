"""Fault trees and event trees as they are shown or drawn.

`selection` is the entry. `outline` lays out a fault tree and `event_tree` an event tree. `gate_values` gives
the probability of each node, and `measured_values` its frequency, average or peak.
"""

"""Fault trees as pictures."""

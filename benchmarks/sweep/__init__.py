"""Runs every command in bad conditions, and checks the promises of docs/limits.md. Linux only.

process    one run of ftq under some conditions, and what it left behind
commands   the command lines, and the models for them
trials     the conditions, and what each run must then do
oversized  an input past each limit
"""

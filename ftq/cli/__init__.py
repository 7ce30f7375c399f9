"""The command line.

main          runs a command line, and turns every way of ending into an exit code
commands/     one file for each command, and the table of them
declaration   `Option`, `OptionGroup` and `Command`, with which those files declare what they take
values        parsers for the values of options
options       the options that commands share
paths         the same for commands on many models, and their worker pool
shortcut      splits a well-formed command line without importing click
click_parser  the rest, by click: help, shell completion and usage errors
printer       results, on standard output or in a file; `endings` chooses that file's format
messages      warnings, errors and progress, on standard error
"""

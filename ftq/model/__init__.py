"""What a model is and means, in four layers. Each imports only those listed before it.

    definitions/   the immutable parts of a model, each with its file and line
    expressions/   the values of expressions: operators, failure laws and random deviates
    expansion/     common-cause groups and event trees rewritten as gates and basic events
    validation/    from what a reader declares to a checked and expanded model

The concepts and their names are those of the Open-PSA Model Exchange Format (github.com/open-psa/mef),
whatever format a model is read from.
"""

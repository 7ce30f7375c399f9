"""What a model is and means, in four layers. Each imports only those listed before it.

    definitions/   the immutable parts of a model, each with its file and line
    expressions/   the values of expressions: operators, failure laws and random deviates
    expansion/     groups, event trees, substitutions and alignments rewritten as gates and basic events
    validation/    from what a reader declares to a checked and expanded model

The concepts and their names are those of the Open-PSA Model Exchange Format (github.com/open-psa/mef),
whatever format a model is read from.
"""

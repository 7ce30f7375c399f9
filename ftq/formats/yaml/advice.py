"""What to tell a user who has tried a key in a place where YAML has none. `vocabulary` has the rest."""

# Where the nearest known key would mislead or there is none.
ON_KEYS = {
    "median": "Give the mean, which is larger, or mu = ln(median) and sigma.",
    "time": "A time goes with a law, as in {exponential: {rate: 1e-6, time: 24}}.",
    "unit": "Only a parameter has this key. Write a unit after its number, as in 500 FIT or 2 years.",
    "assess": "This file is for `ftq assess`.",
}
ON_KEYS |= {"mission-time": ON_KEYS["time"]}
ON_COVERAGE = (
    ' Its "coverage" is the chance that one test finds a failure. '
    'For failures that no test finds, use "iec-61508" with "proof-test-coverage".'
)
ON_DATA_SHEETS = {
    "coverage": 'Give "proof-test-coverage". Diagnostic coverage is in the "detected" rate.',
    "interval": 'Give "proof-test-interval".',
    **dict.fromkeys(
        ("rate", "lambda", "lambda-du", "lambda-dd", "du", "dd"), 'Give "undetected" and "detected".'
    ),
    **dict.fromkeys(("beta", "beta-detected"), 'It goes on a group under "common-causes".'),
}
ON_KEYS |= dict.fromkeys(
    ("mrt", "undetected", "detected", "proof-test-interval", "proof-test-coverage", "lifetime"),
    "It goes with a data sheet, as in {iec-61508: {undetected: 500 FIT, proof-test-interval: 1 year}}.",
)

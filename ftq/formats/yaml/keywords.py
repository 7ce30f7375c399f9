"""The YAML keys of failure laws, distributions and other expressions, for both the reader and the writer."""

from ftq.model.definitions.parts import Number

TAG = "tag:yaml.org,2002:"  # the start of YAML's own tags

# YAML key: the operator, and the names of its arguments in order, in each of its forms.
LAWS: dict[str, tuple[str, tuple[tuple[str, ...], ...]]] = {
    "exponential": ("exponential", (("rate", "time"),)),
    "glm": ("GLM", (("on-demand", "rate", "repair-rate", "time"),)),
    "weibull": ("Weibull", (("scale", "shape", "shift", "time"),)),
    "periodic-test": (
        "periodic-test",
        (
            ("rate", "interval", "first-test", "time"),
            ("rate", "repair-rate", "interval", "first-test", "time"),
            (
                *("rate", "rate-in-test", "repair-rate", "interval", "first-test", "failure-by-test"),
                *("test-duration", "available-in-test", "coverage", "bad-restart", "time"),
            ),
        ),
    ),
    "uniform": ("uniform-deviate", (("min", "max"),)),
    "normal": ("normal-deviate", (("mean", "sd"),)),
    "lognormal": ("lognormal-deviate", (("mean", "error-factor", "level"), ("mu", "sigma"))),
    "gamma": ("gamma-deviate", (("shape", "scale"),)),
    "beta": ("beta-deviate", (("alpha", "beta"),)),
    "ite": ("ite", (("if", "then", "else"),)),
}

# Arguments that may be left out. So may `time`, the mission time, and `first-test`, one interval.
LAW_DEFAULTS = {"shift": Number(0.0), "on-demand": Number(0.0), "level": Number(0.95)}

# YAML key, which is also the operator: the keys of its lone argument and of its list of pairs.
PAIRED = {"switch": ("else", "cases"), "histogram": ("from", "bins")}

# Words that stand for an operator with no arguments, where a number is due in YAML.
WORDS = {"mission-time": "system-mission-time", "pi": "pi"}

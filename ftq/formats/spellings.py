"""How the formats spell things: tables for both reading and writing."""

from ftq.model.parts import Number

ROOT = "opsa-mef"
CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply")

# The kinds of ftq- attribute with which `convert` keeps what Open-PSA forbids.
RESTORING = ("name", "term", "about", "role", "private", "unwrap")

# The level of each common-cause model's first factor.
FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}

# The number of corners of each imprecise probability.
SHAPES = {"interval": 2, "triangle": 3, "trapezoid": 4}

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

_NEVER_RUN = "ftq never runs code from a model. Write the function as an expression."
_BY_HOUSE = "Switch between the alternatives with a house event."
_BY_LOGIC = "Write its effect into the gates."
_BY_RUNS = "Quantify each phase by itself, setting its house events with --set."
_BY_SEQUENCE = "Quantify the sequences themselves."

# Open-PSA constructs that would change a result, and what to do in their place.
UNSUPPORTED = {
    **dict.fromkeys(("extern-function", "define-extern-function", "define-extern-library"), _NEVER_RUN),
    **dict.fromkeys(("set-gate", "set-basic-event", "set-parameter"), _BY_HOUSE),
    **dict.fromkeys(("define-substitution", "substitutions"), _BY_LOGIC),
    **dict.fromkeys(("define-alignment", "alignments"), _BY_RUNS),
    **dict.fromkeys(("define-consequence", "define-consequence-group"), _BY_SEQUENCE),
    "define-initiating-event-group": "Give each initiating event its event tree.",
}


def unsupported(construct: str) -> str:
    return f'"{construct}" is not supported. {UNSUPPORTED[construct]}'

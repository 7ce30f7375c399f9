"""The keywords that YAML and Open-PSA share, and the constructs that both refuse by name."""

from ftq.formats.text import keyword, parse_number
from ftq.model.definitions.parts import HOURS_IN
from ftq.model.validation.draft import BRANCH, EVENT_TREE, RULE, SEQUENCE

CONNECTIVES = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply")

# Event trees: what a path may do, how it may end, and the kind of definition that each jump goes to.
INSTRUCTIONS = ("collect-formula", "collect-expression", "set-house-event", "if", "rule", "event-tree")
BRANCH_ENDS = ("fork", "sequence", "branch")
GOTO_KINDS = {"rule": RULE, "event-tree": EVENT_TREE, "sequence": SEQUENCE, "branch": BRANCH}

# The level of each common-cause model's first factor.
FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}

# The number of corners of each imprecise probability.
SHAPES = {"interval": 2, "triangle": 3, "trapezoid": 4}
SHAPE_NAMES = {corners: shape for shape, corners in SHAPES.items()}

_NEVER_RUN = "ftq never runs code from a model. Write the function as an expression."
_BY_HOUSE = "Switch between the alternatives with a house event."

# Open-PSA constructs that would change a result, and what to do in their place.
UNSUPPORTED = {
    **dict.fromkeys(("extern-function", "define-extern-function", "define-extern-library"), _NEVER_RUN),
    **dict.fromkeys(("set-gate", "set-basic-event", "set-parameter"), _BY_HOUSE),
}


def unsupported(construct: str) -> str:
    return f'"{construct}" is not supported. {UNSUPPORTED[construct]}'


def explained(word: str, *, xml: bool = False) -> str:
    """What one of the field's words is and what to write instead, after a space; or else ""."""
    from ftq.formats.vocabulary import explanation  # only an error needs the table

    return explanation(keyword(word), xml=xml)


def parse_frequency(text: str) -> tuple[float, str]:
    """The number and the `per` of a limit such as "1e-4/year". Raises ValueError."""
    number, _, per = text.partition("/")
    per = keyword(per.strip())
    if per not in HOURS_IN:
        raise ValueError("a frequency needs its unit, as in 1e-4/year or 1e-8/hour.")
    return parse_number(number.strip()).value, per

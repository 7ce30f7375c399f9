"""Common-cause groups: each member becomes the OR of the events that fail it, alone or with others."""

from collections.abc import Mapping
from itertools import combinations
from math import comb

from ftq.errors import Message, ModelError
from ftq.model.additions import Additions
from ftq.model.model import Model
from ftq.model.parts import About, CommonCause, Expression, Formula, Number, Quantity

MAX_EVENTS = 2**16 - 1  # of one group: every subset of 16 members
MAX_IN_ALL = 1_000_000  # of all groups together
_NAMED_IN_FULL = 16  # an event of more members is called group[all]


def expand_common_causes(model: Model) -> Model:
    _check_sizes(model.common_causes)
    additions = Additions(model)
    for name, group in model.common_causes.items():
        _add_group(name, group, additions)
    return additions.merged()._replace(common_causes={})


def checked_inputs(name: str, group: CommonCause) -> list[Expression]:
    """The group's total and then its factors, each of which faults outside [0, 1]."""
    described = [(group.total, f'the probability of common-cause group "{name}"')]
    described += [(factor, f'a factor of common-cause group "{name}"') for factor in group.factors]
    return [Expression("fraction", (value,), group.about.where, (what,)) for value, what in described]


def _add_group(name: str, group: CommonCause, additions: Additions) -> None:
    where, size = group.about.where, len(group.members)
    causes: dict[str, list[str]] = {member: [] for member in group.members}
    for level, probability in _levels(name, group).items():
        label = "Independent failure" if level == 1 else f"Common-cause failure of {level} members"
        for members in combinations(group.members, level):
            listed = "all" if level == size > _NAMED_IN_FULL else ",".join(members)
            event = additions.add_event(f"{name}[{listed}]", probability, About(where, label))
            for member in members:
                causes[member].append(event)
    for member, events in causes.items():
        additions.add_gate(member, Formula("or", tuple(events)), About(where))


def _check_sizes(groups: Mapping[str, CommonCause]) -> None:
    in_all = 0
    for name, group in groups.items():
        size = len(group.members)
        highest = len(group.factors) + (group.model == "MGL")
        levels = (1, size) if group.model == "beta-factor" else range(1, highest + 1)
        count = sum(comb(size, level) for level in levels)
        in_all += count
        if count > MAX_EVENTS:
            text = f"needs more than the limit of {MAX_EVENTS:,} events for its {size} members."
        elif in_all > MAX_IN_ALL:
            text = f"and those before it need more than the limit of {MAX_IN_ALL:,} events."
        else:
            continue
        hint = "Give fewer levels, split the group, or use the beta-factor model."
        raise ModelError([Message(group.about.where, f'common-cause group "{name}" {text} {hint}')])


def _levels(name: str, group: CommonCause) -> dict[int, Quantity]:
    """Q_k, the probability that one given set of k members fails together, for each level k."""

    def apply(op: str, *args: Quantity) -> Expression:
        return Expression(op, args, group.about.where)

    size = len(group.members)
    total, *factors = checked_inputs(name, group)
    shares: dict[int, Quantity] = {}
    if group.model == "beta-factor":
        shares = {1: apply("sub", Number(1.0), factors[0]), size: factors[0]}
    elif group.model == "phi-factor":
        shares = dict(enumerate(factors, 1))
    elif group.model == "MGL":
        for k in range(1, len(factors) + 2):
            stops = [apply("sub", Number(1.0), factors[k - 1])] if k <= len(factors) else []
            shares[k] = apply("mul", *factors[: k - 1], *stops, Number(1 / comb(size - 1, k - 1)))
    else:
        weighted = [apply("mul", Number(float(k)), alpha) for k, alpha in enumerate(factors, 1)]
        for k, own in enumerate(weighted, 1):
            others = apply("add", Number(0.0), *weighted[: k - 1], *weighted[k:])
            shares[k] = apply("mul", apply("share", own, others), Number(1 / comb(size - 1, k - 1)))
    return {level: apply("mul", share, total) for level, share in shares.items()}

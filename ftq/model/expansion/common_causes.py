"""Expands common-cause failure (CCF) groups into independent basic events.

Each subset of a group's members gets a basic event, the failure of just those members together, and each
member becomes the OR of the events that include it. The beta-factor, multiple Greek letter (MGL) and
alpha-factor models are those of Mosleh et al., NUREG/CR-5485; the last in its form for non-staggered
testing. The phi-factor model is from Open-PSA, "Meta-Logical Layer". docs/probabilities.md has the
formulas.
"""

from collections.abc import Mapping
from itertools import combinations
from math import comb

from ftq.errors import Message, ModelError
from ftq.limits.model import MAX_CCF_EVENTS, MAX_CCF_EVENTS_PER_GROUP
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import About, CommonCause, Expression, Formula, Number, Quantity
from ftq.model.expansion.additions import Additions
from ftq.model.expressions.data_sheets import with_shares
from ftq.model.expressions.operators import DATA_SHEET

_NAMED_IN_FULL = 16  # an event of more members is called group[all]


def expand_common_causes(model: Model) -> Model:
    """The model with a gate for each member of a group, and without the groups."""
    _check_sizes(model.common_causes)
    additions = Additions(model)
    for name, group in model.common_causes.items():
        _add_group(name, group, additions)
    return additions.merged()._replace(common_causes={})


def checked_inputs(name: str, group: CommonCause) -> list[Expression]:
    """The group's total probability and then its factors, each wrapped in a check that it is from 0 to 1."""
    described = [(group.total, f'the probability of common-cause group "{name}"')]
    described += [(factor, f'a factor of common-cause group "{name}"') for factor in group.factors]
    return [Expression("fraction", (value,), group.about.where, (what,)) for value, what in described]


def _add_group(name: str, group: CommonCause, additions: Additions) -> None:
    where, size = group.about.where, len(group.members)
    causes: dict[str, list[str]] = {member: [] for member in group.members}
    for level, probability in _level_probabilities(name, group).items():
        label = "Independent failure" if level == 1 else f"Common-cause failure of {level} members"
        for members in combinations(group.members, level):
            listed = "all" if level == size > _NAMED_IN_FULL else ",".join(members)
            event = additions.add_event(
                f"{name}[{listed}]", probability, About(where, label, group.about.attributes)
            )
            for member in members:
                causes[member].append(event)
    for member, events in causes.items():
        additions.add_gate(member, Formula("or", tuple(events)), About(where))


def _check_sizes(groups: Mapping[str, CommonCause]) -> None:
    """Refuse groups that would need too many events, before any event is made."""
    in_all = 0
    for name, group in groups.items():
        size = len(group.members)
        highest = len(group.factors) + (group.model == "MGL")
        levels = (1, size) if group.model == "beta-factor" else range(1, highest + 1)
        count = sum(comb(size, level) for level in levels)
        in_all += count
        if count > MAX_CCF_EVENTS_PER_GROUP:
            text = f"needs more than the limit of {MAX_CCF_EVENTS_PER_GROUP:,} events for its {size} members."
        elif in_all > MAX_CCF_EVENTS:
            text = f"and those before it need more than the limit of {MAX_CCF_EVENTS:,} events."
        else:
            continue
        hint = "Give fewer levels, split the group, or use the beta-factor model."
        raise ModelError([Message(group.about.where, f'common-cause group "{name}" {text} {hint}')])


def _level_probabilities(name: str, group: CommonCause) -> dict[int, Quantity]:
    """Q_k, the probability that one given set of k members fails together, for each level k.

    They are expressions, not numbers, so that they follow the mission time and sampled parameters. They
    are shares of a member's probability, or of the rates on its data sheet, as IEC 61508-6 has it.
    """
    total, shares = checked_inputs(name, group)[0], _level_shares(name, group)
    if not (isinstance(group.total, Expression) and group.total.op == DATA_SHEET):
        return {
            level: Expression("mul", (share, total), group.about.where) for level, share in shares.items()
        }
    detected = shares
    if group.beta_detected:
        detected = _level_shares(name, group._replace(factors=(group.beta_detected,)))
    return {level: with_shares(group.total, share, detected[level]) for level, share in shares.items()}


def _level_shares(name: str, group: CommonCause) -> dict[int, Quantity]:
    """Q_k / Q, for each level k."""

    def apply(op: str, *args: Quantity) -> Expression:
        return Expression(op, args, group.about.where)

    size = len(group.members)
    _, *factors = checked_inputs(name, group)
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
    return shares

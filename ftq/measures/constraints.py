"""Refuses a failure frequency that a substitution without a source would inflate.

The top is then "the gate, and the constraint holds". If the constraint can come to hold again, by a repair,
that would count as an occurrence of the top, though the gate was true all along.
"""

from ftq.errors import Message, ModelError
from ftq.model.definitions.model import Model
from ftq.model.definitions.parts import Formula, Input
from ftq.model.definitions.traverse import expressions_under, names_in, names_under
from ftq.model.expressions.frequencies import point_intensities
from ftq.model.expressions.probabilities import depends_on_time


def require_lasting_hypotheses(model: Model, top: str) -> None:
    """Raise ModelError if the hypothesis of a constraint of an expanded model can cease to hold."""
    for name, (hypothesis, source, target, about, _) in (model.written or model).substitutions.items():
        if not source and target is not True and (event := _ending_event(model, hypothesis)):
            text = (
                f'the failure frequency of "{top}" cannot honour substitution "{name}": "{event}" can end '
                "its hypothesis, and that would count as a failure of the top. "
                f'Give "{event}" a plain probability, or leave the substitution out.'
            )
            raise ModelError([Message(about.where, text)])


def _ending_event(model: Model, hypothesis: Input) -> str | None:
    """An event whose repair, or under a negation whose failure, can make the hypothesis false."""
    names = names_in([hypothesis])
    names |= names_under(model, names & model.gates.keys())  # the causes of a common-cause member
    for name in sorted(names & model.events.keys()):
        if depends_on_time(model, [name]) and (_has_negation(hypothesis) or _is_repaired(model, name)):
            return name
    return None


def _has_negation(part: Input) -> bool:
    if not isinstance(part, Formula):
        return False
    is_monotone = part.op in ("and", "or", "count") and part.most is None
    return not is_monotone or any(map(_has_negation, part.inputs))


def _is_repaired(model: Model, name: str) -> bool:
    is_tested = any(node.op == "periodic-test" for node in expressions_under(model, [name]))
    return is_tested or point_intensities(model, [name])[0].repair > 0

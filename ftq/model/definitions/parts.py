"""The parts of a model as the user wrote them: gates, events, expressions, parameters and so on.

They follow Open-PSA's fault tree, stochastic and meta-logical layers. Gates, basic events, house events,
common-cause members and sequences share one name space; parameters have another. Every name here is
resolved: a private Open-PSA element is named by its dotted path.
"""

# No postponed annotations here: NamedTuple would compile each one at start-up.
from typing import NamedTuple

from ftq.errors import Where

COLLECTED = "Collected expression"  # labels the basic events made from an event tree's factors
DEFAULT_MISSION_TIME = 8760.0  # hours: one year
HOURS_IN = {"hour": 1.0, "year": 8760.0}  # by the `per` of a frequency
MEASURES = ("probability", "average", "peak", "frequency", "average-frequency")
# An attribute: the factor that the success of a fault tree has in the lists of `ftq cutsets`, as in SAPHIRE.
SUCCESS_FACTOR = "saphire-success-factor"
PHI_TOLERANCE = 1e-4  # on the sum of phi factors, which are published to a few digits


class About(NamedTuple):
    """A definition's place in its file, label, attributes and scope. None of it changes a probability."""

    where: Where
    label: str = ""
    attributes: tuple[tuple[str, str, str], ...] = ()  # name, value, type ("" if none)
    scope: tuple[str, ...] = ()  # the fault tree and the components that hold it
    private: bool = False


class Formula(NamedTuple):
    """A connective over inputs, each a formula, a name or a constant.

    `op` is and, or, not, xor, nand, nor, iff, imply, or count: true when the number of true inputs
    is at least `least` and, unless that is None, at most `most`.
    """

    op: str
    inputs: tuple["Input", ...]
    least: int = 0
    most: int | None = None


Input = Formula | str | bool


class Number(NamedTuple):
    """A constant. `complement` is 1 - value from the digits typed, where the float has lost them."""

    value: float
    complement: float | None = None


class Expression(NamedTuple):
    """An Open-PSA operator, built-in or deviate, under its element's name.

    `names` holds what `parameter`, `test-initiating-event` and `test-functional-event` (event, state)
    refer to. A `switch` has the arguments condition, value, ..., default; a `histogram` has the first
    bound and then bound, value, ...
    """

    op: str
    args: tuple["Quantity", ...]
    where: Where
    names: tuple[str, ...] = ()


Quantity = Expression | Number


class Imprecise(NamedTuple):
    """A probability known only as an interval, or as a triangular or trapezoidal fuzzy number.

    It has two, three or four corners, from low to high.
    """

    corners: tuple[float, ...]

    def cut(self, alpha: float) -> tuple[float, float]:
        """The alpha-cut: the range of values whose membership is at least `alpha`; at 0, the support."""
        low, high = self.corners[0], self.corners[-1]
        core = self.corners[1:-1] or self.corners
        if alpha == 1:
            return core[0], core[-1]
        return low + alpha * (core[0] - low), high + alpha * (core[-1] - high)


class Frequency(NamedTuple):
    """How often an initiator happens."""

    value: Quantity
    per: str  # "hour" or "year"


class Gate(NamedTuple):
    formula: Input
    about: About
    measure: str = ""  # one of MEASURES, if the model chooses one for this gate


class BasicEvent(NamedTuple):
    """An event with a probability, or an initiator: one with a frequency, that has no duration."""

    probability: Quantity | Imprecise | None  # None: an initiator, or not yet assessed
    about: About
    frequency: Frequency | None = None

    @property
    def given(self) -> Quantity | Imprecise | None:
        """The event's number, whether that is a frequency or a probability."""
        return self.frequency.value if self.frequency else self.probability


class HouseEvent(NamedTuple):
    """An event that is known to be true or false, used to switch parts of a tree on and off."""

    state: bool
    about: About


class Parameter(NamedTuple):
    """A named quantity that expressions share."""

    value: Quantity
    unit: str  # "" if none
    about: About


class CommonCause(NamedTuple):
    """A common-cause group. Its members are defined here, not among the basic events."""

    model: str  # beta-factor, MGL, alpha-factor or phi-factor
    members: tuple[str, ...]
    total: Quantity  # each member's probability from all causes
    factors: tuple[Quantity, ...]  # by rising level: one; from level 2 (MGL); from level 1
    about: About
    beta_detected: Quantity | None = None  # for a data sheet's detected failures; by default the same factors


class Dependence(NamedTuple):
    """A subjective dependence between two basic events: -1 to 1, and 0 for none."""

    first: str
    second: str
    degree: float
    where: Where


class Requirement(NamedTuple):
    """A limit for `ftq check`: max-probability, max-frequency, sil, min-order or max-increase."""

    kind: str
    limit: float
    top: str | None  # None: every top
    where: Where | None  # None: from the command line
    per: str = ""  # of max-frequency: "hour" or "year"


class Matrix(NamedTuple):
    """The first- and second-order probabilities of dependent failure modes, in full and symmetric."""

    rows: tuple[tuple[float, ...], ...]
    reference: float | None
    where: Where


class Source(NamedTuple):
    """A file that a model was read from."""

    path: str
    content: bytes

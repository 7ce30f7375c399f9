"""The field's words that are no keyword here: what each is, and what to write instead.

Every reader consults this table before it suggests a spelling, since the nearest keyword often means
something else: `and` for `pand` would change the model in silence.
"""

from typing import NamedTuple


class Word(NamedTuple):
    """What a word is, and the advice for it in YAML and in Open-PSA."""

    meaning: str
    yaml: str
    xml: str = ""  # the same as `yaml` if empty


STATIC_ONLY = "ftq solves static trees only: use a tool for dynamic ones, such as Storm or DFTCalc."
BY_ORDER = "is dynamic: it depends on the order of failures"
AS_SPARE = "is dynamic: a spare fails at another rate while it waits"
_NOT_SUPPORTED = f"It is not supported. {STATIC_ONLY}"
_NO_LAW = "It is not supported. Write its probability as an expression of the mission time."

_WORDS = {
    "pand priority-and priorityand priority sand por priority-or": Word(
        f"a priority gate, and {BY_ORDER}", _NOT_SUPPORTED
    ),
    "seq sequence-enforcing sequence-enforcer seq-enforcing": Word(
        f"a sequence enforcer, and {BY_ORDER}", _NOT_SUPPORTED
    ),
    "spare spares csp wsp hsp cold-spare warm-spare hot-spare standby": Word(
        f"a spare gate, and {AS_SPARE}",
        f"{_NOT_SUPPORTED} Spares that fail alike at rest and at work are an AND.",
    ),
    "dorm dormancy dormancy-factor": Word(f"the dormancy factor of a spare, and {AS_SPARE}", _NOT_SUPPORTED),
    "fdep pdep functional-dependency trigger": Word(
        "a functional dependency of a dynamic tree: a trigger makes other events fail",
        "Where each of them is used, write {or: [event, trigger]}.",
        "Where each of them is used, write an <or> of the event and the trigger.",
    ),
    "inhibit inh": Word(
        "an AND of an event and a condition", "Write {and: [event, condition]}.", "Write <and> around both."
    ),
    "vote voting voter koon moon kofn k-of-n k-out-of-n kn k/n combination majority": Word(
        "a voting gate",
        "Write {atleast: 2, of: [a, b, c]}, which counts failures: a KooN system fails when N - K + 1 do.",
        'Write <atleast min="2">, which counts failures: a KooN system fails when N - K + 1 do.',
    ),
    "xnor equivalence equiv": Word("true when two inputs agree", 'Write "iff".', "Write <iff>."),
    "exactly": Word(
        "a count of true inputs",
        "Write {atleast: 2, atmost: 2, of: [a, b, c]}.",
        'Write <cardinality min="2" max="2">.',
    ),
    "mutex exclusive mutually-exclusive delete-term delete-terms": Word(
        "a set of events that never coincide",
        'Write it under "substitutions", with "target: false".',
        "Write a <define-substitution> whose target is false.",
    ),
    "recovery recovery-rule recovery-rules exchange-event exchange-events": Word(
        "a rule that changes cut sets", 'Write it under "substitutions".', "Write a <define-substitution>."
    ),
    "transfer transfer-in transfer-out tran null": Word(
        "a gate that only passes its input on", "Use that input's name.", "Refer to that input by its name."
    ),
    "undeveloped diamond conditioning conditional": Word(
        "a basic event", 'List it under "events".', "Write a <define-basic-event>."
    ),
    "house": Word(
        "an event that is known to be true or false",
        'Give it true or false under "events".',
        "Write <house-event>, and a <define-house-event>.",
    ),
    "ccf common-cause beta-factor alpha-factor mgl": Word(
        "a common-cause group", 'Write it under "common-causes".', "Write a <define-CCF-group>."
    ),
    "dormant latent hidden unrevealed tested test-interval inspection-interval tau": Word(
        "for a failure that stays unnoticed until a test",
        "Write {periodic-test: {rate: 1e-6, interval: 8760}}.",
        "Write <periodic-test> around the rate, the interval, the first test and the time.",
    ),
    "fit fits": Word(
        "a unit, failures in 1e9 hours",
        "Write it after the rate, as in {rate: 500 FIT}.",
        "Multiply by 1e-9, and give that rate to <exponential>.",
    ),
    "lambda failure-rate hazard-rate λ": Word(
        "a failure rate", 'Give a "rate" per hour.', "Write <exponential> around the rate and the time."
    ),
    "mttf mtbf": Word(
        "a mean time to failure, or between failures",
        'Give a "rate" per hour, which is 1 / MTTF.',
        "Give <exponential> the rate per hour, which is 1 / MTTF.",
    ),
    "mttr mdt repair-time repair repairable revealed monitored repair-rate": Word(
        "for a component that is repaired",
        "Write {glm: {rate: 1e-6, repair-rate: 0.1}}, where the repair rate is 1 / MTTR.",
        "Write <GLM> around 0, the failure rate, the repair rate (1 / MTTR) and the time.",
    ),
    "unavailability unreliability pfd pfdavg hep q prob fixed": Word(
        "a probability of failure",
        'Give it as an event\'s "probability". For the mean of a top over time, use "measure: average".',
        'Give it as <float value="..."/>.',
    ),
    "availability reliability": Word(
        "a probability of success", "Give the probability of failure, which is 1 minus that."
    ),
    "pfh": Word(
        "a frequency of dangerous failures",
        'Give an event a "rate". For a top, use "measure: average-frequency".',
        "Give <exponential> that rate.",
    ),
    "dc coverage diagnostic-coverage sff": Word(
        "a share of the failures, from a data sheet",
        'Split the rate into "detected" and "undetected", under "iec-61508".',
        "Split the rate into <detected> and <undetected>, in <iec-61508>.",
    ),
    "ef": Word(
        "the error factor of a lognormal",
        "Write {lognormal: {mean: 1e-3, error-factor: 3}}.",
        "Write <lognormal-deviate> around the mean, the error factor and the level.",
    ),
    "markov petri": Word("a model of states, and is dynamic", _NOT_SUPPORTED),
    "dirac erlang rayleigh gompertz": Word("a failure law", _NO_LAW),
    "loguniform log-uniform triangular poisson binomial chi-squared": Word(
        "a distribution", "It is not supported. A histogram can come close to it."
    ),
}
WORDS = {word: entry for words, entry in _WORDS.items() for word in words.split()}


def meaning(word: str) -> str:
    """' "inhibit" is ...', or "" for a word that is not listed."""
    entry = _entry(word)
    return f' "{word}" is {entry.meaning}.' if entry else ""


def explanation(word: str, *, xml: bool = False) -> str:
    """The `meaning` of a word, and what to do about it."""
    entry = _entry(word)
    return f"{meaning(word)} {(xml and entry.xml) or entry.yaml}" if entry else ""


def _entry(word: str) -> Word | None:
    """`pand-gate` is `pand`, and `2oo3` and `2of3` are votes."""
    stem = word.removesuffix("-gate").removesuffix("-event")
    least, _, size = stem.replace("oo", "of").partition("of")
    return WORDS["vote"] if least.isdigit() and size.isdigit() else WORDS.get(word) or WORDS.get(stem)

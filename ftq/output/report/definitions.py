"""What each law and common-cause model computes, for a reader who has no manual at hand.

docs/probabilities.md has the same in full.
"""

from ftq.model.expressions.operators import DATA_SHEET

_OF_K = "An event of k of the m members has"
_F = "f(k) is the factor of level k, or 0 if there is none."

DEFINITIONS = {
    "exponential": "1 − exp(−λt), for the failure rate λ.",
    "GLM": (
        "q E + (1 − E) λ / (λ + μ), with E = exp(−(λ + μ)t), for the probability on demand q, the failure "
        "rate λ and the repair rate μ."
    ),
    "Weibull": "1 − exp(−((t − shift) / scale) ^ shape), and 0 before the shift.",
    "periodic-test": (
        "1 − exp(−λs), where s is the time since the last test. With a repair rate, a failure that a test "
        "finds lasts until it is repaired. At the instant of a test, the value is the one just before. "
        "Further arguments are those of the Open-PSA Model Exchange Format."
    ),
    DATA_SHEET: (
        "The union of three independent failures. Detected: GLM, with μ = 1 / mttr. Found by proof tests: "
        "periodic-test, with λ = coverage × undetected, and μ = 1 / mrt, or else 1 / mttr. Missed by them: "
        "the rest of undetected, found after the lifetime or never. A common-cause group splits the rates."
    ),
    "lognormal-deviate": (
        "The error factor is the quantile at the level, over the median. Mu and sigma are of the logarithm."
    ),
    "gamma-deviate": "Its mean is shape × scale.",
    "beta-deviate": "Its mean is alpha / (alpha + beta).",
    "histogram": "A bin's value is drawn with a probability in proportion to the bin's width.",
    "beta-factor": "A member fails alone with (1 − β) Q, and all fail together with βQ.",
    "MGL": f"{_OF_K} f(2) … f(k) (1 − f(k + 1)) Q / C(m − 1, k − 1). {_F}",
    "alpha-factor": f"{_OF_K} k f(k) Q / (C(m − 1, k − 1) Σ j f(j)): tests are not staggered. {_F}",
    "phi-factor": f"{_OF_K} f(k) Q. {_F}",
}

"""Averages, peaks and failure frequencies against closed forms, and what each method does under them."""

import math

import pytest

import ftq
from ftq.kernel.chebyshev import evaluate
from ftq.measures import interpolation
from ftq.quantifiers import registry
from tests.model.support import load, one_event

RATE, INTERVAL = 2e-6, 8760
TESTED = f"{{periodic-test: {{rate: {RATE}, interval: {INTERVAL}}}}}"


def near(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def pair(a=TESTED, b=TESTED, op="and", more="mission-time: 43800"):
    return f"gates: {{top: {{{op}: [a, b]}}}}\nevents: {{a: {a}, b: {b}}}\n{more}"


def top_of(text, measure, methods="exact", **options):
    (top,) = ftq.quantify(load(text) if isinstance(text, str) else text, methods, measure=measure, **options)
    return top


def exact(text, measure, **options):
    return top_of(text, measure, **options).results[0].value


def mean_failure(x):
    """The mean of 1 - exp(-s) over [0, x]."""
    return math.fsum((-1) ** (n + 1) * x**n / math.factorial(n + 1) for n in range(1, 40))


def test_two_channels_tested_together():
    x = RATE * INTERVAL
    assert exact(pair(), "average") == near(2 * mean_failure(x) - mean_failure(2 * x))
    assert exact(pair(), "peak") == near(math.expm1(-x) ** 2, 1e-12)
    top = top_of(pair(), "average-frequency", per="year")
    assert top.results[0].value == near(math.expm1(-x) ** 2)  # it fails at most once in each year
    assert top.expected_failures == near(5 * math.expm1(-x) ** 2)
    assert (top.sil, top.measure.unit, top.mttf) == (3, "per year", None)


def test_many_tests_lose_no_digits():
    model = one_event("{periodic-test: {rate: 1e-3, interval: 1}}", "mission-time: 20000")
    assert exact(model, "average") == near(mean_failure(1e-3), 1e-10)


def test_many_staggered_tests_are_interpolated_but_a_law_with_a_pole_is_not(monkeypatch):
    """In series, survival is the product of the components', and each stretch is exp(-(a + b t))."""
    firsts, rate, calls = range(10, 201, 10), 1e-4, []
    events = [f"e{n}: {{periodic-test: {{rate: {rate}, interval: 200, first-test: {n}}}}}" for n in firsts]
    gates = f"{{tested: {{or: [{', '.join(f'e{n}' for n in firsts)}]}}, top: {{or: [tested, w]}}}}"
    events.append("w: {weibull: {scale: 1e5, shape: 0.5}}")
    model = load(f"gates: {gates}\nevents: {{{', '.join(events)}}}\nmission-time: 1000")
    ages = [sum(t if t < n else (t - n) % 200 for n in firsts) for t in range(0, 1000, 10)]
    survival = sum(math.exp(-rate * age) * (1 - mean_failure(200 * rate)) for age in ages) / 100
    monkeypatch.setattr(interpolation, "evaluate", lambda *args: calls.append(evaluate(*args)))
    assert exact(model, "average", tops="tested") == near(1 - survival, 1e-11) and calls
    interpolated = exact(model, "average-frequency")
    monkeypatch.setattr("ftq.measures.over_time.INTERPOLATED_TESTS", math.inf)
    assert interpolated == near(exact(model, "average-frequency"), 1e-10)


def test_a_peak_between_steps():
    """exp(-bt) (1 - exp(-at)) is highest at t = log(1 + a / b) / a."""
    text = "gates: {top: {and: [a, {not: b}]}}\nevents: {a: {rate: 0.3}, b: {rate: 0.1}}\nmission-time: 1e6"
    top = top_of(text, "peak")
    assert top.results[0].value == near(0.75 * 4 ** (-1 / 3), 1e-12)
    assert top.notes == (f"the peak is at {math.log(4) / 0.3:g} hours",)
    assert exact(text, "average") == near((10 - 2.5) / 1e6)


@pytest.mark.parametrize("shape", [0.3, 1.0, 2.5, 200.0])
def test_a_part_that_is_never_repaired_fails_at_most_once(shape):
    model = one_event(f"{{weibull: {{scale: 1000, shape: {shape}}}}}", "mission-time: 7777")
    top = top_of(model, "average-frequency")
    assert top.expected_failures == near(-math.expm1(-(7.777**shape)))
    assert top.mttf == near(1000 * math.gamma(1 + 1 / shape))


def test_an_integral_that_does_not_converge_is_not_promised():
    model = one_event("{weibull: {scale: 1000, shape: 0.2, shift: 100}}")
    top = top_of(model, "average-frequency")
    assert not top.complete and "does not converge" in top.results[0].notes[0]


def test_the_mttf_is_given_only_where_the_tree_defines_it():
    assert top_of(pair("{rate: 1e-3}", "{rate: 1e-3}"), "frequency").mttf == near(1500)
    assert top_of(pair("{rate: 1e-3}", "{rate: 1e-7}", "or"), "frequency").mttf == near(1 / 1.0001e-3)
    for other in ("0.5", "{glm: {rate: 1e-3, repair-rate: 0.1}}", TESTED):
        assert top_of(pair("{rate: 1e-3}", other), "frequency").mttf is None


def test_without_time_the_average_and_the_peak_are_the_probability():
    assert exact(pair("0.1", "0.2"), "average") == exact(pair("0.1", "0.2"), "peak") == near(0.02)
    assert exact(pair("0.1", TESTED, "or", "mission-time: 0"), "average") == near(0.1)


def test_every_method_runs_under_an_average_and_keeps_its_promise():
    text = pair(b="{weibull: {scale: 1e5, shape: 2, shift: 3000}}", op="or", more="mission-time: 8000")
    methods = [name for name in registry.BUILT_IN if name != "monte-carlo"]
    truth, *rows = top_of(text, "average", methods).results
    for row in rows:
        assert row.kind != "skipped", row
        assert (row.lower or 0) <= truth.value * (1 + 1e-9) and truth.value <= (row.upper or 1) * (1 + 1e-9)


@pytest.mark.parametrize(("claim", "kind"), [(2.0, "upper"), (0.5, "approximation")])
def test_a_plug_in_is_averaged_and_held_to_its_promise(claim, kind, monkeypatch):
    def run(problem):
        return ftq.Result.upper_bound(claim * math.prod(p for p, _ in problem.probabilities))

    built_in, mine = (
        registry.choose,
        registry.Method("mine", ftq.Quantifier(run, "upper", ""), (), True, True),
    )
    monkeypatch.setattr(registry, "choose", lambda typed: [mine] if typed == "mine" else built_in(typed))
    truth, row = top_of(pair(), "average", ["exact", "mine"]).results
    assert (row.kind, row.value) == (kind, near(claim * truth.value))


def test_the_default_table_takes_fewer_times_and_still_bounds():
    text = pair(b="{periodic-test: {rate: 1e-4, interval: 700}}", op="or")
    truth, *rows = top_of(text, "average", []).results
    for row in rows:
        assert (row.lower or 0) <= truth.value * (1 + 1e-9) and truth.value <= (row.upper or 1) * (1 + 1e-9)
    (full,) = top_of(text, "average", "rare-event").results
    assert rows[0].details["times"] == 32 < full.details["times"] and "asked for by name" in rows[0].notes[0]
    assert rows[0].value - truth.value == near(full.value - truth.value, 0.2)


def test_the_size_of_a_tree_decides_how_many_times_the_default_table_takes(monkeypatch):
    monkeypatch.setattr("ftq.measures.methods.DEFAULT_EVENT_RUNS", 20)
    text = pair(b="{periodic-test: {rate: 1e-4, interval: 700}}", op="or")
    times = {row.method: row.details.get("times") for row in top_of(text, "average", []).results}
    assert (times["rare-event"], times["st"]) == (32, 20 // 2)


def test_a_method_that_cannot_take_fewer_times_is_left_out_but_runs_by_name(monkeypatch):
    monkeypatch.setattr("ftq.measures.methods.FIRST_ORDER_EVENT_RUNS", 1)
    text = """
gates: {top: {or: [a, {and: [leak, b]}]}}
events: {a: {periodic-test: {rate: 1e-4, interval: 700}}, b: 0.1, leak: {frequency: 1, per: year}}
"""
    top = top_of(text, "average-frequency", [])
    assert top.complete and "would take long" in top.results[1].notes[0]
    assert top_of(text, "average-frequency", "rare-event").results[0].upper > top.results[0].value


def test_bounds_on_an_average_do_not_pass_1():
    text = """
gates: {top: {or: [a, b, c]}}
events: {a: {periodic-test: {rate: 1e-3, interval: 170}}, b: 0.6, c: 0.7}
"""
    rows = {row.method: row for row in top_of(text, "average", []).results}
    assert 0.99 < rows["rare-event"].upper <= 1 < rows["rare-event"].value


@pytest.mark.parametrize("methods", ["exact", []])
def test_a_top_whose_rates_are_switched_off_has_no_frequency(methods):
    text = "gates: {top: {and: [a, in-service]}}\nevents: {a: {rate: 1e-4}, in-service: false}"
    top = top_of(text, "average-frequency", methods)
    assert top.complete and top.results[0].value == 0


def test_first_order_frequencies_add_up_those_of_the_cut_sets():
    top = top_of(
        pair("{rate: 1e-3}", "{rate: 2e-3}", "or", "mission-time: 100"),
        "frequency",
        ["rare-event", "mcub", "st"],
    )
    total, union, other = top.results
    assert total.upper == near(1e-3 * math.exp(-0.1) + 2e-3 * math.exp(-0.2))
    assert (union.kind, union.value) == ("approximation", near(3e-3 * math.exp(-0.3)))
    assert other.kind == "skipped" and "no meaning" in other.notes[0] and not top.complete


def test_ranges_give_an_enclosure_of_the_average_and_the_peak():
    text, x = pair(b="{interval: [0.1, 0.2]}"), RATE * INTERVAL
    for measure, one in (("average", mean_failure(x)), ("peak", -math.expm1(-x))):
        (row,) = top_of(text, measure, []).results
        assert (row.method, row.lower, row.upper) == ("interval", near(0.1 * one), near(0.2 * one))
    top = top_of(text, "frequency")
    assert not top.complete and "range" in top.results[0].notes[0]


def test_a_dependent_pair_is_honoured_in_an_average_and_refused_in_a_frequency():
    text = pair(more="mission-time: 8760\ndependence: [{between: [a, b], degree: 1}]")
    average, by_sums = top_of(text, "average", ["exact", "pivotal"]).results
    assert average.value == near(mean_failure(RATE * INTERVAL))  # the two fail as one
    assert by_sums.kind == "skipped" or by_sums.value == near(average.value)
    assert "dependence" in top_of(text, "frequency").results[0].notes[0]


def test_only_an_average_has_a_sil(cli, write):
    path = write("trip.yaml", pair())
    for measure, line in (
        ("average", "SIL 3 (IEC 61508, low"),
        ("average-frequency", "SIL 3 (IEC 61508, high"),
    ):
        assert line in cli("quantify", path, f"-m exact --measure {measure}").out
    for measure in ("probability", "peak", "frequency"):
        assert "SIL" not in cli("quantify", path, f"-m exact --measure {measure}").out


def test_a_curve_reaches_the_trough_after_each_repair():
    """After a test, what was found is repaired while more fails: the least is where the two balance."""
    model = one_event(
        "{periodic-test: {rate: 1e-5, repair-rate: 0.125, interval: 8760}}", "mission-time: 17520"
    )
    (curve,) = ftq.curve(model, points=5)
    (dense,) = ftq.curve(model, start=8761, stop=8960, points=4001)
    lowest = min(p for x, p in zip(curve.x, curve.values, strict=True) if x > 8760)
    assert lowest == near(min(dense.values), 1e-5) and lowest < curve.peak / 50


def test_a_curve_of_the_average_over_the_test_interval():
    model = one_event(
        "{periodic-test: {rate: 1e-5, interval: tau}}", "parameters: {tau: 100}\nmission-time: 6000"
    )
    (curve,) = ftq.curve(model, "tau", start=1000, stop=3000, points=3, measure="average")
    assert curve.values == tuple(near(mean_failure(1e-5 * tau)) for tau in (1000, 2000, 3000))
    assert curve.sil is None


@pytest.mark.parametrize("measure", ["average", "peak", "frequency", "average-frequency"])
def test_uncertainty_takes_the_measure_of_each_sample(measure):
    """Each of these rises with the rate, so its median is its value at the median rate."""
    law = "{{periodic-test: {{rate: {}, interval: 1000, first-test: 300}}}}"
    model = one_event(law.format("{uniform: {min: 1e-5, max: 9e-5}}"))
    (result,) = ftq.uncertainty(model, samples=2000, sampling="latin-hypercube", measure=measure)
    assert result.point == near(exact(model, measure))
    assert result.quantiles[25] == near(exact(one_event(law.format(3e-5)), measure), 3e-3)


def test_uncertain_times_of_tests_are_refused_under_an_average():
    model = one_event(
        "{periodic-test: {rate: 1e-5, interval: {uniform: {min: 900, max: 1100}}, first-test: 9}}"
    )
    with pytest.raises(ftq.ModelError, match="the times of this test have a distribution"):
        ftq.uncertainty(model, measure="average")

"""Small models from text, a truth-table evaluator, and SCRAM as a peer."""

import shutil
import subprocess
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ftq.formats.read import read_model
from ftq.model.definitions.parts import Formula
from ftq.model.definitions.traverse import names_in
from ftq.model.expansion.override import override
from ftq.model.expressions.probabilities import point_probabilities

SCRAM_SHARE = Path("/usr/share/scram")
needs_scram = pytest.mark.skipif(
    not (shutil.which("scram") and SCRAM_SHARE.is_dir()), reason="SCRAM and its examples are not installed"
)


def load(text, name="model.yaml"):
    return read_model([name], files={name: text.encode()})


def one_event(expression, more=""):
    """A model whose event `a`, on line 2, has this probability."""
    return load(f"gates: {{top: {{is: a}}}}\nevents: {{a: {expression}}}\n{more}")


def point_probability(expression, more=""):
    return point_probabilities(one_event(expression, more), ["a"])[0]


def changed(model, **settings):
    return override(model, mission_time=None, settings=settings)


def close(value, rel=1e-12):
    return pytest.approx(value, rel=rel, abs=0)


def probability(model, top):
    """By Shannon expansion of the formula, which shares nothing with the engine."""
    formulas = []  # equal formulas share a number, so that they compare in one step
    numbers = {}

    def make(op, inputs, least=0, most=None):
        trues = sum(item is True for item in inputs)
        open_inputs = tuple(item for item in inputs if not isinstance(item, bool))
        if op == "odd":
            key = op, open_inputs, (least + trues) % 2, None
            if not open_inputs:
                return bool(key[2])
        else:
            least, most = least - trues, (len(inputs) if most is None else most) - trues
            if most < 0 or least > len(open_inputs):
                return False
            if least <= 0 and most >= len(open_inputs):
                return True
            key = op, open_inputs, least, most
        if key not in numbers:
            numbers[key] = (len(formulas),)
            formulas.append(key)
        return numbers[key]

    def negate(item):
        return make("odd", [item], 1)

    @cache
    def build(item):
        if not isinstance(item, Formula):
            if item in model.gates:
                return build(model.gates[item].formula)
            return model.house_events[item].state if item in model.house_events else item
        inputs, n = [build(part) for part in item.inputs], len(item.inputs)
        if item.op == "xor":
            return make("odd", inputs)
        if item.op == "iff":
            return make("odd", [negate(part) for part in inputs], 1)
        if item.op == "imply":
            return make("count", [negate(inputs[0]), inputs[1]], 1)
        limits = {"and": (n, n), "or": (1, n), "not": (0, 0), "nor": (0, 0), "nand": (0, n - 1)}
        return make("count", inputs, *limits.get(item.op, (item.least, item.most)))

    @cache
    def given(item, event, state):
        if isinstance(item, str):
            return state if item == event else item
        op, inputs, least, most = formulas[item[0]]
        return make(op, [given(part, event, state) for part in inputs], least, most)

    @cache
    def expand(item):
        if isinstance(item, bool):
            return float(item)
        event = item
        while not isinstance(event, str):
            event = formulas[event[0]][1][0]
        p, q = point_probabilities(model, [event])[0]
        return p * expand(given(item, event, True)) + q * expand(given(item, event, False))

    return expand(build(top))


def events_under(model, top):
    names = names_in([model.gates[top].formula])
    return {
        event for name in names for event in (events_under(model, name) if name in model.gates else [name])
    }


def scram_results(*arguments):
    command = ["scram", "--probability", "true", "--ccf", "true", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return ElementTree.fromstring(run.stdout).find("results")


def scram(*paths):
    """SCRAM's probability of each top gate and each sequence, as NAME@PHASE if it has phases."""

    def named(item, holder):
        return "@".join(filter(None, [item.get("name"), holder.get("phase")]))

    # Its exact values do not depend on the cut sets, which would take it long to list.
    results = scram_results("--bdd", "--limit-order", "1", *paths)
    found = {named(item, item): float(item.get("probability")) for item in results.iter("sum-of-products")}
    for start in results.iter("initiating-event"):
        found |= {named(item, start): float(item.get("value")) for item in start.iter("sequence")}
    return found

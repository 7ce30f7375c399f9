"""Writing a model and reading it back changes nothing but its line numbers."""

import json
import os
import random
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

import pytest

from ftq.cli.main import run
from ftq.errors import ModelError, Where
from ftq.formats.openpsa.writer import write_xml
from ftq.formats.read import read_model
from ftq.formats.yaml.writer import write_yaml
from tests.model.support import SCRAM_SHARE, close, load, needs_scram, probability, scram

NAMES = [
    "no",
    "010",
    "True",
    "1e-3",
    "a b",
    "a-b",
    "a--b",
    "x.y",
    "<&>",
    '"q',
    "größe",
    "泵",
    "l\nf",
    "~",
    "<<",
]
NAMES += ["main", "pi", "mission-time", "a,b", "_", "#", "a: b", "v1", "v2", "v3", "v4", "v5", "v6"]
TEXTS = ["plain", "two\nlines", "<a & 'b'>", "bell\a", "wide  gap", "null", "😀"]


def bare(part):
    """Without places, and without the order of definitions."""
    if isinstance(part, Where):
        return None
    if isinstance(part, Mapping):
        return {key: bare(value) for key, value in part.items()}
    return [type(part).__name__, *map(bare, part)] if isinstance(part, tuple) else part


def content(model):
    written = model.written
    needs = {need._replace(where=None) for need in written.requirements}
    return bare(written._replace(sources=(), warnings=(), requirements=needs))


def assert_survives(model):
    as_yaml = load(write_yaml(model))
    as_xml = load(write_xml(as_yaml), "model.xml")
    assert content(as_yaml) == content(model)
    assert content(as_xml) == content(model)
    assert set(as_xml.tops) == set(model.tops)
    assert len(as_xml.warnings) <= len(model.warnings)


def random_model(seed):
    rng = random.Random(seed)
    names = iter(rng.sample(NAMES, len(NAMES)))
    tree, part = next(names).replace(".", ""), next(names).replace(".", "")
    model = {"name": next(names), "containers": {tree: {}, f"{tree}.{part}": {"private": rng.random() < 0.5}}}

    def about():
        attributes = [
            {"name": rng.choice(NAMES), "value": rng.choice([*TEXTS, ""]), "type": rng.choice(["", "t"])}
            for _ in range(rng.choice([0, 0, 1, 3]))
        ]
        return {"label": rng.choice([*TEXTS, "", "", ""]), "attributes": attributes}

    def define(section, body):
        name, place = next(names), {}
        if rng.random() < 0.5:
            place = {"in": rng.choice(list(model["containers"])), "private": rng.random() < 0.5}
            name = f"{place['in']}.{name}" if place["private"] else name
        model.setdefault(section, {})[name] = {**body, **about(), **place}
        return name

    def value():
        number = rng.choice([rng.random(), 1e-7, "0.99999999999999999", {"parameter": parameter}])
        return rng.choice(
            [
                {"mul": [number]},
                {"mul": [number, {"or": [2]}]},
                {"rate": {"mul": [number, 1e-4]}},
                {"glm": {"rate": number, "repair-rate": 0.1, "time": 24}},
                {"switch": {"cases": [[{"lt": [{"pi": []}, 3]}, 0.5]], "else": number}},
            ]
        )

    def formula(depth=2):
        if not depth or rng.random() < 0.3:
            return {"constant": rng.random() < 0.5}
        op = rng.choice(["and", "or", "not", "xor", "nand", "nor", "iff", "imply", "of", "of"])
        chosen = rng.sample(inputs, {"not": 1, "imply": 2}.get(op) or rng.randint(1, 4))
        made = {op: [name if rng.random() < 0.7 else formula(depth - 1) for name in chosen]}
        if op == "of":
            made["atleast"] = rng.randint(0, len(chosen))
            made |= rng.choice([{}, {"atmost": rng.randint(made["atleast"], len(chosen))}])
        return made

    parameter = define("parameters", {"value": 0.25, "unit": rng.choice(["float", "demands"])})
    inputs = [define("events", value()) for _ in range(3)] + [next(names), next(names)]
    group = {"model": "MGL", "members": inputs[-2:], "probability": 0.1, "factors": [value()]}
    model["common-causes"] = {next(names): group | about()}
    house = next(names)
    model["events"][house] = rng.random() < 0.5
    inputs.append(house)
    for _ in range(4):
        inputs.append(define("gates", formula(3)))
    fork, left, right, first, second, name, start, rule = (next(names) for _ in range(8))
    test = {"if": {"test-functional-event": {"name": fork, "state": left}}, "then": []}
    paths = {
        left: {"do": [{"collect-formula": formula()}, {"rule": rule}], "sequence": first, **about()},
        right: {"do": [{"set-house-event": {house: True}}, {"collect-formula": inputs[-1]}], "branch": rule},
    }
    model["rules"] = {rule: [test | {"else": [{"collect-formula": formula()}]}]}
    model["initiating-events"] = {start: {"event-tree": name, **about()}}
    model["event-trees"] = {
        name: {
            "functional-events": {fork: about()},
            "sequences": {first: about(), second: {}},
            "branches": {rule: {"sequence": second, **about()}},
            "start": {"fork": fork, "paths": paths},
        }
    }
    model["require"] = {"min-order": 2, inputs[-1]: {"max-probability": 0.5}, first: {"max-increase": 0.1}}
    model |= rng.choice([{}, {"top": [inputs[-1], second], "mission-time": 100}])
    return load(json.dumps(model | about(), ensure_ascii=False))


@pytest.mark.parametrize("seed", range(60))
def test_random_models(seed):
    assert_survives(random_model(seed))


@needs_scram
@pytest.mark.skipif(not shutil.which("xmllint"), reason="xmllint is not installed")
def test_the_xml_is_valid(tmp_path):
    paths = [tmp_path / f"{seed}.xml" for seed in range(30)]
    for seed, path in enumerate(paths):
        path.write_text(write_xml(random_model(seed)), encoding="utf-8")
    command = ["xmllint", "--noout", "--relaxng", SCRAM_SHARE / "input.rng", *paths]
    lint = subprocess.run(command, capture_output=True, text=True, check=False)
    assert lint.returncode == 0, lint.stderr


@needs_scram
# On seed 1 SCRAM is wrong: given 2 of (a, b, a) in disguise, it answers P(b) and not P(a).
@pytest.mark.parametrize("seed", range(2, 16))
def test_scram_finds_the_same_probabilities(seed, tmp_path):
    written = random_model(seed).written._replace(tops=(), mission_time=8760.0)
    path = tmp_path / "model.xml"
    path.write_text(write_xml(written), encoding="utf-8")
    assert subprocess.run(["scram", "--validate", path], check=False).returncode == 0
    if "<atleast" in path.read_text(encoding="utf-8"):  # SCRAM aborts when a sequence must copy one
        written = written._replace(event_trees={}, initiating_events={}, rules={})
        path.write_text(write_xml(written), encoding="utf-8")
    model, theirs = read_model([str(path)]), scram(path).values()
    for top in model.tops:  # by value, for SCRAM knows only the identifiers
        assert pytest.approx(probability(model, top), rel=1e-5, abs=1e-14) in list(theirs)


def outside_models(variable):
    paths = sorted(Path(os.environ[variable]).glob("*.xml")) if os.environ.get(variable) else []
    reason = f"{variable} does not name a folder of models"
    return paths or [pytest.param(None, marks=pytest.mark.skip(reason=reason))]


@pytest.mark.parametrize("path", outside_models("FTQ_ARALIA") + outside_models("FTQ_PLANT"), ids=str)
def test_industrial_models(path):
    assert_survives(read_model([str(path)]))


YAML_ONLY = """
gates: {top: {or: [a, b, c, d]}}
events: {a: {interval: [0.1, 0.2]}, b: 0.1, c: 0.2, d: {label: Not assessed}}
dependence: [{between: [b, c], degree: -0.5}]
"""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (YAML_ONLY, r'(?s):3: .* the interval of "a".*:4: .* the dependence of "b" and "c"'),
        ("reference: 0.25\njoint: [[0.2, 0.05], [0.1]]", '"joint" matrix'),
    ],
)
def test_what_only_yaml_can_express(text, words):
    model = load(text)
    assert content(load(write_yaml(model))) == content(model)
    with pytest.raises(ModelError, match=words):
        write_xml(model)


def test_an_edited_gate_is_read_as_it_stands():
    text = write_xml(load("gates: {top: {atleast: 1, of: [a, b]}}\nevents: {a: 0.1, b: 0.2}"))
    model = load(text.replace("<or>", "<and>").replace("</or>", "</and>"), "model.xml")
    assert probability(model, "top") == close(0.02)
    assert "has been edited" in model.warnings[0].text
    with pytest.raises(ModelError, match="damaged"):
        load(text.replace("&lt;atleast", "&lt;"), "model.xml")


def test_the_command(tmp_path, capsys):
    source, target = tmp_path / "a.yaml", tmp_path / "b.XML"
    source.write_text("gates: {no flow: {or: [a]}}\nevents: {a: {rate: 1e-6}}")
    assert run(["convert", str(source), "-o", str(target), "--mission-time", "24"]) == 0
    assert "--mission-time 24" in capsys.readouterr().err
    assert run(["convert", str(target)]) == 0
    assert content(load(capsys.readouterr().out)) == content(
        load(f"name: a\nmission-time: 24\n{source.read_text()}")
    )


@pytest.mark.parametrize("name", ["out.xml", "out.txt", "model.yaml"])
def test_a_refused_conversion_writes_nothing(name, tmp_path):
    source = tmp_path / "model.yaml"
    source.write_text(YAML_ONLY)
    assert run(["convert", str(source), "-o", str(tmp_path / name)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == [YAML_ONLY]


def test_a_result_that_could_not_be_read_is_not_written(cli, write):
    """Each iff becomes a not around a xor, which takes 70 levels past the limit of 128."""
    formula = "{iff: [b, " * 70 + "a" + "]}" * 70
    source = write("m.yaml", f"gates: {{top: {formula}}}\nevents: {{a: 0.1, b: 0.2}}")
    outcome = cli("convert m.yaml -o m.xml")
    assert outcome.code == 2 and "could not read the result" in outcome.err
    assert not source.with_suffix(".xml").exists()


def test_a_setting_inside_a_common_cause_group_is_not_dropped(cli, write):
    group = "{model: beta-factor, members: [a, b], probability: 0.1, factors: [0.2]}"
    write("m.yaml", f"gates: {{top: {{and: [a, b]}}}}\ncommon-causes: {{pumps: {group}}}")
    outcome = cli("convert m.yaml --set a=0.5")
    assert outcome.code == 2 and "cannot be written with --set" in outcome.err


@pytest.mark.parametrize("write_model", [write_yaml, write_xml])
def test_of_two_requirements_the_stricter_is_written(write_model):
    files = {
        "a.yaml": b"gates: {top: a}\nrequire: {min-order: 3, max-probability: 0.5}",
        "b.yaml": b"events: {a: 0.1}\nrequire: {min-order: 2, max-probability: 0.25}",
    }
    written = load(write_model(read_model(list(files), files=files)))
    limits = sorted((kind, limit) for kind, limit, *_ in written.requirements)
    assert limits == [("max-probability", 0.25), ("min-order", 3)]


PRIVATE_HOUSE = """
containers: {plant: {private: true}}
gates: {plant.flow: {and: [plant.by pass, a], in: plant, private: true}}
events: {a: 0.25, plant.by pass: {state: false, in: plant, private: true}}
event-trees:
  t:
    sequences: [S]
    start: {do: [{set-house-event: {plant.by pass: true}}, {collect-formula: plant.flow}], sequence: S}
initiating-events: {leak: {event-tree: t}}
"""


def test_a_path_that_sets_a_private_house_event():
    assert_survives(load(PRIVATE_HOUSE))


@needs_scram
def test_scram_sets_a_private_house_event(tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(write_xml(load(PRIVATE_HOUSE)))
    assert scram(path)["S"] == 0.25


def test_spaces_inside_quotes_are_no_part_of_a_name():
    model = load('gates: {top: {or: [" a"]}}\nevents: {"a ": 0.25}')
    assert list(model.events) == ["a"]
    assert_survives(model)

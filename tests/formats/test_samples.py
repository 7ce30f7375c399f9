"""The samples, the JSON Schema and the manual's examples agree with the readers."""

import json
import re
from importlib.resources import files

import pytest
import yaml

from ftq.cli.main import run
from ftq.formats.read import read_model
from ftq.formats.yaml import event_trees as yaml_event_trees
from ftq.formats.yaml import meta_logic as yaml_meta_logic
from ftq.formats.yaml import reader as yaml_model
from ftq.formats.yaml import terms as yaml_terms
from ftq.formats.yaml.keywords import LAWS
from ftq.formats.yaml.settings import DEPENDENCE_KEYS
from ftq.model.expressions.built_ins import DATA_SHEET_KEYS
from ftq.model.validation.draft import REQUIREMENTS
from tests.formats.support import MODELS, SAMPLES, read

SCHEMA = json.loads(files("ftq.formats").joinpath("schema.json").read_text())
PAGES = ("model-format.md", "substitutions-and-phases.md", "open-psa.md")
MANUAL = "".join((SAMPLES.parent / "docs" / page).read_text(encoding="utf-8") for page in PAGES)
# Files for `ftq assess` lie among the samples too.
PATHS = [
    path
    for path in sorted([*SAMPLES.glob("*.*ml"), *SAMPLES.glob("matrices/*"), *MODELS.glob("everything.*")])
    if re.search("^(gates:|joint:|<opsa-mef)", path.read_text(encoding="utf-8"), re.MULTILINE)
]


def schema_errors(text):
    jsonschema = pytest.importorskip("jsonschema", reason="needs the dev extra")
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    return [error.message for error in jsonschema.Draft7Validator(SCHEMA).iter_errors(yaml.safe_load(text))]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_samples_are_valid(path):
    assert read_model([str(path)]).warnings == ()
    if path.suffix == ".yaml":
        assert schema_errors(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "text", ["gate: {}", "events: {a: {probabilty: 1}}", "gates: {g: {or: [{adn: [a]}]}}"]
)
def test_the_schema_catches_misspelt_keys(text):
    assert schema_errors(text)


def keys_of(schema):
    if "$ref" in schema:
        return keys_of(SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]])
    parts = schema.get("anyOf", []) + schema.get("allOf", [])
    return set(schema.get("properties", ())).union(*map(keys_of, parts))


KEYS = {
    "gate": yaml_model.GATE_KEYS,
    "event": yaml_model.EVENT_KEYS,
    "parameter": yaml_model.PARAMETER_KEYS,
    "common-cause": yaml_model.GROUP_KEYS,
    "container": yaml_model.CONTAINER_KEYS,
    "dependence": DEPENDENCE_KEYS,
    "formula": yaml_terms.FORMULA_KEYS,
    "expression": yaml_terms.EXPRESSION_KEYS,
    "event-tree": yaml_event_trees.TREE_KEYS,
    "initiating-event": yaml_event_trees.INITIATING_EVENT_KEYS,
    "initiating-group": yaml_event_trees.INITIATING_GROUP_KEYS,
    "end-state": yaml_event_trees.END_STATE_KEYS,
    "outcome": yaml_event_trees.OUTCOME_KEYS,
    "sequence": yaml_event_trees.SEQUENCE_KEYS,
    "substitution": yaml_meta_logic.SUBSTITUTION_KEYS,
    "alignment": yaml_meta_logic.ALIGNMENT_KEYS,
    "phase": yaml_meta_logic.PHASE_KEYS,
    "limits": REQUIREMENTS,
    "iec-61508": DATA_SHEET_KEYS,
    "rule": yaml_event_trees.RULE_KEYS,
    "branch": yaml_event_trees.BRANCH_KEYS,
    "instruction": yaml_event_trees.INSTRUCTION_KEYS,
    **{law: sum(forms, ()) for law, (_, forms) in LAWS.items()},
}


def test_the_schema_lists_the_keys_that_the_reader_knows():
    assert keys_of(SCHEMA) == set(yaml_model.MODEL_KEYS)
    for name, keys in KEYS.items():
        assert keys_of(SCHEMA["definitions"][name]) == set(keys), name


def test_the_manual_names_every_key():
    words = set(re.findall(r"[\w-]+", MANUAL))
    assert set(yaml_model.MODEL_KEYS).union(*KEYS.values()) - words == set()


@pytest.mark.parametrize("example", re.findall(r"```(?:yaml|xml)\n(.*?)```", MANUAL, re.DOTALL), ids=len)
def test_the_examples_of_the_manual_load(example):
    assert read(example).warnings == ()


@pytest.mark.parametrize(
    "path", [path for path in PATHS if SAMPLES in path.parents], ids=lambda path: path.name
)
def test_samples_quantify(path):
    assert run(["quantify", str(path), "--format", "json"]) == 0


def test_the_sample_with_a_requirement_meets_it():
    assert run(["check", str(SAMPLES / "pressure-trip.yaml")]) == 0

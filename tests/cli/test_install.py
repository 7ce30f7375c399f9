"""What a user without the checkout needs: a starter model, the schema, and shell completion."""

import os
import shutil
import subprocess
import sys

import jsonschema
import pytest
import yaml

from tests.conftest import SAMPLES


@pytest.mark.parametrize(("name", "sample"), [("", "cooling.yaml"), ("mine.XML", "cooling.xml")])
def test_init_writes_a_model_that_runs(cli, tmp_path, name, sample):
    assert cli("init", name).code == 0
    [written] = tmp_path.iterdir()
    assert written.name == (name or sample)
    assert written.read_bytes() == (SAMPLES / sample).read_bytes()
    assert cli("quantify", written, "-m exact").code == 0


def test_init_never_writes_over_a_file(cli, write):
    path = write("cooling.yaml", "mine")
    outcome = cli("init")
    assert (outcome.code, path.read_text()) == (2, "mine") and "exists" in outcome.err


@pytest.mark.parametrize(("name", "code"), [("model.txt", 2), ("absent/model.yaml", 4)])
def test_init_leaves_nothing_when_it_fails(cli, tmp_path, name, code):
    assert cli("init", name).code == code
    assert not list(tmp_path.iterdir())


def test_the_printed_schema_accepts_the_printed_starter(cli):
    validator = jsonschema.Draft7Validator(cli("schema").json)
    assert validator.is_valid(yaml.safe_load(cli("init -").out))
    assert not validator.is_valid({"gates": 3})


def completing(shell, **variables):
    environment = {**os.environ, "_FTQ_COMPLETE": shell, **variables}
    return subprocess.check_output([sys.executable, "-m", "ftq"], env=environment, text=True)


@pytest.mark.parametrize(("shell", "word"), [("zsh", "3"), ("fish", "mon")])
def test_zsh_and_fish_are_offered_methods(shell, word):
    assert f"_FTQ_COMPLETE={shell}_complete" in completing(f"{shell}_source")
    assert "monte-carlo" in completing(f"{shell}_complete", COMP_WORDS="ftq quantify -m mon", COMP_CWORD=word)


@pytest.mark.parametrize("line", ["quantify m", "batch m", "draw a.yaml -o m"])
def test_the_shell_is_asked_for_files(line):
    offered = completing("bash_complete", COMP_WORDS=f"ftq {line}", COMP_CWORD=str(len(line.split())))
    assert offered.split() == ["file,m"]


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("qua", "quantify"),
        ("quantify --see", "--seed"),
        ("quantify a.yaml -m fta", "ftaiopt"),
        ("cutsets --kind pr", "prime"),
    ],
)
def test_bash_completes(line, offered):
    script = f"""
        eval "$(_FTQ_COMPLETE=bash_source ftq)"
        COMP_WORDS=(ftq {line}) COMP_CWORD={len(line.split())}
        _ftq_completion ftq
        echo "${{COMPREPLY[@]}}"
    """
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    output = subprocess.check_output(["bash", "-c", script], env={**os.environ, "PATH": path}, text=True)
    assert output.split() == [offered]

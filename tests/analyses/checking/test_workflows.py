"""The pre-commit hooks under the real pre-commit, and the workflow of the manual."""

import re
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import yaml

from tests.analyses.checking.test_check import tree
from tests.conftest import SAMPLES

ROOT = SAMPLES.parent


@pytest.fixture
def git(tmp_path, tmp_path_factory, monkeypatch):
    """Runs git in a repository whose commits go through ftq's hooks."""
    pytest.importorskip("pre_commit", reason="pre-commit is not installed")
    home = tmp_path_factory.mktemp("home")
    (home / "config").write_text("[user]\nname = test\nemail = test@example.invalid")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(home / "config"))
    monkeypatch.setenv("PRE_COMMIT_HOME", str(home))

    def run(command):
        return subprocess.run(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )

    # The hooks as published, but with this ftq: installing another would need the network.
    hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    for hook in hooks:
        hook.update(language="system", entry=f"{shlex.quote(sys.executable)} -m {hook['entry']}")
    (tmp_path / ".pre-commit-config.yaml").write_text(
        yaml.dump({"repos": [{"repo": "local", "hooks": hooks}]})
    )
    assert (
        run(["git", "init"]).returncode
        == run([sys.executable, "-m", "pre_commit", "install"]).returncode
        == 0
    )
    return lambda words: run(["git", *words.split()])


def test_the_hooks_see_a_deletion_and_an_included_file_of_any_name(git, write):
    write("models/m.yaml", "include: [data.inc]\ngates: {top: {or: [a]}}\nrequire: {max-probability: 0.2}")
    write("models/data.inc", "events: {a: 0.1}")
    git("add .")
    assert git("commit --no-verify -m start").returncode == 0
    write("models/data.inc", "events: {a: 0.3}")
    refused = git("commit -am worse")
    assert refused.returncode == 1 and re.findall("Passed|Failed", refused.stdout) == ["Passed", "Failed"]
    git("rm -f models/data.inc")
    refused = git("commit -m delete")
    assert refused.returncode == 1 and refused.stdout.count("exit code: 2") == 2


def test_the_manifest_is_valid():
    clientlib = pytest.importorskip("pre_commit.clientlib", reason="pre-commit is not installed")
    hooks = clientlib.load_manifest(str(ROOT / ".pre-commit-hooks.yaml"))
    assert {hook["id"]: hook["always_run"] for hook in hooks} == {"ftq-validate": True, "ftq-check": True}


def workflow():
    """The arguments of each `ftq check` in the manual's workflow."""
    commands = re.findall(r"run: ftq (check [^>\n]*)", (ROOT / "docs" / "ci.md").read_text())
    assert commands
    return commands


@pytest.mark.parametrize("base", ["base/README.md", "base/models/.gitkeep"])
def test_the_workflow_passes_the_first_model_on_its_own_requirements(cli, write, base):
    write(base, "")
    for limit, code in (("", 0), ("require: {max-probability: 0.1}", 0), ("require: {min-order: 2}", 1)):
        write("models/a.yaml", tree(more=limit))
        for command in workflow():
            outcome = cli(command)
            assert outcome.code == code and "has no models yet" in outcome.err


@pytest.mark.parametrize("baseline", ["base/modles", "bsae/models", "main.json"])
def test_a_misspelt_baseline_is_not_taken_for_an_empty_one(cli, write, baseline):
    write("base/models/a.yaml", tree())
    write("models/a.yaml", tree(c=0.5))
    assert cli("check models --allow-new --baseline", baseline).code == 2


@pytest.mark.parametrize("baseline", ["old", "old.json"])
def test_a_removed_model_can_fail(cli, write, baseline):
    for name in ("old/a", "old/b", "m/a", "m/b"):
        last = write(f"{name}.yaml", tree())
    cli("check m --max-probability 1 -o old.json")
    strict = f"check m --baseline {baseline} --fail-on-removed --format"
    assert cli(strict, "json").code == 0
    assert cli("check m/a.yaml --fail-on-removed --baseline", baseline).code == 1
    last.unlink()
    lenient = cli("check m --baseline", baseline)
    assert lenient.code == 0 and "b.yaml, which is no longer checked" in lenient.err
    outcome = cli(strict, "json")
    assert (outcome.code, outcome.json["verdict"]) == (1, "fail")
    assert [model["verdict"] for model in outcome.json["models"]] == ["pass", "fail"]
    assert ElementTree.fromstring(cli(strict, "junit").out).get("failures") == "1"
    assert re.search("^::error file=.*b.yaml", cli(strict, "github").out, re.M)
    assert "1 model removed since the baseline" in cli(strict, "markdown").out
    write("next.json", outcome.out)
    assert cli("check m --baseline next.json --fail-on-removed").code == 0
    assert cli("check m --max-probability 1 --fail-on-removed").code == 2

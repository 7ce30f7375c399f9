"""REVISION:path, in a repository of the test's own."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml

from ftq.analyses.diff.revisions import split_revision
from tests.analyses.diff.reading import changes
from tests.conftest import SAMPLES

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")

LOGIC = "gates: {top: {or: [a]}}\n"
MODEL = LOGIC + "events: {a: 0.1}\n"
CHANGED = [("event", "a", "changed")]


@pytest.fixture
def git(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))

    def call(*arguments):
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        return subprocess.check_output(["git", *identity, *arguments], cwd=tmp_path, text=True)

    return call


@pytest.fixture
def commit(git, write):
    git("init", "-q", "-b", "work/main")

    def call(files):
        for name, text in files.items():
            write(name, text)
        git("add", "-A")
        git("commit", "-q", "-m", "models")

    return call


def test_includes_come_from_the_revision_and_the_work_tree_is_left_alone(cli, commit, git, write):
    commit(
        {
            "m.yaml": "include: [data/all.yaml]\n" + LOGIC,
            "data/all.yaml": "include: [../a.yaml]",
            "a.yaml": "events: {a: 0.1}",
        }
    )
    write("a.yaml", "events: {a: 0.2}")
    status = git("status", "--porcelain")
    assert changes(cli("diff work/main:m.yaml m.yaml --format json").json) == CHANGED
    assert git("status", "--porcelain") == status


def test_the_files_of_a_mard_export_come_from_the_revision(cli, commit, tmp_path):
    shutil.copytree(SAMPLES / "saphire", tmp_path / "s")
    commit({})
    shutil.rmtree(tmp_path / "s")
    assert cli("diff HEAD:s/POOL.MARD", SAMPLES / "saphire/POOL.MARD", "--exit-code").code == 0


def test_paths_from_the_root_from_here_and_from_outside(cli, commit, write, tmp_path, monkeypatch):
    commit({"models/m.yaml": MODEL, "docs/x": ""})
    new = write("models/m.yaml", MODEL.replace("0.1", "0.2"))
    for folder, path in (
        ("models", "models/m.yaml"),
        ("models", "./m.yaml"),
        ("models", "m.yaml"),
        ("docs", "../models/m.yaml"),
        ("..", new),
        ("..", f"{tmp_path.name}/models/m.yaml"),
    ):
        monkeypatch.chdir(tmp_path / folder)
        assert changes(cli(f"diff HEAD:{path}", new, "--format json").json) == CHANGED, path


def test_shared_data_come_from_each_revision(cli, commit, write):
    commit({"m.yaml": LOGIC, "data.csv": "name,probability\na,0.1\n"})
    commit({"data.csv": "name,probability\na,0.2\n"})
    write("data.csv", "name,probability\na,0.3\n")
    write("late.csv", "name,probability\na,0.4\n")
    for arguments, expected in (
        ("HEAD~1:m.yaml HEAD:m.yaml --with data.csv", (0.1, 0.2)),
        ("HEAD:m.yaml m.yaml --with data.csv", (0.2, 0.3)),
        ("m.yaml m.yaml --old-with HEAD~1:data.csv --new-with late.csv", (0.1, 0.4)),
        ("HEAD:m.yaml m.yaml --with late.csv", (0.4, 0.4)),
    ):
        found = cli("diff", arguments, "--format json").json
        assert (found["tops"][0]["before"], found["tops"][0]["after"]) == expected
    assert found["notes"] == ["the revision HEAD has no late.csv, so both models take the one on the disk"]


def test_a_model_that_is_new_or_deleted(cli, commit, write):
    commit({"gone.yaml": MODEL})
    write("new/m.yaml", MODEL)
    refused = cli("diff HEAD:new/m.yaml new/m.yaml")
    assert refused.code == 2 and "--allow-missing" in refused.err
    found = cli("diff HEAD:new/m.yaml new/m.yaml --allow-missing --format json").json
    assert changes(found) == [("gate", "top", "added"), ("event", "a", "added")]
    assert (found["tops"][0]["before"], found["tops"][0]["after"]) == (None, 0.1)
    assert cli("diff HEAD:gone.yaml no.yaml --allow-missing --format json").json["tops"][0]["after"] is None
    assert cli("diff HEAD:no.yaml no.yaml --allow-missing").code == 2
    assert "no revision" in cli("diff typo:new/m.yaml new/m.yaml --allow-missing").err


def test_an_error_names_the_revision(cli, commit):
    commit({"m.yaml": LOGIC})
    assert cli("diff HEAD:m.yaml HEAD:m.yaml").err.startswith("HEAD:./m.yaml:1: ")


def test_a_revision_is_never_an_option(cli, commit, tmp_path):
    commit({"m.yaml": MODEL, "-n.yaml": MODEL})
    outcome = cli("diff -- --output=made:m.yaml m.yaml")
    assert outcome.code == 2 and "no revision" in outcome.err and not list(tmp_path.glob("made*"))
    assert cli("diff HEAD:-n.yaml m.yaml --exit-code").code == 0


def test_outside_a_repository(cli, git, write):
    outcome = cli("diff HEAD:m.yaml", write("m.yaml", MODEL))
    assert outcome.code == 2 and "cannot read HEAD:m.yaml: there is no such file, and git says" in outcome.err


def test_colons_that_start_no_revision(cli, write):
    write("v1:m.yaml", MODEL)
    assert [split_revision(text) for text in ("v1:m.yaml", r"C:\m.yaml", "c:/m.yaml", "m.yaml")] == [None] * 4
    assert split_revision("main@{10:30}:a:b.yaml") == ("main@{10:30}", "a:b.yaml")
    assert cli("diff v1:m.yaml v1:m.yaml").code == 0


def test_the_documented_workflow_covers_changed_new_and_deleted_models(commit, git, tmp_path):
    page = (SAMPLES.parent / "docs/diff.md").read_text(encoding="utf-8")
    job = yaml.safe_load(page.partition("```yaml\n")[2].partition("```")[0])["jobs"]["diff"]
    (script,) = (step["run"] for step in job["steps"] if step.get("name") == "Compare")
    commit({f"models/{name}.yaml": MODEL for name in ("edited", "gone", "same")})
    git("mv", "models/gone.yaml", "models/a new one.yaml")
    commit({"models/edited.yaml": MODEL.replace("0.1", "0.2")})
    ftq = f'ftq() {{ {shlex.quote(sys.executable)} -m ftq "$@"; }}\n'
    settings = {**job["env"], "GITHUB_STEP_SUMMARY": "summary.md", "PYTHONPATH": str(SAMPLES.parent)}
    subprocess.run(
        ["bash", "-eo", "pipefail", "-c", ftq + script], cwd=tmp_path, env=os.environ | settings, check=True
    )
    comment = (tmp_path / "review.md").read_text(encoding="utf-8")
    titles = re.findall(r"^### (.*): (\d) change", comment, re.MULTILINE)
    assert titles == [("a new one", "2"), ("edited", "1"), ("gone", "2")]

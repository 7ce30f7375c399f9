"""The manual's examples run, and its links lead somewhere."""

import re
import shutil

import pytest

from tests.conftest import SAMPLES

ROOT = SAMPLES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    """The code in every page but that on plug-ins, which test_plug_ins.py installs and runs."""
    pages = [page for page in PAGES if page.name != "plug-ins.md"]
    pattern = re.compile(rf"^```(?:{language})\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [(page.name, code) for page in pages for code in pattern.findall(page.read_text(encoding="utf-8"))]


def commands():
    """Every command line in the manual that works on the samples."""
    lines = (line.removeprefix("$ ") for _, code in blocks("sh|console") for line in code.splitlines())
    return [line.split("  #")[0] for line in lines if line.startswith("ftq ") and "samples/" in line]


@pytest.fixture
def beside_samples(cli, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    return cli


@pytest.mark.parametrize("command", commands())
def test_commands_run(command, beside_samples):
    outcome = beside_samples(command.removeprefix("ftq "))
    assert outcome.code == 0, outcome.err


@pytest.mark.parametrize("code", [code for _, code in blocks("python")])
def test_python_examples_run(code, beside_samples, capsys):
    exec(code, {})
    assert capsys.readouterr().out


def test_the_readme_shows_real_output(beside_samples):
    def untimed(text):
        return [re.sub(r"(<1|\d+) ms$|─+", "", line).split() for line in text.splitlines()]

    (shown,) = (code for page, code in blocks("console") if page == "README.md")
    command, _, output = shown.partition("\n")
    assert untimed(beside_samples(command.removeprefix("$ ftq ")).out) == untimed(output)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]

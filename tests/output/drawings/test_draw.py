import math
import random
import re
import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from ftq.analyses.tree_view.outline import outlines
from ftq.analyses.tree_view.selection import Trees
from ftq.budget import Budget
from ftq.output.drawings.document import drawing
from ftq.output.drawings.layout import GAP, arrange
from ftq.output.graphics import lettering
from tests.conftest import SAMPLES
from tests.output.results.test_show import chain

AWKWARD = SAMPLES.parent / "tests" / "formats" / "models" / "awkward.yaml"
NAMES = (
    "<img src=x onerror=alert(1)>",
    "back\\slash\\N",
    'say "hi"',
    "[/b]<b>&amp;",
    "冷却ポンプが起動しない",
)
SVG = "{http://www.w3.org/2000/svg}"


def words_in(svg):
    """All text that is drawn, without the spaces, at which lines may break."""
    return "".join(text.text or "" for text in ElementTree.fromstring(svg).iter(f"{SVG}text")).replace(
        " ", ""
    )


def test_the_picture_in_the_docs_is_current(cli):
    kept = (SAMPLES.parent / "docs" / "cooling.svg").read_text(encoding="utf-8")
    hint = "run: ftq draw samples/cooling.yaml --digits 3 -o docs/cooling.svg"
    assert cli("draw --digits 3", SAMPLES / "cooling.yaml").out == kept, hint


@pytest.mark.parametrize("seed", range(40))
def test_no_two_boxes_overlap_and_inputs_lie_below_their_gate(seed):
    rng = random.Random(seed)
    inputs = [[] for _ in range(80)]
    for node in range(1, 80):
        inputs[rng.choice([rng.randrange(node), node - 1, node // 9])].append(node)
    widths = [rng.choice([92, 116, 212]) for _ in inputs]
    positions = arrange(inputs, widths, 920)
    sides = sorted(
        (at.row, at.x - width / 2 if at.rail is None else at.rail, at.x + width / 2)
        for at, width in zip(positions, widths, strict=True)
    )
    assert all(b[0] > a[0] or b[1] - a[2] >= GAP - 1e-6 for a, b in pairwise(sides))
    assert all(positions[node].row > positions[gate].row for gate in range(80) for node in inputs[gate])


@pytest.mark.parametrize("seed", range(10))
def test_wrapping_loses_nothing_and_fits(seed):
    text = "".join(random.Random(seed).choices("aaiW-_. 1水é\u0301", k=200))
    lines = lettering.wrap(text, 84, 12)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(lettering.width(line, 12) for line in lines) <= 84 + 1e-9


def test_a_chain_deeper_than_the_stack_is_drawn_whole():
    trees = outlines(chain(1500), (), math.inf, Budget(), probabilities=False)
    assert "g1500" in words_in(drawing("chain", Trees([], trees), 3, Budget()))


def test_names_stay_text_in_svg(cli):
    svg = cli("draw", AWKWARD).out
    tags = {element.tag.removeprefix(SVG) for element in ElementTree.fromstring(svg).iter()}
    assert tags <= {"svg", "title", "style", "g", "rect", "path", "circle", "text", "a"}
    assert all(name.replace(" ", "") in words_in(svg) for name in NAMES)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_the_names_as_typed(cli):
    source = cli("draw --format dot", AWKWARD).out
    svg = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, encoding="utf-8", check=True)
    assert all(name.replace(" ", "") in words_in(svg.stdout) for name in NAMES)


def test_mermaid_labels_hold_no_syntax(cli):
    first, *lines = cli("draw --format mermaid", AWKWARD).out.splitlines()
    label = r'"(?:[\w .-]|[^\x00-\x7f]|#\d+;|<br>)+"'
    assert first == "flowchart TD"
    assert all(re.fullmatch(rf"  (\w+ --- )?\w+[\[({{/>]+{label}[\])}}\\]+", line) for line in lines)
    decoded = re.sub(r"#(\d+);", lambda match: chr(int(match[1])), "".join(lines).replace("<br>", ""))
    assert all(name.replace(" ", "") in decoded.replace(" ", "") for name in NAMES)
    assert "direction" not in "".join(lines)
    assert not re.search(r"\$\$|\\n|fa:fa-", decoded)


@pytest.mark.parametrize(("name", "start"), [("t.svg", "<svg"), ("t.DOT", "digraph"), ("t.mmd", "flowchart")])
def test_the_ending_names_the_format(cli, tmp_path, name, start):
    assert cli("draw", SAMPLES / "cooling.yaml", "-o", name) == (0, "", "")
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)


@pytest.mark.parametrize("options", ["-o t.png", "-o t.svg --format dot", "-o ''"])
def test_an_unclear_format_is_refused(cli, tmp_path, options):
    assert cli("draw", SAMPLES / "cooling.yaml", options).code == 2
    assert not list(tmp_path.iterdir())


def test_top_and_depth_cut_the_tree_and_say_so(cli):
    words = words_in(cli("draw", SAMPLES / "cooling.yaml", "--top train-a --top sensors --depth 1").out)
    assert all(part in words for part in ("no-power1.00000e-03", "sensor-3", "stopsatdepth1"))
    assert "diesel" not in words and "train-b" not in words


@pytest.mark.parametrize("format", ["svg", "dot", "mermaid"])
@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.glob("*.*")))
def test_every_sample_is_drawn(cli, sample, format):
    outcome = cli("draw --no-probabilities", SAMPLES / sample, "--format", format)
    assert outcome.code == 0 and not re.search(r"\de-\d\d", outcome.out)

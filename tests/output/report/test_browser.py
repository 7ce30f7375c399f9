"""The report in a real browser."""

import pytest

from ftq.cli.main import run
from tests.output.browser import needs_chromium, probe
from tests.output.drawings.test_draw import AWKWARD, NAMES

pytestmark = needs_chromium

PROBE = """
  const inside = (part, whole) => {
    const a = part.getBoundingClientRect(), b = whole.getBoundingClientRect();
    return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  };
  const boxed = all(".sheets g > rect:first-of-type ~ text");
  return {
    title: page.title,
    tags: [...new Set(all("body *").map(element => element.localName))],
    cells: all("td").map(cell => cell.textContent),
    headings: all("h3").map(heading => heading.textContent),
    pictures: all("svg").map(picture => picture.getBoundingClientRect().height),
    boxed: boxed.length,
    spilled: boxed.filter(text => !inside(text, text.parentNode.querySelector("rect")))
      .map(t => t.textContent),
    cropped: all("svg text").filter(text => !inside(text, text.closest("svg"))).map(t => t.textContent),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    styled: frames[0].getComputedStyle(page.querySelector("table")).borderCollapse,
  };
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    methods = ["-m", "exact", "-m", "rare-event", "-m", "boole", "-m", "kounias", "--max-probability", "1e-3"]
    assert run(["report", str(AWKWARD), *methods, "-o", str(folder / "report.html")]) == 1
    return probe(folder / "report.html", PROBE)


def test_the_report_renders(seen):
    assert {"Tree", "Methods", "Leading cut sets", "Importance"} <= set(seen["headings"])
    assert len(seen["pictures"]) >= 2 and min(seen["pictures"]) > 50
    assert (seen["styled"], seen["overflow"]) == ("collapse", 0)


def test_names_stay_text(seen):
    assert seen["title"] == "</title><script>document.title='run'</script>: fault tree report"
    assert not {"script", "img", "b"} & set(seen["tags"])
    assert set(NAMES[1:]) <= set(seen["cells"])  # the first is a gate's


def test_text_fits_its_boxes(seen):
    assert seen["boxed"] > 50
    assert seen["spilled"] == seen["cropped"] == []

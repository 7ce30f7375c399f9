"""The report in a real browser."""

import pytest

from ftq.cli.main import run
from tests.conftest import SAMPLES
from tests.output.browser import needs_chromium, probe
from tests.output.drawings.test_draw import AWKWARD, NAMES

pytestmark = needs_chromium

PRINTED_WIDTH = 695  # pixels: A4 less the margins
PROBE = """
  const inside = (part, whole) => {
    const a = box(part), b = box(whole);
    return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
  };
  const texts = elements => elements.map(element => element.textContent);
  const wide = () => texts(all("html, .scrolls").filter(one => one.scrollWidth > one.clientWidth));
  const boxed = all(".sheets g > rect:first-of-type ~ text"), links = all("a");
  const ids = all("[id]").map(element => element.id);
  const seen = {
    title: page.title,
    tags: [...new Set(all("body *").map(element => element.localName))],
    cells: texts(all("td")),
    headings: texts(all("h3")),
    pictures: all("svg").map(picture => box(picture).height),
    boxed: boxed.length,
    spilled: texts(boxed.filter(text => !inside(text, text.parentNode.querySelector("rect")))),
    cropped: texts(all("svg text").filter(text => !inside(text, text.closest("svg")))),
    overlaps: all("svg").flatMap(picture => overlaps([...picture.querySelectorAll("text")], 2)),
    wide: wide(),
    styled: frames[0].getComputedStyle(page.querySelector("table")).borderCollapse,
    links: links.length,
    dead: dead(links),
    repeated: ids.length - new Set(ids).size,
  };
  // The same page under its rules for paper.
  [...page.styleSheets[0].cssRules].find(rule => rule.conditionText == "print").media.mediaText = "all";
  page.documentElement.style.overflow = "hidden";
  document.querySelector("iframe").width = PRINTED_WIDTH;
  box(document.querySelector("iframe"));
  return {...seen, wide_on_paper: wide(), covered_on_paper: overlaps(all("svg, table"), 1)};
""".replace("PRINTED_WIDTH", str(PRINTED_WIDTH))


@pytest.fixture(scope="module")
def look(tmp_path_factory):
    found = {}

    def seen(path):
        if path not in found:
            page = tmp_path_factory.mktemp("browser") / "report.html"
            methods = ["-m", "exact", "-m", "rare-event", "-m", "kounias"]
            assert run(["report", str(path), *methods, "--min-order", "9", "-o", str(page)]) == 1
            found[path] = probe(page, PROBE)
        return found[path]

    return seen


@pytest.mark.parametrize(
    "path",
    [AWKWARD, SAMPLES / "pressure-trip.yaml", SAMPLES / "small-plant.yaml"],
    ids=lambda path: path.stem,
)
def test_nothing_is_cut_or_covered_and_the_links_work(look, path):
    seen = look(path)
    assert len(seen["pictures"]) >= 3 and min(seen["pictures"]) > 50 and seen["styled"] == "collapse"
    assert seen["boxed"] > 20 and seen["spilled"] == seen["cropped"] == seen["overlaps"] == []
    assert seen["wide"] == seen["wide_on_paper"] == seen["covered_on_paper"] == []
    assert seen["links"] > 10 and seen["dead"] == [] and not seen["repeated"]


def test_names_stay_text(look):
    seen = look(AWKWARD)
    assert seen["title"] == "</title><script>document.title='run'</script>: fault tree report"
    assert not {"script", "img", "b"} & set(seen["tags"])
    assert set(NAMES) <= set(seen["cells"])

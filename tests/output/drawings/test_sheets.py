"""Large trees: their sheets, their marks, and how they look in a browser."""

import json
import math
import random
import re

import pytest

from benchmarks import generate
from ftq.analyses.tree_view.selection import Request, trees_of
from ftq.budget import Budget
from ftq.formats.read import read_model
from ftq.output.drawings.event_tree import event_tree_sheets
from ftq.output.drawings.fault_tree_sheets import fault_tree_sheets
from ftq.output.drawings.sheets import HEIGHT, WIDTH
from tests.output.browser import needs_chromium, probe
from tests.output.drawings.test_draw import NAMES, words_in

WORDS = [
    "pump",
    "valve",
    "fails",
    "to",
    "start",
    "on",
    "demand",
    "Wärmetauscher",
    "冷却ポンプ",
    "WWWWMMMM",
    "train",
    "B",
    "power",
]
GROUP = """
gates: {top: {or: [{and: [p1, p2, p3]}, {and: [p1, x]}, {and: [x, y]}]}}
events: {x: 0.1, y: 0.1}
common-causes: {pumps: {model: MGL, members: [p1, p2, p3], probability: 0.01, factors: [0.1, 0.3]}}
"""


def large_model(forks=22):
    """A long event tree over a wide and deep fault tree, with long labels and names that look like markup."""
    rng = random.Random(1)

    def label():
        return " ".join(rng.choices(WORDS, k=rng.choice([0, 3, 8, 40])))

    events = {f"event-{n}": {"probability": 1e-3, "label": label()} for n in range(120)}
    events |= dict.fromkeys(NAMES, 0.1)
    gates = {
        f"g{n}": {"or": [f"g{n + 1}", *rng.sample(list(events), 3)], "label": label()} for n in range(14)
    }
    gates |= {"g14": {"or": list(events)}, "top": {"and": ["g0", "g5", "g9"]}}
    functions = [f"{NAMES[n % len(NAMES)]} {n}" for n in range(forks)]
    branch = {"do": [{"collect-formula": "top"}], "sequence": "last"}
    for number, name in enumerate(reversed(functions)):
        works = {"do": [{"collect-expression": 0.9}], "sequence": f"S{number}"}
        fails = {**branch, "do": [{"collect-expression": 0.1}, *branch.get("do", [])]}
        branch = {"fork": name, "paths": {"works as it should": works, "fails": fails}}
    sequences = {f"S{n}": {"end-state": "safe <b>"} for n in range(forks)} | {"last": {"end-state": "damage"}}
    return json.dumps(
        {
            "gates": gates,
            "events": events,
            "initiating-events": {"trip": {"event-tree": "paths", "frequency": 2, "per": "year"}},
            "event-trees": {
                "paths": {"functional-events": functions, "sequences": sequences, "start": branch}
            },
        }
    )


def sheets_of(model):
    event_trees, fault_trees = trees_of(model, (), Request(math.inf), Budget())
    return [
        *(event_tree_sheets(tree, 6, "e", Budget()) for tree in event_trees),
        *(fault_tree_sheets(tree, 6, "f", Budget()) for tree in fault_trees),
    ]


@pytest.mark.parametrize("kind", ["labelled", "generated"])
def test_every_sheet_fits_a_page_and_every_transfer_has_its_target(kind):
    files = {"m.yaml": large_model().encode()}
    model = read_model(["m.yaml"], files=files) if kind == "labelled" else generate.plant(200)
    for sheets in sheets_of(model):
        assert len(sheets) > 1
        assert all(figure.width <= WIDTH and figure.height <= HEIGHT for _, figure in sheets)
        text = "".join(part for _, figure in sheets for part in figure.parts)
        ids = re.findall(r' id="([^"]+)"', text)
        assert len(set(ids)) == len(ids) and set(re.findall(r'href="#([^"]+)"', text)) == set(ids)
        targets = [int(name.rpartition("-")[2]) for name in ids if "-to-" in name]
        assert targets == list(range(1, len(targets) + 1))


def test_nothing_is_lost_between_the_sheets(cli, write):
    words = words_in(cli("draw --depth all", write("m.yaml", large_model())).out)
    model = json.loads(large_model())
    labels = [event["label"] for event in model["events"].values() if isinstance(event, dict)]
    for text in (*model["events"], *model["gates"], *labels, *model["event-trees"]["paths"]["sequences"]):
        assert text.replace(" ", "") in words


def test_a_member_of_a_group_is_one_event_unless_its_causes_are_asked_for(cli, write):
    path = write("m.yaml", GROUP)
    words = words_in(cli("draw --digits 3", path).out)
    assert "p2CCFpumps1.00e-02" in words.replace("9.99e-03", "1.00e-02") and "pumps[" not in words
    assert "pumps[p1,p2]" in words_in(cli("draw --common-causes", path).out)


def test_repeated_events_are_marked_even_where_the_other_use_is_not_shown(cli, write):
    model = "gates: {top: {or: [a, b, g]}, g: {and: [a, c]}}\nevents: {a: 0.5, b: 0.5, c: 0.5}"
    path = write("m.yaml", model)
    words = words_in(cli("draw --depth 1 --no-probabilities", path).out)
    assert "a×2" in words and words.count("×2") == 1
    assert "a (×2)" in cli("show", path).out


@needs_chromium
def test_in_a_browser_no_text_is_cut_or_covered_and_the_links_work(cli, write):
    picture = cli("draw --depth all", write("m.yaml", large_model())).out
    # In a frame, Chromium follows the links of a page, but not those of a picture by itself.
    page = write("m.html", f'<!DOCTYPE html><meta charset="utf-8">{picture}')
    seen = probe(
        page,
        """
        const inside = (a, b) => a.left >= b.left && a.right <= b.right
          && a.top >= b.top && a.bottom <= b.bottom;
        const boxed = all("g > rect:first-of-type ~ text"), names = texts => texts.map(t => t.textContent);
        return {
          counts: [boxed.length, all("a").length],
          spilled: names(boxed.filter(t => !inside(box(t), box(t.parentNode.querySelector("rect"))))),
          cropped: names(all("text").filter(t => !inside(box(t), box(t.closest("svg"))))),
          covered: [...overlaps(all("text"), 3), ...overlaps(all(".node > rect:first-of-type"), 0)],
          dead: dead(all("a")),
          foreign: all("img, b, script").length,
        };""",
    )
    assert min(seen.pop("counts")) > 10
    assert seen == {"spilled": [], "cropped": [], "covered": [], "dead": [], "foreign": 0}

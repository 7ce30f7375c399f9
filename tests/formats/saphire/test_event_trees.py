"""However the sequences are listed, each gets just its own conditions."""

import math
import random

import pytest

from ftq.formats.read import read_model
from tests.formats.saphire.support import probability, read_files

CHANCES = {f"T{i}": (i + 1) / 64 for i in range(60)}


def plant(sequences):
    return {
        "m.MARD": "m.FTL\nm.BEI\nm.SQL\nm.ETA",
        "m.FTL": "".join(f"P, {name} =\n{name} OR {name}-X\n^EOS\n" for name in CHANCES),
        "m.BEI": "IE,N,,,,1,,,\n" + "".join(f"{name}-X,1,,,,{p},,,\n" for name, p in CHANCES.items()),
        "m.SQL": "".join(f"P, E, {n} =\n{' '.join(words)} .\n^EOS\n" for n, words in enumerate(sequences)),
        "m.ETA": "E, IE",
    }


def expected(words):
    if any("/" + word in words for word in words):
        return 0
    return math.prod(1 - CHANCES[word[1:]] if word[0] == "/" else CHANCES[word] for word in set(words))


def test_forks_follow_the_order_asked_and_others_bypass_them():
    model = read_files(plant([["/T2", "T3"], ["T2", "T1", "T3"], ["T2", "/T1"], ["T3"]]))
    tree = model.written.event_trees["E"]
    assert list(tree.functional_events) == ["T2", "T1", "T3"]
    paths = tree.start.end.paths
    assert {state: path.end.functional_event for state, path in paths.items()} == {
        "success": "T3",
        "failure": "T1",
        "bypass": "T3",
    }


@pytest.mark.parametrize("seed", range(10))
def test_lists_that_are_empty_equal_contradictory_or_in_any_order(seed):
    rng = random.Random(seed)
    words = [sign + f"T{i}" for i in range(4) for sign in ("", "/")]
    sequences = [rng.choices(words, k=rng.randrange(5)) for _ in range(20)]
    model = read_files(plant(sequences))
    assert [probability(model, f"E-{n}") for n in range(20)] == pytest.approx(list(map(expected, sequences)))


@pytest.mark.parametrize("ending", ["yaml", "xml"])
def test_a_long_tree_stays_within_the_nesting_that_can_be_read_back(cli, write, tmp_path, ending):
    sequences = [[*(f"/T{i}" for i in range(last)), f"T{last}"] for last in range(60)]
    for name, text in plant(sequences).items():
        write(name, text)
    assert cli(f"convert m.MARD -o m.{ending}").code == 0
    model = read_model([str(tmp_path / f"m.{ending}")])
    found = [probability(model, f"E-{n}") for n in range(60)]
    assert found == pytest.approx(list(map(expected, sequences)), rel=1e-12, abs=0)

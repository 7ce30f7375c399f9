"""Damaged models give a model or located errors, never a traceback.

FTQ_FUZZ_ROUNDS=50000 runs it at length; FTQ_FUZZ_SEED varies it.
"""

import os
import random
import re

import pytest

from ftq.errors import ModelError
from ftq.formats.read import read_model
from ftq.formats.survey import survey
from tests.formats.support import MODELS, SAMPLES

ROUNDS = int(os.environ.get("FTQ_FUZZ_ROUNDS", "100"))
SEED = os.environ.get("FTQ_FUZZ_SEED", "0")
ORIGINALS = [
    MODELS / "everything.yaml",
    MODELS / "everything.xml",
    SAMPLES / "pressure-trip.yaml",
    SAMPLES / "matrices" / "series-4.yaml",
]
WORD = rb"[\w.-]+"
PARTS = (
    WORD,
    WORD,
    rb"\b\d[\d.e-]*",
    rb"\{[^{}]*\}",
    rb"\[[^][]*\]",
    rb"<[^<>]*/>",
    rb' [\w-]+="[^"]*"',
    rb".*\n",
    rb"(?s).",
)
ODDITIES = [
    *b"0 1 -1 2 0.5 1e308 1e-320 1e99999999999999999999 nan 0,5 [] {} ~ '' true".split(),
    *b"&x *x <<: ? !t --- include joint require a.b . &#0; &x; \xff \x00 \xc2\xb2".split(),
    *(b"", b"\t", b"\n", b"{a: [b]}", b'"\\0"', b'<include href="m"/>', b"<label/>", b"include: m\n"),
]


def damaged(content, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        if matches := list(re.finditer(rng.choice(PARTS), content)):
            place, other = rng.choice(matches), rng.choice(matches)[0]
            new = rng.choice(
                (other, other, place[0] + other, b"", rng.choice(ODDITIES), rng.choice(ODDITIES))
            )
            content = content[: place.start()] + new + content[place.end() :]
    return content


@pytest.mark.parametrize("path", ORIGINALS, ids=lambda path: path.name)
def test_damage_gives_a_model_or_located_errors(path, tmp_path):
    original = path.read_bytes()
    for number in range(ROUNDS):
        content = damaged(original, random.Random(f"{SEED}/{number}"))
        (tmp_path / "m").write_bytes(content)  # left behind for whoever reads a failure
        try:
            model = read_model(["m"], files={"m": content})
        except ModelError as error:
            assert error.messages
            for (file, line), text in error.messages:
                assert file == "m" and line >= 1 and text
        else:
            assert model.matrix or set(model.tops) <= set(model.gates)
            assert survey(str(tmp_path / "m")).is_model

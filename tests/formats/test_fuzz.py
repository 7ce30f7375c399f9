"""Damaged models give a model or located errors, never a traceback.

FTQ_FUZZ_ROUNDS=50000 runs it at length; FTQ_FUZZ_SEED varies it.
"""

import gzip
import io
import os
import random
import re
import zipfile

import pytest

from ftq.errors import ModelError
from ftq.formats.read import read_model
from ftq.formats.survey import survey
from ftq.formats.tables.writer import write_xlsx
from tests.formats.support import MODELS, SAMPLES
from tests.formats.tables.support import edited

ROUNDS = int(os.environ.get("FTQ_FUZZ_ROUNDS", "100"))
SEED = os.environ.get("FTQ_FUZZ_SEED", "0")
ORIGINALS = [
    MODELS / "everything.yaml",
    MODELS / "everything.xml",
    SAMPLES / "pressure-trip.yaml",
    SAMPLES / "matrices" / "series-4.yaml",
    MODELS / "phases.yaml",
    MODELS / "phases.xml",
    MODELS / "pumps.opsa",
    MODELS / "pumps.ftp",
    MODELS / "pumps.dft",
]
LOGIC = b"gates: {top: {or: [valve, pump, fan, trip, leak, bypass]}}\nevents: {pump: 0.1, bypass: false}"
WORKBOOK = write_xlsx(read_model(["m", "t"], files={"m": LOGIC, "t": (MODELS / "pumps.csv").read_bytes()}))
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
    *b'; , = " + * - /* // % I ENDTREE PROCESS IMPORT fdep toplevel 2of3 name rate year 8,760'.split(),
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
        (tmp_path / path.name).write_bytes(content)  # left behind for whoever reads a failure
        if model := model_or_located_errors({path.name: content}):
            assert model.matrix or set(model.tops) <= {*model.gates, *model.sums}
            assert survey(str(tmp_path / path.name)).is_model


def model_or_located_errors(files):
    try:
        return read_model(list(files), files=files, converting=True)
    except ModelError as error:
        assert error.messages
        for (file, line), text in error.messages:
            assert file in files and line >= 1 and text
        return None


def damaged_table(rng):
    return damaged((MODELS / "pumps.csv").read_bytes(), rng)


def damaged_sheet(rng):
    sheet = zipfile.ZipFile(io.BytesIO(WORKBOOK)).read("xl/worksheets/sheet1.xml")
    return edited(WORKBOOK, sheet, damaged(sheet, rng))


def damaged_archive(rng):
    return damaged(rng.choice((WORKBOOK, gzip.compress((MODELS / "pumps.csv").read_bytes(), mtime=0))), rng)


@pytest.mark.parametrize("table", [damaged_table, damaged_sheet, damaged_archive])
def test_a_damaged_table_gives_a_model_or_located_errors(table):
    for number in range(ROUNDS):
        files = {"m.yaml": LOGIC, "t.csv": table(random.Random(f"{SEED}/{number}"))}
        if model := model_or_located_errors(files):
            assert {"valve", "fan", "trip", "leak"} <= {*model.events, *model.house_events}

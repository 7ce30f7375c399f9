"""Gzipped files, by every route."""

import gzip
import io
import tracemalloc

import pytest

from ftq.errors import ModelError
from ftq.formats import files
from ftq.formats.files import File, Files
from ftq.formats.read import read_model
from ftq.formats.survey import contents
from tests.formats.support import MODELS, YAML, assert_error, meaning, read

PACKED = gzip.compress(YAML.encode(), mtime=0)


@pytest.mark.parametrize("name", ["everything.yaml", "everything.xml", "pumps.ftp"])
def test_a_packed_file_is_the_same_model(name):
    content = (MODELS / name).read_bytes()
    assert meaning(read(gzip.compress(content), f"{name}.GZ")) == meaning(read(content, name))


def test_standard_input_in_two_members(monkeypatch):
    packed = gzip.compress(YAML[:9].encode()) + gzip.compress(YAML[9:].encode())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(packed)))
    assert "Kühler" in read_model(["-"]).events


@pytest.mark.parametrize("target", ["data.csv.gz", "data.csv"])
def test_an_include(write, tmp_path, target):
    path = str(write("m.yaml", f"include: {target}\ngates: {{top: a}}"))
    (tmp_path / "data.csv.gz").write_bytes(gzip.compress(b"name,probability\na,0.25"))
    for served in (None, contents([path])):
        assert read_model([path], files=served).events["a"].probability.value == 0.25


def test_a_folder(cli, tmp_path):
    (tmp_path / "good.yaml.gz").write_bytes(PACKED)
    (tmp_path / "short.yaml.gz").write_bytes(PACKED[:-9])
    (tmp_path / "log.gz").write_bytes(gzip.compress(b"nothing"))
    models = cli("batch . -m exact --format json").json["models"]
    assert [model["status"] for model in models] == ["ok", "skipped", "error"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PACKED[:-9], "cut short"),
        (PACKED[:-8] + bytes(8), "damaged"),
        (PACKED + b"more", "damaged"),
        (gzip.compress(PACKED, mtime=0), "packed twice"),
    ],
)
def test_faults(content, words):
    assert_error(content, 1, words)


def test_the_unpacked_size_counts_and_is_not_held(monkeypatch):
    monkeypatch.setattr(files, "MAX_MODEL_BYTES", 8 << 20)
    packed = gzip.compress(bytes(1 << 20)) * 64
    tracemalloc.start()
    try:
        with pytest.raises(ModelError, match="larger than the limit"):
            read(packed)
        assert tracemalloc.get_traced_memory()[1] < 4 << 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("command", "name"), [("convert", "o.xml"), ("convert", "o.xlsx"), ("cutsets", "o.csv")]
)
def test_output_is_packed_by_its_ending(cli, write, tmp_path, command, name):
    write("m.yaml", YAML)
    assert cli(command, f"m.yaml -o {name}").code == cli(command, f"m.yaml -o {name}.gz").code == 0
    packed = (tmp_path / f"{name}.gz").read_bytes()
    assert gzip.decompress(packed) == (tmp_path / name).read_bytes()
    assert packed[4:8] == bytes(4)  # no date


@pytest.mark.parametrize("serve", [False, True])
def test_a_windows_path_is_located(write, serve):
    by = File(str(write("m", "")), b"", "")
    served = {str(write(name, "")): b"" for name in ("Data/a.BEI", "Data/b.FTL.gz")}
    locate = Files(served=served if serve else None).locate
    assert locate("DATA\\A.bei", by) == "Data/a.BEI"
    assert locate(".\\data\\b.ftl", by) == "Data/b.FTL.gz"
    assert locate("data\\c", by) is None
    assert locate("..\\c", by) == "..\\c"

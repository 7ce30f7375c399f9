import errno
import gzip
import os
import re
import signal
import subprocess
import sys
import time

import pytest

from ftq.analyses.batch import quantify as batch


def tree(p):
    return f"gates:\n  top: {{and: [a, b]}}\nevents: {{a: {p}, b: 0.5}}\n"


@pytest.fixture
def models(write):
    """models/m1.yaml to m4.yaml, whose tops have the probabilities 0.05 to 0.2."""
    for number in range(1, 5):
        write(f"models/m{number}.yaml", tree(number / 10))


def column(outcome, key):
    return [model[key] for model in outcome.json["models"]]


def values(outcome):
    return [tops[0]["results"][0]["value"] if tops else None for tops in column(outcome, "tops")]


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(item) for key, item in value.items() if key not in ("seconds", "resumed")}
    return [timeless(item) for item in value] if isinstance(value, list) else value


def sabotage(monkeypatch, name, action):
    """Workers are forked, so they inherit this."""
    quantify = batch.quantify

    def instead(model, *others, **options):
        if model.name == name:
            action()
        return quantify(model, *others, **options)

    monkeypatch.setattr(batch, "quantify", instead)


def test_which_files_are_skipped(cli, write):
    write("m/whole.yaml", "include: [parts/data.yaml]\ngates:\n  top: {or: [a]}")
    write("m/parts/data.yaml", "events: {a: 0.25}")
    write("m/broken.yaml", "gates: {")
    write("m/orphan.yaml", "events: {a: 0.25}")
    write("m/compose.yml", "services: {web: {image: x}}")
    write("m/README.md", "gates:\n  - quoted: here: badly")
    write("m/odd.txt", tree(0.2))
    write("m/.git/config", "[core]")
    outcome = cli("batch m -m exact --format json")
    assert list(zip(column(outcome, "path"), column(outcome, "status"), strict=True)) == [
        ("m/.git", "skipped"),
        ("m/README.md", "skipped"),
        ("m/broken.yaml", "error"),
        ("m/compose.yml", "skipped"),
        ("m/odd.txt", "ok"),
        ("m/orphan.yaml", "error"),
        ("m/parts/data.yaml", "skipped"),
        ("m/whole.yaml", "ok"),
    ]
    assert outcome.code == 2
    assert "Skipped m/parts/data.yaml: included by m/whole.yaml." in cli("batch m -m exact").out
    named = cli("batch m/compose.yml m/parts/data.yaml m/whole.yaml nowhere.yaml -m exact --format json")
    assert column(named, "status") == ["error", "error", "ok", "error"]


@pytest.mark.parametrize(
    ("name", "content", "status"),
    [
        ("empty.yaml", b"", "error"),
        ("blank.xml", b"\xef\xbb\xbf\n", "error"),
        ("model.yaml.txt", b"gatse: {", "error"),
        ("model.ymal", b"  gates: {", "error"),
        ("model.txt", b"Gates: {", "error"),
        ("model.txt", b"gtaes:\n  top: {and: [a, b]}", "error"),
        ("model.txt", "gates: {".encode("utf-16"), "error"),
        ("model.ymal", "gatse: {".encode("utf-16-be"), "error"),
        ("model", b'{"gates": {', "error"),
        ("comments.yaml", b"# To do", "skipped"),
        ("notes.txt", b"To do: check: the gates", "skipped"),
        (".gitkeep", b"", "skipped"),
        (".m1.yaml.swp", b"\0gates:", "skipped"),
    ],
)
def test_a_misnamed_or_emptied_model_is_not_skipped(cli, models, tmp_path, name, content, status):
    (tmp_path / "models" / name).write_bytes(content)
    outcome = cli("batch models -m exact --format json")
    assert (
        dict(zip(column(outcome, "path"), column(outcome, "status"), strict=True))[f"models/{name}"] == status
    )


def test_files_that_include_each_other_are_not_all_skipped(cli, write, models):
    write("models/a.yaml", "include: [b.yaml]\ngates:\n  top: {or: [missing]}")
    write("models/b.yaml", "include: [a.yaml]")
    assert column(cli("batch models -m exact --format json"), "status")[:2] == ["error", "skipped"]


def test_links_are_followed_and_nothing_goes_unlisted(cli, write, tmp_path):
    write("m/a.yaml", tree(0.2))
    for name, target in {"b.yaml": "a.yaml", "dangling.yaml": "absent", "loop": "."}.items():
        (tmp_path / "m" / name).symlink_to(target)
    outcome = cli("batch m m/a.yaml -m exact --format json")
    assert column(outcome, "status") == ["ok", "ok", "error", "skipped"]


@pytest.mark.parametrize(
    "arguments",
    [
        "empty",
        "models -m nonsense",
        "models --with missing.yaml",
        "models --jobs 2 --scheduler inproc://unused",
        "models --worker-wait 5",
        "models -o models/m1.yaml",
    ],
)
def test_bad_command_lines(cli, write, models, arguments):
    write("empty/README.md", "")
    outcome = cli("batch", arguments)
    assert (outcome.code, outcome.out) == (2, "")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_killed_worker_costs_its_own_row(cli, models, monkeypatch, jobs):
    with monkeypatch.context() as patch:
        sabotage(patch, "m2", lambda: os.kill(os.getpid(), signal.SIGKILL))
        outcome = cli(f"batch models -m exact --format json --jobs {jobs}")
    assert (outcome.code, values(outcome)) == (4, [0.05, None, 0.15, 0.2])
    assert "killed by signal 9" in column(outcome, "error")[1]
    again = cli("batch models -m exact --format json --resume")
    assert (values(again), column(again, "resumed")) == ([0.05, 0.1, 0.15, 0.2], [True, False, True, True])


def test_a_model_whose_worker_was_killed_once_is_run_again(cli, models, monkeypatch, tmp_path, cache):
    def die_once():
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)

    sabotage(monkeypatch, "m2", die_once)
    outcome = cli("batch models -m exact --format json --jobs 2")
    assert (outcome.code, values(outcome)) == (0, [0.05, 0.1, 0.15, 0.2])
    (journal,) = cache.rglob("*.jsonl")
    assert journal.read_text().count("\n{") == 4


@pytest.mark.parametrize(("allowed", "code"), [(1, 0), (0, 3)])
def test_a_system_that_is_out_of_processes(cli, models, monkeypatch, allowed, code):
    fork, forks = os.fork, iter(range(100))

    def scarce():
        if next(forks) >= allowed:
            raise OSError(errno.EAGAIN, "no more processes")
        return fork()

    monkeypatch.setattr(os, "fork", scarce)
    outcome = cli("batch models -m exact --jobs 3")
    assert outcome.code == code and (
        "cannot start a process" in outcome.err if code else "4 ok" in outcome.out
    )


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_busy_workers_end_with_their_parent(models, tmp_path, ending):
    """The worker inherits standard error, so that pipe closes only when it has gone."""
    os.mkfifo(tmp_path / "last.yaml")
    command = [sys.executable, "-m", "ftq", "batch", "last.yaml", "--time-limit", "600"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, cwd=tmp_path) as process:
        with open(tmp_path / "last.yaml", "w"):
            process.send_signal(ending)
            process.communicate(timeout=60)
        assert process.returncode == -ending


def test_a_hang_costs_its_own_row(cli, models, monkeypatch):
    sabotage(monkeypatch, "m1", lambda: time.sleep(600))
    outcome = cli("batch models -m exact --format json --time-limit 1")
    assert (outcome.code, column(outcome, "status")) == (3, ["limit", "ok", "ok", "ok"])


def test_an_interrupted_batch_resumes(cli, models, tmp_path, cache):
    """A model that is a pipe keeps the batch waiting, and being empty it starts last."""
    os.mkfifo(tmp_path / "last.yaml")
    arguments = "batch models last.yaml -m exact --jobs 1 -o out.json"
    command = [sys.executable, "-m", "ftq", *arguments.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        with open(tmp_path / "last.yaml", "w"):  # returns once the worker has got that far
            os.killpg(process.pid, signal.SIGINT)
            _, err = process.communicate(timeout=60)
        assert process.returncode == 130 and "4 of 5 models are done" in err
        with pytest.raises(ProcessLookupError):  # no worker is left
            os.killpg(process.pid, 0)
    assert not (tmp_path / "out.json").exists()
    (journal,) = cache.glob("ftq/batch/*")
    journal.write_text(journal.read_text() + '{"format": 1, "path": "torn')
    (tmp_path / "last.yaml").unlink()
    (tmp_path / "last.yaml").write_text(tree(1))
    resume = "batch models last.yaml -m exact --format json --resume"
    outcome = cli(resume)
    assert column(outcome, "resumed") == [False, True, True, True, True]
    assert values(outcome) == [0.5, 0.05, 0.1, 0.15, 0.2]
    assert all(column(cli(resume), "resumed"))


def test_resuming_notices_every_change(cli, write):
    write("m/a.yaml", "include: [part.yaml]\ngates:\n  top: {and: [a, s]}")
    write("m/part.yaml", "events: {a: 0.5}")
    write("shared.yaml", "events: {s: 0.5}")

    def run(options=""):
        outcome = cli("batch m --with shared.yaml -m exact --resume --format json", options)
        return column(outcome, "resumed")[0], values(outcome)[0]

    assert [run(), run("--jobs 1")] == [(False, 0.25), (True, 0.25)]
    write("m/part.yaml", "events: {a: 0.25}")
    assert run() == (False, 0.125)
    write("shared.yaml", "events: {s: 0.25}")
    assert run() == (False, 0.0625)
    assert [run("--set a=1"), run("--time-limit 30"), run()] == [
        (False, 0.25),
        (False, 0.0625),
        (True, 0.0625),
    ]


def test_saved_results_print_as_fresh_ones(cli, write, models):
    write("models/warned.yaml", "gates:\n  top: {or: [a, a]}\nevents: {a: 0.1}")
    fresh, saved = cli("batch models --format json"), cli("batch models --format json --resume")
    assert all(column(saved, "resumed"))
    assert (timeless(saved.json), saved.err) == (timeless(fresh.json), fresh.err)
    assert "5 files: 5 ok (5 resumed)" in cli("batch models --resume").out


def test_a_large_journal_keeps_only_the_latest_results(cli, write, models, monkeypatch, cache):
    cli("batch models")
    write("models/m1.yaml", tree(0.5))
    cli("batch models")
    monkeypatch.setattr("ftq.analyses.batch.journal._COMPACT_ABOVE", 0)
    write("models/m2.yaml", tree(0.6))
    cli("batch models --resume")
    (journal,) = cache.rglob("*.jsonl")
    assert sum(map(bool, journal.read_text().splitlines())) == 4 + 1
    resumed = cli("batch models --format json --resume")
    assert all(column(resumed, "resumed")) and values(resumed) == pytest.approx([0.25, 0.3, 0.15, 0.2])


def test_a_journal_that_cannot_be_written_is_a_warning(cli, write, models, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(write("a-file", "")))
    outcome = cli("batch models -m exact")
    assert (outcome.code, outcome.err.count("cannot save")) == (0, 1)


def test_a_resumed_batch_keeps_measures_and_units_apart(cli, write):
    write("m/a.yaml", "gates: {top: {and: [i, a]}}\nevents: {i: {frequency: 8760, per: year}, a: 0.5}")

    def run(options=""):
        outcome = cli("batch m -m exact --resume --format json", options)
        (top,) = column(outcome, "tops")[0]
        return column(outcome, "resumed")[0], top["measure"], top["unit"], values(outcome)[0]

    for resumed in (False, True):
        assert run() == (resumed, "frequency", "per year", pytest.approx(4380))
        assert run("--per hour") == (resumed, "frequency", "per hour", pytest.approx(0.5))
        assert run("--measure average-frequency")[:2] == (resumed, "average-frequency")
    assert "per year" in cli("batch m -m exact --resume").out


def test_a_journal_from_before_measures_resumes(cli, models, cache):
    fresh = cli("batch models -m exact --format json")
    (journal,) = cache.rglob("*.jsonl")
    journal.write_text(re.sub(r', "measure": \[[^]]*\]', "", journal.read_text()))
    saved = cli("batch models -m exact --format json --resume")
    assert "measure" not in journal.read_text() and all(column(saved, "resumed"))
    assert timeless(saved.json) == timeless(fresh.json)


def test_a_hole_is_no_full_answer(cli, write):
    write("m/a.yaml", "gates: {top: {or: [i, a]}}\nevents: {i: {frequency: 1, per: year}, a: 0.5}")
    outcome = cli("batch m -m exact --format json")
    assert (outcome.code, column(outcome, "status")) == (3, ["limit"]) and "nothing has a rate" in outcome.err


def test_gzipped_models_and_tables(cli, write, tmp_path):
    write("m/data.csv", "name,probability\ns,0.5\n")
    write("m/results.csv", "path,status\n")
    write("m/notes.tdf", "Not a misspelt Galileo file.")
    (tmp_path / "m/a.YAML.gz").write_bytes(gzip.compress(b"gates: {top: {and: [a, s]}}\nevents: {a: 0.5}"))
    (tmp_path / "m/cut.xml.gz").write_bytes(gzip.compress(b"<opsa-mef/>")[:-9])
    (tmp_path / "m/log.gz").write_bytes(gzip.compress(b"Nothing happened."))
    for resumed in (False, True):
        outcome = cli("batch m --with m/data.csv -m exact --format json --resume")
        assert column(outcome, "status") == ["ok", "error", "skipped", "skipped", "skipped", "skipped"]
        assert (values(outcome)[0], column(outcome, "resumed")[0]) == (0.25, resumed)


def test_by_modules_is_passed_on_and_saved_apart(cli, write):
    write("m/a.yaml", "gates: {top: {and: [{or: [a, b, c]}, d]}}\nevents: {a: 0.5, b: 0.5, c: 0.5, d: 0.5}")
    for options in ("", "--by-modules"):
        outcome = cli("batch m -m rare-event --resume --format json", options)
        alone = cli("quantify m/a.yaml -m rare-event --format json", options)
        assert column(outcome, "resumed") == [False]
        assert timeless(column(outcome, "tops")[0]) == timeless(alone.json["tops"])

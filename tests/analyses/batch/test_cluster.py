"""Batches on a real Dask cluster: a scheduler on 127.0.0.1, and workers in processes that can be killed.

The plug-in `held` keeps a job running for as long as the file `hold/MODEL` exists, and leaves the number of
its process and of its worker in `started/`. So the tests act in mid-run without depending on the clock.
"""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.analyses.batch.test_batch import timeless, tree, values

PLUG_IN = """
import os, pathlib, time
import ftq

def run(problem):
    folder, name = pathlib.Path(__file__).parent, problem.model.name
    (folder / "started" / f"{name} {os.getpid()} {os.getppid()}").touch()
    while (folder / "hold" / name).exists():
        time.sleep(0.02)
    return ftq.Result.upper_bound(1.0, [], memory=problem.budget.memory.limit)

HELD = ftq.Quantifier(run, "upper", "Waits.")
"""
GIGABYTE = 1 << 30


def until(condition):
    """The condition's first true value. The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def has_ended(pid):
    import psutil  # Dask needs it

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Cluster:
    def __init__(self, folder, local):
        self.folder, self.local, self.processes = folder, local, []
        self.address = local.scheduler_address
        self.environment = {
            **os.environ,
            "PYTHONPATH": os.pathsep.join([str(folder), *filter(None, sys.path)]),
        }

    def start(self, *arguments, **options):
        process = subprocess.Popen([sys.executable, "-m", *arguments], env=self.environment, **options)
        self.processes.append(process)
        return process

    def worker(self, threads=1):
        options = (
            f"--host 127.0.0.1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0 --nthreads {threads}"
        )
        options += f" --memory-limit {GIGABYTE} --local-directory ."
        quiet = {"stderr": subprocess.DEVNULL, "cwd": self.folder / "elsewhere"}
        return self.start("distributed.cli.dask_worker", self.address, *options.split(), **quiet)

    def batch(self, options=""):
        """Start `ftq batch` on the folder `models`."""
        words = f"batch models -m exact -m held --format json --scheduler {self.address} {options}".split()
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return self.start("ftq", *words, cwd=self.folder, text=True, **pipes)

    def hold(self, name):
        (self.folder / "hold" / name).touch()

    def release(self, name):
        (self.folder / "hold" / name).unlink()

    def started(self, name, times=1):
        """Wait until a model has started so often. Then the (process, worker) of each start."""
        until(lambda: len(list(self.folder.glob(f"started/{name} *"))) >= times)
        return [tuple(map(int, path.name.split()[1:])) for path in self.folder.glob(f"started/{name} *")]


@pytest.fixture
def cluster(write, tmp_path):
    """A scheduler without workers, and two models. The larger, `first`, starts before `second`."""
    distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    write("held.py", PLUG_IN)
    write("held-1.dist-info/METADATA", "Name: held\nVersion: 1")
    write("held-1.dist-info/entry_points.txt", "[ftq.quantifiers]\nheld = held:HELD")
    write("models/first.yaml", tree(0.2) + "# longer")
    write("models/second.yaml", tree(0.4))
    for name in ("hold", "started", "elsewhere"):
        (tmp_path / name).mkdir()
    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "elsewhere"),
    ) as local:
        cluster = Cluster(tmp_path, local)
        yield cluster
        for process in cluster.processes:
            with process:
                process.kill()


def finish(batch):
    """The exit code, the JSON of each model, and standard error."""
    out, err = batch.communicate(timeout=120)
    return batch.returncode, json.loads(out)["models"] if out else [], err


def exact(models):
    return [model["tops"][0]["results"][0]["value"] if model["tops"] else None for model in models]


def saved(cache):
    """The paths in the journal, one for each line."""
    lines = [line for path in cache.rglob("*.jsonl") for line in path.read_text().splitlines() if line]
    return [json.loads(line)["path"] for line in lines]


def test_a_missing_extra_says_what_to_install(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("batch --scheduler inproc://unused", write("a.yaml", tree(0.1)))
    assert outcome.code == 2 and "ftq[cluster]" in outcome.err


def test_a_cluster_gives_the_local_results(cli, write, cluster):
    write("m/a.yaml", "include: [parts/a.yaml]\ngates:\n  top: {and: [a, s]}")
    write("m/parts/a.yaml", "events: {a: 0.25}")
    write("m/broken.yaml", "include: [absent.yaml]\ngates: {top: {or: [x]}}")
    write("shared.yaml", "events: {s: 0.5}")
    cluster.worker(threads=2)  # in another folder, where these paths lead nowhere
    command = "batch m --with shared.yaml -m exact -m mcub --format json"
    remote, local = cli(command, "--worker-wait 120 --scheduler", cluster.address), cli(command)
    assert values(remote) == [0.125, None, None]
    assert (remote.code, timeless(remote.json)) == (local.code, timeless(local.json))


def test_killed_workers_and_processes_lose_no_result_and_repeat_none(cluster, cache):
    cluster.hold("second")
    worker, batch = cluster.worker(), cluster.batch("--worker-wait 120 --memory-limit 8G")
    (one,) = cluster.started("second")
    os.kill(one[0], signal.SIGKILL)
    (two,) = set(cluster.started("second", times=2)) - {one}
    until(lambda: saved(cache))
    worker.kill()
    until(lambda: has_ended(two[0]))  # though it is still held
    cluster.release("second")
    cluster.worker(threads=2)
    code, models, err = finish(batch)
    assert (code, exact(models)) == (0, [0.1, 0.2])
    assert saved(cache) == ["models/first.yaml", "models/second.yaml"]
    assert len(cluster.started("first")) == 1
    alone, one_of_two = (model["tops"][0]["results"][1]["details"]["memory"] for model in models)
    assert GIGABYTE / 4 < one_of_two < GIGABYTE / 2 < alone < GIGABYTE
    assert err.count("overrides --memory-limit") == 1


def test_ctrl_c_cancels_the_job_and_the_last_workers_death_ends_it(cluster, cache):
    cluster.hold("second")
    worker, batch = cluster.worker(), cluster.batch("--worker-wait 120 --time-limit 600")
    ((process, _),) = cluster.started("second")
    until(lambda: saved(cache))
    batch.send_signal(signal.SIGINT)
    code, models, err = finish(batch)
    assert (code, models) == (130, []) and "1 of 2 models are done" in err and "Traceback" not in err
    until(lambda: has_ended(process) and not cluster.local.scheduler.tasks)

    batch = cluster.batch("--worker-wait 0 --time-limit 600 --resume")
    cluster.started("second", times=2)
    worker.kill()
    code, models, err = finish(batch)
    assert (code, exact(models)) == (4, [0.1, None])
    assert "has lost its last worker" in models[1]["error"] and "--resume" in err


def test_a_scheduler_that_goes_away_ends_the_batch(cluster):
    batch = cluster.batch("--worker-wait 120")
    until(lambda: len(cluster.local.scheduler.tasks) == 2)
    cluster.local.close()
    code, models, err = finish(batch)
    assert (code, exact(models)) == (4, [None, None])
    assert "no workers yet" in err and "gone" in err and "Traceback" not in err

"""A signal stops the run wherever it lands, and what handles it is left to finish."""

import signal
import subprocess
import sys

import pytest

PROGRAM = """
import signal, time
from ftq.budget import Budget, enforced
from ftq.cli import main

class Finalized:
    def __init__(self, action):
        self.action = action
    def __del__(self):
        self.action()

def send():
    signal.raise_signal({number})

def work(invocation):
{work}
    time.sleep(20)
    return 0

main.shortcut.parse = lambda arguments: (type("Command", (), {{"run": work}}), {{}})
main.main()
"""
DROPPING = {
    "finalizer": "    Finalized(send)",
    "library": "    try: send()\n    except BaseException: pass",
    "kernel": """
    from ftq.kernel.table import Block
    budget = Budget()
    budget.memory.give = lambda size: send()
    Block(budget, 8)
    """,
}


def ended(work, number=signal.SIGINT):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM.format(work=work, number=int(number))],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # a shell's background jobs ignore Ctrl-C
    )
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
@pytest.mark.parametrize("work", DROPPING.values(), ids=DROPPING)
def test_an_interrupt_that_is_dropped_is_raised_again(work, number, code):
    assert ended(work, number) == (code, "", "ftq: interrupted.\n")


def test_a_slow_clean_up_is_not_interrupted():
    work = """
    try: send()
    finally:
        try: raise OSError
        except OSError: time.sleep(0.5)
        print("clean")
    """
    assert ended(work) == (130, "clean\n", "ftq: interrupted.\n")


def test_a_time_limit_that_passes_in_a_finalizer_prints_no_traceback():
    work = """
    with enforced(Budget(0.1)):
        Finalized(lambda: time.sleep(20))
        time.sleep(20)
    """
    code, _, message = ended(work)
    assert (code, message.count("\n")) == (3, 1)
    assert "the time limit of 0.1 s was reached" in message

"""Prime implicants from pyeda's complete sum: an engine that shares no algorithm with the kernel.

pyeda cannot be interrupted inside its C code. So it runs in this process only on trees that it is sure to
finish, and on others in a process of its own, which can be stopped.
"""

import pickle
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ftq.budget import Budget, available_memory
from ftq.cutsets.family import Family, LiteralTable, family_of
from ftq.errors import LimitReached
from ftq.limits.engine import PYEDA_EVENTS, PYEDA_STEPS, PYEDA_TERMS
from ftq.logic.circuit import Circuit, circuit, reachable_literals
from ftq.logic.graph import Graph

Term = frozenset[int]  # literals of the graph

_LONGEST_WAIT = 86_400.0  # seconds at a time: the system's timeouts overflow at 24 days


def derive_if_quick(
    graph: Graph, literals: LiteralTable, budget: Budget, *, coherent: bool, prime: bool
) -> Family | None:
    """The products of a small tree, or None where pyeda would be slow."""
    if graph.variables > PYEDA_EVENTS[coherent] or len(graph.gates) > PYEDA_STEPS:
        return None
    steps = circuit(graph, budget)
    terms = complete_sum(steps, PYEDA_TERMS) if len(steps.operands) <= 2 * PYEDA_STEPS else None
    return None if terms is None else _family(terms, literals, budget, prime)


def derive(graph: Graph, literals: LiteralTable, budget: Budget, *, coherent: bool, prime: bool) -> Family:
    """The products of any tree, within the budget."""
    quick = derive_if_quick(graph, literals, budget, coherent=coherent, prime=prime)
    return quick or _family(_in_subprocess(circuit(graph, budget), budget), literals, budget, prime)


def complete_sum(steps: Circuit, most_terms: float) -> list[Term] | None:
    """All prime implicants, or None once a sum on the way would have more than `most_terms` terms."""
    from pyeda.boolalg.expr import And, Or, Zero, exprvar

    first = 2 * (steps.variables + 1)
    sums: dict[int, Any] = {0: Zero, 1: ~Zero}
    literal_of = {}  # by pyeda's own number
    for literal in range(2, first, 2):
        sums[literal] = x = exprvar("x", literal)
        sums[literal + 1] = ~x
        literal_of.update({x.uniqid: literal, -x.uniqid: literal + 1})
    for literal in sorted(reachable_literals(steps)):
        if literal >= first:
            a, b = (sums[operand] for operand in steps.inputs(literal))
            sizes = len(_terms(a)), len(_terms(b))
            if (sizes[0] + sizes[1] if literal & 1 else sizes[0] * sizes[1]) > most_terms:
                return None
            sums[literal] = (Or if literal & 1 else And)(a, b).to_dnf()
    whole = sums[steps.root].complete_sum()
    return [frozenset(literal_of[x.uniqid] for x in term) for term in _terms(whole)]


def _terms(dnf: Any) -> Any:
    return [()] if dnf.is_one() else [] if dnf.is_zero() else dnf.cover


def _family(terms: Sequence[Term], literals: LiteralTable, budget: Budget, prime: bool) -> Family:
    """The prime implicants as a family; or the minimal cut sets, by dropping negations and absorbing."""
    if not prime:
        terms = _minimal({frozenset(x for x in term if not x & 1) for term in terms}, budget)
    sets = [[literals.label_of_event[(x >> 1) - 1] + (x & 1) for x in term] for term in terms]
    return family_of(sets, literals, budget)


def _minimal(terms: set[Term], budget: Budget) -> list[Term]:
    kept: list[Term] = []
    for term in sorted(terms, key=len):
        budget.check()
        if not any(map(term.issuperset, kept)):
            kept.append(term)
    return kept


def _in_subprocess(steps: Circuit, budget: Budget) -> list[Term]:
    from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired

    budget.report("pyeda is deriving the products")
    memory = max(1, min(budget.memory.free, available_memory()))
    job: bytes | None = pickle.dumps((steps, memory, budget.seconds_left))
    with Popen([sys.executable, "-P", "-m", __name__], stdin=PIPE, stdout=PIPE, stderr=DEVNULL) as child:
        try:
            answer = None
            while answer is None:
                if not budget.seconds_left:
                    raise LimitReached("pyeda did not finish within the time limit. Try --engine native")
                with suppress(TimeoutExpired):
                    answer, _ = child.communicate(job, timeout=min(budget.seconds_left, _LONGEST_WAIT))
                job = None
        finally:
            child.kill()
    if child.returncode:
        raise LimitReached("pyeda ran out of memory or stack. Try --engine native")
    terms: list[Term] = pickle.loads(answer)
    return terms


def _serve() -> None:
    """The child process: read a circuit and its limits, and write its prime implicants."""
    import resource
    import signal

    steps, memory, seconds = pickle.load(sys.stdin.buffer)
    signal.alarm(int(min(seconds + 2, 2**31 - 1)))  # ends it, should the parent have been killed
    resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pickle.dump(complete_sum(steps, float("inf")), sys.stdout.buffer)


if __name__ == "__main__":
    _serve()

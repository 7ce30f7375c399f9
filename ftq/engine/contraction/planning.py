"""Finds a cheap order in which to contract a network, and the indices to slice so that it fits in memory.

The minimum-degree heuristic gives a tree decomposition, and bucket elimination (Dechter, 1999) turns that
into a contraction tree. Annealing then improves the tree, often a millionfold. To *slice* an index is to
contract the network once for each of its values, as in Gray and Kourtis, "Hyper-optimized tensor network
contraction" (2021). Every choice follows from the seed, so a network has the same plan on any machine.
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ftq.budget import Budget
from ftq.engine.contraction.network import Merge, Network, OpenIndices
from ftq.kernel.annealing import MAX_RANK, Annealer
from ftq.limits.engine import MAX_SLICE_COST, MAX_SLICE_OVERHEAD, MAX_SLICED_INDICES, TENSOR_TRAFFIC

_COOLING = [0.6 * 0.9**stage for stage in range(23)]  # temperatures, down to where little moves
_REHEATING = (0.2, 0.15, 0.1, 0.06)  # after each slice: enough to adapt the tree, not to lose it
_REHEATING_SHARE = 0.015  # of the sweeps, at each of those temperatures


class Plan(NamedTuple):
    """The merges of one slice, the sliced indices, and the cost of all slices in multiplications."""

    merges: Sequence[Merge]
    sliced: Sequence[int]
    cost: float
    fits: bool  # no tensor is above the rank that was asked for


def find_plan(network: Network, rank: int, sweeps: int, seed: int, budget: Budget) -> Plan | None:
    """A plan with tensors of at most `rank` indices, if possible. None if the network is far too wide."""
    order = _minimum_degree(network, seed, budget)
    if order is None:
        return None
    indices, merges = _bucket_elimination(network, order)
    if max(map(len, indices.of)) > MAX_RANK:
        return None
    annealer = Annealer(budget, indices.of, merges, TENSOR_TRAFFIC, seed)

    def anneal(temperatures: Sequence[float], sweeps_each: float) -> None:
        for temperature in temperatures:
            annealer.anneal(budget, temperature, max(1, int(sweeps_each)))

    def plan_with(sliced: Sequence[int]) -> Plan:
        return Plan(annealer.merges(), sliced, annealer.cost * 2 ** len(sliced), annealer.rank <= rank)

    anneal(_COOLING, sweeps / len(_COOLING))
    plan = plan_with([])
    if annealer.rank > rank + MAX_SLICED_INDICES:
        return plan
    while len(plan.sliced) < MAX_SLICED_INDICES and (not plan.fits or annealer.cost > MAX_SLICE_COST):
        if (index := annealer.slice(rank)) is None:
            break
        anneal(_REHEATING, _REHEATING_SHARE * sweeps)
        finer = plan_with([*plan.sliced, index])
        if plan.fits and (not finer.fits or finer.cost > MAX_SLICE_OVERHEAD * plan.cost):
            break
        plan = finer
    return plan


def _minimum_degree(network: Network, seed: int, budget: Budget) -> list[int] | None:
    """The indices, each in turn the one with the fewest neighbours left. The output is last."""
    neighbours: dict[int, set[int]] = {}
    for indices, _ in network.factors:
        for index in indices:
            neighbours.setdefault(index, set()).update(other for other in indices if other != index)

    def entry(index: int) -> tuple[int, int, int]:
        return len(neighbours[index]), hash((seed, index)), index

    waiting = [entry(index) for index in neighbours]
    heapify(waiting)
    order = []
    while waiting:
        degree, _, index = heappop(waiting)
        if index == network.output or index not in neighbours or degree != len(neighbours[index]):
            continue
        if degree > MAX_RANK:
            return None
        budget.check()
        order.append(index)
        clique = neighbours.pop(index)
        for other in clique:
            neighbours[other] |= clique
            neighbours[other] -= {index, other}
            heappush(waiting, entry(other))
    return [*order, network.output]


def _bucket_elimination(network: Network, order: Sequence[int]) -> tuple[OpenIndices, list[Merge]]:
    """Merge all tensors that have the first index of the order, then those with the second, and so on."""
    indices, merges = OpenIndices(network), []
    places = {index: place for place, index in enumerate(order)}
    buckets: list[list[int]] = [[] for _ in order]

    def file(tensor: int) -> None:
        buckets[min(map(places.__getitem__, indices.of[tensor]), default=-1)].append(tensor)

    for factor in range(len(network.factors)):
        file(factor)
    for bucket in filter(None, buckets):
        merged, *others = sorted(bucket, key=lambda tensor: len(indices.of[tensor]))
        for other in others:
            merges.append((merged, other))
            merged = indices.merge(merged, other)
        if bucket is not buckets[-1]:
            file(merged)
    return indices, merges

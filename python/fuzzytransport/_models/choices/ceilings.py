"""The most that each route and each site need ever carry.

A choice switches a flow off by `flow ≤ ceiling · yes`. The lower the ceiling, the better the bounds
and the less a solver's tolerance lets through. Some best plan keeps within all of these at once.

A flow is made of paths and loops. The paths carry at most the smaller of all supply and all demand.
A loop is worth running only to meet a minimum, or because it gains, and then some limit holds it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._arguments.labels import loop_text
from ..._arguments.values import Floats
from ..._data.stores import NetworkTable
from ..._data.table import ranks
from ...errors import InputError
from ..ranked import Ranked
from .rules import Mask, Rules

# Each pass looks one route further along a chain. To stop early only leaves a ceiling higher.
_PASSES = 30
# Sums of quantities round, and a ceiling must not shut a route by that.
_ROUNDING = 1e-12


class Ceilings(NamedTuple):
    routes: Floats
    sites: Floats


def ceilings(rules: Rules, ranked: Ranked) -> Ceilings:
    table, tails, heads, moves = rules.table, rules.tails, rules.heads, rules.moves
    throughput = ranks(table.values("throughput"), rules.ranking)
    total = min(ranked.supply.sum(), ranked.demand.sum())
    most, sent, received = rules.capacity, np.minimum(ranked.supply, throughput), ranked.demand
    circling = 0.0
    if table.is_network:
        on_loop = _may_be_on_loop(rules)
        circling = _circling(rules, ranked, on_loop, throughput) if on_loop.any() else 0.0
        most = np.minimum(most, total * moves + circling * on_loop)
    for _ in range(_PASSES if table.is_network else 1):
        if table.is_network:
            into, out = (np.bincount(x, most * moves, len(sent)) for x in (heads, tails))
            sent = np.minimum(ranked.supply + into, throughput)
            received = ranked.demand + np.minimum(out, throughput)
        before = most
        most = np.where(moves, np.minimum(most, np.minimum(sent[tails], received[heads])), most)
        if (most == before).all():
            break
    most = np.where(rules.minimum_if_used > most * (1 + _ROUNDING), 0, most)
    out = np.bincount(tails, most * moves, len(sent))
    return Ceilings(most, np.minimum(np.minimum(sent, out), total + circling))


def _may_be_on_loop(rules: Rules) -> Mask:
    """Strip the routes that nothing leads to, or that lead nowhere."""
    left, count = rules.moves, len(rules.is_site)
    for _ in range(_PASSES):
        into, out = (np.bincount(x[left], minlength=count) > 0 for x in (rules.heads, rules.tails))
        before, left = left, left & into[rules.tails] & out[rules.heads]
        if (left == before).all():
            break
    return left | ~rules.moves


def _circling(rules: Rules, ranked: Ranked, on_loop: Mask, throughput: Floats) -> float:
    """The most that need go round all loops together."""
    table, sites = rules.table, np.unique(rules.tails[on_loop])
    needs = np.maximum(rules.minimum, rules.minimum_if_used)[on_loop].sum()
    needs += ranks(table.values("minimum_sent"), rules.ranking)[sites].sum()
    costs = -ranked.costs if table.maximize else ranked.costs
    is_gain = on_loop & (costs < 0)
    limits = np.minimum(rules.capacity, np.where(rules.moves, throughput[rules.tails], np.inf))
    if np.isfinite(limits[is_gain]).all():
        return float(needs + limits[is_gain].sum())
    _refuse_endless_gain(rules, costs, on_loop & np.isinf(limits))
    return float(needs + limits[on_loop & np.isfinite(limits)].sum())


def _refuse_endless_gain(rules: Rules, costs: Floats, is_free: Mask) -> None:
    names, nothing = rules.table.labels[0], np.zeros(len(rules.is_site))
    tails, heads = rules.tails[is_free], rules.heads[is_free]
    loops = NetworkTable(
        costs[is_free], nothing, nothing, names, names, False, tails=tails, heads=heads
    )
    try:
        _core.solve(loops.arrays, "mean", "auto", False, None, None)
    except _core.Unbounded as failure:
        path = loop_text([names[k] for k in tails[loops.from_core(failure.routes)]])
        raise InputError(
            f"{' and '.join(rules.names)} cannot be honoured while the loop {path} gains on every "
            "unit and has no limit; give one of its routes a capacity"
        ) from None

"""The ranked problem as DIMACS min-cost flow, for other solvers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._arguments.options import Corners
from ..._arguments.values import Floats
from ..._data.sites import SplitTable, for_analysis
from ..._data.table import RouteTable
from ..._models.ranked import Ranked, ranked_problem
from ..._models.support import DIMACS
from ...display.names import printable
from ...errors import InputError, UnboundedError
from ...network import Network
from ...solver import solve
from .exchange import name_comments, warning_comments
from .integers import LARGEST_DIMACS, as_integers


class _Graph(NamedTuple):
    """The nodes, and the arcs in columns. Quantities are integers, `scale` times the true ones."""

    balances: list[int]
    tails: list[int]
    heads: list[int]
    minima: list[int]
    capacities: list[int]
    # To be minimised, and not yet scaled.
    costs: Floats
    scale: Fraction
    notes: list[str]


def dimacs_lines(table: RouteTable, ranking: str | Corners) -> Iterator[str]:
    """Sources, destinations and any dummy as nodes. Every number is an integer, so scaled."""
    table = for_analysis(DIMACS.check(table), ranking)
    ranked, sign = ranked_problem(table, ranking), -1 if table.maximize else 1
    # DIMACS counts its nodes from 1.
    ranked = ranked._replace(
        rows=ranked.rows + 1, columns=ranked.columns + 1, costs=sign * ranked.costs
    )
    if table.is_network:
        _check_bounded(table, ranked)
        graph = _with_limits(ranked, has_loops=True)
    else:
        graph = _plain(ranked) if table.is_plain else _with_limits(_as_nodes(ranked))
    size = np.abs(graph.costs).max(initial=0)
    costs, cost_scale, notes = as_integers(graph.costs, size, "costs")
    notes += graph.notes
    for noun, figures in ("costs", costs), ("quantities", graph.capacities + graph.balances):
        if (size := max(map(abs, figures), default=0)) > LARGEST_DIMACS:
            notes.append(
                f"as integers the {noun} reach {Decimal(size):.3g}, past the 32 bits that "
                "some readers of DIMACS hold; MPS has no such limit"
            )
    yield f"c quantity = flow / {_spelled(graph.scale)}"
    yield f"c objective = optimum / {_spelled(sign * graph.scale * cost_scale)}"
    yield from warning_comments("c", notes)
    yield from name_comments(table.origin, "c", ["node "] * 2, table.origin.shape[0])
    if isinstance(table, SplitTable):
        first = int(table.sites.max()) + 1
        for k, site in enumerate(table.sites[first:].tolist(), first + 1):
            yield f"c node {k} is a part of node {site + 1}"
    yield f"p min {len(graph.balances)} {len(costs)}"
    yield from (f"n {k} {balance}" for k, balance in enumerate(graph.balances, 1) if balance)
    arcs = zip(graph.tails, graph.heads, graph.minima, graph.capacities, costs)
    yield from (f"a {tail} {head} {low} {high} {cost}" for tail, head, low, high, cost in arcs)


def _plain(ranked: Ranked) -> _Graph:
    """A tableau without limits or prices. It needs a dummy only if its totals differ."""
    supply, demand, m = ranked.supply, ranked.demand, len(ranked.supply)
    balances, total = np.r_[supply, -demand], max(supply.sum(), demand.sum())
    # Rounding every balance the same way only adds to a surplus or a shortage, so plans remain.
    outwards = math.ceil if math.fsum(balances) >= 0 else math.floor
    nodes, scale, notes = as_integers(balances, total, "quantities", outwards)
    surplus, dummy, capacity = sum(nodes), len(nodes) + 1, max(sum(nodes[:m]), -sum(nodes[m:]))
    links = [(i, dummy) for i in range(1, m + 1) if surplus > 0]
    links += [(dummy, j) for j in range(m + 1, dummy) if surplus < 0]
    tails = ranked.rows.tolist() + [tail for tail, _ in links]
    heads = (m + ranked.columns).tolist() + [head for _, head in links]
    costs, count = np.r_[ranked.costs, np.zeros(len(links))], len(tails)
    nodes += [-surplus] * bool(surplus)
    return _Graph(nodes, tails, heads, [0] * count, [capacity] * count, costs, scale, notes)


def _as_nodes(ranked: Ranked) -> Ranked:
    """A tableau as a network: its sources, and then its destinations."""
    m, n = len(ranked.supply), len(ranked.demand)
    return ranked._replace(
        columns=m + ranked.columns,
        supply=np.pad(ranked.supply, (0, n)),
        surplus_cost=np.pad(ranked.surplus_cost, (0, n)),
        demand=np.pad(ranked.demand, (m, 0)),
        shortage_cost=np.pad(ranked.shortage_cost, (m, 0)),
    )


def _with_limits(ranked: Ranked, *, has_loops: bool = False) -> _Graph:
    """A network, and a dummy that takes each node's unused supply and gives its unmet demand.

    Whatever must be rounded is rounded so as to allow more, and so plans remain.
    """
    is_limited = np.isfinite(ranked.capacity)
    parts = ranked.supply, ranked.demand, ranked.minimum, np.where(is_limited, ranked.capacity, 0)
    # No optimum needs more on one route than the total, the minima, and what pays to send round.
    circulating = parts[3] if has_loops and (ranked.costs < 0).any() else np.zeros(0)
    most = max(parts[0].sum(), parts[1].sum()) + parts[2].sum() + circulating.sum()
    values, size = np.concatenate(parts), max(most, parts[3].max(initial=0))
    above, scale, notes = as_integers(values, size, "quantities", math.ceil)
    below = as_integers(values, size, "quantities", math.floor)[0]
    starts = np.cumsum([0, *map(len, parts)])
    supply, demand, _, limits = (above[a:b] for a, b in pairwise(starts))
    *least, minima, _ = (below[a:b] for a, b in pairwise(starts))
    ample = max(sum(supply), sum(demand)) + sum(minima) + sum(limits[: len(circulating)])
    capacities = [limit if has_one else ample for limit, has_one in zip(limits, is_limited)]
    tails, heads, costs = ranked.rows.tolist(), ranked.columns.tolist(), ranked.costs.tolist()
    dummy = len(supply) + 1
    sides = zip((supply, demand), least, (ranked.surplus_cost, ranked.shortage_cost))
    for side, figures in enumerate(sides):
        for node, (amount, floor, price) in enumerate(zip(*figures), 1):
            # A node leaves at most its own quantity, or else a cheap shortage would be a source.
            # One that may leave nothing still leaves what rounding added to it.
            if room := amount if price < np.inf else amount - floor:
                tails.append(dummy if side else node)
                heads.append(node if side else dummy)
                minima.append(0)
                capacities.append(room)
                costs.append(price if price < np.inf else 0.0)
    balances = [own - needed for own, needed in zip(supply, demand)]
    balances.append(-sum(balances))
    return _Graph(balances, tails, heads, minima, capacities, np.array(costs), scale, notes)


def _check_bounded(network: RouteTable, ranked: Ranked) -> None:
    """Every arc of DIMACS has a capacity, which would give an unbounded network an optimum."""
    is_free = np.isinf(ranked.capacity)
    if not (ranked.costs[is_free] < 0).any():
        return
    tails, heads = ranked.rows[is_free] - 1, ranked.columns[is_free] - 1
    nothing = np.zeros(len(ranked.supply))
    try:
        solve(Network(tails, heads, ranked.costs[is_free], nothing, nothing))
    except UnboundedError as error:
        names = dict.fromkeys(network.sources[int(k)] for k in error.loop)
        loop = ", ".join(printable(str(name)) for name in names)
        raise InputError(
            f"DIMACS needs a capacity on every route, and the loop through {loop} pays without "
            "limit; give one of its routes a capacity, or write MPS"
        ) from None


def _spelled(factor: Fraction) -> str:
    return f"{Decimal(factor.numerator) / factor.denominator:.17g}"

"""Good plans for fixed costs on routes, from the core's slope scaling and annealing."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import _core
from ..._arguments.options import Corners, Limits
from ..._arguments.values import Floats
from ..._data.stores import NetworkTable
from ..._data.table import RouteTable, ranks
from ..ranked import ranked_problem
from .ceilings import ceilings
from .found import Found
from .rules import Rules


def applies(table: RouteTable) -> bool:
    """The search knows what choices cost, but none of the rules that forbid some."""
    return table.has("fixed_cost") and not table.has("max_open", "minimum_if_used", "single_source")


def search(table: RouteTable, ranking: str | Corners, limits: Limits) -> Found | None:
    """State the problem as a network in which only routes have costs and limits, and search it.

    All that leaves a site with figures of its own takes one more route, to a new node. So does all
    that a destination with a minimum receives.
    """
    rules, ranked = Rules(table, ranking), ranked_problem(table, ranking)
    most, (m, n) = ceilings(rules, ranked), table.shape
    throughput, sent, received = (
        ranks(table.values(x), ranking) for x in ("throughput", "minimum_sent", "minimum_received")
    )
    sites = np.flatnonzero((rules.opening_cost > 0) | (throughput < np.inf) | (sent > 0))
    customers, first = np.flatnonzero(received > 0), 0 if table.is_network else m
    new = first + n + np.arange(len(sites) + len(customers))
    exits, holders = np.arange(m), first + np.arange(n)
    exits[sites], holders[customers] = np.split(new, [len(sites)])

    def on_routes(given: Any, at_sites: Any, at_customers: Any) -> Floats:
        parts = np.broadcast_to(at_sites, m)[sites], np.broadcast_to(at_customers, n)[customers]
        return np.concatenate([given, *parts])

    def on_nodes(values: Floats, nodes: Any) -> Floats:
        return np.bincount(nodes, values, len(names)).astype(float)

    names = range(first + n + len(new))
    network = NetworkTable(
        on_routes(-ranked.costs if table.maximize else ranked.costs, 0.0, 0.0),
        on_nodes(ranked.supply, np.arange(m)),
        on_nodes(ranked.demand, holders),
        names,
        names,
        False,
        table.provenance,
        {
            "capacity": on_routes(ranked.capacity, throughput, np.inf),
            "minimum": on_routes(ranked.minimum, sent, received),
            "shortage_cost": on_nodes(ranked.shortage_cost, holders),
            "surplus_cost": on_nodes(ranked.surplus_cost, np.arange(m)),
        },
        tails=np.r_[
            np.where(rules.moves, exits[rules.tails], rules.tails), sites, first + customers
        ],
        heads=np.r_[first + rules.heads, new],
    )
    order = network.from_core(slice(None))
    charges = (
        on_routes(rules.fixed_cost, rules.opening_cost, 0.0)[order],
        on_routes(rules.load_size, np.inf, np.inf)[order],
        on_routes(most.routes, most.sites, ranked.demand)[order],
    )
    amounts, was_interrupted = _core.search_fixed_charges(
        network.arrays, charges, limits.time_limit, limits
    )
    if amounts is None:
        return None
    is_used = (amounts > 0) & (order < len(rules.routes))
    return Found(rules.routes[order[is_used]], amounts[is_used], None, was_interrupted)

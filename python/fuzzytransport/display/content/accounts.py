"""Where the money of a plan goes: to which kind of cost, at which site, and for which customer.

All is at the ranks. A price counts against a profit, so the parts always add up to the objective.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._arguments.values import Floats
from ..._data.figures import AT_SITES, CHOICES
from ..._data.plan import Plan
from ..._data.sites import leaves_site, sent_by
from ..._data.table import Indices, RouteTable, ranks
from ..._models.choices.rules import loads_on
from ...hedging.figures import Hedge
from ...solution import Solution, plan_of

# Costs are passed on by one route in each round. A longer way than this is a loop, whose equations
# are then solved outright, for up to so many nodes.
_MOST_ROUNDS, _MOST_SOLVED = 2000, 2000
# What is left of the objective by less than this share of its parts is rounding.
_NOISE = 1e-10


def has_accounts(table: RouteTable) -> bool:
    """Only a problem with figures of sites, or with choices, has these tables in its results."""
    return table.has(*AT_SITES, *CHOICES)


class Sites(NamedTuple):
    """Each source and depot. `limit` is the most that it could send, and may be infinite."""

    lines: Indices
    sent: Floats
    limit: Floats
    # By the name of each cost of sites that the problem has.
    paid: dict[str, Floats]

    @property
    def fullness(self) -> Floats:
        """NaN where a site is closed or has no limit."""
        is_known = (self.sent > 0) & (self.limit > 0) & np.isfinite(self.limit)
        return np.where(is_known, self.sent, np.nan) / np.where(is_known, self.limit, 1)


def sites(plan: Plan) -> Sites:
    table = plan.table
    sent = sent_by(table, plan.routes, plan.quantities)
    supply, limit = (ranks(table.values(x), plan.ranking) for x in ("supply", "throughput"))
    is_site, is_fed = table.is_depot() | (sent > 0), np.zeros(len(sent), bool)
    is_site[table.side_indices(0)] = True
    if table.is_network:
        routes = np.flatnonzero(table.is_open())
        tails, heads = table.ends(routes[leaves_site(table, routes)])
        is_fed[heads] = True
        # A customer that could pass goods on, at the price of opening, is a site too.
        is_site[tails] |= ranks(table.values("opening_cost"), plan.ranking)[tails] > 0
    # What a node can get from others, it can send beyond its own supply.
    limit = np.where(is_fed, limit, np.minimum(limit, supply))
    lines, counts = np.flatnonzero(is_site), {"handling_cost": sent, "opening_cost": np.sign(sent)}
    paid = {
        name: (ranks(table.values(name), plan.ranking) * counts[name])[lines]
        for name in filter(table.has, counts)
    }
    return Sites(lines, sent[lines], limit[lines], paid)


def loads(plan: Plan) -> Floats:
    """How many each shipment begins, or NaN on a route without a load size."""
    counts = loads_on(plan.table, plan.ranking, plan.routes, plan.quantities)
    sizes = ranks(plan.table.on_routes("load_size", plan.routes), plan.ranking)
    return np.where(np.isfinite(sizes), counts, np.nan)


def shipment_costs(plan: Plan) -> dict[str, Floats]:
    """What each shipment pays, by part and unsigned. It shares its site's opening by quantity."""
    table, routes, quantities = plan.table, plan.routes, plan.quantities
    tails, moved = table.ends(routes)[0], quantities * leaves_site(table, routes)
    sent = sent_by(table, routes, quantities)[tails]
    shares = np.divide(moved, sent, np.zeros(len(moved)), where=sent > 0)
    costs = {"routes": quantities * ranks(plan.unit_costs, plan.ranking)}
    for name, counts in ("handling_cost", moved), ("opening_cost", shares):
        if table.has(name):
            costs[name] = ranks(table.values(name), plan.ranking)[tails] * counts
    if table.has("fixed_cost"):
        prices = ranks(table.on_routes("fixed_cost", routes), plan.ranking)
        costs["fixed_cost"] = prices * loads_on(table, plan.ranking, routes, quantities)
    return costs


class Serving(NamedTuple):
    """The objective by customer. `rest` is what no customer causes, such as unused supply."""

    lines: Indices
    delivered: Floats
    # By part and with their signs: of bringing the goods, and of bringing too few or too many.
    bringing: dict[str, Floats]
    missing: dict[str, Floats]
    rest: float

    @property
    def parts(self) -> dict[str, Floats]:
        return self.bringing | self.missing

    @property
    def totals(self) -> Floats:
        return np.asarray(np.sum([*self.parts.values()], axis=0))

    @property
    def per_unit(self) -> Floats:
        """Of bringing a unit, or NaN where none is brought."""
        brought, amounts = np.sum([*self.bringing.values()], axis=0), self.delivered
        return np.asarray(np.divide(brought, amounts, amounts * np.nan, where=amounts > 0))


def serving(solution: Solution) -> Serving:
    plan = plan_of(solution)
    table, lines = plan.table, plan.table.side_indices(1)
    # What a node neither draws nor is handed may come out a rounding below 0.
    drawn, handed = (np.maximum(x, 0) for x in plan.own_amounts())
    heads = table.ends(plan.routes)[1]
    bringing: dict[str, Floats] = {
        name: _traced(plan, costs, drawn, handed)
        if table.is_network
        else np.bincount(heads, costs, len(handed)).astype(float)
        for name, costs in shipment_costs(plan).items()
    }
    missing = {"shortage_cost": plan.charges().shortage} if table.has("shortage_cost") else {}
    if isinstance(solution, Hedge) and (plan.further or {}).get("excess_cost"):
        excess = np.maximum(handed - ranks(table.demand, plan.ranking) + plan.leftovers[1], 0)
        prices = ranks(solution.excess_cost, plan.ranking)
        missing["excess_cost"] = excess * np.where(np.isfinite(prices), prices, 0)
    for costs in bringing, missing:
        for name in costs:
            costs[name] = plan.sign(name) * costs[name][lines] + 0.0
    every = np.concatenate([*bringing.values(), *missing.values()])
    rest = plan.objective - math.fsum(every)
    rest = rest if abs(rest) > _NOISE * np.abs(every).sum() else 0.0
    return Serving(lines, handed[lines], bringing, missing, rest)


def _traced(plan: Plan, costs: Floats, drawn: Floats, handed: Floats) -> Floats:
    """What each node's demand bears of these costs of the shipments.

    Goods mix at a node, so each unit there has cost the same: the costs of the shipments into it,
    and what their goods had cost before, over all that the node has.
    """
    moves, count = leaves_site(plan.table, plan.routes), len(handed)
    (tails, heads), quantities = plan.table.ends(plan.routes[moves]), plan.quantities[moves]
    pool = drawn + np.bincount(heads, quantities, count)
    pool[pool == 0] = 1
    shares, direct = quantities / pool[heads], np.bincount(heads, costs[moves], count) / pool
    rates = direct
    for _ in range(_MOST_ROUNDS):
        before, rates = rates, direct + np.bincount(heads, shares * rates[tails], count)
        if np.array_equal(before, rates):
            return np.asarray(rates * handed)
    if len(nodes := np.intersect1d(tails, heads)) <= _MOST_SOLVED:
        is_inner = np.isin(tails, nodes) & np.isin(heads, nodes)
        rows, columns = (nodes.searchsorted(x[is_inner]) for x in (heads, tails))
        matrix = np.eye(len(nodes))
        np.subtract.at(matrix, (rows, columns), shares[is_inner])
        # A loop that nothing enters or leaves has no solution, and reaches no customer either.
        rates[nodes] = np.linalg.lstsq(matrix, direct[nodes], rcond=None)[0]
        rates = direct + np.bincount(heads, shares * rates[tails], count)
    return np.asarray(rates * handed)

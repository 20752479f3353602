"""What was decided: the shipments, what is left over, and what is proved of them.

The engine, a hedge and a user's own file all give a `Plan`, so one body of code costs, shows and
saves them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from .. import _core
from .._arguments.options import Corners
from .._arguments.values import Floats, corners, read_only
from ..distances import allocate_matrix
from .aims import Payoff, Within
from .figures import LIMITS, PRICES, QUANTITIES
from .leftovers import leftover_prices
from .sites import SplitTable, for_optimum, leaves_site
from .table import Indices, RouteTable, ranks

# Something for each source, and for each destination.
BySide: TypeAlias = tuple[Floats, Floats]

# A quantity this close to its limit differs from it only by the rounding of a rank.
_ROUNDING = 1e-14


class Charges(NamedTuple):
    """The objective in its parts. The last two are taken off a profit, and added to a cost."""

    routes: float
    surplus: Floats
    shortage: Floats


class Traffic(NamedTuple):
    """What each node of a network gets from the other nodes, and sends to them."""

    received: Floats
    sent: Floats

    @property
    def through(self) -> Floats:
        return np.minimum(self.received, self.sent)


class Plan(NamedTuple):
    """Shipment k carries `quantities[k]` on `routes[k]`. What a model does not give is None."""

    table: RouteTable
    ranking: str | Corners
    objective: float
    routes: Indices
    quantities: Floats
    # The corners of a unit cost and of an amount, with shape (k, 2, 4): first for each shipment,
    # then for all else that is paid for. The fuzzy cost is the sum of their products.
    terms: Floats
    cost: Corners
    # The unused supply and the unmet demand, and in the feasible model those at each corner.
    leftovers: BySide
    leftover_corners: BySide | None = None
    potentials: BySide | None = None
    # The `own_amounts`, where the leftovers do not tell them: a hedge's are means, and a user's
    # plan may go beyond a quantity.
    own: BySide | None = None
    # What else it pays for, by the name of the price.
    further: Mapping[str, float] | None = None
    # No plan has a better objective than this.
    bound: float | None = None
    is_optimal: bool = False
    is_unique: bool | None = None
    is_degenerate: bool | None = None
    # Of the simplex that found it: its last basis, and its start, pivots, passes and seconds.
    basis: Any = None
    stats: Any = None
    # What it is best for, if that is not the objective alone.
    aim: Within | Payoff | None = None

    @property
    def unit_costs(self) -> Floats:
        """The corners of each shipment's."""
        return self.terms[: len(self.routes), 0]

    @property
    def amounts(self) -> Floats:
        """The corners of each shipment."""
        return self.terms[: len(self.routes), 1]

    @property
    def gross(self) -> float:
        """The size to which the rounding in the objective is relative."""
        return float(abs(self.terms).max(2, initial=0).prod(1).sum())

    def own_amounts(self) -> BySide:
        """What each source draws on its supply, and each destination is handed for its demand."""
        if self.own is not None:
            return self.own
        supply, demand = (ranks(self.table.values(x), self.ranking) for x in QUANTITIES)
        return supply - self.leftovers[0], demand - self.leftovers[1]

    def carried(self, routes: Indices) -> Floats:
        """The quantity on each of these routes."""
        order = np.argsort(self.routes)
        places = np.searchsorted(self.routes[order], routes)
        is_used = np.append(self.routes[order], -1)[places] == routes
        return np.where(is_used, np.append(self.quantities[order], 0)[places], 0)

    def flows(self) -> Floats:
        """The quantity on each route, shaped like the costs."""
        flows = self.zeros(self.table.route_shape)
        flows.reshape(-1)[self.routes] = self.quantities
        return read_only(flows)

    def zeros(self, shape: tuple[int, ...]) -> Floats:
        if self.table.points:
            return allocate_matrix(shape, "unlike its shipments, the plan as a matrix")
        return np.zeros(shape)

    def limits(self) -> dict[str, Floats]:
        """For each kind of limit that the problem has, its corners on each shipment's route."""
        table = self.table
        return {x: corners(table.on_routes(x, self.routes), 1) for x in LIMITS if table.has(x)}

    def limits_reached(self) -> list[str | None]:
        """For each shipment, the limit that it stands at: "capacity", "minimum", "both" or None."""
        reached: list[str | None] = [None] * len(self.routes)
        for name, limit in self.limits().items():
            ranked = ranks(limit, self.ranking)
            is_there = (ranked > 0) & np.isclose(self.quantities, ranked, rtol=_ROUNDING, atol=0)
            for k in np.flatnonzero(is_there).tolist():
                reached[k] = "both" if reached[k] else name
        return reached

    def charges(self) -> Charges:
        """What the shipments and the leftovers of a priced problem come to, by their ranks."""
        # A hedge for a service level may leave demand unmet that has no price.
        prices = (ranks(self.table.values(name), self.ranking) for name in PRICES)
        surplus, shortage = (
            left * np.where((left > 0) & np.isfinite(price), price, 0)
            for left, price in zip(self.leftovers, prices)
        )
        freight = self.quantities * ranks(self.unit_costs, self.ranking)
        return Charges(math.fsum(freight), surplus, shortage)

    def parts(self) -> dict[str, float]:
        """The objective's terms: "routes", and each other figure by its name, with its sign."""
        routes, *left = self.charges()
        priced = {name: math.fsum(x) for name, x in zip(PRICES, left) if self.table.has(name)}
        paid = {"routes": routes, **(self.further or {}), **priced}
        return {name: self.sign(name) * x + 0.0 for name, x in paid.items()}

    def totals(self) -> dict[str, float]:
        """Each measure along the shipments, by ranks as the objective is. Leftovers have none."""
        return {name: math.fsum(x) for name, x in self.measured().items()}

    def measured(self, ranking: Corners | None = None) -> dict[str, Floats]:
        """What each shipment adds to each total; or would, with the measure ranked otherwise."""
        return {
            name: ranks(self.table.on_routes(key, self.routes), ranking or self.ranking)
            * self.quantities
            for name, key in self.table.measure_keys.items()
        }

    def spans(self) -> dict[str, tuple[float, float]]:
        """The totals that can move, with these quantities kept: at their lowest and highest."""
        lows, highs = self.measured((1, 0, 0, 0)), self.measured((0, 0, 0, 1))
        ends = {name: (math.fsum(lows[name]), math.fsum(highs[name])) for name in lows}
        return {name: x for name, x in ends.items() if x[0] < x[1]}

    def sign(self, part: str) -> int:
        """A price counts against a profit."""
        return -1 if self.table.maximize and part != "routes" else 1

    def traffic(self) -> Traffic:
        tails, heads = self.table.ends(self.routes)
        moved, count = self.quantities * (tails != heads), len(self.table.sources)
        return Traffic(*(np.bincount(end, moved, count).astype(float) for end in (heads, tails)))

    def passing_nodes(self) -> Indices:
        """A network's depots, and those of its other nodes that pass goods on."""
        if not self.table.is_network:
            return np.empty(0, np.intp)
        return np.flatnonzero(self.table.is_depot() | (self.traffic().through > 0))


def engine_plan(table: RouteTable, ranking: str | Corners, answer: _core.Answer) -> Plan:
    """The plan that the core found, on the table that `for_optimum` gives."""
    solved = for_optimum(table, ranking)
    plan = _read(solved, ranking, answer)
    if isinstance(solved, SplitTable):
        plan = _joined(solved, plan)
    if not table.has("handling_cost"):
        return plan
    prices, amounts = _handling(plan.table, plan.routes, plan.quantities)
    return plan._replace(further={"handling_cost": math.fsum(ranks(prices, ranking) * amounts)})


def _joined(network: SplitTable, plan: Plan) -> Plan:
    """The plan without its gates. As in a tableau, each shipment pays for its own handling."""
    table, m, count = network.origin, len(network.origin.sources), len(plan.routes)
    routes = network.originals[plan.routes]
    kept, terms = routes >= 0, plan.terms
    routes, shipped = routes[kept], terms[:count][kept]
    handled = price_terms(table, *_handling(table, routes, shipped[:, 1]))
    terms = np.ascontiguousarray(np.vstack([shipped, handled[handled[:, 0].any(1)], terms[count:]]))
    leftovers, (u, v) = np.concatenate(plan.leftovers), cast(BySide, plan.potentials)
    return plan._replace(
        table=table,
        routes=routes,
        quantities=plan.quantities[kept],
        terms=terms,
        cost=cost_corners(terms),
        leftovers=by_side(leftovers[network.original_lines()], m),
        potentials=(u[network.ports[0]], v[network.ports[1]]),
        # Sensitivity needs those of every node.
        basis={**plan.basis, "lines": np.concatenate([u, v])},
    )


def _handling(table: RouteTable, routes: Indices, amounts: Floats) -> tuple[Floats, Floats]:
    """The handling cost and the amount of each of these shipments that leaves its site."""
    leaves = leaves_site(table, routes)
    return table.values("handling_cost")[table.ends(routes[leaves])[0]], amounts[leaves]


def price_terms(table: RouteTable, prices: Floats, amounts: Floats) -> Floats:
    """The `terms` of what is paid beside the routes. A price is taken off a profit."""
    prices = corners(prices, 1)
    return np.stack([-prices[:, ::-1] if table.maximize else prices, corners(amounts, 1)], axis=1)


def cost_corners(terms: Floats) -> Corners:
    (a, d), (b, c) = (_core.cost_cut(terms, alpha) for alpha in (0, 1))
    return a, b, c, d


def _read(table: RouteTable, ranking: str | Corners, answer: _core.Answer) -> Plan:
    m, potentials, at_corners = len(table.sources), answer.potentials, answer.leftover_corners
    return Plan(
        table,
        ranking,
        answer.objective,
        table.from_core(answer.routes),
        answer.quantities,
        answer.terms.reshape(-1, 2, 4),
        answer.corners,
        by_side(answer.leftovers, m),
        by_side(at_corners.reshape(-1, 4), m) if len(at_corners) else None,
        by_side(potentials, m) if len(potentials) else None,
        None,
        None,
        answer.objective if answer.is_optimal else None,
        answer.is_optimal,
        answer.is_unique,
        answer.is_degenerate,
        answer.basis,
        # An answer that an earlier release pickled has none.
        getattr(answer, "stats", None),
    )


def costed_plan(
    table: RouteTable,
    ranking: str | Corners,
    routes: Indices,
    amounts: Floats,
    leftovers: BySide,
    further: Mapping[str, tuple[Floats, Floats]] | None = None,
) -> Plan:
    """The plan that ships these fuzzy amounts on open routes, and leaves so much at each line.

    `further` has the prices and the quantities of whatever else it pays for, by name.
    """
    shipped, units = ranks(amounts, ranking), table.on_routes("costs", routes)
    terms = [np.stack([corners(units, 1), corners(amounts, 1)], axis=1)]
    products, totals = [ranks(units, ranking) * shipped], {}
    left = dict(zip(PRICES, zip(leftover_prices(table, ranking), leftovers)))
    further = further or {}
    if table.has("handling_cost"):
        further = {"handling_cost": _handling(table, routes, amounts), **further}
    for name, (prices, quantities) in {**left, **further}.items():
        ranked = quantities if quantities.ndim == 1 else ranks(quantities, ranking)
        is_paid = (corners(quantities, 1)[:, 3] > 0) & np.isfinite(corners(prices, 1)[:, 0])
        paid = ranks(corners(prices[is_paid], 1), ranking) * ranked[is_paid]
        totals[name] = math.fsum(paid)
        products.append(-paid if table.maximize else paid)
        terms.append(price_terms(table, prices[is_paid], quantities[is_paid]))
    every, objective = np.ascontiguousarray(np.vstack(terms)), math.fsum(np.concatenate(products))
    plan = Plan(table, ranking, objective, routes, shipped, every, cost_corners(every), leftovers)
    return plan._replace(further={name: totals[name] for name in further}) if further else plan


def mixed_plan(one: Plan, weight: float, other: Plan, other_weight: float) -> Plan:
    """The weighted mean of two plans of a flow. What they agree on stays exactly as it is."""

    def mean(ours: Any, theirs: Any) -> Any:
        mixed = (weight * ours + other_weight * theirs) / (weight + other_weight)
        return np.where(ours == theirs, ours, mixed)

    routes, plans = np.union1d(one.routes, other.routes), (one, other)
    # A route that only one of them uses has its unit cost from that one.
    shipped = np.zeros((2, len(routes), 2, 4))
    paid = []
    for k, (plan, share) in enumerate(zip(plans, (weight, other_weight))):
        places = routes.searchsorted(plan.routes)
        shipped[:, places, 0], shipped[k, places, 1] = plan.unit_costs, plan.amounts
        paid.append(plan.terms[len(places) :] * [[1], [share / (weight + other_weight)]])
    terms = np.ascontiguousarray(np.vstack([mean(*shipped), *paid]))
    quantities = mean(one.carried(routes), other.carried(routes))
    unused, unmet = map(mean, one.leftovers, other.leftovers)
    objective, ours, theirs = (
        float(mean(one.objective, other.objective)),
        one.further,
        other.further,
    )
    further = ours and theirs and {name: float(mean(x, theirs[name])) for name, x in ours.items()}
    plan = Plan(
        one.table,
        one.ranking,
        objective,
        routes,
        quantities,
        terms,
        cost_corners(terms),
        (unused, unmet),
    )
    return plan._replace(further=further)


def by_side(values: Floats, sources: int) -> BySide:
    """The core lists the sources first, and then the destinations."""
    return values[:sources], values[sources:]

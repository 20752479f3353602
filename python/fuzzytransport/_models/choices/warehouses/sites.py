"""The warehouse problem in plain numbers, and the best plan for a given set of open sites."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .... import _core
from ...._arguments.options import Corners, Limits
from ...._arguments.values import Floats
from ...._data.table import Indices, RouteTable, core_terms, ranks
from ....routes import CompressedRows
from ...ranked import ranked_problem
from ..rules import Mask, counted_sites

# Totals that differ by less than this share may be equal but for rounding.
_SLACK = 1e-9


class Trial(NamedTuple):
    """The best plan for a set of sites. If it leaves what may not be left, its cost has a fine."""

    cost: float
    is_open: Mask
    routes: Indices
    quantities: Floats
    # The marginal cost of a unit at each destination.
    prices: Floats


class Sites:
    """Costs are to be minimised, and the routes are those that can carry something, by source.

    A leftover that is forbidden has a high price instead. That relaxes the problem, so bounds stay
    valid, and a search can tell how far a set of sites is from having a plan.
    """

    def __init__(self, table: RouteTable, ranking: str | Corners) -> None:
        ranked = ranked_problem(table, ranking)
        self.supply, self.demand = ranked.supply, ranked.demand
        most = np.minimum(self.supply[ranked.rows], self.demand[ranked.columns])
        room = np.minimum(ranked.capacity, most)
        kept = np.flatnonzero(room > 0)
        self.routes = np.flatnonzero(table.is_open())[kept]
        self.rows, self.columns, self.room = ranked.rows[kept], ranked.columns[kept], room[kept]
        self.is_limited = bool((room < most).any())
        self.opening = ranks(table.values("opening_cost"), ranking)
        self.costs = ranked.costs[kept] * (-1 if table.maximize else 1)
        # The other sites cost nothing to open and do not count, so they are always open.
        self.is_optional = counted_sites(table, ranking)
        self.max_open = int(min(table.values("max_open")[0], self.is_optional.sum()))

        prices = np.concatenate([ranked.surplus_cost, ranked.shortage_cost])
        self.is_forbidden = np.isinf(prices)
        dearest = abs(np.concatenate([self.costs, prices[~self.is_forbidden]])).max(initial=0)
        # More than any path of routes costs, with every site opened for one destination.
        high = 4 * min(table.shape) * dearest + self.opening.sum() / (self.demand.mean() or 1) or 1
        self.surplus, self.shortage = np.split(np.minimum(prices, high), table.shape[:1])
        least = ranks(table.values("minimum_received"), ranking)
        least = np.where(np.isinf(ranked.shortage_cost), self.demand, least)
        # What the open sites must be able to send, and what each can.
        self.need = least.sum() * (1 - _SLACK - 2 * max(table.provenance.roundings))
        self.reach = np.minimum(self.supply, np.bincount(self.rows, self.room, len(self.supply)))

    def prices_with(self, is_open: Mask, prices: Floats) -> Floats:
        """The prices, raised to those at which these sites alone would gain as much as now."""
        kept = np.flatnonzero(is_open[self.rows])
        rows, columns, costs = self.rows[kept], self.columns[kept], self.costs[kept]
        gains, offers = -self.surplus, self.shortage.copy()
        np.maximum.at(gains, rows, prices[columns] - costs)
        np.minimum.at(offers, columns, costs + gains[rows])
        return np.asarray(np.maximum(offers, prices))

    def solve(self, is_open: Mask, limits: Limits | None) -> Trial:
        """The transportation problem of these sites. A cold start is faster than a warm one."""
        kept, m = np.flatnonzero(is_open[self.rows]), len(self.supply)
        terms = {"surplus_cost": self.surplus, "shortage_cost": self.shortage}
        arrays = _core.Arrays(
            self.costs[kept],
            self.supply,
            self.demand,
            False,
            rows=CompressedRows.of(self.rows[kept], self.columns[kept], m),
            terms=core_terms(terms | ({"capacity": self.room[kept]} if self.is_limited else {})),
        )
        answer = _core.solve(arrays, "mean", "auto", False, None, limits)
        used = kept[answer.routes]
        sends = np.bincount(self.rows[used], answer.quantities, m) > 0
        allowed = _SLACK * np.concatenate([self.supply, self.demand])
        is_feasible = not (answer.leftovers > allowed)[self.is_forbidden].any()
        return Trial(
            answer.objective
            + self.opening[sends].sum()
            + (0 if is_feasible else self.opening.sum()),
            sends | ~self.is_optional,
            self.routes[used],
            answer.quantities,
            np.minimum(answer.potentials[m:], self.shortage),
        )

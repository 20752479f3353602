"""A flow with a convex cost at every line, on the simplex for linear ones.

Each line's cost is cut into straight pieces, which are parallel routes to and from one hub. After
each solve the pieces are cut anew round the answer, and finer. The potentials say what a unit is
worth at each line. If each line could choose its own amount at that worth, all would gain so much
together; no plan can gain more, which proves the bound.

Only routes that are likely to matter go to the simplex. The potentials show which others must.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._arguments.options import Limits
from .._arguments.values import Floats
from .._bridge.failures import translate
from .._data.figures import LIMITS
from .._data.plan import Plan
from .._data.stores import NetworkTable
from .._data.table import Indices, ranks
from ..errors import InfeasibleError
from .lines import Lines

# Where the pieces end, in steps from a line's last amount. The wide ones let it move far.
_CUTS = np.array([-12, -4, -2, -1, 1, 2, 4, 12.0])[:, None]
# A line's step starts as this share of its spread, and shrinks so many times while the line stays.
_FIRST_STEP, _SHRINK = 1 / 8, 6
# So many routes for each line join at a time.
_JOINING = 2
# Routes are priced so many at a time, so that those between points never become a matrix.
_PIECE = 2**20
# A reduced cost that is this small beside its terms is rounding.
_ROUNDING = 1e-13


class Round(NamedTuple):
    """A plan, with the amount of each line. No plan is cheaper on average by more than `gap`."""

    routes: Indices
    quantities: Floats
    amounts: Floats
    gap: float


class ConvexFlow:
    """The nodes are a network's own, or the sources and then the destinations. The hub is last."""

    def __init__(self, lines: Lines, limits: Limits) -> None:
        self.lines, self.table, self.limits = lines, lines.table, limits
        self.started, (m, n) = time.monotonic(), self.table.shape
        self.first_head = 0 if self.table.is_network else m
        self.hub = self.first_head + n
        self.nodes = np.r_[np.arange(m), self.first_head + np.arange(n)]
        # A source's amount enters the network, and a destination's leaves it.
        self.enters = np.arange(m + n) < m
        self.stored = None if self.table.points else list(self._priced())
        self.routes = np.empty(0, np.intp)
        if self.table.has("minimum"):
            is_forced = ranks(self.table.on_open_routes("minimum"), lines.ranking) > 0
            self.routes = np.flatnonzero(self.table.is_open())[is_forced]

    def rounds(self, bounds: tuple[Floats, Floats], near: Plan | None) -> Iterator[Round]:
        """Ever better plans, without end. `near` is the ranked optimum, if there is one."""
        lines, potentials = self.lines, np.zeros(self.hub)
        amounts = wanted = lines.quantities.mean.clip(*bounds)
        if near is not None and near.potentials is not None:
            self.routes = np.union1d(self.routes, near.routes)
            potentials[self.nodes] = self._sign * np.r_[-near.potentials[0], near.potentials[1]]
        self._join(lambda tails, heads, costs: costs + potentials[tails] - potentials[heads])
        steps = _FIRST_STEP * (lines.highest - lines.lowest)
        while True:
            cuts = np.vstack(
                [*bounds, *lines.quantities.corners.T, wanted, amounts + _CUTS * steps]
            )
            try:
                routes, quantities, moved, potentials = self._solve(amounts, cuts.clip(*bounds))
            except _core.Infeasible:
                # Rounding apart, this brings in the routes that were missing.
                count = len(self.routes)
                self.check(bounds)
                if len(self.routes) == count:
                    raise
                continue
            steps = np.where(abs(moved - amounts) > 4.5 * steps, steps, steps / _SHRINK)
            amounts = moved.clip(*bounds)
            worth = np.where(self.enters, 1, -1) * potentials[self.nodes]
            wanted = lines.best(worth, bounds)
            gains = lines.costs(amounts) - lines.costs(wanted) - worth * (amounts - wanted)
            is_proved = not self._join(_gaining(potentials))
            yield Round(routes, quantities, amounts, gains.clip(0).sum() if is_proved else np.inf)

    def check(self, bounds: tuple[Floats, Floats]) -> None:
        """Raise `InfeasibleError` unless some plan has its amounts within the bounds."""
        least, most = bounds
        for k in np.flatnonzero(least > most)[:1]:
            raise InfeasibleError(
                f"no plan exists: {self.lines.name(k)} must have an amount of at least "
                f"{least[k]:.15g}, and of at most {most[k]:.15g}"
            )
        while True:
            # So a proof speaks of the most that sources can give, and the least that must arrive.
            network, _ = self._network(np.where(self.enters, most, least), np.vstack(bounds))
            try:
                self._run(network)
                return
            except _core.Infeasible as proof:
                if not self._join(_crossing(proof, self.hub)):
                    raise translate(proof, network) from None

    @property
    def _sign(self) -> int:
        return -1 if self.table.maximize else 1

    def _priced(self) -> Iterator[tuple[Indices, Indices, Indices, Floats]]:
        """Every open route, its tail, its head, and its cost to be minimised."""
        for first in range(0, self.table.route_count, _PIECE):
            routes = np.arange(first, min(first + _PIECE, self.table.route_count))
            costs = ranks(self.table.on_routes("costs", routes), self.lines.ranking)
            routes, costs = routes[costs < np.inf], costs[costs < np.inf]
            tails, heads = self.table.ends(routes)
            yield routes, tails, self.first_head + heads, self._sign * costs

    def _join(self, score: Callable[[Indices, Indices, Floats], Floats]) -> bool:
        """Take in the further routes of least finite score. Returns whether there was any."""
        found, scores = np.empty(0, np.intp), np.empty(0)
        most = _JOINING * len(self.nodes)
        for routes, tails, heads, costs in self.stored or self._priced():
            own = score(tails, heads, costs)
            new = np.flatnonzero(own < np.inf)
            new = new[~np.isin(routes[new], self.routes, assume_unique=True)]
            found, scores = np.r_[found, routes[new]], np.r_[scores, own[new]]
            if len(found) > most:
                least = np.argpartition(scores, most)[:most]
                found, scores = found[least], scores[least]
            self._time_left()
        self.routes = np.union1d(self.routes, found)
        return bool(len(found))

    def _network(self, amounts: Floats, cuts: Floats) -> tuple[NetworkTable, tuple[Indices, Any]]:
        """The lines stand at `amounts`, and pieces between the `cuts` take them up or down.

        Also gives the line of each piece, and whether it goes up.
        """
        table, ranking = self.table, self.lines.ranking
        cuts = np.sort(np.vstack([cuts, amounts]), axis=0)
        widths, middles = np.diff(cuts, axis=0).T, (cuts[:-1] + cuts[1:]) / 2
        is_piece = widths > 0
        lines, widths = np.nonzero(is_piece)[0], widths[is_piece]
        is_up = (cuts[:-1] >= amounts).T[is_piece]
        slopes = self.lines.slopes(middles).T[is_piece]
        from_hub = is_up == self.enters[lines]
        tails, heads = table.ends(self.routes)
        costs, capacity, minimum = (
            ranks(table.on_routes(x, self.routes), ranking) for x in ("costs", *LIMITS)
        )
        supply, demand = (
            np.r_[np.bincount(self.nodes, amounts * own, self.hub), widths[hubs].sum()]
            for own, hubs in [(self.enters, from_hub), (~self.enters, ~from_hub)]
        )
        # Only the hub may leave anything.
        prices = np.r_[np.full(self.hub, np.inf), 0]
        figures = {"capacity": np.r_[capacity, widths], "minimum": np.r_[minimum, 0 * widths]}
        names = [*table.labels[0][: self.first_head], *table.labels[1], "its buffer"]
        network = NetworkTable(
            np.r_[self._sign * costs, np.where(is_up, slopes, -slopes)],
            *(supply, demand, names, names, False, table.provenance._replace(labels=(None, None))),
            figures | {"shortage_cost": prices, "surplus_cost": prices},
            tails=np.r_[tails, np.where(from_hub, self.hub, self.nodes[lines])],
            heads=np.r_[self.first_head + heads, np.where(from_hub, self.nodes[lines], self.hub)],
        )
        return network, (lines, is_up)

    def _solve(self, amounts: Floats, cuts: Floats) -> tuple[Indices, Floats, Floats, Floats]:
        """The routes in use, their quantities, the lines' amounts, and the nodes' potentials."""
        network, (lines, is_up) = self._network(amounts, cuts)
        answer = self._run(network)
        used, quantities = network.from_core(answer.routes), answer.quantities
        is_route = used < len(self.routes)
        pieces = used[~is_route] - len(self.routes)
        moves = np.where(is_up[pieces], 1, -1) * quantities[~is_route]
        moved = amounts + np.bincount(lines[pieces], moves, len(amounts))
        potentials = answer.potentials[self.hub + 1 :]
        return self.routes[used[is_route]], quantities[is_route], moved, potentials - potentials[-1]

    def _run(self, network: NetworkTable) -> _core.Answer:
        limits = Limits(self.limits.threads, self._time_left())
        try:
            return _core.solve(network.arrays, "mean", "auto", False, None, limits)
        except (_core.Unbounded, _core.BadRequest, _core.BadValue) as failure:
            raise translate(failure, network) from None
        except _core.Stopped:
            raise TimeoutError from None

    def _time_left(self) -> float | None:
        if self.limits.time_limit is None:
            return None
        if (left := self.limits.time_limit - (time.monotonic() - self.started)) <= 0:
            raise TimeoutError
        return left


def _gaining(potentials: Floats) -> Callable[[Indices, Indices, Floats], Floats]:
    def score(tails: Indices, heads: Indices, costs: Floats) -> Floats:
        start, end = potentials[tails], potentials[heads]
        reduced = costs + (start - end)
        return np.where(reduced < -_ROUNDING * (abs(start) + abs(end)), reduced, np.inf)

    return score


def _crossing(proof: _core.Infeasible, hub: int) -> Callable[[Indices, Indices, Floats], Floats]:
    """For the routes that would relieve a bottleneck."""
    is_behind = np.isin(np.arange(hub), proof.nodes) != proof.stranded_supply
    return lambda tails, heads, costs: np.where(~is_behind[tails] & is_behind[heads], costs, np.inf)

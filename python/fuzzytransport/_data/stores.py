"""The ways of storing a `RouteTable`'s routes: as a matrix, as a list, or as points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arguments.closed import with_losses_closed
from .._arguments.values import Floats, corners, read_only
from ..distances import Distances, at_rate, core_points, costs_along, lengths_along
from ..routes import CompressedRows, Routes, given_order
from .figures import FIGURES, ROUTES
from .table import Indices, RouteTable


class MatrixTable(RouteTable):
    """Every source has a route to every destination, which is closed if its cost is infinite."""

    costs: Floats

    def closing_losses(self) -> Floats | None:
        return with_losses_closed(self.costs, 2)

    def _core_routes(self) -> tuple[Floats, None]:
        return self.costs, None


class PointsTable(RouteTable):
    """Every route is open, at one rate times its length. Only `values` builds their matrix.

    A measure is one value for all routes, or else `Distances`: the same points at its own rate.
    """

    costs: Distances

    @property
    def points(self) -> Distances:
        return self.costs

    def by_length(self, name: str) -> Distances | None:
        found = self.costs if name == "costs" else self.figures.get(name)
        return found if isinstance(found, Distances) else None

    def values(self, name: str) -> NDArray[Any]:
        return x.to_matrix() if (x := self.by_length(name)) else super().values(name)

    def on_routes(self, name: str, routes: Any) -> NDArray[Any]:
        found = self.by_length(name)
        return costs_along(found, routes) if found else super().on_routes(name, routes)

    def compact(self, name: str) -> NDArray[Any]:
        return x.rate[None] if (x := self.by_length(name)) else super().compact(name)

    def expanded(self, name: str, values: NDArray[Any]) -> Any:
        found = self.by_length(name)
        return at_rate(found, values[0]) if found else super().expanded(name, values)

    def _compared_values(self, name: str) -> NDArray[Any]:
        if FIGURES[name].on != ROUTES:
            return self.values(name)
        # What a route has for each unit of its length, and what it has besides.
        given, none = corners(self.compact(name), 1), np.zeros(4)
        return np.vstack([given, none] if self.by_length(name) else [none, given])

    def lengths(self, routes: Indices) -> Floats:
        return lengths_along(self.costs, routes)

    def is_open(self) -> NDArray[np.bool_]:
        return np.broadcast_to(True, self.shape)

    def count_open(self) -> int:
        return self.route_count

    def _core_routes(self) -> tuple[Floats, _core.Points]:
        return self.compact("costs"), core_points(self.costs)


class _Listed(RouteTable):
    """Only the routes from `tails[k]` to `heads[k]` exist."""

    is_listed = True
    tails: Indices
    heads: Indices

    @property
    def route_shape(self) -> tuple[int, ...]:
        return self.tails.shape

    def ends(self, routes: Any) -> tuple[Any, Any]:
        return self.tails[routes], self.heads[routes]

    def _between(self, rows: Any, columns: Any) -> tuple[Any, Any]:
        """Where in the core the routes between two ends start, and where they stop."""
        wanted = rows * len(self.destinations) + columns
        return self._keys.searchsorted(wanted, "left"), self._keys.searchsorted(wanted, "right")

    def find(self, rows: Any, columns: Any) -> Any:
        first, last = self._between(rows, columns)
        routes = np.full(np.shape(first), -1)
        routes[first < last] = self.from_core(np.asarray(first)[first < last])
        return routes[()]

    @cached_property
    def _keys(self) -> Indices:
        """A number for the ends of each route, in the core's order, in which they rise."""
        tails, heads = self.ends(self.from_core(slice(None)))
        return np.asarray(tails * len(self.destinations) + heads)

    def _core_routes(self) -> tuple[Floats, CompressedRows]:
        order = self.from_core(slice(None))
        return self._cost_values()[order], CompressedRows.of(*self.ends(order), len(self.sources))


class ListTable(_Listed):
    """`Routes`, which are sorted by their ends, from sources to destinations."""

    costs: Routes

    def __init__(self, costs: Routes, *rest: Any) -> None:
        super().__init__(costs, *rest)
        self.tails, self.heads = costs.rows, costs.columns

    def _cost_values(self) -> Floats:
        return self.costs.costs

    def expanded(self, name: str, values: NDArray[Any]) -> Any:
        values = super().expanded(name, values)
        if name != "costs":
            return values
        return Routes(self.tails, self.heads, values, shape=self.shape)

    def closing_losses(self) -> Any:
        closed = with_losses_closed(self.costs.costs, 1)
        return None if closed is None else self.expanded("costs", closed)

    def forget_given_order(self) -> None:
        if given_order(self.costs) is not None:
            self.costs = self.expanded("costs", self.costs.costs)


@dataclass(eq=False, repr=False)
class NetworkTable(_Listed):
    """Routes in the order given, between nodes that are its sources and its destinations too."""

    costs: Floats
    tails: Indices = field(kw_only=True)
    heads: Indices = field(kw_only=True)

    is_network = True
    nouns, letters = ("node", "node"), "NN"

    def address(self, routes: Any) -> tuple[Any, ...]:
        return (routes,)

    def moves(self, tails: Indices, heads: Indices) -> NDArray[np.bool_]:
        return np.not_equal(tails, heads)

    def closing_losses(self) -> Floats | None:
        closed = with_losses_closed(self.costs, 1)
        return None if closed is None else read_only(closed)

    def count_closed(self) -> int:
        return self.route_count - self.count_open()

    def is_depot(self) -> NDArray[np.bool_]:
        sends, gets = self._idle_ends()
        return sends & gets

    def side_indices(self, side: int) -> Indices:
        """With the plants that stand idle, or the customers who have ordered nothing."""
        idle, quantities = self._idle_ends(), corners((self.supply, self.demand)[side], 1)
        return np.flatnonzero((quantities[:, 3] > 0) | (idle[side] & ~idle[1 - side]))

    def _idle_ends(self) -> list[NDArray[np.bool_]]:
        """Of the nodes without a supply or a demand, those with routes out, and with routes in."""
        supply, demand = (corners(x, 1)[:, 3] for x in (self.supply, self.demand))
        tails, heads = self.ends(np.arange(self.route_count))
        counts = (np.bincount(x[tails != heads], minlength=len(supply)) for x in (tails, heads))
        return [(supply == 0) & (demand == 0) & (x > 0) for x in counts]

    def parallel_routes(self, rows: Indices, columns: Indices) -> Iterator[tuple[Indices, Indices]]:
        first, last = self._between(rows, columns)
        shared = np.flatnonzero(last - first > 1)
        shared = shared[np.argsort(first[shared], kind="stable")]
        for own in filter(len, np.split(shared, 1 + np.flatnonzero(np.diff(first[shared])))):
            yield own, self._order[first[own[0]] : last[own[0]]]

    def route_labels(self, routes: Indices) -> list[str]:
        """Where parallel routes have no text that tells them apart, such as "2 of 3" does."""
        labels = super().route_labels(routes)
        for own, parallel in self.parallel_routes(*self.ends(routes)):
            counts = Counter(super().route_labels(parallel))
            for k in (k for k in own.tolist() if not labels[k] or counts[labels[k]] > 1):
                place = f"{parallel.searchsorted(routes[k]) + 1} of {len(parallel)}"
                labels[k] = f"{labels[k]}, {place}" if labels[k] else place
        return labels

    @cached_property
    def _order(self) -> Indices:
        """The core takes routes sorted by their ends."""
        return np.argsort(self.tails * len(self.sources) + self.heads, kind="stable")

    def from_core(self, positions: Any) -> Any:
        return self._order[positions]

    def to_core(self, routes: Indices) -> Indices:
        return np.argsort(self._order)[routes]

    def _in_core_order(self, name: str) -> Floats:
        values = self.compact(name)
        return values[self._order] if FIGURES[name].on == ROUTES and len(values) > 1 else values


def table_for(costs: Floats | Routes | Distances, *rest: Any) -> RouteTable:
    """The table for a `Problem`'s costs, with the other fields of a `RouteTable` in order."""
    if isinstance(costs, Routes):
        return ListTable(costs, *rest)
    return (PointsTable if isinstance(costs, Distances) else MatrixTable)(costs, *rest)

"""Costs that come from points and a metric."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from . import _core
from ._arguments.labels import Axis, Order
from ._arguments.options import check_choice
from ._arguments.points import point_error, take_points
from ._arguments.values import Floats, as_values, corners, read_only
from .errors import CellError, InputError, warn

METRICS = ("euclidean", "sqeuclidean", "manhattan", "haversine")

# The matrix is filled so many routes at a time, so that Ctrl-C need not wait.
_PIECE = 2**20


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Distances:
    """Costs that grow with distance, to be given to `Problem` or `assign` in place of a matrix.

    `source_points` has shape (m, d) and `destination_points` (n, d); they are copied. Each route
    costs `rate` times its distance, and `rate` may be fuzzy. Solving stores no cost for each route.

    metric: "euclidean", "sqeuclidean" (its square), "manhattan", or "haversine" for a latitude and
        a longitude in degrees, which gives kilometres round the Earth.

    >>> from fuzzytransport import Problem, solve
    >>> costs = Distances([(0, 0), (9, 0)], [(3, 4), (9, 2)], rate=(1, 2, 3))
    >>> solve(Problem(costs, [10, 5], [10, 5])).cost.corners
    (60.0, 120.0, 120.0, 180.0)
    """

    source_points: Floats
    destination_points: Floats
    metric: str
    # A number, or 2 to 4 corners.
    rate: Floats
    # Not fields: the labels of each side's points, and the core's copy of them.
    _axes = cast("tuple[Axis | None, ...]", (None, None))
    _points = cast("_core.Points", None)

    def __init__(
        self,
        source_points: Any,
        destination_points: Any,
        *,
        metric: str = "euclidean",
        rate: Any = 1,
    ) -> None:
        notes: list[str] = []
        metric, rate = check_choice("metric", metric, METRICS), _as_rate(rate)
        sides, axes = take_points(source_points, destination_points, metric == "haversine", notes)
        sources, destinations = (read_only(np.array(x, order="C")) for x in sides)
        try:
            points = _core.Points(sources, destinations, metric)
        except _core.BadValue as failure:
            side = failure.array == "destination_points"
            raise point_error(failure, sides[side], axes[side]) from None
        self.__dict__.update(source_points=sources, destination_points=destinations, rate=rate)
        self.__dict__.update(metric=metric, _axes=axes, _points=points, _notes=tuple(notes))
        warn(*notes)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of sources and destinations."""
        return len(self.source_points), len(self.destination_points)

    def to_matrix(self) -> Floats:
        """Every route's cost, with shape (m, n) and any corners. That may be very large."""
        matrix = allocate_matrix(self.shape + self.rate.shape, "the matrix of costs")
        flat = matrix.reshape(-1, *self.rate.shape)
        for first in range(0, len(flat), _PIECE):
            piece = flat[first : first + _PIECE]
            piece[...] = costs_along(self, np.arange(first, first + len(piece)))
        return matrix

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distances):
            return NotImplemented
        ours, theirs = (
            (x.source_points, x.destination_points, corners(x.rate, 0)) for x in (self, other)
        )
        return self.metric == other.metric and all(map(np.array_equal, ours, theirs))

    def __reduce__(self) -> tuple[Any, ...]:
        given = self.source_points, self.destination_points, self.metric, self.rate
        return _rebuild, given, {"_axes": self._axes, "_notes": self.__dict__["_notes"]}

    def __repr__(self) -> str:
        (m, n), dimensions = self.shape, self.source_points.shape[1]
        size = f"{m} × {n} points with {dimensions} coordinate{'s' * (dimensions != 1)}"
        return f"<Distances: {size}, {self.metric}, rate {self.rate.tolist()}>"


def lengths_along(costs: Distances, routes: Any) -> Floats:
    """The distances of some routes, given by their indices into the flattened matrix."""
    return costs._points.along(np.ascontiguousarray(routes, np.uintp)).reshape(np.shape(routes))


def costs_along(costs: Distances, routes: Any) -> Floats:
    """Their costs, with any corners."""
    return np.asarray(np.multiply.outer(lengths_along(costs, routes), costs.rate) + 0.0)


def core_points(costs: Distances) -> _core.Points:
    return costs._points


def labels_of_points(costs: Distances) -> tuple[Axis | None, ...]:
    return costs._axes


def notes_on_points(costs: object) -> tuple[str, ...]:
    """What was assumed in taking the points, if these costs have any."""
    return tuple(costs.__dict__["_notes"]) if isinstance(costs, Distances) else ()


def at_rate(costs: Distances, rate: Floats) -> Distances:
    """The same points at another rate."""
    other = object.__new__(Distances)
    other.__dict__.update(costs.__dict__, rate=_as_rate(rate), _axes=(None, None))
    return other


def reordered_points(costs: Distances, order: Order, side: int) -> Distances:
    """The same costs after the sources (0) or the destinations (1) have changed places."""
    if order is None:
        return costs
    sides = [costs.source_points, costs.destination_points]
    sides[side] = sides[side][order]
    return Distances(sides[0], sides[1], metric=costs.metric, rate=costs.rate)


def _rebuild(sources: Floats, destinations: Floats, metric: str, rate: Floats) -> Distances:
    return Distances(sources, destinations, metric=metric, rate=rate)


def _as_rate(given: Any) -> Floats:
    try:
        rate = np.array(as_values([given], 1, "rate")[0])
    except InputError as error:
        cause = (
            error.cause if isinstance(error, CellError) else "it must be one value for all routes"
        )
        raise InputError(f"rate: {cause}") from None
    if not np.isfinite(rate).all():
        raise InputError(f"rate: it must be finite, got {rate.tolist()}")
    if (np.diff(rate.ravel()) < 0).any():
        raise InputError(f"rate: corners must not decrease, got {rate.tolist()}")
    return read_only(rate)


def allocate_matrix(shape: tuple[int, ...], what: str) -> Floats:
    """Zeros for every route, or a `MemoryError` that says how much they would take."""
    size = 8 * math.prod(shape)
    # A system that promises more than it has would end the process when the array is filled.
    memory = (
        os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if os.name == "posix" else size
    )
    try:
        if size <= memory:
            return np.zeros(shape)
    except MemoryError:
        pass
    routes = " × ".join(f"{side:,}" for side in shape[:2])
    raise MemoryError(
        f"{what} for {routes} routes takes {size / 1e9:,.1f} GB, which is not to be had"
    )

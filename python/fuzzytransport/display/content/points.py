"""The words for a problem between points."""

from __future__ import annotations

from ..._arguments.values import corners
from ...distances import Distances
from ...problem import Problem, table_of
from ..numbers import fuzzy

ON_EARTH = "latitude", "longitude"


# Between points, a report gives a table or carries a plan in full only up to this many rows.
_MOST_REPORTED = 10_000


def is_too_long(problem: Problem, rows: int) -> bool:
    """For a report, which at 100,000 places a side would otherwise take 60 MB."""
    return table_of(problem).points is not None and rows > _MOST_REPORTED


def axis_names(costs: Distances) -> tuple[str, ...]:
    """What each coordinate of a point is called."""
    count = costs.source_points.shape[1]
    if costs.metric == "haversine":
        return ON_EARTH
    return tuple("xyz"[:count]) if count in (2, 3) else tuple(f"x{k + 1}" for k in range(count))


def tariff(costs: Distances) -> str:
    """Such as `haversine, rate 0.12 per km`."""
    per_km = " per km" * (costs.metric == "haversine")
    return f"{costs.metric}, rate {fuzzy(corners(costs.rate, 0))}{per_km}"


def distance_header(costs: Distances) -> str:
    return {"haversine": "Distance (km)", "sqeuclidean": "Distance²"}.get(costs.metric, "Distance")

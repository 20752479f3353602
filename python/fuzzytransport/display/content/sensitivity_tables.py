"""A sensitivity as tables: what more capacity is worth, and how far each cost may move."""

from __future__ import annotations

import numpy as np

from ..._arguments.values import Floats
from ..._data.table import Indices
from ...problem import Problem
from ...sensitivities import Sensitivity
from ..numbers import number
from .listing import NO_LIMIT
from .sections import Section, route_names, tabled


def sensitivity_sections(problem: Problem, ranges: Sensitivity, most: int) -> list[Section]:
    """Each has at most `most` routes."""
    title = "Ranked costs at which the basis stays optimal"
    columns = {
        "Reduced cost": ranges.reduced_costs,
        "Lowest": ranges.lower,
        "Highest": ranges.upper,
    }
    costs = _section(problem, title, np.flatnonzero(~np.isnan(ranges.reduced_costs)), columns, most)
    costs = costs._replace(lines=[*costs.lines, *ranges.notes])
    if problem.capacity is None:
        return [costs]
    title = f"What one more unit of capacity {'earns' if problem.maximize else 'saves'}"
    if not len(routes := paying_routes(ranges)):
        return [Section(f"{title}: nothing, on any route"), costs]
    columns = {"Gain" if problem.maximize else "Saving": ranges.capacity_value}
    return [_section(problem, title, routes, columns, most), costs]


def paying_routes(ranges: Sensitivity) -> Indices:
    """The routes on which more capacity would pay, the best first."""
    values = ranges.capacity_value.ravel()
    routes = np.flatnonzero(values > 0)
    return routes[np.argsort(-values[routes], kind="stable")]


def _section(
    problem: Problem, title: str, routes: Indices, columns: dict[str, Floats], most: int
) -> Section:
    shown = routes[:most]
    cells = (
        (name, [number(x) if np.isfinite(x) else NO_LIMIT for x in values.flat[shown]])
        for name, values in columns.items()
    )
    return tabled(route_names(problem, shown), cells, title, len(routes))

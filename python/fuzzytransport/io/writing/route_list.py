"""A problem as the columns of a route list, which every table format writes in its own way."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._data.figures import DESTINATIONS, FIGURES, PROBLEM, ROUTES, SOURCES, Figure
from ..._data.table import Indices, RouteTable
from ..reading.route_list.stamp import stamp


class Column(NamedTuple):
    """Values that fill the rows from `start` on. The other rows are blank."""

    figure: Figure
    start: int
    values: NDArray[Any]


class RouteList(NamedTuple):
    """The quantities come first, in rows of their own, which keeps the order of the names."""

    # The index of each row's source and of its destination, or -1.
    sources: Indices
    destinations: Indices
    columns: list[Column]
    # For a problem that version 1 of the format cannot hold.
    stamp: str | None


def listed_routes(table: RouteTable) -> tuple[Indices, Indices, dict[str, NDArray[Any]]]:
    """The ends of the routes to save, and their figures. A network keeps its closed routes."""
    routes = np.arange(table.route_count) if table.is_network else np.flatnonzero(table.is_open())
    rows, columns = table.ends(routes)
    return rows, columns, {x: table.on_routes(x, routes) for x in ("costs", *table.given(ROUTES))}


def route_list(table: RouteTable) -> RouteList:
    rows, ends, on_routes = listed_routes(table)
    m, n = table.shape
    # A network's nodes are all listed as sources, so only those that need it get a second row.
    needy = np.arange(n)
    if table.is_network and not table.given(DESTINATIONS) and table.demand.any():
        needy = np.flatnonzero(table.demand.reshape(n, -1).any(axis=1))
    columns = [Column(FIGURES[name], m + len(needy), x) for name, x in on_routes.items()]
    for name in (
        "supply",
        "demand",
        *(x for on in (SOURCES, DESTINATIONS, PROBLEM) for x in table.given(on)),
    ):
        figure, values = FIGURES[name], table.values(name)
        columns.append(
            Column(figure, m, values[needy])
            if figure.on == DESTINATIONS
            else Column(figure, 0, values)
        )
    # A later version's columns stand after those that were released before it.
    columns.sort(key=lambda x: (max(x.figure.version, 2), x.figure.is_measure))
    return RouteList(
        np.concatenate([np.arange(m), np.full(len(needy), -1), rows]),
        np.concatenate([np.full(m, -1), needy, ends]),
        columns,
        stamp(table.version, is_network=table.is_network) if table.version > 1 else None,
    )

"""A problem as tables: its tableau, its points, or its nodes and routes."""

from __future__ import annotations

import numpy as np

from ..._data.figures import DESTINATIONS, FIGURES, PRICES, PROBLEM, QUANTITIES, ROUTES, SOURCES
from ..._data.table import RouteTable
from ...distances import Distances
from ...problem import Problem, table_of
from ..names import labels
from ..numbers import number
from .points import axis_names
from .sections import MOST_ROWS, Section, given_value, route_names, tabled
from .wording import cost_noun

MOST_LINES, MOST_COLUMNS, MOST_AXES = 20, 10, 4


def problem_sections(problem: Problem) -> list[Section]:
    """Of a large problem, only the first lines and routes."""
    table = table_of(problem)
    whole = [_figure(problem, name) for name in table.given(PROBLEM)]
    if table.is_network:
        return [_nodes(problem), _routes(problem), *whole]
    further = [_figure(problem, name) for name in table.given(ROUTES)] + whole
    if table.points:
        return [*(_places(problem, table.points, side) for side in (0, 1)), *further]
    return [_tableau(problem), *further]


def _column(table: RouteTable, name: str, most: int = MOST_LINES) -> tuple[str, list[str]]:
    return FIGURES[name].title, [given_value(name, x) for x in table.values(name)[:most]]


def _tableau(problem: Problem) -> Section:
    """The costs, with the sources' figures beside them and the destinations' below."""
    table, n, rows = table_of(problem), problem.shape[1], _matrix(problem, "costs")
    for title, cells in (_column(table, name) for name in ("supply", *table.given(SOURCES))):
        rows = [[*row, cell] for row, cell in zip(rows, [title, *cells, "…"])]
    for name in "demand", *table.given(DESTINATIONS):
        title, cells = _column(table, name, MOST_COLUMNS)
        row = [title, *cells, *["…"] * (n > MOST_COLUMNS)]
        rows.append(row + [""] * (len(rows[0]) - len(row)))
    return Section(rows=rows)


def _matrix(problem: Problem, name: str) -> list[list[str]]:
    table, (sources, destinations), (m, n) = table_of(problem), labels(problem), problem.shape

    def cell(i: int, j: int) -> str:
        if np.isinf(table.cost(i, j)).any():
            return FIGURES["costs"].infinite
        return given_value(name, table.on_routes(name, table.find(i, j)))

    shown, gap = range(min(n, MOST_COLUMNS)), ["…"] * (n > MOST_COLUMNS)
    rows = [["", *destinations[: len(shown)], *gap]]
    rows += [[sources[i], *(cell(i, j) for j in shown), *gap] for i in range(min(m, MOST_LINES))]
    return rows + [["…"] * len(rows[0])] * (m > MOST_LINES)


def _figure(problem: Problem, name: str) -> Section:
    title, values = FIGURES[name].title, table_of(problem).compact(name)
    if len(values) == 1:
        is_rate = table_of(problem).by_length(name)
        title += " by distance" if is_rate else " of each route" * (FIGURES[name].on == ROUTES)
        return Section(f"{title}: {given_value(name, values[0])}")
    return Section(title, _matrix(problem, name))


def _places(problem: Problem, costs: Distances, side: int) -> Section:
    names, points = labels(problem)[side], (costs.source_points, costs.destination_points)[side]
    table, axes = table_of(problem), axis_names(costs)
    shown = points[:MOST_LINES].T[:MOST_AXES]
    columns = [(axis.title(), [*map(number, x)]) for axis, x in zip(axes, shown)]
    columns += [("…", ["…"] * len(shown[0]))] * (len(axes) > MOST_AXES)
    columns += [_column(table, name) for name in (QUANTITIES[side], *table.given(side))]
    return tabled([(table.nouns[side].title(), names[:MOST_LINES])], columns, count=len(names))


def _nodes(problem: Problem) -> Section:
    table, names, columns = table_of(problem), labels(problem)[0], []
    for name in *QUANTITIES, *table.given(SOURCES), *table.given(DESTINATIONS):
        title, cells = _column(table, name)
        if name in (*QUANTITIES, *PRICES):
            # A price means nothing at a node that has nothing of that kind to leave.
            quantities = table.values(QUANTITIES[FIGURES[name].on])
            cells = [cell * bool(np.any(x)) for cell, x in zip(cells, quantities)]
        columns.append((title, cells))
    return tabled([("Node", names[:MOST_LINES])], columns, count=len(names))


def _routes(problem: Problem) -> Section:
    table = table_of(problem)
    columns = [(cost_noun(problem).title(), _column(table, "costs", MOST_ROWS)[1])]
    columns += [_column(table, x, MOST_ROWS) for x in table.given(ROUTES) if not FIGURES[x].is_text]
    names = route_names(problem, np.arange(min(table.route_count, MOST_ROWS)))
    return tabled(names, columns, count=table.route_count)

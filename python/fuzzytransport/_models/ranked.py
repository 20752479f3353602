"""A problem in plain numbers: the ranks of its figures, with the rule for leftovers as prices."""

from __future__ import annotations

from typing import NamedTuple

from .._arguments.options import Corners
from .._arguments.values import Floats
from .._data.figures import LIMITS, QUANTITIES
from .._data.leftovers import leftover_prices
from .._data.table import Indices, RouteTable, ranks


class Ranked(NamedTuple):
    """The first five arrays are over the open routes."""

    rows: Indices
    columns: Indices
    # With the handling at the site that the route leaves.
    costs: Floats
    capacity: Floats
    minimum: Floats
    supply: Floats
    demand: Floats
    # What a unit left at each line costs: infinite where nothing may be left.
    surplus_cost: Floats
    shortage_cost: Floats


def ranked_problem(table: RouteTable, ranking: str | Corners) -> Ranked:
    rows, columns, costs = table.open_routes()
    figures = (
        costs,
        *map(table.on_open_routes, LIMITS),
        *map(table.values, QUANTITIES),
        *leftover_prices(table, ranking),
    )
    costs, *rest = (ranks(x, ranking) for x in figures)
    if table.has("handling_cost"):
        handling = ranks(table.values("handling_cost"), ranking)[rows]
        handling *= table.moves(rows, columns)
        costs = costs - handling if table.maximize else costs + handling
    return Ranked(rows, columns, costs, *rest)

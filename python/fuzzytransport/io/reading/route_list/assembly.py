"""From a route list's figures to a `Problem` or a `Network`, with faults placed in the file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ...._data.figures import FIGURES, as_keywords
from ....errors import CellError, InputError
from ....network import Network
from ....problem import Problem
from ....routes import Routes, given_order
from ..cells.labels import as_names
from ..cells.notation import as_quantities, narrowed, negative_limit_advice
from .depots import Nodes
from .fields import Field
from .optional import with_defaults
from .sides import Side


@dataclass(frozen=True)
class Listing:
    sides: tuple[Side, Side]
    # The rows that are routes.
    listed: NDArray[np.intp]
    # The costs and any other figures of each route, and where the numbers among them stand.
    figures: dict[str, Any]
    fields: dict[str, Field]
    maximize: bool
    # We saved it, so a column that says nothing is a figure all the same.
    keeps_empty: bool

    def ends(self) -> list[NDArray[np.intp]]:
        return [side.on(self.listed) for side in self.sides]


def as_problem(listing: Listing) -> Problem:
    rows, columns = listing.ends()
    sources, destinations = listing.sides
    shape = len(sources.names), len(destinations.names)
    supply, demand = (as_quantities(x.quantities, x.place, x.columns.role) for x in listing.sides)
    figures = with_defaults(
        sources.optional | destinations.optional, keeps_empty=listing.keeps_empty
    )
    figures |= {"supply": supply, "demand": demand}
    figures |= {"sources": as_names(sources.names), "destinations": as_names(destinations.names)}
    try:
        figures |= as_routes(rows, columns, shape, listing.figures)
        return Problem(**as_keywords(figures), maximize=listing.maximize)
    except CellError as error:
        index: Any = error.index[:1]
        if error.array in listing.figures and len(error.index) == 2:
            index = np.flatnonzero((rows == error.index[0]) & (columns == error.index[1]))
        elif error.array in listing.figures:
            index = np.lexsort((columns, rows))[list(index)]
        raise _placed(error, listing, index, index) from None


def as_routes(
    rows: Any, columns: Any, shape: tuple[int, int], figures: Mapping[str, Any]
) -> dict[str, Any]:
    """Lists of a value for each route, in a form that keeps to the costs as those are sorted."""
    texts = {name: x for name, x in figures.items() if FIGURES[name].is_text}
    found = {k: Routes(rows, columns, x, shape=shape) for k, x in figures.items() if k not in texts}
    if texts and (order := given_order(costs := found["costs"])) is not None:
        texts = {name: np.array(x, object)[order] for name, x in texts.items()}
        found["costs"] = Routes(costs.rows, costs.columns, costs.costs, shape=shape)
    return found | texts


def as_network(listing: Listing, nodes: Nodes) -> Problem:
    tails, heads = (of[end] for of, end in zip(nodes.of, listing.ends()))
    figures, names = listing.figures.copy(), as_names(nodes.names)
    for k, side in enumerate(listing.sides):
        role = side.columns.role
        as_quantities(_or_zero(side.quantities), side.place, role)
        figures |= {role: narrowed(_or_zero(nodes.spread(k, side.quantities)))}
        optional = {name: nodes.spread(k, x) for name, x in side.optional.items()}
        figures |= with_defaults(optional, keeps_empty=listing.keeps_empty)
    try:
        figures = as_keywords(figures)
        return Network(
            tails, heads, nodes=names, maximize=listing.maximize, _by_index=True, **figures
        )
    except CellError as error:
        of = nodes.of[error.array in ("demand", *listing.sides[1].optional)]
        lines = np.flatnonzero(np.isin(of, error.index))
        raise _placed(error, listing, error.index, lines) from None


def _or_zero(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0, values)


def _placed(error: CellError, listing: Listing, routes: Any, lines: Any) -> InputError:
    """The error at its cell. That is of the first of `routes` or of `lines`, as its array goes."""
    place = listing.sides[0].routes.name
    if error.array in listing.fields and len(routes):
        place = listing.fields[error.array].place(int(listing.listed[routes[0]]))
    for side in listing.sides if len(lines) else ():
        if error.array in (side.columns.role, *side.optional):
            place = side.place(int(lines[0]), side.columns.optional.get(error.array))
    return InputError(f"{place}: {error.cause}{negative_limit_advice(error)}")

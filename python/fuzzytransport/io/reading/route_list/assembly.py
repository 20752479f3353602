"""From a route list's figures to a `Problem` or a `Network`, with faults placed in the file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ...._data.figures import FIGURES
from ....errors import CellError, InputError
from ....network import Network
from ....problem import Name, Problem
from ....routes import Routes
from ..cells.notation import as_quantities, narrowed, negative_limit_advice
from .depots import Nodes
from .fields import Field
from .prices import PRICE_OF
from .sides import Side


@dataclass(frozen=True)
class Listing:
    sides: tuple[Side, Side]
    # The rows that are routes.
    listed: NDArray[np.intp]
    # Under `costs` and any limits, the field and its value for each route.
    figures: dict[str, tuple[Field, Floats]]
    maximize: bool

    def ends(self) -> list[NDArray[np.intp]]:
        return [side.indices[self.listed] for side in self.sides]


def as_problem(listing: Listing) -> Problem:
    rows, columns = listing.ends()
    sources, destinations = listing.sides
    shape = len(sources.names), len(destinations.names)
    supply, demand = (as_quantities(x.quantities, x.place, x.columns.role) for x in listing.sides)
    terms = price_terms({x.columns.role: x.prices for x in listing.sides})
    try:
        for name, (_, values) in listing.figures.items():
            terms[name] = Routes(rows, columns, values, shape=shape)
        costs = terms.pop("costs")
        names = _named(sources.names), _named(destinations.names)
        return Problem(costs, supply, demand, *names, maximize=listing.maximize, **terms)
    except CellError as error:
        index: Any = error.index[:1]
        if error.array in listing.figures and len(error.index) == 2:
            index = np.flatnonzero((rows == error.index[0]) & (columns == error.index[1]))
        elif error.array in listing.figures:
            index = np.lexsort((columns, rows))[list(index)]
        raise _placed(error, listing, index, index) from None


def as_network(listing: Listing, nodes: Nodes) -> Problem:
    sides = listing.sides
    tails, heads = (of[end] for of, end in zip(nodes.of, listing.ends()))
    for side in sides:
        as_quantities(filled(side.quantities, 0), side.place, side.columns.role)
    supply, demand = (
        narrowed(filled(nodes.spread(k, x.quantities), 0)) for k, x in enumerate(sides)
    )
    terms = price_terms({x.columns.role: nodes.spread(k, x.prices) for k, x in enumerate(sides)})
    terms |= {name: values for name, (_, values) in listing.figures.items()}
    try:
        return Network(
            tails,
            heads,
            terms.pop("costs"),
            supply,
            demand,
            _named(nodes.names),
            maximize=listing.maximize,
            _by_index=True,
            **terms,
        )
    except CellError as error:
        of = nodes.of[error.array in ("demand", "shortage_cost")]
        raise _placed(
            error, listing, error.index, np.flatnonzero(np.isin(of, error.index))
        ) from None


def filled(values: Floats, default: Any) -> Floats:
    return np.where(np.isnan(values), default, values)


def _named(names: list[Name]) -> list[Name] | None:
    return None if names == list(range(len(names))) else names


def price_terms(by_role: Mapping[str, Floats]) -> dict[str, Any]:
    """A column that is left empty is as none, since any price changes what must be shipped."""
    named = {PRICE_OF[role]: x for role, x in by_role.items()}
    return {
        k: narrowed(filled(x, FIGURES[k].default))
        for k, x in named.items()
        if not np.isnan(x).all()
    }


def _placed(error: CellError, listing: Listing, routes: Any, lines: Any) -> InputError:
    """The error at its cell. That is of the first of `routes` or of `lines`, as its array goes."""
    place = listing.sides[0].routes.name
    if error.array in listing.figures and len(routes):
        place = listing.figures[error.array][0].place(int(listing.listed[routes[0]]))
    for side in listing.sides if len(lines) else ():
        role = side.columns.role
        if error.array in (role, PRICE_OF[role]):
            place = side.place(int(lines[0]), None if error.array == role else side.columns.price)
    return InputError(f"{place}: {error.cause}{negative_limit_advice(error)}")

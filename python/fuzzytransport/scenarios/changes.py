"""A change to one figure of a problem, such as "demand, everywhere, +20%"."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.values import Floats, corners
from .._data.figures import FIGURES, PROBLEM, QUANTITIES, ROUTES
from .._data.table import RouteTable
from ..errors import InputError
from ..problem import Problem, as_matrix, table_of, with_values

# What parts the two ends of a route, and what may follow them to name its carrier.
_TO = re.compile(r"\s*(?:-+>|>|→|–|—)\s*|\s+(?:to|-)\s+", re.IGNORECASE)
_BY = re.compile(r"(.*?)\s*(?:\(([^()]*)\)|(?:,|\sby)\s+([^,]*))", re.IGNORECASE | re.DOTALL)


class Change(NamedTuple):
    """The figure becomes `factor` times what it was, plus the corners `amount`."""

    figure: str
    # A name, a route such as "Leeds > Oslo", or None for everywhere.
    where: str | None
    factor: float
    amount: Floats
    # In words, and where its `where` and its value were written.
    text: str
    places: tuple[str, str]


def changed(problem: Problem, change: Change, fold: Callable[[object], str]) -> Problem:
    """`fold` gives the same text for names that count as one."""
    name, figure = change.figure, FIGURES[change.figure]
    # Between points, all that can change without a matrix is the one rate.
    is_rate = table_of(problem).by_length(name) and change.where is None and not change.amount.any()
    table = table_of(problem if is_rate or figure.on != ROUTES else (problem := as_matrix(problem)))
    values = corners(table.compact(name).astype(float), 1)
    if is_rate:
        return with_values(problem, **{name: _narrowed(change.factor * values)})
    if not (figure.is_measure or hasattr(problem, name)):
        raise InputError(f"{change.places[0]}: only a network with depots has a {figure.column}")
    values = np.array(np.broadcast_to(values, (math.prod(table.shape_of(name)), 4)))
    chosen = _chosen(table, change, fold)
    if change.factor:
        chosen &= np.isfinite(values[:, 3])
        if not (chosen.any() and (change.amount.any() or values[chosen].any())):
            raise InputError(f"{change.places[1]}: there is no {figure.noun} to change there")
    values[chosen] = change.amount + (change.factor * values[chosen] if change.factor else 0)
    try:
        return with_values(problem, **{name: _narrowed(values)})
    except InputError as error:
        raise InputError(f"{change.places[1]}: with this change, {error}") from None


def _narrowed(values: Floats) -> Floats:
    return values[:, 0].copy() if (values == values[:, :1]).all() else values


def _chosen(table: RouteTable, change: Change, fold: Callable[[object], str]) -> NDArray[np.bool_]:
    """Which of a figure's values, along one axis, the change is for."""
    on, where = FIGURES[change.figure].on, change.where
    if where is None:
        if on == ROUTES:
            return table.is_open().flatten()
        # A depot gets no supply by a change to all supplies.
        has_own = change.figure in QUANTITIES and table.is_network
        count = table.shape_of(change.figure)[0]
        return (
            corners(table.values(change.figure), 1)[:, 3] > 0 if has_own else np.ones(count, bool)
        )

    def is_named(names: Collection[Any], wanted: str) -> NDArray[np.bool_]:
        exact = np.array([str(x) == wanted for x in names], bool)
        return exact if exact.any() else np.array([fold(x) == fold(wanted) for x in names], bool)

    if on == PROBLEM:
        raise InputError(f"{change.places[0]}: this figure is the whole problem's; write all")
    if on != ROUTES:
        if not (found := is_named(table.labels[on], where)).any():
            raise InputError(f"{change.places[0]}: the problem has no {table.nouns[on]} {where!r}")
        return found
    routes = np.arange(table.route_count)
    ends, texts = table.ends(routes), table.texts(routes).values()

    def at(side: int, name: str) -> Any:
        return is_named(table.labels[side], name)[ends[side]]

    def between(text: str) -> Any:
        # A name may itself hold what parts two, so every such place is tried.
        splits = (at(0, text[: x.start()]) & at(1, text[x.end() :]) for x in _TO.finditer(text))
        return sum(splits, np.zeros(len(routes), bool))

    def carried_by(name: str) -> Any:
        return sum((is_named(x, name) for x in texts), np.zeros(len(routes), bool))

    if (found := at(0, where) | at(1, where)).any() and change.figure == "capacity":
        raise InputError(
            f"{change.places[0]}: a capacity is a route's, such as 'A > B'; for {where!r} itself, "
            "change its supply or its throughput"
        )
    # Only a route that is named by both its ends is opened by a new cost.
    found = (found | carried_by(where)) & table.is_open().ravel() | between(where)
    if not found.any() and (by := _BY.fullmatch(where)):
        found = between(by[1]) & carried_by(by[2] or by[3] or "")
    if not found.any():
        raise InputError(
            f"{change.places[0]}: the problem has no route {where!r}; write its ends as 'A > B', "
            "or one name or carrier for all its routes"
        )
    return np.asarray(found)

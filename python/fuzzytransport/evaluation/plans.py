"""A plan in any of its forms, checked and placed on a problem's routes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from .._data.figures import LIMITS
from .._data.table import Indices, RouteTable, ranks
from ..errors import InputError
from ..problem import Problem, table_of
from .entries import UNKNOWN, Entries
from .forms import as_entries

# A printed figure may be off by this share of its source's supply or its destination's demand.
_PRINTED = 1e-6


def take_plan(problem: Problem, plan: Any, ranking: str | Corners, notes: list[str]) -> Entries:
    """The plan's positive quantities, in the order of the routes, with `routes` filled in."""
    table = table_of(problem)
    entries = as_entries(table, plan, ranking, notes)
    is_dummy = (entries.rows == table.shape[0]) | (entries.columns == table.shape[1])
    is_unknown = (entries.rows == UNKNOWN) | (entries.columns == UNKNOWN)
    dummy, unknown = entries.only(is_dummy), entries.only(is_unknown & ~is_dummy)
    entries = entries.only(~is_dummy & ~is_unknown)
    if unknown.amounts.any():
        total = ranks(unknown.amounts, ranking).sum()
        notes.append(
            f"What the plan ships to or from such names, {total:.9g} in all, was left out. "
            "If one is only spelt differently, correct it."
        )
    _check_amounts(table, entries)
    notes += _below_zero(table, entries)
    # With other names, the dummy balanced another problem.
    notes += () if is_unknown.any() else _wrong_dummy(table, entries, dummy, ranking)
    entries = entries.only(entries.amounts.any(1))
    return _added_up(table, _on_routes(table, entries, ranking, notes), notes)


def _check_amounts(table: RouteTable, entries: Entries) -> None:
    """A fuzzy shipment may reach below zero, as the paper's do, but may not lie there whole."""
    amounts = entries.amounts
    faults = {
        "must be a finite number": ~np.isfinite(amounts).all(1),
        "must have corners that do not decrease": (amounts[:, 1:] < amounts[:, :-1]).any(1),
        "must not be negative": (amounts[:, 0] < 0) & (amounts[:, 3] <= 0),
    }
    for cause, is_faulty in faults.items():
        for k in np.flatnonzero(is_faulty)[:1]:
            place = table.ends_text(entries.rows[k], entries.columns[k])
            value = amounts[k].tolist() if amounts[k, 0] < amounts[k, 3] else amounts[k, 0]
            raise InputError(f"the plan, {place}: a quantity {cause}, got {value}")


def _below_zero(table: RouteTable, entries: Entries) -> Iterator[str]:
    for k in np.flatnonzero(entries.amounts[:, 0] < 0)[:1]:
        place = table.ends_text(entries.rows[k], entries.columns[k])
        yield (
            f"Some fuzzy quantities of the plan reach below zero, such as {place}, down to "
            f"{entries.amounts[k, 0]:.9g}. That cannot be shipped; only their ranks were judged."
        )


def _wrong_dummy(
    table: RouteTable, entries: Entries, dummy: Entries, ranking: str | Corners
) -> Iterator[str]:
    """What a textbook's plan gives the dummy must be what its shipments leave over."""
    if not len(dummy.rows):
        return
    supply, demand, shipped, given = (
        ranks(x, ranking) for x in (table.supply, table.demand, entries.amounts, dummy.amounts)
    )
    sent, received = entries.totals(table, shipped)
    unused, unmet = supply - sent, demand - received
    if table.is_network:
        unused, unmet = unused - unmet, unmet - unused
    for names, lines, quantities, left in (
        (table.sources, dummy.rows, supply, unused.clip(0)),
        (table.destinations, dummy.columns, demand, unmet.clip(0)),
    ):
        stated = np.bincount(lines, given, len(names) + 1)[:-1]
        is_listed = np.isin(np.arange(len(names)), lines)
        for k in np.flatnonzero(is_listed & (abs(stated - left) > _PRINTED * quantities))[:1]:
            yield (
                f"The plan's allocation to the dummy is wrong: {names[k]} has {stated[k]:.9g} "
                f"there, but its shipments leave {left[k]:.9g}. Only the shipments were judged."
            )


def _on_routes(
    table: RouteTable, entries: Entries, ranking: str | Corners, notes: list[str]
) -> Entries:
    """An entry keeps a route that has its ends. Any other is shared among the routes that do."""
    routes, hints = table.find(entries.rows, entries.columns), entries.routes
    is_shared = np.zeros(len(routes), bool)
    parts = []
    for own, parallel in table.parallel_routes(entries.rows, entries.columns):
        is_known = np.isin(hints[own], parallel)
        routes[own[is_known]] = hints[own[is_known]]
        if len(own := own[~is_known]):
            is_shared[own] = True
            shares = _shares(table, parallel, ranks(entries.amounts[own], ranking).sum(), ranking)
            rows, columns = table.ends(parallel)
            parts.append(Entries(rows, columns, corners(shares, 1), parallel))
    if parts:
        notes.append("Where several routes join the same nodes, the best were taken to fill first.")
    parts.insert(0, entries._replace(routes=routes).only(~is_shared))
    return Entries(*map(np.concatenate, zip(*parts)))


def _shares(table: RouteTable, routes: Indices, total: float, ranking: str | Corners) -> Floats:
    """The cheapest way for parallel routes to carry a total: the minimums, then the best first."""
    costs, capacity, minimum = (
        ranks(table.on_routes(x, routes), ranking) for x in ("costs", *LIMITS)
    )
    best_first = np.argsort(-costs if table.maximize else costs, kind="stable")
    usable, shares = best_first[np.isfinite(costs[best_first])], np.zeros(len(routes))
    for limits in minimum, capacity:
        for k in usable:
            more = max(0.0, min(total, limits[k] - shares[k]))
            shares[k] += more
            total -= more
    shares[usable[0] if len(usable) else 0] += total
    return shares


def _added_up(table: RouteTable, entries: Entries, notes: list[str]) -> Entries:
    """One entry for each route. Today's plan may be a list of loads, several to a route."""
    keys = np.column_stack([entries.routes, entries.rows, entries.columns])
    distinct, places, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    amounts = np.zeros((len(distinct), 4))
    np.add.at(amounts, places.ravel(), entries.amounts)
    for _, i, j in distinct[counts > 1][:1]:
        notes.append(
            f"The plan lists some routes more than once, such as {table.ends_text(i, j)}; "
            "their quantities were added up."
        )
    return Entries(distinct[:, 1], distinct[:, 2], amounts, distinct[:, 0])

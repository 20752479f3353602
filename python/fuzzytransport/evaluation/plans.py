"""A plan in any of its forms, checked and placed on a problem's routes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _core
from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from .._intake.contents import Indices
from ..errors import InputError
from ..network import Network
from ..problem import Problem
from ..routes import Routes
from .entries import UNKNOWN, Entries
from .forms import as_entries

# A printed figure may be off by this share of its source's supply or its destination's demand.
_PRINTED = 1e-6


def take_plan(problem: Problem, plan: Any, ranking: str | Corners, notes: list[str]) -> Entries:
    """The plan's positive quantities, in the order of the routes, with `routes` filled in."""
    entries = as_entries(problem, plan, notes)
    is_dummy = (entries.rows == problem.shape[0]) | (entries.columns == problem.shape[1])
    is_unknown = (entries.rows == UNKNOWN) | (entries.columns == UNKNOWN)
    dummy, unknown = entries.only(is_dummy), entries.only(is_unknown & ~is_dummy)
    entries = entries.only(~is_dummy & ~is_unknown)
    if unknown.amounts.any():
        total = _core.ranks(unknown.amounts, 1, ranking).sum()
        notes.append(
            f"What the plan ships to or from such names, {total:.9g} in all, was left out. "
            "If one is only spelt differently, correct it."
        )
    _check_amounts(problem, entries)
    notes += _below_zero(problem, entries)
    # With other names, the dummy balanced another problem.
    notes += () if is_unknown.any() else _wrong_dummy(problem, entries, dummy, ranking)
    entries = entries.only(entries.amounts.any(1))
    if isinstance(problem, Network):
        entries = _on_network(problem, entries, ranking, notes)
    else:
        entries = entries._replace(routes=_find_routes(problem, entries))
    return _added_up(problem, entries, notes)


def _check_amounts(problem: Problem, entries: Entries) -> None:
    """A fuzzy shipment may reach below zero, as the paper's do, but may not lie there whole."""
    amounts = entries.amounts
    faults = {
        "must be a finite number": ~np.isfinite(amounts).all(1),
        "must have corners that do not decrease": (amounts[:, 1:] < amounts[:, :-1]).any(1),
        "must not be negative": (amounts[:, 0] < 0) & (amounts[:, 3] <= 0),
    }
    for cause, is_faulty in faults.items():
        for k in np.flatnonzero(is_faulty)[:1]:
            place = problem._ends_text(entries.rows[k], entries.columns[k])
            value = amounts[k].tolist() if amounts[k, 0] < amounts[k, 3] else amounts[k, 0]
            raise InputError(f"the plan, {place}: a quantity {cause}, got {value}")


def _below_zero(problem: Problem, entries: Entries) -> Iterator[str]:
    for k in np.flatnonzero(entries.amounts[:, 0] < 0)[:1]:
        place = problem._ends_text(entries.rows[k], entries.columns[k])
        yield (
            f"Some fuzzy quantities of the plan reach below zero, such as {place}, down to "
            f"{entries.amounts[k, 0]:.9g}. That cannot be shipped; only their ranks were judged."
        )


def _wrong_dummy(
    problem: Problem, entries: Entries, dummy: Entries, ranking: str | Corners
) -> Iterator[str]:
    """What a textbook's plan gives the dummy must be what its shipments leave over."""
    if not len(dummy.rows):
        return
    supply, demand, shipped, given = (
        _core.ranks(np.ascontiguousarray(x), 1, ranking)
        for x in (problem.supply, problem.demand, entries.amounts, dummy.amounts)
    )
    unused = supply - np.bincount(entries.rows, shipped, len(supply))
    unmet = demand - np.bincount(entries.columns, shipped, len(demand))
    if isinstance(problem, Network):
        unused, unmet = unused - unmet, unmet - unused
    for names, lines, quantities, left in (
        (problem.sources, dummy.rows, supply, unused.clip(0)),
        (problem.destinations, dummy.columns, demand, unmet.clip(0)),
    ):
        stated = np.bincount(lines, given, len(names) + 1)[:-1]
        is_listed = np.isin(np.arange(len(names)), lines)
        for k in np.flatnonzero(is_listed & (abs(stated - left) > _PRINTED * quantities))[:1]:
            yield (
                f"The plan's allocation to the dummy is wrong: {names[k]} has {stated[k]:.9g} "
                f"there, but its shipments leave {left[k]:.9g}. Only the shipments were judged."
            )


def _find_routes(problem: Problem, entries: Entries) -> Indices:
    keys = entries.rows * problem.shape[1] + entries.columns
    if not isinstance(problem.costs, Routes):
        return keys
    listed = problem.costs.rows * problem.shape[1] + problem.costs.columns
    return np.where(np.isin(keys, listed), np.searchsorted(listed, keys), -1)


def _on_network(
    network: Network, entries: Entries, ranking: str | Corners, notes: list[str]
) -> Entries:
    """An entry keeps a route that has its ends. Any other is shared among the routes that do."""
    count = len(network.nodes)
    keys, order = network.tails * count + network.heads, network._stored(slice(None))
    wanted = entries.rows * count + entries.columns
    hints = entries.routes
    is_known = np.append(keys, -1)[np.minimum(hints, len(keys))] == wanted
    first, last = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    routes = np.where(is_known, hints, np.where(first < last, np.append(order, -1)[first], -1))
    is_shared = ~is_known & (last - first > 1)
    parts = [entries._replace(routes=routes).only(~is_shared)]
    for key in np.unique(wanted[is_shared]):
        own = np.flatnonzero(is_shared & (wanted == key))
        parallel = order[first[own[0]] : last[own[0]]]
        total = _core.ranks(entries.amounts[own], 1, ranking).sum()
        shares = corners(_shares(network, parallel, total, ranking), 1)
        parts.append(Entries(*network._route_ends(parallel), shares, parallel))
    if is_shared.any():
        notes.append("Where several routes join the same nodes, the best were taken to fill first.")
    return Entries(*map(np.concatenate, zip(*parts)))


def _shares(network: Network, routes: Indices, total: float, ranking: str | Corners) -> Floats:
    """The cheapest way for parallel routes to carry a total: the minimums, then the best first."""

    def ranks(values: Floats | None, default: float) -> Floats:
        if values is None:
            return np.full(len(routes), default)
        return _core.ranks(np.ascontiguousarray(values[routes]), 1, ranking)

    costs, shares = ranks(network.costs, 0), np.zeros(len(routes))
    best_first = np.argsort(-costs if network.maximize else costs, kind="stable")
    usable = best_first[np.isfinite(costs[best_first])]
    for limits in ranks(network.minimum, 0), ranks(network.capacity, np.inf):
        for k in usable:
            more = max(0.0, min(total, limits[k] - shares[k]))
            shares[k] += more
            total -= more
    shares[usable[0] if len(usable) else 0] += total
    return shares


def _added_up(problem: Problem, entries: Entries, notes: list[str]) -> Entries:
    """One entry for each route. Today's plan may be a list of loads, several to a route."""
    keys = np.column_stack([entries.routes, entries.rows, entries.columns])
    distinct, places, counts = np.unique(keys, axis=0, return_inverse=True, return_counts=True)
    amounts = np.zeros((len(distinct), 4))
    np.add.at(amounts, places.ravel(), entries.amounts)
    for _, i, j in distinct[counts > 1][:1]:
        notes.append(
            f"The plan lists some routes more than once, such as {problem._ends_text(i, j)}; "
            "their quantities were added up."
        )
    return Entries(distinct[:, 1], distinct[:, 2], amounts, distinct[:, 0])

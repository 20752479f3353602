"""From the network in Solver's model to a problem with the same optimum."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .....errors import InputError
from .....network import Network
from .....problem import Problem
from ...cells.areas import Area
from ...cells.grid import Grid
from ...cells.labels import to_name
from ...cells.notation import as_costs, narrowed
from ...route_list.assembly import as_routes
from ..accounts import accounted, whole_sheets
from ..readings import Reading
from ..request import Found
from ..stages import node_names
from .formulas import Cell
from .graph import Node, Route, find_routes
from .labels import Labels
from .model import SIGNS, Model, around


def read_model(model: Model, read_rest: Callable[[Grid], Found]) -> Found:
    """The problem and its sheets. A model of something else may stand beside the problem."""
    try:
        return _read(model)
    except InputError:
        with suppress(InputError):
            if not model.is_of_routes:
                note = f"Solver's model of {model.spelled('adj')} is no network, and was not used."
                model.notes = [f"{model.grid.name}: {note}"]
                return read_rest(model.rest())
        raise


def _read(model: Model) -> Found:
    with model.reading(f"its variables {model.spelled('adj')}"):
        model.cells("adj")
    labels, parts = Labels(model), find_routes(model)
    for part in parts:
        labels.orient(part)
    if not (routes := sorted((x for part in parts for x in part), key=lambda x: x.cell)):
        raise model.refusal(f"no constraint limits the plan {model.spelled('adj')}")
    nodes = list(dict.fromkeys(x for route in routes for x in route.nodes))
    tiers = {
        "source": [x for x in nodes if not x.receives],
        "depot": [x for x in nodes if x.receives and x.sends],
        "destination": [x for x in nodes if not x.sends],
    }
    texts = {tier: labels.names(x, routes) for tier, x in tiers.items() if x}
    names = {k: [*map(to_name, x)] if x else range(len(tiers[k])) for k, x in texts.items()}
    problem = _problem(model, routes, tiers, names)
    reading = _account(model, routes, tiers, labels)
    areas = [*reading.figures, *reading.understood, *(x for _, x in reading.passed_over)]
    sheets = whole_sheets(areas, model.request.grids)
    return accounted(problem, reading, model.request.name, sheets), sheets


def _corners(values: Iterable[Any]) -> Any:
    return np.array([[x] * 4 if isinstance(x, float) else x for x in values])


def _problem(
    model: Model, routes: list[Route], tiers: dict[str, list[Node]], names: dict[str, Any]
) -> Problem:
    nodes = [x for tier in tiers.values() for x in tier]
    index = {x: k for k, x in enumerate(nodes)}
    if model.is_matrix:
        routes = sorted(routes, key=lambda x: [index[end] for end in x.ends])
    tails, heads = np.array([[index[end] for end in x.ends] for x in routes]).T
    net, costs = _corners(x.net for x in nodes), _costs(model, routes)
    for node, corners in zip(nodes, net):
        if node.sends != node.receives and _is_empty(model, node.origin):
            raise model.refusal(f"the quantity in {node.origin} is empty")
        if (corners[0] < 0 and not node.receives) or (corners[3] > 0 and not node.sends):
            raise model.refusal(
                f"the quantity in {node.origin or node.constraint.text} is negative"
            )
    supply, demand = narrowed(np.maximum(net, 0)), narrowed(np.maximum(-net[:, ::-1], 0) + 0.0)
    capacity, minimum = np.array([(x.capacity, x.minimum) for x in routes]).T
    is_direct = not tiers["depot"] and len(set(zip(tails, heads))) == len(routes)
    # One capacity for all routes may be out of reach, as `bin` is in an assignment.
    if is_direct and capacity.min() == capacity.max() >= min(supply.max(), demand.max()):
        capacity = capacity + np.inf
    if model.is_integer and any((x != np.round(x)).any() for x in (net, capacity, minimum)):
        raise model.refusal("it asks for whole shipments of quantities that are not whole")
    limits = {"capacity": capacity} if np.isfinite(capacity).any() else {}
    limits |= {"minimum": minimum} if minimum.any() else {}
    m, n = len(tiers["source"]), len(tiers["destination"])
    is_complete = is_direct and not limits and np.isfinite(_corners(costs)[:, 0]).sum() == m * n
    prices = _prices(model, nodes, routes, costs, is_complete=is_complete)
    terms: dict[str, Any] = {"maximize": model.maximize}
    try:
        if not is_direct:
            terms |= {"nodes": node_names(names), "_by_index": True, **limits, **prices}
            return Network(tails, heads, costs, supply, demand, **terms)
        figures = {"costs": costs, **limits}
        if model.is_matrix and len(routes) == m * n:
            terms |= {k: x.reshape(m, n, *x.shape[1:]) for k, x in figures.items()}
        else:
            terms |= as_routes(tails, heads - m, (m, n), figures)
        terms |= {k: x[:m] if k == "surplus_cost" else x[m:] for k, x in prices.items()}
        sides = (None if type(x) is range else x for x in (names["source"], names["destination"]))
        quantities = narrowed(_corners(supply)[:m]), narrowed(_corners(demand)[m:])
        return Problem(terms.pop("costs"), *quantities, *sides, **terms)
    except InputError as error:
        raise InputError(f"{model.grid.name}: {error}") from None


def _is_empty(model: Model, cell: Cell | None) -> bool:
    """Solver takes such a cell for 0, but it may have been forgotten."""
    formulas = model.formulas
    return bool(cell and not (formulas.stored(around([cell])) or formulas.formula(cell)))


def _costs(model: Model, routes: Sequence[Route]) -> Any:
    costs = _corners(x.cost.value for x in routes)
    # A mark that closes a route does so whatever its sign in the objective.
    costs[np.isinf(costs).any(axis=1)] = np.inf
    places = {}
    for k in np.flatnonzero(~costs.any(axis=1)).tolist():
        cell = routes[k].cost.origin
        if cell and routes[k].capacity and _is_empty(model, cell):
            costs[k], places[k] = np.nan, f"{model.request.sheet(cell.sheet).name}, cell {cell}"
    return as_costs(costs, places.__getitem__, model.request.options.empty)


def _prices(
    model: Model, nodes: Sequence[Node], routes: Sequence[Route], costs: Any, *, is_complete: bool
) -> dict[str, Any]:
    """The prices of leftovers that say what the signs do, if any are needed.

    Without prices we ship the smaller total in full. With or without, no node exceeds its quantity.
    """
    net, signs = _corners(x.net for x in nodes).mean(axis=1), np.array([x.sign for x in nodes])
    supply, demand = net[net > 0].sum(), -net[net < 0].sum()
    is_balanced = np.isclose(supply, demand, rtol=1e-9, atol=0)
    if is_balanced and not {-1, 1} <= set(signs):
        # The balances add up to nothing, so that none has any slack.
        return {}
    gains = costs[np.isfinite(costs)] * (1 if model.maximize else -1)
    may_keep, may_lack = (signs < 0)[net > 0], (signs > 0)[net < 0]
    # A node may be allowed to take in more than its quantity, or to give out more. That changes
    # nothing if it cannot pay, and the other side is free to ship less.
    loose = [x for x in nodes if (x.sign < 0 and x.receives) or (x.sign > 0 and x.sends)]
    sides = {x.sign for x in loose}
    is_free = len(sides) < 2 and (may_keep if -1 in sides else may_lack).all()
    forced = {x.cell: x.minimum for x in routes if x.minimum}
    is_forced = bool(forced) and (
        any(x.sends and x.receives for x in nodes)
        or any(sum(forced.get(y, 0) for y in x.weights) > np.abs(x.net).min() for x in loose)
    )
    if not loose or (is_free and not is_forced and (gains <= 0).all()):
        if may_keep.all() and not may_lack.any():
            note = "the sheet asks for more than the supply, so some demand is left unmet."
            if supply < demand and not is_balanced:
                model.notes.append(f"{model.grid.name}: {note}")
            return {}
        is_open = may_keep.all() and may_lack.all()
        if (is_open and is_complete and (gains >= 0).all()) or (
            may_lack.all() and not may_keep.any() and supply < demand
        ):
            return {}
        bound = net[(net > 0) & (signs >= 0)].sum(), -net[(net < 0) & (signs <= 0)].sum()
        if bound[0] <= demand and bound[1] <= supply and (not is_open or (gains > 0).any()):
            prices = {"surplus_cost": signs < 0, "shortage_cost": signs > 0}
            return {kind: np.where(x, 0, np.inf) for kind, x in prices.items()}
    for x in loose:
        if not np.any(x.net) and x.sends and x.receives:
            cause = "its depots need not pass on just what they receive"
            raise model.refusal(f"by the constraint {x.constraint.text}, {cause}")
    spelled = [
        " and ".join(sorted({SIGNS[x] for x in signs[net * k > 0] * k})) + f" for a {role}"
        for k, role in ((1, f"supply of {supply:g}"), (-1, f"demand of {demand:g}"))
    ]
    texts = ", ".join(dict.fromkeys(x.constraint.text for x in loose or nodes))
    raise model.refusal(
        f"its signs are {', '.join(spelled)} (see {texts}), but a plan here ships all that it can "
        "or that pays, and never more than a supply or a demand"
    )


def _account(
    model: Model, routes: Sequence[Route], tiers: dict[str, list[Node]], labels: Labels
) -> Reading:
    """Which cells hold what."""

    def areas(cells: Iterable[Cell | None]) -> list[Area]:
        found, given = [], [x for x in cells if x]
        for grid in map(model.request.sheet, dict.fromkeys(x.sheet for x in given)):
            i, j = np.array([x[1:] for x in given if x.sheet == grid.title]).T
            if (kept := np.isin(i, grid.rows) & np.isin(j, grid.columns)).any():
                i, j = grid.rows.searchsorted(i[kept]), grid.columns.searchsorted(j[kept])
                found.append(Area(grid, i, j))
        return found

    referred = [*map(model.formulas.area, model.formulas.referred), *labels.areas]
    nodes = [x for tier in tiers.values() for x in tier]
    sums = [[x.constraint.cell for x in tier] for tier in tiers.values()]
    passed = [("the plan", x) for x in map(model.formulas.area, model.ranges) if x.i.size]
    passed += [("its sums", x) for cells in sums for x in areas(cells)]
    passed += [("its cost", x) for x in areas(model.cells("opt"))]
    limits = [x for route in routes for x in route.limits if (x.sign, x.net) != (1, 0)]
    texts = ", ".join(dict.fromkeys(x.constraint.text for x in limits))
    remarks = [f"The limits on routes are {texts}."] * bool(texts)
    if cells := [x.origin for x in limits if x.origin]:
        labels.part(around(cells))
    return Reading(
        "Solver's model says",
        areas(x.cost.origin for x in routes),
        areas(x.origin for x in nodes if np.mean(x.net) > 0 or not x.receives),
        areas(x.origin for x in nodes if np.mean(x.net) < 0 or not x.sends),
        understood=[x for x in referred if x.i.size],
        passed_over=passed,
        remarks=remarks,
    )

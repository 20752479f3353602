"""Problems and results as JSON objects: what a file holds, and what `--json` and `batch` print."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import CHOICES, FIGURES, LIMITS, OVERRUNS, PROBLEM, ROUTES
from ..._data.intake.values import as_attribute
from ..._data.plan import Plan
from ..._data.table import ranks
from ...display.content import accounts
from ...display.content.wording import below_zero, centroid_leftover
from ...hedging.figures import Hedge
from ...problem import Problem, table_of
from ...ranges import CostRange, scenario_of
from ...sensitivities import Sensitivity
from ...simulation import Simulation
from ...solution import Solution, plan_of
from ..reading.formats.json import problem as json_problem
from ..reading.formats.json.points import distances_record
from .route_list import listed_routes

# The first version that has hedged plans.
_HEDGE_VERSION = 3


def _header(kind: str, problem: Problem) -> dict[str, Any]:
    return {
        "format": f"fuzzytransport-{kind}",
        "version": table_of(problem).version,
        "sources": list(problem.sources),
        "destinations": list(problem.destinations),
        "total_supply": corners(problem.supply, 1).sum(0).tolist(),
        "total_demand": corners(problem.demand, 1).sum(0).tolist(),
        "closed_routes": table_of(problem).count_closed(),
        "maximize": problem.maximize,
        "notes": list(problem.notes),
        "provenance": list(problem.provenance),
    }


def check_record(problem: Problem) -> dict[str, Any]:
    return _header("check", problem) | {"problem": problem_record(problem)}


def _listed(array: Floats | None) -> Any:
    return None if array is None else array.tolist()


def _finite(x: float) -> float | None:
    return float(x) if math.isfinite(x) else None


def solution_record(solution: Solution) -> dict[str, Any]:
    problem, shipments, plan = solution.problem, solution.shipments, plan_of(solution)
    columns = shipments.rows, shipments.columns, shipments.quantities, shipments.corners
    record: dict[str, Any] = _header("solution", problem) | {
        "model": solution.model,
        "ranking": solution.ranking,
        "objective": solution.objective,
        "cost": list(solution.cost.corners),
        "shipments": [
            {
                "source": problem.sources[i],
                "destination": problem.destinations[j],
                "quantity": quantity,
                "fuzzy": fuzzy,
            }
            for i, j, quantity, fuzzy in zip(*(column.tolist() for column in columns))
        ],
        "unused_supply": _listed(solution.unused_supply),
        "unmet_demand": _listed(solution.unmet_demand),
        "unused_supply_corners": _listed(solution.unused_supply_corners),
        "unmet_demand_corners": _listed(solution.unmet_demand_corners),
        "u": _listed(solution.u),
        "v": _listed(solution.v),
        "is_optimal": solution.is_optimal,
        "is_unique": solution.is_unique,
        "is_degenerate": solution.is_degenerate,
        "reaches_below_zero": solution.reaches_below_zero,
        "warnings": below_zero(solution) + centroid_leftover(solution),
    }
    for key, values in _route_fields(plan).items():
        for shipment, value in zip(record["shipments"], values):
            shipment[key] = value
    if plan.table.is_priced or plan.further:
        routes, surplus, shortage = plan.charges()
        record["route_total"] = routes
        record["unused_supply_cost"] = surplus.tolist()
        record["unmet_demand_cost"] = shortage.tolist()
    if plan.table.is_network:
        record["flows"] = solution.flows.tolist()
        record["throughput"] = plan.traffic().through.tolist()
    if accounts.has_accounts(plan.table):
        record |= _account_fields(solution)
    return record | (_hedge_fields(solution) if isinstance(solution, Hedge) else {})


def _account_fields(solution: Solution) -> dict[str, Any]:
    plan = plan_of(solution)
    fields: dict[str, Any] = {"open_sites": list(solution.open_sites)}
    if plan.table.has(*CHOICES):
        fields["bound"] = solution.bound
        fields["gap"] = None if solution.gap is None else _finite(solution.gap)
        fields["loads"] = solution.loads.tolist()
    fields["parts"] = plan.parts()
    for name, columns in account_columns(solution).items():
        fields[name] = [dict(zip(columns, row)) for row in zip(*columns.values())]
    return fields


def account_columns(solution: Solution) -> dict[str, dict[str, list[Any]]]:
    """Two tables. A last customer without a name has what no customer causes, if anything."""
    plan, served = plan_of(solution), accounts.serving(solution)
    (sources, destinations), found = plan.table.names, accounts.sites(plan)

    def cells(**columns: Floats) -> dict[str, list[Any]]:
        return {name: [*map(_finite, x)] for name, x in columns.items()}

    sites: dict[str, list[Any]] = {"site": [sources[k] for k in found.lines.tolist()]}
    sites["is_open"] = (found.sent > 0).tolist()
    sites |= cells(sent=found.sent, limit=found.limit, fullness=found.fullness, **found.paid)
    customers: dict[str, list[Any]] = {"destination": [destinations[k] for k in served.lines]}
    customers |= cells(delivered=served.delivered, **served.parts)
    customers |= cells(total=served.totals, per_unit=served.per_unit)
    for name, column in customers.items() if served.rest else ():
        column.append(served.rest if name == "total" else None)
    return {"site_use": sites, "cost_to_serve": customers}


def _hedge_fields(plan: Hedge) -> dict[str, Any]:
    """Its leftovers are means, which a reader of an earlier version would take for amounts."""
    fields: dict[str, Any] = {"version": _HEDGE_VERSION, "service": plan.service}
    for name in "bound", "ranked_objective", "saving":
        fields[name] = None if (x := getattr(plan, name)) is None else _finite(x)
    for name in OVERRUNS:
        fields[name] = _with_nulls(name, getattr(plan, name), 1)
        fields[name.replace("_cost", "_total")] = (plan_of(plan).further or {})[name]
    return fields | {"buffers": list(map(asdict, plan.buffers))}


def _route_fields(plan: Plan) -> dict[str, list[Any]]:
    """What each shipment says of its route: which it is, its length and its figures."""
    table, fields = plan.table, dict[str, list[Any]]()
    if table.is_network:
        fields["route"] = plan.routes.tolist()
    if (distances := table.lengths(plan.routes)) is not None:
        fields["distance"] = distances.tolist()
    if limits := plan.limits():
        for name, limit in limits.items():
            fields[name] = [x if math.isfinite(x[3]) else None for x in limit.tolist()]
        fields["at_limit"] = plan.limits_reached()
    fields |= {key: x.tolist() for key, x in table.texts(plan.routes).items()}
    if table.has("load_size"):
        fields["loads"] = np.nan_to_num(accounts.loads(plan), nan=1).astype(int).tolist()
    return fields


def shipment_columns(plan: Plan) -> dict[str, list[Any]]:
    """The same for a table, whose cells hold the rank of a limit as they do that of a quantity."""
    limits = {name: [*map(_finite, ranks(x, plan.ranking))] for name, x in plan.limits().items()}
    return _route_fields(plan) | limits


def sensitivity_record(problem: Problem, ranges: Sensitivity) -> list[dict[str, Any]]:
    """An entry for each open route. An end of an interval is null where it has no limit."""
    rows, columns, _ = table_of(problem).open_routes()
    is_open = ~np.isnan(ranges.reduced_costs)
    figures = (x[is_open].tolist() for x in (ranges.reduced_costs, ranges.lower, ranges.upper))
    entries = [
        {
            "source": problem.sources[i],
            "destination": problem.destinations[j],
            "reduced_cost": reduced,
            "lower": _finite(lower),
            "upper": _finite(upper),
        }
        for i, j, reduced, lower, upper in zip(rows.tolist(), columns.tolist(), *figures)
    ]
    further = {}
    if table_of(problem).is_network:
        further["route"] = np.flatnonzero(table_of(problem).is_open()).tolist()
    if problem.capacity is not None:
        further["capacity_value"] = ranges.capacity_value[is_open].tolist()
    for key, values in further.items():
        for entry, value in zip(entries, values):
            entry[key] = value
    return entries


def range_record(span: CostRange) -> dict[str, Any]:
    """Lists over the levels, with null where no scenario is admissible."""

    def scenario(level: int, worst: bool) -> dict[str, Any] | None:
        if (case := scenario_of(span, level, worst=worst)) is None:
            return None
        found: dict[str, Any] = {"supply": case.supply.tolist(), "demand": case.demand.tolist()}
        if table_of(span.problem).has(*LIMITS):
            found |= {"tight_limits": case.is_tight, "limits_alpha": case.limits_alpha}
        return found

    levels = range(len(span.alphas))
    return _header("range", span.problem) | {
        "balance": span.balance,
        "alphas": span.alphas.tolist(),
        "best": [*map(_finite, span.best)],
        "worst": [*map(_finite, span.worst)],
        "ceiling": [*map(_finite, span.ceiling)],
        "exact": span.exact.tolist(),
        "best_scenarios": [scenario(level, worst=False) for level in levels],
        "worst_scenarios": [scenario(level, worst=True) for level in levels],
    }


def simulation_record(
    problem: Problem, simulation: Simulation, together: Simulation | None = None
) -> dict[str, Any]:
    """Without the cost of each scenario, which its seed gives again."""
    record = _header("simulation", problem)
    record["notes"] += simulation.notes
    return record | chances_record(simulation, together)


def chances_record(simulation: Simulation, together: Simulation | None = None) -> dict[str, Any]:
    """`together` is the same study at a correlation of 1."""
    fields = """samples seed ranking correlation is_committed mean standard_error shortage_chance
        overdraw_chance violation_chance infeasible unbounded"""
    record = {name: getattr(simulation, name) for name in fields.split()}
    # The header's `destinations` are their names.
    tables: tuple[Any, ...] = simulation.quantiles, simulation.destinations, simulation.routes
    for name, rows in zip(("quantiles", "service", "route_use"), tables):
        record[name] = list(map(asdict, rows))
    return record | {"together": together and chances_record(together)}


def problem_record(problem: Problem) -> dict[str, Any]:
    """The problem as an object that `json.dumps` takes and `problem_from_record` gives back."""
    table = table_of(problem)
    sides = ["nodes"] if table.is_network else ["sources", "destinations"]
    record = {
        "format": json_problem.FORMAT,
        "version": table.version,
        **dict(zip(sides, map(list, table.names))),
        "maximize": table.maximize,
        "supply": table.supply.tolist(),
        "demand": table.demand.tolist(),
    }
    if table.points:
        record["costs"] = distances_record(table.points)
    elif table.is_listed:
        rows, columns, figures = listed_routes(table)
        listed = {name: _with_nulls(name, x, 1) for name, x in figures.items()}
        ends = rows.tolist(), columns.tolist()
        if table.is_network:
            record["tails"], record["heads"] = ends
        else:
            listed["costs"] = dict(zip(json_problem.SPARSE_KEYS, (*ends, listed["costs"])))
        record |= listed
    else:
        record |= {x: _with_nulls(x, table.values(x), 2) for x in ("costs", *table.given(ROUTES))}
    return record | {x: _with_nulls(x, y, 1) for x, y in table.figures.items() if x not in record}


def _with_nulls(name: str, values: Floats, axes: int) -> Any:
    """Nested lists. Null stands for a figure's default, so it is infinity only where that is."""
    figure, listed = FIGURES[name], values.tolist()
    if figure.is_text or figure.is_flag or figure.on == PROBLEM:
        return np.asarray(as_attribute(name, values)).tolist()
    mark = None if figure.default == math.inf else json_problem.INFINITE
    for *row, k in np.argwhere(
        np.isinf(values if values.ndim == axes else values[..., 0])
    ).tolist():
        (listed[row[0]] if row else listed)[k] = mark
    return listed

"""Problems and results as JSON objects: what a file holds, and what `--json` and `batch` print."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.aims import Within
from ..._data.figures import CHOICES, FIGURES, LIMITS, OVERRUNS, PROBLEM, ROUTES, as_keywords
from ..._data.intake.values import as_attribute
from ..._data.plan import Plan
from ..._data.table import ranks
from ...display.content import accounts
from ...display.content.wording import below_zero, centroid_leftover
from ...hedging.figures import Hedge
from ...objectives.figures import compromise_of
from ...problem import Problem, table_of
from ...ranges import CostRange, scenario_of
from ...sensitivities import Sensitivity
from ...simulation import Simulation
from ...solution import Solution, plan_of
from ..reading.formats.json import problem as json_problem
from ..reading.formats.json.points import distances_record
from .route_list import listed_routes
from .rows import as_records, plain

# The first version that has hedged plans.
_HEDGE_VERSION = 3


def header(kind: str, problem: Problem) -> dict[str, Any]:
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
    return header("check", problem) | {"problem": problem_record(problem)}


def _fields(result: object, names: str) -> dict[str, Any]:
    return {name: plain(getattr(result, name)) for name in names.split()}


def solution_record(solution: Solution) -> dict[str, Any]:
    problem, shipments, plan = solution.problem, solution.shipments, plan_of(solution)
    named = shipments.to_dict()
    columns = {key: named[key] for key in ("source", "destination", "quantity")}
    figures = """unused_supply unmet_demand unused_supply_corners unmet_demand_corners u v
        is_optimal is_unique is_degenerate reaches_below_zero"""
    record: dict[str, Any] = header("solution", problem) | {
        **_fields(solution, "model ranking objective"),
        "cost": list(solution.cost.corners),
        "shipments": as_records(columns | {"fuzzy": shipments.corners} | _route_fields(plan)),
        **_fields(solution, figures),
        "warnings": below_zero(solution) + centroid_leftover(solution),
    }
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
    if solution.totals:
        record["totals"] = solution.totals
    if isinstance(plan.aim, Within):
        record["within"] = _fields(plan.aim, "measure limit gap")
    elif plan.aim:
        fields = _fields(compromise_of(solution), "satisfaction objectives payoff satisfactions")
        record["compromise"] = fields | {"is_proved": plan.aim.is_proved}
    return record | (_hedge_fields(solution) if isinstance(solution, Hedge) else {})


def _account_fields(solution: Solution) -> dict[str, Any]:
    plan = plan_of(solution)
    fields: dict[str, Any] = {"open_sites": list(solution.open_sites)}
    if plan.table.has(*CHOICES):
        fields |= _fields(solution, "bound gap loads")
    fields["parts"] = plan.parts()
    return fields | {name: as_records(x) for name, x in account_columns(solution).items()}


def account_columns(solution: Solution) -> dict[str, dict[str, Any]]:
    """Two tables. A last customer without a name has what no customer causes, if anything."""
    plan, served = plan_of(solution), accounts.serving(solution)
    (sources, destinations), found = plan.table.names, accounts.sites(plan)
    sites: dict[str, Any] = {
        "site": [sources[k] for k in found.lines.tolist()],
        "is_open": found.sent > 0,
    }
    sites |= {"sent": found.sent, "limit": found.limit, "fullness": found.fullness, **found.paid}
    figures = {"delivered": served.delivered, **served.parts, "total": served.totals}
    customers: dict[str, Any] = {"destination": [destinations[k] for k in served.lines]}
    customers |= plain(figures | {"per_unit": served.per_unit})
    for name, column in customers.items() if served.rest else ():
        column.append(served.rest if name == "total" else None)
    return {"site_use": sites, "cost_to_serve": customers}


def _hedge_fields(plan: Hedge) -> dict[str, Any]:
    """Its leftovers are means, which a reader of an earlier version would take for amounts."""
    fields = {"version": _HEDGE_VERSION} | _fields(plan, "service bound ranked_objective saving")
    for name in OVERRUNS:
        fields[name] = _with_nulls(name, getattr(plan, name), 1)
        fields[name.replace("_cost", "_total")] = (plan_of(plan).further or {})[name]
    return fields | _fields(plan, "buffers")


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
    limits = {name: plain(ranks(x, plan.ranking)) for name, x in plan.limits().items()}
    return _route_fields(plan) | limits


def sensitivity_columns(problem: Problem, ranges: Sensitivity) -> dict[str, Any]:
    """For each route that is open, and that no choice has shut. An end without limit is null."""
    columns = ranges.to_dict()
    worth = columns.pop("capacity_value")
    if table_of(problem).is_network:
        columns["route"] = np.flatnonzero(~np.isnan(ranges.reduced_costs))
    return columns if problem.capacity is None else columns | {"capacity_value": worth}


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
    return header("range", span.problem) | {
        **_fields(span, "balance alphas best worst ceiling exact"),
        "best_scenarios": [scenario(level, worst=False) for level in levels],
        "worst_scenarios": [scenario(level, worst=True) for level in levels],
    }


def simulation_record(
    problem: Problem, simulation: Simulation, together: Simulation | None = None
) -> dict[str, Any]:
    """Without the cost of each scenario, which its seed gives again."""
    record = header("simulation", problem)
    record["notes"] += simulation.notes
    return record | chances_record(simulation, together)


def chances_record(simulation: Simulation, together: Simulation | None = None) -> dict[str, Any]:
    """`together` is the same study at a correlation of 1."""
    fields = """samples seed ranking correlation is_committed mean standard_error shortage_chance
        overdraw_chance violation_chance infeasible unbounded quantiles"""
    # The header's `destinations` are their names.
    tables = {"service": simulation.destinations, "route_use": simulation.routes}
    record: dict[str, Any] = _fields(simulation, fields) | plain(tables)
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
        for key in table.measure_keys.values():
            value = table.compact(key)[0].tolist()
            record[key] = {"rate": value} if table.by_length(key) else value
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
    record |= {x: _with_nulls(x, y, 1) for x, y in table.figures.items() if x not in record}
    return as_keywords(record)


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

"""A result as tables for programs. The names of their sheets, columns and rows never change."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._data.figures import PRICES
from ..._data.table import ranks
from ...display.content.accounts import has_accounts
from ...display.content.briefing import Briefing
from ...display.content.outlook import Simulations
from ...display.content.plan_tables import objective_parts
from ...display.content.wording import (
    below_zero,
    describe,
    heading,
    range_heading,
    range_statuses,
    verdict,
)
from ...problem import table_of
from ...ranges import CostRange
from ...solution import Solution, plan_of
from . import json_records
from .rows import as_rows, plain

Rows = list[list[Any]]


def data_sheets(briefing: Briefing) -> dict[str, Rows]:
    sheets, problem = dict[str, Rows](), briefing.problem
    if solution := briefing.solution:
        sheets |= {"Plan": plan_table(solution), "Leftovers": _leftovers(solution)}
        if table_of(problem).is_network:
            traffic = plan_of(solution).traffic()
            figures = traffic._asdict() | {"throughput": traffic.through}
            sheets["Nodes"] = as_rows({"node": list(problem.sources), **figures})
    if briefing.ranges and not np.isnan(briefing.ranges.reduced_costs).all():
        sheets["Sensitivity"] = as_rows(json_records.sensitivity_columns(problem, briefing.ranges))
    if briefing.solution is None and briefing.simulations:
        sheets["Scenarios"] = scenario_table(briefing.simulations)
    if briefing.span:
        sheets["Range"] = range_table(briefing.span)
    if solution and has_accounts(briefing.table):
        sheets["Parts"] = [["part", "total"], *map(list, plan_of(solution).parts().items())]
        for name, columns in json_records.account_columns(solution).items():
            sheets[name.replace("_", " ").capitalize()] = as_rows(columns)
    return sheets


def details(briefing: Briefing) -> Rows:
    """The last rows of the sheet Summary, each with its name in the first column."""
    problem = briefing.problem
    rows: Rows = [["Problem", describe(problem)]]
    rows += [["Input", sentence] for sentence in problem.provenance]
    if solution := briefing.solution:
        rows += [
            ["Result", heading(solution)],
            *map(list, objective_parts(solution).items()),
            ["Objective", solution.objective],
            *[["Proved bound", solution.bound]]
            * bool((briefing.hedge or briefing.held) and solution.bound is not None),
            [f"Fuzzy {briefing.noun}", *solution.cost.corners],
            ["Verdict", verdict(solution)],
            *(["Warning", warning] for warning in below_zero(solution)),
        ]
    return rows + ([["Range", range_heading(briefing.span)]] if briefing.span else [])


def plan_table(solution: Solution) -> Rows:
    further = json_records.shipment_columns(plan_of(solution))
    own = {key: x for key, x in solution.shipments.to_dict().items() if key not in further}
    return as_rows(own | further)


def range_table(span: CostRange) -> Rows:
    figures = {"best": span.best, "worst": span.worst, "ceiling": span.ceiling}
    return as_rows({"alpha": span.alphas, **figures, "status": range_statuses(span)})


def scenario_table(simulations: Simulations) -> Rows:
    """A cost is empty where a scenario has no optimum."""
    rows: Rows = [["scenario", "cost", "unmet", "correlation"]]
    for x in simulations:
        rho, *others = set(x.correlation.values())
        figures = zip(plain(x.cost), plain(x.unmet))
        rows += [[k, *pair, None if others else rho] for k, pair in enumerate(figures)]
    return rows


def _leftovers(solution: Solution) -> Rows:
    plan, is_priced = plan_of(solution), table_of(solution.problem).is_priced
    rows: Rows = [["kind", "name", "quantity", *"abcd" * (solution.model == "feasible")]]
    rows[0] += ["unit_cost", "cost"] * is_priced
    for side, kind in enumerate(["unused supply", "unmet demand"]):
        names, by_corner = plan.table.names[side], plan.leftover_corners
        columns = [plan.leftovers[side], *(by_corner[side].T if by_corner else ())]
        lines = np.flatnonzero(np.any(columns, axis=0)).tolist()
        if is_priced:
            columns.append(ranks(plan.table.values(PRICES[side]), solution.ranking))
            columns.append(plan.charges()[1:][side])
        kind = f"mean {kind}" if solution.model == "hedged" else kind
        rows += [[kind, names[k], *(float(column[k]) for column in columns)] for k in lines]
    return rows

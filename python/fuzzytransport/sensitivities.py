"""How far each cost can move before the plan has to."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._arguments.values import Floats, read_only
from ._bridge.failures import translate
from ._data.figures import CHOICES
from ._data.sites import SplitTable, for_optimum
from ._data.table import ranks
from ._models.support import SENSITIVITY
from ._tables import Shown, Tabular
from .errors import InputError
from .problem import Problem, arrays_for, as_matrix, table_of
from .solution import Solution, plan_of


@dataclass(frozen=True, eq=False)
class Sensitivity(Tabular, Shown):
    """For each route: its reduced cost c − u − v, and the interval of its ranked cost, from `lower`
    to `upper`, over which the basis stays optimal.

    The arrays have shape (m, n), with NaN for a closed route. For a sparse problem they follow the
    routes of `problem.costs`. Inside an interval the plan stays optimal. Outside it the basis
    changes, and so does the plan unless it is degenerate.

    `capacity_value` is the rate at which more capacity improves the objective: 0 unless the route
    is full. For a network, all four are in the order of its routes.

    Choices of yes or no are held fixed, as `notes` then says. A route that they shut is closed.
    """

    reduced_costs: Floats
    lower: Floats
    upper: Floats
    _capacity_value: Floats | None = field(default=None, repr=False)
    # Without it, routes have no names.
    _problem: Problem | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def capacity_value(self) -> Floats:
        known = self._capacity_value
        return read_only(np.where(np.isnan(self.lower), np.nan, 0.0)) if known is None else known

    def to_dict(self) -> dict[str, Any]:
        """For each open route: its source and destination, and a column for each of the four."""
        is_open, columns = ~np.isnan(self.reduced_costs), dict[str, Any]()
        if problem := self._problem:
            rows, ends, _ = table_of(problem).open_routes()
            columns["source"] = [problem.sources[i] for i in rows.tolist()]
            columns["destination"] = [problem.destinations[j] for j in ends.tolist()]
        columns["reduced_cost"] = self.reduced_costs[is_open]
        return columns | {
            x: getattr(self, x)[is_open] for x in ("lower", "upper", "capacity_value")
        }


def problem_of(ranges: Sensitivity) -> Problem | None:
    return ranges._problem


def sensitivity(solution: Solution) -> Sensitivity:
    """Range each cost of an optimal solution of the ranked model, all others held fixed.

    >>> from fuzzytransport import Problem, solve
    >>> ranges = sensitivity(solve(Problem([[4, 6], [9, 3]], [10, 20], [5, 25])))
    >>> ranges.reduced_costs[1].tolist(), ranges.upper[0].tolist()
    ([8.0, 0.0], [12.0, inf])
    """
    if isinstance(solution, Solution) and table_of(solution.problem).has(*CHOICES):
        from ._holding import held_solution

        held, flow = held_solution(solution)
        ranges = sensitivity(flow)
        values = ranges.capacity_value.copy()
        # More capacity does nothing for a route whose loads are full.
        plan = plan_of(solution)
        fixed, size = (
            ranks(plan.table.on_routes(x, plan.routes), plan.ranking)
            for x in ("fixed_cost", "load_size")
        )
        is_full = (fixed > 0) & (solution.loads * size <= plan.quantities * (1 + 1e-12))
        values.flat[plan.routes[is_full]] = 0
        return replace(ranges, _capacity_value=read_only(values), notes=(held.note,))
    if not isinstance(solution, Solution) or solution.model != "ranked" or not solution.is_optimal:
        raise InputError("sensitivity needs an optimal solution of the ranked model")
    problem, plan = as_matrix(solution.problem), plan_of(solution)
    table, arrays = table_of(problem), arrays_for(problem, SENSITIVITY, plan.ranking)
    solved = for_optimum(table, plan.ranking)
    potentials = plan.basis.get("lines", np.r_[solution.u, solution.v])
    try:
        found = _core.sensitivity(arrays, plan.ranking, potentials, plan.basis)
    except _core.Failure as failure:
        raise translate(failure, table) from None

    def stored(values: Floats) -> Floats:
        values[solved.from_core(slice(None))] = values.copy() if table.is_network else values
        if isinstance(solved, SplitTable):
            values = solved.on_original_routes(values, np.nan)
        return read_only(values.reshape(table.route_shape))

    worth = (
        None
        if problem.capacity is None or not found["capacity_values"].size
        else stored(found["capacity_values"])
    )
    lower, upper = stored(found["lower"]), stored(found["upper"])
    return Sensitivity(stored(found["reduced_costs"]), lower, upper, worth, problem)

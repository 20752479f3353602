"""The assignment problem: a transportation problem in which every quantity is 1."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments.containers import collected
from ._arguments.options import (
    Corners,
    Progress,
    Ranking,
    check_flag,
    check_limits,
    check_number,
    check_ranking,
)
from ._arguments.values import Floats, read_only
from ._bridge.infeasible import with_advice
from ._data.intake.alignment import unwrap_costs
from ._data.plan import Plan
from ._data.table import ranks
from ._models.support import RANKED
from ._tables import Shown
from .cost import Cost
from .distances import Distances
from .errors import InfeasibleError, InputError, warn
from .problem import Name, Problem, arrays_for, table_of, unchecked, with_notes
from .solution import Solution, plan_of
from .solver import solve

_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Assignment(Shown):
    """Row `rows[k]` gets column `columns[k]`, in order of the rows.

    `solution` is the same answer as a transportation plan, with the names and the potentials.
    """

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    objective: float
    cost: Cost
    solution: Solution

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # A small assignment starts with its pairs alone, and a copy of its costs.
            snapshot = self.__dict__.get("_snapshot") if name in ("cost", "solution") else None
            if snapshot is None:
                return object.__getattribute__(self, name)
            solution = solve(_in_units(snapshot.costs, snapshot.maximize))
            self.__dict__.update(cost=solution.cost, solution=solution, _snapshot=None)
            return self.__dict__[name]

    def __getstate__(self) -> dict[str, Any]:
        return {"cost": self.cost} | self.__dict__

    @property
    def unmatched_rows(self) -> NDArray[np.intp]:
        """The rows without a partner."""
        return np.flatnonzero(self.solution.unused_supply)

    @property
    def unmatched_columns(self) -> NDArray[np.intp]:
        """The columns without a partner."""
        return np.flatnonzero(self.solution.unmet_demand)


class EmptyAssignment(Assignment):
    """The answer for a matrix without rows or columns. It has no plan, so `solution` is None."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        nobody = read_only(np.empty(0, np.intp))
        cost = Cost((0.0, 0.0, 0.0, 0.0), np.empty((0, 2, 4)))
        self.__dict__.update(rows=nobody, columns=nobody, objective=0.0, cost=cost, solution=None)
        self.__dict__["_shape"] = shape

    @property
    def unmatched_rows(self) -> NDArray[np.intp]:
        return np.arange(int(self.__dict__["_shape"][0]))

    @property
    def unmatched_columns(self) -> NDArray[np.intp]:
        return np.arange(int(self.__dict__["_shape"][1]))


def _with_shortcut(function: _Function) -> _Function:
    return cast(_Function, functools.wraps(function)(_core.Shortcut(function, Assignment)))


@_with_shortcut
def assign(
    costs: Any,
    *,
    sources: Iterable[Name] | None = None,
    destinations: Iterable[Name] | None = None,
    maximize: bool = False,
    partial: bool = False,
    limit: float | None = None,
    measures: Mapping[str, Any] | None = None,
    ranking: Ranking = "mean",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Assignment:
    """Pair each line of the shorter side with a different one of the other, at the best total.

    `costs` is whatever `Problem` takes, and the options are those of `Problem` and `solve`.
    A matrix without rows or without columns gives no pairs.

    partial: where closed routes leave no such pairing, make as many pairs as can be made, and among
        those the best, instead of raising `InfeasibleError`.
    limit: make only the pairs that are worth it, by minimising the sum of cost − limit. When
        maximising it is the least profit. It implies `partial`, and is not part of the objective.

    >>> pairs = assign([[4, 1, 3], [2, None, 5]])
    >>> pairs.columns, pairs.objective
    (array([1, 0]), 3.0)
    """
    if (
        sources is destinations is measures is None
        and limit is threads is time_limit is None
        and progress is None
        and ranking is _MEAN
        and (maximize is False or maximize is True)
        and (partial is False or partial is True)
        and (pairs := _assign_array(costs, maximize, partial))
    ):
        return pairs
    costs, partial = collected(costs), check_flag("partial", partial)
    if limit is not None and math.isinf(limit := check_number("limit", limit)):
        if (limit < 0) != maximize:
            raise InputError(f"limit {limit} would allow no pair at all")
        limit, partial = None, True
    if is_empty(costs):
        check_flag("maximize", maximize)
        check_ranking(ranking)
        check_limits(threads, time_limit, progress)
        return EmptyAssignment((*(getattr(costs, "shape", None) or (len(costs),)), 0)[:2])
    notes: list[str] = []
    matrix = unwrap_costs(costs, (None, None), notes)
    supply, demand = map(np.ones, matrix.values.shape[:2])
    is_labelled = any(matrix.axes) and not isinstance(matrix.values, Distances)
    costs = matrix if is_labelled else matrix.values
    problem = Problem(
        costs, supply, demand, sources, destinations, maximize=maximize, measures=measures
    )
    for note in notes:
        warn(note)
        with_notes(problem, note)
    run = functools.partial(
        solve, ranking=ranking, threads=threads, time_limit=time_limit, progress=progress
    )
    if limit is not None:
        price = np.array(-limit if maximize else limit)
        problem = replace(problem, surplus_cost=price, shortage_cost=np.array(0.0))
    try:
        solution = run(problem)
    except InfeasibleError as bottleneck:
        if not partial:
            advice = "make as many pairs as can be made, with --partial (partial=True in Python)"
            raise with_advice(bottleneck, advice) from None
        solution = run(_with_most_pairs(problem, bottleneck))
    return as_assignment(solution)


_MEAN = "mean"


def _assign_array(given: object, maximize: bool, partial: bool) -> Assignment | None:
    """For a matrix of numbers with the usual options. None for anything else, faults included."""
    costs = _core.floats(given, 2)
    if costs is None or costs.ndim != 2:
        return None
    pairs: Assignment | None = cast(_core.Shortcut, assign).small(costs, maximize)
    # The longer way would have to find again that there is no full pairing.
    if pairs or partial:
        return pairs
    problem = unchecked(costs, *map(np.ones, costs.shape), maximize=maximize)
    try:
        answer = _core.check_and_solve(arrays_for(problem, RANKED))
    except (TypeError, _core.Failure):
        return None
    return as_assignment(Solution(problem, "ranked", _MEAN, answer))


def _in_units(costs: Floats, maximize: bool) -> Problem:
    return Problem(costs, np.ones(costs.shape[0]), np.ones(costs.shape[1]), maximize=maximize)


def as_assignment(solution: Solution) -> Assignment:
    """The pairs of a plan, and their cost without the prices by which a partial one is found."""
    plan = _unpriced(plan_of(solution))
    rows, columns = map(read_only, plan.table.ends(plan.routes))
    return Assignment(
        rows, columns, plan.objective, Cost(plan.cost, read_only(plan.terms)), solution
    )


def pairs_alone(assignment: Assignment) -> Solution:
    """An assignment's plan, without the prices and limits by which a partial one is found."""
    solution, plan = assignment.solution, plan_of(assignment.solution)
    if plan.table.is_plain:
        return solution
    no_figures: dict[str, Any] = dict.fromkeys(plan.table.numbers)
    problem = replace(solution.problem, **no_figures)
    return Solution(problem, solution.model, solution.ranking, _unpriced(plan))


def _unpriced(plan: Plan) -> Plan:
    if plan.table.is_plain:
        return plan
    objective = math.fsum(ranks(plan.unit_costs, plan.ranking))
    cost = cast(Corners, tuple(map(math.fsum, plan.unit_costs.T)))
    # The potentials prove the optimum only together with the prices.
    terms = plan.terms[: len(plan.routes)]
    return plan._replace(
        objective=objective, bound=objective, cost=cost, terms=terms, potentials=None
    )


def _with_most_pairs(problem: Problem, bottleneck: InfeasibleError) -> Problem:
    """The problem whose plans are the pairings with the most pairs.

    The bottleneck is a crowd on one side with too few partners on the other, and by König's theorem
    it is all that limits the count. So those partners must all be taken, by the crowd alone, and
    each line of the crowd's side that is outside it must have a partner too.
    """
    sides = (problem.sources, bottleneck.sources), (problem.destinations, bottleneck.destinations)
    rows, columns = (
        np.array([x in inside for x in names]) for names, inside in ((x, {*y}) for x, y in sides)
    )
    if rows.sum() < columns.sum():
        rows, columns = ~rows, ~columns
    table = table_of(problem)
    tails, heads = (
        table.ends(slice(None)) if table.is_listed else np.indices(table.shape, sparse=True)
    )
    is_barred = ~rows[tails] & columns[heads]
    return replace(
        problem,
        costs=table.expanded("costs", table.compact("costs"))
        if table.is_listed
        else table.values("costs"),
        capacity=np.where(is_barred, 0, np.inf),
        surplus_cost=np.where(rows, 0, np.inf),
        shortage_cost=np.where(columns, np.inf, 0),
    )


def is_empty(costs: Any) -> bool:
    if isinstance(costs, (list, tuple, dict)):
        rows = costs.values() if isinstance(costs, dict) else costs
        return all(isinstance(x, Sized) and getattr(x, "ndim", 1) and not len(x) for x in rows)
    shape = getattr(costs, "shape", ())
    return len(shape) <= 3 and 0 in shape[:2]

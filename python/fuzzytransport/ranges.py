"""The range of the optimal cost, if one plans after the uncertainty has resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments.options import (
    BALANCES,
    METHODS,
    Limits,
    Progress,
    check_alpha,
    check_choice,
    check_limits,
    check_whole,
)
from ._arguments.values import Floats, corners, read_only
from ._bridge.failures import translate
from ._data.figures import AT_SITES
from ._data.sites import for_analysis
from ._models.support import RANGE
from ._tables import Shown
from .errors import InputError
from .problem import Problem, as_matrix, check_problem, table_of, with_values

_MAXIMA, _MINIMA = ("capacity", "throughput"), ("minimum", "minimum_sent", "minimum_received")


@dataclass(frozen=True, eq=False)
class CostRange(Shown):
    """For each of `alphas`, the best and the worst optimum over the admissible scenarios.

    `best` is always exact. Where `exact` is false, `worst` is only the worst found, and the true
    worst lies between it and `ceiling`. Where no scenario is admissible, the figures are NaN and
    `exact` is true. When maximising, the best is the greatest and `ceiling` is a floor.
    """

    problem: Problem = field(repr=False)
    balance: str
    alphas: Floats
    best: Floats
    worst: Floats
    ceiling: Floats
    exact: NDArray[np.bool_]
    # Shape (levels, 2, m + n): the supplies and demands of the best and the worst scenario.
    _quantities: Floats = field(repr=False)
    # Shape (levels, 2, 2): for each, the α of the cut that its limits are at an end of, and whether
    # that is the tight end.
    _stances: Floats = field(repr=False)

    def best_scenario(self, level: int) -> Problem | None:
        """The crisp problem whose optimum is `best[level]`, or None if there is none."""
        return self._scenario(level, worst=False)

    def worst_scenario(self, level: int) -> Problem | None:
        """The crisp problem whose optimum is `worst[level]`, or None if there is none."""
        return self._scenario(level, worst=True)

    def _scenario(self, level: int, *, worst: bool) -> Problem | None:
        if (case := scenario_of(self, level, worst=worst)) is None:
            return None
        table, alpha = table_of(self.problem), self.alphas[level]
        # For each figure, the α of its cut, and whether it takes the upper end.
        ends = dict.fromkeys(table.numbers, (alpha, worst))
        ends["costs"] = alpha, worst != table.maximize
        ends |= dict.fromkeys(_MAXIMA, (case.limits_alpha, not case.is_tight))
        ends |= dict.fromkeys(_MINIMA, (case.limits_alpha, case.is_tight))
        values = {
            x: _core.cut_ends(table.compact(x), 1, *ends[x]) for x in ("costs", *table.numbers)
        }
        return with_values(self.problem, supply=case.supply, demand=case.demand, **values)


class Scenario(NamedTuple):
    """Its quantities, and where its limits are: at the tight or the loose end of which cut."""

    supply: Floats
    demand: Floats
    limits_alpha: float
    is_tight: bool


def scenario_of(span: CostRange, level: int, *, worst: bool) -> Scenario | None:
    """The best or the worst one of a level, or None if none is admissible."""
    if np.isnan(span.best[level]):
        return None
    supply, demand = np.split(span._quantities[level, int(worst)], [span.problem.shape[0]])
    alpha, is_tight = span._stances[level, int(worst)].tolist()
    return Scenario(supply, demand, alpha, bool(is_tight))


def cost_range(
    problem: Problem,
    alphas: Iterable[float] | float = (0, 0.5, 1),
    *,
    balance: str = "surplus",
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> CostRange:
    """What the optimum can be when every cost and quantity may lie anywhere in its α-cut.

    balance: a scenario's total supply must cover its demand ("surplus") or equal it ("exact").
        Where a shortage has a price, "surplus" admits every scenario that has a plan.
    method: "auto" proves the worst case where that takes a few seconds, mostly by branch and
        bound, and otherwise searches with a genetic algorithm. "genetic" always searches. "exact"
        works for up to a minute or two on each level, and refuses what it cannot prove.
    seed: without a time limit, a seed gives the same answer on any number of threads.
    time_limit: seconds for the proofs and searches of all levels, which then give the worst found
        and a ceiling. Only "exact" raises `TimeLimitError`.

    >>> span = cost_range(Problem([[1, 10], [10, 1]], [2, (1, 2)], [(1, 2), 2]), alphas=[0])
    >>> span.best, span.worst
    (array([3.]), array([12.]))
    """
    check_problem(problem)
    if not isinstance(alphas, (Iterable, Real)):
        raise InputError(f"alphas must be a list of numbers from 0 to 1; got {alphas!r}")
    levels = [check_alpha(x) for x in (alphas if isinstance(alphas, Iterable) else [alphas])]
    if not levels:
        raise InputError("alphas is empty")
    allows_surplus = check_choice("balance", balance, BALANCES) == "surplus"
    limits = check_limits(threads, time_limit, progress) or Limits()
    search: _core._Search = {
        "allows_surplus": allows_surplus,
        "method": check_choice("method", method, METHODS),
        "seed": check_whole("seed", seed, 0),
        "seconds": limits.time_limit,
    }
    if method != "exact":
        limits = limits._replace(time_limit=None)
    return find_range(problem, levels, search, limits)


def _with_handling_in_costs(problem: Problem) -> Problem:
    """A tableau that stays one can have its worst case proved.

    All costs go to one end of their cuts together, so it does no harm that routes share a part.
    """
    table = table_of(problem)
    if table.is_network or [x for x in AT_SITES if table.has(x)] != ["handling_cost"]:
        return problem
    stored = as_matrix(replace(problem, handling_cost=None))
    handling = corners(table.values("handling_cost"), 1)[
        table.ends(np.arange(table.route_count))[0]
    ]
    costs = corners(table_of(stored).values("costs"), len(table.route_shape)).reshape(-1, 4)
    return with_values(stored, costs=costs + (-handling[:, ::-1] if table.maximize else handling))


def find_range(
    problem: Problem, levels: list[float], search: _core._Search, limits: Limits
) -> CostRange:
    """`cost_range` for options that have been checked."""
    RANGE.check(table_of(problem))
    table = for_analysis(table_of(_with_handling_in_costs(problem)))
    try:
        found = _core.cost_range(table.arrays, levels, search, limits)
    except _core.Failure as failure:
        raise translate(failure, table) from None
    nothing: _core._Scenario = {
        "value": np.nan,
        "quantities": np.full(sum(table.shape), np.nan),
        "limits_alpha": 0,
        "is_tight": True,
    }
    absent: _core._Level = {"best": nothing, "worst": nothing, "exact": True, "ceiling": np.nan}
    rows, lines = [row or absent for row in found], table.original_lines()
    best, worst = ([row["best"]["value"] for row in rows], [row["worst"]["value"] for row in rows])
    columns = (
        levels,
        # Where a cut is a point, two solves of one scenario may round differently.
        (np.maximum if table.maximize else np.minimum)(best, worst),
        worst,
        [row["ceiling"] for row in rows],
        [row["exact"] for row in rows],
        [[x["quantities"][lines] for x in (row["best"], row["worst"])] for row in rows],
        [
            [(alpha, False), (row["worst"]["limits_alpha"], row["worst"]["is_tight"])]
            for alpha, row in zip(levels, rows)
        ],
    )
    balance = "surplus" if search["allows_surplus"] else "exact"
    return CostRange(problem, balance, *(read_only(np.array(column)) for column in columns))

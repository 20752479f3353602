"""Choosing the plan of least mean cost."""

from __future__ import annotations

import math
import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from .. import _core
from .._arguments.options import (
    Corners,
    Limits,
    Progress,
    Ranking,
    check_gap,
    check_limits,
    check_number,
    check_ranking,
)
from .._arguments.values import corners
from .._bridge.failures import translate
from .._bridge.infeasible import infeasible, with_advice
from .._data.figures import CHOICES, OVERRUNS
from .._data.plan import Plan, by_side, costed_plan
from .._data.sites import at_lines, for_analysis
from .._data.table import ranks
from .._models.support import HEDGED
from ..errors import InfeasibleError, InputError, Interrupted, TimeLimitError
from ..problem import Problem, check_problem, table_of
from ..solution import plan_of
from ..solver import solve
from .figures import Buffer, Buffers, Hedge
from .lines import Lines

# A plan is optimal if its gap is within this share of its objective.
_OPTIMAL = 1e-6
# The highest service level that can be met is found in so many steps from 0 to 1.
_LEVELS = 10_000


def hedge(
    problem: Problem,
    *,
    service: float | None = None,
    excess_cost: Any = 0,
    overdraw_cost: Any = None,
    ranking: Ranking = "mean",
    gap: float = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Hedge:
    """The plan of least mean cost, when it must be fixed before the figures are known.

    Each supply and demand has the distribution whose mean is its rank. The problem needs a
    `shortage_cost`, or the call a `service` level.

    service: each destination's demand is covered, and each source can give what is drawn on it,
        with at least this chance. It holds for each of them, not for all at once.
    excess_cost: the price of a unit that arrives and is not wanted: one, or one for each
        destination.
    overdraw_cost: the price of a unit that was promised and is not there: one, or one for each
        source. By default it is the highest finite shortage cost.
    gap: as in `solve`, for a problem with choices of yes or no. The hedge makes those too.

    >>> problem = Problem([[10]], [200], [(80, 100, 140)], shortage_cost=40)
    >>> plan = hedge(problem)
    >>> plan.plan.round(6), round(plan.objective, 6), round(plan.saving, 6)
    (array([[120.]]), 1300.0, 56.25)
    """
    table, checked = HEDGED.check(table_of(check_problem(problem))), check_ranking(ranking)
    limits, started = check_limits(threads, time_limit, progress) or Limits(), time.monotonic()
    gap = check_gap(gap)
    if service is not None:
        given, service = service, check_number("service", service)
        if isinstance(given, bool) or not 0 <= service <= 1:
            raise InputError(f"service is a chance from 0 to 1, such as 0.95; got {given}")
    if service is None and not table.has("shortage_cost"):
        raise InputError(
            "a hedge must know how much a shortage matters: give the problem a shortage_cost "
            "(--shortage-cost), or give a service level such as service=0.95 (--service 95%)"
        )
    lines = Lines(table, checked, overdraw_cost, excess_cost)
    if table.has(*CHOICES):
        return _choose(problem, lines, service, gap, limits)
    try:
        ranked = plan_of(solve(problem, ranking=checked, threads=threads, time_limit=time_limit))
    except InfeasibleError:
        ranked = None
    except TimeLimitError:
        raise TimeLimitError("the time limit passed before there was a hedged plan") from None
    if limits.time_limit is not None:
        limits = limits._replace(time_limit=max(0, started + limits.time_limit - time.monotonic()))
    try:
        found = _run(lines, service, _core.hedge, ranked and ranked.basis, limits)
    except InfeasibleError as error:
        raise error if service is None else _beyond_reach(lines, service, error, limits) from None
    plan = _committed(lines, found)
    hedged = _hedge(problem, lines, service, plan, ranked)
    if found["was_stopped"]:
        figures = f"objective {plan.objective:.12g} and bound {plan.bound:.12g}"
        raise TimeLimitError(
            f"the time limit passed before the hedge was proved, at {figures}", hedged
        )
    return hedged


def _choose(
    problem: Problem, lines: Lines, service: float | None, gap: float, limits: Limits
) -> Hedge:
    """The ranked plan, which is the start and the comparison, gets a third of the time."""
    from .._choosing import changed, decide
    from .pieces import HedgedContest

    def flow(changes: dict[str, Any], seconds: float | None) -> Plan:
        made = copy(lines)
        made.table = table_of(changed(problem, changes))
        return _committed(
            made, _run(made, service, _core.hedge, None, Limits(limits.threads, seconds))
        )

    def result(plan: Plan) -> Hedge:
        return _hedge(problem, lines, service, plan, ranked)

    contest, ranked = HedgedContest(lines, service, flow, gap, limits), None
    try:
        seconds = limits.time_limit and limits.time_limit / 3
        ranked = plan_of(
            solve(
                problem,
                ranking=lines.ranking,
                gap=gap,
                threads=limits.threads,
                time_limit=seconds,
                progress=lambda _: contest.report(),
            )
        )
    except TimeLimitError as error:
        ranked = plan_of(error.solution) if error.solution else None
    except InfeasibleError:
        pass
    except KeyboardInterrupt as stop:
        if not (found := getattr(stop, "solution", None)):
            raise Interrupted from None
        # The choices so far are worth keeping, and hedging them takes only two flows.
        ranked = plan_of(found)
        with suppress(InfeasibleError, TimeoutError):
            contest.relax()
        contest.offer(contest.rules.choices_of(ranked.routes, ranked.quantities), "warm")
        raise Interrupted(result(best) if (best := contest.result()) else None) from None
    try:
        return decide(contest, ranked, result)
    except InfeasibleError as error:
        if service is None:
            raise
        try:
            _run(lines, service, _core.check_hedge, Limits(limits.threads, limits.time_limit))
        except InfeasibleError as whatever_the_choices:
            raise _beyond_reach(lines, service, whatever_the_choices, limits) from None
        level = f"no plan gives a service level of {100 * service:g}%"
        error.args = (str(error).replace("no plan exists", level, 1),)
        raise


def _hedge(
    problem: Problem, lines: Lines, service: float | None, plan: Plan, ranked: Plan | None
) -> Hedge:
    ranked_mean = None if ranked is None else _mean_cost(lines, ranked)
    overruns = by_side(lines.prices[1], len(problem.sources))
    return Hedge(problem, plan, service, _buffers(lines, plan), ranked_mean, overruns)


def mean_cost(plan: Plan, overdraw_cost: Any, excess_cost: Any) -> float:
    """Of committing to any plan. It is infinite if the plan risks an infinite price."""
    return _mean_cost(Lines(plan.table, plan.ranking, overdraw_cost, excess_cost), plan)


def highest_service(
    problem: Problem, ranking: str | Corners, overdraw_cost: Any, excess_cost: Any
) -> float | None:
    """The highest level that some plan meets, or None if none does."""
    lines = Lines(HEDGED.check(table_of(problem)), ranking, overdraw_cost, excess_cost)
    return _highest(lines, _LEVELS + 1, Limits())


def _run(lines: Lines, service: float | None, work: Callable[..., Any], *options: Any) -> Any:
    table = for_analysis(lines.table, lines.ranking)
    stakes = at_lines(table, lines.stakes(service))
    try:
        found = work(table.arrays, lines.ranking, stakes, *options)
    except _core.Failure as failure:
        if not isinstance(failure, _core.Infeasible):
            raise translate(failure, table) from None
        # One side's least amounts are beyond the other's most, so the message speaks of those.
        least, most = (by_side(x.copy(), table.shape[0]) for x in stakes.T[2:])
        table, is_stranded = copy(table), failure.stranded_supply
        table.supply, table.demand = (least[0], most[1]) if is_stranded else (most[0], least[1])
        raise infeasible(failure, table, lines.ranking, "hedged") from None
    if not found:
        return None
    routes = table.original_routes(table.from_core(found["routes"]))
    used = {"routes": routes[routes >= 0], "quantities": found["quantities"][routes >= 0]}
    return found | used | {"amounts": found["amounts"][table.original_lines()]}


def _committed(lines: Lines, found: _core._Hedged) -> Plan:
    """The plan whose objective is its mean cost, with what is proved of it."""
    routes, quantities, amounts = found["routes"], found["quantities"], found["amounts"]
    m, (under, over) = len(lines.table.sources), lines.gaps(amounts)
    prices, gaps = by_side(lines.prices[1], m), by_side(over, m)
    further = dict(zip(OVERRUNS, zip(prices, gaps)))
    plan = costed_plan(lines.table, lines.ranking, routes, quantities, by_side(under, m), further)
    bound = plan.objective + (found["gap"] if lines.table.maximize else -found["gap"])
    is_optimal = found["gap"] <= _OPTIMAL * found["size"]
    return plan._replace(own=by_side(amounts, m), bound=bound, is_optimal=is_optimal)


def _mean_cost(lines: Lines, plan: Plan) -> float:
    freight = math.fsum(plan.quantities * ranks(plan.unit_costs, plan.ranking))
    further = (x for name, x in (plan.further or {}).items() if name not in OVERRUNS)
    paid = math.fsum([*lines.costs(np.concatenate(plan.own_amounts())), *further])
    return freight - paid if lines.table.maximize else freight + paid


def _buffers(lines: Lines, plan: Plan) -> Buffers:
    table, amounts, m = plan.table, np.concatenate(plan.own_amounts()), len(plan.table.sources)
    demand, delivered = corners(table.demand, 1), amounts[m:]
    likely, mean = demand[:, 1:3].mean(1), lines.quantities.mean[m:]
    chances = 1 - lines.quantities.cdf(amounts)[m:]
    filled = 1 - plan.leftovers[1] / np.where(mean > 0, mean, 1)
    rows = np.column_stack([likely, delivered, delivered - likely, chances, filled]).tolist()
    return Buffers(
        Buffer(table.destinations[j], *rows[j]) for j in np.flatnonzero(demand[:, 3]).tolist()
    )


def _highest(lines: Lines, steps: int, limits: Limits) -> float | None:
    """The highest service level that can be met, among the first so many."""

    def fails(level: int) -> bool:
        try:
            _run(
                lines, level / _LEVELS, _core.check_hedge, Limits(limits.threads, limits.time_limit)
            )
        except InfeasibleError:
            return True
        return False

    met = bisect_left(range(steps), True, key=fails)
    return (met - 1) / _LEVELS if met else None


def _beyond_reach(
    lines: Lines, service: float, error: InfeasibleError, limits: Limits
) -> InfeasibleError:
    """The same error, with the highest level that can be met."""
    highest = _highest(lines, math.ceil(service * _LEVELS), limits)
    cause = str(with_advice(error)).removeprefix("no plan exists: ")
    message = f"no plan gives a service level of {100 * service:g}%: {cause}. "
    at_most = "at most " * lines.table.has("max_open", "minimum_if_used", "single_source")
    message += (
        "No level can be met"
        if highest is None
        else f"The highest that can be met is {at_most}{100 * highest:g}%"
    )
    return InfeasibleError(message, error.sources, error.destinations, error.routes, error.missing)

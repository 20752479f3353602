"""Choosing the plan of least mean cost."""

from __future__ import annotations

import math
import time
from bisect import bisect_left
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np

from .._arguments.options import (
    Limits,
    Progress,
    Ranking,
    check_limits,
    check_number,
    check_ranking,
)
from .._arguments.values import Floats, corners
from .._data.figures import OVERRUNS
from .._data.plan import Plan, by_side, costed_plan
from .._data.table import Indices, ranks
from .._models.commitment import overrun_prices
from .._models.support import HEDGED
from ..errors import InfeasibleError, InputError, TimeLimitError
from ..problem import Problem, check_problem, table_of
from ..solution import plan_of
from ..solver import solve
from .figures import Buffer, Buffers, Hedge
from .flow import ConvexFlow, Round
from .lines import Lines

# As shares of the objective: the gap within which a plan is optimal, and the one that is aimed at.
# A quantity's error goes with the root of the gap, so the second buys digits that people read.
_OPTIMAL, _AIM = 1e-6, 1e-8
# An objective near 0 is judged against this share of all that it adds up.
_CANCELLED = 1e-6
# Far more than the gap needs, unless rounding keeps it open.
_MOST_ROUNDS = 200
# The highest service level that can be met is found in so many steps from 0 to 1.
_LEVELS = 10_000


def hedge(
    problem: Problem,
    *,
    service: float | None = None,
    excess_cost: Any = 0,
    overdraw_cost: Any = None,
    ranking: Ranking = "mean",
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

    >>> problem = Problem([[10]], [200], [(80, 100, 140)], shortage_cost=40)
    >>> plan = hedge(problem)
    >>> plan.plan.round(6), round(plan.objective, 6), round(plan.saving, 6)
    (array([[120.]]), 1300.0, 56.25)
    """
    table, checked = HEDGED.check(table_of(check_problem(problem))), check_ranking(ranking)
    limits, started = check_limits(threads, time_limit, progress) or Limits(), time.monotonic()
    if service is not None and not 0 <= (service := check_number("service", service)) <= 1:
        raise InputError(f"service is a chance from 0 to 1, such as 0.95; got {service:g}")
    if service is None and not table.has("shortage_cost"):
        raise InputError(
            "a hedge must know how much a shortage matters: give the problem a shortage_cost "
            "(--shortage-cost), or give a service level such as service=0.95 (--service 95%)"
        )
    # With a service level, a shortage needs no price.
    under = (
        table.values("surplus_cost"),
        table.figures.get("shortage_cost", np.zeros(table.shape[1])),
    )
    lines = Lines(table, checked, under, overrun_prices(table, checked, overdraw_cost, excess_cost))
    flow, bounds, best = ConvexFlow(lines, limits), lines.bounds(service), None
    try:
        ranked = plan_of(solve(problem, ranking=checked, threads=threads, time_limit=time_limit))
    except InfeasibleError:
        ranked = None
    except TimeLimitError:
        raise TimeLimitError("the time limit passed before there was a hedged plan") from None

    def result(plan: Plan) -> Hedge:
        return Hedge(problem, plan, service, _buffers(lines, plan), _mean_cost(lines, ranked))

    try:
        if (bounds[0] > bounds[1]).any():
            flow.check(bounds)
        for count, found in enumerate(islice(flow.rounds(bounds, ranked), _MOST_ROUNDS), 1):
            best, size = _proved(lines, found)
            if limits.report:
                limits.report(count, None, time.monotonic() - started)
            if found.gap <= _AIM * size:
                break
    except InfeasibleError as error:
        raise error if service is None else _beyond_reach(flow, service, error) from None
    except TimeoutError:
        state = "the hedge was proved" if best else "there was a hedged plan"
        raise TimeLimitError(
            f"the time limit passed before {state}", best and result(best)
        ) from None
    assert best is not None
    return result(best)


def _committed(lines: Lines, routes: Indices, quantities: Floats, amounts: Floats) -> Plan:
    """The plan whose objective is its mean cost."""
    m, (under, over) = len(lines.table.sources), lines.gaps(amounts)
    prices, gaps = by_side(lines.prices[1], m), by_side(over, m)
    further = dict(zip(OVERRUNS, zip(prices, gaps)))
    plan = costed_plan(lines.table, lines.ranking, routes, quantities, by_side(under, m), further)
    return plan._replace(own=by_side(amounts, m))


def _proved(lines: Lines, found: Round) -> tuple[Plan, float]:
    """A round's plan with its bound, and the size against which its gap is judged."""
    plan = _committed(lines, found.routes, found.quantities, found.amounts)
    size = max(abs(plan.objective), _CANCELLED * plan.gross)
    bound = plan.objective + (found.gap if lines.table.maximize else -found.gap)
    is_optimal = bool(found.gap <= _OPTIMAL * size)
    return plan._replace(
        bound=float(bound) if found.gap < np.inf else None, is_optimal=is_optimal
    ), size


def _mean_cost(lines: Lines, ranked: Plan | None) -> float | None:
    if ranked is None:
        return None
    freight = math.fsum(ranked.quantities * ranks(ranked.unit_costs, ranked.ranking))
    amounts = np.concatenate(ranked.own_amounts())
    return freight + math.fsum(lines.costs(amounts)) * (-1 if lines.table.maximize else 1)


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


def _beyond_reach(flow: ConvexFlow, service: float, error: InfeasibleError) -> InfeasibleError:
    """The same error, with the highest level that can be met."""

    def fails(level: int) -> bool:
        try:
            flow.check(flow.lines.bounds(level / _LEVELS))
        except InfeasibleError:
            return True
        return False

    flow.limits = flow.limits._replace(time_limit=None)
    highest = bisect_left(range(math.ceil(service * _LEVELS)), True, key=fails) - 1
    reach = f"The highest that can be met is {100 * highest / _LEVELS:g}%"
    cause = str(error).removeprefix("no plan exists: ")
    message = f"no plan gives a service level of {100 * service:g}%: {cause}. "
    message += reach if highest >= 0 else "No level can be met"
    return InfeasibleError(message, error.sources, error.destinations, error.routes, error.missing)

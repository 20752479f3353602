"""Costing a given plan, checking it against the rules of its problem, and comparing it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arguments.options import Corners, Ranking, check_ranking
from .._arguments.values import read_only
from .._data.figures import CHOICES, FIGURES, QUANTITIES
from .._data.leftovers import leftover_prices, own_amounts
from .._data.plan import BySide, Plan, costed_plan
from .._data.sites import leaves_site
from .._data.table import LARGEST, RouteTable, ranks
from .._models.choices.rules import with_fixed_charges
from .._models.support import EVALUATION
from ..cost import Cost
from ..errors import InfeasibleError, InputError, TimeLimitError, UnboundedError, warn
from ..problem import Problem, check_problem, table_of
from ..solution import Solution, plan_of
from ..solver import solve
from .choices import broken_choices, more_fixed_costs
from .entries import ROUNDING, Entries
from .figures import Change, Changes, Evaluation, Violation, Violations
from .plans import take_plan

# The solver may let a total give way by so many of its rounding steps.
_TOTAL_STEPS = 32
# Objectives agree if they differ by no more than this share of all that they add up.
_TIE = 1e-12


def evaluate(
    problem: Problem,
    plan: Any,
    *,
    ranking: Ranking = "mean",
    gap: float = 0,
    time_limit: float | None = None,
) -> Evaluation:
    """What a plan costs, which rules it breaks, and what the optimum changes and saves.

    `plan` is a matrix or a labelled frame; a dict of dicts, or one keyed by source and destination;
    a table with the columns source, destination and quantity; a `Solution` or its shipments; or a
    flow for each route of a network or a sparse problem. A fuzzy quantity counts as its rank.
    `gap` and `time_limit` are for finding the optimum; the best plan by then stands in for it.

    >>> problem = Problem([[4, 6], [9, 3]], [10, 20], [5, 25], ["Leeds", "Graz"], ["Oslo", "Lyon"])
    >>> today = evaluate(problem, {"Leeds": {"Lyon": 10}, "Graz": {"Oslo": 5, "Lyon": 15}})
    >>> today.objective, today.is_feasible, today.saving
    (150.0, True, 40.0)
    """
    notes: list[str] = []
    checked = check_ranking(ranking)
    entries = take_plan(check_problem(problem), plan, checked, notes)
    warn(*notes)
    try:
        optimum: Solution | None = solve(problem, ranking=checked, gap=gap, time_limit=time_limit)
    except TimeLimitError as error:
        optimum = error.solution
        notes += ["The time limit passed before there was a plan to compare with."] * (not optimum)
    except (InfeasibleError, UnboundedError) as error:
        optimum = None
        notes.append(f"There is no optimum to compare with ({error}).")
    return compare(problem, entries, checked, optimum, notes)


def compare(
    problem: Problem,
    entries: Entries,
    ranking: str | Corners,
    optimum: Solution | None,
    notes: list[str],
) -> Evaluation:
    """Judge the entries that `take_plan` gave, beside an optimum that is already known."""
    plan, closed, violations = judged(EVALUATION.check(table_of(problem)), entries, ranking)
    if plan.table.has(*CHOICES):
        plan = with_fixed_charges(plan)
        violations += broken_choices(plan, _tolerance(plan.table))
    if optimum is not None and not optimum.is_optimal:
        notes = [*notes, "It is compared with the best plan found, which is not proved optimal."]
    saving, changes = None, []
    if optimum is not None:
        best, tie = plan_of(optimum), _TIE * plan.gross
        saving = (best.objective - plan.objective) * (1 if problem.maximize else -1)
        changes = [*_changes(plan, best)]
        changes += [Change(x.source, x.destination, x.actual, 0.0, 0.0, x.route) for x in closed]
        if violations or best.potentials is None:
            saving = saving if abs(saving) > tie else 0.0
        elif not changes or saving <= tie + 2 * abs(_rounding_cost(plan, best)):
            saving, changes = 0.0, []
    return Evaluation(
        problem,
        ranking,
        plan.objective,
        Cost(plan.cost, read_only(plan.terms)),
        Violations(violations),
        optimum,
        Changes(changes),
        saving,
        tuple(notes),
        plan.routes,
        plan.quantities,
        tuple(plan.totals().items()),
    )


def judged(
    table: RouteTable, entries: Entries, ranking: str | Corners
) -> tuple[Plan, list[Any], list[Violation]]:
    """The entries on open routes as a plan; the violations by closed routes; and all violations."""
    quantities, is_open = ranks(entries.amounts, ranking), entries.routes >= 0
    costs = table.on_routes("costs", entries.routes[is_open])
    is_open[is_open] = np.isfinite(ranks(costs, ranking))
    dearest = float(abs(costs[np.isfinite(costs)]).max(initial=1))
    if float(abs(entries.amounts).max(initial=0)) * len(quantities) * dearest > LARGEST:
        raise InputError("the plan's quantities are so large that its total would overflow")
    for k in _where(quantities < -ROUNDING * entries.amounts[:, 3])[:1]:
        place = table.ends_text(entries.rows[k], entries.columns[k])
        raise InputError(f"the plan, {place}: the rank of a quantity must not be negative")
    closed = [
        Violation(
            "closed",
            *table.named(entries.rows[k], entries.columns[k]),
            *_apart(quantities[k], 0),
            int(entries.routes[k]) if entries.routes[k] >= 0 else None,
        )
        for k in _where(~is_open & (quantities > 0))
    ]
    sent, received = entries.totals(table, quantities)
    # A depot has nothing of its own: what it fails to pass on breaks its balance.
    arrived = np.where(table.is_depot(), sent, received) if table.is_network else received
    own, violations = own_amounts(table, ranking, sent, arrived), list[Violation]()
    leftovers = _leftovers(table, ranking, (sent, received), own, violations)
    moving = table.moves(entries.rows, entries.columns)
    left = np.bincount(entries.rows[moving], quantities[moving], len(sent)).astype(float)
    violations += _broken_at_sites(
        table, ranking, (left, own[1]), sent + received if table.is_network else 0
    )
    plan = costed_plan(table, ranking, entries.routes[is_open], entries.amounts[is_open], leftovers)
    return plan._replace(own=own), closed, [*violations, *closed, *_broken_limits(plan)]


def _tolerance(table: RouteTable) -> float:
    return max(ROUNDING, 4 * max(table.provenance.roundings))


def _leftovers(
    table: RouteTable, ranking: str | Corners, moved: BySide, own: BySide, broken: list[Violation]
) -> BySide:
    """The unused supply and the unmet demand. `broken` gets the rules that the lines break."""
    limits = [ranks(table.values(name), ranking) for name in QUANTITIES]
    margins = [_tolerance(table) * (x + limit) for x, limit in zip(moved, limits)]
    if table.is_network:
        margins = [margins[0] + margins[1]] * 2
        for k in _where(table.is_depot() & (abs(moved[0] - moved[1]) > margins[0])):
            figures = _apart(moved[0][k], moved[1][k])
            broken.append(Violation("balance", table.sources[k], None, *figures))
    step = max(math.ulp(1), *table.provenance.roundings)
    # Where neither total is the smaller, both must ship in full.
    is_tie = not table.is_priced and math.isclose(*map(math.fsum, limits), rel_tol=4 * step)
    leftovers = []
    for side, prices in enumerate(leftover_prices(table, ranking)):
        actual, limit = own[side], limits[side]
        is_barred = is_tie | np.isinf(ranks(prices, ranking))
        gap = limit - actual
        gap[abs(gap) <= margins[side]] = 0
        if not table.is_priced:
            # Closed routes may leave the rounding of the totals with one small line.
            gap[(gap > 0) & (gap <= _TOTAL_STEPS * step * limit.sum()) & is_barred] = 0
        for k in _where((gap < 0) | ((gap > 0) & is_barred) | (actual < -margins[side])):
            broken.append(_at_line(table, QUANTITIES[side], k, actual[k], limit[k]))
        leftovers.append(gap.clip(0, limit))
    return leftovers[0], leftovers[1]


def _broken_at_sites(
    table: RouteTable, ranking: str | Corners, amounts: BySide, traffic: Any
) -> Iterator[Violation]:
    """By what leaves each site, and what is handed to each demand out of the `traffic` there."""
    for rule, sign in ("throughput", 1), ("minimum_sent", -1), ("minimum_received", -1):
        if not table.has(rule):
            continue
        side, limits = FIGURES[rule].on, ranks(table.values(rule), ranking)
        is_broken = sign * (amounts[side] - limits) > _tolerance(table) * (limits + traffic)
        for k in _where(is_broken & ((limits > 0) | (sign > 0))):
            yield _at_line(table, rule, k, amounts[side][k], limits[k])


def _at_line(table: RouteTable, rule: str, k: int, actual: float, limit: float) -> Violation:
    name = table.names[side := FIGURES[rule].on][k]
    source, destination = (None, name) if side else (name, None)
    return Violation(rule, source, destination, *_apart(actual, limit))


def _broken_limits(plan: Plan) -> Iterator[Violation]:
    table = plan.table
    for rule, sign in ("capacity", 1), ("minimum", -1):
        if not table.has(rule):
            continue
        used = plan.routes[plan.quantities != 0]
        routes = used if rule == "capacity" else np.flatnonzero(table.is_open())
        flows, limits = plan.carried(routes), ranks(table.on_routes(rule, routes), plan.ranking)
        for k in _where(sign * (flows - limits) > _tolerance(table) * limits):
            ends = table.named(*table.ends(routes[k]))
            yield Violation(rule, *ends, *_apart(flows[k], limits[k]), int(routes[k]))


def _rounding_cost(plan: Plan, best: Plan) -> float:
    """How much of the gap to the optimum's objective comes from rounded quantities.

    Either plan may miss a supply or a demand by rounding, and a unit missed there is worth that
    line's potential.
    """
    terms, sides = [], best.potentials or ()
    if sides and best.table.is_network:
        # A node's u also holds what it takes to leave it, and that is no rounding.
        sides = -sides[1], sides[1]
    for side, potentials in enumerate(sides):
        ours, theirs = (
            np.bincount(x.table.ends(x.routes)[side], x.quantities, len(potentials))
            for x in (plan, best)
        )
        more = (ours - theirs) + (plan.leftovers[side] - best.leftovers[side])
        terms += (potentials * more).tolist()
    return math.fsum(terms)


def _changes(plan: Plan, best: Plan) -> Iterator[Change]:
    table, routes = plan.table, np.union1d(plan.routes, best.routes)
    before, after = plan.carried(routes), best.carried(routes)
    costs = ranks(table.on_routes("costs", routes), plan.ranking)
    handling = ranks(table.values("handling_cost"), plan.ranking)[table.ends(routes)[0]]
    costs += handling * leaves_site(table, routes) * (-1 if table.maximize else 1)
    fixed = more_fixed_costs(table, plan.ranking, routes, before, after)
    for k in _where(abs(after - before) > _tolerance(table) * (after + before)):
        old, new, cost = map(
            float, (before[k], after[k], costs[k] * (after[k] - before[k]) + fixed[k])
        )
        source, destination = table.named(*table.ends(routes[k]))
        yield Change(source, destination, old, new, cost, int(routes[k]))


def _where(mask: Any) -> list[int]:
    return list(map(int, np.flatnonzero(mask)))


def _apart(actual: float, limit: float) -> tuple[float, float, float]:
    return float(actual), float(limit), float(abs(actual - limit))

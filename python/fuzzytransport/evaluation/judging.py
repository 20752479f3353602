"""Costing a given plan, checking it against the rules of its problem, and comparing it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._arguments.options import Corners, Ranking, check_ranking
from .._arguments.values import Floats, corners, read_only
from .._intake.contents import Indices
from .._intake.terms import DEFAULTS
from ..cost import Cost
from ..distances import Distances
from ..errors import InfeasibleError, InputError, UnboundedError, warn
from ..network import Network
from ..problem import Problem, check_problem
from ..solution import Solution
from ..solver import solve
from .entries import Entries
from .figures import Change, Changes, Evaluation, Violation, Violations
from .plans import take_plan

# Quantities that differ by no more than this share agree. It allows for a plan that was printed.
_ROUNDING = 1e-9
# The solver may let a total give way by so many of its rounding steps.
_TOTAL_STEPS = 32
# Objectives agree if they differ by no more than this share of all that they add up.
_TIE = 1e-12
_LARGEST = 1e305


def evaluate(problem: Problem, plan: Any, *, ranking: Ranking = "mean") -> Evaluation:
    """What a plan costs, which rules it breaks, and what the optimum changes and saves.

    `plan` is a matrix or a labelled frame; a dict of dicts, or one keyed by source and destination;
    a table with the columns source, destination and quantity; a `Solution` or its shipments; or a
    flow for each route of a network or a sparse problem. A fuzzy quantity counts as its rank.

    >>> problem = Problem([[4, 6], [9, 3]], [10, 20], [5, 25], ["Leeds", "Graz"], ["Oslo", "Lyon"])
    >>> today = evaluate(problem, {"Leeds": {"Lyon": 10}, "Graz": {"Oslo": 5, "Lyon": 15}})
    >>> today.objective, today.is_feasible, today.saving
    (150.0, True, 40.0)
    """
    notes: list[str] = []
    checked = check_ranking(ranking)
    entries = take_plan(check_problem(problem), plan, checked, notes)
    for note in notes:
        warn(note)
    try:
        optimum = solve(problem, ranking=checked)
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
    plan = _Plan(problem, ranking, entries)
    unused, unmet, violations = plan.leftovers()
    violations += plan.broken_limits()
    terms, products = plan.charges(unused, unmet)
    (a, d), (b, c) = _core.cost_cut(terms, 0), _core.cost_cut(terms, 1)
    cost = Cost((a, b, c, d), read_only(terms))
    objective, saving, changes = math.fsum(products), None, []
    if optimum is not None:
        saving = (optimum.objective - objective) * (1 if problem.maximize else -1)
        changes, tie = list(plan.changes(optimum)), _TIE * cost._gross
        if violations:
            saving = saving if abs(saving) > tie else 0.0
        elif not changes or saving <= tie + 2 * abs(plan.rounding_cost(optimum, unused, unmet)):
            saving, changes = 0.0, []
    return Evaluation(
        problem,
        ranking,
        objective,
        cost,
        Violations(violations),
        optimum,
        Changes(changes),
        saving,
        tuple(notes),
        plan.routes[plan.is_open],
        plan.quantities[plan.is_open],
    )


@dataclass
class _Plan:
    problem: Problem
    ranking: str | Corners
    entries: Entries

    def __post_init__(self) -> None:
        self.routes = self.entries.routes
        self.quantities = self.ranks(self.entries.amounts)
        self.is_open = self.routes >= 0
        listed = self.costs_on(self.routes[self.is_open])
        self.is_open[self.is_open] = np.isfinite(listed[:, 0])
        dearest = float(abs(listed[np.isfinite(listed)]).max(initial=1))
        if float(abs(self.entries.amounts).max(initial=0)) * len(self.routes) * dearest > _LARGEST:
            raise InputError("the plan's quantities are so large that its total would overflow")
        for k in _where(self.quantities < -_ROUNDING * self.entries.amounts[:, 3])[:1]:
            place = self.problem._ends_text(self.entries.rows[k], self.entries.columns[k])
            raise InputError(f"the plan, {place}: the rank of a quantity must not be negative")

    def ranks(self, values: Floats) -> Floats:
        return _core.ranks(np.ascontiguousarray(values), 1, self.ranking)

    def on_routes(self, values: Floats, routes: Indices) -> Floats:
        """The corners of the costs or of a limit on some routes."""
        return corners(self.problem._on_routes(values, routes), 1)

    def costs_on(self, routes: Indices) -> Floats:
        if isinstance(costs := self.problem.costs, Distances):
            return corners(costs._costs_at(routes), 1)
        return self.on_routes(self.problem._cost_values, routes)

    def flows_on(self, routes: Indices) -> Floats:
        return _looked_up(routes, self.routes[self.is_open], self.quantities[self.is_open])

    def ends(self, entry: int) -> tuple[Any, Any]:
        return self.problem._named(self.entries.rows[entry], self.entries.columns[entry])

    def on_closed_routes(self) -> Iterator[tuple[int, int | None]]:
        """Each entry that ships by a closed route, with that route if the problem stores it."""
        for k in _where(~self.is_open & (self.quantities > 0)):
            yield k, int(self.routes[k]) if self.routes[k] >= 0 else None

    @property
    def tolerance(self) -> float:
        return max(_ROUNDING, 4 * max(self.problem._provenance.roundings))

    def prices(self) -> list[Floats]:
        """The corners of the price of a leftover at each source and at each destination."""
        problem, names = self.problem, ("surplus_cost", "shortage_cost")
        if problem._terms.keys().isdisjoint(names):
            # The smaller total must ship in full.
            supply, demand = (math.fsum(self.ranks(x)) for x in (problem.supply, problem.demand))
            roundings = problem._provenance.roundings
            defaults = (0.0, math.inf) if supply >= demand else (math.inf, 0.0)
            if math.isclose(supply, demand, rel_tol=4 * max(math.ulp(1), *roundings)):
                defaults = math.inf, math.inf
        else:
            defaults = DEFAULTS[names[0]], DEFAULTS[names[1]]
        return [
            corners(problem._terms.get(name, np.full(count, default)), 1)
            for name, count, default in zip(names, problem.shape, defaults)
        ]

    def leftovers(self) -> tuple[Floats, Floats, list[Violation]]:
        """Each source's unused supply, each destination's unmet demand, and the rules broken."""
        problem, (m, n) = self.problem, self.problem.shape
        limits = self.ranks(problem.supply), self.ranks(problem.demand)
        prices = [self.ranks(x) for x in self.prices()]
        sent: Floats = np.bincount(self.entries.rows, self.quantities, m).astype(float)
        received: Floats = np.bincount(self.entries.columns, self.quantities, n).astype(float)
        sizes = [sent + limits[0], received + limits[1]]
        violations: list[Violation] = []
        if isinstance(problem, Network):
            sizes = [sizes[0] + sizes[1]] * 2
            is_depot = (limits[0] == 0) & (limits[1] == 0)
            for k in _where(is_depot & (abs(sent - received) > self.tolerance * sizes[0])):
                figures = _apart(sent[k], received[k])
                violations.append(Violation("balance", problem.sources[k], None, *figures))
            sent, received = net_of_transit(np.where(is_depot, 0, sent - received), limits, prices)
        leftovers = []
        for side, actual in enumerate((sent, received)):
            gap = limits[side] - actual
            gap[abs(gap) <= self.tolerance * sizes[side]] = 0
            if not problem._terms.keys() & {"surplus_cost", "shortage_cost"}:
                # Closed routes may leave the rounding of the totals with one small line.
                noise = _TOTAL_STEPS * max(math.ulp(1), *problem._provenance.roundings)
                gap[(gap > 0) & (gap <= noise * limits[side].sum()) & np.isinf(prices[side])] = 0
            is_broken = (gap < 0) | ((gap > 0) & np.isinf(prices[side]))
            is_broken |= actual < -self.tolerance * sizes[side]
            for k in _where(is_broken):
                name = (problem.sources, problem.destinations)[side][k]
                figures = _apart(actual[k], limits[side][k])
                rule, source, destination = (
                    ("demand", None, name) if side else ("supply", name, None)
                )
                violations.append(Violation(rule, source, destination, *figures))
            leftovers.append(gap.clip(0, limits[side]))
        return leftovers[0], leftovers[1], violations

    def broken_limits(self) -> Iterator[Violation]:
        problem = self.problem
        for k, route in self.on_closed_routes():
            yield Violation("closed", *self.ends(k), *_apart(self.quantities[k], 0), route)
        for rule, sign in ("capacity", 1), ("minimum", -1):
            if rule not in problem._terms:
                continue
            used = self.routes[self.is_open & (self.quantities != 0)]
            routes = used if rule == "capacity" else np.flatnonzero(problem._is_open())
            flows = self.flows_on(routes)
            limits = self.ranks(self.on_routes(problem._terms[rule], routes))
            for k in _where(sign * (flows - limits) > self.tolerance * limits):
                ends = problem._named(*problem._ends(routes[k]))
                yield Violation(rule, *ends, *_apart(flows[k], limits[k]), int(routes[k]))

    def charges(self, *leftovers: Floats) -> tuple[Floats, Floats]:
        """The fuzzy unit cost and amount of all that is paid for, and the products of the ranks."""
        units = [self.costs_on(self.routes[self.is_open])]
        amounts = [self.entries.amounts[self.is_open]]
        ranks = [self.ranks(units[0])]
        for prices, left in zip(self.prices(), leftovers):
            is_paid = (left > 0) & np.isfinite(prices[:, 0])
            paid = prices[is_paid]
            units.append(-paid[:, ::-1] if self.problem.maximize else paid)
            ranks.append(-self.ranks(paid) if self.problem.maximize else self.ranks(paid))
            amounts.append(corners(left[is_paid], 1))
        terms = np.ascontiguousarray(np.stack([np.vstack(units), np.vstack(amounts)], axis=1))
        return terms, np.concatenate(ranks) * self.ranks(terms[:, 1])

    def rounding_cost(self, optimum: Solution, unused: Floats, unmet: Floats) -> float:
        """How much of the gap to the optimum's objective comes from rounded quantities.

        Either plan may miss a supply or a demand by rounding, and a unit missed there is worth
        that line's potential.
        """
        ours, theirs, terms = self.entries, optimum.shipments, []
        for potentials, own_lines, lines, more_left in (
            (optimum.u, ours.rows, theirs.rows, unused - optimum.unused_supply),
            (optimum.v, ours.columns, theirs.columns, unmet - optimum.unmet_demand),
        ):
            more = np.bincount(own_lines, self.quantities, len(more_left))
            more = more - np.bincount(lines, theirs.quantities, len(more_left))
            terms += (np.asarray(potentials) * (more + more_left)).tolist()
        return math.fsum(terms)

    def changes(self, optimum: Solution) -> Iterator[Change]:
        problem = self.problem
        routes = np.union1d(self.routes[self.is_open], optimum._routes)
        before = self.flows_on(routes)
        after = _looked_up(routes, optimum._routes, optimum.shipments.quantities)
        costs = self.ranks(self.costs_on(routes))
        rows, columns = problem._route_ends(routes)
        for k in _where(abs(after - before) > self.tolerance * (after + before)):
            figures = before[k], after[k], costs[k] * (after[k] - before[k]) + 0.0
            old, new, cost = map(float, figures)
            yield Change(*problem._named(rows[k], columns[k]), old, new, cost, int(routes[k]))
        for k, route in self.on_closed_routes():
            yield Change(*self.ends(k), float(self.quantities[k]), 0.0, 0.0, route)


def _looked_up(wanted: Indices, routes: Indices, quantities: Floats) -> Floats:
    """What each of the `wanted` routes carries, which is 0 unless it is among `routes`."""
    order = np.argsort(routes)
    places = np.searchsorted(routes[order], wanted)
    is_listed = np.append(routes[order], -1)[places] == wanted
    return np.where(is_listed, np.append(quantities[order], 0)[places], 0)


def _where(mask: Any) -> list[int]:
    return list(map(int, np.flatnonzero(mask)))


def _apart(actual: float, limit: float) -> tuple[float, float, float]:
    return float(actual), float(limit), float(abs(actual - limit))


def net_of_transit(
    outflow: Floats, limits: tuple[Floats, Floats], prices: list[Floats]
) -> tuple[Floats, Floats]:
    """What each node gives of its own supply and takes for its own demand, from its net outflow.

    A node with both serves itself as far as it can, unless its two prices reward the opposite.
    """
    supply, demand = limits
    most, least = np.minimum(demand, supply - outflow), np.maximum(0, -outflow)
    taken = np.where(prices[0] + prices[1] < 0, np.minimum(least, most), most)
    # A node that sends too much breaks its supply, unless it has only a demand; and the reverse.
    taken = np.where(outflow > supply, 0, np.where(-outflow > demand, -outflow, taken))
    taken = np.where(supply == 0, -outflow, np.where(demand == 0, 0, taken))
    return outflow + taken, taken

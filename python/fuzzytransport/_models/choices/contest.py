"""The best plan and the best bound, from the relaxed flow, our searches and HiGHS.

Whoever finds a plan only proposes its choices. Our simplex then gives the quantities, so no other
solver's tolerance is in the answer.
"""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..._arguments.options import Corners, Limits
from ..._arguments.values import Floats
from ..._data.plan import Plan
from ..._data.table import RouteTable
from ...errors import InfeasibleError, InputError, TimeLimitError
from ..ranked import Ranked
from .blame import blame
from .highs import Highs
from .program import ChoiceProgram
from .rules import Choices, Rules, objective_size, relative_gap, with_fixed_charges
from .searches import SEARCHES, Search

# Solves the problem with some figures changed as by `Rules.made`, within a time limit.
Flow: TypeAlias = Callable[[dict[str, Any], float | None], Plan]

# A plan is optimal if its gap is below this share of its objective.
OPTIMAL = 1e-6
# HiGHS's tolerances, of which the next is tried if one has let through a plan that is not sound.
_TOLERANCES = 1e-6, 1e-8, 1e-10
# Up to so many routes, all is so quick that a time limit is not shared out.
_FEW = 200
# Under a time limit, the searches' share of it and their most seconds: first for a start for HiGHS,
# and then, if they must take turns with it, at the end.
_FIRST, _LAST = (0.1, 2.0), (0.75, 60.0)
# Seconds: between reports, and that HiGHS may overrun its limit before it is stopped.
_TICK, _GRACE = 0.05, 0.1


class _ClosedError(Exception):
    """The gap has closed, or there is no plan, so a search can stop."""


class Contest:
    """Objectives and bounds are kept as costs: for a profit, with their signs turned."""

    def __init__(
        self,
        table: RouteTable,
        ranked: Ranked,
        ranking: str | Corners,
        flow: Flow,
        gap: float,
        limits: Limits,
    ):
        self.started = self.reported = time.monotonic()
        rules = Rules(table, ranking)
        self.rules, self.ranked, self.flow, self.limits = rules, ranked, flow, limits
        self.wanted, self.sign = max(gap, OPTIMAL), -1 if rules.table.maximize else 1
        self.model = self.model_for(rules)
        self.best: Plan | None = None
        self.bounds: list[float] = []
        self.highs: Highs | None = None
        self.finder, self.tried = "", 0

    def run(self, start: Plan | None = None) -> None:
        """Close the gap, or raise `TimeoutError`."""
        self.relax()
        if start is not None:
            table, routes = self.rules.table, start.routes
            if not (table.is_network and table.route_count == start.table.route_count):
                routes = table.find(*start.table.ends(routes))
            self.offer(
                self.rules.choices_of(routes[routes >= 0], start.quantities[routes >= 0]), "warm"
            )
        searches, limit = self.searches(), self.limits.time_limit or 0.0
        is_shared = bool(searches) and 0 < limit < math.inf
        is_shared &= len(self.rules.routes) > _FEW or self.rules.is_site.sum() > 20
        threads = self.limits.threads or _cores()
        self.search(searches, min(limit * _FIRST[0], _FIRST[1]) if is_shared else None, threads)
        if not is_shared:
            self.branch()
        elif threads > 1:
            self.branch(beside=lambda: self.search(searches, self.left(), threads - 1))
        else:
            self.branch(spare=min(limit * _LAST[0], _LAST[1]))
            self.search(searches, self.left(), threads)
            self.branch()
        if not self.is_closed() and self.left() == 0:
            raise TimeoutError

    def result(self) -> Plan | None:
        """The best plan, with what is proved of it."""
        if self.best is None:
            return None
        bound, stats = self.bound(), self.best.stats
        return self.best._replace(
            bound=self.sign * bound + 0.0 if bound > -math.inf else None,
            is_optimal=self.gap() < OPTIMAL,
            stats=stats and (self.finder, *stats[1:3], time.monotonic() - self.started),
            # These speak of the flow that the choices left, not of the problem.
            potentials=None,
            basis=None,
            is_unique=None,
            is_degenerate=None,
        )

    def bound(self) -> float:
        """One that a plan beats by more than rounding was not sound, and is passed over."""
        bounds = [*self.bounds, self.highs.bound if self.highs else -math.inf]
        if self.best is None:
            return max(bounds)
        cost = self.sign * self.best.objective
        return min(
            cost,
            max(
                x if x <= cost + OPTIMAL * objective_size(self.best) else -math.inf for x in bounds
            ),
        )

    def gap(self) -> float:
        return math.inf if self.best is None else relative_gap(self.best, self.sign * self.bound())

    def is_closed(self) -> bool:
        return self.gap() < self.wanted

    def left(self, spare: float = 0.0) -> float | None:
        """The seconds that are left, but for those to spare."""
        limit = self.limits.time_limit
        return None if limit is None else max(0, self.started + limit - spare - time.monotonic())

    def report(self, *, is_last: bool = False) -> None:
        now = time.monotonic()
        if self.limits.report and (is_last or now - self.reported >= _TICK):
            self.reported, gap = now, self.gap()
            self.limits.report(
                self.tried, None, now - self.started, gap if gap < math.inf else None
            )

    def offer(self, choices: Choices, finder: str) -> Plan | None:
        """Find the plan for these choices, if they have one, and keep it if it is the best."""
        self.tried += 1
        plan = self.plan_for(choices)
        if plan is None or (
            self.best and self.sign * plan.objective >= self.sign * self.best.objective
        ):
            return plan
        self.best, self.finder = plan, finder
        # Without the choices that it does not need, it is the very plan that an analysis finds.
        while not self.rules.is_tight(choices, plan):
            choices = self.rules.choices_of(plan.routes, plan.quantities)
            if (again := self.plan_for(choices)) is None:
                break
            self.best = plan = again
        return plan

    def plan_for(self, choices: Choices) -> Plan | None:
        if not self.rules.allow(choices):
            return None
        try:
            flow = self.flow(self.rules.made(choices), None)
        except InfeasibleError:
            return None
        return with_fixed_charges(flow._replace(table=self.rules.table))

    def relax(self) -> None:
        """Spread each fixed charge over the most that it could serve, and drop the other rules.

        That gives a bound, and often a plan. If it has no flow, the simplex says best why not.
        """
        rules, costs = self.rules, np.full(self.rules.table.route_shape, np.inf)
        costs.reshape(-1)[rules.routes] = (
            self.ranked.costs + self.sign * self.model.spread_charges()
        )
        changes = dict.fromkeys([*rules.names, "handling_cost"]) | {"costs": costs}
        try:
            plan = self.flow(changes, self.left())
        except TimeLimitError:
            raise TimeoutError from None
        if plan.bound is not None:
            self.bounds.append(self.sign * plan.bound)
        self.offer(rules.choices_of(plan.routes, plan.quantities), "relaxation")

    def search(self, searches: list[Search], seconds: float | None, threads: int) -> None:
        def poll(*_: object) -> None:
            self.listen(0)
            if self.is_closed() or (
                self.highs and self.highs.status == "infeasible" and not self.best
            ):
                raise _ClosedError

        until = time.monotonic() + (seconds or 0)
        for k, search in enumerate(searches):
            if self.is_closed() or self.left() == 0:
                return
            share = (
                None if seconds is None else max(0, until - time.monotonic()) / (len(searches) - k)
            )
            try:
                found = search.run(
                    self.rules.table, self.rules.ranking, Limits(threads, share, poll)
                )
            except _ClosedError:
                return
            if found is not None:
                self.bounds += [] if found.bound is None else [self.sign * found.bound]
                self.offer(self.rules.choices_of(found.routes, found.quantities), search.name)
                if found.was_interrupted:
                    raise KeyboardInterrupt

    def branch(self, spare: float = 0.0, beside: Callable[[], None] | None = None) -> None:
        """Let HiGHS work until the gap closes, or only `spare` seconds are left."""
        tolerances = list(_TOLERANCES)
        while not self.is_closed() and self.left(spare) != 0:
            status, beside = self.run_highs(tolerances[0], spare, beside), None
            if status == "infeasible" and self.best is None:
                raise blame(self.model, self.model_for, self.left())
            if status in (None, "stopped") or self.is_closed():
                return
            if (status == "optimal" and self.refine()) or (tolerances := tolerances[1:]):
                continue
            if self.best is None:
                cause = "the figures are too far apart in size" if status == "optimal" else status
                raise InputError(f"HiGHS could not make the choices: {cause}")
            return

    def run_highs(
        self, tolerance: float, spare: float, beside: Callable[[], None] | None
    ) -> str | None:
        options = {
            # Within the gap, since our sums round otherwise than its own. We stop it in time.
            "mip_rel_gap": self.wanted / 4,
            "mip_feasibility_tolerance": tolerance,
        }
        start = None if self.best is None else self.values_of(self.best)
        highs = self.highs = Highs(self.model.program, start, options, self.left(spare))
        try:
            if beside:
                beside()
            while highs.status is None and not self.is_closed() and self.left(spare - _GRACE) != 0:
                self.listen(_TICK)
        finally:
            highs.stop()
            self.bounds.append(highs.bound)
            self.highs = None
        return highs.status

    def listen(self, wait: float) -> None:
        """Take in what HiGHS has found, a step at a time: so its speed cannot change the answer."""
        for values in self.highs.news(wait) if self.highs and not self.is_closed() else ():
            if values is not None:
                self.take(values)
            self.report()
            if self.is_closed():
                return
        self.report()

    def take(self, values: Floats) -> None:
        self.offer(self.model.choices_at(values), "highs")

    def searches(self) -> list[Search]:
        return [x for x in SEARCHES if x.applies(self.rules.table)]

    def model_for(self, rules: Rules) -> ChoiceProgram:
        return ChoiceProgram(rules, self.ranked)

    def refine(self) -> bool:
        """Make `model` more exact, where it is an approximation. Returns whether it has changed."""
        return False

    def values_of(self, plan: Plan) -> Floats:
        choices = self.rules.choices_of(plan.routes, plan.quantities)
        left = np.r_[self.model.ranked.supply, self.model.ranked.demand] - np.concatenate(
            plan.own_amounts()
        )
        return self.model.values_of(choices, plan.carried(self.rules.routes), left)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

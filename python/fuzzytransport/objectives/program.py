"""Several objectives for HiGHS: three or more, or any with choices of yes or no.

Each is a row of costs over the columns of one program, and less is better: a profit's sign is
turned. One run minimises a weighted sum of them, with a cap on each.
"""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from .._arguments.options import Corners, Limits
from .._arguments.values import Floats
from .._data.figures import CHOICES
from .._data.plan import Plan, by_side, costed_plan
from .._models.choices.contest import OPTIMAL
from .._models.choices.highs import Highs
from .._models.choices.program import ChoiceProgram
from .._models.choices.rules import Rules, with_fixed_charges
from .._models.linear_program import LinearProgram, linear_program
from .._models.ranked import ranked_problem
from ..errors import InputError, TimeLimitError
from ..problem import Problem, table_of
from ..solver import solve
from .chain import unit_measures

# HiGHS's tolerance, and the share by which caps give way. A cap that an earlier plan meets exactly
# may be out of reach by rounding, and a loose tolerance may let goods through a closed site.
_ATTEMPTS = (1e-6, 0.0), (1e-8, 1e-11), (1e-9, 1e-9)
# A smaller share of the largest shipment is rounding.
_DUST = 1e-12
# Seconds: between reports, and that HiGHS may overrun its limit before it is stopped.
_TICK, _GRACE = 0.05, 0.1


class Found(NamedTuple):
    """A plan with its objectives. If time ran out, `bound` is on what was minimised."""

    plan: Plan
    totals: Floats
    bound: float | None


def failure(cause: str | None = "the figures are too far apart in size") -> InputError:
    return InputError(f"HiGHS could not weigh the objectives: {cause}")


class Objectives:
    """The cost, and then each of `measures`."""

    def __init__(
        self, problem: Problem, measures: list[str], ranking: str | Corners, limits: Limits
    ) -> None:
        table, self.started = table_of(problem), time.monotonic()
        self.problem, self.table, self.ranking = problem, table, ranking
        self.limits, self.runs = limits, 0
        self.sign, self.routes = -1 if table.maximize else 1, np.flatnonzero(table.is_open())
        ranked = within = ranked_problem(table, ranking)
        units = [self.sign * ranked.costs]
        units += [unit_measures(table, name, ranking)[self.routes] for name in measures]
        self.model = None
        if table.has(*CHOICES):
            # Its ceilings must leave room for a loop that gains in any of the objectives.
            lowest = ranked._replace(costs=self.sign * np.min(units, axis=0))
            self.model = ChoiceProgram(Rules(table, ranking), lowest)
            self.program, within = self.model.program, self.model.ranked
        else:
            self.program = linear_program(table, ranking, ranked, may_be_slack=False)
        if not len(self.routes):
            # HiGHS takes no program without columns.
            self.program.add_columns("NONE", (np.zeros(1, np.intp),), np.zeros(1), 0.0, 0.0)
        self.aside = np.r_[ranked.supply - within.supply, ranked.demand - within.demand]
        self.rows = np.zeros((len(units), len(self.program.costs())))
        self.rows[0] = self.sign * self.program.costs()
        self.rows[:, self.program.flows] = units
        self.volume = float(min(ranked.supply.sum(), ranked.demand.sum())) or 1.0

    def minimise(self, weights: Floats, caps: Floats, spans: Floats | None = None) -> Found | None:
        """None if no plan keeps the caps. With `spans`, the aim is instead to stay below each cap
        by as great a share of its span as can be."""
        status: str | None = None
        for tolerance, slack in _ATTEMPTS:
            program = self._capped(weights, caps + slack * abs(caps) if slack else caps, spans)
            status, values, bound = self._run(program, tolerance, self._left())
            is_late = status in (None, "stopped")
            if values is not None and self.model:
                values = self._settled(program, values, tolerance)
            if is_late and (values is None or not self.model):
                raise TimeLimitError("the time limit passed before there was a plan")
            if values is None:
                continue
            terms = program.costs() * values
            if is_late or (
                status == "optimal" and terms.sum() <= bound + OPTIMAL * abs(terms).sum()
            ):
                plan = self._plan(values)
                totals = np.r_[
                    self.sign * plan.objective, self.rows[1:] @ values[: self.rows.shape[1]]
                ]
                return Found(plan, totals, bound if is_late else None)
        if status != "infeasible":
            raise failure() if status == "optimal" else failure(status)
        return None

    def best_for(self, order: list[int]) -> Found:
        """The best plan for the first of these objectives, with ties broken by the others."""
        caps = np.full(len(self.rows), np.inf)
        for k in order:
            if not (found := self.minimise(np.eye(len(caps))[k], caps)):
                # If the problem has no plan at all, this says why.
                solve(self.problem, ranking=self.ranking, time_limit=self._left())
                raise failure()
            if found.bound is not None:
                raise TimeLimitError("the time limit passed before an objective's best was proved")
            caps[k] = found.totals[k]
        assert found is not None
        return found

    def _capped(self, weights: Floats, caps: Floats, spans: Floats | None) -> LinearProgram:
        program, one = self.program.minimising(weights @ self.rows), np.zeros(1, np.intp)
        if spans is not None:
            # That share is counted as a quantity, since HiGHS's tolerances are set for those.
            share = program.add_columns("SHARE", (one,), -np.ones(1), 0.0, self.volume)
        for k in np.flatnonzero(caps < np.inf):
            columns = np.flatnonzero(self.rows[k])
            unit = (
                2.0 ** np.round(np.median(np.log2(abs(self.rows[k, columns]))))
                if len(columns)
                else 1
            )
            row = program.rows.add("CAP", (one + k,), -np.inf, caps[k] / unit)
            program.add_entries(row.repeat(len(columns)), columns, self.rows[k, columns] / unit)
            if spans is not None:
                program.add_entries(row, share, spans[k] / self.volume / unit)
        return program

    def _settled(self, program: LinearProgram, values: Floats, tolerance: float) -> Floats | None:
        """The best values with the same choices, each rounded to a whole number."""
        held, whole = program.minimising(program.costs()), np.flatnonzero(program.is_whole())
        chosen = values[whole].round()
        held.add_entries(held.rows.add("HELD", (whole,), chosen, chosen), whole, 1.0)
        return self._run(held, tolerance, None)[1]

    def _left(self) -> float | None:
        limit = self.limits.time_limit
        return None if limit is None else max(0, self.started + limit - time.monotonic())

    def _run(
        self, program: LinearProgram, tolerance: float, seconds: float | None
    ) -> tuple[str | None, Floats | None, float]:
        """The status, the best values and the bound."""
        if seconds == 0:
            return None, None, -math.inf
        options = {"mip_rel_gap": OPTIMAL / 1000, "mip_feasibility_tolerance": tolerance}
        highs, best = Highs(program, None, options, seconds), None
        until = math.inf if seconds is None else time.monotonic() + seconds + _GRACE
        try:
            while highs.status is None and time.monotonic() < until:
                for values in highs.news(_TICK):
                    best = best if values is None else values
                if self.limits.report:
                    self.limits.report(self.runs, None, time.monotonic() - self.started)
        finally:
            highs.stop()
        self.runs += 1
        return highs.status, best, highs.bound

    def _plan(self, values: Floats) -> Plan:
        flows, columns = values[self.program.flows], self.program.leftovers
        left, dust = np.where(columns >= 0, values[columns], 0), _DUST * flows.max(initial=0)
        is_used = flows > dust
        if self.model:
            is_used &= self.model.choices_at(values).loads > 0
        leftovers = by_side(np.where(left > dust, left, 0) + self.aside, self.table.shape[0])
        plan = costed_plan(
            self.table, self.ranking, self.routes[is_used], flows[is_used], leftovers
        )
        return with_fixed_charges(plan)

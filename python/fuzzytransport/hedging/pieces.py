"""A hedge that also makes choices of yes or no.

HiGHS takes only straight costs, so each line's convex mean cost is replaced by its tangents. They
lie below it, so HiGHS's bound holds for the true cost. Each plan that is tried adds tangents at its
own amounts, after which the same choices cannot look better than they are. So the gap closes.
"""

from __future__ import annotations

import math

import numpy as np

from .._arguments.options import Limits
from .._arguments.values import Floats
from .._data.plan import Plan, by_side
from .._models.choices.contest import Contest, Flow
from .._models.choices.program import ChoiceProgram, reach
from .._models.choices.rules import Choices, Rules
from .._models.choices.searches import Search
from .._models.ranked import ranked_problem
from .lines import Lines

# So many tangents are spread evenly over each quantity's range at first.
_FIRST_TANGENTS = 17
# Far more than the gap needs, unless rounding keeps it open.
_MOST_ROUNDS = 50


class HedgedContest(Contest):
    """Its program has each line at its greatest amount, less what it leaves."""

    def __init__(self, lines: Lines, service: float | None, flow: Flow, gap: float, limits: Limits):
        self.lines, table = lines, lines.table
        self.under, self.over, self.least, self.most = lines.stakes(service).T
        within = reach(*by_side(self.most, table.shape[0]))
        self.most = np.maximum(self.least, np.minimum(self.most, within))
        spread = np.linspace(lines.lowest, lines.highest, _FIRST_TANGENTS)
        self.touches = [self.least, self.most, *lines.quantities.corners.T, *spread]
        self.new_touches: list[Floats] = []
        self.rounds, m = 0, table.shape[0]
        supply, demand = by_side(self.most, m)
        surplus, shortage = by_side(np.where(self.least < self.most, 0, np.inf), m)
        ranked = ranked_problem(table, lines.ranking)._replace(
            supply=supply, demand=demand, surplus_cost=surplus, shortage_cost=shortage
        )
        super().__init__(table, ranked, lines.ranking, flow, gap, limits)

    def searches(self) -> list[Search]:
        """They know nothing of mean costs."""
        return []

    def model_for(self, rules: Rules) -> ChoiceProgram:
        model = ChoiceProgram(rules, self.ranked)
        program, (widths, slopes) = model.program, self._pieces()
        free, room = np.flatnonzero(self.least < self.most), self.most - self.least
        rows = program.rows.add("AMOUNT", (free,), room[free], room[free])
        program.add_entries(rows, program.leftovers[free], 1.0)
        self.is_piece = widths > 0
        steps, lines = np.nonzero(self.is_piece)
        costs, self.widths = self.sign * slopes[self.is_piece], widths
        self.pieces = program.add_columns(
            "PIECE", (lines, steps), costs, 0.0, widths[self.is_piece]
        )
        program.add_entries(rows[free.searchsorted(lines)], self.pieces, 1.0)
        model.add_constant("BASE", math.fsum(self.lines.costs(self.least)))
        return model

    def _pieces(self) -> tuple[Floats, Floats]:
        """The width and the slope of each tangent's stretch, with the lines on the last axis."""
        at = np.sort(np.clip(self.touches, self.least, self.most), axis=0).repeat(2, axis=0)
        # At a kink, one tangent comes from the left, and one from the right.
        sides = at.copy()
        sides[::2] = np.nextafter(at[::2], -np.inf)
        covered, costs = self.lines.quantities.cdf(sides), self.lines.costs(at)
        slopes = self.over * covered - self.under * (1 - covered)
        apart, bend = np.diff(at, axis=0), np.diff(slopes, axis=0)
        meet = (slopes[1:] * apart - np.diff(costs, axis=0)) / np.where(bend > 0, bend, np.inf)
        ends = np.vstack([self.least, np.clip(at[:-1] + meet, at[:-1], at[1:]), self.most])
        return np.diff(ends, axis=0), slopes

    def offer(self, choices: Choices, finder: str) -> Plan | None:
        if plan := super().offer(choices, finder):
            self.new_touches.append(np.concatenate(plan.own_amounts()))
        return plan

    def take(self, values: Floats) -> None:
        left = self.model.program.leftovers
        self.new_touches.append(self.most - np.where(left >= 0, values[left], 0))
        super().take(values)

    def refine(self) -> bool:
        """Only the last few plans were near the best."""
        best = [np.concatenate(self.best.own_amounts())] if self.best else []
        new = [
            x
            for x in best + self.new_touches[-6:]
            if not any(np.array_equal(x, y) for y in self.touches)
        ]
        self.rounds, self.touches, self.new_touches = self.rounds + 1, self.touches + new, []
        self.model = self.model_for(self.rules)
        return bool(new) and self.rounds < _MOST_ROUNDS

    def values_of(self, plan: Plan) -> Floats:
        values, above = super().values_of(plan), np.concatenate(plan.own_amounts()) - self.least
        filled = np.clip(above - (self.widths.cumsum(0) - self.widths), 0, self.widths)
        values[self.pieces] = filled[self.is_piece]
        return values

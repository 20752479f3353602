"""The few totals that open a summary."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

from ...solution import plan_of
from ..rounding import percent_up, places
from .briefing import Briefing


class Finding(NamedTuple):
    """`advice` names an option, so it is for whoever ran the program and not for every reader."""

    topic: str
    text: str
    advice: str = ""
    is_warning: bool = False


class Total(NamedTuple):
    """`remark` says when the total applies. The best and the worst are not central."""

    label: str
    value: float
    remark: str
    is_central: bool = True


class Likely(NamedTuple):
    """The total at the likely figures: of the best plan for those, or of the plan as it stands."""

    value: float
    is_replanned: bool
    unmet: float = 0


class Headline:
    def __init__(self, briefing: Briefing) -> None:
        self.briefing = briefing

    @cached_property
    def by_corner(self) -> list[float]:
        """The plan's total with every figure and every shipment at each of its four corners."""
        solution = self.briefing.solution
        return [] if solution is None else [*map(math.fsum, plan_of(solution).terms.prod(1).T)]

    @cached_property
    def kept(self) -> tuple[float, float] | None:
        """The best and the worst total of the plan as it stands, where only its costs can move."""
        briefing = self.briefing
        if briefing.solution is None or briefing.has_uncertain_quantities:
            return None
        low, *_, high = briefing.solution.cost.corners
        if low == high:
            return None
        return (high, low) if briefing.problem.maximize else (low, high)

    @cached_property
    def likely(self) -> Likely | None:
        briefing, solution = self.briefing, self.briefing.solution
        if solution is None or not briefing.is_uncertain or briefing.hedge:
            return None
        if briefing.plans_for_likely:
            return Likely(solution.objective, False, math.fsum(solution.unmet_demand))
        assessment = briefing.assessment
        if assessment and assessment.likely is not None and not briefing.is_assignment:
            return Likely(assessment.likely, True, assessment.likely_unmet or 0)
        if not briefing.has_uncertain_quantities:
            _, start, end, _ = solution.cost.corners
            return Likely(start / 2 + end / 2, False)
        return None

    @cached_property
    def totals(self) -> list[Total]:
        """The likely total and the plan's, and then the best and the worst."""
        briefing, solution, totals = self.briefing, self.briefing.solution, []
        noun, thing = briefing.noun, briefing.thing
        unmet = math.fsum(solution.unmet_demand) if solution else 0
        if likely := self.likely:
            held = briefing.held * likely.is_replanned
            remark = self._remark(
                f"if the likely figures come true{held and ','}{held}", likely.unmet
            )
            totals.append(Total(f"Likely {noun}", likely.value, remark))
        if solution and not briefing.is_uncertain:
            totals.append(
                Total(f"Total {noun}", solution.objective, self._remark(self._gap, unmet))
            )
        elif solution and briefing.hedge:
            # With chances, those give the mean.
            remark = self._remark("on average", unmet)
            totals += [Total(f"Mean {noun}", solution.objective, remark)] * (
                not briefing.simulations
            )
        elif solution and not briefing.plans_for_likely and not briefing.is_feasible_model:
            remark = self._remark("at the planning figures", unmet)
            totals.append(Total(f"This {thing}", solution.objective, remark))
        if (extremes := briefing.extremes) and not extremes.is_empty:
            ends, remark = (
                (extremes.best, extremes.worst),
                f"planned once figures are known{briefing.held and ','}{briefing.held}",
            )
            worst = "Worst case" if extremes.is_exact else "Worst case found"
        elif self.kept:
            ends, remark, worst = self.kept, f"with this {thing} kept", "Worst case"
        else:
            return totals
        return [
            *totals,
            Total("Best case", ends[0], remark, is_central=False),
            Total(worst, ends[1], remark, is_central=False),
        ]

    @property
    def _gap(self) -> str:
        solution = self.briefing.solution
        if not solution or solution.is_optimal or solution.gap in (None, math.inf):
            return ""
        return f"proved to be within {percent_up(solution.gap or 0)} of the optimum"

    def _remark(self, remark: str, unmet: float) -> str:
        """A shortage without a price makes a total look better than it is."""
        briefing = self.briefing
        if unmet == 0 or briefing.is_assignment or briefing.problem.shortage_cost is not None:
            return remark
        return ", ".join(filter(None, [remark, f"with {briefing.captions.amount(unmet)} unmet"]))

    @cached_property
    def decimals(self) -> int:
        """Enough to tell the totals apart."""
        values = [total.value for total in self.totals] or self.by_corner
        return places(values, is_money=True, apart=True)

    def money(self, x: float) -> str:
        cents = min(places([x], is_money=True), 2)
        return self.briefing.captions.money(x, max(self.decimals, cents))

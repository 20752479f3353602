"""All that a report or a workbook tells, and the facts that decide its words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import AT_SITES, CHOICES, FIGURES, LIMITS, PRICES, QUANTITIES
from ..._data.table import RouteTable, ranks
from ..._holding import held_solution
from ...assessment import Assessment, Driver
from ...assessment.study import PARTS, assess_parts
from ...evaluation import Evaluation
from ...hedging.figures import Hedge
from ...problem import Problem, table_of
from ...ranges import CostRange, Scenario, scenario_of
from ...sensitivities import Sensitivity
from ...solution import Solution, plan_of
from ...solver import solve
from ..names import named_place, route_labels
from .captions import Captions
from .outlook import Outlook, Simulations
from .wording import cost_noun, has_sound_shipments, same_choices

# Figures are looked at so many at a time, so that a huge matrix is never copied.
_PIECE = 2**16
_COSTS = "costs", *PRICES, "handling_cost", "opening_cost", "fixed_cost"
_MINIMA = "minimum", "minimum_sent", "minimum_received", "minimum_if_used"


class Extremes(NamedTuple):
    """The widest level of a cost range. Its figures are NaN if no scenario is admissible."""

    span: CostRange
    level: int
    alpha: float
    best: float
    worst: float
    is_exact: bool
    worst_scenario: Scenario | None

    @property
    def is_empty(self) -> bool:
        return self.worst_scenario is None


@dataclass(frozen=True)
class Briefing:
    """A plan, a range or both. `span` and `ranges` are those that the user asked for."""

    problem: Problem
    solution: Solution | None = None
    assessment: Assessment | None = None
    span: CostRange | None = None
    ranges: Sensitivity | None = None
    evaluation: Evaluation | None = None
    captions: Captions = Captions()  # noqa: RUF009
    is_assignment: bool = False
    # A sentence on each part that failed.
    setbacks: Sequence[str] = ()
    outlook: Outlook | None = None
    # After Ctrl-C, the plan is wanted at once.
    was_interrupted: bool = False

    @property
    def is_final(self) -> bool:
        """Whether there is a plan to study. One with choices is studied as it is, proved or not."""
        solution = self.solution
        if solution is None or plan_of(solution).aim or self.was_interrupted:
            return False
        return bool(solution.is_optimal or self.held)

    @property
    def held(self) -> str:
        return same_choices(self.problem)

    def looking_ahead(self, outlook: Outlook) -> Briefing:
        """With this outlook, if there is a finished plan and anything about it is uncertain."""
        applies = outlook.given or (self.is_final and self.is_uncertain)
        return replace(self, outlook=outlook) if applies else self

    @property
    def simulations(self) -> Simulations:
        return self.outlook.lead if self.outlook else ()

    @property
    def hedge(self) -> Hedge | None:
        return self.solution if isinstance(self.solution, Hedge) else None

    def assessed(self, parts: Sequence[str] = tuple(PARTS), **limits: Any) -> Briefing:
        """With these parts of an assessment, unless there is one or none applies."""
        solution = self.solution
        if self.assessment or not solution or not self.is_final or self.is_partial:
            return self
        if self.is_assignment:
            parts = [name for name in parts if name in ("stability", "drivers")]
        if self.hedge:
            # These speak of the ranked plan.
            parts = [name for name in parts if name not in ("likely", "stability", "marginals")]
        return replace(self, assessment=assess_parts(solution, parts, **limits))

    @property
    def table(self) -> RouteTable:
        return table_of(self.problem)

    @property
    def problems(self) -> list[Problem]:
        """A range that goes with a plan may be of another problem."""
        return [self.problem, *([self.span.problem] if self.span else [])]

    @property
    def notes(self) -> list[str]:
        """What was passed over or assumed in the input or a compared plan, and what failed."""
        notes = [note for problem in self.problems for note in problem.notes]
        notes += self.evaluation.notes if self.evaluation else ()
        notes += (
            [x for simulation in self.outlook.given for x in simulation.notes]
            if self.outlook
            else ()
        )
        return list(dict.fromkeys([*notes, *self.setbacks]))

    @property
    def is_partial(self) -> bool:
        """Whether these are the pairs of an assignment that was found by prices of its own."""
        solution = self.solution
        return solution is not None and self.is_assignment and solution.u is None

    @cached_property
    def ranked_optimum(self) -> Solution | None:
        """The optimum with every figure at its rank, where drivers and marginal values start."""
        solution, assessment = self.solution, self.assessment
        if not solution or not assessment:
            return None
        if not assessment.drivers and assessment.marginal_supply is None:
            return None
        if solution.model == "ranked":
            return solution
        if not self.table.has(*CHOICES):
            return solve(self.problem, ranking=solution.ranking)
        held, _ = held_solution(solution)
        flow = plan_of(solve(held.problem, ranking=solution.ranking))
        flow = flow._replace(objective=flow.objective + held.charges)
        return Solution(held.problem, "ranked", solution.ranking, flow)

    @property
    def unmet_anyway(self) -> float:
        """The demand that this optimum leaves unmet, and a little more for rounding."""
        optimum = self.ranked_optimum
        return float(optimum.unmet_demand.sum()) * (1 + 1e-9) if optimum else 0

    @property
    def title(self) -> str:
        if self.solution is None:
            return self.captions.title or "Transportation problem"
        if self.hedge:
            return self.captions.title or "Hedged transportation plan"
        return self.captions.title or (
            "Assignment" if self.is_assignment else "Transportation plan"
        )

    @property
    def noun(self) -> str:
        return cost_noun(self.problem)

    @property
    def verb(self) -> str:
        return "earns" if self.problem.maximize else "costs"

    @property
    def thing(self) -> str:
        return "pairing" if self.is_assignment else "plan"

    @property
    def is_feasible_model(self) -> bool:
        return self.solution is not None and self.solution.model == "feasible"

    @cached_property
    def has_uncertain_costs(self) -> bool:
        """Prices on leftovers, and those of sites and of loads, count as costs."""
        return self.table.is_fuzzy(*_COSTS)

    @cached_property
    def has_uncertain_limits(self) -> bool:
        return self.table.is_fuzzy(*LIMITS, *_MINIMA, "throughput", "load_size")

    @property
    def limits_noun(self) -> str:
        return "limits" if self.table.has(*AT_SITES) else "limits on routes"

    @property
    def has_minima(self) -> bool:
        return self.table.has(*_MINIMA)

    @cached_property
    def has_uncertain_quantities(self) -> bool:
        """Limits count as quantities."""
        return self.table.is_fuzzy("supply", "demand") or self.has_uncertain_limits

    @property
    def is_uncertain(self) -> bool:
        return self.has_uncertain_quantities or self.has_uncertain_costs

    @cached_property
    def plans_for_likely(self) -> bool:
        """Whether the ranks are the likely figures, as they are for symmetric triangles."""
        if self.solution is None or self.is_feasible_model:
            return False
        for values in _finite(self.table, *QUANTITIES, *self.table.numbers, "costs"):
            likely = values[:, 1] / 2 + values[:, 2] / 2
            error = np.abs(ranks(values, self.solution.ranking) - likely)
            if (error > 1e-12 * np.abs(values).max(1, initial=0)).any():
                return False
        return True

    @cached_property
    def extremes(self) -> Extremes | None:
        """The best and the worst case. A range that was asked for may know a worse one."""
        asked = _widest(self.span)
        if self.solution is None:
            return asked
        if self.is_assignment or not self.is_uncertain:
            return None
        own = _widest(self.assessment.span if self.assessment else None)
        if not asked or asked.alpha > 0 or asked.span.balance != "surplus":
            return own
        if asked.span.problem is not self.problem and asked.span.problem != self.problem:
            return own
        sign = -1 if self.problem.maximize else 1
        is_sharper = not own or asked.is_exact or sign * asked.worst > sign * own.worst
        return asked if is_sharper else own

    @cached_property
    def pricing_proves_the_worst(self) -> bool:
        """Whether, with a price on every shortage, the optimum only grows as figures get worse."""
        table, sign = self.table, -1 if self.problem.maximize else 1
        if any(table.compact(name).any() for name in (*_MINIMA, "surplus_cost")):
            return False
        costs = (sign * values for values in _finite(table, "costs"))
        return all(
            (x >= 0).all() for x in chain(costs, _finite(table, "shortage_cost", "handling_cost"))
        )

    @property
    def has_sound_shipments(self) -> bool:
        return self.solution is None or has_sound_shipments(self.solution)


def proof_advice(briefing: Briefing, extremes: Extremes) -> str:
    """What turns the worst case found into the worst case, if anything simple does."""
    is_priced = np.isfinite(briefing.table.values("shortage_cost")).all()
    if extremes.is_exact or is_priced or extremes.span.balance == "exact":
        return ""
    if not briefing.pricing_proves_the_worst:
        return ""
    return "A price on all unmet demand (--shortage-cost) makes the worst case exact."


def driver_name(briefing: Briefing, driver: Driver) -> str:
    """Such as `Demand at Oslo`, or `Unit cost from Leeds to Oslo`."""
    problem = briefing.problem
    figure = f"Unit {briefing.noun}" if driver.figure == "cost" else FIGURES[driver.figure].title
    ends = named_place(problem, driver.source, driver.destination)
    if driver.route is None:
        return f"{figure} at {ends[0]}"
    if briefing.is_assignment:
        return f"{briefing.noun.title()} of {ends[0]} with {ends[1]}"
    title, (which,) = route_labels(problem, np.array([driver.route]))
    return f"{figure} from {ends[0]} to {ends[1]}{f' ({title.lower()} {which})' * bool(which)}"


def _widest(span: CostRange | None) -> Extremes | None:
    if span is None:
        return None
    k = int(span.alphas.argmin())
    alpha, best, worst = (float(x[k]) for x in (span.alphas, span.best, span.worst))
    return Extremes(
        span, k, alpha, best, worst, span.exact[k].item(), scenario_of(span, k, worst=True)
    )


def _finite(table: RouteTable, *names: str) -> Iterator[Floats]:
    """The four corners of these figures, but for closed routes and absent limits."""
    for given in map(table.compact, names):
        for start in range(0, len(given), _PIECE):
            values = corners(given[start : start + _PIECE], 1)
            yield values[np.isfinite(values[:, 3])]

"""The words and sentences that text, notebooks, the report and the workbook share."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import CHOICES, FIGURES, QUANTITIES
from ...evaluation.figures import Evaluation, Violation
from ...hedging.figures import Hedge
from ...problem import Problem, table_of
from ...ranges import CostRange
from ...solution import Solution, plan_of
from ..names import printable
from ..numbers import bracketed, fuzzy, number
from ..phrases import counted
from ..rounding import percent_up, rounded
from .aim_tables import aim_text
from .points import tariff

# A plan that was printed is off by no more than this share.
_PRINTED = 1e-5

NO_SCENARIO = "no admissible scenario"
NOTHING_SHIPPED = "Nothing is shipped."
_SPREADS = "Some fuzzy shipments reach below zero, because spreads add up in the ranked model."
BELOW_ZERO = (
    f"{_SPREADS} "
    'The feasible model (model="feasible", --model feasible) gives shipments that never do.'
)
# The feasible model refuses limits and prices.
_BELOW_ZERO_WITH_TERMS = (
    f"{_SPREADS} The range of the optimum (cost_range, --range) gives only figures that can occur."
)
APART = "Fuzzy arithmetic, for specialists"
ADDS_SPREADS = (
    "Fuzzy arithmetic carries every low and high through this one plan, adding the spreads"
)
NO_FORECAST = (
    f"{ADDS_SPREADS} from route to route. The results are no forecast, and some cannot occur."
)


def cost_noun(problem: Problem) -> str:
    return "profit" if problem.maximize else "cost"


def measure_texts(
    problem: Problem, totals: dict[str, float], spell: Callable[[float], str] = rounded
) -> dict[str, str]:
    """The total of each measure, with any unit."""
    return {x: table_of(problem).provenance.with_unit(x, spell(y)) for x, y in totals.items()}


def bound_noun(problem: Problem) -> str:
    """What the proved bound on the worst case is called."""
    return "floor" if problem.maximize else "ceiling"


def describe(problem: Problem) -> str:
    """The size, the totals and the number of closed routes, by which to tell a misread file."""
    table, (m, n) = table_of(problem), problem.shape
    supply, demand = (fuzzy(corners(x, 1).sum(0)) for x in (problem.supply, problem.demand))
    size = f"{counted(m, 'source')} × {counted(n, 'destination')}"
    if table.is_network:
        depots = counted(int(table.is_depot().sum()), "depot")
        size = f"{counted(m, 'node')} ({depots}), {counted(table.route_count, 'route')}"
    routes = counted(table.count_closed(), "closed route")
    if table.points:
        routes = f"between points ({tariff(table.points)})"
    others = [*(FIGURES[name].words for name in table.figures), *["maximising"] * problem.maximize]
    return ", ".join([size, f"supply {supply}", f"demand {demand}", routes, *others])


def input_notes(*problems: Problem) -> list[str]:
    """What was passed over or assumed in taking the input, each thing once."""
    notes = dict.fromkeys(note for problem in problems for note in problem.notes)
    return [f"Note: {printable(note)}" for note in notes]


def provenance(*problems: Problem) -> list[str]:
    """Where the figures were read, each thing once."""
    return list(dict.fromkeys(printable(x) for problem in problems for x in problem.provenance))


def heading(solution: Solution) -> str:
    ranking = solution.ranking if isinstance(solution.ranking, str) else bracketed(solution.ranking)
    kind = "Optimal plan" if solution.is_optimal else "Plan"
    service = service_words(solution) if isinstance(solution, Hedge) else ""
    return f"{kind}{service} ({solution.model} model, {ranking} ranking)"


def service_words(plan: Hedge) -> str:
    """Such as ` with a service level of 95%`, to follow the word "plan"."""
    return "" if plan.service is None else f" with a service level of {100 * plan.service:g}%"


def same_choices(problem: Problem) -> str:
    """To follow any claim of an analysis, which keeps a plan's choices of yes or no."""
    return " with the same choices" * table_of(problem).has(*CHOICES)


def bound_text(solution: Solution, money: Callable[[float], str]) -> str:
    """What is proved of a plan that is not shown to be optimal."""
    bound, gap, maximize = solution.bound, solution.gap, solution.problem.maximize
    if bound is None or gap is None:
        return ""
    verb, service = "earns" if maximize else "costs", ""
    if isinstance(solution, Hedge):
        verb, service = "averages", service_words(solution)
    text = f"No plan{service} {verb} {'more' if maximize else 'less'} than {money(bound)}"
    room = money(abs(solution.objective - bound))
    share = f", a gap of {percent_up(gap)}" if math.isfinite(gap) else ""
    return f"{text}, so at most {room} could be {'gained' if maximize else 'saved'}{share}."


def verdict(solution: Solution) -> str:
    if aimed := aim_text(solution):
        return aimed
    if not solution.is_optimal:
        gap = math.inf if solution.gap is None else solution.gap
        within = f" Its gap is at most {percent_up(gap)}." if gap < math.inf else ""
        return f"This plan is feasible but not shown to be optimal.{within}"
    if solution.is_unique is None:
        return "This plan is optimal."
    text = "The optimum is unique" if solution.is_unique else "Other plans are equally good"
    return text + ("; the plan is degenerate." if solution.is_degenerate else ".")


def below_zero(solution: Solution) -> list[str]:
    """The warning about fuzzy shipments, if it applies, with advice that this problem can take."""
    warning = _BELOW_ZERO_WITH_TERMS if table_of(solution.problem).numbers else BELOW_ZERO
    if table_of(solution.problem).has(*CHOICES):
        warning = f"{_SPREADS} The assessment (assess, --assess) gives only figures that can occur."
    return [warning] * solution.reaches_below_zero


def has_sound_shipments(solution: Solution) -> bool:
    """Whether no fuzzy shipment, and no priced leftover, reaches below zero."""
    return bool((plan_of(solution).terms[:, 1] >= 0).all())


def centroid_leftover(solution: Solution) -> list[str]:
    """A sentence, without its full stop, if the totals differ only because of the ranking."""
    if solution.ranking != "centroid" or solution.model == "hedged":
        return []
    supply, demand = (
        corners(x, 1).sum(0) for x in (solution.problem.supply, solution.problem.demand)
    )
    gap = abs(solution.unused_supply.sum() - solution.unmet_demand.sum())
    sentence = (
        f"Supply and demand balance corner by corner; a leftover of {number(gap)} arises only "
        "because centroids do not add up, and the mean ranking has none"
    )
    return [sentence] * bool(gap > 1e-9 * supply[3] and np.allclose(supply, demand, 1e-12, 0))


def range_heading(span: CostRange, held: str = "") -> str:
    if held:
        return f"Range of the {cost_noun(span.problem)}{held}"
    if table_of(span.problem).is_priced:
        return f"Range of the optimal {cost_noun(span.problem)}, with leftovers at their prices"
    rule = "covers" if span.balance == "surplus" else "equals"
    return f"Range of the optimal {cost_noun(span.problem)}, where supply {rule} demand"


def range_statuses(span: CostRange) -> list[str]:
    return [
        NO_SCENARIO if math.isnan(best) else "exact" if is_exact else "worst found"
        for best, is_exact in zip(span.best, span.exact)
    ]


def broken_rules(evaluation: Evaluation) -> list[Violation]:
    """The violations, but for amounts that only differ from the rank of an uncertain figure."""
    table = table_of(evaluation.problem)
    ends: dict[str, dict[Any, list[float]]] = {
        name: dict(zip(names, corners(table.values(name), 1)[:, ::3].tolist()))
        for name, names in zip(QUANTITIES, table.names)
        if table.is_fuzzy(name)
    }

    def is_within(x: Violation) -> bool:
        if x.rule not in ends:
            return False
        low, high = ends[x.rule][x.destination if x.source is None else x.source]
        # A hedge may leave any of a supply unused.
        least = low * (x.rule == "demand")
        return bool(low < high and least * (1 - _PRINTED) <= x.actual <= high * (1 + _PRINTED))

    return [x for x in evaluation.violations if not is_within(x)]


def sure_shortages(solution: Solution) -> Floats:
    """The unmet demand to mark in a picture. That of a hedged plan is only a mean."""
    return solution.unmet_demand * (solution.model != "hedged")

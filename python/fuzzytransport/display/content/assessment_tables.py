"""An assessment as tables."""

from __future__ import annotations

import math

import numpy as np

from ..._arguments.values import Floats, corners
from ...assessment import Assessment, Shortfall
from ...problem import Problem
from ...ranges import CostRange
from ..names import labels, named
from ..numbers import brief, number
from ..phrases import first_few
from .briefing import Briefing, driver_name
from .listing import as_section
from .risk_listings import levels
from .sections import MOST_ROWS, Section
from .wording import range_heading, same_choices

TITLE = "What uncertainty does to the plan"


def assessment_sections(assessment: Assessment) -> list[Section]:
    problem, span = assessment.solution.problem, assessment.span
    return [
        Section(lines=[*_levels(assessment), *_shortfall(problem, assessment.shortfall)]),
        range_section(span, range_heading(span, same_choices(problem))) if span else Section(),
        _drivers(assessment),
        _marginals(problem, 0, assessment.marginal_supply),
        _marginals(problem, 1, assessment.marginal_demand),
        Section(lines=assessment.omitted),
    ]


def _levels(assessment: Assessment) -> list[str]:
    def level(alpha: float | None) -> str:
        if alpha is None:
            return "not even at α = 1"
        # Rounded up, so that the promise holds at the level that is printed.
        return f"from α = {math.ceil(alpha * 1e4 - 1e-9) / 1e4:g}" if alpha else "at every α"

    likely = "no plan" if assessment.likely is None else number(assessment.likely)
    if assessment.likely_unmet:
        likely += f", with a demand of {number(assessment.likely_unmet)} unmet"
    bound = "" if assessment.optimal_from_is_exact else " (as far as is proved)"
    held = same_choices(assessment.solution.problem)
    lines = {
        "likely": f"Optimum{held} at the likely figures: {likely}",
        "covered_from": f"Planned again, all demand is met: {level(assessment.covered_from)}",
        "optimal_from": f"Optimal{held} whatever the costs: "
        f"{level(assessment.optimal_from)}{bound}",
    }
    return [line for name, line in lines.items() if name not in assessment.omitted_fields]


def _shortfall(problem: Problem, shortfall: Shortfall | None) -> list[str]:
    if not (shortfall and shortfall.amount):
        return []
    ends = (named(problem, side, [x[side] for x in shortfall.routes]) for side in (0, 1))
    lists = {
        "It could fall on": named(problem, 1, shortfall.destinations),
        "Sources that then run out": named(problem, 0, shortfall.sources),
        "Routes that are then full": [*map(" to ".join, zip(*ends))],
    }
    return [f"Most demand unmet in any scenario: {number(shortfall.amount)}"] + [
        f"{title}: {first_few(names[:MOST_ROWS], len(names))}"
        for title, names in lists.items()
        if names
    ]


def _drivers(assessment: Assessment) -> Section:
    if not assessment.drivers:
        return Section()

    def optimum(value: float, unmet: float) -> str:
        return "no plan" if math.isnan(value) else brief(value) + "*" * (unmet > 0)

    rows = [["Figure", "Low", "High", "Optimum at low", "At high", "Swing"]]
    for x in assessment.drivers:
        optima = optimum(x.at_low, x.unmet_at_low), optimum(x.at_high, x.unmet_at_high)
        name = driver_name(Briefing(assessment.solution.problem), x)
        rows.append([name, brief(x.low), brief(x.high), *optima, brief(x.swing)])
    is_short = any(x.leaves_demand_unmet for x in assessment.drivers)
    title = "The figures that matter most, each with all others at their ranks"
    title += (held := same_choices(assessment.solution.problem)) and f", and{held}"
    return Section(title, rows, lines=["* Some demand goes unmet."] * is_short)


def _marginals(problem: Problem, side: int, rates: Floats | None) -> Section:
    """Of the lines that have such a quantity, those with the largest finite rates."""
    if rates is None:
        return Section()
    kind, line, verb = (("supply", "Source", "shipped"), ("demand", "Destination", "served"))[side]
    title = f"What one more unit of {kind} adds to the objective"
    lines = np.flatnonzero(corners(getattr(problem, kind), 1)[:, 3])
    if not np.isfinite(rates[lines]).any():
        return Section(lines=[f"No more {kind} can be {verb}."] * bool(len(lines)))
    sizes = np.where(np.isfinite(rates), abs(rates), -1)[lines]
    shown, names = lines[np.argsort(-sizes, kind="stable")][:MOST_ROWS], labels(problem)[side]
    cells = [brief(x) if math.isfinite(x) else f"cannot be {verb}" for x in rates[shown]]
    rows = [[line, "Change"], *([names[k], cell] for k, cell in zip(shown, cells))]
    return Section(title, rows, hidden=len(lines) - len(shown))


def range_section(span: CostRange, title: str = "") -> Section:
    return as_section(levels(span), None, len(span.alphas))._replace(title=title)

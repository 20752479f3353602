"""What a reader needs in order to check a result: its size, its totals and its terms."""

from __future__ import annotations

from ... import _core
from ..._arguments.values import corners
from ...distances import Distances
from ..phrases import counted
from ..rounding import percent, spread
from .briefing import Briefing

_LENGTHS = {
    "euclidean": "unit of distance",
    "sqeuclidean": "unit of squared distance",
    "manhattan": "unit of distance along the axes",
    "haversine": "km as the crow flies",
}


def extent(briefing: Briefing) -> str:
    """Such as `6 sources · 25 destinations · 132 open routes`."""
    table = briefing.table
    kinds = ("row", "column") if briefing.is_assignment else ("source", "destination")
    parts = [counted(len(table.side_indices(side)), kind) for side, kind in enumerate(kinds)]
    if depots := int(table.is_depot().sum()):
        parts.insert(1, counted(depots, "depot"))
    if table.points:
        return " · ".join([*parts, _tariff(briefing, table.points)])
    kind = "possible pair" if briefing.is_assignment else "open route"
    return " · ".join([*parts, counted(table.count_open(), kind)])


def _tariff(briefing: Briefing, costs: Distances) -> str:
    """Such as `rate 0.12 €/t per km as the crow flies`."""
    rate = f"{spread(corners(costs.rate, 0))} {briefing.captions.of_kind('rate')}".strip()
    return f"rate {rate} per {_LENGTHS[costs.metric]}"


def background(briefing: Briefing) -> list[str]:
    """Sentences on what the figures mean, and on what was left out."""
    omitted = briefing.assessment.omitted if briefing.assessment else ()
    omitted += tuple(briefing.outlook.omitted if briefing.outlook and briefing.simulations else ())
    parts = _totals, _terms, _rates, _planning
    return [*filter(None, (part(briefing) for part in parts)), *omitted]


def _totals(briefing: Briefing) -> str:
    if briefing.is_assignment:
        return ""
    problem, unit = briefing.problem, briefing.captions.unit
    supply, demand = (
        f"{spread(corners(x, 1).sum(0))} {unit}".strip() for x in (problem.supply, problem.demand)
    )
    rounding = "Figures are rounded only for showing, so a sum may differ in its last digit."
    return f"Total supply is {supply}, and total demand {demand}. {rounding}"


def _terms(briefing: Briefing) -> str:
    if not briefing.is_uncertain:
        return "Every figure is given as certain, so there is no best or worst case."
    return (
        "Three numbers stand for low / likely / high. Where a range is likely, its middle counts. "
        "Each figure may move on its own, so the best and the worst case are extremes, "
        "and say nothing of how probable they are."
    )


def _rates(briefing: Briefing) -> str:
    if not (briefing.table.points and briefing.table.is_fuzzy("costs")):
        return ""
    return "That holds for the rate too: it may be low on one route and high on another."


def _planning(briefing: Briefing) -> str:
    solution = briefing.solution
    if solution is None or not briefing.is_uncertain or briefing.plans_for_likely:
        return ""
    # The ranks of two triangles give the weights of a triangle's ends, under any ranking.
    low = -_core.rank((-1, 0, 0, 0), solution.ranking)
    high = _core.rank((0, 0, 0, 1), solution.ranking)
    weights = map(percent, (low, max(1 - low - high, 0), high))
    sentence = "A planning figure is {} of the low, {} of the likely and {} of the high value."
    further = "To plan for the likely figures alone, use --ranking likely."
    if briefing.is_feasible_model:
        further = "The report's picture shows each shipment in that way."
    return f"{sentence.format(*weights)} {further}"

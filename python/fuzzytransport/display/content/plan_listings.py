"""A plan as tables for people: its shipments, and its totals at each source and destination."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..._arguments.values import Floats, corners
from ..._data.figures import FIGURES, PRICES, QUANTITIES
from ..._data.plan import Plan
from ..._data.table import ranks
from ...solution import Solution, plan_of
from ..names import labels
from .accounts import has_accounts, loads, shipment_costs
from .briefing import Briefing
from .headline import Headline
from .listing import Column, Figures, Kind, Listing, Words, figures
from .plan_tables import objective_parts
from .points import distance_header
from .sections import route_names
from .site_listings import part_title

_ALL_MOVED = "Every source sends all its supply.", "Every destination gets all its demand."


def route_columns(briefing: Briefing, routes: NDArray[np.intp]) -> list[Column]:
    titles = ("Row", "Column") if briefing.is_assignment else ("From", "To")
    return [Words(*x) for x in route_names(briefing.problem, routes, titles)]


def _route_costs(plan: Plan) -> Floats:
    """What each shipment costs: at the ranks, or in the feasible model at each corner."""
    if plan.leftover_corners:
        return plan.unit_costs * plan.amounts
    return ranks(plan.unit_costs, plan.ranking) * plan.quantities


def shipments(briefing: Briefing, solution: Solution) -> Listing:
    """Each route that is used, with its cost. Fuzzy quantities are among them if they are sound."""
    plan, noun = plan_of(solution), briefing.noun
    columns = route_columns(briefing, plan.routes)
    if plan.table.points and (distances := plan.table.lengths(plan.routes)) is not None:
        columns.append(Figures(distance_header(plan.table.points), distances, "distance"))
    measures = [Figures(name, x, "measure", True) for name, x in plan.measured().items()]
    if briefing.is_assignment:
        columns += _planned(solution, noun.title(), plan.unit_costs, "money", is_summed=True)
        return Listing("Pairs", "The pairs", columns + measures)
    if briefing.is_feasible_model:
        columns.append(figures("Quantity", plan.amounts, "amount", is_summed=_adds_up(briefing)))
        columns.append(figures(f"Unit {noun}", plan.unit_costs, "rate"))
    else:
        columns.append(Figures("Quantity", plan.quantities, "amount", _adds_up(briefing)))
        if plan.table.has("load_size"):
            columns.append(Figures("Loads", loads(plan), "count", is_summed=True))
        fuzzy = figures("Fuzzy quantity", plan.amounts, "amount")
        columns += [fuzzy] * (fuzzy.is_fuzzy and briefing.has_sound_shipments)
        columns += _planned(solution, f"Unit {noun}", plan.unit_costs, "rate")
    title = (
        part_title(plan.table, "routes")
        if plan.further and has_accounts(plan.table)
        else noun.title()
    )
    columns.append(figures(title, _route_costs(plan), "money", is_summed=True))
    if plan.table.has("fixed_cost"):
        columns.append(Figures("Fixed cost", shipment_costs(plan)["fixed_cost"], "money", True))
    for name, limit in plan.limits().items():
        columns.append(Figures(FIGURES[name].title, ranks(limit, solution.ranking), "amount"))
    columns.append(Words("At limit", [x or "" for x in plan.limits_reached()]))
    columns += measures
    notes = []
    total = Headline(briefing).money(solution.objective)
    if has_accounts(plan.table) and plan.further:
        kind = "mean" if briefing.hedge else "total"
        notes.append(f"With all else that is paid, the {kind} {noun} is {total}.")
    elif briefing.hedge and len(objective_parts(solution)) > 1:
        notes.append(f"With the prices on too little and too much, the mean {noun} is {total}.")
    elif plan.table.is_priced and any(x.any() for x in plan.charges()[1:]):
        notes.append(f"With the prices on what is left over, the total {noun} is {total}.")
    return Listing("Shipments", "The plan", columns, notes)


def measure_totals(briefing: Briefing) -> Listing:
    """Each measure's total, with its span and beside that of any compared plan."""
    totals = briefing.solution.totals if briefing.solution else {}
    spans = plan_of(briefing.solution).spans() if briefing.solution else {}
    values = {
        "Total": totals,
        "Lowest": {name: low for name, (low, _) in spans.items()},
        "Highest": {name: high for name, (_, high) in spans.items()},
        "Compared plan": briefing.evaluation.totals if briefing.evaluation else {},
    }
    columns = (
        Figures(title, np.array([x.get(name) for name in totals], float), "mixed")
        for title, x in values.items()
    )
    notes = ["The lowest and the highest are with this plan kept."] * bool(spans)
    return Listing("Measures", "Measures", [Words("Measure", [*totals]), *columns], notes)


def fuzzy_shipments(briefing: Briefing, solution: Solution) -> Listing:
    """The shipments whose quantity has a spread."""
    plan = plan_of(solution)
    wide = np.flatnonzero(plan.amounts[:, 0] < plan.amounts[:, 3])
    columns = route_columns(briefing, plan.routes[wide])
    columns.append(Figures("Quantity", plan.quantities[wide], "amount"))
    columns.append(Figures("Fuzzy quantity", plan.amounts[wide], "amount"))
    return Listing("Fuzzy shipments", "Fuzzy shipments", columns)


def totals(briefing: Briefing, solution: Solution) -> list[Listing]:
    if briefing.is_assignment:
        return []
    return [_side(briefing, solution, 0), _side(briefing, solution, 1), _depots(solution)]


def _adds_up(briefing: Briefing) -> bool:
    """In a network, a sum over the routes would count goods once for each leg."""
    return not briefing.table.is_network


def _planned(
    solution: Solution, title: str, values: Floats, kind: Kind, *, is_summed: bool = False
) -> list[Column]:
    """The figures that the plan was made for, and beside them the ranges that they stand for."""
    given = figures(title, values, kind, is_summed=is_summed)
    if not given.is_fuzzy or solution.model == "feasible":
        return [given]
    ranked = given._replace(values=ranks(values, solution.ranking))
    return [ranked, given._replace(title=f"{title} range", is_aside=True)]


def _side(briefing: Briefing, solution: Solution, side: int) -> Listing:
    """What each source sends, or each destination gets."""
    problem, plan = solution.problem, plan_of(solution)
    line, have, moved, left = [
        ("Source", "Supply", "Sent", "Unused"),
        ("Destination", "Demand", "Delivered", "Unmet"),
    ][side]
    given = corners(plan.table.values(QUANTITIES[side]), 1)
    lines = briefing.table.side_indices(side)
    names = labels(problem)[side]
    columns: list[Column] = [Words(line, [names[k] for k in lines.tolist()])]
    columns += _planned(solution, have, given[lines], "amount", is_summed=True)

    by_corner = (solution.unused_supply_corners, solution.unmet_demand_corners)[side]
    if by_corner is None:
        leftover = (solution.unused_supply, solution.unmet_demand)[side]
        quantity = ranks(given, solution.ranking)
    else:
        leftover, quantity = by_corner, given
    # What is left of a quantity that does not move at all is that quantity, but for rounding.
    done = np.where(np.isclose(quantity, leftover, rtol=1e-12, atol=0), 0, quantity - leftover)
    if briefing.hedge:
        done, left = plan.own_amounts()[side], f"Mean {left.lower()}"
    if is_listed := leftover.any() or bool(briefing.hedge):
        columns.append(figures(moved, done[lines], "amount", is_summed=True))
        columns.append(figures(left, leftover[lines], "amount", is_summed=True))
    # The accounts give what a site or a customer costs in full.
    if _adds_up(briefing) and not has_accounts(plan.table):
        costs = np.zeros(quantity.shape)
        np.add.at(costs, plan.table.ends(plan.routes)[side], _route_costs(plan))
        columns.append(figures(briefing.noun.title(), costs, "money", is_summed=True))
        if by_corner is None:
            average = np.divide(costs, done, np.full(len(done), np.nan), where=done > 0)
            columns.append(Figures("Per unit", average, "rate"))
    notes = [_ALL_MOVED[side]] * (not is_listed)
    if side and (rates := _next_unit(briefing)) is not None:
        columns.append(Figures("One more", rates[lines], "rate"))
        notes.append(f"“One more” is what one more unit of demand adds to the {briefing.noun}")
        notes[-1] += f"{briefing.held and ','}{briefing.held}."
    if plan.table.has(price := PRICES[side]) and leftover.any():
        charged = plan.charges()[1:][side][lines]
        title = f"Mean {FIGURES[price].title.lower()}" if briefing.hedge else FIGURES[price].title
        columns.append(Figures(title, charged, "money", is_summed=True))
    return Listing(f"{line}s", f"By {line.lower()}", columns, [" ".join(notes)] * bool(notes))


def _next_unit(briefing: Briefing) -> Floats | None:
    """The marginal values of demand, where more can be served and the plan shown has them."""
    assessment = briefing.assessment
    if not assessment or assessment.marginal_demand is None or briefing.is_feasible_model:
        return None
    rates = np.where(np.isfinite(assessment.marginal_demand), assessment.marginal_demand, np.nan)
    return None if np.isnan(rates).all() else rates


def _depots(solution: Solution) -> Listing:
    plan, columns = plan_of(solution), list[Column]()
    if len(nodes := plan.passing_nodes()):
        traffic, names = plan.traffic(), labels(solution.problem)[0]
        columns.append(Words("Depot", [names[k] for k in nodes.tolist()]))
        columns.append(Figures("Passing through", traffic.through[nodes], "amount"))
        received, sent = traffic.received[nodes], traffic.sent[nodes]
        if not np.allclose(received, sent, rtol=1e-12, atol=0):
            columns += [Figures("Received", received, "amount"), Figures("Sent", sent, "amount")]
    return Listing("Depots", "By depot", columns)

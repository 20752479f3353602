"""A plan as it is printed: its largest shipments, its totals, and what is left over."""

from __future__ import annotations

import math

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import FIGURES, PRICES
from ..._data.plan import Plan
from ...hedging.figures import Hedge
from ...shipments import Shipments
from ...solution import Solution, plan_of
from ..names import labels, printable
from ..numbers import bracketed, brief, fuzzy, number
from ..phrases import counted, first_few
from ..rounding import rounded
from .accounts import loads
from .aim_tables import payoff_listing
from .captions import Captions
from .hedge_tables import buffers_listing, saving_text
from .listing import as_section
from .points import distance_header
from .sections import MOST_ROWS, Columns, Section, given_value, largest, route_names, tabled
from .site_listings import site_listings
from .wording import (
    APART,
    NO_FORECAST,
    NOTHING_SHIPPED,
    below_zero,
    centroid_leftover,
    cost_noun,
    has_sound_shipments,
    measure_texts,
    verdict,
)

MOST_LEFTOVERS = 10


def plan_sections(solution: Solution) -> list[Section]:
    return [
        shipment_section(solution),
        Section(totals=totals(solution), lines=plan_notes(solution)),
        *_further_sections(solution),
        Section(pictured=solution if len(solution.shipments) <= MOST_ROWS else None),
    ]


def pair_sections(solution: Solution) -> list[Section]:
    pairs = shipment_section(solution, with_quantities=False)
    return [pairs, Section(totals=totals(solution), lines=pair_notes(solution))]


def shipment_section(solution: Solution, *, with_quantities: bool = True) -> Section:
    """The largest shipments. Their fuzzy quantities are there if they are sound."""
    plan, problem = plan_of(solution), solution.problem
    if not (shown := largest(plan.quantities, MOST_ROWS)):
        return Section(lines=[NOTHING_SHIPPED])
    routes, rates, reached = plan.routes[shown], plan.unit_costs[shown], plan.limits_reached()
    # A hedge's further digits say nothing, unless a limit or a depot's balance needs them.
    is_free = solution.model == "hedged" and not plan.table.is_network
    cells = [(brief if is_free and not reached[k] else number)(plan.quantities[k]) for k in shown]
    columns = {"Quantity": cells * with_quantities}
    columns["Loads"] = ["" if math.isnan(x) else number(x) for x in loads(plan)[shown]]
    if (plan.amounts[:, 0] < plan.amounts[:, 3]).any() and has_sound_shipments(solution):
        columns["Fuzzy quantity"] = [*map(fuzzy, plan.amounts[shown])]
    if (points := plan.table.points) and (far := plan.table.lengths(routes)) is not None:
        columns[distance_header(points)] = distances = [*map(brief, far)]
        # Those of the distances as they are shown. More digits would only widen the table.
        rates = np.outer([*map(float, distances)], corners(points.rate, 0))
    columns[f"Unit {cost_noun(problem)}"] = [*map(fuzzy, rates)]
    for name, limit in plan.limits().items():
        columns[FIGURES[name].title] = [given_value(name, x) for x in limit[shown]]
    columns["At limit"] = [reached[k] or "" for k in shown]
    hidden = len(plan.routes) - len(shown)
    more = [f"… and {hidden} more, none of them larger"] * bool(hidden)
    return tabled(route_names(problem, routes), columns.items())._replace(lines=more)


def objective_parts(solution: Solution) -> dict[str, float]:
    """By name, the figures that add up to the objective, if more than the routes has a price."""
    plan = plan_of(solution)
    if not (plan.table.is_priced or plan.further):
        return {}
    paid = plan.parts()
    routes = {f"Route {cost_noun(solution.problem)}": paid.pop("routes")}
    return routes | {FIGURES[name].title: x for name, x in paid.items() if x or name in PRICES}


def totals(solution: Solution) -> list[list[str]]:
    """The objective after any parts of it, the fuzzy cost if sound, and the measures."""
    rows = [[name, number(part)] for name, part in objective_parts(solution).items()]
    rows.append(["Objective", number(solution.objective)])
    if solution.bound is not None and (solution.model == "hedged" or not solution.is_optimal):
        rows.append(["Proved bound", number(solution.bound)])
    low, *_, high = solution.cost.corners
    if low != high and not isinstance(solution, Hedge) and has_sound_shipments(solution):
        rows.append([f"Fuzzy {cost_noun(solution.problem)}", str(solution.cost)])
    spans = {
        x: f", from {number(a)} to {number(d)}" for x, (a, d) in plan_of(solution).spans().items()
    }
    measures = measure_texts(solution.problem, solution.totals, number)
    return rows + [[f"Total {x}", y + spans.get(x, "")] for x, y in measures.items()]


def plan_notes(solution: Solution) -> list[str]:
    """The sentences that go with a plan's totals."""
    notes = [*_limit_notes(plan_of(solution)), *_depot_notes(solution)]
    notes += _means(solution) if isinstance(solution, Hedge) else leftovers(solution)
    if solution.unmet_demand.any() and solution.problem.shortage_cost is None:
        notes.append("The objective counts nothing for the unmet demand.")
    return [*notes, verdict(solution)]


def _means(plan: Hedge) -> list[str]:
    unused, unmet = (rounded(math.fsum(x)) for x in (plan.unused_supply, plan.unmet_demand))
    return [
        f"The objective is the mean {cost_noun(plan.problem)} of this plan, fixed beforehand.",
        f"On average, a supply of {unused} is unused and a demand of {unmet} is unmet.",
        saving_text(plan, rounded),
    ]


def _further_sections(solution: Solution) -> list[Section]:
    """Any pay-off table, sites, customers and buffers. The objective's parts are in `totals`."""
    sections = [
        as_section(x, Captions())._replace(lines=x.notes, is_prose=True)
        for x in [payoff_listing(solution), *site_listings(solution)[1:]]
    ]
    buffers = [buffers_listing(solution)] if isinstance(solution, Hedge) else []
    return sections + [as_section(x, Captions()) for x in buffers]


def _limit_notes(plan: Plan) -> list[str]:
    """How many shipments stand at a limit, which a shortened table does not show."""
    reached, notes = plan.limits_reached(), []
    for name in plan.limits():
        if count := reached.count(name) + reached.count("both"):
            notes.append(f"At their {name}: {count} of {counted(len(reached), 'shipment')}")
    return notes


def _depot_notes(solution: Solution) -> list[str]:
    """A sentence on what passes through the busiest depots, if there are any."""
    plan = plan_of(solution)
    if not len(nodes := plan.passing_nodes()):
        return []
    through, names = plan.traffic().through[nodes], labels(solution.problem)[0]
    parts = [f"{names[nodes[k]]} {number(through[k])}" for k in largest(through, MOST_LEFTOVERS)]
    return [f"Passing through: {first_few(parts, len(nodes))}"]


def leftovers(solution: Solution) -> list[str]:
    """A sentence for the unused supply and one for the unmet demand, where there is any."""
    plan, lines = plan_of(solution), []
    for side, title in enumerate(["Unused supply", "Unmet demand"]):
        amounts, by_corner = plan.leftovers[side], plan.leftover_corners
        sizes = by_corner[side].sum(1) if by_corner else amounts
        if not (count := int(np.count_nonzero(sizes))):
            continue
        names, price, parts = labels(solution.problem)[side], PRICES[side], []
        for k in largest(sizes, min(count, MOST_LEFTOVERS)):
            amount = bracketed(by_corner[side][k]) if by_corner else number(amounts[k])
            each = f" at {given_value(price, plan.table.values(price)[k])} each"
            parts.append(f"{names[k]} {amount}{each * plan.table.has(price)}")
        total = f"; {number(amounts.sum())} in all" * (count > MOST_LEFTOVERS)
        lines.append(f"{title}{' by corner' * bool(by_corner)}: {first_few(parts, count)}{total}")
    return lines + centroid_leftover(solution)


def pair_notes(solution: Solution) -> list[str]:
    """Who is left out of an assignment, and its verdict."""
    notes, sides = [], (solution.unused_supply, solution.unmet_demand)
    # Lines of both sides may share their names, as the rows and columns of a square table do.
    kinds = ("Rows not", "Columns not") if all(left.any() for left in sides) else ("Not", "Not")
    for kind, names, left in zip(kinds, labels(solution.problem), sides):
        if idle := [names[k] for k in np.flatnonzero(left)]:
            notes.append(f"{kind} assigned: {first_few(idle[:MOST_LEFTOVERS], len(idle))}")
    notes.append("The optimum is unique." if solution.is_unique else "Others are equally good.")
    return notes


def fuzzy_arithmetic(solution: Solution) -> list[Section]:
    """The fuzzy cost and the largest fuzzy shipments, where they are too wild for the plan."""
    if has_sound_shipments(solution):
        return []
    plan = plan_of(solution)
    wide = np.flatnonzero(plan.amounts[:, 0] < plan.amounts[:, 3])
    shown = wide[largest(plan.quantities[wide], MOST_ROWS)]
    names = route_names(solution.problem, plan.routes[shown])
    columns = _quantities(plan.quantities[shown], plan.amounts[shown])
    return [
        Section(APART, lines=[NO_FORECAST, *below_zero(solution)], is_prose=True),
        tabled(names, columns, count=len(wide)) if len(wide) else Section(),
        Section(lines=[f"Fuzzy {cost_noun(solution.problem)}  {solution.cost}"]),
    ]


def shipment_sections(shipments: Shipments) -> list[Section]:
    """Shipments by themselves: the first, in their own order."""
    if not shipments:
        return [Section(lines=[NOTHING_SHIPPED])]
    titles = {"source": "From", "destination": "To"}
    given = {key: x[:MOST_ROWS] for key, x in shipments.to_dict().items()}
    titles |= {x.column: x.title for x in FIGURES.values() if x.is_text and x.column in given}
    names = [(y, [printable(str(name)) for name in given[x]]) for x, y in titles.items()]
    columns = _quantities(given["quantity"], shipments.corners[:MOST_ROWS])
    return [tabled(names, columns, count=len(shipments))]


def _quantities(quantities: Floats, amounts: Floats) -> Columns:
    yield "Quantity", [*map(number, quantities)]
    yield "Fuzzy quantity", [*map(fuzzy, amounts)] * bool((amounts[:, 0] < amounts[:, 3]).any())

"""What could change a plan, as tables for people: drivers, the worst case, capacity, unit costs."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..._arguments.values import Floats, corners
from ..._data.figures import QUANTITIES
from ..._data.table import ranks
from ...assessment import Assessment
from ...ranges import CostRange, Scenario
from ...sensitivities import Sensitivity, sensitivity
from ...solution import Solution, plan_of
from ...solver import solve
from ..names import labels
from ..phrases import listed
from ..rounding import places
from .briefing import Briefing, Extremes, driver_name, proof_advice
from .headline import Headline
from .listing import MOST_SHOWN, Column, Figures, Listing, Words, alike, column_of
from .plan_listings import route_columns
from .sensitivity_tables import paying_routes
from .wording import bound_noun, range_heading, range_statuses

MOST_UNUSED_ROUTES = 75
# Beyond this, the worth of capacity on a route is given only with a sensitivity that was asked for.
_MOST_RANGED_ROUTES = 250_000
# A change smaller than this share of its scale is rounding.
_NOISE = 1e-12
_ENDS = "low", "high"
_GAINS = {False: ("Saving", "saves"), True: ("Gain", "earns")}


def drivers(briefing: Briefing, assessment: Assessment) -> Listing:
    found, noun = [x for x in assessment.drivers if x.swing > 0], briefing.noun.title()

    columns: list[Column] = [
        Words("Figure", [driver_name(briefing, x) for x in found]),
        Figures("Its low", column_of(found, "low"), "mixed"),
        Figures("Its high", column_of(found, "high"), "mixed"),
        Figures(f"{noun} at its low", column_of(found, "at_low"), "money"),
        Figures(f"{noun} at its high", column_of(found, "at_high"), "money"),
        Figures("Swing", column_of(found, "swing"), "money"),
    ]
    if any(max(x.unmet_at_low, x.unmet_at_high) > briefing.unmet_anyway for x in found):
        columns += [
            Figures(f"Unmet at its {x}", column_of(found, f"unmet_at_{x}"), "amount") for x in _ENDS
        ]
    note = f"Each figure moves on its own, and the plan is made again{briefing.held}. "
    note += others_stay(briefing)
    return Listing("Drivers", f"What moves the {briefing.noun} most", columns, [note])


def others_stay(briefing: Briefing) -> str:
    kind = "likely" if briefing.plans_for_likely else "planning"
    return f"All others stay at their {kind} values."


def worst_case(briefing: Briefing) -> Listing | None:
    """The uncertain supplies and demands of the worst scenario, the furthest from likely first."""
    extremes = briefing.extremes
    if not (extremes and (case := extremes.worst_scenario) and briefing.is_uncertain):
        return None
    problem, (sources, destinations) = briefing.problem, labels(briefing.problem)
    names = [f"Supply at {x}" for x in sources] + [f"Demand at {x}" for x in destinations]
    given = np.concatenate([corners(x, 1) for x in (problem.supply, problem.demand)])
    worst = np.concatenate(case[:2])
    moves = worst - (given[:, 1] / 2 + given[:, 2] / 2)
    lines = np.flatnonzero(given[:, 0] < given[:, 3])
    lines = lines[np.argsort(-np.abs(moves[lines]), kind="stable")]
    stands = np.select([_meets(worst, given[:, 0]), _meets(worst, given[:, 3])], _ENDS, "between")
    columns: list[Column] = [
        Words("Figure", [names[k] for k in lines.tolist()]),
        Figures("Worst case", worst[lines], "amount"),
        Words("Stands at", stands[lines].tolist()),
        Figures("Range", given[lines], "amount", is_aside=True),
    ]
    notes = [_worst_note(briefing, extremes, case)]
    if not extremes.is_exact:
        advice = proof_advice(briefing, extremes)
        notes.append(f"A search found it, and a worse one may exist. {advice}".strip())
    title = "The worst case" if extremes.is_exact else "The worst case found"
    return Listing("Worst case", title, columns, notes, MOST_SHOWN)


def _meets(values: Floats, ends: Floats) -> NDArray[np.bool_]:
    return np.isclose(values, ends, rtol=_NOISE, atol=0)


def _worst_note(briefing: Briefing, extremes: Extremes, case: Scenario) -> str:
    problem, facts = briefing.problem, []
    if briefing.has_uncertain_costs:
        end = _ENDS[not problem.maximize]
        place = f"at its {end}" if extremes.alpha == 0 else f"as {end} as this level allows"
        facts.append(f"every unit {briefing.noun} is {place}")
    for name, amounts in zip(QUANTITIES, case[:2]):
        total = math.fsum(amounts)
        # As finely as the range of that total is given, or it could round to a figure outside it.
        decimals = places([total, *corners(getattr(problem, name), 1).sum(0)], apart=True)
        facts.append(f"total {name} is {briefing.captions.amount(total, decimals)}")
    text = f"In this case {listed(facts)}. "
    if briefing.has_uncertain_limits:
        text += f"The {briefing.limits_noun} are {'tight' if case.is_tight else 'loose'}. "
    optimum = Headline(briefing).money(extremes.worst)
    text += (
        f"The best plan for it{briefing.held} {'earns' if problem.maximize else 'costs'} {optimum}"
    )
    if problem.shortage_cost is not None and (
        scenario := extremes.span.worst_scenario(extremes.level)
    ):
        unmet = math.fsum(solve(scenario).unmet_demand)
        text += f", and leaves {briefing.captions.amount(unmet)} of demand unmet" * (unmet > 0)
    return f"{text}."


def worth_of_more(briefing: Briefing) -> list[Listing]:
    """What one more unit is worth: of supply, and on a route. Both speak of the ranked plan."""
    assessment, problem = briefing.assessment, briefing.problem
    if not assessment or assessment.marginal_supply is None or briefing.is_assignment:
        return []
    listings = [_more_supply(briefing, assessment.marginal_supply)]
    if problem.capacity is not None:
        ranges = briefing.ranges
        if ranges is None and briefing.table.route_count <= _MOST_RANGED_ROUTES:
            ranges = sensitivity(assessment.solution)
        listings += [] if ranges is None else [_more_capacity(briefing, ranges)]
    return listings


def _more_supply(briefing: Briefing, rates: Floats) -> Listing:
    """The sources at which one more unit pays, or else what it costs to ship one more."""
    problem = briefing.problem
    gains = rates if problem.maximize else -rates
    lines = np.flatnonzero(corners(problem.supply, 1)[:, 3])
    lines = lines[np.argsort(-gains[lines], kind="stable")]
    if briefing.unmet_anyway > 0 and not briefing.table.is_priced:
        lines = lines[np.isfinite(gains[lines])]
        title, values = f"Added {briefing.noun}", rates
        note = (
            f"Supply falls short of demand, so one more unit would be delivered too. This is "
            f"what that adds to the {briefing.noun}."
        )
    else:
        paying = lines[gains[lines] > _NOISE * np.abs(gains[np.isfinite(gains)]).max(initial=0)]
        (title, verb), values = _GAINS[problem.maximize], gains
        note = f"What one more unit of supply {verb}{briefing.held}."
        note += " A large step may bring less for each unit."
        note += f" At the other sources it {verb} nothing." * (len(paying) < len(lines))
        lines, nothing = paying, f"More supply {verb} nothing at any source{briefing.held}."
        note = note if len(paying) else nothing
    names = labels(problem)[0]
    columns: list[Column] = [
        Words("Source", [names[k] for k in lines.tolist()]),
        Figures(title, values[lines], "rate"),
    ]
    return Listing("More supply", "More supply", columns, [note], MOST_SHOWN)


def _more_capacity(briefing: Briefing, ranges: Sensitivity) -> Listing:
    """The full routes on which one more unit of capacity pays."""
    values, routes = ranges.capacity_value.ravel(), paying_routes(ranges)
    title, verb = _GAINS[briefing.problem.maximize]
    note = f"What one more unit of capacity {verb} on a route that is full."
    columns = [*route_columns(briefing, routes), Figures(title, values[routes], "rate")]
    notes = [note if len(routes) else f"More capacity {verb} nothing on any route{briefing.held}."]
    return Listing("More capacity", "More room on a route", columns, notes, MOST_SHOWN)


def cost_limits(briefing: Briefing, solution: Solution) -> list[Listing]:
    """How far each unit cost may move: on the routes in use, and on the others, nearest first."""
    if (ranges := briefing.ranges) is None:
        return []
    problem, noun = briefing.problem, briefing.noun
    lower, upper, reduced = (x.ravel() for x in (ranges.lower, ranges.upper, ranges.reduced_costs))
    is_idle = ~np.isnan(reduced)
    is_idle[plan_of(solution).routes] = False
    idle = np.flatnonzero(is_idle)
    idle = idle[np.argsort(np.abs(reduced[idle]), kind="stable")]

    def listing(title: str, routes: NDArray[np.intp], limits: dict[str, Floats]) -> Listing:
        given = briefing.table.on_routes("costs", routes)
        rates = {f"Unit {noun}": ranks(given, solution.ranking)}
        rates |= {name: values[routes] for name, values in limits.items()}
        figures = alike(*(Figures(name, values, "rate") for name, values in rates.items()))
        return Listing(title, title, [*route_columns(briefing, routes), *figures])

    ends = {"May fall to": lower, "May rise to": upper}
    better = "May rise to" if problem.maximize else "May fall to"
    entry = {better: ends[better], "Gap": np.abs(reduced)}
    stays = f"The plan stays the best{briefing.held} while any one unit {noun} moves within "
    stays += "these limits."
    nearest = f"A route is not worth using until its unit {noun} passes this limit. Nearest first."
    return [
        listing("Routes in use", plan_of(solution).routes, ends)._replace(notes=[stays]),
        listing("Routes not used", idle, entry)._replace(
            notes=[nearest] * bool(len(idle)), most=MOST_UNUSED_ROUTES
        ),
    ]


def levels(span: CostRange) -> Listing:
    """The best and the worst optimum at each α."""
    limit = bound_noun(span.problem)
    columns: list[Column] = [
        Words("α", [f"{alpha:g}" for alpha in span.alphas]),
        *alike(Figures("Best", span.best, "money"), Figures("Worst", span.worst, "money")),
        Words("Status", range_statuses(span)),
        Figures(f"Proved {limit}", np.where(span.exact, np.nan, span.ceiling), "money"),
    ]
    notes = [
        "At α = 0 each figure may lie anywhere from its low to its high; at 1 it is as likely."
    ]
    if not span.exact.all():
        notes.append(f"No case passes the proved {limit}, but it can be far from any that occurs.")
    return Listing("Levels", range_heading(span), columns, notes)

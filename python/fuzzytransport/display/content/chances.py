"""The chances of a plan as sentences and a table, with only the digits that sampling allows."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._data.table import ranks
from ...problem import table_of
from ...simulation.figures import Simulation
from .briefing import Briefing
from .listing import Column, Figures, Kind, Listing, Words
from .outlook import Simulations
from .simulation_tables import (
    TOO_FEW,
    Estimate,
    assumption,
    chance_text,
    nine_in_ten,
    sampled_percent,
)

_HEDGE_IT = "To plan for the least mean cost, add --hedge, with --shortage-cost or --service."


def movement(simulation: Simulation) -> str:
    """How the figures move: `independently`, `together`, or `with a correlation of 0.3`."""
    rho, *others = set(simulation.correlation.values())
    ways = {0.0: "independently", 1.0: "together"}
    return "as given" if others else ways.get(rho, f"with a correlation of {rho:g}")


def mean_of(briefing: Briefing, simulations: Simulations) -> Estimate | None:
    return briefing.outlook.mean(simulations) if briefing.outlook and simulations else None


def _span(simulation: Simulation) -> list[Estimate]:
    return [Estimate.of(x.cost, x.error) for x in nine_in_ten(simulation)]


def _by_correlation(simulations: Simulations, values: Sequence[str]) -> list[tuple[str, str]]:
    """Each value, with when it holds."""
    if len(values) > len(set(values)):
        return [(values[0], "however the figures move")] * bool(values[0])
    ways = (
        f"if {'they' if k else 'figures'} move {movement(x)}" for k, x in enumerate(simulations)
    )
    return [(value, way) for value, way in zip(values, ways) if value]


def spans(briefing: Briefing) -> list[tuple[str, str]]:
    """Where the cost lies in nine scenarios of ten."""
    simulations, money = briefing.simulations, briefing.captions.money
    ends = (dict.fromkeys(money(*end) for end in _span(x)) for x in simulations)
    return _by_correlation(simulations, [*map(" to ".join, ends)])


def shortage_chances(simulations: Simulations) -> list[tuple[str, str]]:
    chances = [chance_text(x.shortage_chance, x.samples) for x in simulations]
    return _by_correlation(simulations, chances)


def _chances(simulations: Simulations, name: str) -> str:
    """Such as `2.1% of the scenarios (31% if figures move together)`."""
    first, *others = (chance_text(getattr(x, name), x.samples) for x in simulations)
    second = [f"({x} if figures move together)" for x in others if x != first]
    return " ".join([f"{first} of the scenarios", *second])


def _met(simulation: Simulation) -> float:
    """The share of all demand that is met on average."""
    demand = math.fsum(ranks(table_of(simulation.problem).demand, simulation.ranking))
    unmet = math.fsum(x.unmet for x in simulation.destinations)
    return min(max(1 - unmet / demand, 0), 1) if demand > 0 else 1


def demand_met(simulations: Simulations) -> str:
    """Such as `97% of demand is met on average`, if one figure holds for all and is not 100%."""
    first = simulations[0]
    if not (first.is_committed and first.shortage_chance):
        return ""
    return f"{chance_text(_met(first), first.samples)} of demand is met on average"


def risk(simulations: Simulations) -> str:
    """The sentence that goes with any mean cost."""
    no_plan = ", or there is no plan," * any(x.infeasible for x in simulations)
    text = f"Goods run short somewhere{no_plan} in {_chances(simulations, 'shortage_chance')}"
    return "; ".join(filter(None, [text, demand_met(simulations)])) + "."


def is_shortage_free(briefing: Briefing) -> bool:
    """Whether scenarios run short at no charge, which makes their cost look better than it is."""
    is_priced = briefing.is_assignment or briefing.table.has("shortage_cost")
    return not is_priced and any(x.shortage_chance for x in briefing.simulations)


def chances_text(briefing: Briefing) -> tuple[str, str]:
    """The mean, the span and the chance of a shortage; and any advice."""
    simulations, captions, sentences = briefing.simulations, briefing.captions, []
    first, verb = simulations[0], briefing.verb
    if mean := mean_of(briefing, simulations):
        subject = f"This {briefing.thing}" if first.is_committed else "The best plan"
        subject += "" if first.is_committed else briefing.held
        means = f"{captions.money(*mean)} on average"
        if not first.is_committed and (other := mean_of(briefing, simulations[1:])):
            means += f" ({captions.money(*other)} if figures move together)"
        between = ", and ".join(map(" ".join, spans(briefing)))
        sentences.append(f"{subject} {verb} {means}.")
        if not first.is_certain:
            sentences.append(
                f"In nine scenarios of ten it {verb} {between}." if between else TOO_FEW
            )
    sentences += [] if briefing.is_assignment else [risk(simulations)]
    solution = briefing.solution
    could_hedge = solution and solution.model == "ranked" and briefing.table.is_fuzzy("demand")
    advice = (
        "To plan for the best mean, add --hedge."
        if first.problem.shortage_cost is not None
        else _HEDGE_IT
    )
    return " ".join(sentences), advice * bool(could_hedge and first.shortage_chance)


def assumed_text(briefing: Briefing) -> str:
    """What the chances assume, and what their cost leaves out."""
    simulations, noun = briefing.simulations, briefing.noun
    first = simulations[0]
    sentences = [assumption(first).replace("the plan", f"the {briefing.thing}")]
    free = ["a shortage"] * is_shortage_free(briefing)
    if any(x.overdraw_chance for x in simulations) and not np.any(first.overdraw_cost):
        free.append("drawing more than a source has")
    if free:
        sentences.append(f"The {noun} has no charge for {' or for '.join(free)}.")
    if any(x.violation_chance for x in simulations):
        share = _chances(simulations, "violation_chance")
        sentences.append(f"The plan breaks a limit or a rule, at no charge, in {share}.")
    for name, state in ("infeasible", "no plan"), ("unbounded", "a loop that gains without limit"):
        if any(counts := [getattr(x, name) for x in simulations]):
            many = " or ".join(f"{count:,}" for count in dict.fromkeys(counts))
            sentences.append(
                f"There is {state} in {many} of {first.samples:,} scenarios; "
                f"the {noun} leaves those out."
            )
    return " ".join(sentences)


def chances_listing(briefing: Briefing) -> Listing:
    """The plan beside its alternatives, under each correlation."""
    outlook, rows = briefing.outlook, list[tuple[str, list[float]]]()
    if outlook is None or not (lead := briefing.simulations):
        return Listing("Chances", "", [])
    plans = {f"This {briefing.thing}" if lead[0].is_committed else "Planned again": lead}
    if not briefing.is_assignment:
        plans = {"Compared plan": outlook.compared, "Planned again": outlook.again} | plans
    for name, simulations in sorted(plans.items(), key=lambda item: item[1] is not lead):
        for x in simulations:
            mean = mean_of(briefing, simulations if x.is_committed else (x,))
            ends = [end.value for end in _span(x)] or [math.nan] * 2
            costs = [mean.value, *ends] if mean else [math.nan] * 3
            chances = x.shortage_chance, _met(simulations[0] if x.is_committed else x)
            shares = [sampled_percent(share, x.samples) for share in chances]
            rows.append((f"{name}, {movement(x)}", [*costs, *shares, x.samples]))
    names, figures = zip(*rows)
    *values, counts = np.array(figures, float).T
    kinds: dict[str, Kind] = {f"Mean {briefing.noun}": "money"}
    kinds |= {"Nine in ten, from": "money", "Nine in ten, to": "money"}
    kinds |= {} if briefing.is_assignment else {"Short somewhere": "chance", "Demand met": "chance"}
    columns: list[Column] = [Words(f"{briefing.thing.title()}, and how figures move", names)]
    columns += [
        Figures(x, y, kind, is_estimate=True) for (x, kind), y in zip(kinds.items(), values)
    ]
    drawn = " or ".join(f"{x:,.0f}" for x in dict.fromkeys(counts))
    drawn += " scenario" if drawn == "1" else " scenarios"
    note = f"From {drawn} a row, with only the digits that so many allow."
    if lead[0].is_committed and plans.get("Planned again"):
        note += " “Planned again” makes a new plan" + briefing.held
        note += " for each scenario, once its figures are known."
    return Listing("Chances", "The chances", columns, [note])


def service_listing(briefing: Briefing) -> Listing:
    found = briefing.outlook.service_costs if briefing.outlook else []
    levels, means = np.reshape(found, (-1, 2)).T
    columns = [
        Figures("Service level", 100 * levels, "chance"),
        Figures(f"Mean {briefing.noun}", means, "money"),
    ]
    return Listing("Service levels", "", columns, [service_note(briefing, found)] if found else [])


def service_note(briefing: Briefing, found: Sequence[tuple[float, float]]) -> str:
    highest = found[-1][0]
    return (
        f"The best mean {briefing.noun} of a hedged plan that covers each destination's demand, "
        "and stays within each supply, with at least that chance (--service)."
    ) + f" No plan reaches more than {100 * highest:g}%." * (highest < 1)

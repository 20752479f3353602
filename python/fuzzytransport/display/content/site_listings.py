"""The accounts of a plan as tables for people: its sites, its kinds of cost and its customers."""

from __future__ import annotations

import numpy as np

from ..._arguments.values import Floats
from ..._data.figures import FIGURES, OVERRUNS, REQUIRED
from ..._data.table import RouteTable
from ...solution import Solution, plan_of
from ..names import labels
from .accounts import has_accounts, serving, sites
from .listing import Column, Figures, Listing, Words, alike
from .wording import cost_noun

NO_CUSTOMER = "(no customer)"


def site_listings(solution: Solution) -> list[Listing]:
    if not has_accounts(plan_of(solution).table):
        return []
    return [parts_listing(solution), sites_listing(solution), serving_listing(solution)]


def part_title(table: RouteTable, part: str) -> str:
    if part != "routes":
        return FIGURES[part].title
    return "Route profit" if table.maximize else "Freight"


def parts_listing(solution: Solution) -> Listing:
    plan, noun = plan_of(solution), cost_noun(solution.problem)
    paid = {x: total for x, total in plan.parts().items() if total or x not in OVERRUNS}
    totals = np.array([*paid.values()])
    noun = f"mean {noun}" if solution.model == "hedged" else noun
    columns: list[Column] = [
        Words("Part", [part_title(plan.table, x) for x in paid]),
        Figures(noun.capitalize(), totals, "money", is_summed=True),
    ]
    if totals.min() >= 0 < totals.max():
        columns.append(Figures("Share", 100 * totals / totals.sum(), "chance", is_summed=True))
    is_ranked = solution.model == "ranked" and plan.table.is_fuzzy(*REQUIRED, *plan.table.numbers)
    name = f"{cost_noun(solution.problem).title()} parts"
    return Listing(
        name, f"What makes up the {noun}", columns, ["At the planning figures."] * is_ranked
    )


def sites_listing(solution: Solution) -> Listing:
    """The open ones first."""
    plan, names = plan_of(solution), labels(solution.problem)[0]
    found = sites(plan)
    order = np.argsort(found.sent == 0, kind="stable")
    amounts = {"Sends": found.sent, "Can send": found.limit}
    paid = (Figures(FIGURES[x].title, y[order], "money", True) for x, y in found.paid.items())
    columns: list[Column] = [
        Words("Site", [names[k] for k in found.lines[order].tolist()]),
        Words("Status", ["open" if x > 0 else "closed" for x in found.sent[order]]),
        *alike(*(Figures(title, x[order], "amount") for title, x in amounts.items())),
        Figures("Full", 100 * found.fullness[order], "chance"),
        *paid,
    ]
    note = "A site is open if anything leaves it."
    if plan.table.is_fuzzy("supply", "throughput"):
        note += " An uncertain limit is given at its planning figure."
    return Listing("Open sites", "Which sites open", columns, [note])


def serving_listing(solution: Solution) -> Listing:
    plan, found, noun = plan_of(solution), serving(solution), cost_noun(solution.problem)
    names, extra = labels(solution.problem)[1], int(found.rest != 0)

    def column(title: str, values: Floats, last: float = np.nan) -> Figures:
        return Figures(title, np.append(values, [last] * extra), "money", is_summed=True)

    paid = [column(part_title(plan.table, x), y) for x, y in found.parts.items() if y.any()]
    total = column(f"Total {noun}", found.totals, found.rest)
    columns: list[Column] = [
        Words("Customer", [names[k] for k in found.lines.tolist()] + [NO_CUSTOMER] * extra),
        column("Delivered", found.delivered)._replace(kind="amount"),
        *alike(*paid * (len(paid) > 1), total),
        column("Per unit", found.per_unit)._replace(kind="rate", is_summed=False),
    ]
    ways = ["the route that brings its goods"]
    if plan.table.is_network:
        ways = ["the routes and sites that its goods pass, traced through depots"]
    note = (
        f"Each customer bears the costs of {ways[0]}; a cost that several share, as a fixed or an "
        "opening cost may be, is split in proportion to their quantities."
    )
    if any(x.any() for x in found.missing.values()):
        note += " “Per unit” is for bringing the goods, without the price of too few or too many."
    if extra:
        note += f" {NO_CUSTOMER} is the price of unused or overdrawn supply"
        note += ", and of goods that only go round a loop." if plan.table.is_network else "."
    title = (
        "The profit on each customer"
        if plan.table.maximize
        else "The cost of serving each customer"
    )
    return Listing(f"{noun.title()} by customer", title, columns, [note])

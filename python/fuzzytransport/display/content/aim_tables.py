"""What a plan is best for, where that is not its cost alone: a limit, or a compromise."""

from __future__ import annotations

import math

import numpy as np

from ..._data.aims import Within
from ...objectives.figures import compromise_of
from ...solution import Solution, plan_of
from ..names import printable
from ..numbers import number
from ..phrases import listed
from ..rounding import grouped, percent_up, rounded
from .listing import Column, Figures, Listing, Words


def aim_text(solution: Solution) -> str:
    """The verdict on such a plan, and nothing for any other."""
    aim, found = plan_of(solution).aim, compromise_of(solution)
    if isinstance(aim, Within):
        best = "most profitable" if solution.problem.maximize else "cheapest"
        limit = f"whose {printable(aim.measure)} is at most {grouped(number(aim.limit))}"
        if not aim.gap:
            return f"This is the {best} plan {limit}."
        within = f" Its gap is at most {percent_up(aim.gap)}." if aim.gap < math.inf else ""
        return f"This is a plan {limit}, but is not shown to be the {best} of those.{within}"
    if not (aim and found):
        return ""
    names = listed([*map(printable, found.objectives)], most=len(found.objectives))
    if (aim.best == aim.worst).all():
        return f"This plan is the best for each of {names}, so no compromise is needed."
    level = f"a satisfaction of {rounded(100 * found.satisfaction, 1)}%"
    if aim.is_proved:
        return f"This is the fairest compromise between {names}, with {level}."
    return f"This compromise between {names} has {level}, but a fairer one may exist."


def payoff_listing(solution: Solution) -> Listing:
    """It is empty unless the plan is a compromise."""
    if not (found := compromise_of(solution)):
        return Listing("", "", [])
    names = [*map(printable, found.objectives)]
    totals = np.vstack([found.payoff, [solution.objective, *solution.totals.values()]]).T
    columns: list[Column] = [
        Words("Plan", [*(f"Best for {name}" for name in names), "This compromise"]),
        Figures(names[0].title(), totals[0], "money"),
        *(Figures(name, column, "measure") for name, column in zip(names[1:], totals[1:])),
    ]
    each = (f"{x} {rounded(100 * y, 1)}%" for x, y in zip(names, found.satisfactions))
    note = (
        f"Satisfaction: {', '.join(each)}. Each is 100% at its best in this table, and 0% at its "
        "worst. The fairest plan makes the lowest of them as high as it can be."
    )
    return Listing("Pay-off", "Pay-off table", columns, [note])

"""What a hedged plan keeps in reserve, and what it saves."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..._arguments.values import Floats
from ...hedging.figures import Hedge
from ..names import named
from ..rounding import percent
from .listing import Column, Figures, Listing, Words, alike
from .wording import same_choices


def buffers_listing(plan: Hedge) -> Listing:
    def column(name: str) -> Floats:
        return np.array([getattr(x, name) for x in plan.buffers], float)

    amounts = {"Likely demand": "likely", "Delivered": "delivered", "Buffer": "buffer"}
    columns: list[Column] = [
        Words("Destination", named(plan.problem, 1, (x.destination for x in plan.buffers))),
        *alike(*(Figures(x, column(name), "amount", True) for x, name in amounts.items())),
        Figures("Runs short", 100 * column("shortage_chance"), "chance"),
        Figures("Demand met", 100 * column("fill_rate"), "chance"),
    ]
    note = "A buffer is what is delivered above the likely demand. “Demand met” is an average."
    return Listing("Buffers", "Buffers, and the chance of running short", columns, [note])


def saving_text(plan: Hedge, money: Callable[[float], str]) -> str:
    """What the hedge is worth beside the ranked plan."""
    other = "The ranked plan, which is made for one planning value of each figure,"
    saving, ranked, maximize = plan.saving, plan.ranked_objective, plan.problem.maximize
    if saving is None or ranked is None:
        return f"{other} {'was not found' if same_choices(plan.problem) else 'does not exist'}."
    if math.isinf(saving):
        return f"{other} risks what an infinite price forbids."
    if abs(saving) <= 1e-9 * abs(ranked):
        return f"{other} does as well on average."
    verbs = ("gains", "forgoes") if maximize else ("saves", "adds")
    change = f"Hedging {verbs[0]}" if saving > 0 else f"This service level {verbs[1]}"
    if saving < 0 and not plan.is_optimal:
        change = "This hedge, which is not shown to be optimal, loses"
    share = f", or {percent(abs(saving) / ranked)}" if ranked > 0 else ""
    return f"{change} {money(abs(saving))} on average{share}. {other} averages {money(ranked)}."


def shortage_text(plan: Hedge, amount: Callable[[float], str]) -> str:
    """How much a hedged plan leaves unmet on average, and who is most at risk."""
    if not (unmet := math.fsum(plan.unmet_demand)):
        return "This plan covers every demand, even at its high."
    worst = max(plan.buffers, key=lambda x: x.shortage_chance)
    (name,) = named(plan.problem, 1, [worst.destination])
    return (
        f"On average {amount(unmet)} of demand goes unmet. No destination is likelier to run short "
        f"than {name}, with a chance of {percent(worst.shortage_chance)}."
    )

"""The rule for supply that is not sent and demand that is not met.

With either price given, each unit that is left costs its price. With neither, the smaller total
ships in full, and the rest of the greater is left for nothing. An infinite price allows nothing to
be left, and no line leaves more than its own quantity.
"""

from __future__ import annotations

import math

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats
from .figures import PRICES
from .table import RouteTable, ranks


def leftover_prices(table: RouteTable, ranking: str | Corners) -> tuple[Floats, Floats]:
    """What a unit left at each source and at each destination costs, with any corners."""
    if table.is_priced:
        return table.values(PRICES[0]), table.values(PRICES[1])
    supply, demand = ranks(table.supply, ranking), ranks(table.demand, ranking)
    has_surplus = math.fsum([*supply, *-demand]) >= 0
    return (
        np.full(len(supply), 0.0 if has_surplus else np.inf),
        np.full(len(demand), np.inf if has_surplus else 0.0),
    )


def own_amounts(
    table: RouteTable, ranking: str | Corners, sent: Floats, received: Floats
) -> tuple[Floats, Floats]:
    """What each source draws on its supply, and each destination is handed for its demand.

    In a network that is net of what passes through. A node with both serves itself as far as it
    can, unless its two prices reward the opposite.
    """
    if not table.is_network:
        return sent, received
    supply, demand = ranks(table.supply, ranking), ranks(table.demand, ranking)
    outflow = sent - received
    rewards_leaving = sum(ranks(x, ranking) for x in leftover_prices(table, ranking)) < 0
    most, least = np.minimum(demand, supply - outflow), np.maximum(0, -outflow)
    wanted = np.maximum(least, ranks(table.values("minimum_received"), ranking))
    taken = np.where(rewards_leaving, np.minimum(wanted, most), most)
    # A node that sends too much breaks its supply, unless it has only a demand; and the reverse.
    taken = np.where(outflow > supply, 0, np.where(-outflow > demand, -outflow, taken))
    is_idle = (supply == 0) & (demand == 0)
    taken = np.where(
        is_idle, least, np.where(supply == 0, -outflow, np.where(demand == 0, 0, taken))
    )
    return outflow + taken, taken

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

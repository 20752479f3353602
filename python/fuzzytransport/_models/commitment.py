"""The prices that only a plan pays that is fixed before the quantities are known."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._data.figures import FIGURES, OVERRUNS
from .._data.intake.values import check_values, take_values
from .._data.plan import BySide
from .._data.table import RouteTable, ranks
from ..errors import warn


def overrun_prices(
    table: RouteTable, ranking: str | Corners, overdraw_cost: Any, excess_cost: Any
) -> BySide:
    """For each source and each destination, the price of going a unit beyond its quantity.

    Goods that were promised and are not there leave someone short, so unless it is given, their
    price is the highest finite one of a shortage.
    """
    rates = ranks(table.values("shortage_cost"), ranking)
    defaults = float(rates[np.isfinite(rates)].max(initial=0)), 0.0
    prices, notes = [], list[str]()
    for name, given, default in zip(OVERRUNS, (overdraw_cost, excess_cost), defaults):
        labels = table.labels[FIGURES[name].on]
        values = take_values(name, default if given is None else given, [labels], notes, default)
        check_values(name, values, table)
        prices.append(values)
    warn(*notes)
    return prices[0], prices[1]

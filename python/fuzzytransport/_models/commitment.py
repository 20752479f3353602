"""The prices that only a plan pays that is fixed before the quantities are known."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import cell_error, corners
from .._data.figures import FIGURES, OVERRUNS
from .._data.intake.values import take_values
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
        four = corners(values, 1)
        is_sound = (four[:, :-1] <= four[:, 1:]).all(1)
        is_sound &= np.isfinite(four).all(1) | (four[:, 0] == np.inf)
        for k in np.flatnonzero(~is_sound)[:1].tolist():
            cause = "a price is a number, inf, or finite corners that do not decrease"
            names = [] if isinstance(labels, range) else [labels[k]]
            raise cell_error(name, (k,), f"{cause}, got {values[k].tolist()}", names)
        prices.append(values)
    for note in notes:
        warn(note)
    return prices[0], prices[1]

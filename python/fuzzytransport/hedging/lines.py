"""The sources and destinations of a plan that is fixed in advance, with their prices and bounds.

A source draws an amount on its supply, and a destination is handed one for its demand. Each unit by
which that is under the quantity has one price, and each unit by which it is over another.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from .._data.plan import BySide
from .._data.table import RouteTable, ranks
from .._distribution import Distributions
from .._models.commitment import overrun_prices
from ..errors import InfeasibleError, InputError


class Lines:
    """The sources and then the destinations."""

    def __init__(self, table: RouteTable, ranking: str | Corners, overdraw: Any, excess: Any):
        # With a service level, a shortage needs no price.
        shortage = table.figures.get("shortage_cost", np.zeros(table.shape[1]))
        under = table.values("surplus_cost"), shortage
        over = overrun_prices(table, ranking, overdraw, excess)
        self.table, self.ranking = table, ranking
        self.quantities = Distributions(_joined((table.supply, table.demand)), ranking)
        self.prices = _joined(under), _joined(over)
        self.under, self.over = (ranks(x, ranking) for x in self.prices)
        self.lowest, self.highest = self.quantities.quantile(0), self.quantities.corners[:, 3]
        for k in np.flatnonzero((self.under + self.over < 0) & (self.lowest < self.highest))[:1]:
            raise InputError(
                f"at {self.name(k)}, the prices of too little and of too much add up to "
                f"{self.under[k] + self.over[k]:.15g}, so being wrong would pay; their sum must "
                "not be negative"
            )

    def name(self, line: int) -> str:
        side = int(line >= len(self.table.sources))
        label = self.table.labels[side][line - side * len(self.table.sources)]
        return f"{self.table.nouns[side]} {label}"

    def stakes(self, service: float | None) -> Floats:
        """For each line its two prices, and its least and most amount, as the core takes them."""
        # An infinite price is a bound, within which any price that keeps the cost convex will do.
        under = np.where(np.isinf(self.under), abs(np.nan_to_num(self.over, posinf=0)), self.under)
        is_paid = np.isfinite(self.over) & (self.lowest < self.highest)
        over = np.where(is_paid, self.over, abs(under))
        least = np.where(np.isinf(self.under), self.highest, 0)
        most = np.where(np.isinf(self.over), self.lowest, self.highest)
        if service is not None:
            m, quantile = len(self.table.sources), self.quantities.quantile
            most[:m] = np.minimum(most, quantile(1 - service))[:m]
            least[m:] = np.maximum(least, quantile(service))[m:]
        for k in np.flatnonzero(least > most)[:1].tolist():
            bounds = f"at least {least[k]:.15g}, and at most {most[k]:.15g}"
            raise InfeasibleError(f"no plan exists: the amount of {self.name(k)} must be {bounds}")
        return np.column_stack([under, over, least, most])

    def gaps(self, amounts: Floats) -> tuple[Floats, Floats]:
        """By how much each amount is under its quantity on average, and by how much over it."""
        return self.quantities.excess(amounts), self.quantities.deficit(amounts)

    def costs(self, amounts: Floats) -> Floats:
        pairs = zip(self.gaps(amounts), (self.under, self.over))
        under, over = (gap * np.where(gap > 0, price, 0) for gap, price in pairs)
        return np.asarray(under + over)


def _joined(sides: BySide) -> Floats:
    return np.concatenate([corners(x, 1) for x in sides])

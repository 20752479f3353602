"""What it costs, on average, to fix a line's amount before its quantity is known.

A source draws an amount on its supply, and a destination is handed one for its demand. Each unit by
which that is under the quantity has one price, and each unit by which it is over another. So every
line is a newsvendor, whose mean cost is convex in its amount.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from .._data.plan import BySide
from .._data.table import RouteTable, ranks
from .._distribution import Distributions
from ..errors import InputError


class Lines:
    """The sources and then the destinations. An array of amounts has them on its last axis."""

    def __init__(self, table: RouteTable, ranking: str | Corners, under: BySide, over: BySide):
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

    def bounds(self, service: float | None) -> tuple[Floats, Floats]:
        """The least and the most amount. Where a price is infinite, it is never paid."""
        least = np.where(np.isinf(self.under), self.highest, 0)
        most = np.where(np.isinf(self.over), self.lowest, self.highest)
        if service is not None:
            m, quantile = len(self.table.sources), self.quantities.quantile
            most[:m] = np.minimum(most, quantile(1 - service))[:m]
            least[m:] = np.maximum(least, quantile(service))[m:]
        return least, most

    def gaps(self, amounts: Floats) -> tuple[Floats, Floats]:
        """By how much each amount is under its quantity on average, and by how much over it."""
        under = self.quantities.excess(amounts)
        over = np.maximum(under + (amounts - self.quantities.mean), 0)
        return under, np.where(amounts > self.lowest, over, 0)

    def costs(self, amounts: Floats) -> Floats:
        pairs = zip(self.gaps(amounts), (self.under, self.over))
        under, over = (gap * np.where(gap > 0, price, 0) for gap, price in pairs)
        return np.asarray(under + over)

    def slopes(self, amounts: Floats) -> Floats:
        """What one more unit adds to the mean cost, strictly within the bounds."""
        (under, over), covered = self._finite, self.quantities.cdf(amounts)
        return np.asarray(over * covered - under * (1 - covered))

    def best(self, worth: Floats, bounds: tuple[Floats, Floats]) -> Floats:
        """The amounts that each line would choose if a unit earned it `worth`."""
        under, over = self._finite
        share = np.divide(worth + under, over + under, np.ones(len(worth)), where=over + under > 0)
        fractile = self.quantities.quantile(share.clip(0, 1))
        chosen = np.where(worth <= -under, 0, np.where(share >= 1, np.inf, fractile))
        return np.asarray(chosen.clip(*bounds))

    @cached_property
    def _finite(self) -> tuple[Floats, Floats]:
        """Within the bounds no infinite price is paid, so any that keeps convexity will do."""
        under = np.where(np.isinf(self.under), 0, self.under)
        return under, np.where(np.isinf(self.over), abs(under), self.over)


def _joined(sides: BySide) -> Floats:
    return np.concatenate([corners(x, 1) for x in sides])

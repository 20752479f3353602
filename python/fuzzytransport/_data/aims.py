"""What a plan is best for, where that is not its objective alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arguments.values import Floats


class Within(NamedTuple):
    """The best objective among the plans whose `measure` is at most `limit`."""

    measure: str
    limit: float
    # How far the objective may be from that, as a share of itself, if time ran out.
    gap: float = 0.0

    @property
    def is_proved(self) -> bool:
        return not self.gap


class Payoff(NamedTuple):
    """Zimmermann's compromise between the objective and then each measure.

    Row k of `table` has the totals of the plan that is best for the k-th of them.
    """

    table: Floats
    is_proved: bool = True

    @property
    def best(self) -> Floats:
        return self.table.diagonal()

    @property
    def worst(self) -> Floats:
        """Among those plans. Where they differ only by rounding, it is the best."""
        rows = abs(self.table - self.best).argmax(0)
        worst = self.table[rows, np.arange(len(rows))]
        return np.where(np.isclose(worst, self.best, rtol=1e-11, atol=0), self.best, worst)

    def satisfactions(self, totals: Floats) -> Floats:
        """1 at the best, and 0 at the worst. An objective that nothing opposes is at its best."""
        span = self.worst - self.best
        return np.clip(1 - (totals - self.best) / np.where(span == 0, np.inf, span), 0, 1)

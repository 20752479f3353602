"""What is drawn against α, for the report and for matplotlib alike."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...cost import Cost
from ...ranges import CostRange
from ...trapezoid import Trapezoid

# A side is made of parabolas, and chords this short stay within a pixel of it.
STEPS = 64


def membership_curve(value: Trapezoid | Cost) -> list[tuple[float, float]]:
    """Points (x, α) of the membership function: up its left side and down its right."""
    alphas = [k / STEPS for k in range(STEPS + 1)]
    lows, highs = zip(*map(value.cut, alphas))
    return [*zip(lows, alphas), *reversed(list(zip(highs, alphas)))]


class Level(NamedTuple):
    """One α of a cost range. `limit` is the proved ceiling, or floor, unless `worst` is exact."""

    alpha: float
    best: float
    worst: float
    limit: float | None


def levels(span: CostRange) -> tuple[list[Level], list[float]]:
    """The levels that have a scenario, and the α of those that have none."""
    found, empty = [], []
    columns = span.alphas, span.best, span.worst, span.ceiling, span.exact
    for alpha, best, worst, ceiling, exact in zip(*(column.tolist() for column in columns)):
        if math.isnan(best):
            empty.append(alpha)
        else:
            found.append(Level(alpha, best, worst, None if exact else ceiling))
    return found, empty

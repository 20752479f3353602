"""The fuzzy cost of a plan."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from . import _core
from ._arguments.options import Corners, check_alpha, check_number
from ._arguments.values import Floats


class Piece(NamedTuple):
    """From α = `start` to `end`, a side of the cost is `square`·α² + `linear`·α + `constant`."""

    start: float
    end: float
    square: float
    linear: float
    constant: float


@dataclass(frozen=True)
class Cost:
    """The sum of each shipment times its unit cost. Its sides are curves, so it is no trapezoid.

    `corners` holds the ends of its support and core.
    """

    corners: Corners
    _terms: Floats = field(repr=False, compare=False)

    def cut(self, alpha: float) -> tuple[float, float]:
        """The interval on which membership is at least `alpha`; the support at 0."""
        return _core.cost_cut(self._terms, check_alpha(alpha))

    def membership(self, x: float) -> float:
        """The degree, from 0 to 1, to which `x` is a possible cost."""
        return _core.cost_membership(self._terms, check_number("x", x))

    @property
    def left(self) -> tuple[Piece, ...]:
        """The lower end of the cut. It has several pieces only if a factor changes sign."""
        return tuple(map(Piece._make, _core.cost_sides(self._terms)[0]))

    @property
    def right(self) -> tuple[Piece, ...]:
        """The upper end of the cut."""
        return tuple(map(Piece._make, _core.cost_sides(self._terms)[1]))

    def __str__(self) -> str:
        from .display.numbers import bracketed

        return bracketed(self.corners)

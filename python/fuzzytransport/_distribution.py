"""The distribution that we assume for a fuzzy figure: the one whose mean is its rank."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments.options import Corners
from ._arguments.values import Floats, corners


class Distributions:
    """The distributions of n figures: n plain numbers, or n rows of corners.

    Each method takes one value for all, one for each figure, or any array whose last axis has one
    for each. A plain number is certain.

    >>> demand = Distributions(np.array([[80.0, 100, 140]]), "mean")
    >>> demand.quantile(0.75), demand.cdf(90), demand.excess(100)
    (array([120.]), array([0.25]), array([10.]))
    """

    def __init__(self, values: Floats, ranking: str | Corners) -> None:
        self.corners = np.ascontiguousarray(corners(values, 1), dtype=float)
        self.ranking = ranking

    @property
    def mean(self) -> Floats:
        return _core.ranks(self.corners, 1, self.ranking)

    def quantile(self, p: ArrayLike) -> Floats:
        """The least value that is not exceeded with chance `p`; at 0, the least that can occur."""
        return self._at("quantile", p)

    def cdf(self, t: ArrayLike) -> Floats:
        """The chance of at most `t`."""
        return self._at("cdf", t)

    def excess(self, t: ArrayLike) -> Floats:
        """The mean of max(X - t, 0)."""
        return self._at("excess", t)

    def deficit(self, t: ArrayLike) -> Floats:
        """The mean of max(t - X, 0)."""
        return self._at("deficit", t)

    def _at(self, function: str, at: ArrayLike) -> Floats:
        shape = np.broadcast_shapes(np.shape(at), (len(self.corners),))
        at = np.ascontiguousarray(np.broadcast_to(np.asarray(at, dtype=float), shape))
        return _core.distribution(self.corners, self.ranking, function, at).reshape(shape)

"""`scipy.optimize.linear_sum_assignment`."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._arguments.values import Floats
from .._bridge.infeasible import with_advice
from ..assignment import assign
from ..errors import InfeasibleError
from ._numbers import EXACT, as_floats, large_integers, shrunk

Pairs: TypeAlias = tuple[NDArray[np.intp], NDArray[np.intp]]


def linear_sum_assignment(cost_matrix: Any, maximize: bool = False) -> Pairs:
    """The rows, in rising order, and the columns of the best assignment of an (m, n) matrix.

    `inf` forbids a pair, or `-inf` when maximising. Raises `ValueError` if the shorter side cannot
    be assigned in full.

    >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))
    """
    given = as_floats("cost_matrix", cost_matrix)
    if given.ndim != 2:
        raise ValueError(f"cost_matrix needs 2 axes, but has shape {given.shape}")
    if given.size == 0:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    costs = -given if maximize else given
    if not costs.min() > -math.inf:
        i, j = np.argwhere(~(costs > -math.inf))[0]
        forbidding = "-inf" if maximize else "inf"
        raise ValueError(f"cost_matrix[{i}, {j}] is {given[i, j]}; give a number or {forbidding}")
    integers = large_integers(cost_matrix, given)
    if integers is None:
        return _cheapest(shrunk(costs)[0])
    return _cheapest_exactly(-integers if maximize else integers, np.isfinite(costs))


def _cheapest(costs: Floats) -> Pairs:
    try:
        pairs = assign(costs)
    except InfeasibleError as error:
        raise ValueError(
            f"the forbidden pairs leave no full assignment; {with_advice(error)}"
        ) from None
    # Programs count on scipy leaving everything in place when all costs are equal.
    excess = math.fsum([*costs.diagonal().tolist(), *(-costs[pairs.rows, pairs.columns]).tolist()])
    if excess <= 0:
        return np.arange(len(pairs.rows)), np.arange(len(pairs.rows))
    return pairs.rows.astype(np.intp), pairs.columns.astype(np.intp)


def _cheapest_exactly(costs: NDArray[np.object_], is_open: NDArray[np.bool_]) -> Pairs:
    """For integers that floats would round.

    Each line of the shorter side is used once, so its least cost can be taken off. What is still
    too large is lowered to `EXACT`. An optimum that avoids those pairs is an optimum as it is.
    """
    m, n = costs.shape
    least = costs.min(axis=1 if m <= n else 0, keepdims=True)
    reduced = costs - np.where(least == math.inf, 0, least)
    pairs = _cheapest(np.where(is_open, np.minimum(reduced, EXACT).astype(float), math.inf))
    for i, j in zip(*pairs):
        if reduced[i, j] > EXACT:
            raise ValueError(
                f"cost_matrix[{i}, {j}] is needed, but differs from another integer of its line by "
                "more than 2**53, which cannot be solved exactly; give floats to accept rounding"
            )
    return pairs

"""The Lagrangian relaxation of the demands.

Let each destination pay a price for every unit that it gets, in place of demanding an amount. Then
each site fills its supply with its most gainful routes, which is a knapsack, and has a value. A
second knapsack picks the sites of least value that could together meet the demand. Whatever the
prices, no plan costs less than the result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...._arguments.values import Floats
from ...._data.table import Indices
from ..rules import Mask
from .sites import Sites

# The knapsack over the sites counts a mean site's supply in so many steps, if its states allow.
_STEPS, _STATES = 400, 2_000_000
# The share of its terms' sizes by which a bound is lowered, to cover the rounding of their sum.
_ROUNDING = 1e-13


class Values(NamedTuple):
    """At some prices, a set of sites costs at least `base` plus the `of_site` of its members."""

    base: float
    of_site: Floats
    # What the sites would ship if all were open.
    routes: Indices
    quantities: Floats

    def bound(self, is_open: Mask) -> float:
        return self.base + float(self.of_site[is_open].sum())


def values_at(sites: Sites, prices: Floats) -> Values:
    """The prices must not exceed those of shortage."""
    m = len(sites.supply)
    gains = prices[sites.columns] - sites.costs
    if sites.surplus.any():
        gains += sites.surplus[sites.rows]
    routes = np.flatnonzero(gains > 0)
    routes = routes[np.argsort(-gains[routes])]
    # numpy sorts short integers by counting.
    routes = routes[np.argsort(sites.rows[routes].astype(np.min_scalar_type(m)), kind="stable")]
    rows, room, gains = sites.rows[routes], sites.room[routes], gains[routes]
    before = room.cumsum() - room
    free = sites.supply[rows] - (before - before[rows.searchsorted(np.arange(m))[rows]])
    # The value is that of the knapsack's dual, which is a bound even if rounding misplaces its end.
    rent, is_last = np.zeros(m), (free > 0) & (free <= room)
    rent[rows[is_last]] = gains[is_last]
    earned = np.bincount(rows, room * np.maximum(gains - rent[rows], 0), m) + rent * sites.supply
    terms = np.concatenate([prices * sites.demand, sites.surplus * sites.supply])
    base = terms.sum() - _ROUNDING * abs(terms).sum()
    of_site = sites.opening * (1 - _ROUNDING) - earned * (1 + _ROUNDING)
    return Values(float(base), of_site, routes, free.clip(0, room))


def best_sites(sites: Sites, values: Floats, need: float) -> Mask | None:
    """A set that may be opened, of no more value than any that can send `need`; None if none can.

    Supplies are rounded up, so the set itself may fall a little short.
    """
    chosen = _cover(sites, values, need, (values < 0) | ~sites.is_optional, None)
    if chosen is None or chosen[sites.is_optional].sum() <= sites.max_open:
        return chosen
    return _cover(sites, values, need, ~sites.is_optional, sites.max_open)


def sufficient_sites(sites: Sites, values: Floats) -> Mask:
    """A set of low value that may be opened, and can send enough if such a one is found."""
    need, chosen = sites.need, ~sites.is_optional
    for attempt in range(6):
        if (found := best_sites(sites, values, need)) is None:
            break
        chosen = found
        if (lack := sites.need - sites.reach[chosen].sum()) <= 0:
            break
        need += lack * 2**attempt
    return chosen


def _cover(sites: Sites, values: Floats, need: float, given: Mask, most: int | None) -> Mask | None:
    """Add at most so many sites to those given, by dynamic programming."""
    others, chosen = np.flatnonzero(~given), given.copy()
    need -= sites.reach[given].sum()
    if need <= 0:
        best = others[np.argsort(values[others], kind="stable")[:most]]
        chosen[best] = values[best] < 0
        return chosen
    if most == 0 or not (shares := np.minimum(sites.reach[others] / need, 1)).any():
        return None
    counts, layers = int(most is not None), 1 + (most or 0)
    steps = 1 + int(min(_STEPS / shares.mean(), _STATES / layers / len(others)))
    sizes = np.ceil(shares * steps).astype(int).tolist()
    # The least value with which up to k sites cover s steps is at [k, steps + s]; s may be below 0.
    least = np.full((layers, 2 * steps + 1), np.inf)
    least[:, : steps + 1] = 0
    after, taken = least[counts:], []
    for size, value in zip(sizes, values[others].tolist()):
        with_it = least[: len(after), steps - size : 2 * steps + 1 - size] + value
        taken.append(with_it < after[:, steps:])
        np.minimum(after[:, steps:], with_it, out=after[:, steps:])
        if value < 0:
            after[:, :steps] = after[:, steps, None]
    if least[-1, -1] == np.inf:
        return None
    k, s = len(after) - 1, steps
    for site, size, is_taken in zip(others[::-1], sizes[::-1], taken[::-1]):
        if k >= 0 and is_taken[k, s]:
            chosen[site], k, s = True, k - counts, max(s - size, 0)
    return chosen


def ascend(
    sites: Sites, prices: Floats, target: Callable[[], float]
) -> Iterator[tuple[Values, float]]:
    """The values at one set of prices after another, each with its bound, until those stall.

    This is Barahona and Anbil's volume algorithm. Prices move from the best so far along a running
    mean of the unmet demands, by a stride that aims at the cost `target()` and shrinks as it fails.
    """
    weights = np.divide(1, sites.demand, out=np.zeros(len(prices)), where=sites.demand > 0)
    best, highest, stride, failures, mean = prices, -np.inf, 0.1, 0, None
    while stride > 1e-4:
        values = values_at(sites, prices)
        if (is_open := best_sites(sites, values.of_site, sites.need)) is None:
            return
        bound = values.bound(is_open)
        yield values, bound
        shipped = values.quantities * is_open[sites.rows[values.routes]]
        unmet = sites.demand - np.bincount(sites.columns[values.routes], shipped, len(prices))
        mean = unmet if mean is None else 0.9 * mean + 0.1 * unmet
        if bound > highest:
            best, highest, failures = prices, bound, 0
            stride = min(2, stride * 1.1) if (unmet * weights * mean).sum() >= 0 else stride
        elif (failures := failures + 1) % 10 == 0:
            stride *= 0.66
        direction = np.where((best >= sites.shortage) & (mean > 0), 0, mean * weights)
        if not (slope := (direction * mean).sum()):
            return
        # A cost that includes a fine is too far to aim at.
        aim = min(target() - highest, abs(highest) + sites.opening.sum() or np.inf)
        prices = np.minimum(best + stride * aim / slope * direction, sites.shortage)

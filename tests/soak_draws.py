"""The awkward numbers of the soak."""

import math

import numpy as np

import fuzzytransport as ft


def one_of(rng, choices):
    """As `rng.choice`, in a tenth of the time."""
    return choices[rng.integers(len(choices))]


def draw_costs(rng, m, n):
    shape, kind = (m, n), rng.integers(12)
    if kind < 2:
        costs = rng.integers(-kind, 4, shape) * 1.0
    elif kind == 2:
        costs = rng.integers(0, 8, shape) / 10
    elif kind == 3:
        costs = 10 ** rng.uniform(-12, 15, shape) * rng.choice([1, 1, 1, -1], shape)
    elif kind == 4:
        costs = rng.choice([1e-12, 3e-12, 1, 2, 1e15, 1e15 + 1], shape)
    elif kind == 10:
        forbidden = rng.random(shape) < one_of(rng, [0.1, 0.5])
        costs = np.where(forbidden, one_of(rng, [1e15, 1e25]), rng.integers(100, 3000, shape) / 100)
    elif kind == 11:
        costs = np.add.outer(rng.uniform(1, 100, m), rng.uniform(1, 100, n))
    elif kind == 5:
        costs = np.where(rng.random(shape) < rng.random(), 1e15, rng.random(shape) * 1e-9)
    elif kind == 6:
        costs = np.abs(rng.random((m, 1, 2)) - rng.random((1, n, 2))).sum(2)
    elif kind == 7:
        costs = np.add.outer(10 ** rng.uniform(-12, 15, m), rng.random(n)) + rng.random(shape)
    elif kind == 8:
        costs = np.outer(rng.random(m), rng.random(n))
    else:
        costs = np.linalg.norm(rng.random((m, 1, 2)) - rng.random((1, n, 2)), axis=2)
    if rng.random() < 0.4:
        costs[rng.random(shape) < one_of(rng, [0.1, 0.5, 1 - 3 / (3 + min(shape))])] = np.inf
    return costs


def draw_amounts(rng, kind, count):
    if kind == 0:
        return rng.integers(0, 4, count) * 1.0
    if kind == 1:
        return rng.integers(0, 10, count) / one_of(rng, [10, 7, 27])
    if kind == 2:
        return 10 ** rng.uniform(-9, 12, count)
    if kind == 3:
        return rng.choice([0, 1e-9, 1 / 3, 1e12], count)
    return rng.random(count)


def draw_quantities(rng, costs):
    """Supply and demand, and whether they come from a plan, so that one exists up to rounding."""
    (m, n), kind = costs.shape, rng.integers(5)
    rows, columns = np.nonzero(np.isfinite(costs))
    if rng.random() < 0.3 or not len(rows):
        return draw_amounts(rng, kind, m), draw_amounts(rng, kind, n), False
    used = rng.integers(len(rows), size=rng.integers(1, 2 * (m + n)))
    amounts = draw_amounts(rng, kind, len(used))
    sides = [
        np.array([math.fsum(amounts[lines[used] == k]) for k in range(count)])
        for lines, count in ((rows, m), (columns, n))
    ]
    side, twist = sides[rng.integers(2)], rng.random()
    if twist < 0.3 and side.any():
        k = one_of(rng, np.flatnonzero(side))
        side[k] = np.nextafter(side[k], one_of(rng, [0, np.inf]))
    elif twist < 0.5:
        side += draw_amounts(rng, kind, len(side))
    return *sides, True


def widen(rng, values):
    """Trapezoids around the values, some of them crisp."""
    factors = np.sort(rng.choice([0.5, 1, 1, 1.25, 2], (*values.shape, 4)))
    return np.sort(values[..., None] * factors)


def ranks(values, ranking):
    flat = values.reshape(-1, 4).tolist()
    ranked = [x[0] if x[0] == math.inf else ft.Trapezoid(*x).rank(ranking) for x in flat]
    return np.reshape(ranked, values.shape[:-1])

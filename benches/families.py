"""Seeded instances. All but one are in integers, which every peer solves exactly."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

SIDE = 10_000  # Of the square that holds the points; distances are rounded to integers.
DEGREE = 20  # Routes to each destination of a sparse problem.


class Instance(NamedTuple):
    costs: np.ndarray | sparse.csr_array
    supply: np.ndarray
    demand: np.ndarray


def split(rng: Generator, total: float, weights: np.ndarray) -> np.ndarray:
    """Positive integers, roughly in proportion to the weights, that add up to the total."""
    return 1.0 + rng.multinomial(max(0, int(total) - len(weights)), weights / weights.sum())


def with_quantities(rng: Generator, costs: np.ndarray) -> Instance:
    m, n = costs.shape
    supply = rng.integers(50, 501, m).astype(float) * max(1, n // m)
    return Instance(costs, supply, split(rng, supply.sum(), rng.uniform(50, 500, n)))


def distances(a: np.ndarray, b: np.ndarray, metric: str = "euclidean") -> np.ndarray:
    costs = cdist(a * SIDE, b * SIDE, metric)
    return np.rint(costs, out=costs)


def uniform(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, rng.integers(1, 1001, (m, n)).astype(float))


def road(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, distances(rng.random((m, 2)), rng.random((n, 2))))


def clustered(rng: Generator, m: int, n: int) -> Instance:
    def points(count: int, centres: int) -> np.ndarray:
        middles = rng.random((centres, 2))[rng.integers(centres, size=count)]
        return middles + rng.normal(0, 0.05, (count, 2))

    return with_quantities(rng, distances(points(m, 8), points(n, 12)))


def grid_costs(side: int) -> np.ndarray:
    pixels = np.indices((side, side)).reshape(2, -1).T
    return cdist(pixels, pixels, "sqeuclidean")


def image(rng: Generator, m: int, n: int) -> Instance:
    side = round((m * n) ** 0.25)

    def picture() -> np.ndarray:
        field = gaussian_filter(rng.normal(size=(side, side)), side / 10).ravel()
        return np.rint(50 + 450 * (field - field.min()) / np.ptp(field))

    supply = picture()
    return Instance(grid_costs(side), supply, split(rng, supply.sum(), picture()))


def assignment(rng: Generator, m: int, n: int) -> Instance:
    return Instance(uniform(rng, m, n).costs, np.ones(m), np.ones(n))


def few_costs(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, rng.integers(1, 6, (m, n)).astype(float))


def product(rng: Generator, m: int, n: int) -> Instance:
    x, y = rng.integers(1, 10_001, m), rng.integers(1, 10_001, n)
    return with_quantities(rng, np.outer(x, y).astype(float))


def manhattan(rng: Generator, m: int, n: int) -> Instance:
    a, b = (rng.integers(SIDE, size=(count, 2)) / SIDE for count in (m, n))
    return with_quantities(rng, distances(a, b, "cityblock"))


def uneven(rng: Generator, m: int, n: int) -> Instance:
    supply = np.ceil(100 * rng.lognormal(0, 2.5, m))
    demand = split(rng, supply.sum(), rng.lognormal(0, 2.5, n))
    return Instance(road(rng, m, n).costs, supply, demand)


def surplus(rng: Generator, m: int, n: int) -> Instance:
    costs, supply, demand = road(rng, m, n)
    return Instance(costs, np.rint(1.3 * supply), demand)


def with_routes(rng: Generator, m: int, sources: np.ndarray, costs: np.ndarray) -> Instance:
    """`sources[j]` reach destination j. The supplies come from a random plan, so one exists."""
    n, degree = sources.shape
    routes = sources.ravel(), np.repeat(np.arange(n), degree)
    demand = rng.integers(50, 501, n).astype(float)
    supply = np.bincount(sources[np.arange(n), rng.integers(degree, size=n)], demand, m)
    return Instance(sparse.csr_array((costs.ravel(), routes), shape=(m, n)), supply, demand)


def nearest(rng: Generator, m: int, n: int) -> Instance:
    lengths, sources = cKDTree(rng.random((m, 2))).query(rng.random((n, 2)), DEGREE)
    return with_routes(rng, m, sources, 1 + np.rint(SIDE * lengths))


def scattered(rng: Generator, m: int, n: int) -> Instance:
    gaps = rng.integers(1, m // DEGREE, (n, DEGREE))
    sources = (rng.integers(m, size=(n, 1)) + gaps.cumsum(1)) % m
    return with_routes(rng, m, sources, rng.integers(1, 1001, (n, DEGREE)).astype(float))


def capped(rng: Generator, m: int, n: int) -> Instance:
    costs, supply, demand = road(rng, m, n)
    return Instance(np.minimum(costs, SIDE // 40), supply, demand)


def floored(rng: Generator, m: int, n: int) -> Instance:
    """A minimum charge makes all short routes cost the same."""
    costs, supply, demand = road(rng, m, n)
    return Instance(np.maximum(costs, SIDE // 20), supply, demand)


def zones(rng: Generator, m: int, n: int) -> Instance:
    tariff = rng.integers(1, 101, (12, 12)).astype(float)
    return with_quantities(rng, tariff[np.ix_(rng.integers(12, size=m), rng.integers(12, size=n))])


def additive(rng: Generator, m: int, n: int) -> Instance:
    """Every plan costs the same, but for rounding. These costs are not integers."""
    return with_quantities(rng, np.add.outer(rng.uniform(1, 100, m), rng.uniform(1, 100, n)))


def sorted_product(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, np.outer(np.arange(1.0, m + 1), np.arange(1.0, n + 1)))


def periods(rng: Generator, m: int, n: int) -> Instance:
    """Goods made in one period and sold in another cost 1 a period to hold, and 3 if late."""
    ahead = np.arange(n) * m // n - np.arange(m)[:, None]
    return with_quantities(rng, rng.integers(20, 31, (m, 1)) + np.maximum(ahead, -3.0 * ahead))


def diagonal(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, 1 - np.eye(m, n))


def coin(rng: Generator, m: int, n: int) -> Instance:
    return with_quantities(rng, rng.integers(2, size=(m, n)).astype(float))


def with_a_plan(
    rng: Generator, tails: np.ndarray, heads: np.ndarray, costs: np.ndarray
) -> Instance:
    """Square and sparse. The quantities come from a random plan on the routes, so one exists."""
    size = int(tails.max()) + 1
    first = np.unique(tails * size + heads, return_index=True)[1]
    tails, heads, costs = tails[first], heads[first], costs[first].astype(float)
    plan = rng.integers(1, 101, len(costs)) * ((rng.random(len(costs)) < 0.2) | (tails == heads))
    matrix = sparse.csr_array((costs, (tails, heads)), shape=(size, size))
    return Instance(matrix, np.bincount(tails, plan, size), np.bincount(heads, plan, size))


def chain(rng: Generator, size: int, _: int) -> Instance:
    tails = np.repeat(np.arange(size), 5)
    heads = np.clip(tails + np.tile(np.arange(-2, 3), size), 0, size - 1)
    return with_a_plan(rng, tails, heads, rng.integers(1, 1001, len(tails)))


def neighbours(rng: Generator, size: int, _: int) -> Instance:
    """Each source reaches a destination of its own nearby, and the eight nearest."""
    x = rng.random((size, 2))
    y = x + rng.normal(0, size**-0.5, x.shape)
    heads = np.column_stack([np.arange(size), cKDTree(y).query(x, 8)[1]]).ravel()
    tails = np.repeat(np.arange(size), 9)
    lengths = np.linalg.norm(x[tails] - y[heads], axis=1)
    return with_a_plan(rng, tails, heads, 1 + np.rint(10 * SIDE * lengths))


def lattice(rng: Generator, size: int, _: int) -> Instance:
    side = round(size**0.5)
    places = np.indices((side, side)).reshape(2, -1, 1)
    x, y = np.clip(places + np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]])[:, None], 0, side - 1)
    tails = np.repeat(np.arange(side * side), 5)
    return with_a_plan(rng, tails, (x * side + y).ravel(), rng.integers(1, 1001, len(tails)))


def expander(rng: Generator, size: int, _: int) -> Instance:
    heads = np.column_stack([np.arange(size), rng.integers(size, size=(size, 7))]).ravel()
    return with_a_plan(rng, np.repeat(np.arange(size), 8), heads, rng.integers(1, 1001, len(heads)))


def in_units(instance: Instance) -> Instance:
    return Instance(instance.costs, *map(np.ones, instance.costs.shape))


def rounded(_: Generator, costs: np.ndarray) -> np.ndarray:
    """In another currency, to the cent."""
    return np.round(1.0837 * costs, 2)


def with_fees(rng: Generator, costs: np.ndarray) -> np.ndarray:
    m, n = costs.shape
    return (
        costs
        + np.round(costs.mean() * rng.random((m, 1)), 2)
        + np.round(costs.mean() * rng.random(n), 2)
    )


def with_discounts(rng: Generator, costs: np.ndarray) -> np.ndarray:
    """One route in a thousand is 5% to 30% cheaper."""
    cheaper = np.round(costs * rng.uniform(0.7, 0.95, costs.shape), 2)
    return np.where(rng.random(costs.shape) < 0.001, cheaper, costs)


Family = Callable[[Generator, int, int], Instance]
MAIN: list[Family] = [uniform, road, clustered, image, assignment]
STRUCTURED: list[Family] = [few_costs, product, manhattan, uneven, surplus]
TIED: list[Family] = [capped, zones, additive, sorted_product, periods, diagonal, coin]
TARIFFS: list[Family] = [additive, capped, floored, zones, periods]
NOISES = [rounded, with_fees, with_discounts]
SQUARE_AND_SPARSE: list[Family] = [chain, neighbours, lattice, expander]


def make(family: Family, m: int, n: int, seed: int = 0) -> Instance:
    return family(np.random.default_rng(seed), m, n)


def blur(rng: Generator, values: np.ndarray, spread: float) -> np.ndarray:
    """Trapezoids around the values, up to the given fraction wide on each side."""
    return values[..., None] * np.sort(rng.uniform(1 - spread, 1 + spread, (*values.shape, 4)))


def dotmark(folder: Path) -> Instance:
    a, b = (np.loadtxt(folder / f"data32_{k}.csv", delimiter=",").ravel() for k in (1001, 1002))
    return Instance(grid_costs(32), a, b)


def mnist(path: Path) -> Instance:
    numbers = np.array(path.read_text().split(), float)
    m, n = numbers[:2].astype(int)
    supply, demand, costs = np.split(numbers[2:], [m, m + n])
    return Instance(costs.reshape(m, n), supply, demand)


def orlib_assignment(path: Path) -> Instance:
    numbers = np.array(path.read_text().split(), float)
    n = int(numbers[0])
    return Instance(numbers[1:].reshape(n, n), np.ones(n), np.ones(n))


def orlib_warehouses(path: Path) -> Instance:
    """Every warehouse is open and fixed costs are ignored. These costs are not integers."""
    numbers = np.array(path.read_text().split(), float)
    m, n = numbers[:2].astype(int)
    customers = numbers[2 + 2 * m :].reshape(n, m + 1)
    demand = customers[:, 0]
    return Instance((customers[:, 1:] / demand[:, None]).T, numbers[2 : 2 + 2 * m : 2], demand)

"""Time inputs beside near neighbours that should take about as long, and print a Markdown table."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

import fuzzytransport as ft
from families import blur, with_a_plan
from measure import duration, header, row, times

Pair = tuple[str, str, Callable[[], object], Callable[[], object]]


def solving(*figures: object) -> Callable[[], object]:
    def run() -> None:
        with suppress(ft.InfeasibleError):
            ft.solve(ft.Problem(*figures))

    return run


def kernel(rng: np.random.Generator) -> Iterator[Pair]:
    squares = cdist(rng.random((900, 2)), rng.random((900, 2)), "sqeuclidean")
    supply = rng.integers(50, 501, 900)
    runs = (solving(x, supply, rng.permutation(supply)) for x in (np.exp(-150 * squares), squares))
    yield "900², costs exp(−150·d²)", "costs d²", *runs


def band(rng: np.random.Generator) -> Iterator[Pair]:
    tails = np.repeat(np.arange(25_000), 15)
    heads = np.clip(tails + np.tile(np.arange(-7, 8), 25_000), 0, 24_999)
    costs, supply, demand = with_a_plan(rng, tails, heads, rng.integers(1, 1001, len(tails)))
    usual = "random costs, with a plan", solving(costs, supply, demand)
    hopeless = solving(costs, supply, rng.permutation(demand))
    yield "a band of 25,000 lines with no plan", usual[0], hopeless, usual[1]
    far = solving(
        costs, *(x + 3000 * np.eye(1, 25_000, k)[0] for x, k in ((supply, 0), (demand, 24_999)))
    )
    yield "that band with too much to haul from end to end", usual[0], far, usual[1]
    yield "that band with equal costs", usual[0], solving(costs.sign(), supply, demand), usual[1]


def pairs(rng: np.random.Generator) -> Iterator[Pair]:
    size = 25_000
    heads = np.column_stack([np.arange(size), rng.integers(size, size=(size, 7))]).ravel()
    costs = sparse.csr_array((rng.random(8 * size), (np.repeat(np.arange(size), 8), heads)))
    runs = (lambda x=x: ft.assign(costs, limit=x) for x in (0.5, None))
    yield "sparse `assign`, 25,000 rows, `limit` at the median", "no limit", *runs
    cheap = costs - costs.multiply(costs > 0.4)
    runs = (lambda x=x: ft.assign(x, partial=True) for x in (cheap, costs))
    yield "the same with `partial`, on its cheapest 40% of routes", "all routes", *runs


def points(rng: np.random.Generator) -> Iterator[Pair]:
    a, b = rng.random((2, 20_000, 2))
    supply = rng.integers(1, 100, len(a))
    demand = rng.permutation(supply)
    far = (np.vstack([[1e12, 0], x[1:]]) for x in (a, b))
    usual = solving(ft.Distances(a, b), supply, demand)
    for name, sides in (
        ("one a side at 10¹²", far),
        ("one side shifted clear", (a, b + np.array([2, 0]))),
    ):
        yield (
            f"20,000 points, {name}",
            "neither",
            solving(ft.Distances(*sides), supply, demand),
            usual,
        )


def assessing(rng: np.random.Generator) -> Iterator[Pair]:
    def run(count: int) -> Callable[[], object]:
        supply, demand = (blur(rng, x * rng.uniform(50, 500, count), 0.2) for x in (1.1, 1))
        plan = ft.solve(ft.Problem(ft.Distances(*rng.random((2, count, 2))), supply, demand))
        return lambda: ft.assess(plan)

    yield "`assess` on 5,000 fuzzy points a side", "1,500 points", run(5000), run(1500)


def chain(rng: np.random.Generator) -> Iterator[Pair]:
    def run(size: int, kind: str) -> Callable[[], object]:
        tails, supply = np.arange(size - 1), size * np.eye(1, size)[0]
        if kind == "with two suppliers":
            supply[[0, size // 3]] = 0.6 * size
        terms = {
            "with tight capacities": {"capacity": size - 1 - tails},
            "with a priced shortage": {"shortage_cost": 25 * size},
        }.get(kind, {})
        costs = rng.integers(1, 100, size - 1)
        network = ft.Network(tails, tails + 1, costs, supply, np.ones(size), **terms)
        return lambda: ft.solve(network)

    for kind in (
        "that one end supplies",
        "with two suppliers",
        "with tight capacities",
        "with a priced shortage",
    ):
        yield (
            f"a chain of 40,000 nodes {kind}",
            "10,000 nodes",
            run(40_000, kind),
            run(10_000, kind),
        )


def seconds(run: Callable[[], object]) -> float:
    """The least of the runs that fit into a second."""
    taken: list[float] = []
    while sum(taken) < 1:
        start = time.perf_counter()
        run()
        taken.append(time.perf_counter() - start)
    return min(taken)


if __name__ == "__main__":
    groups = {x.__name__: x for x in (kernel, band, pairs, points, assessing, chain)}
    header("Near neighbours", "Input", "Neighbour", "Its time", "The neighbour's", "Times as long")
    for group in sys.argv[1:] or groups:
        for name, neighbour, *runs in groups[group](np.random.default_rng(0)):
            slow, usual = map(seconds, runs)
            row(name, neighbour, duration(slow), duration(usual), times(slow / usual))

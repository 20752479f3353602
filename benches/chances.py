"""A simulation beside numpy's draws and a loop over POT, and the memory of a long one.

python benches/chances.py [SAMPLES]
"""

import math
import sys
import time
from collections.abc import Callable

import numpy as np
import ot

import families
import fuzzytransport as ft
from measure import duration, header, peak_memory, row, times


def roads(m: int, n: int, cover: float) -> ft.Problem:
    """Triangles that reach 10% to 40% to each side, with supply `cover` times demand."""
    rng = np.random.default_rng(0)

    def triangles(likely: np.ndarray) -> np.ndarray:
        below, above = rng.uniform(0.1, 0.4, (2, *likely.shape))
        return np.stack([likely * (1 - below), likely, likely * (1 + above)], axis=-1)

    costs, supply, demand = families.make(families.road, m, n)
    return ft.Problem(*map(triangles, (costs, cover * supply, demand)))


def by_hand(problem: ft.Problem, samples: int) -> np.ndarray:
    """The same distribution, with a dummy line for the difference of the totals."""
    rng, (m, n) = np.random.default_rng(0), problem.shape
    padded, optima = np.zeros((m + 1, n + 1)), []

    def draw(triangles: np.ndarray, count: int) -> np.ndarray:
        low, likely, high = np.moveaxis(triangles, -1, 0)
        side = rng.uniform(-1, 1, (count, *likely.shape))
        return likely + side * np.where(side < 0, likely - low, high - likely)

    for first in range(0, samples, 100):
        figures = problem.costs, problem.supply, problem.demand
        for costs, supply, demand in zip(*(draw(x, min(100, samples - first)) for x in figures)):
            padded[:m, :n], surplus = costs, supply.sum() - demand.sum()
            sides = np.append(supply, max(-surplus, 0)), np.append(demand, max(surplus, 0))
            optima.append(ot.emd2(*sides, padded, check_marginals=False))
    return np.array(optima)


def timed(run: Callable[[], np.ndarray], rounds: int) -> tuple[float, float, np.ndarray]:
    """The least seconds on the clock and of the processor, and the costs."""
    clock = processor = math.inf
    for _ in range(rounds):
        began = time.perf_counter(), time.process_time()
        costs = run()
        clock = min(clock, time.perf_counter() - began[0])
        processor = min(processor, time.process_time() - began[1])
    return clock, processor, costs


def compare(m: int, n: int, cover: float, samples: int) -> None:
    problem = roads(m, n, cover)
    theirs = timed(lambda: by_hand(problem, samples), 1)
    ours = timed(lambda: ft.simulate(problem, samples=samples).cost, 3)
    # The draws differ, so the means agree only within their sampling error.
    if abs(ours[2].mean() - theirs[2].mean()) > 6 * ours[2].std() / math.sqrt(samples):
        sys.exit(f"the means differ: {ours[2].mean()} and {theirs[2].mean()}")
    ratios = (times(theirs[k] / ours[k]) for k in (0, 1))
    row(f"{m}×{n}", f"{cover:.0%}", duration(theirs[0]), duration(ours[0]), *ratios)


def main(samples: int = 10_000) -> None:
    columns = "Size", "Supply to demand", "numpy and POT", "Ours", "Ratio", "In processor time"
    header(f"{samples:,} scenarios of road costs", *columns)
    for m, n in (6, 25), (50, 200):
        for cover in 1.0, 1.2:
            compare(m, n, cover, samples)
    small = roads(6, 25, 1.0)
    memory = peak_memory(lambda: str(ft.simulate(small, samples=1_000_000)))
    print(f"\nA million scenarios at 6×25, with their printed summary, take {memory}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

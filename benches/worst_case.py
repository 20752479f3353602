"""The proof of the worst case: how far it reaches, how long it takes, and how close it comes."""

import time

import numpy as np

import families
import fuzzytransport as ft
from measure import duration, header, row

SEEDS = range(10)


def problem(family: families.Family, m: int, n: int, seed: int) -> ft.Problem:
    """Every figure is uncertain by 10% to 40%."""
    rng = np.random.default_rng(seed)

    def spread(values: np.ndarray) -> np.ndarray:
        return values[..., None] * (1 + rng.uniform(0.1, 0.4, (*values.shape, 1)) * [-1, 1])

    return ft.Problem(*map(spread, family(rng, m, n)))


def main() -> None:
    columns = "Proved", "Median time", "Longest", "Highest ceiling / worst"
    header("The worst case at α = 0, on one thread", "Problem", *columns)
    shapes = {
        families.road: [(6, 25), (20, 20), (40, 40), (20, 100), (60, 60), (100, 100)],
        families.uniform: [(20, 20), (40, 40), (100, 100)],
    }
    for family, sizes in shapes.items():
        for m, n in sizes:
            proved, durations, gaps = 0, [], []
            for seed in SEEDS:
                case, start = problem(family, m, n, seed), time.perf_counter()
                span = ft.cost_range(case, [0], threads=1)
                durations.append(time.perf_counter() - start)
                gaps.append(span.ceiling[0] / span.worst[0])
                proved += span.exact[0]
            times = duration(np.median(durations)), duration(max(durations))
            row(
                f"{family.__name__} {m}×{n}",
                f"{proved} of {len(SEEDS)}",
                *times,
                f"{max(gaps):.2f}",
            )


if __name__ == "__main__":
    main()

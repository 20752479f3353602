"""The chain of cost against a measure, beside a solve for each corner and beside weighted sums.

python benches/tradeoff.py [--data DIR]
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

import fuzzytransport as ft
from measure import duration, header, race, row, times

# So many corners, evenly spread, are solved cold to stand for them all.
SAMPLE = 100


def drawn(m: int, n: int) -> ft.Problem:
    """Costs and a measure that are independent, which gives a long chain."""
    random = np.random.default_rng(0)
    demand = random.integers(10, 100, n)
    supply = random.multinomial(demand.sum(), np.full(m, 1 / m))
    costs, measure = random.uniform(1, 100, (2, m, n))
    return ft.Problem(costs, supply, demand, measures={"CO2": measure})


def cold_solve(problem: ft.Problem, points: np.ndarray) -> float:
    """The mean seconds of a solve for a weighted sum whose optimum is a corner, as is checked."""
    rates = -np.diff(points[:, 0]) / np.diff(points[:, 1])
    corners, spent = np.linspace(1, len(rates) - 1, SAMPLE).astype(int), []
    for k in corners:
        weight = (rates[k - 1] + rates[k]) / 2
        costs = problem.costs + weight * problem.measures["CO2"]
        weighted, seconds = ft.Problem(costs, problem.supply, problem.demand), []
        for _ in range(3):
            start = time.perf_counter()
            objective = ft.solve(weighted).objective
            seconds.append(time.perf_counter() - start)
        if not np.isclose(objective, points[k] @ [1, weight], rtol=1e-12, atol=0):
            sys.exit(f"corner {k} is not the optimum of its weighted sum")
        spent.append(min(seconds))
    return float(np.mean(spent))


def weighted_sums(tables: np.ndarray) -> np.ndarray:
    """Aneja and Nair's method, for an assignment with two tables of whole numbers."""

    def best(weights: tuple[int, int]) -> tuple[int, int]:
        rows, columns = linear_sum_assignment(weights[0] * tables[0] + weights[1] * tables[1])
        return tuple(tables[:, rows, columns].sum(1).tolist())

    def between(a: tuple[int, int], b: tuple[int, int]) -> list[tuple[int, int]]:
        weights = a[1] - b[1], b[0] - a[0]
        c = best(weights)
        is_below = np.dot(weights, c) < np.dot(weights, a)
        return [*between(a, c), c, *between(c, b)] if is_below else []

    heavy = int(np.ptp(tables)) * tables.shape[1] + 1
    first, last = best((heavy, 1)), best((1, heavy))
    points = np.array([first, *between(first, last), last] if first != last else [first])
    # A tie may give a point inside an edge.
    steps = np.diff(points, axis=0)
    is_straight = steps[:-1, 0] * steps[1:, 1] == steps[:-1, 1] * steps[1:, 0]
    return np.delete(points, 1 + np.flatnonzero(is_straight), axis=0)


def assignment_chain(tables: np.ndarray) -> np.ndarray:
    ones = np.ones(tables.shape[1])
    return ft.tradeoff(ft.Problem(tables[0], ones, ones, measures={"second": tables[1]})).points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder that holds two_costs/")
    parser.add_argument("--quick", action="store_true", help="only up to 100×300")
    options = parser.parse_args()
    header("A trade-off", "Problem", "Corners", "The chain", "A solve for each corner", "Ratio")
    for m, n in [(20, 60), (100, 300), (300, 1000)][: 2 if options.quick else 3]:
        problem = drawn(m, n)
        points = ft.tradeoff(problem).points
        ours = race({"ours": lambda x=problem: len(ft.tradeoff(x).points)})["ours"]
        cold = len(points) * cold_solve(problem, points)
        row(f"{m}×{n:,}", f"{len(points):,}", duration(ours), duration(cold), times(cold / ours))
    if not options.data:
        return
    columns = "Problem", "Corners", "Ours", "Weighted sums on scipy", "Ratio"
    header("Assignments with two costs", *columns)
    for path in sorted((options.data / "two_costs").glob("*.txt"), key=lambda x: x.stat().st_size):
        n, *cells = map(int, path.read_text().split())
        tables = np.reshape(cells, (2, n, n))
        if not np.array_equal(points := assignment_chain(tables), weighted_sums(tables)):
            sys.exit(f"the corners of {path.name} differ")
        runs = {
            "ours": lambda x=tables: len(assignment_chain(x)),
            "scipy": lambda x=tables: len(weighted_sums(x)),
        }
        ours, theirs = race(runs).values()
        row(path.stem, len(points), duration(ours), duration(theirs), times(theirs / ours))


if __name__ == "__main__":
    main()

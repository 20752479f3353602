"""Which warehouses to open: OR-Library's `capa`, beside HiGHS alone with the same time."""

import argparse
import gzip
import time
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import fuzzytransport as ft
from measure import duration, header, row

# By the capacity of a warehouse, as OR-Library lists them.
OPTIMA = {8000: 19240822.449, 10000: 18438046.543, 12000: 17765201.949, 14000: 17160439.012}


def read(path: Path, capacity: int) -> ft.Problem:
    """The file has the cost of all of a customer's demand, and a word for the capacity."""
    text = gzip.decompress(path.read_bytes()).decode().replace("capacity", str(capacity))
    numbers = np.array(text.split(), float)
    m, n = numbers[:2].astype(int)
    supply, opening = numbers[2 : 2 + 2 * m].reshape(m, 2).T
    customers = numbers[2 + 2 * m :].reshape(n, 1 + m).T
    return ft.Problem(customers[1:] / customers[0], supply, customers[0], opening_cost=opening)


def ours(problem: ft.Problem, seconds: float) -> tuple[float, float]:
    try:
        solution = ft.solve(problem, time_limit=seconds)
    except ft.TimeLimitError as error:
        solution = error.solution
    return solution.objective, solution.bound


def highs_alone(problem: ft.Problem, seconds: float) -> tuple[float, float]:
    """The strong model: each share of a demand is at most its warehouse's yes or no."""
    (m, n), eye = problem.shape, sparse.eye_array
    blocks = [
        [sparse.kron(np.ones((1, m)), eye(n)), None],
        [sparse.kron(eye(m), problem.demand[None]), -sparse.diags_array(problem.supply)],
        [eye(m * n), -sparse.kron(eye(m), np.ones((n, 1)))],
        [None, -sparse.csr_array(problem.supply[None])],
    ]
    matrix = sparse.block_array(blocks, format="csr")
    lower = np.r_[np.ones(n), np.full(m + m * n + 1, -np.inf)]
    upper = np.r_[np.ones(n), np.zeros(m + m * n), -problem.demand.sum()]
    costs = np.r_[(problem.costs * problem.demand).ravel(), problem.opening_cost]
    highs, count = highspy.Highs(), len(costs)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count), costs)
    highs.changeColsIntegrality(m, np.arange(m * n, count), np.ones(m, np.uint8))
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.run()
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds orlib/capa.txt.gz")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--capacities", type=int, nargs="+", choices=OPTIMA, default=OPTIMA)
    parser.add_argument("--only-ours", action="store_true")
    options = parser.parse_args()
    solvers = {"ours": ours} | ({} if options.only_ours else {"HiGHS alone": highs_alone})
    columns = "Capacity", "Solver", "Plan above the optimum", "Bound below it", "Time"
    header(f"capa, 100×1,000, within {options.seconds:g} s", *columns)
    for capacity in options.capacities:
        problem, best = read(options.data / "orlib/capa.txt.gz", capacity), OPTIMA[capacity]
        for name, solver in solvers.items():
            start = time.perf_counter()
            cost, bound = solver(problem, options.seconds)
            gaps = (round(x / best, 8) + 0.0 for x in (cost - best, best - bound))
            shown = (f"{x:.3%}" if np.isfinite(x) else "none" for x in gaps)
            row(capacity, name, *shown, duration(time.perf_counter() - start))


if __name__ == "__main__":
    main()

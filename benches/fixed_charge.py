"""Fixed costs on routes: problems of Sun and others, beside HiGHS alone with the same time."""

import argparse
import gzip
import time
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import fuzzytransport as ft
from measure import duration, header, row

# By Buson, Roberti and Toth.
BEST_KNOWN = {
    "N3004": 167074,
    "N3104": 178753,
    "N3204": 200059,
    "N3304": 239606,
    "N3404": 311985,
    "N3504": 449277,
    "N3604": 706189,
    "N3704": 1203084,
}


def read(path: Path) -> ft.Problem:
    """The file has the sizes, supplies, demands, unit costs and fixed costs."""
    numbers = np.array(gzip.decompress(path.read_bytes()).split(), float)
    m, n = numbers[:2].astype(int)
    supply, demand, costs, fixed = np.split(numbers[2:], np.cumsum([m, n, m * n]))
    return ft.Problem(costs.reshape(m, n), supply, demand, fixed_cost=fixed.reshape(m, n))


def ours(problem: ft.Problem, seconds: float) -> tuple[float, float]:
    try:
        solution = ft.solve(problem, time_limit=seconds)
    except ft.TimeLimitError as error:
        solution = error.solution
    return solution.objective, solution.bound


def highs_alone(problem: ft.Problem, seconds: float) -> tuple[float, float]:
    """Each route carries at most its yes or no times the smaller quantity at its ends."""
    (m, n), eye = problem.shape, sparse.eye_array
    most, count = np.minimum.outer(problem.supply, problem.demand).ravel(), m * n
    blocks = [
        [sparse.kron(eye(m), np.ones((1, n))), None],
        [sparse.kron(np.ones((1, m)), eye(n)), None],
        [eye(count), -sparse.diags_array(most)],
    ]
    matrix = sparse.block_array(blocks, format="csr")
    upper = np.r_[problem.supply, problem.demand, np.zeros(count)]
    lower = np.r_[upper[: m + n], np.full(count, -np.inf)]
    costs, highs = np.r_[problem.costs.ravel(), problem.fixed_cost.ravel()], highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.addVars(2 * count, np.zeros(2 * count), np.r_[most, np.ones(count)])
    highs.changeColsCost(2 * count, np.arange(2 * count), costs)
    highs.changeColsIntegrality(count, count + np.arange(count), np.ones(count, np.uint8))
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.run()
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="holds fixed/N3004.txt.gz etc.")
    parser.add_argument("--seconds", type=float, default=20.0)
    parser.add_argument("--problems", nargs="+", choices=BEST_KNOWN, default=BEST_KNOWN)
    parser.add_argument("--only-ours", action="store_true")
    options = parser.parse_args()
    solvers = {"ours": ours} | ({} if options.only_ours else {"HiGHS alone": highs_alone})
    columns = "Problem", "Solver", "Plan above the best known", "Bound below it", "Time"
    header(f"Fixed costs, 50×100, within {options.seconds:g} s", *columns)
    gaps = {name: [] for name in solvers}
    for label in options.problems:
        problem, best = read(options.data / f"fixed/{label}.txt.gz"), BEST_KNOWN[label]
        for name, solver in solvers.items():
            start = time.perf_counter()
            cost, bound = solver(problem, options.seconds)
            gaps[name].append((cost / best - 1, 1 - bound / best))
            shown = (f"{x:.2%}" for x in gaps[name][-1])
            row(label, name, *shown, duration(time.perf_counter() - start))
    for name, pairs in gaps.items():
        row("mean", name, *(f"{x:.2%}" for x in np.mean(pairs, axis=0)), "")


if __name__ == "__main__":
    main()

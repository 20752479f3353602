"""What the benchmarks of yes/no choices share: a solve under a time limit, ours or HiGHS's."""

import argparse
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

import fuzzytransport as ft
from measure import duration, header, row

# A plan's cost, and the proved bound.
Result = tuple[float, float]


def parser(description: str, data: str, seconds: float) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    made.add_argument("--data", type=Path, required=True, help=f"holds {data}")
    made.add_argument("--seconds", type=float, default=seconds)
    made.add_argument("--only-ours", action="store_true")
    return made


def ours(problem: ft.Problem, seconds: float) -> Result:
    try:
        solution = ft.solve(problem, time_limit=seconds)
    except ft.TimeLimitError as error:
        solution = error.solution
    return solution.objective, solution.bound


def by_highs(
    costs: np.ndarray,
    most: np.ndarray,
    integers: int,
    rows: tuple[np.ndarray, sparse.csr_array, np.ndarray],
    seconds: float,
) -> Result:
    """The last so many columns are `integers`. The `rows` are a matrix between its two bounds."""
    highs, count, (lower, matrix, upper) = highspy.Highs(), len(costs), rows
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.addVars(count, np.zeros(count), most)
    highs.changeColsCost(count, np.arange(count), costs)
    whole = np.arange(count - integers, count)
    highs.changeColsIntegrality(integers, whole, np.ones(integers, np.uint8))
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.run()
    return highs.getInfo().objective_function_value, highs.getInfo().mip_dual_bound


def contest(
    title: str,
    cases: Iterable[tuple[object, ft.Problem, float]],
    highs_alone: Callable[[ft.Problem, float], Result],
    options: argparse.Namespace,
) -> None:
    """Each case has a label, a problem, and the best cost that is known for it."""
    solvers = {"ours": ours} | ({} if options.only_ours else {"HiGHS alone": highs_alone})
    columns = "Problem", "Solver", "Plan above the best known", "Bound below it", "Time"
    header(f"{title}, within {options.seconds:g} s", *columns)
    gaps = {name: [] for name in solvers}

    def shown(shares: Iterable[float]) -> list[str]:
        return [f"{round(x, 8) + 0.0:.3%}" if np.isfinite(x) else "none" for x in shares]

    for label, problem, best in cases:
        for name, solver in solvers.items():
            start = time.perf_counter()
            cost, bound = solver(problem, options.seconds)
            gaps[name].append((cost / best - 1, 1 - bound / best))
            row(label, name, *shown(gaps[name][-1]), duration(time.perf_counter() - start))
    for name, pairs in gaps.items():
        row("mean", name, *shown(np.mean(pairs, axis=0)), "")

"""Fixed costs on routes: problems of Sun and others, beside HiGHS alone with the same time."""

import gzip
from pathlib import Path

import numpy as np
from scipy import sparse

import choices
import fuzzytransport as ft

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


def highs_alone(problem: ft.Problem, seconds: float) -> choices.Result:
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
    costs = np.r_[problem.costs.ravel(), problem.fixed_cost.ravel()]
    rows = lower, matrix, upper
    return choices.by_highs(costs, np.r_[most, np.ones(count)], count, rows, seconds)


def main() -> None:
    parser = choices.parser(__doc__, "fixed/N3004.txt.gz etc.", 20)
    parser.add_argument("--problems", nargs="+", choices=BEST_KNOWN, default=BEST_KNOWN)
    options = parser.parse_args()
    cases = ((x, read(options.data / f"fixed/{x}.txt.gz"), BEST_KNOWN[x]) for x in options.problems)
    choices.contest("Fixed costs, 50×100", cases, highs_alone, options)


if __name__ == "__main__":
    main()

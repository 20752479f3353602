"""Which warehouses to open: OR-Library's `capa`, beside HiGHS alone with the same time."""

import gzip
from pathlib import Path

import numpy as np
from scipy import sparse

import choices
import fuzzytransport as ft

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


def highs_alone(problem: ft.Problem, seconds: float) -> choices.Result:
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
    return choices.by_highs(costs, np.ones(len(costs)), m, (lower, matrix, upper), seconds)


def main() -> None:
    parser = choices.parser(__doc__, "orlib/capa.txt.gz", 30)
    parser.add_argument("--capacities", type=int, nargs="+", choices=OPTIMA, default=OPTIMA)
    options = parser.parse_args()
    path = options.data / "orlib/capa.txt.gz"
    cases = ((x, read(path, x), OPTIMA[x]) for x in options.capacities)
    choices.contest("capa, 100×1,000", cases, highs_alone, options)


if __name__ == "__main__":
    main()

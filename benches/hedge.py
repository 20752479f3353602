"""A hedge beside HiGHS, which gets each quantity's mean cost as 32 straight pieces.

python benches/hedge.py
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import fuzzytransport as ft
from measure import duration, header, race, row, times

PIECES, SHORTAGE, EXCESS = 32, 150, 10


def problem(m: int, n: int, seed: int, capacity: float | None = None) -> ft.Problem:
    """Road costs, and every figure a triangle that reaches 10% to 40% down and up."""
    random = np.random.default_rng(seed)

    def triangles(likely: np.ndarray) -> np.ndarray:
        below, above = random.uniform(0.1, 0.4, (2, *likely.shape))
        return np.stack([likely * (1 - below), likely, likely * (1 + above)], axis=-1)

    plants, customers = random.random((m, 1, 2)), random.random((n, 2))
    costs = 5 + 100 * np.linalg.norm(plants - customers, axis=-1)
    demand, shares = random.uniform(10, 100, n), random.uniform(1, 3, m)
    figures = costs, 1.15 * demand.sum() * shares / shares.sum(), demand
    return ft.Problem(*map(triangles, figures), shortage_cost=SHORTAGE, capacity=capacity)


def by_highs(given: ft.Problem) -> float:
    (m, n), (a, b, c) = given.shape, np.vstack([given.supply, given.demand]).T[..., None]
    under = np.r_[np.zeros(m), np.full(n, SHORTAGE)][:, None]
    over = np.r_[np.full(m, SHORTAGE), np.full(n, EXCESS)][:, None]
    # One piece reaches the least that can occur, and the others have equal chances.
    half = np.linspace(0, 1, PIECES // 2 + 1)
    ends = np.hstack([0 * a, a + half * (b - a), b + half[1:] * (c - b)])
    covered = np.r_[0, (np.arange(PIECES) + 0.5) / PIECES]
    slopes = over * covered - under * (1 - covered)
    lines = sparse.vstack(
        [sparse.kron(sparse.eye(m), np.ones(n)), sparse.kron(np.ones(m), sparse.eye(n))]
    )
    pieces = sparse.kron(sparse.eye(m + n), np.ones(PIECES + 1))
    room = np.inf if given.capacity is None else given.capacity.flat[0]
    most = np.r_[np.full(m * n, room), np.diff(ends).ravel()]
    found = linprog(
        np.r_[(given.costs @ [0.25, 0.5, 0.25]).ravel(), slopes.ravel()],
        A_eq=sparse.hstack([lines, -pieces]),
        b_eq=np.zeros(m + n),
        bounds=np.c_[np.zeros(len(most)), most],
    )
    return found.fun + (under * (a + 2 * b + c) / 4).sum()


def main() -> None:
    header("A hedge", "Problem", "Ours", "HiGHS", "Ratio")
    cases = [(6, 25, None), (50, 200, None), (100, 1000, None), (100, 1000, 30)]
    for m, n, capacity in cases:
        given = problem(m, n, 0, capacity)
        runs = {
            "ours": lambda x=given: ft.hedge(x, excess_cost=EXCESS).objective,
            "HiGHS": lambda x=given: by_highs(x),
        }
        # Straight pieces lie a little above the curve.
        ours, theirs = race(runs, tolerance=1e-3).values()
        title = f"{m}×{n:,}" + ", capacities" * bool(capacity)
        row(title, duration(ours), duration(theirs), times(theirs / ours))


if __name__ == "__main__":
    main()

"""The shapes for which the core has a way of its own: many ties, and large sparse networks."""

import numpy as np
import ot
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import fuzzytransport as ft
from certificates import assert_optimal
from support import assert_certificate

M, N = 110, 135


def tied(kind, rng):
    lengths = cdist(rng.random((M, 2)), rng.random((N, 2)))
    capped = np.minimum(lengths, 0.1)
    return {
        "capped": capped,
        "capped by rows": capped + rng.integers(9, size=(M, 1)),
        "capped, some closed or dearer": capped
        + rng.choice([0, 5, np.inf], (M, N), p=[0.96, 0.02, 0.02]),
        "diagonal": 1 - np.eye(M, N),
        "sums": np.add.outer(rng.uniform(0, 100, M), rng.uniform(0, 100, N)),
        "sums, some closed": np.add.outer(rng.uniform(0, 100, M), rng.uniform(0, 100, N))
        + rng.choice([0, np.inf], (M, N), p=[0.9, 0.1]),
        "sums, with a few bargains": np.add.outer(rng.uniform(9, 100, M), rng.uniform(0, 100, N))
        - 5 * (rng.random((M, N)) < 0.001),
        "sums in zones": np.add.outer(rng.uniform(0, 100, M), rng.uniform(0, 100, N))
        + np.outer(rng.integers(2, size=M), rng.integers(2, size=N)),
        "sums, with tiny gains": np.add.outer(rng.integers(9, size=M), rng.integers(9, size=N))
        - 1e-12 * (lengths < 0.1),
        "large integers": 2.0**52 - (lengths < 0.05) + rng.integers(3, size=N),
    }[kind]


@pytest.mark.parametrize(
    "kind",
    [
        "capped",
        "capped by rows",
        "capped, some closed or dearer",
        "diagonal",
        "sums",
        "sums, some closed",
        "sums, with a few bargains",
        "sums in zones",
        "sums, with tiny gains",
        "large integers",
    ],
)
def test_many_ties_have_an_exact_certificate(kind):
    rng = np.random.default_rng(0)
    for extra, sign in (0, 1), (300, -1), (-300, 1):
        costs, supply = tied(kind, rng), rng.integers(0, 50, M)
        costs = np.where(np.isinf(costs), costs, sign * costs)
        demand = rng.multinomial(supply.sum() + extra, np.ones(N) / N)
        solution = ft.solve(ft.Problem(costs, supply, demand, maximize=sign < 0))
        assert_optimal(solution, costs.tolist(), [*supply.tolist(), *demand.tolist()])
        if kind.startswith("capped"):
            assert_certificate(solution, costs, supply, demand)


@pytest.mark.parametrize("reach", [3, 3500])
def test_a_large_sparse_problem_agrees_with_pot(reach):
    rng, size = np.random.default_rng(1), 3500
    tails = np.repeat(np.arange(size), 5)
    ends = tails, (tails + rng.integers(reach, size=len(tails))) % size
    costs = sparse.csr_array((rng.integers(1, 1000, len(tails)).astype(float), ends))
    supply, demand = (np.bincount(x, np.arange(len(tails)) % 7 + 1.0, size) for x in ends)
    costs.resize((size, size))
    expected = ot.emd(supply, demand, costs.tocoo(), numItermax=10**8, log=True)[1]["cost"]
    assert ft.solve(ft.Problem(costs, supply, demand)).objective == pytest.approx(expected, abs=0.5)


def narrow(kind, rng, size=2600):
    """Each source reaches a few destinations near its own place in a row. Some plan exists."""
    steps = {"forward": range(4), "wide": range(-3, 4)}.get(kind, range(-2, 3))
    tails = np.repeat(np.arange(size), len(steps))
    heads = tails + np.tile(steps, size)
    heads = heads % size if kind == "ring" else heads
    is_kept = (heads >= 0) & (heads < size) & ((kind != "islands") | (tails // 50 == heads // 50))
    tails, heads = tails[is_kept], heads[is_kept]
    is_used = (rng.random(len(tails)) < 0.2) | ((tails == heads) & (kind != "tight"))
    plan = rng.integers(1, 100, len(tails)) * is_used
    supply, demand = (np.bincount(ends, plan, size) for ends in (tails, heads))
    supply += {"surplus": 9, "small surplus": np.arange(size) == 7}.get(kind, 0)
    demand += 9 * (kind == "shortage")
    costs = rng.integers(1, 4 if kind == "ties" else 1000, len(tails))
    if kind == "shuffled":
        rows, columns = rng.permutation(size), rng.permutation(size)
        tails, heads = rows[tails], columns[heads]
        supply, demand = supply[rows.argsort()], demand[columns.argsort()]
    return ft.Routes(tails, heads, costs, shape=(size, size)), supply, demand


def by_pot(routes, supply, demand):
    """The optimum, with a dummy line on each side."""
    (m, n), excess = routes.shape, supply.sum() - demand.sum()
    rows = np.r_[routes.rows, np.arange(m), np.full(n, m)]
    columns = np.r_[routes.columns, np.full(m, n), np.arange(n)]
    costs = sparse.coo_array((np.r_[routes.costs, np.zeros(m + n)], (rows, columns)))
    quantities = np.r_[supply, max(-excess, 0)], np.r_[demand, max(excess, 0)]
    return ot.emd(*quantities, costs, numItermax=10**8, log=True)[1]["cost"]


@pytest.mark.parametrize(
    "kind",
    [
        *("plain", "shuffled", "wide", "forward", "ring", "islands", "tight", "ties"),
        *("surplus", "small surplus", "shortage"),
    ],
)
def test_a_long_and_narrow_problem_agrees_with_pot(kind):
    routes, supply, demand = narrow(kind, np.random.default_rng(2))
    alone, shared = (ft.solve(ft.Problem(routes, supply, demand), threads=t) for t in (1, 3))
    assert alone.objective == pytest.approx(by_pot(routes, supply, demand), abs=0.5)
    assert alone.shipments == shared.shipments
    costs = routes.costs + 50 * (np.arange(len(routes.costs)) % 9 == 0)
    dearer = ft.Routes(routes.rows, routes.columns, costs, shape=routes.shape), supply, demand
    changed = ft.solve(ft.Problem(*dearer), warm_start=alone)
    assert changed.objective == pytest.approx(by_pot(*dearer), abs=0.5)


def test_a_narrow_start_is_no_guide_to_a_surplus():
    routes, supply, demand = narrow("plain", np.random.default_rng(2))
    earlier = ft.solve(ft.Problem(routes, supply, demand))
    problem = ft.Problem(routes, supply + (np.arange(len(supply)) == 7), demand)
    assert earlier.stats.start == "narrow"
    assert ft.solve(problem, warm_start=earlier).stats.pivots <= ft.solve(problem).stats.pivots


def test_a_long_and_narrow_problem_without_a_plan_is_refused():
    routes, supply, demand = narrow("plain", np.random.default_rng(2))
    supply[100] += 2000
    demand[2000] += 2000
    with pytest.raises(ft.InfeasibleError):
        ft.solve(ft.Problem(routes, supply, demand))

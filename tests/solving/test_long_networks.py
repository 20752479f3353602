"""Large networks with long loops and rare entering arcs, and listed assignments with prices."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching, maximum_flow

import fuzzytransport as ft
from soak_flows import judge


def assert_proved(problem, tails, heads, costs):
    """The plan is feasible, and costs no more than the bound that its potentials give."""
    solution, supply, demand = ft.solve(problem), problem.supply, problem.demand
    flows, u, v = solution.flows, solution.u, solution.v
    rooms = np.broadcast_to(
        supply.sum() if problem.capacity is None else problem.capacity, len(flows)
    )
    sent = supply - solution.unused_supply - np.bincount(tails, flows, len(supply))
    received = demand - solution.unmet_demand - np.bincount(heads, flows, len(demand))
    assert ((flows >= 0) & (flows <= rooms)).all()
    assert np.allclose(sent, received if isinstance(problem, ft.Network) else 0)
    assert isinstance(problem, ft.Network) or np.allclose(received, 0)
    price = problem.shortage_cost
    if price is None:
        price = 0 if supply.sum() < demand.sum() else np.inf
    may_keep = supply.sum() > demand.sum() or problem.shortage_cost is not None
    bound = supply @ np.minimum(u, 0 if may_keep else np.inf) + demand @ np.minimum(v, price)
    bound += rooms @ np.minimum(costs - u[tails] - v[heads], 0)
    assert solution.objective == pytest.approx(bound, rel=1e-10)


def road(kind, rng, size=6200):
    """Towns along one road, which its first end supplies, or both ends."""
    tails, heads = np.arange(size - 1), np.arange(1, size)
    supply, terms = np.zeros(size), {}
    supply[0] = {"shortage": 0.7, "two ends": 0.6}.get(kind, 1) * size
    if kind == "two ends":
        tails, heads, supply[-1] = np.r_[tails, heads], np.r_[heads, tails], supply[0]
    elif kind == "two lanes":
        tails, heads = np.tile(tails, 2), np.tile(heads, 2)
        capacity = np.r_[rng.integers(1, size, size - 1), np.full(size - 1, 0.7 * size)]
        terms = {"capacity": capacity, "shortage_cost": 100 * size}
    elif kind == "priced":
        terms = {"shortage_cost": 25 * size}
    return ft.Network(tails, heads, rng.uniform(1, 99, len(tails)), supply, np.ones(size), **terms)


@pytest.mark.parametrize("kind", ["two ends", "two lanes", "priced", "shortage"])
def test_a_long_road(kind):
    network = road(kind, np.random.default_rng(1))
    assert_proved(network, network.tails, network.heads, network.costs)


def band(rng, size=4000):
    """Each source reaches the 15 nearest destinations in a row. Some plan exists."""
    tails = np.repeat(np.arange(size), 15)
    heads = tails + np.tile(np.arange(-7, 8), size)
    tails, heads = (ends[(heads >= 0) & (heads < size)] for ends in (tails, heads))
    plan = rng.integers(1, 101, len(tails)) * ((rng.random(len(tails)) < 0.2) | (tails == heads))
    return tails, heads, np.bincount(tails, plan), np.bincount(heads, plan)


def test_a_band_of_equal_costs_needs_few_passes():
    tails, heads, supply, demand = band(np.random.default_rng(0))
    solution = ft.solve(
        ft.Problem(ft.Routes(tails, heads, np.ones(len(tails)), shape=(4000, 4000)), supply, demand)
    )
    assert solution.objective == supply.sum()
    assert solution.stats.passes <= 8


@pytest.mark.parametrize("capacity", [None, 100])
@pytest.mark.parametrize("hauled", [300, 3000])
def test_goods_that_must_cross_a_whole_band(hauled, capacity):
    tails, heads, supply, demand = band(rng := np.random.default_rng(0))
    supply[100:110] += hauled / 10
    demand[-110:-100] += hauled / 10
    routes = ft.Routes(tails, heads, rng.integers(1, 1001, len(tails)), shape=(4000, 4000))
    problem = ft.Problem(routes, supply, demand, capacity=capacity)
    rooms = np.full(len(tails), capacity or 10**6)
    lines, start, end = np.arange(size := len(supply)), 2 * size, 2 * size + 1
    ends = (
        np.r_[tails, np.full(size, start), size + lines],
        np.r_[size + heads, lines, np.full(size, end)],
    )
    graph = sparse.csr_array((np.r_[rooms, supply, demand].astype(np.int32), ends), (end + 1,) * 2)
    missing = supply.sum() - maximum_flow(graph, start, end).flow_value
    assert (missing > 0) == (hauled == 3000)
    if not missing:
        assert_proved(problem, tails, heads, routes.costs)
        return
    with pytest.raises(ft.InfeasibleError) as caught:
        ft.solve(problem)
    sources, destinations = (
        np.isin(lines, x) for x in (caught.value.sources, caught.value.destinations)
    )
    excess = supply[sources].sum() - demand[destinations].sum()
    if excess < 0:
        excess, sources, destinations = -excess, ~sources, ~destinations
    assert caught.value.missing == missing
    assert excess - rooms[sources[tails] & ~destinations[heads]].sum() == missing


def scattered(rng, m, n, each):
    ends = np.repeat(np.arange(m), each), rng.integers(n, size=each * m)
    return sparse.csr_array((rng.random(each * m), ends), shape=(m, n))


@pytest.mark.parametrize("shape", [(600, 600), (400, 700), (700, 400)])
@pytest.mark.parametrize("limit", [0.1, 0.5, 30, None])
def test_listed_pairs_with_leftovers_need_few_pivots(shape, limit):
    costs = scattered(np.random.default_rng(3), *shape, each=2 if limit is None else 6)
    pairs = ft.assign(costs, limit=limit, partial=True)
    assert judge(pairs.solution.problem, lambda: pairs.solution)
    assert pairs.solution.stats.start == "augmenting-paths"
    assert pairs.solution.stats.pivots < 100
    assert limit or len(pairs.rows) == (maximum_bipartite_matching(costs) >= 0).sum()


def test_listed_pairs_with_any_prices_and_capacities():
    for rng in map(np.random.default_rng, range(200)):
        m, n = rng.integers(1, 9, 2)
        costs, unit = scattered(rng, m, n, 3).tocoo(), rng.choice([1, 2.5])
        surplus_cost, shortage_cost = (
            np.where(rng.random(x) < rng.choice([0, 0, 0.5, 1]), np.inf, rng.integers(4, size=x))
            for x in (m, n)
        )
        problem = ft.Problem(
            ft.Routes(costs.row, costs.col, np.rint(4 * costs.data) - 1, shape=(m, n)),
            np.full(m, unit),
            np.full(n, unit),
            capacity=rng.choice([0, 1, 2.5, np.inf], costs.nnz) if rng.random() < 0.5 else None,
            surplus_cost=surplus_cost,
            shortage_cost=shortage_cost,
            maximize=bool(rng.integers(2)),
        )
        judge(problem)

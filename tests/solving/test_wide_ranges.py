"""Costs that span many powers of ten, in a matrix and between points, take no undue work."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import certificates
import fuzzytransport as ft


def draw(size, seed=0):
    rng = np.random.default_rng(seed)
    supply = rng.integers(1, 100, size)
    return *rng.random((2, size, 2)), supply, rng.permutation(supply)


@pytest.mark.parametrize("steepness", [-60, 150])
def test_exponential_costs_are_solved_to_each_route_s_own_tolerance(steepness):
    a, b, supply, demand = draw(60)
    # The judge counts in multiples of 2^-200.
    costs = 2.0**40 * np.exp(steepness * cdist(a, b, "sqeuclidean"))
    solution = ft.solve(ft.Problem(costs, supply, demand))
    certificates.assert_optimal(solution, costs.tolist(), [*supply.tolist(), *demand.tolist()])


def test_the_price_of_the_artificial_arcs_does_not_drown_tiny_costs():
    a, b, supply, demand = draw(400)
    costs = np.exp(-150 * cdist(a, b, "sqeuclidean"))
    assert ft.solve(ft.Problem(costs, supply, demand)).stats.pivots < 40_000


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean"])
def test_a_remote_pair_of_points_leaves_the_others_their_plan(metric):
    a, b, supply, demand = draw(1500)
    near = ft.solve(ft.Problem(ft.Distances(a, b, metric=metric), supply, demand))
    points = ft.Distances(*(np.vstack([x, [1e12, 0]]) for x in (a, b)), metric=metric)
    solution = ft.solve(ft.Problem(points, [*supply, 7], [*demand, 7]))
    assert solution.objective == pytest.approx(near.objective, rel=1e-12)
    assert solution.stats.pivots < 1500


def test_a_warm_start_between_points_is_dropped_if_the_quantities_change_throughout():
    a, b, supply, demand = draw(400)
    points = ft.Distances(a, b)
    first = ft.solve(ft.Problem(points, supply, demand))
    nudged = supply + np.eye(1, 400, dtype=int)[0]
    for new, start in (nudged, "warm"), (supply[::-1], "multiscale"):
        assert ft.solve(ft.Problem(points, new, demand), warm_start=first).stats.start == start


@pytest.mark.parametrize("seed", range(12))
def test_marginal_values_between_points_are_those_of_the_matrix_in_a_degenerate_plan(seed):
    a, b, supply, demand = draw(40, seed)
    points = ft.Distances(a, b)
    figures = 1 + supply % 2 + (np.arange(40) < seed % 3), 1 + demand % 2
    ours, theirs = (
        ft.assess(ft.solve(ft.Problem(costs, *figures))) for costs in (points, points.to_matrix())
    )
    assert ours.marginal_supply == pytest.approx(theirs.marginal_supply, abs=1e-12)
    assert ours.marginal_demand == pytest.approx(theirs.marginal_demand, abs=1e-12)

"""Figures that must stay right beside huge costs, awkward fractions and cancelling products."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import block_diag

import fuzzytransport as ft
from certificates import assert_best_plan, assert_infeasible_nested, assert_optimal

M = 1e15
FORBIDDING = [[15.1, M, 0.7, M], [16.46, M, 4.99, M], [M, 8.47, M, 16.55]]


@pytest.mark.parametrize(("huge", "unit"), [(1e25, 1), (1e25, 0.01), (1e200, 1), (1e15, 1e-290)])
def test_an_exact_worst_case_ignores_an_unused_huge_cost(huge, unit):
    rng, checked = np.random.default_rng(0), 0
    for _ in range(12):
        costs = rng.integers(1, 30, (4, 4)) * float(unit)
        costs[tuple(rng.integers(4, size=2))] = huge
        ends = np.cumsum(rng.integers(1, 3, (8, 2)), 1)
        scenarios = np.array([*itertools.product(*(range(a, b + 1) for a, b in ends))])
        scenarios = scenarios[scenarios[:, :4].sum(1) >= scenarios[:, 4:].sum(1)]
        worst = ft.solve_many(costs[None], scenarios[:, :4], scenarios[:, 4:]).objective.max()
        span = ft.cost_range(ft.Problem(costs, ends[:4], ends[4:]), [0], method="exact")
        assert span.worst[0] == pytest.approx(worst, rel=1e-13, abs=0)
        checked += worst < huge
    assert checked >= 8


def test_equal_shares_balance():
    for m, n in [(27, 16), *itertools.combinations(range(1, 70), 2)]:
        solution = ft.solve(ft.Problem(np.ones((m, n)), np.full(m, 1 / m), np.full(n, 1 / n)))
        assert not solution.unmet_demand.any()
        assert not solution.unused_supply.any()
        assert solution.shipments.quantities.min() > 0.999 / (m * n)


@pytest.mark.parametrize("model", ["ranked", "feasible"])
def test_equal_shares_in_separate_regions_have_a_plan_and_a_range(model):
    costs = block_diag(np.ones((27, 16)), np.ones((16, 27)))
    shares = np.r_[np.full(27, 1 / 27), np.full(16, 1 / 16)]
    problem = ft.Problem(np.where(costs, 1, np.inf), shares, shares[::-1])
    assert ft.solve(problem, model=model).objective == pytest.approx(2, rel=1e-13)
    span = ft.cost_range(problem, [0])
    assert [*span.best, *span.worst] == pytest.approx([2, 2], rel=1e-13)


def test_decimals_of_thirteen_digits_stay_decimals():
    solution = ft.solve(ft.Problem([[1, 2]], [12345678901.23], [12345678901.1, 0.12]))
    assert solution.plan.tolist() == [[12345678901.1, 0.12]]
    assert solution.unused_supply.tolist() == [0.01]


@pytest.mark.parametrize(
    "start", ["auto", "vogel", "least-cost", "north-west", "row-minimum", "russell"]
)
def test_an_empty_forbidden_route_is_not_in_the_potentials(start):
    solution = ft.solve(ft.Problem(FORBIDDING, [1, 2, 2], [2, 1, 1, 3]), start=start)
    assert np.abs(np.r_[solution.u, solution.v]).max() < 100
    reduced = np.array(FORBIDDING) - solution.u[:, None] - solution.v
    assert reduced.min() > -1e-12
    assert np.abs(reduced[solution.plan > 0]).max() < 1e-12
    assert solution.v.max() <= 0
    ranges = ft.sensitivity(solution)
    for cell in np.ndindex(3, 4):
        moved = np.array(FORBIDDING)
        moved[cell] = max(ranges.lower[cell], -1e3) + 1e-9
        assert_best_plan(solution, moved.tolist(), [1, 2, 2, 2, 1, 1, 3])
    assert start != "auto" or ranges.lower[1, 2] == pytest.approx(2.06, abs=1e-12)


def test_intervals_keep_their_digits_beside_a_huge_cost_that_ships():
    costs = [[M, M], [1.01, 2.07], [3.3, M]]
    ranges = ft.sensitivity(ft.solve(ft.Problem(costs, [1, 3, 1], [3, 2])))
    # The third source would take the second destination at 3.3 − 1.01 + 2.07.
    assert ranges.lower[2, 1] == pytest.approx(4.36, abs=1e-12)


@pytest.mark.parametrize("size", [2**30 + 1, 2**52 + 1, 94906267])
def test_products_that_cancel_are_not_rounded(size):
    costs, quantities = [[size, None], [None, -size]], [size, size - 1]
    problem = ft.Problem(costs, quantities, quantities)
    for solution in ft.solve(problem), ft.solve(problem, model="feasible"):
        assert solution.objective == size
        assert solution.cost.corners == (size,) * 4
        assert solution.cost.cut(0.5) == (size, size)
    batch = ft.solve_many([costs], [quantities], [quantities])
    assert [*batch.objective, *batch.cost[0]] == [size] * 5
    assert ft.cost_range(problem, [0]).worst[0] == size
    assert ft.explain(problem).modi_rounds[-1].cost.rank == size


def test_the_judge_rejects_a_rounded_objective_and_a_wide_interval():
    solution = ft.solve(ft.Problem(FORBIDDING, [1, 2, 2], [2, 1, 1, 3]))
    moved = np.array(FORBIDDING)
    moved[1, 2] = 2.0
    with pytest.raises(AssertionError, match="a cycle improves"):
        assert_best_plan(solution, moved.tolist(), [1, 2, 2, 2, 1, 1, 3])
    solution.__dict__["objective"] = float(Fraction(solution.objective) * (1 + Fraction(1, 2**45)))
    with pytest.raises(AssertionError):
        assert_optimal(solution, FORBIDDING, [1, 2, 2, 2, 1, 1, 3])


def test_the_feasible_model_proves_that_it_has_no_plan():
    rng, kinds = np.random.default_rng(0), set()
    for _ in range(1500):
        m, n = rng.integers(2, 4, 2)
        costs = np.where(rng.random((m, n, 1)) < 0.35, np.inf, np.ones(4))
        quantities = np.sort(rng.integers(0, 6, (m + n, 4)))
        try:
            ft.solve(ft.Problem(costs, quantities[:m], quantities[m:]), model="feasible")
        except ft.InfeasibleError as error:
            assert_infeasible_nested(error, costs.tolist(), quantities.tolist())
            kinds.add(("may only grow" in str(error), "must be shipped" in str(error)))
    assert len(kinds) == 4


def test_tiny_quantities_that_add_up_have_a_plan_beside_huge_ones():
    costs = [[1, None, None], [None, 1, 1]]
    for tiny in np.linspace(1e-9, 2e-9, 20):
        solution = ft.solve(ft.Problem(costs, [2e12 / 3, 2 * tiny], [4e12, tiny, tiny]))
        assert solution.plan[1] == pytest.approx([0, tiny, tiny], rel=1e-12, abs=0)


def test_tiny_quantities_that_add_up_are_a_scenario_beside_huge_ones():
    costs = [[1, None], [None, 1], [None, 1]]
    for tiny in np.linspace(1e-9, 2e-9, 20):
        span = ft.cost_range(ft.Problem(costs, [2e12, tiny, tiny], [2e12, 2 * tiny]), [1])
        assert [*span.best, *span.worst] == pytest.approx([2e12] * 2, rel=4e-15)


def test_a_plan_whose_smallest_amounts_are_only_rounding_can_be_assessed():
    costs = np.full((4, 6), 1e15)
    costs[0, 4], costs[1, 0], costs[3, 2:] = 4.7, 17.23, [9.58, 14.73, 3.79, 1.34]
    costs[2, [0, 1, 4, 5]] = 26.85, 4.93, 11.35, 18.79
    supply, demand = [1 / 3, 0, 1e-9, 1e12], [0, 1 / 3, 1e-9, 1e12, 1 / 3, 1e-9]
    assert ft.assess(ft.solve(ft.Problem(costs, supply, demand))).optimal_from == 0

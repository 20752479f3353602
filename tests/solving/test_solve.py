"""Larger problems, which take the merged, scaled and threaded paths, judged independently."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import fuzzytransport as ft
import soak
from certificates import assert_infeasible, assert_optimal
from support import as_sparse, assert_certificate, highs


def instance(kind, m, n, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.random((m, 2)), rng.random((n, 2))
    costs = {
        "uniform": lambda: rng.integers(1, 1000, (m, n)) * 1.0,
        "ties": lambda: rng.integers(-1, 3, (m, n)) * 1.0,
        "road": lambda: cdist(*points),
        "manhattan": lambda: cdist(*points, "cityblock"),
        "product": lambda: np.outer(points[0][:, 0], points[1][:, 0]),
        "closed": lambda: np.where(rng.random((m, n)) < 0.6, np.inf, cdist(*points)),
    }[kind]()
    supply = rng.integers(0, 100, m) * float(n)
    return costs, supply, rng.multinomial(supply.sum(), rng.dirichlet(np.full(n, 3))) * 1.0


KINDS = ["uniform", "ties", "road", "manhattan", "product", "closed"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(1250, 1300), (30, 4000), (4000, 30), (150, 200), (1, 900)])
def test_dual_certificate(kind, shape):
    costs, supply, demand = instance(kind, *shape)
    if shape[0] == 1:
        costs[np.isinf(costs)] = 7
    for factor, maximize in (1, False), (1.3, True), (0.8, False):
        problem = ft.Problem(costs, supply * factor, demand, maximize=maximize)
        assert_certificate(ft.solve(problem), costs, supply * factor, demand)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "start", ["auto", "vogel", "least-cost", "north-west", "row-minimum", "russell"]
)
def test_against_highs(kind, start):
    costs, supply, demand = instance(kind, 50, 70, seed=1)
    for given in costs, as_sparse(costs):
        solution = ft.solve(ft.Problem(given, supply * 1.1, demand), start=start)
        assert solution.objective == pytest.approx(highs(costs, supply * 1.1, demand), rel=1e-7)


@pytest.mark.parametrize("size", [5, 30, 150, 500])
@pytest.mark.parametrize(("cost_power", "amount_power"), [(900, 0), (-900, 0), (0, 900), (0, -900)])
def test_the_scale_of_the_numbers_changes_nothing(size, cost_power, amount_power):
    costs, supply, demand = instance("road", size, size)
    expected = ft.solve(ft.Problem(costs, supply, 1.25 * demand)).plan
    scaled = np.ldexp(costs, cost_power), *np.ldexp([supply, 1.25 * demand], amount_power)
    assert np.array_equal(np.ldexp(ft.solve(ft.Problem(*scaled)).plan, -amount_power), expected)


def test_threads_change_nothing():
    problem = ft.Problem(*instance("manhattan", 900, 900))
    assert ft.solve(problem, threads=1).shipments == ft.solve(problem, threads=3).shipments


def test_awkward_problems_through_every_entry_point():
    outcomes = {soak.trial(seed, False) for seed in range(4000)}
    assert {name for name, solved in outcomes if solved} == {x.__name__ for x in soak.ENTRIES}
    # Each trial judges its own answer, and says whether there was a plan to judge.
    has_plan = [soak.trial(seed, True)[1] for seed in range(4)]
    assert any(has_plan)


def test_the_judge_rejects_wrong_answers():
    costs, quantities = [[1e15, 1e15 + 1], [1e15 + 1, 1e15 + 1]], [1.0] * 4
    wrong = ft.solve(ft.Problem(costs, [1, 1], [1, 1], maximize=True))
    object.__setattr__(wrong, "problem", ft.Problem(costs, [1, 1], [1, 1]))
    with pytest.raises(AssertionError, match="a cycle improves"):
        assert_optimal(wrong, costs, quantities)
    with pytest.raises(AssertionError):
        assert_infeasible(ft.InfeasibleError("", [0], [0, 1]), costs, quantities)


def test_small_gains_beside_a_huge_forced_cost():
    costs = [[1e15, None, None], [1e15, 1e-12, 2e-12], [1e15, 2e-12, 4e-12]]
    solution = ft.solve(ft.Problem(costs, [1, 1, 1], [1, 1, 1]), start="north-west")
    assert solution.plan.tolist() == [[1, 0, 0], [0, 0, 1], [0, 1, 0]]
    assert solution.is_unique


def test_a_tiny_quantity_beside_a_huge_one_is_shipped():
    solution = ft.solve(ft.Problem([[1], [2]], [1e12 / 3, 1e-9 / 7], [1e12 / 3]))
    assert solution.plan[1, 0] == pytest.approx(1e-9 / 7, rel=1e-12, abs=0)


def test_rounding_does_not_decide_which_total_must_ship():
    supply, demand = [3e12, 3e12 + 1 / 3 + 2**-11], [1e-9, 6e12 + 1 / 3]
    solution = ft.solve(ft.Problem([[None, 1], [None, 2]], supply, demand))
    assert solution.unmet_demand == pytest.approx([1e-9, 0], rel=1e-12, abs=0)


def test_decimal_quantities_give_decimal_shipments():
    solution = ft.solve(ft.Problem([[1, 2], [3, 1]], [0.3, 0.6], [0.1, 0.8]))
    assert solution.plan.tolist() == [[0.1, 0.2], [0, 0.6]]


def test_infeasible_names_the_bottleneck_and_no_other_island():
    costs = [[1, 1, None, None], [None, None, 1, None], [None, None, None, 1]]
    names = ["Leeds", "Graz", "Porto"], ["Oslo", "Lyon", "Köln", "Bari"]
    with pytest.raises(
        ft.InfeasibleError, match=r"6 at destinations Oslo, Lyon .* source Leeds"
    ) as e:
        ft.solve(ft.Problem(costs, [5, 9, 2], [3, 3, 1, 2], *names))
    assert (e.value.sources, e.value.destinations) == (("Leeds",), ("Oslo", "Lyon"))
    with pytest.raises(ft.InfeasibleError, match=r"5 at source Graz .* destination Köln") as e:
        ft.solve(ft.Problem(costs, [1, 5, 2], [9, 9, 1, 2], *names))
    assert (e.value.sources, e.value.destinations) == (("Graz",), ("Köln",))


@pytest.mark.parametrize("kind", ["coo", "csr", "csc", "lil", "dok", "dia"])
def test_a_stored_zero_is_an_open_route(kind):
    matrix = sparse.coo_array(([0.0, 5, 1], ([0, 1, 0], [0, 1, 1])), shape=(2, 2))
    solution = ft.solve(ft.Problem(matrix.asformat(kind), [2, 1], [1, 2]))
    assert solution.plan.tolist() == [[1, 1], [0, 1]]


def test_a_sparse_problem_never_needs_its_matrix():
    n = 200_000  # The matrix would take 320 GB.
    lines = np.arange(n)
    routes = ft.Routes(
        np.r_[lines, lines], np.r_[lines, lines ^ 1], np.repeat([3, 2], n), shape=(n, n)
    )
    solution = ft.solve(ft.Problem(routes, np.ones(n), np.ones(n)))
    assert solution.objective == 2 * n
    assert f"{n - 40} more" in str(solution)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("model", ["ranked", "feasible"])
def test_a_warm_start_gives_the_cold_optimum(kind, model):
    rng, data = np.random.default_rng(2), instance(kind, 300, 500)
    earlier = ft.solve(ft.Problem(*data), model=model)
    for changed in 0, 1, 2, 0:
        data = list(data)
        data[changed] = data[changed] * np.where(rng.random(data[changed].shape) < 0.05, 1.3, 1)
        problem = ft.Problem(*data)
        earlier = ft.solve(problem, warm_start=earlier, model=model)
        assert earlier.objective == pytest.approx(ft.solve(problem).objective, rel=1e-12)
        if model == "ranked":
            assert_certificate(earlier, *data)


def test_a_warm_start_saves_pivots_or_steps_aside():
    problem, pivots = ft.Problem(*instance("road", 400, 400)), {}
    earlier = ft.solve(problem, progress=lambda p: pivots.update(cold=p.done))
    ft.solve(problem, warm_start=earlier, progress=lambda p: pivots.update(warm=p.done))
    assert pivots["warm"] == 0 < pivots["cold"]
    unrelated = ft.solve(ft.Problem(*instance("road", 400, 400, seed=1)))
    ft.solve(problem, warm_start=unrelated, progress=lambda p: pivots.update(warm=p.done))
    assert pivots["warm"] == pivots["cold"]


def test_a_warm_start_whose_potentials_mislead_still_ends():
    costs = [[0.0721991, None], [None, 0.5008765], [0.0613025, 0.2533994]]
    problem = ft.Problem(costs, [0, 0, 1], [3, 0])
    for seed in range(200):
        rng = np.random.default_rng(seed)
        earlier = ft.solve(ft.Problem(rng.normal(size=(3, 2)), [0, 0, 1], rng.integers(0, 3, 2)))
        assert ft.solve(problem, warm_start=earlier).objective == 0.0613025


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(500, 500), (60, 900), (900, 60)])
def test_assign_against_scipy(kind, shape):
    costs = instance(kind, *shape)[0]
    for maximize in False, True:
        pairs = ft.assign(costs, maximize=maximize)
        usable = np.where(np.isinf(costs), -np.inf, costs) if maximize else costs
        expected = costs[linear_sum_assignment(usable, maximize)].sum()
        assert pairs.objective == pytest.approx(expected, rel=1e-12)
        assert costs[pairs.rows, pairs.columns].sum() == pytest.approx(expected, rel=1e-12)
        assert len(set(pairs.rows)) == len(set(pairs.columns)) == min(shape)


def test_fuzzy_assignment():
    pairs = ft.assign([[(1, 2, 3), 9], [None, (2, 4)], [7, 7]], sources=["Ann", "Bo", "Cy"])
    assert (pairs.rows.tolist(), pairs.columns.tolist()) == ([0, 1], [0, 1])
    assert pairs.cost.corners == (3, 4, 6, 7)
    assert "Not assigned: Cy" in str(pairs)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("factor", [1, 1.2, 0.7])
def test_the_plan_holds_just_inside_each_interval_and_not_outside(maximize, factor):
    rng = np.random.default_rng(3)
    costs, supply, demand = rng.random((6, 8)), rng.dirichlet([5] * 6), rng.dirichlet([5] * 8)
    costs[rng.random((6, 8)) < 0.15] = np.inf

    def solved(costs):
        return ft.solve(ft.Problem(costs, supply * factor, demand, maximize=maximize))

    best, checked = solved(costs), 0
    ranges = ft.sensitivity(best)
    expected = np.where(np.isinf(costs), np.nan, costs - best.u[:, None] - best.v)
    np.testing.assert_allclose(ranges.reduced_costs, expected, atol=1e-14)
    for cell in zip(*np.nonzero(np.isfinite(costs))):
        for end, outwards in (ranges.lower[cell], -1e-7), (ranges.upper[cell], 1e-7):
            trials = [(end - outwards, True), (end + outwards, False)]
            for cost, holds in trials if np.isfinite(end) else [(outwards * 1e12, True)]:
                moved = costs.copy()
                moved[cell] = cost
                assert np.allclose(solved(moved).plan, best.plan, atol=1e-14) == holds
                checked += 1
    assert checked > 100
    listed = ft.sensitivity(solved(as_sparse(costs)))
    np.testing.assert_allclose(listed.upper, ranges.upper[np.isfinite(costs)])


def test_sensitivity_needs_the_ranked_optimum_of_unchanged_costs():
    costs = np.array([[9.0, 1], [1, 9]])
    problem = ft.Problem(costs, [5, 6], [4, 7])
    for other in ft.solve(problem, model="feasible"), ft.initial_solution(problem, "north-west"):
        with pytest.raises(ft.InputError, match="optimal solution of the ranked model"):
            ft.sensitivity(other)
    solution = ft.solve(problem)
    costs[0, 1] = 50
    with pytest.raises(ft.InputError, match="have changed"):
        ft.sensitivity(solution)


def test_a_warm_start_stays_local_when_the_totals_no_longer_agree():
    rng = np.random.default_rng(0)
    for _ in range(10):
        costs = np.linalg.norm(rng.random((600, 1, 2)) - rng.random((600, 2)), axis=2)
        supply = rng.integers(50, 500, 600).astype(float)
        problem, reports = ft.Problem(costs, supply, rng.permutation(supply)), []
        changes = rng.choice([-15, 0, 15], (2, 600), p=[0.01, 0.98, 0.01])
        moved = ft.Problem(costs, *np.add([supply, problem.demand], changes))
        solution = ft.solve(moved, warm_start=ft.solve(problem), progress=reports.append)
        assert_certificate(solution, costs, moved.supply, moved.demand)
        # A plan has 1,200 routes, and few of them need to change.
        assert reports[-1].done < 400

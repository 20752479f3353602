"""Assessments with known figures, what is left out of them, and how they show."""

import math
import pickle

import numpy as np
import pytest

import fuzzytransport as ft
from depot_cases import two_carriers
from fuzzytransport.assessment import study


def assess(*data, **options):
    return ft.assess(ft.solve(ft.Problem(*data, **options)))


def wide(m, n, seed=0):
    """Every figure is a triangle."""
    random = np.random.default_rng(seed)
    middles = (
        random.uniform(5, 50, (m, n)),
        random.uniform(4, 8, m) * n / m,
        random.uniform(3, 7, n),
    )
    return ft.Problem(*(x[..., None] * [0.8, 1, 1.3] for x in middles))


def test_the_likely_cost_is_not_the_peak_of_the_ranked_one():
    found = assess([[1, 9], [9, 1]], [10, 100], [(8, 9, 18), 5])
    assert (found.solution.cost.corners[1], found.likely) == (6, 14)
    assert (found.span.best[0], found.span.worst[0]) == (13, 87)


def test_a_crisp_problem_has_nothing_to_fear():
    found = assess([[4, 6], [9, 3]], [10, 30], [5, 25])
    assert (found.covered_from, found.optimal_from, found.shortfall.amount) == (0, 0, 0)
    assert (found.drivers, found.omitted, found.omitted_fields) == ((), (), ())
    assert found.likely == found.span.best[0] == found.span.worst[0] == 95


def test_marginal_values_of_a_degenerate_plan_are_one_sided():
    """No potentials have both: u + v would be the route's own cost of 1."""
    found = assess([[1, 9], [4, 2]], [5, 8], [5, 3])
    assert (found.marginal_supply[0], found.marginal_demand[0]) == (0, 4)


def test_a_node_that_leaves_all_its_supply_can_leave_no_more():
    """A minimum drives goods round through node 1. More at node 0 cannot let them stay there."""
    network = ft.Network([0, 1], [1, 0], [1, 3], [5, 2], [1, 0], minimum=[3, 0])
    assert ft.assess(ft.solve(network)).marginal_supply.tolist() == [0, 0]


def test_a_shortage_is_laid_to_its_bottleneck():
    costs = [[1, 1, 1], [None, 1, 1], [None, None, 1]]
    names = ["A", "B", "C"], ["X", "Y", "Z"]
    capacity = {("A", "Y"): 2}
    found = assess(costs, [50, (4, 10, 12), 50], [5, (6, 8, 10), 5], *names, capacity=capacity)
    lack = found.shortfall
    assert (lack.amount, lack.destinations, lack.sources) == (4, ("Y",), ("B",))
    assert (lack.routes, found.covered_from) == ((("A", "Y"),), 0.5)


def test_a_shortage_that_any_customer_could_bear_names_them_all():
    found = assess([[1, 2, 3]], [(10, 16, 16)], [5, 5, 5])
    assert (found.shortfall.amount, found.shortfall.destinations) == (5, (0, 1, 2))
    (driver,) = found.drivers
    assert (driver.at_low, driver.unmet_at_low, driver.leaves_demand_unmet) == (15, 5, True)


def test_totals_that_agree_but_for_rounding_are_no_shortage():
    demand = np.random.default_rng(1).random(40)
    found = assess(np.ones((2, 40)), [demand[:9].sum(), demand[9:].sum()], demand)
    assert (found.covered_from, found.shortfall.amount) == (0, 0)


def test_a_cost_that_two_potentials_share_counts_once():
    """The loop gains 2 at the wide ends and loses 2 at the likely ones."""
    found = assess([[(1, 2, 3), (2, 3, 4)], [(2, 3, 4), (1, 2, 3)]], [3, 2], [2, 3])
    assert (found.optimal_from, found.optimal_from_is_exact) == (0.5, True)


@pytest.mark.parametrize(("length", "is_exact"), [(1, True), (5, True), (40, False)])
def test_a_walk_to_and_fro_is_no_loop(length, is_exact):
    """Goods pass along a chain of wide costs, which no loop uses. Each end has a loop of its own.

    A walk round both loops passes the chain twice, and would gain if costs could change on the way.
    """
    chain = [(k, k + 1, (0, 10, 20)) for k in range(length)]
    loops = [(0, "A", 1), ("A", 0, 1), (length, "B", 1), ("B", length, 1)]
    found = ft.assess(
        ft.solve(
            ft.Network(*zip(*chain, *loops), {0: 1}, {length: 1}, [*range(length + 1), "A", "B"])
        )
    )
    assert found.optimal_from_is_exact == is_exact
    assert found.optimal_from == pytest.approx(0 if is_exact else 1 - 4 / (20 * length))


def test_the_level_of_an_assignment_is_exact():
    costs = (np.random.default_rng(0).random((40, 40)) + 1)[..., None] + [-0.1, 0, 0.1]
    solution = ft.assign(costs).solution
    found = ft.assess(solution)
    assert found.optimal_from_is_exact
    for alpha, stays in (found.optimal_from + 1e-9, True), (found.optimal_from - 1e-4, False):
        worst = costs[..., 1] + (1 - alpha) * np.where(solution.plan, 0.1, -0.1)
        assert (ft.assign(worst).solution.plan == solution.plan).all() == stays


@pytest.mark.parametrize("capacity", [None, (2, 4, 5)])
def test_the_figures_that_are_skipped_could_not_have_reached_the_list(capacity):
    problem = wide(5, 12)
    data = {name: getattr(problem, name) for name in ("costs", "supply", "demand")}
    data |= {"capacity": np.broadcast_to(capacity, (5, 12, 3))} if capacity else {}
    ranks, swings = {name: x @ [0.25, 0.5, 0.25] for name, x in data.items()}, []
    for name, values in data.items():
        for index in np.ndindex(values.shape[:-1]):
            ends = [ranks[name].copy(), ranks[name].copy()]
            ends[0][index], ends[1][index] = values[index][::2]
            low, high = (ft.solve(ft.Problem(**ranks | {name: x})).objective for x in ends)
            swings.append(abs(high - low))
    found = ft.assess(ft.solve(ft.Problem(**data)))
    assert [x.swing for x in found.drivers] == pytest.approx(sorted(swings)[::-1][:20])


def test_a_plan_of_the_feasible_model_has_no_level():
    problem = wide(3, 4)
    found, ranked = (ft.assess(ft.solve(problem, model=x)) for x in ("feasible", "ranked"))
    assert found.omitted_fields == ("optimal_from", "optimal_from_is_exact")
    assert "only for a plan of the ranked model" in found.omitted[0]
    assert (found.likely, found.drivers) == (pytest.approx(ranked.likely), ranked.drivers)


def test_a_loop_that_may_gain_without_limit_leaves_no_range():
    found = ft.assess(ft.solve(ft.Network([0, 1], [1, 0], [(-2, 3, 4), 1], [1, 0], [0, 1])))
    assert (found.span, found.omitted_fields) == (None, ("span",))
    assert (found.drivers[0].at_low, found.drivers[0].swing) == (-math.inf, math.inf)


def test_a_time_limit_leaves_figures_out_and_says_so():
    found = ft.assess(ft.solve(wide(3, 4)), time_limit=0)
    assert (found.likely, found.span, found.drivers) == (None, None, ())
    assert {"likely", "covered_from", "optimal_from", "drivers"} < set(found.omitted_fields)
    assert [x.endswith("the time limit passed.") for x in found.omitted] == [True] * 6
    assert all(sentence in str(found) for sentence in found.omitted)
    assert found.to_pandas()["marginal"].isna().all()


def test_a_large_problem_gets_what_is_cheap():
    found = ft.assess(ft.solve(ft.Problem(np.ones((1, 30_000)), [30_000], np.ones(30_000))))
    assert (found.omitted_fields, found.likely, found.covered_from) == (
        ("span", "drivers"),
        30_000,
        0,
    )
    assert found.omitted[0].endswith("the problem is too large.")


def test_a_list_of_drivers_that_is_not_proved_says_so(monkeypatch):
    monkeypatch.setattr(study, "_DRIVER_WORK", 2000)
    found = ft.assess(ft.solve(wide(3, 4)))
    assert (len(found.drivers), found.omitted_fields) == (4, ())
    assert found.omitted[0].startswith("Only the 4 most promising figures were tried")


def test_the_threads_change_nothing():
    solution = ft.solve(wide(6, 25))
    assert str(ft.assess(solution, threads=1)) == str(ft.assess(solution, threads=3))


def test_only_an_optimum_of_unchanged_arrays_is_assessed():
    costs = np.array([[9.0, 1], [1, 9]])
    problem = ft.Problem(costs, np.ones(2), np.ones(2))
    solution = ft.solve(problem)
    with pytest.raises(ft.InputError, match="needs a Solution"):
        ft.assess(problem)
    with pytest.raises(ft.InputError, match="needs an optimal solution"):
        ft.assess(ft.initial_solution(problem, "north-west"))
    costs[0, 1] = 99
    with pytest.raises(ft.InputError, match="have changed since it was solved"):
        ft.assess(solution)


def results(problem):
    solution = ft.solve(problem)
    idle = ft.evaluate(problem, {})
    return [solution.shipments, ft.sensitivity(solution), ft.assess(solution), idle]


@pytest.mark.parametrize("problem", [wide(2, 3), two_carriers()])
def test_results_convert_to_frames_alike_and_pickle(problem):
    found = results(problem)
    for result in *found, found[2].drivers, found[3].violations:
        table = result.to_pandas()
        assert list(table) == result.to_polars().columns == result.to_arrow().column_names
        assert len(table) == len(result.to_polars()) == len(result.to_arrow())
        assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_labels_are_printed_but_are_not_the_names():
    problem = ft.Problem({"Leeds": {"Oslo": (1, 2, 4)}}, {"Leeds": (1, 5, 6)}, {"Oslo": 3})
    *_, found, idle = results(problem)
    assert (found.drivers[0].source, found.shortfall.sources) == (0, (0,))
    assert (idle.violations[0].destination, idle.changes[0].source) == (0, 0)
    assert "Unit cost from Leeds to Oslo" in str(found)
    assert "Demand at Oslo 0 3 3" in " ".join(str(idle).split())


def test_names_show_in_every_table_and_stay_text():
    name = "<b>\x1b[1m"
    for result in results(ft.Problem([[(1, 2, 4)]], [(1, 5, 6)], [3], [name], ["Oslo"])):
        assert "<b>\\x1b[1m" in str(result)
        assert "&lt;b&gt;\\x1b[1m</td>" in result._repr_html_().replace(" to Oslo", "")
        assert "<b>" not in result._repr_html_()

"""Limits, prices and depots: known answers, sensitivity, ranges, and bad input."""

import itertools
import pickle
from dataclasses import replace

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import fuzzytransport as ft
import soak_flows
from flow_certificates import assert_best_flow, assert_endless, assert_no_flow
from soak_flows import changed, draw_problem, judge, plan_of, ranks_of

NAMES = ["Leeds", "Graz"], ["Oslo", "Lyon"]
COSTS, TENS = [[1, 5], [4, 2]], [10, 10]
INF = np.inf


@pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")
def test_awkward_networks_through_every_entry_point():
    outcomes = {soak_flows.flow_trial(seed, False) for seed in range(1500)}
    names = {entry.__name__ for entry in soak_flows.FLOW_ENTRIES}
    # These seldom or never lack a plan.
    sure = {(name, False) for name in ("far_flow", "narrow_flow", "partly_assigned")}
    assert outcomes | sure == {*itertools.product(names, [False, True])}
    assert any(soak_flows.flow_trial(seed, True)[1] for seed in range(3))


@pytest.mark.parametrize(
    ("count", "walks", "spreads", "trials"), [(90, 3, False, 150), (2100, 60, True, 3)]
)
def test_goods_that_pass_many_depots(count, walks, spreads, trials):
    rng = np.random.default_rng(0)
    found = [judge(soak_flows.draw_far_network(rng, count, walks, spreads)) for _ in range(trials)]
    assert sum(map(bool, found)) > trials / 2


def test_lines_that_need_many_narrow_routes():
    assert all(soak_flows.narrow_flow(np.random.default_rng(seed), 60, 80) for seed in range(20))


def test_the_judges_reject_wrong_answers():
    problem = ft.Problem(COSTS, TENS, TENS, capacity=6)
    ranked, nothing = ranks_of(problem), [0] * 4
    for flows, fault in ([10, 0, 0, 10], "limit"), ([5, 5, 5, 5], "cycle"), ([6, 4, 4, 5], "lost"):
        with pytest.raises(AssertionError, match=fault):
            assert_best_flow(ranked, flows, nothing, nothing)
    with pytest.raises(AssertionError, match="called infeasible"):
        assert_no_flow(ranked, ft.InfeasibleError("", missing=1), [], [2], set())
    with pytest.raises(AssertionError, match="gains nothing"):
        assert_endless(ranks_of(ft.Network([0, 1], [1, 0], [1, -1], [0, 0], [0, 0])), [0, 1])


def test_a_cheap_shortage_is_no_source():
    network = ft.Network([0, 1], [1, 2], [5, 1], [10, 0, 0], [0, 2, 8], shortage_cost=[0, 1, 100])
    solution = ft.solve(network)
    assert (solution.flows.tolist(), solution.unmet_demand.tolist()) == ([8, 8], [0, 2, 0])
    assert solution.objective == 50


def test_a_full_route_ships_its_own_trapezoid():
    capacity = {(0, 0): (5, 6, 7)}
    solution = ft.solve(ft.Problem(COSTS, [(8, 10, 12), 10], TENS, capacity=capacity))
    assert solution.allocations[0, 0].tolist() == [5, 6, 6, 7]
    assert solution.allocations[1, 0].tolist() == [3, 4, 4, 5]


def test_a_loop_that_gains_only_rounding_is_bounded():
    ends = [0, 1, 2, 3], [1, 2, 3, 0]
    for costs in itertools.permutations([0.3, -0.1, -0.2, 0]):
        solution = ft.solve(ft.Network(*ends, costs, [1, 0, 0, 0], [0, 1, 0, 0]))
        assert (solution.objective, solution.is_unique) == (costs[0], False)
    with pytest.raises(ft.UnboundedError, match="loop a to b to c to d to a") as error:
        ft.solve(ft.Network(*ends, [0.3, -0.1, -0.2, -1e-9], [0] * 4, [0] * 4, list("abcd")))
    assert pickle.loads(pickle.dumps(error.value)).loop == tuple("abcd")


def test_limits_that_fit_up_to_rounding_have_a_plan():
    for count, limit in itertools.product(range(2, 40), ["capacity", "minimum"]):
        share = {limit: np.pi / count}
        solution = ft.solve(ft.Problem(np.ones((1, count)), [np.pi], [1e3] * count, **share))
        assert solution.plan[0] == pytest.approx(np.pi / count, rel=1e-13)


def whole_problems(count, most=5):
    """Small problems in whole numbers, which are mostly degenerate, with their optima."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        problem = draw_problem(rng, *rng.integers(2, most, 2), rng.random() < 0.5)

        def whole(name, values):
            digits = np.ceil(np.where(np.isfinite(values), values, 0) * 7) % (
                5 if "cost" in name else 4
            )
            return np.where(np.isfinite(values), digits + 3 * (name == "capacity"), values)

        problem = changed(problem, whole)
        if problem.capacity is not None:
            problem = replace(problem, capacity=problem.capacity - 2, minimum=None)
        if solution := judge(problem):
            yield problem, solution


@pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")
def test_the_value_of_capacity_is_what_more_of_it_saves():
    saving, below_reduced_cost = 0, 0
    for problem, solution in whole_problems(250):
        ranges = ft.sensitivity(solution)
        for route in (
            zip(*np.nonzero(np.isfinite(ranges.lower))) if problem.capacity is None else ()
        ):
            assert ranges.capacity_value[route] == 0
        for route in (
            zip(*np.nonzero(~np.isnan(ranges.lower))) if problem.capacity is not None else ()
        ):
            wider = problem.capacity.copy()
            wider[route] += 0.5
            saved = 2 * abs(
                ft.solve(replace(problem, capacity=wider)).objective - solution.objective
            )
            assert ranges.capacity_value[route] == saved
            saving += saved > 0
            below_reduced_cost += solution.flows[route] > 0 and saved < abs(
                ranges.reduced_costs[route]
            )
    assert min(saving, below_reduced_cost) > 10


@pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")
def test_ranges_against_every_scenario():
    rng, kinds = np.random.default_rng(1), set()
    for crisp, _ in whole_problems(250, most=3):

        def widened(name, values):
            return np.stack([values, values + (rng.random(values.shape) < 0.25)], -1)

        problem, sign = changed(crisp, widened), -1 if crisp.maximize else 1
        names = [
            x
            for x in ("supply", "demand", "capacity", "minimum")
            if np.size(getattr(problem, x)) > 1
        ]
        loose = [
            (x, k)
            for x in names
            for k in zip(*np.nonzero(np.less(*np.moveaxis(getattr(problem, x), -1, 0))))
        ]
        if len(loose) > 5:
            continue
        optima = []
        for worse, *picks in itertools.product([0, 1], repeat=1 + len(loose)):

            def pick(name, values, worse=worse, picks=picks, sign=sign, loose=loose):
                if "cost" in name:
                    return values[..., worse ^ (name == "costs" and sign < 0)]
                ends = values[..., 0].copy()
                for (other, k), step in zip(loose, picks):
                    if other == name:
                        ends[k] += step
                return ends

            scenario = changed(problem, pick)
            is_priced = scenario.shortage_cost is not None or scenario.surplus_cost is not None
            try:
                if is_priced or scenario.supply.sum() >= scenario.demand.sum():
                    optima.append(sign * ft.solve(scenario).objective)
            except (ft.InfeasibleError, ft.InputError):
                pass
            except ft.UnboundedError:
                break
        else:
            span = ft.cost_range(problem, [0], time_limit=0.01)
            if not optima:
                assert np.isnan(span.best[0])
                continue
            assert sign * span.best[0] == min(optima)
            assert sign * span.worst[0] <= max(optima) <= sign * span.ceiling[0]
            assert sign * span.worst[0] == max(optima) or not span.exact[0]
            kinds.add((type(problem), bool(span.exact[0])))
    assert len(kinds) == 4


def test_ranges_nest_where_the_tightest_limits_leave_no_plan():
    terms = {"capacity": ft.Trapezoid(2, 3, 3, 4), "surplus_cost": [-1, INF], "shortage_cost": 9}
    problem = ft.Problem([[None, 2], [1, 3]], [5, 5], [4, 4], **terms)
    span = ft.cost_range(problem, [0, 0.5, 1])
    # At α = 0.5 the second source just gets rid of its 5, over two routes of 2.5.
    assert span.worst.tolist() == [23, 23, 19]
    assert [judge(span.worst_scenario(k)).objective for k in range(3)] == [23, 23, 19]


def test_a_priced_shortage_makes_a_large_worst_case_exact():
    rng = np.random.default_rng(0)
    shapes = (80, 90), (80,), (90,), (80, 90), (90,)
    costs, supply, demand, capacity, price = (np.sort(rng.integers(1, 30, (*x, 2))) for x in shapes)
    span = ft.cost_range(
        ft.Problem(costs, supply, demand, capacity=capacity, shortage_cost=price), [0]
    )
    worst = ft.Problem(
        costs[..., 1],
        supply[:, 0],
        demand[:, 1],
        capacity=capacity[..., 0],
        shortage_cost=price[:, 1],
    )
    assert (span.exact[0], span.worst[0]) == (True, judge(worst).objective)
    assert span.worst_scenario(0) == worst


@pytest.mark.parametrize(
    "capacity",
    [
        [[6, None], [None, INF]],
        {"Leeds": {"Oslo": 6}},
        {("Leeds", "Oslo"): 6},
        ft.Routes([0], [0], [6], shape=(2, 2)),
        np.ma.masked_equal([[6, 0], [0, 0]], 0),
        pd.DataFrame([[INF, INF], [INF, 6]], ["Graz", "Leeds"], ["Lyon", "Oslo"]),
    ],
)
@pytest.mark.parametrize("costs", [COSTS, sparse.csr_array(COSTS)], ids=["dense", "sparse"])
def test_ways_to_give_a_limit(costs, capacity):
    problem = ft.Problem(costs, TENS, TENS, *NAMES, capacity=capacity)
    assert ft.solve(problem).plan.tolist() == [[6, 4], [4, 6]]
    assert problem == pickle.loads(pickle.dumps(problem)) == replace(problem)
    assert problem != replace(problem, capacity=None)
    assert problem != replace(problem, capacity=6)


def test_a_list_of_limits_follows_the_routes_as_they_were_given():
    routes = ft.Routes([1, 1, 0, 0], [1, 0, 1, 0], [2, 4, 5, 1], shape=(2, 2))
    with pytest.warns(ft.InputWarning, match="order in which the routes were given"):
        problem = ft.Problem(routes, TENS, TENS, capacity=[9, 9, 9, 6])
    for same in problem, replace(problem, maximize=False), pickle.loads(pickle.dumps(problem)):
        assert same.capacity.tolist() == [6, 9, 9, 9]


def test_one_limit_for_all_needs_no_matrix():
    problem = ft.Problem(
        np.ones((300, 300)), np.ones(300), np.ones(300), capacity=ft.Trapezoid(0, 1, 1, 2)
    )
    assert problem.capacity.shape == (300, 300, 4)
    assert replace(problem, maximize=True).capacity.strides[:2] == (0, 0)


def test_a_network_keeps_its_order_and_its_numbered_names():
    network = ft.Network(
        [3, 1, 1], [2, 3, 2], [4, 2, 9], {1: 10}, {2: 10}, [1, 2, 3], capacity=[8, 9, 7]
    )
    for same in network, replace(network, maximize=False), pickle.loads(pickle.dumps(network)):
        solution = ft.solve(same)
        assert (same, solution.flows.tolist()) == (network, [8, 8, 2])
        assert ft.sensitivity(solution).capacity_value.tolist() == [3, 0, 0]
        assert_best_flow(ranks_of(same), *plan_of(solution))


def test_a_lazy_batch_keeps_its_limits():
    capacity = da.from_array(np.arange(5.0, 9)[:, None, None] * np.ones((2, 2)), (2, 2, 2))
    batch = ft.solve_many([COSTS], [TENS], [TENS], capacity=capacity, shortage_cost=50)
    assert batch.objective.compute().tolist() == [60, 54, 48, 42]
    assert batch[1].plan.tolist() == batch.plan.compute()[1].tolist() == [[6, 4], [4, 6]]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (
            {"capacity": [[1, 2], [-3, 4]]},
            r"capacity\[1, 0\] \(Graz to Oslo\): .* negative, got -3",
        ),
        ({"capacity": [[1, np.nan], [3, 4]]}, r"\(Leeds to Lyon\): NaN"),
        (
            {"capacity": 3, "minimum": [[0, 0], [0, 4]]},
            r"\(Graz to Lyon\): .* capacity of 3, got 4",
        ),
        ({"minimum": INF}, "must be finite"),
        ({"capacity": [[1, 2, 3], [4, 5, 6]]}, r"capacity has shape \(2, 3\)"),
        ({"capacity": {("Leeds", "Bari"): 1}}, "'Bari', which is not in the problem"),
        ({"shortage_cost": [1, -INF]}, r"shortage_cost\[1\] \(Lyon\)"),
        ({"surplus_cost": [3, 2, 1]}, r"surplus_cost has shape \(3,\)"),
    ],
)
def test_a_bad_limit_or_price_is_named(terms, message):
    with pytest.raises(ft.InputError, match=message):
        ft.Problem(COSTS, TENS, TENS, *NAMES, **terms)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"heads": ["b", "x"]}, r"heads\[1\]: 'x' is not among the nodes"),
        ({"tails": [0, 3], "heads": [1, 0]}, r"tails\[1\]: 3 is no node"),
        ({"costs": [np.nan, 1]}, r"costs\[0\] \(b to a\): NaN"),
        ({"minimum": [0, 2], "costs": [1, None]}, r"minimum\[1\] \(a to b\): a closed route"),
        ({"costs": [1]}, "equally long"),
        ({"supply": [1, 0, 0]}, "supply has 3 entries but there are 2 nodes"),
        ({"demand": {"z": 1}}, "'z', which is not in the problem"),
    ],
)
def test_a_bad_network_is_named(change, message):
    given = {
        "tails": ["b", "a"],
        "heads": ["a", "b"],
        "costs": [1, 1],
        "supply": [1, 0],
        "demand": [0, 1],
    }
    with pytest.raises(ft.InputError, match=message):
        ft.Network(**given | change, nodes=["a", "b"])


def test_no_plan_names_the_full_routes_and_what_is_missing():
    with pytest.raises(ft.InfeasibleError, match=r"full route.*; 1 (missing|too much)") as error:
        ft.solve(ft.Problem(COSTS, [20, 20], TENS, *NAMES, capacity=[[4, INF], [5, INF]]))
    assert (error.value.destinations, error.value.missing) == (("Oslo",), 1)
    assert error.value.routes == (("Leeds", "Oslo"), ("Graz", "Oslo"))


@pytest.mark.parametrize(
    "call",
    [
        ft.explain,
        ft.initial_solution,
        lambda problem: ft.solve(problem, start="vogel"),
        lambda problem: ft.solve(problem, model="feasible"),
    ],
)
@pytest.mark.parametrize("name", ["capacity", "minimum", "shortage_cost", "surplus_cost"])
def test_what_cannot_honour_a_limit_says_so(call, name):
    with pytest.raises(ft.InputError, match=f"cannot honour {name}; "):
        call(ft.Problem(COSTS, TENS, TENS, **{name: 5}))


@pytest.mark.parametrize("capacity", [3 / 7, 0.5, 2])
def test_a_small_capacity_is_open_though_nothing_is_shipped(capacity):
    loop = ft.Network([0, 1], [1, 0], [1, 1], [0, 0], [0, 0], capacity=capacity)
    # Below −1, going round the loop would pay.
    assert (ft.sensitivity(ft.solve(loop)).lower >= -1).all()


@pytest.mark.parametrize(
    ("supply", "demand"),
    [
        ([1e12, 0, 0], [0, 1e-9, 1 / 3]),
        ([12306255976.478374, 0, 0], [0, 0.0002584344812719766, 12306255976.478115]),
    ],
)
def test_a_quantity_that_is_left_over_in_full_keeps_every_digit(supply, demand):
    closed = ft.Network([1], [0], [1], supply, demand, shortage_cost=1e15)
    solution = ft.solve(closed)
    assert (solution.unused_supply.tolist(), solution.unmet_demand.tolist()) == (supply, demand)


@pytest.mark.parametrize("prohibitive", [1e15, 1e25])
def test_an_interval_keeps_its_digits_when_every_shipment_is_prohibitive(prohibitive):
    there_and_back = ft.Network([0, 1], [1, 0], [prohibitive, 2.17], [5, 0], [0, 5], capacity=9)
    assert ft.sensitivity(ft.solve(there_and_back)).lower[0] == -2.17


def test_a_capacity_just_above_all_that_is_shipped_is_not_reached():
    loop = ft.Network([0, 1], [1, 0], [1, 1], [0, 0], [0, 0], minimum=[5, 0], capacity=5.3)
    assert ft.solve(loop).flows.tolist() == [5, 5]

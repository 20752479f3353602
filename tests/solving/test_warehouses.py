"""The search for warehouses and its bound, judged by trying every set of sites."""

import itertools
import math
from contextlib import suppress

import numpy as np
import pytest

import fuzzytransport as ft
from fuzzytransport._arguments.options import Limits
from fuzzytransport._models.choices.searches import Search
from fuzzytransport._models.choices.warehouses.relaxation import best_sites
from fuzzytransport._models.choices.warehouses.search import applies, search
from fuzzytransport._models.choices.warehouses.sites import Sites
from fuzzytransport.problem import table_of


def draw(seed, m=6, n=14):
    """The arguments of a problem, each feature with its own chance."""
    rng = np.random.default_rng(seed)
    costs, demand = rng.uniform(-2, 20, (m, n)), rng.integers(0, 30, n) / 10
    supply = (rng.uniform(0.4, 1.6, m) * demand.sum() / m * rng.choice([0.9, 2, 2, 3, 9])).round(1)
    costs[rng.random((m, n)) < rng.choice([0, 0.3])] = np.inf
    opening = rng.uniform(10, 80, m) * (rng.random(m) < rng.choice([0, 0.7, 1, 1, 1]))
    features = {
        "capacity": rng.uniform(0.5, 3, (m, n)),
        "handling_cost": rng.uniform(-1, 5, m),
        "shortage_cost": np.where(rng.random(n) < 0.7, rng.uniform(0, 40, n), np.inf),
        "surplus_cost": np.where(rng.random(m) < 0.9, rng.uniform(-2, 4, m), np.inf),
        "max_open": int(rng.integers(0, m)),
        "maximize": True,
    }
    given = {name: x for name, x in features.items() if rng.random() < 0.35}
    return dict(costs=costs, supply=supply, demand=demand, opening_cost=opening, **given)


def plain_costs(given):
    """The costs to minimise, with handling."""
    costs = given["costs"] * (-1 if given.get("maximize") else 1)
    return np.where(np.isinf(costs), np.inf, costs + np.c_[given.get("handling_cost", [0])])


def counted(given):
    return (given["opening_cost"] > 0) | (not given["opening_cost"].any())


def least_cost(given):
    costs, least = plain_costs(given), math.inf
    flow = {
        x: given.get(x) for x in ("supply", "demand", "capacity", "shortage_cost", "surplus_cost")
    }
    for is_open in map(np.array, itertools.product([False, True], repeat=len(costs))):
        if is_open[counted(given)].sum() <= given.get("max_open", math.inf):
            with suppress(ft.InfeasibleError):
                problem = ft.Problem(np.where(is_open[:, None], costs, np.inf), **flow)
                least = min(least, ft.solve(problem).objective + given["opening_cost"] @ is_open)
    return least


def cost_of(given, found):
    """Infinite if the plan breaks a rule."""
    flows, supply, demand = np.zeros(given["costs"].shape), given["supply"], given["demand"]
    flows.flat[found.routes] = found.quantities
    sends, prices = flows.any(1), (given.get("surplus_cost", 0), given.get("shortage_cost", np.inf))
    if not given.keys() & {"surplus_cost", "shortage_cost"} and supply.sum() < demand.sum():
        prices = np.inf, 0
    cost = plain_costs(given).flat[found.routes] @ found.quantities + given["opening_cost"] @ sends
    for price, left in zip(prices, (supply - flows.sum(1), demand - flows.sum(0))):
        assert left.min() > -1e-9
        cost += np.where(left > 1e-9, price, 0) @ left.clip(0)
    assert flows.min() >= 0
    assert (flows <= given.get("capacity", np.inf)).all()
    assert sends[counted(given)].sum() <= given.get("max_open", math.inf)
    return cost


def run(given, limits=Limits()):  # noqa: B008
    return search(table_of(ft.Problem(**given)), "mean", limits)


def test_bounds_hold_and_both_they_and_the_plans_are_near_the_optimum():
    below, above = [], []
    for seed in range(150):
        given = draw(seed)
        found, least = run(given), least_cost(given)
        if least < math.inf:
            bound, size = found.bound * (-1 if given.get("maximize") else 1), abs(least) + 100
            below.append((least - bound) / size)
            above.append((cost_of(given, found) - least) / size)
            assert min(below[-1], above[-1]) > -1e-12, seed
    assert len(below) > 100
    assert np.mean(below) < 0.02
    assert np.mean(np.array(above) < 1e-9) > 0.95


@pytest.mark.parametrize("max_open", [0, 1, 3, 8])
def test_the_knapsack_over_sites_passes_over_no_set(max_open):
    sets = np.array(list(itertools.product([False, True], repeat=8)))
    for seed in range(40):
        rng, given = np.random.default_rng(seed), draw(seed, m=8) | {"max_open": max_open}
        sites = Sites(table_of(ft.Problem(**given)), "mean")
        values = np.minimum(rng.normal(1, 2, 8), np.where(sites.is_optional, np.inf, 0))
        need = rng.random() * sites.reach.sum() / 2
        allowed = sets[(sets @ sites.reach >= need) & (sets[:, counted(given)].sum(1) <= max_open)]
        chosen = best_sites(sites, values, need)
        if len(allowed):
            assert values @ chosen <= (allowed @ values).min() + 1e-12
            assert sites.reach @ chosen >= 0.98 * need
            assert chosen[counted(given)].sum() <= max_open


def depots(m=30, n=80):
    rng = np.random.default_rng(1)
    costs = 10 * np.linalg.norm(rng.random((m, 1, 2)) - rng.random((n, 2)), axis=2)
    supply, demand = rng.integers(50, 300, m), rng.integers(5, 36, n)
    return {"costs": costs, "supply": supply, "demand": demand, "opening_cost": 60 * supply**0.5}


def test_a_larger_problem_ends_near_its_bound_whatever_the_threads_and_the_store():
    given = depots()
    found = run(given, Limits(threads=1))
    assert found.bound <= cost_of(given, found) < 1.01 * found.bound
    rows, columns = np.indices(given["costs"].shape).reshape(2, -1)
    listed = given | {"costs": ft.Routes(rows, columns, given["costs"].ravel(), shape=(30, 80))}
    assert all(map(np.array_equal, found, run(listed, Limits(threads=2))))


def test_ctrl_c_keeps_the_best_plan(monkeypatch):
    def interrupt(done, *_):
        if done == 40:
            raise KeyboardInterrupt

    monkeypatch.setattr(f"{search.__module__}._TICK", 0)
    found = run(depots(), Limits(report=interrupt))
    assert found.was_interrupted
    assert found.bound < cost_of(depots(), found) < math.inf


def test_without_time_it_takes_no_step_after_the_first(monkeypatch):
    monkeypatch.setattr(f"{search.__module__}._TICK", 0)
    steps = []
    run(depots(), Limits(time_limit=0, report=lambda done, *_: steps.append(done)))
    assert len(steps) <= 3


def test_solve_needs_no_more_than_its_plan_and_bound_for_a_small_gap():
    solution = ft.solve(ft.Problem(**depots()), gap=0.01)
    assert solution.stats.start == "warehouses"
    assert solution.bound == pytest.approx(run(depots()).bound)


def test_a_time_limit_reaches_the_search_when_sites_are_few_and_customers_many(monkeypatch):
    def record(table, ranking, limits):
        seconds.append(limits.time_limit)
        return search(table, ranking, limits)

    seconds, entry = [], Search("warehouses", applies, record)
    monkeypatch.setattr("fuzzytransport._models.choices.contest.SEARCHES", [entry])
    ft.solve(ft.Problem(**depots(20, 40)), time_limit=600)
    assert seconds
    assert None not in seconds


def test_it_does_not_apply_to_a_network():
    assert not applies(table_of(ft.Network([0], [1], [1], [1, 0], [0, 1], opening_cost=[1, 0])))

"""Limits, prices and depots against the reference and HiGHS."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzytransport as ft
from fuzzytransport.reference.arithmetic import exact
from fuzzytransport.solution import plan_of
from network_cases import as_corners, incidence, lp_optimum, networks, outcome, tableaux
from strategies import alphas, close

WEIGHTS = [(0.25,) * 4, (1 / 6, 1 / 3, 1 / 3, 1 / 6), (0, 0, 0.5, 0.5), (1, 0, 0, 0)]


def assert_is_a_plan(solution, case):
    """The flows and leftovers keep every limit and balance, and cost the objective."""
    costs, constraints = case.network.lp()
    if isinstance(solution.problem, ft.Network):
        amounts = np.r_[solution.flows, solution.unused_supply, solution.unmet_demand]
    else:
        between = np.zeros(sum(solution.problem.shape))
        amounts = np.r_[
            solution.plan.ravel(), solution.unused_supply, between, solution.unmet_demand
        ]
    least, most = constraints["bounds"].T
    assert np.clip(amounts, least, most) == close(amounts)
    assert constraints["A_eq"] @ amounts == close(constraints["b_eq"])
    assert solution.objective == close((-costs if case.maximize else costs) @ amounts)


def assert_ships(solution, expected, alpha):
    shipments = solution.shipments
    if isinstance(solution.problem, ft.Network):
        routes = plan_of(solution).routes.tolist()
    else:
        routes = zip(shipments.rows.tolist(), shipments.columns.tolist())
    found = dict(zip(routes, shipments))
    assert found.keys() == expected.shipments.keys()
    for route, amount in expected.shipments.items():
        assert [found[route].quantity, *found[route].fuzzy] == close([amount.rank, *amount.fuzzy])
    assert solution.cost.corners == close(list(expected.cost.corners))
    assert solution.cost.cut(alpha) == close(expected.cost.cut(exact(alpha)))


def assert_solves(case, alpha):
    expected, optimum = case.expected(), case.network.highs()
    solution = outcome(ft.solve, case.problem, ranking=case.ranking)
    if isinstance(expected, type):
        assert solution is expected is optimum
        return
    assert solution.objective == close(expected.objective)
    assert solution.objective == pytest.approx(optimum, abs=1e-7)
    assert_is_a_plan(solution, case)
    assert solution.is_unique == expected.is_unique
    if expected.is_unique:
        assert_ships(solution, expected, alpha)


@settings(max_examples=100)
@given(tableaux(), alphas)
def test_tableaux(case, alpha):
    assert_solves(case, alpha)


@settings(max_examples=100)
@given(networks(), alphas)
def test_networks(case, alpha):
    assert_solves(case, alpha)


@settings(max_examples=60)
@given(networks())
def test_the_named_loop_gains_without_limit(case):
    case = replace(case, supply=case.demand, terms=case.terms | {"minimum": 0})
    if case.highs() is not ft.UnboundedError:
        return
    with pytest.raises(ft.UnboundedError) as caught:
        ft.solve(case.problem, ranking=case.ranking)
    costs, constraints = case.lp()
    cheapest = {}
    for tail, head, cost, most in zip(case.tails, case.heads, costs, constraints["bounds"][:, 1]):
        if most == math.inf:
            cheapest[tail, head] = min(cost, cheapest.get((tail, head), math.inf))
    loop = list(caught.value.loop)
    assert sum(cheapest[step] for step in zip(loop, loop[1:] + loop[:1])) < 0


def reversed_lists(case):
    """Another problem of the same shape: the tableau turned half round, but not its quantities."""
    terms = {name: x[::-1] if type(x) is list else x for name, x in case.terms.items()}
    return replace(case, costs=[row[::-1] for row in case.costs[::-1]], terms=terms)


@settings(max_examples=40)
@given(tableaux(3))
def test_solve_many(case):
    members = [case, reversed_lists(case)]
    (costs, supply, demand, terms), (other_costs, _, _, other) = (x.arrays() for x in members)
    terms = {name: np.stack([x, other[name]]) if np.ndim(x) else x for name, x in terms.items()}
    data = np.stack([costs, other_costs]), supply[None], demand[None]
    batch = ft.solve_many(*data, maximize=case.maximize, ranking=case.ranking, **terms)
    for k, member in enumerate(members):
        expected = member.expected()
        assert batch.feasible[k] == (expected is not ft.InfeasibleError)
        if not batch.feasible[k]:
            assert np.isnan(batch.objective[k])
            continue
        assert batch.objective[k] == close(expected.objective)
        assert_is_a_plan(batch[k], member)
        assert batch.plan[k] == close(batch[k].plan)
        if expected.is_unique:
            assert batch.cost[k] == close(list(expected.cost.corners))


def nested_lp(case, weights):
    """The feasible model in its four plans, each with its flows and what each node leaves."""
    costs, supply, demand = map(as_corners, (case.costs, case.supply, case.demand))
    routes, nodes = len(costs), len(supply)
    is_open = np.isfinite(costs[:, 0])
    terms = np.where(is_open[:, None], costs, 0) * weights
    # A negative corner of a cost multiplies the opposite corner of the shipment.
    prices = np.r_[np.maximum(terms, 0) + np.minimum(terms, 0)[:, ::-1], np.zeros((2 * nodes, 4))]
    is_short = supply.sum(0) < demand.sum(0)
    most = np.r_[
        np.where(is_open[:, None], [math.inf] * 4, 0), supply * ~is_short, demand * is_short
    ]
    balance = np.c_[incidence(case.tails, case.heads, nodes), np.eye(nodes), -np.eye(nodes)]
    return prices.T.ravel(), {
        "A_eq": np.kron(np.eye(4), balance),
        "b_eq": (supply - demand).T.ravel(),
        "A_ub": np.kron(np.eye(3, 4) - np.eye(3, 4, 1), np.eye(routes, routes + 2 * nodes)),
        "b_ub": np.zeros(3 * routes),
        "bounds": np.c_[np.zeros(most.size), most.T.ravel()],
    }


@settings(max_examples=100)
@given(networks(has_terms=False), st.sampled_from(WEIGHTS))
def test_the_feasible_model_with_depots(case, weights):
    (costs, constraints), sign = nested_lp(case, weights), -1 if case.maximize else 1
    least = lp_optimum(sign * costs, **constraints)
    solution = outcome(ft.solve, case.problem, model="feasible", ranking=weights)
    if isinstance(least, type):
        assert solution is least
        return
    assert solution.objective == pytest.approx(sign * least, abs=1e-7)
    flows = np.zeros((len(case.costs), 4))
    flows[plan_of(solution).routes] = solution.shipments.corners
    plans = np.r_[flows, solution.unused_supply_corners, solution.unmet_demand_corners].T.ravel()
    assert np.clip(plans, *constraints["bounds"].T) == close(plans)
    assert constraints["A_eq"] @ plans == close(constraints["b_eq"])
    assert (constraints["A_ub"] @ plans <= 0).all()
    assert costs @ plans == close(solution.objective)

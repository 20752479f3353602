"""Each figure of an assessment against HiGHS, with ties, limits, prices and depots."""

import math
import os

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import assessment_judges as judges
import fuzzytransport as ft
from fuzzytransport.assessment.study import assess_parts
from fuzzytransport.problem import table_of
from network_cases import TableauCase, networks, outcome, tableaux
from strategies import cases

plain = cases(4).map(
    lambda x: TableauCase(x.costs, x.supply, x.demand, {}, x.maximize, x.ranking, x.is_sparse)
)
any_case = plain | tableaux(3) | networks()


def examples(count):
    """ASSESS_SOAK=50 tries fifty times as many."""
    return settings(max_examples=count * int(os.environ.get("ASSESS_SOAK", "1")))


def assessed(case, part):
    solution = outcome(ft.solve, case.problem, ranking=case.ranking)
    assume(isinstance(solution, ft.Solution))
    return assess_parts(solution, [part])


def first_destination(case):
    """Its node in the case's network."""
    return len(case.supply) if isinstance(case, TableauCase) else 0


def as_listed(case, route):
    """The index in the case's network of one of its problem's routes."""
    if not isinstance(case, TableauCase):
        return route
    i, j = table_of(case.problem).ends(route)
    return i * len(case.demand) + j


def near(expected, tolerance=1e-6):
    return pytest.approx(expected, abs=tolerance, nan_ok=True)


@examples(40)
@given(any_case)
def test_the_likely_optimum_is_that_of_the_middles_of_the_cores(case):
    expected = judges.optimum(case.network, judges.ranked(case.network, (0, 0.5, 0.5, 0)))
    likely = assessed(case, "likely").likely
    assert likely == (near(expected) if math.isfinite(expected) else None)


@examples(40)
@given(any_case)
def test_marginal_values_are_the_rates_of_the_optimum(case):
    found, net, first = assessed(case, "marginals"), case.network, first_destination(case)
    base = found.solution.objective
    supply = [judges.marginal(net, "supply", i, base) for i in range(len(case.supply))]
    demand = [judges.marginal(net, "demand", first + j, base) for j in range(len(case.demand))]
    assert [*found.marginal_supply, *found.marginal_demand] == near(supply + demand, 1e-2)


@examples(60)
@given(any_case)
def test_the_shortfall_and_its_level_are_those_of_the_leanest_scenarios(case):
    found, net, first = assessed(case, "coverage"), case.network, first_destination(case)
    level, shortfall = found.covered_from, found.shortfall
    if level is not None:
        assert judges.least_unmet(net, level) == near(0)
    if level != 0:
        lacking = judges.least_unmet(net, 1 if level is None else max(0, level - 1e-3))
        assert lacking is None or lacking > 1e-6
    worst = judges.least_unmet(net, 0)
    assert (shortfall is None) == (worst is None) == ("shortfall" in found.omitted_fields)
    if shortfall:
        assert shortfall.amount == near(worst) == shortfall.unmet_demand.sum()
        most = np.array([judges.least_unmet(net, 0, first + j) for j in range(len(case.demand))])
        assert list(shortfall.destinations) == np.flatnonzero(most > 1e-6).tolist()
        assert (shortfall.unmet_demand <= most + 1e-6).all()


@examples(50)
@given(any_case)
def test_the_plan_is_optimal_from_its_level_and_not_before(case):
    found = assessed(case, "stability")
    check_level(case, found)
    assert found.optimal_from_is_exact


def check_level(case, found):
    solution, net, level = found.solution, case.network, found.optimal_from
    flows = solution.plan.ravel() if isinstance(case, TableauCase) else solution.flows
    padding = np.zeros(2 * len(net.supply) - len(case.supply) - len(case.demand))
    amounts = np.r_[flows, solution.unused_supply, padding, solution.unmet_demand]
    if level is not None:
        assert judges.worst_regret(net, amounts, level) == near(0)
    if level != 0:
        assert (
            judges.worst_regret(net, amounts, 1 if level is None else max(0, level - 1e-2)) > 1e-7
        )


@examples(12)
@given(st.integers(0, 2**32))
def test_the_level_is_exact_for_degenerate_plans_with_wide_costs(seed):
    """Here the loops pass through several trees, and walks that turn back on themselves gain."""
    random = np.random.default_rng(seed)
    plan = np.kron(np.eye(2), np.ones((2, 2))) * random.integers(0, 4, (4, 4))
    costs = random.integers(1, 9, (4, 4)) + np.where(plan > 0, 0, random.integers(4, 14))
    triangles = costs[..., None] + random.integers(0, 6, (4, 4, 1)) * np.array([-1, 0, 0, 1])
    case = TableauCase(triangles.tolist(), plan.sum(1).tolist(), plan.sum(0).tolist(), {})
    found = assessed(case, "stability")
    check_level(case, found)
    assert found.optimal_from_is_exact


@examples(20)
@given(any_case)
def test_the_drivers_are_the_largest_swings(case):
    found, net = assessed(case, "drivers"), case.network
    expected, base = judges.swings(net), found.solution.objective
    for driver in found.drivers:
        if driver.route is not None:
            index = as_listed(case, driver.route)
        elif driver.source is not None:
            index = driver.source
        else:
            index = first_destination(case) + driver.destination
        optima = expected.pop((driver.figure, index))
        assert [driver.at_low, driver.at_high] == near(optima)
        assert [driver.low, driver.high] == near(judges.figures(net)[driver.figure][index, ::3])
        assert driver.swing == near(size(optima, base))
    sizes = [driver.swing for driver in found.drivers]
    assert sizes == sorted(sizes, reverse=True)
    if len(sizes) == 20:
        assert all(size(optima, base) <= sizes[-1] + 1e-6 for optima in expected.values())
    else:
        assert all(optima == near([base, base]) for optima in expected.values())


def size(optima, base):
    low, high = (base if math.isnan(x) else x for x in optima)
    return abs(high - low)


@pytest.mark.parametrize(
    ("problem", "level"),
    [
        (ft.Problem([[1, 1]], [9], [2, 2], minimum=[[(0, 0, 3), 0]]), 1 / 3),
        (ft.Problem([[1, 1]], [9], [(1, 3, 3), 2], minimum=[[2, 0]]), 1 / 2),
        (ft.Problem([[1, 1]], [9], [2, 2], minimum=[[(0, 0, 3, 3), 0]]), None),
        (ft.Problem([[1, 1]], [(1, 9, 9)], [2, 2], minimum=[[(0, 0, 3), 0]]), 3 / 8),
        # A depot that cannot pass on what it is made to take.
        (
            ft.Network(
                [0, 1, 0],
                [1, 2, 2],
                [1, 1, 1],
                [9, 0, 0],
                [0, 0, 8],
                minimum=[3, 0, 0],
                capacity=[9, (2, 6, 6), 9],
            ),
            1 / 4,
        ),
    ],
)
def test_a_minimum_that_brings_more_than_is_wanted_is_not_covered(problem, level):
    found = ft.assess(ft.solve(problem))
    assert (found.covered_from, found.shortfall) == (pytest.approx(level), None)

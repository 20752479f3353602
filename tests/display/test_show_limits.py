"""Limits, prices, depots and partial assignments in text and in notebooks."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest

import fuzzytransport as ft
from depot_cases import NO, limited_tableau, network, planner, tangle, two_carriers
from fuzzytransport.display.report import report_html


def lines(item):
    return [" ".join(line.split()) for line in str(item).splitlines()]


def html_rows(markup):
    rows = re.findall(r"<tr[^>]*>(.*?)</tr>", markup)
    return [" ".join(unescape(re.sub(r"<[^>]+>", " ", row)).split()) for row in rows]


def test_a_network_prints_its_nodes_and_routes():
    problem = two_carriers()
    tables = [
        "Node Supply Demand Surplus cost Shortage cost",
        "Plant 100 0.5",
        "Hub",
        "Oslo 50 7",
        "Lyon 60 7",
        "From To Route Cost Capacity Minimum",
        "Plant Oslo - no limit 0",
        "Plant Hub 1 of 2 1 50 0",
        "Hub Lyon 1 no limit 0",
        "Plant Hub 2 of 2 2 30 0",
        "Hub Oslo 3 no limit 25",
        "Plant Lyon 9 no limit 0",
    ]
    first, *rest = filter(None, lines(problem))
    assert first == (
        "4 nodes (1 depot), 6 routes, supply 100, demand 110, 1 closed route, "
        "capacities, minima, priced shortage, priced surplus"
    )
    assert repr(problem) == f"<Network: {first}>"
    assert rest == html_rows(problem._repr_html_()) == tables


@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_tableau_prints_its_limits_and_prices(is_sparse):
    problem = limited_tableau()
    if is_sparse:
        limits = {name: getattr(problem, name).ravel() for name in ("capacity", "minimum")}
        routes = ft.Routes([0, 0, 1, 1], [0, 1, 0, 1], problem.costs.ravel(), shape=(2, 2))
        problem = replace(problem, costs=routes, **limits)
    assert list(filter(None, lines(problem)))[4:] == [
        "Demand 20 20",
        "Shortage cost not allowed 6",
        *["Capacity", "Oslo Lyon", "Leeds 10 no limit", "Graz no limit 10"],
        *["Minimum", "Oslo Lyon", "Leeds 0 5", "Graz 0 0"],
    ]
    assert "Graz no limit 10" in html_rows(problem._repr_html_())


def test_one_limit_for_all_routes_is_one_line():
    problem = ft.Problem(np.ones((30, 30)), [1] * 30, [1] * 30, capacity=ft.Trapezoid(4, 5, 5, 6))
    assert lines(problem)[-1] == "Capacity of each route: 5±1"
    assert "Capacity of each route: 5±1" in problem._repr_html_()


def test_a_plan_shows_its_limits_and_adds_up():
    solution = ft.solve(two_carriers())
    shipments = {
        "From To Route Quantity Unit cost Capacity Minimum At limit",
        "Plant Hub 1 of 2 50 1 50 0 capacity",
        "Plant Hub 2 of 2 30 2 30 0 capacity",
        "Hub Lyon 55 1 no limit 0",
        "Hub Oslo 25 3 no limit 25 minimum",
    }
    assert set(lines(solution)[2:7]) == set(html_rows(solution._repr_html_())) == shipments
    assert lines(solution)[8:-1] == [
        *["Route cost 240", "Surplus cost 10", "Shortage cost 210", "Objective 460"],
        *["At their capacity: 2 of 4 shipments", "At their minimum: 1 of 4 shipments"],
        "Passing through: Hub 80",
        "Unused supply: Plant 20 at 0.5 each",
        "Unmet demand: Oslo 25 at 7 each, Lyon 5 at 7 each",
    ]
    report = html_rows(report_html(solution))
    assert {"Plant Hub 2 of 2 30 2 60 30 0 capacity", "Hub 80"} <= set(report)
    assert {"Oslo 50 25 25 7 175", "Plant 100 80 20 10"} <= set(report)


def test_prices_are_taken_off_a_profit():
    parts = ["Route profit -240", "Surplus cost -10", "Shortage cost -210", "Objective -460"]
    assert lines(ft.solve(two_carriers(sign=-1)))[8:12] == parts


@pytest.mark.parametrize("ranking", ["mean", "graded-mean", "centroid", (0, 0, 0.5, 0.5)])
def test_fuzzy_figures_add_up_and_reach_their_limits_under_any_ranking(ranking):
    capacity, price = ft.Trapezoid(0.1, 0.7, 0.8, 3.3), ft.Trapezoid(5, 6, 7, 11.1)
    problem = ft.Problem([[(1, 2, 4.4)]], [1e6], [9], capacity=capacity, shortage_cost=price)
    solution = ft.solve(problem, ranking=ranking)
    shown = lines(solution)
    assert shown[3].endswith("[0.1, 0.7, 0.8, 3.3] capacity")
    routes, shortage, objective = (float(line.split()[-1]) for line in shown[5:8])
    assert shortage == pytest.approx((9 - capacity.rank(ranking)) * price.rank(ranking))
    assert routes + shortage == pytest.approx(objective)


def test_a_route_just_short_of_its_capacity_is_not_marked():
    assert "At " not in str(ft.solve(ft.Problem([[1]], [1e12], [1e12], capacity=1e12 + 1)))


def test_what_passes_through_leaves_out_a_nodes_own_goods_and_its_own_loop():
    solution = ft.solve(tangle())
    assert "Passing through: Yard 85, Town 50, Port 85" in lines(solution)
    assert "Yard 85 85 105" in html_rows(report_html(solution))


def test_the_feasible_model_is_advised_only_where_it_solves_the_problem():
    routes = [("A", "Hub", 1, 0, NO), ("Hub", "B", 1, 0, NO), ("Hub", "C", 2, 0, NO)]
    free = network(routes, {"A": (1, 10, 19)}, {"B": (0, 9, 18), "C": (0, 1, 2)})
    tableau = ft.Problem([[1, 9], [9, 1]], [10, 100], [(1, 11, 21), 5])
    advised = []
    for problem in free, tableau, replace(tableau, capacity=99), replace(tableau, surplus_cost=1):
        solution = ft.solve(problem)
        if not solution.reaches_below_zero:
            continue
        forms = str(solution), solution._repr_html_(), report_html(solution)
        assert all("reach below zero" in form for form in forms)
        (is_advised,) = {"feasible" in form for form in forms}
        advised.append(is_advised)
        if is_advised:
            assert not ft.solve(problem, model="feasible").reaches_below_zero
        else:
            assert ft.cost_range(problem, 1).exact.all()
            with pytest.raises(ft.InputError, match="feasible"):
                ft.solve(problem, model="feasible")
    assert advised[-3:] == [True, False, False]


@pytest.mark.parametrize("options", [{"partial": True}, {"limit": 50}])
def test_a_partial_assignment_shows_its_pairs_alone(options):
    costs = [[(3, 4, 5), None, None], [7, None, None], [None, 2, 6]]
    pairs = ft.assign(costs, sources=["Ann", "Bo", "Cy"], destinations=list("XYZ"), **options)
    assert lines(pairs)[2:] == [
        *["From To Unit cost", "Ann X 4±1", "Cy Y 2", ""],
        *["Objective 6", "Fuzzy cost [5, 6, 6, 7]"],
        *["Rows not assigned: Bo", "Columns not assigned: Z", "The optimum is unique."],
    ]
    assert re.findall("<dd>(.*?)</dd>", pairs._repr_html_()) == ["6", "[5, 6, 6, 7]"]


def test_a_sensitivity_says_what_more_capacity_saves():
    ranges = ft.sensitivity(ft.solve(two_carriers()))
    savings = ["From To Route Saving", "Plant Hub 1 of 2 5.5", "Plant Hub 2 of 2 4.5"]
    assert lines(ranges)[3:6] == html_rows(ranges._repr_html_())[:3] == savings
    assert lines(ranges)[-1] == "Plant Lyon 1.5 7.5 no limit"
    slack = ft.sensitivity(ft.solve(ft.Problem(np.ones((20, 20)), [1] * 20, [1] * 20, capacity=5)))
    assert lines(slack)[2].endswith("saves: nothing, on any route")
    assert lines(slack)[-1] == "… and 200 more"
    assert "… and 360 more" in slack._repr_html_()
    plain = ft.sensitivity(ft.solve(ft.Problem([[1]], [1], [1])))
    assert "Reduced cost" in str(plain)
    assert "<table>" in plain._repr_html_()


def test_a_priced_range_does_not_claim_that_supply_covers_demand():
    shown = lines(ft.cost_range(two_carriers(), [0]))
    assert shown[0] == "Range of the optimal cost, with leftovers at their prices"
    assert shown[3] == "0 460 460 exact"


def test_a_large_network_is_cut_short():
    problem = planner(towns=300)
    assert len(lines(problem)) < 70
    assert len(lines(ft.solve(problem))) < 60


def test_names_stay_text():
    solution = ft.solve(two_carriers(hub="<b>\x1b[31m"))
    for markup in solution.problem._repr_html_(), solution._repr_html_(), report_html(solution):
        assert "<b>" not in markup
        assert "&lt;b&gt;\\x1b[31m" in markup
    assert "\x1b" not in str(solution) + str(solution.problem)

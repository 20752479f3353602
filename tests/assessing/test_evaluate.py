"""Someone's own plan: its cost and its faults against HiGHS, and the forms that it may take."""

import math
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import fuzzytransport as ft
from depot_cases import two_carriers
from network_cases import TableauCase, lp_optimum, networks, outcome, tableaux

SOURCES, DESTINATIONS = ["Leeds", "Graz"], ["Oslo", "Lyon"]
PROBLEM = ft.Problem([[4, (5, 6, 7)], [9, 3]], [10, 20], [5, 25], SOURCES, DESTINATIONS)
TODAY = [[0, 10], [5, 15]]
LISTED = {
    "source": ["Graz", "Leeds", "Graz"],
    "destination": ["Lyon", "Lyon", "Oslo"],
    "quantity": [15, 10, 5],
}


@settings(max_examples=120 * int(os.environ.get("ASSESS_SOAK", "1")))
@given(tableaux(3) | networks(), st.integers(0, 2**32))
def test_a_plan_is_feasible_and_costs_what_highs_says(case, seed):
    """The plan is the optimum for other costs, and half the time one amount is then changed."""
    net, random = case.network, np.random.default_rng(seed)
    costs, constraints = net.lp()
    other, routes = linprog(random.random(len(costs)), **constraints), len(net.costs)
    flows = np.maximum(other.x[:routes], 0) if other.success else np.zeros(routes)
    if routes and random.random() < 0.5:
        k = random.integers(routes)
        flows[k] = max(0, flows[k] + random.choice([-1, 0.5, 2]))
    least, most = constraints["bounds"][:routes].T
    keeps_limits = ((least - 1e-9 <= flows) & (flows <= most + 1e-9)).all()
    constraints["bounds"][:routes] = flows[:, None]
    expected = lp_optimum(costs, **constraints) if keeps_limits else ft.InfeasibleError

    plan = flows.reshape(case.problem.shape) if isinstance(case, TableauCase) else flows
    found = ft.evaluate(case.problem, plan, ranking=case.ranking)
    assert found.is_feasible == (expected is not ft.InfeasibleError), found.violations
    best, sign = net.highs(), -1 if case.maximize else 1
    assert (found.optimum is None) == (found.saving is None) == isinstance(best, type)
    if found.is_feasible:
        assert sign * found.objective == pytest.approx(expected, abs=1e-6)
    if found.optimum and found.is_feasible:
        assert found.saving == pytest.approx(expected - sign * best, abs=1e-6)
        assert bool(found.changes) <= (found.saving > 0)
    if found.optimum and not found.is_optimal:
        after = found.flows.copy()
        for change in (x for x in found.changes if x.route is not None):
            after.flat[change.route] = change.after
        assert after == pytest.approx(found.optimum.flows, abs=1e-6)


@settings(max_examples=60 * int(os.environ.get("ASSESS_SOAK", "1")))
@given(tableaux(3) | networks())
def test_an_optimum_is_judged_optimal(case):
    solution = outcome(ft.solve, case.problem, ranking=case.ranking)
    if isinstance(solution, ft.Solution):
        found = ft.evaluate(case.problem, solution, ranking=case.ranking)
        assert (found.violations, found.changes, found.saving) == ((), (), 0)
        assert found.objective == pytest.approx(solution.objective, abs=1e-9)


def test_the_changes_add_up_to_the_saving():
    found = ft.evaluate(PROBLEM, TODAY)
    assert (found.objective, found.cost.corners, found.saving) == (150, (140, 150, 150, 160), 40)
    assert found.to_pandas().values.tolist() == [
        ["Leeds", "Oslo", 0, 5, 20, 0],
        ["Leeds", "Lyon", 10, 5, -30, 1],
        ["Graz", "Oslo", 5, 0, -45, 2],
        ["Graz", "Lyon", 15, 20, 15, 3],
    ]
    assert "It costs 150 on the same figures. Changing 4 routes saves 40, or 27%." in str(found)


FRAME = pd.DataFrame(TODAY, SOURCES, DESTINATIONS)
FORMS = {
    "array": np.array(TODAY),
    "blanks": [[None, 10], [5, 15]],
    "fuzzy": [[0, (8, 10, 12)], [5, 15]],
    "sparse": sparse.csr_array(TODAY),
    "frame in another order": FRAME.iloc[::-1, ::-1],
    "frame with a column of names": pl.from_pandas(FRAME.reset_index()),
    "pivot": pd.DataFrame(LISTED).pivot(index="source", columns="destination", values="quantity"),
    "dict of dicts": {"Graz": {"Lyon": 15, "Oslo": 5}, "Leeds": {"Lyon": 10}},
    "pairs": {("Graz", "Lyon"): 15, ("Graz", "Oslo"): 5, ("Leeds", "Lyon"): 10},
    "series of pairs": FRAME.stack(),
    "columns": LISTED,
    "rows": pd.DataFrame(LISTED).to_dict("records"),
    "triples": list(zip(*LISTED.values())),
    "pandas": pd.DataFrame(LISTED),
    "polars": pl.DataFrame(LISTED).rename({"source": "From", "destination": "To"}),
    "arrow": pl.DataFrame(LISTED).to_arrow(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_plan(form):
    found = ft.evaluate(PROBLEM, FORMS[form])
    assert (found.flows.tolist(), found.objective, found.notes) == (TODAY, 150, ())


def test_a_frame_may_leave_out_lines():
    assert ft.evaluate(PROBLEM, FRAME.loc[["Graz"], ["Lyon"]]).flows.tolist() == [[0, 0], [0, 15]]


def test_a_solution_is_matched_by_its_names():
    turned = ft.Problem([[1, 1], [1, 9]], [20, 10], [25, 5], SOURCES[::-1], DESTINATIONS[::-1])
    other = ft.solve(turned)
    for plan in other, other.shipments, list(other.shipments), other.shipments.to_polars():
        assert ft.evaluate(PROBLEM, plan).flows.tolist() == TODAY


def test_labels_that_are_numbers_are_told_from_indices():
    problem = ft.Problem(pd.DataFrame([[1, 9], [9, 1]], [1, 0], [1, 2]), [3, 4], [3, 4])
    own = ft.solve(problem).shipments.to_pandas()
    for plan in own, {1: {1: 3}, 0: {2: 4}}:
        assert ft.evaluate(problem, plan).is_optimal


def test_another_optimum_needs_no_changes():
    problem = ft.Problem(np.ones((2, 2)), [1, 1], [1, 1])
    for plan in np.eye(2), 1 - np.eye(2), np.full((2, 2), 0.5):
        found = ft.evaluate(problem, plan)
        assert (found.is_optimal, found.changes, found.saving) == (True, (), 0)


def test_each_broken_rule_is_named_with_its_amount():
    limits = {"capacity": [[3, None], [None, None]], "minimum": [[0, 0], [0, 8]]}
    problem = ft.Problem([[4, None], [9, 3]], [10, 30], [5, 25], SOURCES, DESTINATIONS, **limits)
    found = ft.evaluate(problem, [[7, 6], [0, 2]])
    assert [(x.rule, x.source, x.destination, x.amount) for x in found.violations] == [
        ("supply", "Leeds", None, 3),
        ("demand", None, "Oslo", 2),
        ("demand", None, "Lyon", 17),
        ("closed", "Leeds", "Lyon", 6),
        ("capacity", "Leeds", "Oslo", 4),
        ("minimum", "Graz", "Lyon", 6),
    ]
    assert (found.objective, found.saving) == (34, 34 - 105)
    assert "Demand at Lyon 8 25 17" in " ".join(str(found).split())
    assert found.violations.to_arrow()["source"].null_count == 2


def test_a_depot_must_send_on_what_it_gets():
    network = ft.Network(["A", "Hub"], ["Hub", "B"], [1, 1], {"A": 9}, {"B": 5})
    found = ft.evaluate(network, {("A", "Hub"): 7, ("Hub", "B"): 4, ("A", "B"): 1})
    assert [(x.rule, x.amount, x.route) for x in found.violations] == [
        ("balance", 3, None),
        ("closed", 1, None),
    ]
    assert "What Hub sends on 4 7 3" in " ".join(str(found).split())


def test_a_total_between_two_nodes_fills_the_best_routes_first():
    network = two_carriers()
    with pytest.warns(ft.InputWarning, match="best were taken to fill first"):
        found = ft.evaluate(network, ft.solve(network).plan)
    assert found.is_optimal


def test_a_route_that_is_listed_twice_is_added_up():
    with pytest.warns(ft.InputWarning, match="such as Graz to Lyon"):
        found = ft.evaluate(PROBLEM, {key: x + x[:1] for key, x in LISTED.items()})
    assert found.flows[1, 1] == 30


def test_a_column_that_is_not_used_is_named():
    with pytest.warns(ft.InputWarning, match="'week'"):
        ft.evaluate(PROBLEM, LISTED | {"week": [1, 1, 2]})


def test_without_an_optimum_the_plan_is_still_judged():
    found = ft.evaluate(ft.Problem([[None, 2]], [5], [3, 2]), [[0, 2]])
    assert (found.objective, found.optimum, found.saving, found.changes) == (4, None, None, ())
    assert "no plan exists" in str(found)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([[1, 2, 3]], r"shape \(1, 3\), but the problem has \(2, 2\)"),
        ([[1, 2], [3]], r"plan\[1\]"),
        ([[1, -2], [3, 4]], "Leeds to Lyon: a quantity must not be negative"),
        ([[1, math.nan], [3, 4]], "Leeds to Lyon: a quantity must be a finite number"),
        ([[1e308, 1e308], [3, 4]], "overflow"),
        ({("Leeds", "Bari"): 1}, "the problem has no destination 'Bari'"),
        ({("Leeds", "Oslo"): "ten"}, "Leeds to Oslo: expected a quantity, got 'ten'"),
        ({"Leeds": 1}, "both ends"),
        (FRAME.rename(columns={"Oslo": "Bari", "Lyon": "Pisa"}), "Bari"),
        (FRAME.set_axis(["P", "Q"]), "no source 'P'"),
        ({"source": ["Leeds"], "destination": ["Oslo"]}, "needs a column 'quantity'"),
        (LISTED | {"quantity": [1]}, "equally long"),
        ("plan.csv", "got str"),
        (None, "got NoneType"),
    ],
)
def test_a_plan_that_cannot_be_taken_is_refused_by_place(plan, message):
    with pytest.raises(ft.InputError, match=message):
        ft.evaluate(PROBLEM, plan)


def test_the_rounding_of_the_totals_is_no_violation_where_closed_routes_leave_it():
    # The totals agree but for rounding, and only the small destination can bear that.
    problem = ft.Problem([[1, None], [1, 9]], [1e12 / 3, 2 / 3], [1e12 / 3 + 2e-4, 2 / 3])
    assert ft.evaluate(problem, [[1e12 / 3, 0], [2e-4, 2 / 3 - 2e-4]]).is_feasible
    (broken,) = ft.evaluate(problem, [[1e12 / 3, 0], [0.1, 2 / 3 - 0.1]]).violations
    assert (broken.rule, broken.destination) == ("demand", 1)


@pytest.mark.parametrize("terms", [{}, {"surplus_cost": 1, "shortage_cost": 3}])
@pytest.mark.parametrize("capacity", [None, np.float32(0.7)])
def test_rounding_in_float32_is_no_saving_but_a_worse_plan_is(terms, capacity):
    rng, worse = np.random.default_rng(0), 0
    for _ in range(60):
        costs, supply, demand = rng.integers(3, size=(4, 4)), *rng.random((2, 4), np.float32)
        demand *= supply.sum() / demand.sum()
        problem = ft.Problem(costs, supply, demand, capacity=capacity, **terms)
        if not isinstance(solution := outcome(ft.solve, problem), ft.Solution):
            continue
        # A slight tilt of the costs picks another of the optima, and turning them round a bad plan.
        tilted = replace(problem, costs=costs + rng.random((4, 4)) / 1e4)
        for plan in solution, solution.plan.astype(np.float32), ft.solve(tilted).plan:
            assert ft.evaluate(problem, plan).is_optimal
        bad = ft.solve(replace(problem, costs=-costs - 9)).plan
        found = ft.evaluate(problem, 0.999 * solution.plan + 0.001 * bad)
        if found.objective > solution.objective + 1e-5:
            assert found.saving == found.objective - solution.objective
            worse += 1
    assert worse > 30


def test_a_fuzzy_shipment_below_zero_is_named():
    with pytest.warns(ft.InputWarning, match="below zero, such as Graz to Oslo, down to -95"):
        assert ft.evaluate(PROBLEM, [[0, 10], [(-95, 5, 105), 15]]).flows.tolist() == TODAY


@pytest.mark.parametrize(
    ("ranking", "last", "is_noted"),
    [("centroid", 5, True), ("mean", 5, False), ("centroid", 6, False)],
)
def test_a_leftover_that_only_the_centroid_makes_is_explained(ranking, last, is_noted):
    problem = ft.Problem(np.eye(2), [(0, 0, 1, 3), (1, 3, 3, 4)], [(0, 1, 1, 2), (1, 2, 3, last)])
    solution = ft.solve(problem, ranking=ranking)
    for text in str(solution), str(ft.assess(solution)):
        assert ("a leftover of 0.05 arises only" in " ".join(text.split())) == is_noted

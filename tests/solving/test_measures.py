"""Measures are kept with a problem, change no plan, and are added up along every plan."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fuzzytransport as ft
from fuzzytransport._data.sites import split
from fuzzytransport.problem import table_of

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

NAMES = ["Leeds", "Graz"], ["Oslo", "Lyon", "Bern"]
SIDES = [(40, 45, 55), 60], [30, (30, 35, 37), 20]
MATRIX = ft.Problem([[9, (12, 14, 15), 6], [12, 7, None]], *SIDES, *NAMES)
CO2 = [[(1, 2, 6), 3, 4], [5, (5, 6, 7, 9), None]]
POINTS = ft.Distances([0, 1], [2, 3, 5], rate=2)
ROUTES = ft.Routes([0, 0, 1, 1], [0, 2, 0, 1], [9, 6, 7, 13], shape=(2, 3))
NETWORK = ft.Network([*"BAAA"], [*"CBBC"], [3, 2, 4, (5, 8, 9)], {"A": 50}, {"C": (30, 40, 45)})
KINDS = {
    "matrix": replace(MATRIX, measures={"CO2": CO2, "Days": 2}),
    "list": replace(MATRIX, costs=ROUTES, measures={"CO2": [1, (1, 2, 6), 3, 4], "Days": 2}),
    "points": replace(
        MATRIX, costs=POINTS, measures={"CO2": replace(POINTS, rate=(1, 2, 6)), "Days": 2}
    ),
    "network": replace(NETWORK, measures={"CO2": [1, (1, 2, 6), 3, 4], "Days": 2}),
}
every_kind = pytest.mark.parametrize("problem", KINDS.values(), ids=KINDS)


def by_hand(problem, flows, weights=(0.25,) * 4):
    co2 = problem.measures["CO2"]
    co2 = np.nan_to_num(co2.to_matrix() if isinstance(co2, ft.Distances) else co2, posinf=0)
    co2 = co2[..., [0, 1, 1, 2]] if co2.shape[-1] == 3 else co2
    return pytest.approx({"CO2": (co2 @ weights * flows).sum(), "Days": 2 * flows.sum()})


@every_kind
@pytest.mark.parametrize(
    ("figures", "find"),
    [
        ({}, ft.solve),
        ({}, lambda x: ft.solve(x, model="feasible")),
        ({}, lambda x: ft.solve_many([x, x])[1]),
        ({"shortage_cost": 50}, ft.hedge),
        ({"handling_cost": 1}, ft.solve),
        ({"opening_cost": 5}, ft.solve),
    ],
)
def test_every_plan_has_its_totals_and_none_changes(problem, figures, find):
    problem = replace(problem, **figures)
    solution, plain = find(problem), find(replace(problem, measures=None))
    assert solution.totals == by_hand(problem, solution.flows)
    assert (solution.shipments, plain.totals) == (plain.shipments, {})
    assert pickle.loads(pickle.dumps(solution)).totals == solution.totals


@every_kind
def test_a_measure_is_ranked_as_the_costs_are(problem):
    solution = ft.solve(problem, ranking=(0, 0, 0.5, 0.5))
    assert solution.totals == by_hand(problem, solution.flows, (0, 0, 0.5, 0.5))


@every_kind
def test_measures_are_kept_and_compared(problem):
    assert pickle.loads(pickle.dumps(problem)) == problem == replace(problem)
    assert replace(problem, measures=dict(reversed(problem.measures.items()))) == problem
    for measures in None, problem.measures | {"Days": 3}, problem.measures | {"km": 2}:
        assert replace(problem, measures=measures) != problem
    for other in (
        ft.simulate(problem, samples=2).scenario(1),
        ft.cost_range(problem).best_scenario(0),
    ):
        assert list(other.measures) == ["CO2", "Days"]
    assert "CO2" in repr(problem)


def test_between_points_a_rate_is_not_a_value():
    rate, value = (replace(KINDS["points"], measures={"km": x}) for x in (POINTS, 2))
    assert rate != value
    assert ft.solve(rate).totals == {"km": pytest.approx(ft.solve(rate).objective)}
    for other in np.ones((2, 3)), ft.Distances([0, 7], [2, 3, 5]):
        with pytest.raises(ft.InputError, match="Distances between the same points"):
            replace(rate, measures={"km": other})


@pytest.mark.parametrize("kind", ["matrix", "points"])
def test_one_fuzzy_value_for_all_routes_can_be_pickled(kind):
    problem = replace(KINDS[kind], measures={"Days": (1, 2, 4)})
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_a_frame_is_matched_by_its_labels_and_may_have_gaps_on_closed_routes():
    frame = pd.DataFrame([[np.nan, 6, 5], [4, 3, 2]], NAMES[0][::-1], NAMES[1][::-1])
    problem = replace(MATRIX, measures={"CO2": frame})
    assert table_of(problem).measures["CO2"].tolist() == [[2, 3, 4], [5, 6, 0]]


def test_gates_have_none():
    table = split(table_of(replace(KINDS["network"], handling_cost=1)))
    assert table.measures["Days"].tolist() == [2] * 4 + [0] * 3


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ({"CO2": [[1, None, 3], [4, 5, 6]]}, r"\[0, 1\] \(Leeds to Lyon\): .* CO2 is missing"),
        ({"CO2": [[1, 2, 3], [np.nan, 5, 6]]}, "Graz to Oslo.* CO2 is missing"),
        ({"CO2": {("Leeds", "Oslo"): 1}}, "Leeds to Lyon.* CO2 is missing"),
        ({"CO2": [[(3, 2, 1), 2, 3], [4, 5, 6]]}, "Leeds to Oslo.* corners must not decrease"),
        ({"CO2": np.inf}, "CO2 is missing"),
        ({"CO2": -np.inf}, "expected a finite number"),
        ({"CO2": 1e305}, "would overflow"),
        ({"CO2": np.ones((3, 2))}, "has shape"),
        ({"CO2": None}, "has no values"),
        ({"": 1}, "a measure's name"),
        ({2: 1}, "a measure's name"),
        ([[1, 2, 3], [4, 5, 6]], "must be a dict"),
    ],
)
def test_a_fault_is_refused_with_its_place(measures, message):
    with pytest.raises(ft.InputError, match=message):
        replace(MATRIX, measures=measures)


def test_a_route_that_is_opened_later_needs_its_measure():
    with pytest.raises(ft.InputError, match=r"Graz to Bern.* CO2 is missing"):
        replace(KINDS["matrix"], costs=np.ones((2, 3)))

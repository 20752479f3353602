"""What `evaluate` makes of choices, and how the analyses hold them fixed."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from choices import COMBINATIONS, KINDS, Judge, draw, hard
from fuzzytransport.cli import main

NAMES = ["Leeds", "Graz"], ["Oslo", "Lyon"]
# Graz alone is best, but Leeds would be if Oslo's demand were high.
SITES = ft.Problem(
    [[1, 2], [3, 1]], [20, 20], [(2, 4, 14), 4], *NAMES, opening_cost=[30, (16, 20, 24)]
)
HELD = "choices are held fixed"


@pytest.mark.parametrize("seed", range(30))
def test_a_plan_is_costed_and_checked_by_the_definitions(seed):
    names = COMBINATIONS[seed * 5 % 63]
    problem = replace(draw(seed, KINDS[seed % 3], names), shortage_cost=20)
    flows = ft.solve(replace(problem, **dict.fromkeys(names))).flows
    expected, found = Judge(problem).cost_of(flows), ft.evaluate(problem, flows)
    assert found.is_feasible == np.isfinite(expected)
    assert not found.is_feasible or found.objective == pytest.approx(expected)
    again = ft.evaluate(problem, found.optimum)
    assert again.is_optimal
    assert again.objective == pytest.approx(found.optimum.objective)


def test_each_broken_choice_is_named(tmp_path):
    problem = replace(SITES, max_open=1, single_source=True, minimum_if_used=2)
    found = ft.evaluate(problem, plan := [[5, 4], [1, 0]])
    assert [(x.rule, x.source, x.destination, x.actual, x.limit) for x in found.violations] == [
        ("max_open", None, None, 2, 1),
        ("single_source", None, "Oslo", 2, 1),
        ("minimum_if_used", "Graz", "Oslo", 1, 2),
    ]
    assert found.objective == 66
    assert "Sites that may be open 2 1 1" in " ".join(str(found).split())
    assert "Routes that may serve Oslo 2 1 1" in " ".join(str(found).split())
    assert "Minimum if used from Graz to Oslo 1 2 1" in " ".join(str(found).split())
    assert ft.simulate(problem, plan, samples=5).violation_chance == 1


def test_a_plan_is_not_called_optimal_without_the_proof():
    problem = hard(8, 8)
    found = ft.evaluate(problem, ft.solve(problem, gap=0.5), gap=0.5)
    assert (found.saving, found.is_optimal) == (0, False)
    assert "not proved optimal" in str(found)


def test_an_assessment_keeps_the_sites_and_pays_for_them():
    found = ft.assess(solution := ft.solve(SITES))
    assert found.solution is solution
    assert found.span.best.tolist() == [16 + 6 + 4, 18 + 9 + 4, 20 + 12 + 4]
    assert found.span.worst.tolist() == [24 + 42 + 4, 22 + 27 + 4, 20 + 12 + 4]
    assert (found.likely, found.drivers[0].at_low, found.drivers[0].at_high) == (36, 30, 66)
    assert HELD in found.omitted[0]
    assert HELD in " ".join(str(found).split())


def test_a_profit_has_its_charges_taken_off():
    found = ft.assess(ft.solve(replace(SITES, costs=-SITES.costs, maximize=True)))
    assert (found.span.best[0], found.span.worst[0], found.likely) == (-26, -70, -36)


def test_sensitivity_is_that_of_the_open_routes():
    found = ft.sensitivity(ft.solve(SITES))
    assert np.isnan(found.reduced_costs[0]).all()
    assert found.reduced_costs[1].tolist() == [0, 0]
    assert HELD in str(found)


def test_a_saved_sensitivity_names_the_routes_that_are_open(tmp_path):
    problem, result, book = (str(tmp_path / x) for x in ("sites.json", "out.json", "out.xlsx"))
    ft.write(SITES, problem)
    assert main(["solve", problem, "--sensitivity", "-o", result, "-o", book]) == 0
    with open(result, encoding="utf-8") as file:
        entries = json.load(file)["sensitivity"]
    rows = [*openpyxl.load_workbook(book)["Sensitivity"].values][1:]
    expected = [(SITES.sources[1], x) for x in SITES.destinations]
    assert [(x["source"], x["destination"]) for x in entries] == [x[:2] for x in rows] == expected


def test_scenarios_keep_the_sites_and_pay_for_them():
    found = ft.simulate(SITES, samples=20)
    demands = [found.scenario(k).demand[0] for k in range(20)]
    assert found.cost == pytest.approx(20 + 3 * np.array(demands) + 4)
    assert HELD in " ".join(str(found).split())


def test_scenarios_get_no_further_load():
    problem = ft.Problem([[1]], [99], [(5, 9, 13)], fixed_cost=7, load_size=5, shortage_cost=50)
    found = ft.simulate(problem, samples=20)
    demands = np.array([found.scenario(k).demand[0] for k in range(20)])
    assert found.cost == pytest.approx(14 + demands + 49 * (demands - 10).clip(0))


def test_the_mean_cost_of_a_hedge_is_that_of_its_scenarios():
    problem = replace(SITES, shortage_cost=15, fixed_cost=2, load_size=3)
    found = ft.simulate(problem, hedged := ft.hedge(problem))
    assert found.mean == pytest.approx(hedged.objective, abs=4 * found.standard_error)
    assert ft.assess(hedged).solution is hedged


def test_a_change_counts_its_loads():
    found = ft.evaluate(
        replace(SITES, opening_cost=None, fixed_cost=5, load_size=4), [[0, 4], [6, 0]]
    )
    assert [x.cost_change for x in found.changes] == [6 + 10, -8 - 5, -18 - 10, 4 + 5]


def test_full_loads_are_not_taken_for_a_capacity():
    loads = {"fixed_cost": 60, "load_size": (4, 5, 6), "capacity": 50, "shortage_cost": 20}
    solution = ft.solve(ft.Problem([[1]], [99], [11], **loads))
    assert ft.sensitivity(solution).capacity_value.tolist() == [[0]]
    (driver,) = ft.assess(solution).drivers
    assert (driver.figure, driver.low, driver.high) == ("load_size", 4, 6)
    assert (driver.at_low, driver.at_high) == (120 + 8 + 60, 120 + 11)

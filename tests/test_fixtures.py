"""Every later release must open the files in `fixtures`, so add to them but never rewrite one.

Other tests hold the problems in JSON to their figures. Here the rest are held to those.
"""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main

FIXTURES = Path(__file__).parent / "fixtures"
EXAMPLE = Path(__file__).parents[1] / "examples" / "uncertain.csv"
NETWORK = FIXTURES / "network_v2.json"
# The problem that each result is of.
RESULTS = {
    "solution_v1.json": EXAMPLE,
    "range_v1.json": EXAMPLE,
    "check_v1.json": FIXTURES / "problem_v1.json",
    "solution_v2.json": NETWORK,
    "range_v2.json": NETWORK,
    "check_v2.json": NETWORK,
    "assessment_v2.json": NETWORK,
    "evaluation_v2.json": NETWORK,
    "points_solution_v2.json": FIXTURES / "points_v2.json",
    "solution_v3.json": FIXTURES / "network_v3.json",
    "hedge_v3.json": EXAMPLE,
}
NAMES = sorted(path.name for path in FIXTURES.iterdir())
PLANS = [name for name in NAMES if name.startswith("solution_")]
HEDGES = [name for name in NAMES if name.startswith("hedge_")]
TEMPLATE = "template_v1.xlsx"
PROBLEMS = [name for name in NAMES if name not in (*RESULTS, *PLANS, *HEDGES, TEMPLATE)]


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_saved_problem_opens(name):
    path = FIXTURES / name
    assert ft.read(path) == ft.read(path.with_suffix(".json"))


def test_version_3_adds_the_carriers():
    carriers = ["17", "Ferry, night", "", "=Air"]
    assert ft.read(FIXTURES / "network_v3.json") == replace(ft.read(NETWORK), carriers=carriers)
    for name, first in ("problem", "Line 0"), ("sparse_problem", "Rail"):
        assert ft.read(FIXTURES / f"{name}_v3.json").carriers.flat[0] == first


def test_and_the_figures_of_sites_and_choices():
    problem = ft.read(FIXTURES / "sites_v3.json")
    assert problem.max_open == 2
    assert problem.minimum_sent[:2].tolist() == [100, 0]
    assert problem.handling_cost[:3].tolist() == [12, 14, 2]
    assert (problem.throughput[2], problem.opening_cost[2]) == (320, 900)
    assert (problem.single_source[6], problem.minimum_received[7]) == (True, 100)
    assert (problem.fixed_cost[0], problem.load_size[0], problem.minimum_if_used[1]) == (
        80,
        40,
        100,
    )


def test_and_measures():
    network, points = (ft.read(FIXTURES / f"{x}_v3.json") for x in ("measures", "points_measures"))
    assert network.measures["CO2"][1].tolist() == [1, 2, 2, 6]
    assert ft.solve(network).totals == {"CO2": 4 * 40, "Transit days": 2 * 40}
    assert (points.measures["CO2"].rate.tolist(), points.measures["Days"][0, 0]) == ([1, 2, 6], 2)


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_result_opens_as_its_problem(name):
    problem = ft.read(FIXTURES / name)
    assert (problem, problem.notes) == (ft.read(RESULTS[name]), ())


@pytest.mark.parametrize("name", PLANS)
def test_a_saved_plan_can_be_compared(name, capsys):
    problem = RESULTS[Path(name).with_suffix(".json").name]
    assert main(["solve", str(problem), "--compare", str(FIXTURES / name), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["evaluation"]["is_optimal"]


@pytest.mark.parametrize("name", HEDGES)
def test_a_saved_hedge_can_be_compared(name, capsys):
    flags = "--service=40%", "--excess-cost=1", "--json"
    assert main(["solve", str(EXAMPLE), "--compare", str(FIXTURES / name), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["evaluation"]["is_optimal"]


def test_a_template_opens_once_it_is_filled_in(tmp_path):
    with pytest.raises(ft.InputError, match="the template is not filled in"):
        ft.read(FIXTURES / TEMPLATE)
    book = openpyxl.load_workbook(FIXTURES / TEMPLATE)
    for k, sheet in enumerate(book):
        for cell in "B2", "C2", "D2", "B3", "C3", "D3", "B4", "C4":
            sheet[cell] = 10 + k
    book.save(path := tmp_path / TEMPLATE)
    sides = [(10, 11, 12)] * 2
    assert ft.read(path) == ft.Problem(
        [sides] * 2, sides, sides, ["Leeds", "Graz"], ["Oslo", "Lyon"]
    )

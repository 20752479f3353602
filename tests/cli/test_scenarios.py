"""Scenarios, each judged by solving the problem that it describes, written out by hand."""

import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import fuzzytransport as ft
from fuzzytransport.cli import main

NAMES = ["Leeds", "Graz to Linz"], ["Oslo", "Lyon"]
COSTS = [[4, (5, 6, 9)], [None, 3]]
TABLEAU = ft.Problem(COSTS, [30, (18, 20, 26)], [5, 25], *NAMES)
ENDS = ["Leeds", "Leeds", "Hull", "Leeds"], ["Oslo", "Oslo", "Oslo", "Hull"]
NETWORK = ft.Network(
    *ENDS,
    [9, 8, 4, 3],
    {"Leeds": 20},
    {"Oslo": 15},
    capacity=6,
    carriers=["Road", "Rail", "", "Road"],
)
POINTS = ft.Problem(ft.Distances([(0, 0), (9, 0)], [(3, 4), (9, 2)], rate=2), [9, 5], [6, 5])
HEADER = ["Scenario", "Figure", "Where", "Change"]


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("base", "row", "figures"),
    [
        (TABLEAU, ("Rate", "all", "+50%"), {"costs": [[6, (7.5, 9, 13.5)], [None, 4.5]]}),
        (TABLEAU, ("cost", None, 2), {"costs": [[2, 2], [None, 2]]}),
        (TABLEAU, ("Cost", "leeds", "-1"), {"costs": [[3, (4, 5, 8)], [None, 3]]}),
        (TABLEAU, ("Cost", "Graz to Linz to Oslo", "1"), {"costs": [COSTS[0], [1, 3]]}),
        (TABLEAU, ("Cost", "Leeds → Lyon", "x"), {"costs": [[4, None], COSTS[1]]}),
        (TABLEAU, ("Supply", "Graz to Linz", "=50%"), {"supply": [30, (9, 10, 13)]}),
        (TABLEAU, ("Demand (t)", "Lyon", "20±2"), {"demand": [5, (18, 20, 22)]}),
        (TABLEAU, ("Demand", "Lyon", "+2,5"), {"demand": [5, 27.5]}),
        (TABLEAU, ("Demand", "Lyon", (1, 2, 4)), {"demand": [5, (1, 2, 4)]}),
        (TABLEAU, ("Shortage cost", "all", 3.5), {"shortage_cost": 3.5}),
        (TABLEAU, ("capacity", "Leeds > Lyon", 2), {"capacity": [[None, 2], [None, None]]}),
        (NETWORK, ("Demand", "all", "+2"), {"demand": {"Oslo": 17}}),
        (NETWORK, ("Cost", "Road", "+100%"), {"costs": [18, 8, 4, 6]}),
        (NETWORK, ("Capacity", "Leeds > Oslo (rail)", "+3"), {"capacity": [6, 9, 6, 6]}),
        (NETWORK, ("Capacity", "Leeds - Oslo", "no limit"), {"capacity": [None, None, 6, 6]}),
        (
            POINTS,
            ("Rate", "all", "-50%"),
            {"costs": ft.Distances([(0, 0), (9, 0)], [(3, 4), (9, 2)])},
        ),
        (POINTS, ("Cost", "0 > 0", 1), {"costs": POINTS.costs.to_matrix() * [[0.1, 1], [1, 1]]}),
    ],
)
def test_a_change_gives_the_problem_that_it_describes(base, row, figures):
    first, second = ft.compare(base, scenarios=[("Other", *row)])
    assert (first.name, first.problem, second.name) == ("Base", base, "Other")
    assert second.problem == replace(base, **figures)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,Supply,Leads,0", r"row 2, column C: the problem has no source 'Leads'"),
        ("A,Cost,Leeds > Rome,0", r"row 2, column C: the problem has no route"),
        ("A,Weather,all,0", r"row 2, column B: 'Weather' is no figure"),
        ("A,Supply,all,lots", r"row 2, column D"),
        ("A,Supply,all,", r"row 2, column D: expected a new value"),
        ("A,Supply,Leeds,-40", r"column D: with this change, supply\[0\] \(Leeds\)"),
        ("A,Capacity,all,+5%", r"column D: there is no capacity to change"),
        ("A,Capacity,Leeds,5", r"column C: a capacity is a route's"),
        ("A,Throughput,Leeds,5", r"only a network"),
        (",Supply,all,1", r"column A: the scenario has no name"),
        ("Base,Supply,all,40", r"two of the scenarios are called 'Base'"),
    ],
)
def test_a_slip_is_refused_with_its_cell(row, message):
    with pytest.raises(ft.InputError, match=message):
        ft.compare(TABLEAU, scenarios=io.StringIO(f"{','.join(HEADER)}\n{row}\n"))


def test_scenarios_may_be_a_frame_and_have_several_rows():
    rows = [("Busy", "Demand", "Oslo", "+5"), (None, "Demand", "all", "+100%")]
    comparison = ft.compare(TABLEAU, scenarios=pd.DataFrame(rows, columns=HEADER))
    assert comparison["Busy"].problem == replace(TABLEAU, demand=[20, 50])
    assert comparison["Busy"].changes == ("Demand at Oslo up by 5", "Demand everywhere up by 100%")
    assert comparison.to_pandas()["unmet_demand"].tolist() == [0, 19]
    assert "Busy leaves demand unmet" in str(comparison)


def with_scenarios(path, rows):
    ft.write(NETWORK, path)
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Scenarios")
    for row in HEADER, *rows:
        sheet.append(row)
    return book


def test_a_percentage_that_a_spreadsheet_stores_as_a_number_stays_one():
    book = with_scenarios("plan.xlsx", [("Fuel", "Rate", "all", 0.5), ("Flat", "Rate", "all", 0.5)])
    book["Scenarios"]["D2"].number_format = "0%"
    book.save("plan.xlsx")
    base = ft.solve(NETWORK).objective
    assert [x.objective for x in ft.compare("plan.xlsx")] == [
        base,
        1.5 * base,
        0.5 * (6 + 6 + 3 + 3),
    ]
    old = xlwt.Workbook()
    sheet = old.add_sheet("Changes")
    for j, (header, value) in enumerate(zip(HEADER, ("Fuel", "Rate", "all", -0.5))):
        sheet.write(0, j, header)
        sheet.write(1, j, value, xlwt.easyxf(num_format_str="0.0%"))
    old.save("old.xls")
    assert ft.compare(NETWORK, scenarios="old.xls")["Fuel"].objective == 0.5 * base


def test_the_command_sets_scenarios_side_by_side(capsys):
    name = "<b>=Strike"
    rows = [(name, "Capacity", "Road", 0), ("Dear", "Cost", "Leeds > Hull", "+9")]
    with_scenarios("plan.xlsx", rows).save("plan.xlsx")
    outputs = [x for suffix in ("html", "xlsx", "csv", "txt") for x in ("-o", f"out.{suffix}")]
    assert main(["compare", "plan.xlsx", "--json", *outputs]) == 0
    record = json.loads(capsys.readouterr().out)
    base, strike, dear = record["scenarios"]
    assert (base["objective"], base["open_sites"], base["notes"]) == (117, ["Leeds", "Hull"], [])
    assert (strike["name"], strike["objective"], strike["status"]) == (name, None, "infeasible")
    assert "no plan exists" in strike["reason"]
    assert (dear["objective"], dear["parts"]) == (150, {"routes": 150})
    road = {"source": "Leeds", "destination": "Oslo", "which": "Road", "quantities": [3, None, 6]}
    assert road in record["lanes"]
    page = Path("out.html").read_text("utf-8")
    assert "&lt;b&gt;=Strike" in page
    assert name not in page
    assert [*openpyxl.load_workbook("out.xlsx")["Data"].values][1][:3] == ("Base", "solved", 117)
    assert np.isnan(pd.read_csv("out.csv")["objective"][1])
    assert "Cost at Leeds > Hull up by 9" in Path("out.txt").read_text("utf-8")
    with pytest.warns(ft.InputWarning, match="fuzzytransport compare solves"):
        assert ft.read("plan.xlsx") == NETWORK


def test_the_command_compares_files(capsys):
    ft.write(TABLEAU, "march.csv")
    ft.write(replace(TABLEAU, demand=[5, 45]), "april.json")
    assert main(["compare", "march.csv", "april.json", "--shortage-cost", "5", "--json"]) == 0
    march, april = json.loads(capsys.readouterr().out)["scenarios"]
    assert (march["name"], april["name"]) == ("march.csv", "april.json")
    assert (april["parts"], april["unmet_demand"]) == ({"routes": 83, "shortage_cost": 120}, 24)
    assert main(["compare", "march.csv"]) == 2
    assert main(["compare", "march.csv", "april.json", "-o", "april.json"]) == 2
    assert "nothing to compare" in capsys.readouterr().err


def test_prices_count_against_a_profit():
    problem = ft.Problem([[7]], [10], [12], maximize=True, handling_cost=2, shortage_cost=3)
    base, dear = ft.compare(problem, scenarios=[("Dear", "Handling cost", "all", "4")])
    assert base.parts == {"routes": 70, "handling_cost": -20, "shortage_cost": -6}
    assert sum(dear.parts.values()) == dear.objective == 24


def test_a_plan_within_the_gap_is_not_passed_off_as_the_best(capsys):
    costs = np.random.default_rng(0).integers(1, 9, (2, 8, 8))
    ft.write(ft.Problem(costs[0], [13] * 8, [11] * 8, fixed_cost=40 * costs[1]), "a.json")
    Path("b.json").write_text(Path("a.json").read_text())
    assert main(["compare", "a.json", "b.json", "--gap", "50%"]) == 0
    assert "a.json: No plan costs less than" in capsys.readouterr().out


def test_the_planners_workbook():
    plans = Path(__file__).parents[1] / "cases" / "plans"
    expected = json.loads((plans / "expected.json").read_text())["network.xlsx"]
    found = {x.name: x.objective for x in ft.compare(plans / "network.xlsx")}
    assert found == pytest.approx({"Base": expected["objective"], **expected["scenarios"]}, 1e-9)

"""A route's carrier stands beside it wherever the route is shown, and stays text."""

import io
import json
import re
from html import unescape

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from report_pages import rows, section, written

FIRST, SECOND = "=1+<b>\x1b", "Kühne 24"
SHOWN = ["=1+<b>\\x1b", SECOND]
NAMES = ["Leeds"], ["Oslo", "Lyon"]
PROBLEMS = {
    "network": ft.Network(
        ["A", "A"], ["B", "B"], [1, 2], {"A": 9}, {"B": 9}, capacity=5, carriers=[FIRST, SECOND]
    ),
    "matrix": ft.Problem([[1, 2]], [9], [5, 4], *NAMES, carriers=[[FIRST, SECOND]]),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_carriers_are_printed(name):
    solution = ft.solve(problem := PROBLEMS[name])
    for item in problem, solution, solution.shipments, ft.sensitivity(solution):
        for text in str(item), unescape(markup := item._repr_html_()):
            assert all(x in text for x in ("Carrier", *SHOWN))
            assert "Route" not in text
        assert "<b>" not in markup


@pytest.mark.parametrize("name", PROBLEMS)
def test_carriers_are_in_the_report_and_the_workbook(name):
    solution = ft.solve(PROBLEMS[name])
    page = written(solution)
    assert [row[2] for row in rows(section(page, "plan"))[:3]] == ["Carrier", *SHOWN]
    labels = re.findall("<text[^>]*>(.*?)</text>", section(page, "flows"))
    assert list(map(unescape, labels)) == [f"5 {SHOWN[0]}", f"4 {SECOND}"]
    cells = openpyxl.load_workbook(io.BytesIO(written(solution, ".xlsx")))["Shipments"]["C"][:3]
    assert [(x.value, x.data_type) for x in cells] == [(x, "s") for x in ("Carrier", *SHOWN)]


def test_a_printed_plan_with_carriers_can_be_compared(tmp_path, capsys):
    problem = ft.Problem([[1, 2, 3]], [12], [5, 4, 3], carriers=[["7", "", "東京 物流"]])
    ft.write(problem, saved := tmp_path / "problem.json")
    ft.write(ft.solve(problem), plan := tmp_path / "plan.txt")
    assert main(["solve", str(saved), "--compare", str(plan), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["evaluation"]["is_optimal"]

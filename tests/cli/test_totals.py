"""The totals of measures, wherever a result is shown or saved."""

import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from report_pages import plain, rows, section, summary_table

# The cheapest plan sends 30 from Leeds to Oslo, and 35 from Graz to Lyon.
LANES = """From,To,Cost,CO2 (kg),<Days>,Supply,Demand
Leeds,Oslo,9,"(2,4,10)",2,45,30
Leeds,Lyon,14,2,3,45,35
Graz,Oslo,12,1,4,60,30
Graz,Lyon,7,6,1,60,35
"""
TOTALS = {"<Days>": 30 * 2 + 35 * 1, "CO2": 30 * 5 + 35 * 6}
CROSSED = "From,To,Quantity\nLeeds,Lyon,35\nGraz,Oslo,30\n"
PROBLEM = ft.read(io.StringIO(LANES), measures="<Days>")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lanes.csv").write_text(LANES)
    (tmp_path / "crossed.csv").write_text(CROSSED)

    def printed(command, *flags):
        assert main([command, "lanes.csv", "--measure", "<Days>", *flags]) == 0
        return " ".join(capsys.readouterr().out.split())

    return printed


def test_the_terminal_has_each_total_and_the_span_of_a_fuzzy_one(run):
    text = run("solve")
    assert "Objective 515 Total <Days> 95 Total CO2 360 kg, from 270 to 510" in text
    assert "CO2: 360 kg in all at the planning figures, and anywhere from 270 to 510." in text


def test_saved_results_have_them(run, tmp_path):
    run("solve", "--compare=crossed.csv", *(f"--output=r.{x}" for x in ("json", "xlsx", "html")))
    record = json.loads((tmp_path / "r.json").read_text())
    assert (record["totals"], record["evaluation"]["totals"]) == (
        TOTALS,
        {"<Days>": 225, "CO2": 100},
    )
    assert ft.read(tmp_path / "r.json") == PROBLEM
    assert summary_table(openpyxl.load_workbook(tmp_path / "r.xlsx"), "Measures")[1:] == [
        ("<Days>", 95, None, None, 225),
        ("CO2", 360, 270, 510, 100),
    ]
    page = (tmp_path / "r.html").read_text()
    assert "<Days>" not in page
    assert "CO2: 100 in all, against 360 after the changes." in plain(section(page, "summary"))
    assert [x[-1] for x in rows(section(page, "plan"))] == ["CO2", "150", "210", "360"]
    for saved in "r.xlsx", "r.html", "r.json":
        assert json.loads(run("solve", "--compare", saved, "--json"))["evaluation"]["is_optimal"]


def test_a_given_plan_has_them():
    assert ft.evaluate(PROBLEM, [[0, 35], [30, 0]]).totals == {"<Days>": 225, "CO2": 100}


def test_an_assignment_has_them(tmp_path, capsys):
    costs, co2 = np.array([[1.0, 2], [2, 1]]), [[3, 4], [5, 6]]
    assert ft.assign(costs, measures={"CO2": co2}).solution.totals == {"CO2": 9}
    (tmp_path / "jobs.csv").write_text("Worker,Job,Cost,CO2\nQ,B,1,6\nP,B,2,4\nP,A,1,3\nQ,A,2,5\n")
    assert main(["assign", str(tmp_path / "jobs.csv"), "--limit=5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["totals"] == {"CO2": 9}


def test_a_line_of_a_batch_has_them(tmp_path, capsys):
    line = {"costs": [[1, 2]], "supply": [3], "demand": [1, 2]}
    lines = line | {"measures": {"CO2": [[5, 1]]}}, line
    (tmp_path / "lines").write_text("\n".join(map(json.dumps, lines)))
    assert main(["batch", str(tmp_path / "lines")]) == 0
    answers = map(json.loads, capsys.readouterr().out.splitlines())
    assert [x.get("totals") for x in answers] == [{"CO2": 7}, None]


def test_scenarios_show_them_and_may_change_them(run, tmp_path):
    (tmp_path / "s.csv").write_text(
        "Scenario,Figure,Where,Change\nCleaner,co₂,Graz,-50%\nStrike,Cost,Graz > Lyon,closed\n"
    )
    found = json.loads(run("compare", "--scenarios=s.csv", "--json"))["scenarios"]
    assert [x["totals"]["CO2"] for x in found] == [360, 255, 35 * 2 + 10 * 5 + 20 * 1]
    assert found[1]["changes"] == ["CO2 at Graz down by 50%"]
    assert "Cleaner 515 0 0 95 0 255 -105" in run("compare", "--scenarios=s.csv")
    with pytest.raises(ft.InputError, match=r"'Time' is no figure; .*, <Days>, CO2"):
        ft.compare(PROBLEM, scenarios=[("Slow", "Time", "all", "+1")])


def test_a_scenario_changes_a_rate_between_points():
    points = ft.Distances([0], [2, 3])
    problem = ft.Problem(points, [3], [1, 2], measures={"CO2": replace(points, rate=5)})
    changes = [("Half", "CO2", "all", "-50%"), ("More", "CO2", "all", "+1")]
    comparison = ft.compare(problem, scenarios=changes)
    assert comparison.to_dict()["total CO2"].tolist() == [40, 20, 43]
    assert isinstance(comparison["Half"].problem.costs, ft.Distances)

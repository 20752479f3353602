"""`tradeoff` and `solve --compromise`, on a problem whose chain can be worked out by hand."""

import json
from pathlib import Path

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main

LANES = """From,To,Cost,CO2,<b>Days,Supply,Demand
A,X,1,9,3,6,10
B,X,2,5,1,6,10
C,X,5,1,2,6,10
"""
POINTS = [[14, 74], [16, 66], [32, 34], [38, 26]]


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lanes.csv").write_text(LANES)


@pytest.fixture
def run(capsys):
    def run(words, status=0):
        assert main(words.split()) == status
        return " ".join(capsys.readouterr()[status > 0].split())

    return run


def test_the_first_savings_are_priced_in_words(run):
    text = run("tradeoff lanes.csv --currency €")
    assert "The cheapest plan costs €14, and its CO2 is 74." in text
    assert "5% less CO2, down to 70.3, costs €0.925 more (6.6%): €0.25 for each unit saved" in text
    # 8 at 0.25, and 6.8 at 0.5.
    assert "20% less CO2, down to 59.2, costs €5.40 more (39%)" in text
    assert "The least CO2 is 26" in text


def test_a_saving_that_cannot_be_had_is_said_to_be_so(run):
    Path("lanes.csv").write_text("From,To,Cost,CO2,Supply,Demand\nA,X,1,100,5,5\nB,X,2,93,5,5")
    text = run("tradeoff lanes.csv")
    assert "The first 5% less" in text
    assert "No plan has 10% less CO2." in text
    savings = json.loads(run("tradeoff lanes.csv --json"))["savings"]
    assert [x["rate"] for x in savings] == [pytest.approx(1 / 7), None, None]
    assert "nothing to trade" in run("tradeoff lanes.csv --maximize -o chain.html -o chain.xlsx")


def test_every_format_holds_the_corners(run):
    record = json.loads(run("tradeoff lanes.csv --json -o c.csv -o c.xlsx -o c.html"))
    assert (record["measure"], record["points"]) == ("CO2", POINTS)
    assert Path("c.csv").read_text("utf-8-sig").split()[:3] == [
        "objective,measure,rate",
        "14,74,",
        "16,66,0.25",
    ]
    assert [[*x[:2]] for x in openpyxl.load_workbook("c.xlsx")["Data"].values][1:] == POINTS
    assert Path("c.html").read_text("utf-8").count("<circle") == len(POINTS)


def test_the_named_measure_is_taken_and_stays_text(run):
    assert "Cost against <b>Days" in run("tradeoff lanes.csv --measure <b>Days -o c.html")
    run("solve lanes.csv --measure <b>Days --compromise -o r.html")
    for name in "c.html", "r.html":
        page = Path(name).read_text("utf-8").partition("<script")[0]
        assert "&lt;b&gt;Days" in page
        assert "<b>Days" not in page


@pytest.mark.parametrize(("flags", "objective"), [("", 24), ("--opening-cost 9", 48)])
def test_a_limit_gives_a_plan_that_saves_and_opens(run, flags, objective):
    text = run(f"tradeoff lanes.csv --limit 50 {flags} -o p.json -o p.html -o p.xlsx")
    assert "cheapest plan whose CO2 is at most 50" in text
    assert "may exist" not in text
    record = json.loads(Path("p.json").read_text())
    assert (record["objective"], record["is_optimal"]) == (pytest.approx(objective), False)
    assert record["within"] == {"measure": "CO2", "limit": 50, "gap": 0}
    assert list(ft.read("p.json").measures) == ["CO2"]


def test_the_compromise_shows_its_pay_off_table(run):
    text = run("solve lanes.csv --compromise -o p.json -o p.html -o p.xlsx")
    assert "Best for cost 14 74 Best for CO2 38 26 This compromise 25 48" in text
    found = json.loads(Path("p.json").read_text())["compromise"]
    assert (found["satisfaction"], found["payoff"]) == (pytest.approx(13 / 24), POINTS[::3])
    assert "Best for CO2" in Path("p.html").read_text("utf-8")
    assert "Pay-off" in openpyxl.load_workbook("p.xlsx").sheetnames
    ft.write(ft.compromise(problem := ft.read("p.json")), "q.json")
    ft.write(ft.tradeoff(problem), "c.json")
    assert json.loads(Path("q.json").read_text())["compromise"] == found
    assert json.loads(Path("c.json").read_text())["points"] == POINTS


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("tradeoff lanes.csv --limit 20", 1, "the least is 26"),
        ("tradeoff lanes.csv --limit nan", 2, "limit must be a number"),
        ("tradeoff lanes.csv --measure none", 2, "needs a measure"),
        ("tradeoff lanes.csv --measure CO2 --measure <b>Days", 2, "has one --measure"),
        ("tradeoff lanes.csv --max-open 2 -o c.html", 2, "cannot honour max_open"),
        (
            "tradeoff lanes.csv --max-open 2 --opening-cost 1 --fixed-cost 1",
            2,
            "curve cannot honour opening_cost, max_open or fixed_cost; ask for the best plan "
            "within one limit, with --limit",
        ),
        ("solve lanes.csv --compromise --hedge", 2, "a hedge does not go with --compromise"),
        ("solve lanes.csv --compromise --assess", 2, "--assess does not go with --compromise"),
    ],
)
def test_refusals(run, words, status, cause):
    assert cause in run(words, status)
    assert not Path("c.html").exists()


def test_a_compromise_does_not_pass_over_a_faulty_measure(run):
    Path("lanes.csv").write_text(LANES.replace("2,5,1", "2,,1"))
    assert "its CO2 is missing" in run("solve lanes.csv")
    assert "its CO2 is missing" in run("solve lanes.csv --compromise --measure <b>Days", 2)


def test_the_workbook_of_a_chain_is_no_problem(run):
    run("tradeoff lanes.csv -o chain.xlsx")
    assert "holds a result" in run("solve chain.xlsx", 2)

"""`solve --hedge`, `simulate`, and the flags for chances."""

import csv
import io
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
FLOUR, TODAY = EXAMPLES / "flour.xlsx", EXAMPLES / "flour_today.csv"
# The demand is even over 80 to 120. So 110 are sent, and 1.25 go unmet on average.
NEWSVENDOR = ft.Problem([[10]], [200], [(80, 100, 120)], ["Mill"], ["Shop"], shortage_cost=40)
DEPOT = ft.Network(
    ["A", "H", "H"],
    ["H", "B", "C"],
    [1, 2, (2, 3, 5)],
    {"A": (90, 100, 130)},
    {"B": (20, 30, 47), "C": (30, 40, 61)},
    capacity=[200, 35.123456789, 200],
    shortage_cost=21,
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, problem=NEWSVENDOR, status=0):
        if isinstance(problem, ft.Problem):
            ft.write(problem, problem := "problem.json")
        verb, *rest = words.split()
        try:
            assert main([verb, str(problem), *rest]) == status
        except SystemExit as stop:
            assert stop.code == status  # noqa: PT017
        out, error = capsys.readouterr()
        return (
            json.loads(out) if "--json" in rest and not status else " ".join((out + error).split())
        )

    return run


@pytest.mark.parametrize(
    ("flags", "sent", "mean"),
    [
        ("--hedge", 110, 1150),
        ("--service 95%", 118, 1182),
        ("--hedge --service 0.95", 118, 1182),
        ("--hedge --excess-cost 20", 100, 1300),
    ],
)
def test_a_hedge_is_the_newsvendors(run, flags, sent, mean):
    record = run(f"solve {flags} --json")
    assert (record["model"], record["version"]) == ("hedged", 3)
    (buffer,) = record["buffers"]
    assert buffer["buffer"] == pytest.approx(sent - 100, abs=0.01)
    assert buffer["shortage_chance"] == pytest.approx((120 - sent) / 40, abs=1e-3)
    parts = [record[x] for x in ("route_total", "overdraw_total", "excess_total")]
    parts += record["unused_supply_cost"] + record["unmet_demand_cost"]
    assert [record["objective"], record["bound"], sum(parts)] == pytest.approx([mean] * 3)
    assert record["saving"] == pytest.approx(1200 + 100 * ("excess" in flags) - mean, abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        *(
            (f"--hedge {x}", x)
            for x in ("--steps", "--compare-starts", "--sensitivity", "--assess")
        ),
        ("--service 0.5 --model feasible", "--model feasible does not go with a hedged plan"),
        ("--hedge --start vogel", "--start does not go"),
        ("--hedge -o plan.tex", ".tex"),
        ("--service 95", "such as 0.95 or 95%; got '95'"),
        ("--service nan", "got 'nan'"),
        ("--correlation 1.5", "--correlation: expected 0 to 1"),
        ("--samples 0", "samples must be"),
        ("--seed -1", "seed must be"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(run, flags, message):
    assert message in run(f"solve {flags}", status=2)


def test_a_service_level_needs_no_price(run):
    free = replace(NEWSVENDOR, shortage_cost=None)
    record = run("solve --service 95% --json", free)
    assert (record["objective"], record["unmet_demand_cost"]) == (pytest.approx(1180), [0])
    text = run("solve --service 95%", free)
    assert "on average costs 1,180. No plan with a service level of 95% averages less" in text
    assert "This service level adds 180 on average, or 18%." in text


def test_a_hedge_needs_a_price_or_a_level_that_can_be_met(run):
    assert "--shortage-cost" in run("solve --hedge", FLOUR, status=2)
    assert "highest that can be met is 64." in run("solve --service 95%", FLOUR, status=1)


def test_a_flag_that_changes_nothing_is_named(run):
    assert "--samples is not used" in run("solve --samples 5", ft.Problem([[1]], [1], [1]))
    assert "--correlation is not used" in run("solve --correlation 1 --to csv")
    assert "--excess-cost is not used" in run("solve --excess-cost 1 --model feasible", FLOUR)
    assert "excess_cost was not used" in run("simulate --excess-cost 1")
    assert "not used" not in run("solve --excess-cost 1 --samples 50 --seed 1 --correlation 0.5")


def test_the_range_goes_with_a_hedge(run):
    assert run("solve --hedge --range --json")["range"]["worst"][0] == 1200


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", "parquet", "html", "txt"])
@pytest.mark.parametrize("problem", [NEWSVENDOR, DEPOT], ids=["newsvendor", "depot"])
def test_a_saved_hedge_opens_as_the_same_plan(run, suffix, problem):
    ft.write(plan := ft.hedge(problem), name := f"plan.{suffix}")
    found = run(f"solve --hedge --compare {name} --json", problem)["evaluation"]
    assert found["is_optimal"]
    assert found["objective"] == pytest.approx(plan.objective)
    chances = run(f"simulate --plan {name} --json", problem)
    assert chances["mean"] == pytest.approx(plan.objective, abs=4 * chances["standard_error"])
    assert chances["notes"] == []
    text = run(f"solve --compare {name}", problem)
    assert "as the buffers of a hedged plan do" in text
    assert "breaks" not in text
    if suffix == "json":
        assert (ft.read(name), ft.read(name).notes) == (problem, ())


def test_todays_plan_is_compared_by_its_mean_cost(run):
    Path("today.csv").write_text("source,destination,quantity\nMill,Shop,90\n")
    # 90 at 10, and 30² / 80 unmet at 40.
    text = run("solve --hedge --compare today.csv")
    assert "It costs 1,350 on average. Changing 1 route saves 200, or 15%." in text
    assert "better than the hedged plan" in run(
        "solve --service 100% --compare today.csv", replace(NEWSVENDOR, shortage_cost=None)
    )
    forbidden = replace(NEWSVENDOR, shortage_cost=math.inf)
    assert "so it has no mean cost" in run("solve --hedge --compare today.csv", forbidden)
    assert run("solve --hedge --compare today.csv --json", forbidden)["saving"] is None
    Path("today.csv").write_text("source,destination,quantity\nMill,Shop,130\n")
    assert "it breaks 1 rule" in run("solve --hedge --compare today.csv")


def test_simulate_gives_both_ends_unless_a_correlation_is_given(run):
    problem = replace(ft.read(FLOUR), shortage_cost=150)
    words = "simulate --shortage-cost 150 --samples 300 --seed 4"
    both, one = (run(f"{words} --json {x}", FLOUR) for x in ("", "--correlation 40%"))
    for record, rho in (both, 0), (both["together"], 1), (one, 0.4):
        own = ft.simulate(problem, samples=300, seed=4, correlation=rho)
        assert (record["mean"], record["shortage_chance"]) == (own.mean, own.shortage_chance)
    assert one["together"] is None
    text = run(f"{words} -o a.csv -o a.xlsx -o a.html", FLOUR)
    assert all(x in text for x in ("made again", "move independently", "move together"))
    rows = list(csv.DictReader(io.StringIO(Path("a.csv").read_text("utf-8-sig"))))
    assert np.mean([float(x["cost"]) for x in rows[300:]]) == pytest.approx(
        both["together"]["mean"]
    )
    assert openpyxl.load_workbook("a.xlsx").sheetnames == ["Summary", "Scenarios"]
    assert "The distribution of the cost" in Path("a.html").read_text("utf-8")
    assert "fixed beforehand" in run(f"{words} --plan {TODAY}", FLOUR)


def test_json_has_the_chances_only_when_they_are_asked_for(run):
    assert "simulation" not in run("solve --json")
    found = run("solve --json --samples 200")["simulation"]
    assert found["mean"] == ft.simulate(NEWSVENDOR, [[100]], samples=200).mean


def test_simulate_stops_at_its_time_limit(run):
    assert "time limit" in run("simulate --time-limit 0", FLOUR, status=3)

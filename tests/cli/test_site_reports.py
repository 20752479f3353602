"""Sites and choices in every result: the accounts, the proved gap, and the flags."""

import io
import json
import math
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport._models.choices.contest import Contest
from fuzzytransport.cli import main, terminal
from fuzzytransport.display.content.site_listings import parts_listing
from fuzzytransport.display.rounding import percent_up
from site_cases import KINDS, random_problem

INF = math.inf
# A sends its 30 and B sends 10, all through H. G stays closed.
HUBS = ft.Network(
    ["A", "B", "H", "H", "A", "G"],
    ["H", "H", "X", "Y", "G", "X"],
    [1, 2, 3, 4, 1, 1],
    {"A": 30, "B": 50},
    {"X": 10, "Y": 30},
    nodes=list("ABHGXY"),
    handling_cost=[1, 3, 2, 0, 0, 0],
    throughput=[INF, INF, 50, 20, INF, INF],
    opening_cost=[0, 0, 80, 900, 0, 0],
    fixed_cost=[5, 0, 0, 7, 0, 0],
    load_size=[12, INF, INF, INF, INF, INF],
)
TABLEAU = ft.Problem(
    [[4, (5, 6, 9), 8], [9, 3, (2, 4, 5)], [5, 5, 5]],
    [(50, 60, 75), 60, 45],
    [(20, 30, 47), 25, (30, 35, 38)],
    list("ABC"),
    list("XYZ"),
    shortage_cost=30,
)
OPENING = replace(TABLEAU, opening_cost=ft.Trapezoid(80, 100, 100, 150))
EVERY = "-o o.html -o o.xlsx -o o.json -o o.csv -o o.txt"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, problem=HUBS, status=0):
        ft.write(problem, "problem.json")
        verb, *rest = words.split()
        try:
            found = main([verb, "problem.json", *rest])
        except SystemExit as stop:
            found = stop.code
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out) if out.startswith("{") else " ".join((out + err).split())

    return run


def test_the_accounts_of_a_network_are_those_worked_out_on_paper(run):
    record = run("solve --json")
    parts = {"routes": 200, "handling_cost": 140, "opening_cost": 80, "fixed_cost": 22}
    assert (record["parts"], record["objective"], record["gap"]) == (parts, 442, 0)
    assert (record["open_sites"], record["loads"]) == (["A", "B", "H"], [3, 1, 1, 1])
    assert [(x["site"], x["fullness"]) for x in record["site_use"]] == [
        *zip("ABHG", [1, 0.2, 0.8, None])
    ]
    # The 40 units in H have cost 50 + 60 + 15, and 80 + 80 more as they leave. X takes a quarter.
    served = {x["destination"]: x["total"] for x in record["cost_to_serve"]}
    assert served == pytest.approx({"X": 285 / 4 + 30, "Y": 285 * 3 / 4 + 120 + 7})


def test_every_form_for_people_shows_them(run, tmp_path):
    text, solution = run(f"solve {EVERY}"), ft.solve(HUBS)
    page, book = (tmp_path / "o.html").read_text("utf-8"), openpyxl.load_workbook("o.xlsx")
    for shown in text, page, str(solution), solution._repr_html_():
        assert all(x in shown for x in ("Which sites open", "Loads", "closed", "101.25", "340.75"))
    assert "A (100% full), B (20% full) and H (80% full). G stays closed." in text
    assert "442, including 140 for handling, 80 for opening sites and 22 for fixed costs" in text
    assert book.sheetnames[-3:] == ["Parts", "Site use", "Cost to serve"]
    for sheet, column in ("Cost parts", 1), ("Cost by customer", -2):
        (total,) = (row[column] for row in book[sheet].values if row and row[0] == "Total")
        assert total == pytest.approx(442)


def test_shares_add_up_to_a_hundred_despite_rounding():
    with pytest.warns(ft.InputWarning):
        problem = ft.read(Path(__file__).parents[1] / "cases" / "plans" / "network.xlsx")
    shares = parts_listing(ft.solve(problem)).columns[-1]
    assert shares.texts(shares.total) == ["100.0"]


@pytest.mark.parametrize("is_hedged", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_parts_and_customers_add_up_to_the_objective(kind, is_hedged, tmp_path):
    solved = 0
    for seed in range(16):
        loads = {} if kind == "points" else {"fixed_cost": 2, "load_size": 5}
        choices = {"opening_cost": ft.Trapezoid(1, 2, 2, 4), **loads} if seed > 11 else {}
        problem = random_problem(seed, kind, handling_cost=1, shortage_cost=12, **choices)
        try:
            plan = ft.hedge(problem, excess_cost=2) if is_hedged else ft.solve(problem)
        except (ft.InfeasibleError, ft.UnboundedError):
            continue
        ft.write(plan, tmp_path / "plan.json")
        record, solved = json.loads((tmp_path / "plan.json").read_text()), solved + 1
        parts, rows = record["parts"], record["cost_to_serve"]
        for amounts in parts.values(), [x["total"] for x in rows]:
            assert math.fsum(amounts) == pytest.approx(plan.objective, abs=1e-9)
        # Only goods on a loop may be nobody's, so that the last row hides no mistake.
        shared = {"shortage_cost", "excess_cost"} if kind == "network" else set(parts)
        for name in shared & set(parts) - {"surplus_cost", "overdraw_cost"}:
            assert sum(x.get(name) or 0 for x in rows) == pytest.approx(parts[name], abs=1e-9)
    assert solved > 4


@pytest.mark.parametrize("loop", [3, 1e6])
def test_a_loop_is_charged_to_the_customer_behind_it_or_else_to_none(run, loop):
    ends = list("AHGHPQ"), list("HGHXQP")
    minimum = [0, loop, 0, 0, 5, 0]
    problem = ft.Network(*ends, [1] * 6, {"A": 2}, {"X": 2}, minimum=minimum, handling_cost=1)
    served = {x["destination"]: x["total"] for x in run("solve --json", problem)["cost_to_serve"]}
    assert served == pytest.approx({"X": 8 + 4 * loop, None: 20}, rel=1e-4)


@pytest.mark.parametrize("saved", ["o.html", "o.xlsx", "o.json", "o.csv", "o.txt"])
def test_a_saved_result_reopens(run, saved):
    run(f"solve {EVERY}")
    assert (ft.read("o.json"), ft.read("o.json").notes) == (HUBS, ())
    found = run(f"solve --json --compare {saved}")["evaluation"]
    assert (found["objective"], found["is_optimal"], found["notes"]) == (442, True, [])


def test_a_compared_plan_pays_its_charges_beside_a_hedge(run):
    run("solve -o o.csv", OPENING)
    record = run("solve --hedge --json --compare o.csv", OPENING)
    assert record["evaluation"]["objective"] == pytest.approx(record["ranked_objective"])


@pytest.fixture
def stop(monkeypatch):
    """Ends the search after its first plan, which is not proved."""

    def stop(error):
        def run(self, start=None):
            self.relax()
            self.left = lambda: 0
            raise error

        monkeypatch.setattr(Contest, "run", run)

    return stop


@pytest.mark.parametrize(
    ("words", "error", "status"),
    [
        ("--gap 20% --assess --sensitivity", None, 0),
        ("--assess --sensitivity", TimeoutError, 3),
        ("", KeyboardInterrupt, 130),
        ("--hedge", TimeoutError, 3),
        ("--hedge", KeyboardInterrupt, 130),
    ],
)
def test_an_unproved_plan_is_saved_and_never_called_optimal(
    run, stop, tmp_path, words, error, status
):
    best = (ft.hedge if "hedge" in words else ft.solve)(OPENING).objective
    if error:
        stop(error)
    text = run(f"solve {words} --samples 20 {EVERY}", OPENING, status)
    record = json.loads((tmp_path / "o.json").read_text())
    assert record["bound"] < best <= record["objective"] + 1e-9
    assert record["gap"] == pytest.approx(1 - record["bound"] / record["objective"])
    assert (record["is_optimal"], record["is_unique"]) == (False, None)
    cells = (x for sheet in openpyxl.load_workbook("o.xlsx") for row in sheet.values for x in row)
    claim = (
        r"Optimal plan|is optimal|unique|No plan is cheaper|(cheapest|the best) (?!with the same)"
    )
    for shown in text, (tmp_path / "o.html").read_text("utf-8"), " ".join(map(str, cells)):
        assert f"a gap of {percent_up(record['gap'])}" in shown
        assert ("choices are held fixed" in shown) == (status != 130)
        harmless = "cheapest plan with the same|best (plan found|mean|and the worst|case)"
        assert not re.search(claim, re.sub(harmless, "", shown))


def test_a_batch_keeps_the_plan_that_time_cut_short(run, stop):
    stop(TimeoutError)
    answer = run("batch", OPENING, 3)
    assert (answer["status"], answer["solution"]["is_optimal"]) == ("time-limit", False)


@pytest.mark.parametrize("words", ["solve --assess --sensitivity -o o.html", "simulate"])
def test_the_choices_are_made_once(run, monkeypatch, words):
    runs, original = [], Contest.run
    monkeypatch.setattr(Contest, "run", lambda *x: (runs.append(1), original(*x)))
    run(f"{words} --samples 20", OPENING)
    assert len(runs) == 1


def test_planning_again_pays_the_charges(run):
    record = run("simulate --samples 50 --correlation 0.5 --json", OPENING)
    assert record["mean"] == ft.simulate(OPENING, samples=50, correlation=0.5).mean


@pytest.mark.parametrize(("capacity", "worth"), [(20, 0), (25, 0), (19, 2)])
def test_full_loads_make_more_capacity_worthless(capacity, worth):
    limits = {"capacity": [[capacity], [INF]], "fixed_cost": [[15], [0]], "load_size": 10}
    solution = ft.solve(ft.Problem([[1], [3]], [50, 50], [40], **limits))
    assert ft.sensitivity(solution).capacity_value[0, 0] == worth


@pytest.mark.parametrize(
    ("words", "figures"),
    [
        ("--max-open 2 --opening-cost 9±1", {"max_open": 2, "opening_cost": [(8, 9, 10)] * 3}),
        ("--single-source --handling-cost 2", {"single_source": True, "handling_cost": 2}),
        ("--fixed-cost 7 --load-size 12", {"fixed_cost": 7, "load_size": 12}),
        ("--minimum-if-used 26 --minimum-sent 5", {"minimum_if_used": 26, "minimum_sent": 5}),
    ],
)
def test_a_flag_gives_its_figure_to_all(run, words, figures):
    run(f"convert {words} -o flagged.json", TABLEAU)
    assert ft.read("flagged.json") == replace(TABLEAU, **figures)


def test_in_a_network_flags_go_where_they_have_a_meaning(run):
    run("convert --minimum-sent 2 --minimum-received 3 --single-source -o flagged.json")
    found = ft.read("flagged.json")
    assert np.array_equal(found.minimum_sent, [2, 2, 2, 2, 0, 0])
    assert np.array_equal(found.minimum_received, [0, 0, 0, 0, 3, 3])
    assert found.single_source.tolist() == [False] * 4 + [True] * 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--gap 1", "expected a share below 1"),
        ("--gap soon", "expected a share below 1"),
        ("--throughput 5", "--throughput goes with a network"),
        ("--opening-cost 5", "has an opening cost of its own"),
        ("--max-open -1", "max_open must be a whole number"),
        ("--range", "cannot honour opening_cost"),
    ],
)
def test_refusals(run, words, cause):
    assert cause in run(f"solve {words}", OPENING, 2)


@pytest.mark.parametrize(
    ("gap", "text"), [(0.01, "1%"), (0.01001, "1.1%"), (1.2, "120%"), (0, "0%")]
)
def test_the_bar_shows_a_gap_that_is_never_rounded_down(monkeypatch, gap, text):
    import tqdm

    screen, bar = io.StringIO(), tqdm.tqdm
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(tqdm, "tqdm", lambda **x: bar(**x | {"delay": 0, "mininterval": 0}))
    with terminal.progress_bar("plans") as show:
        show(ft.Progress(1, None, 1.0, gap))
    assert f"gap {text}" in screen.getvalue()

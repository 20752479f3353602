"""When there is no plan, the way out works; when we are at fault, the plan survives."""

import json
from dataclasses import replace
from math import inf
from pathlib import Path

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport import _core, compat
from fuzzytransport.cli import commands, lines, main
from fuzzytransport.display import report
from fuzzytransport.display.content import briefing, risk_listings
from planner_cases import EXAMPLES

UNCERTAIN = str(EXAMPLES / "uncertain.csv")
REGIONS = [[1, None], [None, 1]]


class PanicException(BaseException):
    """As PyO3 raises it."""


def panic(*_, **__):
    raise PanicException("index out of bounds")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("problem", "advice", "change"),
    [
        (ft.Problem(REGIONS, [9, 2], [3, 4]), "--shortage-cost", {"shortage_cost": 9}),
        (ft.Problem(REGIONS, [4, 1], [3, 4]), "shortage_cost=", {"shortage_cost": 9}),
        (ft.Problem([[1]], [9], [4], capacity=3), "--shortage-cost", {"shortage_cost": 9}),
        (ft.Problem([[1]], [3], [4], surplus_cost=1), "--shortage-cost", {"shortage_cost": 9}),
        (ft.Network([0], [1], [1], [9, 0, 0], [0, 1, 1]), "--shortage-cost", {"shortage_cost": 9}),
        (
            ft.Problem([[1, 1]], [6], [3, 4], shortage_cost=[inf, inf]),
            "finite shortage cost",
            {"shortage_cost": 9},
        ),
        (ft.Problem([[1]], [6], [3], surplus_cost=inf), "finite surplus cost", {"surplus_cost": 1}),
        (ft.Problem([[1]], [9], [3], minimum=4), "lower those minimums", {"minimum": 3}),
        (ft.Problem([[1]], [3], [9], minimum=4), "lower those minimums", {"minimum": 3}),
    ],
)
def test_the_advice_gives_a_plan(problem, advice, change):
    with pytest.raises(ft.InfeasibleError, match=f"To get a plan, .*{advice}"):
        ft.solve(problem)
    assert ft.solve(replace(problem, **change)).is_optimal


def test_no_option_is_advised_where_it_is_refused():
    with pytest.raises(ft.InfeasibleError, match="use the ranked model and put a price"):
        ft.solve(ft.Problem(REGIONS, [9, 2], [3, 4]), model="feasible")
    crowded = [[1, inf], [1, inf]]
    with pytest.raises(ft.InfeasibleError, match="--partial") as caught:
        ft.assign(crowded)
    assert "shortage" not in str(caught.value)
    with pytest.raises(ValueError, match="no full assignment") as caught:
        compat.linear_sum_assignment(crowded)
    assert "To get a plan" not in str(caught.value)


@pytest.mark.parametrize("fault", [panic, lambda *_, **__: {}["key"]])
@pytest.mark.parametrize("command", ["solve", "range", "assign", "check", "convert"])
def test_an_internal_error_has_its_own_status(command, fault, monkeypatch, capsys):
    monkeypatch.setattr(commands, "_read", fault)
    assert main([command, UNCERTAIN, *["--to", "csv"] * (command == "convert")]) == 5
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert all(x in err for x in ("internal error", "test_failures.py:", "not in your input"))


def test_an_internal_error_costs_a_batch_only_its_line(monkeypatch, capsys):
    line = '{"costs": [[%d]], "supply": [1], "demand": [1]}\n'
    Path("in.jsonl").write_text(line % 2 + line % 13 + line % 3)
    monkeypatch.setattr(_core, "answer_lines", panic)
    monkeypatch.setattr(lines, "solve", lambda x, **_: panic() if 13 in x.costs else ft.solve(x))
    assert main(["batch", "in.jsonl"]) == 5
    found = map(json.loads, capsys.readouterr().out.splitlines())
    assert [x.get("objective", x["status"]) for x in found] == [2, "internal-error", 3]


@pytest.mark.parametrize(
    ("module", "name", "flags", "part"),
    [
        (briefing, "assess_parts", [], "The assessment"),
        (risk_listings, "_more_supply", [], "The assessment"),
        (commands, "assess_parts", ["--assess"], "The assessment"),
        (commands, "cost_range", ["--range"], "The range"),
        (commands, "sensitivity", ["--sensitivity"], "The sensitivity"),
    ],
)
def test_a_part_that_fails_does_not_cost_the_plan(module, name, flags, part, monkeypatch, capsys):
    monkeypatch.setattr(module, name, panic)
    files = [x for suffix in ("html", "xlsx", "json") for x in ("-o", f"plan.{suffix}")]
    assert main(["solve", UNCERTAIN, *flags, *files]) == 5
    out, err = capsys.readouterr()
    book, record = openpyxl.load_workbook("plan.xlsx"), json.loads(Path("plan.json").read_text())
    page, summary = Path("plan.html").read_text("utf-8"), str([*book["Summary"].values])
    for text in out, err, page, summary, *record["notes"]:
        assert text.count(f"{part} failed") == 1
    assert all("797.5" in text for text in (out, page, summary))
    assert (record["objective"], len(record["notes"]), book["Plan"].max_row) == (797.5, 1, 5)


@pytest.mark.parametrize("flags", [[], ["--assess"]])
def test_one_part_of_an_assessment_fails_alone(flags, monkeypatch, capsys):
    monkeypatch.setattr(_core, "coverage", panic)
    with pytest.warns(RuntimeWarning, match="The risk of a shortage failed"):
        found = ft.assess(ft.solve(ft.read(UNCERTAIN)))
    assert (found.omitted_fields, found.likely) == (("covered_from", "shortfall"), 760)
    assert found.omitted == ("The risk of a shortage was left out: an internal error arose.",)
    assert main(["solve", UNCERTAIN, *flags, "-o", "plan.html", "-o", "plan.xlsx"]) == 5
    out, err = capsys.readouterr()
    assert err.count("The risk of a shortage failed") == err.count("failed") == 1
    for text in " ".join(out.split()), Path("plan.html").read_text("utf-8"):
        assert all(x in text for x in ("at worst", "The risk of a shortage failed"))


def test_a_range_that_is_refused_does_not_cost_the_plan(capsys):
    assert main(["solve", UNCERTAIN, "--range", "--alphas", "2"]) == 2
    out, err = capsys.readouterr()
    assert ("797.5" in out, "The range failed" in err, "internal" in err) == (True, True, False)


def test_an_output_that_fails_does_not_cost_the_others(monkeypatch, capsys):
    monkeypatch.setattr(report, "page", panic)
    assert main(["solve", UNCERTAIN, "-o", "plan.html", "-o", "plan.csv"]) == 5
    out, err = capsys.readouterr()
    assert ("797.5" in out, "The output plan.html failed" in err) == (True, True)
    assert "The assessment failed" not in err
    assert [x.name for x in Path().iterdir()] == ["plan.csv"]


def test_write_warns_of_a_failed_assessment_but_heeds_ctrl_c(monkeypatch):
    solution = ft.solve(ft.read(UNCERTAIN))
    monkeypatch.setattr(briefing, "assess_parts", panic)
    with pytest.warns(RuntimeWarning, match="The assessment failed"):
        ft.write(solution, "plan.txt")
    assert "797.5" in Path("plan.txt").read_text("utf-8")

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(briefing, "assess_parts", interrupt)
    assert main(["solve", UNCERTAIN]) == 130

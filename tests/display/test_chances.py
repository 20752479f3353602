"""The chances that a summary leads with, and how a hedged plan is shown."""

import io
import math
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.display.content import outlook
from report_pages import anchors, findings, plain, rows, section, summary_table, totals, written

FLOUR = ft.read(Path(__file__).parents[2] / "examples" / "flour.xlsx")
PRICED = replace(FLOUR, shortage_cost=150)
NEWSVENDOR = ft.Problem([[10]], [200], [(80, 100, 120)], ["Mill"], ["Shop"], shortage_cost=40)


def numbers(text):
    return [float(x.replace(",", "")) for x in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def cards(page):
    found = re.findall("<div><dt>(.*?)</dt>(.*?)</div>", section(page, "summary"))
    return {label: re.findall("<dd>(.*?)</dd>", values) for label, values in found}


def flat(text):
    return " ".join(text.split())


def test_the_first_page_leads_with_the_chances_of_the_plan():
    solution = ft.solve(PRICED)
    found = cards(page := written(solution))
    mean, spans, shortages, *_ = found.values()
    assert next(iter(found)) == "Mean cost"
    assert list(found)[-2:] == ["Best case", "Worst case"]
    # By an LP on fine pieces.
    assert mean == ["430,986"]
    for span, shortage, rho in zip(spans, shortages, (0, 1), strict=True):
        other = ft.simulate(PRICED, solution, correlation=rho, seed=1)
        assert numbers(span) == pytest.approx(
            [other.quantile(0.05), other.quantile(0.95)], rel=0.02
        )
        assert numbers(shortage)[0] == pytest.approx(100 * other.shortage_chance, abs=3)
    # The sampling error leaves no units or tens.
    assert [x % 100 for x in numbers(" ".join(spans))] == [0] * 4
    assert re.search("We assume .* the plan is fixed beforehand", section(page, "summary"))
    assert anchors(page)[:2] == ["summary", "chances"]
    assert section(page, "chances").count("<figure>") == 2
    assert "No plan reaches more than 64." in page


def test_text_and_the_workbook_lead_with_the_same_figures():
    solution = ft.solve(PRICED)
    mean, spans, *_ = cards(written(solution)).values()
    text = flat(written(solution, ".txt"))
    book = openpyxl.load_workbook(io.BytesIO(written(solution, ".xlsx")))
    first = next(x for x in book["Summary"].values if x[1])
    assert first[0] == "Mean cost"
    assert all(x in text and x in first[1] for x in mean + spans)
    assert text.index("Mean cost") < text.index("Assumed") < text.index("Best and worst")
    assert book.sheetnames[-2:] == ["Plan", "Leftovers"]


def test_a_given_correlation_stands_alone(tmp_path):
    ft.write(ft.solve(PRICED), path := tmp_path / "a.html", correlation=0.3, samples=400)
    page = path.read_text("utf-8")
    assert len(cards(page)["Nine scenarios in ten"]) == 1
    assert "if figures move with a correlation of 0.3" in page
    assert "From 400 scenarios" in page
    with pytest.raises(ft.InputError, match="correlation must be between 0 and 1"):
        ft.write(ft.solve(PRICED), path, correlation=2)


def test_an_unpriced_shortage_stands_beside_the_cost():
    for model, plan in ("ranked", "fixed beforehand"), ("feasible", "made again"):
        text = flat(written(ft.solve(FLOUR, model=model), ".txt")).partition("Best and worst")[0]
        assert all(x in text for x in ("Goods run short", "no charge for a shortage", plan))


def test_certain_figures_have_no_chances():
    problem = ft.Problem([[1]], [2], [1], shortage_cost=5)
    for plan in ft.solve(problem), ft.hedge(problem):
        page = written(plan)
        assert (totals(page), "chances" in anchors(page)) == ({"Total cost": "1"}, False)


@pytest.mark.parametrize(
    ("work", "sentence"),
    [(1000, "only 200 scenarios were drawn"), (10, "left out: the problem is too large")],
)
def test_the_work_is_bounded_and_says_so(monkeypatch, work, sentence):
    monkeypatch.setattr(outlook, "_WORK", work)
    assert sentence in plain(section(written(ft.solve(NEWSVENDOR)), "summary"))


def test_a_failed_simulation_costs_no_report(monkeypatch, tmp_path):
    monkeypatch.setattr(outlook, "affordable", lambda *_, **__: 1 / 0)
    with pytest.warns(RuntimeWarning, match="The simulation failed"):
        ft.write(ft.solve(NEWSVENDOR), path := tmp_path / "a.html")
    assert "Worst case" in totals(path.read_text("utf-8"))


def test_the_service_levels_cost_what_the_newsvendor_says():
    book = openpyxl.load_workbook(io.BytesIO(written(ft.hedge(NEWSVENDOR), ".xlsx")))
    levels = [x[:2] for x in summary_table(book, "Service levels")[1:]]
    assert levels[-1][0] == 100
    for level, mean in levels:
        sent = max(80 + 0.4 * level, 110)
        assert mean == pytest.approx(10 * sent + (120 - sent) ** 2 / 2)
    assert [x[0] for x in book["Leftovers"].values][1:] == [
        "mean unused supply",
        "mean unmet demand",
    ]


def test_a_hedge_shows_its_buffers_its_saving_and_its_bound():
    plan = ft.hedge(NEWSVENDOR)
    page, buffers = written(plan), ["Shop", "100", "110", "10", "25.0", "98.8"]
    assert rows(section(page, "buffers"))[1] == buffers
    assert findings(page)["This plan"].endswith(
        "costs 1,150: 1,100 on the routes, plus 50 for unmet demand. "
        "No plan averages less than 1,150."
    )
    assert "saves 50 on average, or 4.2%." in findings(page)["Hedging"]
    assert "On average 1.25 units of demand goes unmet" in findings(page)["Shortage"]
    for text in flat(str(plan)), plain(plan._repr_html_()):
        assert all(
            x in text for x in (" ".join(buffers), "Proved bound", "On average, a supply of 90")
        )
        assert not re.search("Unmet demand:|short\\)", text)
    assert "on average costs 1,150" in flat(str(ft.assess(plan)))


@pytest.mark.parametrize("maximize", [False, True])
def test_the_parts_of_a_hedge_add_up(maximize):
    problem = replace(PRICED, surplus_cost=2, maximize=maximize)
    plan = ft.hedge(problem, excess_cost=20, overdraw_cost=90)
    *parts, total = map(
        float, re.findall(r"^(?:\w+ (?:cost|profit)|Objective) +(\S+)$", str(plan), re.M)
    )
    assert len(parts) == 5
    assert math.fsum(parts) == pytest.approx(total, rel=1e-10)
    # The chances are drawn at the hedge's own prices.
    low, high = numbers(cards(written(plan))["Nine scenarios in ten"][0])
    own = ft.simulate(problem, plan, excess_cost=20, overdraw_cost=90)
    assert [low, high] == pytest.approx([own.quantile(0.05), own.quantile(0.95)], rel=3e-3)


def test_a_hedge_between_points_marks_no_mean_as_a_shortage():
    costs = ft.Distances([[0, 0]], [[10, 0], [0, 5]])
    page = written(ft.hedge(ft.Problem(costs, [300], [(80, 100, 120)] * 2, shortage_cost=40)))
    assert "Destination, getting up to 115" in page
    assert "short" not in section(page, "map")


@pytest.mark.parametrize(("samples", "is_enough"), [(1, False), (19, False), (20, True)])
def test_too_few_scenarios_give_no_span_of_nine_in_ten(samples, is_enough, tmp_path):
    plan, simulation = ft.solve(NEWSVENDOR), ft.simulate(NEWSVENDOR, samples=samples)
    for name in "a.html", "a.txt", "a.xlsx":
        ft.write(plan, tmp_path / name, samples=samples)
    page, text = ((tmp_path / name).read_text("utf-8") for name in ("a.html", "a.txt"))
    assert ("Nine scenarios in ten" in cards(page)) == is_enough
    for shown in map(flat, (text, str(simulation))):
        assert ("nine scenarios of ten" in shown) == is_enough
        assert ("at least 20 scenarios" in shown) != is_enough
    assert ("\n   95%" in str(simulation), "\n   99%" in str(simulation)) == (is_enough, False)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    ends = [x for row in summary_table(book, "Chances") for x in row[2:4]]
    assert any(isinstance(x, (int, float)) and x > 100 for x in ends) == is_enough

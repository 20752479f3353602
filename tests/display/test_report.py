"""What the HTML report and the notebook display hold."""

import re
import subprocess
import sys
import tracemalloc
from operator import attrgetter

import numpy as np
import pytest

import fuzzytransport as ft
from depot_cases import two_carriers
from display_cases import EDGES, mixed_range, random_problem, sparse_problem
from fuzzytransport.display import styles
from fuzzytransport.display.html import problem_html
from fuzzytransport.display.numbers import number
from fuzzytransport.display.pictures import flows
from fuzzytransport.display.report import report_html
from planner_cases import flour, todays_flour
from report_pages import anchors, findings, plain, rows, section, totals, written
from support import highs, paper


def figure(text):
    return float(text.replace(",", ""))


def test_the_papers_example_leads_with_its_fuzzy_cost_and_shipments():
    page = report_html(ft.solve(paper()))
    assert anchors(page)[:5] == ["summary", "flows", "chances", "cost", "plan"]
    assert "Total supply is 1,009.85 / 1,010 / 1,010.15" in page
    assert "total supply is 1,010.15\N{NO-BREAK SPACE}units" in page
    assert "14,121.63 / 14,180 / 14,238.43" in section(page, "cost")
    assert "The optimum is unique." in page
    shipment = ["O2", "D4", "50", "49.90 / 50.00 / 50.10", "8", "400", "7.95 / 8.00 / 8.05"]
    assert rows(section(page, "plan"))[4] == shipment
    assert "O3 → D1: 270" in section(page, "flows")
    for absent in "below zero", "Unused", 'id="steps"', 'id="range"', "<script", "http:":
        assert absent not in page


@pytest.fixture(scope="module")
def mills():
    solution = ft.solve(flour())
    return solution, written(solution, title="March", currency="€", unit="t")


def test_shipments_that_reach_below_zero_have_a_section_of_their_own(mills):
    solution, page = mills
    assert solution.reaches_below_zero
    order = "summary chances flows plan totals drivers worst capacity cost about"
    assert anchors(page) == order.split()
    assert ["Hamburg", "Münster", "75.0", "-650 / 10 / 930"] in rows(section(page, "cost"))
    assert "no forecast" in section(page, "cost")
    assert "-650" not in page.partition('<section id="cost"')[0]


def test_the_costs_of_routes_sources_and_destinations_add_up(mills):
    solution, page = mills
    header, *plan, total = rows(section(page, "plan"))
    assert header[:5] == ["From", "To", "Quantity (t)", "Unit cost (€/t)", "Cost (€)"]
    rates = solution.problem.costs.mean(2)
    costs = np.where(solution.plan > 0, rates, 0) * solution.plan
    assert [figure(row[4]) for row in plan] == pytest.approx(costs[costs > 0], abs=0.5)
    assert total[4] == totals(page)["This plan"].removeprefix("€") == "317,875"
    for name, axis in ("sources", 1), ("destinations", 0):
        header, *lines, total = rows(section(page, name))
        column = header.index("Cost (€)")
        assert [figure(x[column]) for x in lines] == pytest.approx(costs.sum(axis), abs=0.5)
        assert total[column] == "317,875"


def test_the_tornado_and_the_worth_of_supply_agree_with_highs(mills):
    solution, page = mills
    problem = solution.problem
    costs, supply, demand = (x.mean(-1) for x in (problem.costs, problem.supply, problem.demand))
    first = section(page, "drivers").split('<div class="ft-driver">')[1]
    assert plain(first).startswith("Demand at Berlin 1,220 to 1,770 t")
    changes = [
        highs(costs, supply, np.r_[x, demand[1:]]) - solution.objective for x in (1220, 1770)
    ]
    assert [*map(figure, plain(first).split()[-2:])] == pytest.approx(changes, abs=0.5)
    widths = [float(x) for x in re.findall(r"width:([\d.]+)%", first)]
    assert widths[0] / widths[1] == pytest.approx(-changes[0] / changes[1], rel=1e-3)
    savings = dict.fromkeys(problem.sources, 0) | dict(rows(section(page, "more-supply"))[1:])
    for name, more in zip(problem.sources, np.eye(6)):
        saving = solution.objective - highs(costs, supply + more, demand)
        assert float(savings[name]) == pytest.approx(saving, abs=0.0051)


def test_the_worst_case_as_printed_costs_what_it_says(mills):
    solution, page = mills
    problem, shown = solution.problem, {x[0]: x[1] for x in rows(section(page, "worst"))}
    supply = [figure(shown[f"Supply at {name}"]) for name in problem.sources]
    demand = [figure(shown[f"Demand at {name}"]) for name in problem.destinations]
    (worst,) = (x for label, x in totals(page).items() if label.startswith("Worst"))
    assert highs(problem.costs[..., 3], supply, demand) == pytest.approx(figure(worst[1:]))


def test_the_sensitivity_is_there_when_asked_for():
    solution = ft.solve(ft.Problem([[4, 6], [9, 3]], [10, 20], [5, 25]))
    page = report_html(solution, ranges=ft.sensitivity(solution))
    assert ["S0", "D0", "4", "no limit", "12"] in rows(section(page, "routes-in-use"))
    assert rows(section(page, "routes-not-used"))[1:] == [["S1", "D0", "9", "1", "8"]]
    assert "sensitivity" not in anchors(report_html(solution))


def test_the_worth_of_room_on_a_route_needs_no_option():
    table = rows(section(report_html(ft.solve(two_carriers())), "more-capacity"))
    assert table[1:] == [["Plant", "Hub", "1 of 2", "5.50"], ["Plant", "Hub", "2 of 2", "4.50"]]


def test_a_compared_plan():
    problem = ft.Problem([[4, 6], [9, 3]], [10, 20], [5, 25], ["A", "B"], ["X", "Y"])
    page = written(ft.evaluate(problem, [[0, 10], [5, 15]]), currency="$")
    assert findings(page)["Compared plan"] == "It costs $150. Changing 4 routes saves $40, or 27%."
    changes = rows(section(page, "changes"))
    assert (["B", "X", "5", "0", "-45"] in changes, changes[-1][-1]) == (True, "-40")
    page = written(ft.evaluate(problem, [[5, 25], [0, 0]]))
    assert findings(page)["Compared plan"].endswith(
        "it breaks 2 rules. So its cost of 170 is no fair comparison."
    )
    broken = [["Supply at A", "30", "10", "20"], ["Supply at B", "0", "20", "20"]]
    assert rows(section(page, "broken-rules"))[1:] == broken
    page = written(todays_flour())
    assert "on the same figures. Changing 16 routes saves 11,365" in findings(page)["Compared plan"]


def test_the_curve_is_the_exact_one_and_no_trapezoid():
    solution = ft.solve(ft.Problem([[(0, 10, 10)]], [(0, 10, 10)], [(0, 10, 10)]))
    points = re.search('<polyline points="(.*?)"', section(report_html(solution), "cost"))[1]
    x, y = np.array([point.split(",") for point in points.split()], float).T
    alpha = (y[0] - y) / np.ptp(y)
    left = slice(len(x) // 2)
    assert (x[left] - x[0]) / np.ptp(x) == pytest.approx(alpha[left] ** 2, abs=2e-3)


def test_leftovers_and_the_warning():
    problem = ft.Problem([[1], [2]], [(40, 50, 60), (20, 30, 40)], [(10, 55, 120)], ["A", "B"])
    ranked = report_html(ft.solve(problem))
    assert rows(section(ranked, "sources"))[2][:4] == ["B", "30", "10", "20"]
    assert "reach below zero" in ranked
    feasible = report_html(ft.solve(problem, model="feasible"))
    header, line = rows(section(feasible, "destinations"))
    assert (header[3], line[3]) == ("Unmet low / likely / high", "0 / 0 / 20")
    assert "reach below zero" not in feasible


def test_a_figure_that_is_not_proved_says_so():
    span = mixed_range()
    report, fragment = section(report_html(None, span=span), "range"), span._repr_html_()
    _, unproved, empty = rows(fragment)
    assert unproved[2:] == [number(span.worst[0]), "worst found", number(span.ceiling[0])]
    assert empty == ["1", "", "", "no admissible scenario", ""]
    header, unproved, empty = rows(report)
    assert (header[4], unproved[3], empty[3]) == (
        "Proved ceiling",
        "worst found",
        "no admissible scenario",
    )
    assert figure(unproved[4]) == pytest.approx(span.ceiling[0], abs=0.5)
    for markup in report, fragment:
        assert markup.count('class="ft-found"') == 1
        assert ">no admissible scenario</text>" in markup


def test_a_range_without_any_scenario_has_no_picture():
    page = report_html(None, span=ft.cost_range(ft.Problem([[1]], [1], [2])))
    assert {row[-1] for row in rows(page)[1:]} == {"no admissible scenario"}
    assert "<svg" not in page


def test_steps_go_in_as_they_are():
    steps = "<ol><li>Start &amp; improve</li></ol>"
    assert steps in section(report_html(ft.solve(paper()), steps_html=steps), "steps")


def test_a_report_needs_a_result():
    with pytest.raises(ft.InputError, match="a solution or a cost range"):
        report_html(None)


def test_crisp_empty_and_maximising():
    crisp, empty, profit = (
        report_html(ft.solve(EDGES[k])) for k in ("crisp", "empty", "maximising")
    )
    assert "Fuzzy" not in crisp
    assert "Nothing is shipped." in empty
    assert "<svg" not in empty
    assert "Fuzzy profit" in profit
    assert "cost" not in section(profit, "cost")


@pytest.mark.parametrize("model", ["ranked", "feasible"])
@pytest.mark.parametrize("shape", [(3, 4), (50, 200), (200, 50), (1, 300)])
def test_ribbons_fill_their_bars_in_proportion(shape, model):
    solution = ft.solve(random_problem(*shape), model=model)
    layout = flows.flows(solution)
    amounts, thicknesses = np.array([(r.amount, r.thickness) for r in layout.ribbons]).T
    assert sorted(amounts) == sorted(solution.shipments.quantities)
    assert thicknesses / thicknesses.sum() == pytest.approx(amounts / amounts.sum())
    for bars, end, edge in (layout.sources, 0, "start"), (layout.destinations, 1, "end"):
        floor = 0
        for bar in bars:
            assert bar.top > floor
            floor = bar.top
            for ribbon in sorted(
                (r for r in layout.ribbons if r[end] == bar), key=attrgetter(edge)
            ):
                assert getattr(ribbon, edge) == pytest.approx(floor)
                floor += ribbon.thickness
            assert floor == pytest.approx(bar.top + bar.height)
        assert floor < layout.height < 1500
        assert len(bars) > flows.MOST_NAMES or flows.named(bars) == bars


def test_a_huge_sparse_plan_is_listed_in_full_and_drawn_in_part():
    solution = ft.solve(sparse_problem(2000, 50_000))
    page, count = report_html(solution), len(solution.shipments)
    assert section(page, "plan").count("<tr") == count + 2
    assert f"Only the 40 largest of {count:,} shipments" in section(page, "flows")
    assert len(section(page, "flows")) < 50_000
    tracemalloc.start()
    try:
        fragments = solution._repr_html_(), problem_html(solution.problem)
        flows.flows(solution)
        assert tracemalloc.get_traced_memory()[1] < 2000 * 50_000 / 2
    finally:
        tracemalloc.stop()
    assert max(map(len, fragments)) < 30_000
    assert f"… and {count - 40} more" in fragments[0]


def test_notebook_fragments():
    assert rows(problem_html(paper()))[-1][:2] == ["Demand", "300±0.05"]
    assert rows(ft.solve(paper())._repr_html_())[1][:3] == ["O1", "D1", "30"]
    pairs = ft.assign([[4, 1, 3], [2, None, 5]])._repr_html_()
    assert rows(pairs)[1:] == [["S0", "D1", "1"], ["S1", "D0", "2"]]
    assert "Not assigned: D2" in pairs


def test_notebook_styles_are_scoped():
    rules = re.sub(r"@container [^{]+\{", "", styles.RESULT)
    selectors = ",".join(re.findall(r"([^{}]+)\{", rules)).split(",")
    assert {selector.split()[0] for selector in selectors} == {".ft-result"}


def test_display_code_is_loaded_only_when_used():
    script = (
        "import sys, fuzzytransport\n"
        "assert 'fuzzytransport.display.html' not in sys.modules\n"
        "import fuzzytransport.display.report\n"
        "assert 'matplotlib' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0

"""The summary's sentences are true, and each of its figures is that of a scenario."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given, settings

import assessment_judges as judges
import fuzzytransport as ft
from depot_cases import two_carriers
from display_cases import mixed_range, random_problem
from fuzzytransport.display.rounding import places, rounded, spread
from network_cases import PRICES, TableauCase, networks, outcome, tableaux
from planner_cases import EXAMPLES
from report_pages import after_chances, findings, plain, rows, section, totals, written
from strategies import cases

SKEWED = (3, 4, 8)
# The paper's arithmetic gives this a likeliest cost of 6, and a least one below zero.
MISLEADING = TableauCase([[1, 9], [9, 1]], [10, 100], [[8, 9, 18], 5], {})
classic = cases(3).map(
    lambda x: TableauCase(x.costs, x.supply, x.demand, {}, x.maximize, x.ranking)
)


def as_numbers(case, scenario):
    """A scenario's figures as those of the case's network, checked to lie within their ranges."""
    before, after = scenario.shape if isinstance(case, TableauCase) else (0, 0)
    numbers = {}
    for name, corners in judges.figures(case.network).items():
        values = np.ravel(getattr(scenario, judges.LISTS.get(name, name)))
        if name in ("supply", "surplus_cost"):
            values = np.r_[values, corners[len(corners) - after :, 0]]
        elif name in ("demand", "shortage_cost"):
            values = np.r_[corners[:before, 0], values]
        assert (corners[:, 0] - 1e-9 <= values).all()
        assert (values <= corners[:, 3] + 1e-9).all()
        numbers[name] = values
    return numbers


def possible_totals(case, solution):
    """By HiGHS, the optima of some scenarios; and what the plan itself costs where it can stay."""
    net, span = case.network, outcome(ft.cost_range, case.problem, [0])
    ranks, likely = judges.ranked(net), judges.ranked(net, (0, 0.5, 0.5, 0))
    scenarios = [ranks, likely]
    if isinstance(span, ft.CostRange):
        ends = filter(None, [span.best_scenario(0), span.worst_scenario(0)])
        scenarios += [as_numbers(case, scenario) for scenario in ends]
    found = [judges.optimum(net, numbers) for numbers in scenarios]
    found += [optimum for ends in judges.swings(net).values() for optimum in ends]

    def priced(numbers, name, amounts):
        return (
            math.fsum(numbers[name][amounts > 0] * amounts[amounts > 0]) if name in numbers else 0
        )

    before, after = solution.problem.shape if isinstance(case, TableauCase) else (0, 0)
    left = np.r_[solution.unused_supply, [0] * after], np.r_[[0] * before, solution.unmet_demand]
    found += [priced(ranks, *side) for side in zip(PRICES, left)]
    corners, sign = judges.figures(net), -1 if case.maximize else 1
    if all((x[:, 0] == x[:, 3]).all() for k, x in corners.items() if not k.endswith("cost")):
        low, high = ({name: x[:, k] for name, x in corners.items()} for k in (0, 3))
        for routes, prices in (likely, likely), (low, low), (high, high), (low, high), (high, low):
            charges = sum(priced(prices, *side) for side in zip(PRICES, left))
            found.append(priced(routes, "cost", solution.flows.ravel()) + sign * charges)
    return np.array(found)


def figures_in(text, pattern):
    """Each number, and how far it may have been rounded."""
    for sign, digits in re.findall(pattern, text):
        decimals = len(digits.partition(".")[2])
        yield float(sign + digits.replace(",", "")), 0.5 * 10.0**-decimals + 1e-6


@settings(max_examples=40)
@example(MISLEADING)
@given(classic | tableaux(2).map(lambda x: replace(x, is_sparse=False)) | networks())
def test_every_total_in_the_summary_is_that_of_a_scenario(case):
    solution = outcome(ft.solve, case.problem, ranking=case.ranking)
    assume(isinstance(solution, ft.Solution))
    page = written(solution, currency="€", unit="t")
    shown = list(figures_in(plain(after_chances(page)), r"(-?)€([\d,]*\d(?:\.\d+)?)"))
    possible = possible_totals(case, solution)
    assert len(shown) >= 2
    for total, rounding in shown:
        assert np.nanmin(np.abs(possible - total)) <= rounding, total
    lack = re.search(r"([\d,.]+) t cannot be delivered", findings(page).get("Shortage", ""))
    for amount, rounding in figures_in(lack[1] if lack else "", r"()([\d,.]+)"):
        assert amount == pytest.approx(judges.least_unmet(case.network, 0), abs=rounding)


def test_the_judge_rejects_the_papers_arithmetic():
    solution = ft.solve(MISLEADING.problem)
    possible = possible_totals(MISLEADING, solution)
    assert all(np.nanmin(np.abs(possible - x)) > 1 for x in solution.cost.corners[:3])
    assert totals(written(solution)) == {
        "Likely cost": "14",
        "This plan": "24",
        "Best case": "13",
        "Worst case": "87",
    }


def test_a_plan_for_skewed_figures_is_not_passed_off_as_the_likely_one():
    problem = ft.Problem([[SKEWED], [4.5]], [10, 10], [10], ["A", "B"])
    found = findings(written(ft.solve(problem)))
    assert found["Likely cost"] == "If the likely figures come true, the cheapest plan costs 40."
    assert found["This plan"].endswith("it delivers 10 units over 1 route and costs 45.")
    assert found["How firm"] == "Another plan can be cheaper even at the likely unit costs."
    found = findings(written(ft.solve(problem, ranking="likely")))
    assert "Likely cost" not in found
    assert found["This plan"].startswith("If the likely figures come true, it delivers 10 units")
    assert found["Best and worst"] == (
        "If you keep this plan whatever the unit costs turn out to be, it costs 30 at best and "
        "80 at worst. "
        "If you plan again once the figures are known, the cost is 30 at best and 45 at worst."
    )
    # The cost passes 4.5 an eighth of the way from 4 to 8.
    assert "no unit cost moves more than 12% of the way" in found["How firm"]


def test_a_shortage_is_told_with_its_size_its_place_and_its_margin():
    costs, demand = [[1, None], [None, 1]], [(80, 100, 140), (5, 10, 20)]
    problem = ft.Problem(costs, [110, 50], demand, destinations=["Oslo", "Lyon"])
    found = findings(written(ft.solve(problem), unit="t"))
    assert found["Shortage"] == (
        "Goods can run short. With supply low and demand high, 30 t cannot be delivered by any "
        "plan. That could hit Oslo. If you plan again, there is enough while no figure moves more "
        "than 25% of the way from likely to low or high."
    )
    assert found["Best and worst"].endswith("only cases in which all demand can be met.")
    found = findings(written(ft.solve(replace(problem, supply=[140, 50]))))
    assert found["Shortage"] == (
        "If you plan again once the figures are known, all demand can be met, even with supply low "
        "and demand high."
    )
    assert "only cases" not in found["Best and worst"]


def test_a_driver_that_can_leave_no_plan_says_so():
    problem = ft.Problem([[1, None], [None, 1]], [10, 99], [(2, 4, 14), 1])
    page = written(ft.solve(problem))
    assert (
        findings(page)["Main driver"] == "Demand at D0 matters most. At its high, no plan exists."
    )
    assert "no plan" in section(page, "drivers")


def test_a_total_that_leaves_demand_unmet_says_so():
    page = written(ft.solve(ft.Problem([[2]], [(8, 10, 11)], [(20, 25, 40)])), unit="t")
    assert "20 if the likely figures come true, with 15 t unmet" in plain(section(page, "summary"))
    assert findings(page)["Best and worst"] == (
        "No best or worst case can be given: supply is at most 11 t, and demand at least 20 t. "
        "Add supply, or put a price on unmet demand (--shortage-cost)."
    )
    assert list(totals(page)) == ["Likely cost", "This plan"]


@pytest.mark.parametrize(
    ("problem", "balance", "cause", "advice"),
    [
        (ft.Problem([[1]], [(5, 6)], [3]), "exact", "supply is at least 5 units", "--balance"),
        (ft.Problem([[1, None]], [9], [1, (1, 2)]), "surplus", "cannot carry", "Open more routes"),
    ],
)
def test_an_empty_range_says_why_and_what_to_do(problem, balance, cause, advice):
    span = ft.cost_range(problem, balance=balance)
    for text in findings(written(span))["Best and worst"], plain(written(span, ".txt")):
        assert cause in text
        assert advice in text


def test_a_worst_case_found_is_called_so_and_the_advice_makes_it_exact():
    span = mixed_range()
    page = written(span)
    assert totals(page).keys() == {"Best case", "Worst case found"}
    assert rounded(span.ceiling[0], 0) not in section(page, "summary")
    assert "makes the worst case exact" in plain(section(page, "worst"))
    assert "makes the worst case exact" in plain(written(span, ".txt"))
    assert ft.cost_range(replace(span.problem, shortage_cost=500)).exact.all()
    # With profits, a price would prove nothing.
    profits = ft.cost_range(replace(span.problem, maximize=True), [0], method="genetic")
    assert not profits.exact[0]
    assert "makes the worst case exact" not in written(profits)


def test_a_range_that_was_asked_for_and_is_proved_takes_the_place_of_a_search():
    solution = ft.solve(random_problem(3, 4))
    span = ft.cost_range(solution.problem, [0], method="genetic")
    searched = replace(ft.assess(solution), span=span)
    assert "Worst case found" in totals(written(searched))
    assert "Worst case" in totals(written(searched, span=ft.cost_range(solution.problem)))


def test_profits_are_never_called_costs():
    solution = ft.solve(random_problem(3, 4, maximize=True))
    page = written(solution, ranges=ft.sensitivity(solution))
    text = plain(page.partition("<main>")[2])
    assert not re.search("cost|cheap|sav(es|ing)", text, re.IGNORECASE)
    best, worst = (float(totals(page)[f"{x} case"].replace(",", "")) for x in ("Best", "Worst"))
    assert worst < solution.objective < best


def test_certain_figures_have_no_range():
    page = written(ft.solve(two_carriers()), currency="CHF")
    assert totals(page) == {"Total cost": "CHF 460"}
    assert findings(page) == {
        "This plan": "It delivers only 80 units, of 110 units demanded, over 4 routes and costs "
        "CHF 460, including CHF 10 for unused supply and CHF 210 for unmet demand. No plan is "
        "cheaper.",
        "Shortage": "This plan leaves 30 units of demand unmet, at Oslo and Lyon.",
    }


def test_the_feasible_model_gives_the_totals_of_its_corners():
    page = written(ft.solve(ft.read(EXAMPLES / "uncertain.csv"), model="feasible"))
    found = findings(page)
    assert found["Main driver"].endswith("from 685 at its low to 927.50 at its high.")
    # Only its highest corner is short, and the worth of supply is that of the ranks.
    assert rows(section(page, "more-supply"))[1:] == [["Graz", "3"]]
    assert "310 with every figure at its low, and 1,430 (15 units of demand" in found["This plan"]
    assert "How firm" not in found
    short = findings(written(ft.solve(ft.Problem([[SKEWED]], [3], [5]), model="feasible")))
    assert short["Shortage"].startswith("This plan leaves 2 units of demand unmet, at D0.")


def test_an_assignment_speaks_of_pairs():
    names = {"sources": ["Ann", "Bo"], "destinations": ["Weld", "Paint", "Pack"]}
    page = written(ft.assign([[SKEWED, 5, 9], [7, 2, 9]], **names))
    assert list(totals(page).values()) == ["6", "6.75", "5", "10"]
    assert "<h1>Assignment</h1>" in page
    assert findings(page)["Left out"] == "There is no partner for the column Pack."
    assert not re.search("supply|demand|ship", plain(page.partition("<main>")[2]), re.IGNORECASE)
    partial = findings(written(ft.assign([[1, 9], [9, 8]], limit=5)))
    assert (
        partial["This pairing"] == "It makes 1 pair and costs 1. No pairing of its size is cheaper."
    )


def test_a_plan_that_is_not_optimal_claims_nothing():
    start = ft.initial_solution(ft.read(EXAMPLES / "uncertain.csv"), "north-west")
    (sentence,) = findings(written(start)).values()
    assert sentence.endswith("costs 817.50. A cheaper plan may exist.")


def test_a_summary_of_a_problem_between_points_builds_no_matrix(monkeypatch):
    costs = ft.Distances([(0, 0), (9, 0)], [(3, 4), (9, 2)], rate=SKEWED)
    assessment = ft.assess(ft.solve(ft.Problem(costs, [1, 1], [1, 1])))
    monkeypatch.delattr(ft.Distances, "to_matrix")
    assert list(totals(written(assessment)).values()) == ["28", "33.25", "21", "56"]


def test_an_assessment_prints_the_same_sentences():
    assessment = ft.assess(ft.solve(MISLEADING.problem))
    printed = " ".join(str(assessment).split())
    found = findings(written(assessment))
    assert [topic for topic, text in found.items() if text not in printed] == ["Main driver"]


@pytest.mark.parametrize(
    ("values", "is_money", "shown"),
    [
        ([1663825.79312, 1102000], True, ["1,663,826", "1,102,000"]),
        ([14125.81, 14180], True, ["14,125.81", "14,180.00"]),
        ([18.625, 20.5], True, ["18.63", "20.50"]),
        ([0.1 + 0.2, 2], False, ["0.3", "2.0"]),
        ([1e9 - 0.01, 1e9], False, ["999,999,999.99", "1,000,000,000.00"]),
        ([1e6, 0.004, -0.0], False, ["1,000,000", "0.004", "0"]),
        ([2.5e200, 1e-200], True, ["2.5e+200", "1e-200"]),
    ],
)
def test_rounding(values, is_money, shown):
    decimals = places(values, is_money=is_money, apart=True)
    assert [rounded(x, decimals) for x in values] == shown


def test_a_triangle_is_three_numbers():
    shapes = (900, 1000, 1000, 1250.5), (1, 2, 3, 5), (1, 1, 5, 5), (7, 7, 7, 7), (0, 5, 5, 0)
    shown = ["900 / 1,000 / 1,250.5", "1 / 2–3 / 5", "1 to 5", "7", "0 / 5 / 0"]
    assert [spread(x) for x in shapes] == shown

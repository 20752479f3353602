"""Sections, corners and plain numbers; how a reading is chosen, said outright and accounted for."""

import json
import re
import shlex
import warnings

import pytest

import fuzzytransport as ft
from file_samples import BARE, COSTS, NAMED, PLAIN, ROWS, opened, read, refusal, workbook
from fuzzytransport.cli import main
from fuzzytransport.io import read_costs

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

NUMBERS = "9 14 6\n12 7 13\n"
MATRIX = ",Oslo,Lyon,Köln\nLeeds,9,14,6\nGraz,12,7,13\n"


def rows(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    "text",
    [
        "45 60\n30 40 35\n" + NUMBERS,
        NUMBERS + "45 60\n30 40 35\n",
        "2\n3\n30 40 35\n\n45 60\n\n" + NUMBERS,
        "45\n60\n\n30\n40\n35\n\n" + NUMBERS,
        "2 3\n45 60 30 40\n35 9 14 6\n12 7\n13\n",
        "# size\n2 3\n# supply\n45 60\n# demand\n30 40 35\n# cost matrix\n" + NUMBERS,
        "Supply: 45, 60\nDemand: 30, 40, 35\nCosts: 9, 14, 6\n12, 7, 13\n",
        "m = 2\nn = 3\nsupply = 45 60\ndemand = 30 40 35\ncost =\n" + NUMBERS,
        "9,14,6\n12,7,13\nBedarf,30,40,35\nAngebot,45,60\n",
    ],
)
def test_costs_and_quantities_without_names(text):
    assert read(text) == BARE


@pytest.mark.parametrize(
    "text",
    [
        MATRIX + "Supply,45,60\nDemand,30,40,35\n",
        MATRIX.replace("Graz", "\nGraz") + "\nSupply,45,60\nDemand,30,40,35\n",
        MATRIX + "\nCity,Demand\nLYON,40\nKöln,35\nOslo,30\n\nPlant,Capacity\nGraz,60\nLeeds,45\n",
        "[supply]\nLeeds = 45\nGraz = 60\n[demand]\nOslo = 30\nLyon = 40\nKöln = 35\n[costs]\n"
        + NUMBERS,
        ",Leeds,Graz\nOslo,9,12\nLyon,14,7\nKöln,6,13\n\nSupply,45,60\n\nDemand,30,40,35\n",
    ],
)
def test_sections_with_names(text):
    assert read(text) == NAMED


def test_quantities_in_files_of_their_own():
    assert read(NUMBERS, supply=opened("45\n60\n"), demand=opened("30,40,35")) == BARE
    listed = opened("Graz,60\nLeeds,45\n")
    assert read(MATRIX, supply=listed, demand=opened("Demand\n30\n40\n35\n")) == NAMED
    message = refusal(MATRIX, supply=opened("Graz,60\nYork,45\n"), demand=opened("30,40,35"))
    assert "no figure for 'Leeds'" in message


def test_wrapped_costs_of_an_assignment():
    assert read_costs(opened("3\n1 2 3 4 5\n6 7 8 9\n")).costs[1].tolist() == [4, 5, 6]


def with_costs(first):
    return PLAIN.replace(",9,", f",{first},")


INTERVAL = ft.Problem(
    [[(8, 9), 14, 6], [12, 7, 13]], NAMED.supply, NAMED.demand, NAMED.sources, NAMED.destinations
)


def test_corners_on_sheets_in_any_layout():
    assert read(workbook(High=ROWS, Low=rows(MATRIX.replace(",9,", ",8,")))) == INTERVAL
    routes = "From,To,Cost,Supply,Demand\nLeeds,Oslo,{},45,30\nGraz,Oslo,7,60,30\n"
    problem = read(workbook(Max=rows(routes.format(9)), Min=rows(routes.format(8))))
    assert problem.costs.costs.tolist() == [[8, 8, 9, 9], [7, 7, 7, 7]]


def test_two_lists_under_one_header_of_corners():
    lists = ",Low,High\nSupply\nLeeds,44,45\nGraz,60,60\nDemand\nOslo,30,31\nLyon,4,4\nKöln,3,3\n"
    problem = read(MATRIX + "\n" + lists)
    assert problem.supply[0].tolist() == [44, 44, 45, 45]
    assert problem.demand[0].tolist() == [30, 30, 31, 31]


def test_a_note_names_a_line_beside_the_quantities():
    with pytest.warns(ft.InputWarning, match="row 7: the line 'Staff, 3, 4'"):
        read(MATRIX + "\n,Leeds,Graz\nCapacity,45,60\nStaff,3,4\n\nDemand,30,40,35\n")


def test_an_optimistic_cost_is_low_but_an_optimistic_supply_is_high():
    good = with_costs(8).replace("45", "50")
    problem = read(f"Pessimistic\n{PLAIN}\nOptimistic\n{good}")
    assert problem.costs[0, 0].tolist() == [8, 8, 9, 9]
    assert problem.supply[0].tolist() == [45, 45, 50, 50]


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"Low": PLAIN, "High": with_costs(8)}, "(Oslo): corners must not decrease, got 9, 8"),
        ({"Low": with_costs(8), "Likely": PLAIN}, "not one whole set"),
        ({"Low": with_costs(""), "High": PLAIN}, "sheet Low, row 2 (Leeds), column B (Oslo)"),
        ({"Low": with_costs(8), "High": PLAIN.replace("Graz", "Linz")}, "no figure for 'Graz'"),
    ],
)
def test_faults_in_corners(sheets, cause):
    assert cause in refusal(workbook(**{title: rows(x) for title, x in sheets.items()}))


def test_towns_that_sound_like_corners_and_profits_that_would_be_minimised():
    towns = PLAIN.replace("Oslo", "Lower Hutt").replace("Lyon", "Upper Hutt")
    assert read(towns).shape == (2, 3)
    assert "--maximize or --minimize" in refusal(
        f"Profit per unit{MATRIX}\nSupply,45,60\nDemand,30,40,35\n"
    )


def test_ranges():
    sheet = [["Ours"], *([None, *row] for row in rows(PLAIN.replace("Supply", "?")))]
    data = workbook(**{"My rates": sheet, "Other": rows(with_costs(8))})
    with pytest.warns(ft.InputWarning, match="'Other' was not used"):
        assert read(data, costs="'My rates'!C3:E4", supply="$F$3:$F$4") == NAMED
    with pytest.warns(ft.InputWarning, match="45"):
        assert read(data, costs=["Other!B2:D3", "My rates!C3:E4"], sheet="Other") == INTERVAL
    turned = ",Leeds,Graz,a\nOslo,9,12,30\nLyon,14,7,40\nKöln,6,13,35\nb,45,60\n"
    assert read(turned, costs="B2:C4", supply="B5:C5", demand="D2:D4") == NAMED


@pytest.mark.parametrize(
    ("ranges", "cause"),
    [
        ({"costs": "B2-D3"}, "must be a range"),
        ({"costs": "B2:D9"}, "row number 9, which is empty"),
        ({"costs": "Plan!B2:D3"}, "not a workbook"),
        ({"costs": "B1:D3", "supply": "E1:E3"}, "row 1, column B (Oslo): expected a number"),
        ({"costs": "B2:D3", "supply": "D2:D3"}, "overlap"),
        ({"costs": "B2:C3", "supply": "D2:E3"}, "one row or one column"),
        ({"costs": "B2:D3", "demand": "B4:C4"}, "no figure for 'Köln'"),
        ({"supply": "E2:E3"}, "--costs"),
    ],
)
def test_faults_in_ranges(ranges, cause):
    assert cause in refusal(PLAIN, **ranges)


@pytest.mark.parametrize(
    ("data", "count"),
    [
        (PLAIN + "\n" + with_costs(8), 2),
        ("21 22\n3 4 5\n" + NUMBERS, 2),
        ("2 2\n1 2\n3 4\n5 6\n7 9\n", 4),
        (",1,2,3\n1,9,14,6\n2,12,7,13\n", 1),
        (with_costs("").replace(",", ";").replace(";14;", ";1,400;"), 4),
        (workbook(**{"March 1": ROWS, "April": rows(with_costs(8))}), 2),
        (workbook(March=ROWS, April=rows(with_costs("9o"))), 1),
        (with_costs("").replace("45", "-45"), 0),
        (MATRIX, 0),
        (NUMBERS, 0),
    ],
    ids=lambda x: x if isinstance(x, int) else "",
)
def test_each_option_that_a_refusal_suggests_works_and_gives_its_own_problem(data, count):
    warnings.simplefilter("ignore", ft.InputWarning)
    problems = []
    for flags in re.findall(r"(?:--\w+ (?:'[^']*'|[^\s;]+) ?)+", refusal(data)):
        words = shlex.split(flags)
        problem = read(data, **{x[2:]: y for x, y in zip(words[::2], words[1::2])})
        assert problem not in problems
        problems.append(problem)
    assert len(problems) == count


def test_the_result_says_what_decided():
    assert "equal totals decided" in read("45 60\n30 40 35\n" + NUMBERS).provenance[1]
    with pytest.warns(ft.InputWarning, match=r"A1:D4 \('Distances"):
        problem = read(f"Distances\n{MATRIX.replace('9', '900')}\nCosts\n{PLAIN}")
    assert problem.costs.tolist() == COSTS
    assert "words above them decided" in problem.provenance[1]


def test_provenance_is_in_each_result_and_does_not_warn(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.csv").write_text("Our <plan>\n" + PLAIN, encoding="utf-8")
    expected = [
        "Read from p.csv as a tableau: costs B3:D4, supply E3:E4, demand B5:D5.",
        "Passed over: the words 'Our <plan>'.",
    ]
    solution = ft.solve(ft.read("p.csv"))
    assert str(solution).splitlines()[-2:] == expected
    assert "Our &lt;plan&gt;" in solution._repr_html_()
    for command in "solve", "range", "check":
        assert main([command, "p.csv"]) == 0
        assert capsys.readouterr().out.splitlines()[-2:] == expected
        assert main([command, "p.csv", "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["provenance"] == expected


def test_check_shows_a_problem_that_has_no_plan(tmp_path, capsys):
    (path := tmp_path / "p.csv").write_text(",A,B\nP,x,1\nQ,x,2\n")
    assert main(["check", str(path)]) == 2
    assert main(["check", str(path), "--assign"]) == 0
    assert re.search(r"Q +- +2 +1\n", capsys.readouterr().out)


def test_a_zero_in_the_corner_needs_a_size_line_and_equal_totals():
    table = "9 14 6 45\n12 7 13 60\n30 40 35 0\n"
    with pytest.warns(ft.InputWarning, match="the cell '0'"):
        assert read("2 3\n" + table) == ft.Problem(
            [[9, 14, 6], [12, 7, 13]], [45, 60], [30, 40, 35]
        )
    for text in table, "2 3\n" + table.replace("45", "46"), "3 3\n0 5 8\n5 0 4\n8 4 0\n":
        refusal(text)


def test_enough_numbers_in_an_unknown_order():
    assert "enough numbers for 3 × 2" in refusal("3 2\n20 45\n30 35\n40\n9 14\n12 7\n6 13\n")


def test_a_line_for_each_quantity_after_a_size_line():
    problem = read("2 3\n45\n70\n30\n40\n35\n9 14 6\n12 7 13\n")
    assert problem == ft.Problem([[9, 14, 6], [12, 7, 13]], [45, 70], [30, 40, 35])


def test_joined_words_name_the_quantities():
    costs = ",Oslo,Lyon,Köln\nLeeds,9,14,6\nGraz,12,7,13\n\n"
    assert read(f"{costs}Werkskapazität\nLeeds,45\nGraz,60\n\nKundenbedarf,30,40,35\n") == NAMED


def test_equal_totals_do_not_choose_a_plans_sums_for_the_supply():
    header = ",Oslo,Lyon,Köln\n"
    text = f"Cost{header}Leeds,9,14,6\nGraz,12,7,13\nDemand,30,40,35\n\n"
    text += f"Plan{header}Leeds,5,0,35\nGraz,25,40,0\n\nCapacity\nLeeds,45\nGraz,70\n\n"
    assert "2 ways" in refusal(text + "Capacity\nLeeds,40\nGraz,65\n")
    assert read(text + "Used\nCapacity\nLeeds,40\nGraz,65\n").supply.tolist() == [45, 70]


@pytest.mark.parametrize(
    ("low", "high"), [("Low", "High"), ("P10", "P90"), ("Low case", "High case")]
)
def test_captions_that_were_used_are_not_passed_over(low, high):
    problem = read(f"Our plan\n\n{low}\n{PLAIN}\n{high}\n{PLAIN.replace('14', '16')}")
    assert problem.costs[0, 1].tolist() == [14, 14, 16, 16]
    assert problem.provenance[1:] == ("Passed over: the words 'Our plan'.",)


def test_words_for_the_roles_and_the_sense_are_not_passed_over():
    text = f"Freight by road\n{NUMBERS}\nSupply today\n45 60\n\nDemand\n30 40 35\n"
    assert read(text) == BARE
    assert read(text).provenance[1:] == ()
    assert read("Max Z\n" + PLAIN).maximize
    assert read("Max Z\n" + PLAIN).provenance[1:] == ()


@pytest.mark.parametrize("title", ["Profit", "Margin", "Utilidad", "Earnings", "Bénéfices"])
def test_no_word_for_profit_is_minimised_in_silence(title):
    with pytest.warns(ft.InputWarning, match="speaks of profit, but this is minimised"):
        assert read(f"{title}\n{PLAIN}") == NAMED
    blocks = f"{title}\n{MATRIX}\nSupply,45,60\nDemand,30,40,35\n"
    assert "would be minimised" in refusal(blocks)
    assert "would be minimised" in refusal(f"From,To,{title},Supply,Demand\nLeeds,Oslo,9,5,5\n")
    assert read(blocks, maximize=True).costs.tolist() == COSTS


def test_a_cost_may_hold_a_margin():
    assert read(f"Rate with margin\n{PLAIN}") == NAMED
    assert not read("From,To,Rate with margin,Supply,Demand\nLeeds,Oslo,9,5,5\n").maximize


def test_an_empty_last_cost_makes_no_margins():
    text = MATRIX.replace("7,13", "7,") + "\nSupply,45,60\nDemand,30,40,35\n"
    assert "row 3 (Graz), column D (Köln): the cost is empty" in refusal(text)
    assert read(text, empty="zero").costs.tolist() == [[9, 14, 6], [12, 7, 0]]

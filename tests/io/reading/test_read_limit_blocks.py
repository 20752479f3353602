"""Capacities and minima as matrices beside the costs, and on a sheet for each corner."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest

import fuzzytransport as ft
from file_samples import COSTS, NAMED, PLAIN, ROWS, read, refusal, workbook

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

LIMITS = ",Oslo,Lyon,Köln\nLeeds,20,25,30\nGraz,15,,40\n"
CAPACITY = [[20, 25, 30], [15, inf, 40]]


def rows(text):
    lines = (line.split(",") for line in text.splitlines())
    return [[int(x) if x.isdigit() else x or None for x in line] for line in lines]


@pytest.mark.parametrize(
    "data",
    [
        f"{PLAIN}\nCapacity\n{LIMITS}",
        f"Max load (t){LIMITS}\n{PLAIN}",
        f"{PLAIN}\nRoute limits,Graz,Leeds\nKöln,40,30\nOslo,15,20\nLyon,inf,25\n",
        workbook(Costs=ROWS, Capacity=rows(LIMITS)),
    ],
    ids=range(4),
)
def test_a_matrix_of_capacities(data):
    problem = read(data)
    assert problem == replace(NAMED, capacity=CAPACITY)
    assert ", capacity " in problem.provenance[0]


@pytest.mark.parametrize("heading", ["Capacity", "Max load\n"])
def test_any_of_the_limits_may_be_empty(heading):
    for pattern in range(1, 2**6):
        capacity = np.reshape([10 + k if pattern >> k & 1 else inf for k in range(6)], (2, 3))
        cells = (",".join(f"{x:g}".replace("inf", "") for x in row) for row in capacity)
        block = "{},Oslo,Lyon,Köln\nLeeds,{}\nGraz,{}\n".format(heading, *cells)
        text = f"{PLAIN}\n{block}" if pattern % 3 else f"{block}\n{PLAIN}"
        assert read(text) == replace(NAMED, capacity=capacity), text


@pytest.mark.parametrize("title", ["Capacity", "Route limits"])
def test_one_limit_on_a_sheet_of_its_own(title):
    data = workbook(Costs=ROWS, **{title: rows(",Oslo,Lyon,Köln\nLeeds,,25,\nGraz,,,")})
    assert read(data) == replace(NAMED, capacity=[[inf, 25, inf], [inf] * 3])


@pytest.mark.parametrize(
    ("cells", "capacity"),
    [("1,1,1\nGraz,1,1,1", [[1] * 3] * 2), ("0,,\nGraz,,,", [[0, inf, inf], [inf] * 3])],
)
def test_limits_that_look_like_the_start_of_a_plan(cells, capacity):
    text = f"{PLAIN}\nCapacity,Oslo,Lyon,Köln\nLeeds,{cells}\n"
    assert read(text) == replace(NAMED, capacity=capacity)


def test_limits_for_a_part_of_the_matrix_are_said_not_to_hold():
    with pytest.warns(ft.InputWarning, match="A6:B8 look like limits.*NOT honoured"):
        assert read(f"{PLAIN}\nMax load,Oslo\nLeeds,20\nGraz,5\n") == NAMED


def test_minima_and_corners():
    text = f"{PLAIN}\nMinimum load,Oslo,Lyon,Köln\nLeeds,5,,0\nGraz,1,2,3\n"
    text += f"\nCapacity low{LIMITS}\nCapacity high{LIMITS.replace('25', '28')}"
    capacity = [[20, (25, 28), 30], [15, inf, 40]]
    with pytest.warns(ft.InputWarning, match="'Minimum load' forces"):
        assert read(text) == replace(NAMED, minimum=[[5, 0, 0], [1, 2, 3]], capacity=capacity)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (
            LIMITS.replace("25", "x"),
            "row 8 (Leeds), column C (Lyon): expected a number, or nothing",
        ),
        (LIMITS.replace("25", "-25"), "row 8 (Leeds), column C (Lyon)"),
        (LIMITS.replace("Graz", "Gras"), "no figure for 'Graz'"),
        (f"{LIMITS}\nCapacity\n{LIMITS.replace('25', '28')}", "both give the capacity"),
    ],
)
def test_faults_among_the_limits(limits, cause):
    assert cause in refusal(f"{PLAIN}\nCapacity\n{limits}")


def test_a_tableau_and_its_limits_on_each_sheet():
    low = f"{PLAIN}\nCapacity\n{LIMITS}"
    high = low.replace("25", "28").replace("Leeds,9", "Leeds,11")
    costs, capacity = [[(9, 11), 14, 6], COSTS[1]], [[20, (25, 28), 30], [15, inf, 40]]
    expected = replace(NAMED, costs=costs, capacity=capacity)
    assert read(workbook(Low=rows(low), High=rows(high))) == expected


@pytest.mark.parametrize("has_depot", [False, True])
def test_a_list_and_its_limits_on_each_sheet(has_depot):
    low = "From,To,Cost,Max load,Supply,Demand\nLeeds,,,,30,\n,Oslo,,,,20\nLeeds,Oslo,9,12,,\n"
    low += "Leeds,Hull,2,,,\nHull,Oslo,4,15,,\n" * has_depot
    high = low.replace("9,12", "10,14")
    problem = read(workbook(High=rows(high), Low=rows(low)))
    assert isinstance(problem, ft.Network) == has_depot
    expected = [[12, 12, 14, 14], [inf] * 4, [15] * 4]
    assert np.array_equal(problem.capacity, expected[: 1 + 2 * has_depot])
    assert problem == read(low.replace("9,12", "9 10,12 14"), spaces="corners")

"""Measures in files: columns of a route list, further tableaux, and what we save ourselves."""

import io
import json
from dataclasses import replace

import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import read, workbook
from fuzzytransport.io.problem_files import SUFFIXES

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

PLAIN = ft.Problem(
    [[9, 14, 6], [12, 7, None]], [45, 60], [30, 35, 20], ["Leeds", "Graz"], ["Oslo", "Lyon", "Bern"]
)
VALUES = [1, 4, 3, 2, 5]
ROUTES = (
    "Leeds,Oslo,45,30,9 Leeds,Lyon,45,35,14 Leeds,Bern,45,20,6 Graz,Oslo,60,30,12 Graz,Lyon,60,35,7"
)
COSTS = "Cost,Oslo,Lyon,Bern,Supply\nLeeds,9,14,6,45\nGraz,12,7,-,60\nDemand,30,35,20,\n"


def with_measures(*names, shifts=(0,)):
    cells = [tuple(x + k for k in shifts) if shifts[1:] else x for x in VALUES]
    return replace(PLAIN, measures=dict.fromkeys(names, (cells[:3], [*cells[3:], None])))


def listed(*headers):
    """Each further column is 1 more than the one before."""
    rows = [
        [route, *(str(x + k) for k in range(len(headers)))]
        for route, x in zip(ROUTES.split(), VALUES)
    ]
    return "\n".join(map(",".join, [["From,To,Supply,Demand,Cost", *headers], *rows]))


def tableau(corner="", shift=0, closed="-"):
    a, b, c, d, e = (x + shift for x in VALUES)
    return f"{corner},Oslo,Lyon,Bern\nLeeds,{a},{b},{c}\nGraz,{d},{e},{closed}\n"


def book(**sheets):
    def cells(line):
        return [int(x) if x.isdigit() else x or None for x in line.split(",")]

    return workbook(**{k.replace("_", " "): map(cells, x.splitlines()) for k, x in sheets.items()})


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("CO2", "CO2"),
        ("CO₂", "CO2"),
        ("co2_kg", "CO2"),
        ("kg CO2 per unit", "CO2"),
        ("CO2 emissions", "CO2"),
        ("CO2e", "CO2e"),
        ("kgCO2e/t", "CO2e"),
        ("Emissions (kg/t)", "Emissions"),
        ("Emission rate", "Emissions"),
        ("Measure: Max cost of supply", "Max cost of supply"),
    ],
)
def test_a_usual_header_needs_no_flag(header, name):
    assert read(listed(header)) == with_measures(name)
    assert read(f"{COSTS}\n{tableau(header)}") == with_measures(name)


@pytest.mark.parametrize(
    "header",
    ["Days", "CO2 per km", "CO2 (g/tkm)", "CO2 per truck", "Total CO2", "CO2 (€)", "CO2 %"],
)
def test_any_other_is_left_with_a_note_that_names_the_flag(header):
    with pytest.warns(ft.InputWarning, match="was not used. To total .* --measure"):
        assert read(listed(header)) == PLAIN
    assert read(listed(header), measures=header) == with_measures(header)


@pytest.mark.parametrize("header", ["CO2 cost", "CO2 price", "Carbon price (€/t)"])
def test_money_is_no_measure(header):
    with pytest.raises(ft.InputError, match="the cost may be in any of"):
        read(listed(header))


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Time (days)", "Time"),
        ("days", "Days"),
        ("kg CO₂ per unit", "CO2"),
        ("CO2 emissions", "Emissions"),
        ("Max days", "Max days"),
        ("Toll cost", "Toll cost"),
        ("Scope 3", "Scope 3"),
    ],
)
def test_a_measure_has_the_name_that_was_asked_for(header, name):
    assert read(listed(header), measures=[name]) == with_measures(name)
    assert read(f"{COSTS}\n{header}\n{tableau()}", measures=[name]) == with_measures(name)


@pytest.mark.parametrize(
    "headers",
    [
        ("CO2 low", "CO2 likely", "CO2 high"),
        ("CO2 min (kg)", "CO2 (kg)", "CO2 max (kg)"),
        ("co2_a", "co2_b", "co2_c", "co2_d"),
        ("CO2 low", "CO2 high"),
    ],
)
def test_corners_may_have_a_column_each(headers):
    shifts = range(len(headers))
    assert read(listed(*headers)) == with_measures("CO2", shifts=shifts)
    days = (x.lower().replace("co2", "days") for x in headers)
    assert read(listed(*days), measures="Days") == with_measures("Days", shifts=shifts)


def test_co2_may_still_be_what_is_minimised():
    alone = listed().replace("Cost", "CO2")
    assert read(alone) == read(COSTS.replace("Cost", "Emissions")) == PLAIN
    with pytest.warns(ft.InputWarning, match="'km' was not used"):
        solution = ft.solve(read(listed("km"), measures="Cost"))
    assert solution.totals == {"Cost": ft.solve(PLAIN).objective}
    swapped = read(listed("CO2"), cost_column="CO2", measures="Cost")
    assert swapped.costs.costs.tolist() == VALUES
    assert swapped.measures["Cost"].tolist() == [9, 14, 6, 12, 7]


def test_a_gap_on_an_open_route_is_refused_with_its_cell():
    gap = r"row 6 \(Graz to Lyon\), column F \(CO2\): .* CO2 is missing"
    with pytest.raises(ft.InputError, match=gap):
        read(listed("CO2").removesuffix("5"), measures="CO2")
    with pytest.warns(ft.InputWarning, match="'CO2' was not used"):
        assert read(listed("CO2").removesuffix("5"), measures="none") == PLAIN
    with pytest.raises(ft.InputError, match=r"row 7 \(Leeds\), column C \(Lyon\).* is missing"):
        read(f"{COSTS}\n{tableau('CO2').replace(',4,', ',,')}", measures="CO2")


@pytest.mark.parametrize("cell", ["", "n/a", "tbd", "5 / 3 / 1"])
def test_a_faulty_measure_that_nobody_asked_for_is_left_out(cell):
    lanes, faulty = listed("CO2").removesuffix("5") + cell, tableau("CO2").replace("4", cell)
    for data in lanes, f"{COSTS}\n{faulty}":
        with pytest.warns(ft.InputWarning):
            problem = read(data)
        assert problem == PLAIN
        assert any("one could not be read" in x and "row" in x for x in problem.notes)


def test_a_frame_with_a_gap_in_such_a_measure_is_read_too():
    routes = pd.read_csv(io.StringIO(listed("CO2").removesuffix("5")))
    sides = dict(zip(PLAIN.sources, [45, 60])), dict(zip(PLAIN.destinations, [30, 35, 20]))
    with pytest.warns(ft.InputWarning):
        assert ft.Problem.from_tables(routes.drop(columns=["Supply", "Demand"]), *sides) == PLAIN


def test_a_fault_in_the_costs_does_not_make_a_measure_the_costs():
    with pytest.raises(ft.InputError, match=r"row 2 \(Leeds\).*'1z'"):
        read(f"{COSTS.replace('14', '1z')}\n{tableau('CO2')}")


@pytest.mark.parametrize(
    ("header", "unit"),
    [("CO2 (kg)", " kg"), ("kg CO₂ per t", " kg"), ("CO2 (t/pallet)", " t"), ("CO2 (g/t)", "")],
)
def test_the_unit_in_a_header_stands_beside_the_total(header, unit):
    for text in listed(header), f"{COSTS}\n{tableau(header)}":
        problem = read(text)
        solution = ft.solve(problem)
        total = f"{solution.totals['CO2']:g}{unit}"
        assert f"Total CO2  {total}\n" in str(solution)
        assert f"its CO2 is {total}." in str(ft.tradeoff(problem))


def test_a_unit_lasts_as_long_as_its_figures():
    problem = read(listed("CO2 (kg)"))
    assert " kg\n" in str(ft.solve(replace(problem, shortage_cost=99)))
    assert " kg\n" not in str(ft.solve(replace(problem, measures={"CO2": 0.002})))


def test_days_times_quantities_are_no_days():
    solution = ft.solve(read(listed("Time (days)"), measures="Time"))
    assert f"Total Time  {solution.totals['Time']:g}\n" in str(solution)


def test_a_named_tableau_is_read_beside_ranges():
    ranges = {"costs": "B2:D3", "supply": "E2:E3", "demand": "B4:D4"}
    assert read(f"{COSTS}\n{tableau('Days')}", **ranges, measures="Days") == with_measures("Days")


def test_rival_tableaux_may_be_objectives():
    text = f"{COSTS.replace('Cost', 'Z1')}\n{tableau('Z2')}"
    with pytest.raises(ft.InputError, match="--measure"):
        read(text)


def test_a_closed_route_needs_no_value_and_an_empty_column_is_none():
    assert read(f"{listed('CO2')}\nGraz,Bern,60,20,x,x") == with_measures("CO2")
    empty = listed().replace("Cost", "Cost,CO2")
    assert read(empty) == PLAIN
    with pytest.raises(ft.InputError, match="is missing"):
        read(empty, measures="CO2")


def test_an_unknown_name_lists_what_there_is():
    with pytest.raises(ft.InputError, match=r"no column 'Time' .* it has From, To, .*, Days"):
        read(listed("Days"), measures="Time")
    with pytest.raises(ft.InputError, match=r"no measure 'Time'.*'Days, Oslo"):
        read(f"{COSTS}\n{tableau('Days')}", measures="Time")


@pytest.mark.parametrize(
    "text",
    [
        f"{COSTS}\n{tableau('CO2', closed='')}",
        f"{COSTS}\n{tableau('CO2', closed=0)}",
        f"CO2\n{tableau()}\n{COSTS}",
        f"{COSTS.removeprefix('Cost')}\nCO2\n{tableau()}",
        f"{COSTS}\nCO2,Graz,Leeds\nBern,-,3\nOslo,2,1\nLyon,5,4\n",
        f"{COSTS}\nCO2,Oslo,Lyon,Bern,Supply\nLeeds,1,4,3,45\nGraz,2,5,-,60\nDemand,30,35,20,\n",
        "Cost,Oslo,Lyon,Bern,Supply,,CO2,Oslo,Lyon,Bern\nLeeds,9,14,6,45,,Leeds,1,4,3\n"
        "Graz,12,7,-,60,,Graz,2,5,-\nDemand,30,35,20\n",
    ],
)
def test_a_further_tableau_is_matched_by_its_names(text):
    assert read(text) == with_measures("CO2")


def test_a_tableau_may_have_a_sheet_of_its_own():
    whole = ",Oslo,Lyon,Bern,Supply\nLeeds,1,4,3,45\nGraz,2,5,-,60\nDemand,30,35,20,\n"
    data = book(Plan_2027=COSTS[4:], CO2=tableau(), Days=whole)
    assert read(data, measures="Days") == with_measures("CO2", "Days")
    assert read(book(A=COSTS, Days=whole), sheet="A", measures="Days") == with_measures("Days")
    corners = {f"CO2_{x}": tableau(shift=k) for k, x in enumerate(["low", "likely", "high"])}
    data = book(Costs=COSTS, **corners)
    assert read(data) == with_measures("CO2", shifts=range(3))
    with pytest.raises(ft.InputError, match=r"CO2.*row 2 \(Leeds\).* is missing"):
        read(book(Costs=COSTS, CO2=tableau().replace(",4,", ",,")), measures="CO2")


def test_the_lanes_of_a_network_have_measures():
    lanes = "From,To,Rate,CO2,Days\nLeeds,Hull,2,1,1\nHull,Oslo,4,3,2\nLeeds,Oslo,9,2,1"
    sites, customers = "Site,Supply,Handling cost\nLeeds,50,1\nHull,,2", "Customer,Demand\nOslo,40"
    data = book(Sites=sites, Customers=customers, Lanes=lanes)
    assert ft.solve(read(data, measures="Days")).totals == {"Days": 120, "CO2": 160}


def test_frames_have_them_too():
    routes = pd.read_csv(io.StringIO(listed("CO2", "days"))).drop(columns=["Supply", "Demand"])
    sides = dict(zip(PLAIN.sources, PLAIN.supply)), dict(zip(PLAIN.destinations, PLAIN.demand))
    problem = ft.Problem.from_tables(routes, *sides, measures="days")
    assert problem.measures["CO2"].tolist() == (problem.measures["days"] - 1).tolist() == VALUES


ODD = "CO2", "Cost", "Supply (max)", "From", "=A1", "12", "'x", "Days_a", "none", "é: low", "co2"
POINTS = ft.Distances([0, 1], [2, 3, 5])
NETWORK = ft.Network([*"BAAA"], [*"CBBC"], [3, 2, None, 8], {"A": 40}, {"C": 40})
SAVED = {
    "matrix": with_measures(*ODD),
    "fuzzy": with_measures(*ODD, shifts=(0, 1, 2, 7)),
    "list": replace(
        PLAIN, costs=ft.Routes([0, 1], [2, 1], [6, 7], shape=(2, 3)), measures={"km": [0, -2]}
    ),
    "network": replace(NETWORK, measures={"CO2": [1, (1, 2, 6), None, 4], "Days": 2}),
    "points": replace(
        PLAIN,
        costs=POINTS,
        measures={"CO2": replace(POINTS, rate=(1, 2, 6)), "Days": (1, 2), "Rate": 3, "km": POINTS},
    ),
}


@pytest.mark.parametrize("kind", SAVED)
def test_what_is_saved_comes_back(kind, tmp_path):
    for suffix in (".json", ".xlsx") if kind == "points" else SUFFIXES:
        ft.write(SAVED[kind], path := tmp_path / f"problem{suffix}")
        found = ft.read(path)
        assert (found, list(found.measures)) == (SAVED[kind], list(SAVED[kind].measures)), suffix
    assert json.loads((tmp_path / "problem.json").read_text())["version"] == 3
    assert all(name in str(SAVED[kind]) for name in SAVED[kind].measures)


@pytest.mark.parametrize("suffix", [".mps", ".min"])
def test_a_format_without_measures_says_so(suffix, tmp_path):
    with pytest.warns(ft.InputWarning, match="the CO2 figures were left out"):
        ft.write(with_measures("CO2"), path := tmp_path / f"problem{suffix}")
    assert "the CO2 figures were left out" in path.read_text()


def test_json_by_hand():
    record = {"costs": [[1, 2]], "supply": [3], "demand": [1, 2]}

    def given(measures, **more):
        return read(json.dumps(record | {"measures": measures} | more))

    assert ft.solve(given({"CO2": [[5, [1, 2, 3]]], "Days": 1})).totals == {"CO2": 9, "Days": 3}
    with pytest.raises(ft.InputError, match=r"measures\['CO2'\]\[0, 1\].* is missing"):
        given({"CO2": [[5, None]]})
    with pytest.raises(ft.InputError, match='needs "version": 3'):
        given({"Days": 1}, format="fuzzytransport-problem", version=1)
    with pytest.warns(ft.InputWarning, match="'measures' was not used"):
        assert given({"weight": "tonnes"}).measures is None

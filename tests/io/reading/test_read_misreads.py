"""Files that look like one problem and are another: each is read rightly, or refused by name."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import NAMED, PLAIN, ROWS, opened, read, refusal, workbook
from fuzzytransport.cli import main
from fuzzytransport.io.reading.survey.parts import Survey
from support import CASES

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")

FOLDER = CASES / "misreads"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
# What a refusal must say, where `expected.json` gives only the reason.
SAYS = {
    "carriers.xlsx": "several carriers",
    "demand_line_first.txt": "--costs A4:C6 --supply A3:C3 --demand A2:C2",
    "minus_one_limits.csv": "for no limit, leave the cell empty",
    "products.xlsx": "several products",
    "solver_all_ships.xlsx": "Solver's model cannot be expressed",
    "square_equal_totals.txt": "only (1) has equal totals",
    "tagged_lines.txt": "expected a table of costs",
    "thousand_units.csv": "difference in units",
    "weeks.xlsx": "several periods",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_samples(name, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    case = EXPECTED[name]
    status = main([case.get("command", "solve"), name, *case.get("flags", []), "--json"])
    out, err = capsys.readouterr()
    if status == 0:
        assert json.loads(out)["objective"] == case["objective"] is not None
    else:
        assert status == 2
        assert case["objective"] is None or (case.get("or_refused") and "needs" not in case)
        assert (case.get("says") or SAYS[name]) in err
        assert "closed route" not in err


LANES = "From,To,Cost\nLeeds,Oslo,1\nGraz,Oslo,5\nLeeds,Lyon,4\nGraz,Lyon,2\n"
MATRIX = ",Oslo,Lyon\nLeeds,1,4\nGraz,5,2\n"
PLANTS, CITIES = "Plant,Supply\nLeeds,30\nGraz,40\n", "City,Demand\nOslo,10\nLyon,20\n"
VIA = "From,To,Cost\nLeeds,Hull,1\nGraz,Hull,5\nHull,Oslo,4\nHull,Lyon,2\n"


def rows(text):
    cells = (line.split(",") for line in text.splitlines())
    return [[int(x) if x.isdigit() else x or None for x in line] for line in cells]


def side(names, headers):
    """A table whose figures rise along each row."""
    figures = ",".join(str(30 + k) for k in range(headers.count(",") + 1))
    return f"Name,{headers}\n" + "".join(f"{x},{figures}\n" for x in names)


def plants(headers):
    return side(["Leeds", "Graz"], headers)


def cities(headers):
    return side(["Oslo", "Lyon"], headers)


def as_files(costs, supply, demand, **options):
    return read(costs, supply=opened(supply), demand=opened(demand), **options)


def as_sheets(costs, supply, demand, **options):
    return read(workbook(Rates=rows(costs), Supply=rows(supply), Demand=rows(demand)), **options)


def as_blocks(*tables, **options):
    return read("\n".join(tables), **options)


def as_frames(*tables, **options):
    return ft.Problem.from_tables(*(pd.read_csv(opened(x)) for x in tables), **options)


LISTS = [(x, LANES) for x in (as_files, as_sheets, as_blocks, as_frames)]
FORMS = [*LISTS, *((x, MATRIX) for x in (as_files, as_sheets, as_blocks))]
IDS = [f"{x.__name__}-{'list' if y is LANES else 'matrix'}" for x, y in FORMS]
in_each_form = pytest.mark.parametrize(("form", "costs"), FORMS, ids=IDS)
in_each_list = pytest.mark.parametrize("form", [x for x, _ in LISTS])


@in_each_form
@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        ("Demand week 1,Demand week 2,Demand week 3", "periods"),
        ("demand_Q1,demand_Q2,demand_Q3,demand_Q4", "periods"),
        ("Jan demand,Feb demand", "periods"),
        ("Demand 2025,Demand 2026", "periods"),
        ("Demand low season,Demand high season", "periods"),
        ("Demand SKU 1,Demand SKU 2,Demand SKU 3", "products"),
        ("Product A demand,Product B demand,Product C demand", "products"),
    ],
)
def test_products_and_periods_are_no_corners(form, costs, headers, cause):
    with pytest.raises(ft.InputError, match=f"several {cause}") as caught:
        form(costs, PLANTS, cities(headers))
    assert "--" not in str(caught.value)


@pytest.mark.parametrize("word", ["week", "product"])
def test_nor_are_they_in_the_margins(word):
    margins = "".join(f"Demand {word} {k},3{k},4{k},5{k},\n" for k in (1, 2, 3))
    assert "there are several" in refusal(PLAIN.partition("Demand")[0] + margins)


@in_each_list
@pytest.mark.parametrize(
    "headers", ["Demand shop A,Demand shop B,Demand shop C", "Week 1,Week 2,Week 3", "P1,P2,P3"]
)
def test_other_numbered_columns_are_no_corners(form, headers):
    with pytest.raises(ft.InputError):
        form(LANES, PLANTS, cities(headers))


@in_each_list
@pytest.mark.parametrize(
    "headers",
    [
        "Demand 1,Demand 2,Demand 3",
        "Weekly demand a,Weekly demand b,Weekly demand c",
        "Demand per week low,Demand per week mid,Demand per week high",
        "Demand min,Demand,Demand max",
    ],
)
def test_corners_that_say_nothing_else(form, headers):
    assert form(LANES, PLANTS, cities(headers)).demand.tolist() == [[30, 31, 31, 32]] * 2


@in_each_list
@pytest.mark.parametrize(("header", "cause"), [("SKU", "products"), ("Month", "periods")])
def test_a_row_for_each_product_or_period(form, header, cause):
    demand = f"{header},City,Demand\n1,Oslo,5\n1,Lyon,6\n2,Oslo,7\n2,Lyon,8\n"
    with pytest.raises(ft.InputError, match=f"several {cause}"):
        form(LANES, PLANTS, demand)
    one = f"{header},City,Demand\n1,Oslo,10\n1,Lyon,20\n"
    assert form(LANES, PLANTS, one) == form(LANES, PLANTS, CITIES)


@in_each_form
@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Fixed cost per tonne", "fixed-cost"),
        ("Operating cost", "handling-cost"),
        ("Handling cost per year", "handling-cost"),
        ("Opening cost low", "opening-cost"),
        ("Min order", "site-minimum"),
        ("Toll", "surcharge"),
    ],
)
def test_a_figure_of_the_sites_is_refused_or_passed_over(form, costs, header, name):
    supply = f"Plant,Supply,{header}\nLeeds,30,7\nGraz,40,8\n"
    with pytest.raises(ft.InputError, match=rf"{re.escape(header)}.* --ignore {name} "):
        form(costs, supply, CITIES)
    problem = form(costs, supply, CITIES, ignore=[name])
    assert problem == form(costs, PLANTS, CITIES)
    assert "NOT honoured" in " ".join(problem.notes)


@in_each_list
def test_a_fixed_cost_of_a_route_is_no_rival_of_its_cost(form):
    lanes = LANES.replace("\n", ",90\n").replace("Cost,90", "Cost,Fixed charge")
    assert form(lanes, PLANTS, CITIES) == replace(form(LANES, PLANTS, CITIES), fixed_cost=90)
    assert form(lanes, PLANTS, CITIES, ignore="fixed-cost") == form(LANES, PLANTS, CITIES)
    # Where nothing else is called a cost, a cost of handling is that of the route.
    assert form(LANES.replace("Cost", "Handling cost"), PLANTS, CITIES) == form(
        LANES, PLANTS, CITIES
    )
    assert form(lanes.replace("90", "0"), PLANTS, CITIES) == form(LANES, PLANTS, CITIES)


def test_ignore_leaves_out_a_figure_that_a_problem_can_have():
    record = {"costs": [[1]], "supply": [1], "demand": [1]}
    text = json.dumps(record | {"opening_cost": [5]})
    assert read(text).opening_cost.tolist() == [5]
    problem = read(text, ignore="opening-cost")
    assert problem == read(json.dumps(record))
    assert "NOT honoured" in problem.notes[0]


def test_figures_beside_a_tableau():
    record = {"costs": [[1]], "supply": [1], "demand": [1], "fixed_costs": [5]}
    assert "--ignore " in refusal(json.dumps(record))
    assert read(workbook(Plan=ROWS, Offices=rows("Site,Rent\nBern,7\nRome,8\n"))) == NAMED
    assert "ignore takes any of" in refusal(PLAIN, ignore="tolls")


@pytest.mark.parametrize("caption", ["Fixed cost per tonne", "Handling cost", "Tolls"])
def test_a_matrix_of_other_charges_is_not_taken_for_the_costs(caption):
    other = f"{caption},Oslo,Lyon,Köln\nLeeds,100,100,100\nGraz,200,200,200\n"
    for data in f"{PLAIN}\n{other}", workbook(**{caption: rows(other), "Data": ROWS}):
        name = re.search(r"--ignore (\S+)", refusal(data))[1]
        assert read(data, ignore=name) == NAMED


def test_a_fixed_cost_is_neither_a_place_nor_the_cost_of_a_unit():
    tableau = ",Oslo,Toll cost,Supply\nLeeds,1,100,30\nDemand,10,0,\n"
    assert "'Toll cost' stands among the places" in refusal(tableau)
    with pytest.raises(ft.InputError, match="gives a fixed cost"):
        as_files(LANES.replace("Cost", "Fixed cost"), PLANTS, CITIES)


def test_the_capacity_of_a_depot_among_routes_or_keys():
    lanes = VIA.replace("\n", ",25\n").replace("Cost,25", "Cost,Depot capacity")
    with pytest.raises(ft.InputError, match="--ignore throughput"):
        as_frames(lanes, PLANTS, CITIES)
    record = {
        "supply": {"a": 5},
        "demand": {"b": 3},
        "costs": [{"index": ["a", "h"], "value": 1}, {"index": ["h", "b"], "value": 1}],
        "warehouses": [{"name": "h", "capacity": 2}],
    }
    assert "--ignore throughput" in refusal(json.dumps(record))


@pytest.mark.parametrize("header", ["Capacity", "Limit (t)", "Handling capacity", "Throughput"])
def test_the_capacity_of_a_depot_is_no_supply(header):
    plain = as_files(VIA, PLANTS, CITIES)
    sheets = {"Lanes": rows(VIA), "Supply": rows(PLANTS), "Demand": rows(CITIES)}
    data = workbook(**sheets, Hubs=rows(f"Hub,{header}\nHull,25\n"))
    assert read(data) == replace(plain, throughput={"Hull": 25})
    assert read(data, ignore="throughput") == plain
    blocks = "\n".join([VIA, PLANTS, CITIES, f"Warehouse,{header}\nHull,25\n"])
    assert read(blocks) == read(data)


@pytest.mark.parametrize("layout", [None, "network"])
@pytest.mark.parametrize("demand", [CITIES, CITIES + "Hull,0\n"])
def test_nor_in_a_table_of_all_sites(layout, demand):
    sites = PLANTS.replace("Supply", "Capacity") + "Hull,25\n"
    with pytest.raises(ft.InputError, match="--ignore throughput") as caught:
        as_files(VIA, sites, demand, layout=layout)
    assert "--layout" not in str(caught.value)
    problem = as_files(VIA, sites, demand, layout=layout, ignore="throughput")
    assert ft.solve(problem).objective == 30 + 40 + 40


@in_each_form
@pytest.mark.parametrize(
    ("supply", "demand", "differ"),
    [
        ("Supply (kUnits)", "Demand (Units)", True),
        ("Supply (t)", "Demand (kg)", True),
        ("Supply ('000 cases)", "Demand (cases)", True),
        ("Annual supply", "Weekly demand", True),
        ("Supply (t)", "Demand (tonnes)", False),
        ("Supply (000s)", "Demand", False),
    ],
)
def test_units(form, costs, supply, demand, differ):
    tables = costs, PLANTS.replace("Supply", supply), CITIES.replace("Demand", demand)
    if differ:
        with pytest.raises(ft.InputError, match="--ignore units"):
            form(*tables)
    assert form(*tables, ignore="units" if differ else None) == form(costs, PLANTS, CITIES)


def test_a_minimum_load_is_explained():
    lanes = LANES.replace("\n", ",2\n").replace("Cost,2", "Cost,Min load")
    matrix = f"{PLAIN}\nMinimum load,Oslo,Lyon,Köln\nLeeds,1,1,1\nGraz,1,1,1\n"
    for problem in as_frames(lanes, PLANTS, CITIES), read(matrix):
        assert "forces that much freight onto every route" in problem.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "NAME test\nROWS\n N cost\n L s1\n G d1\nCOLUMNS\n x11 cost 4 s1 1\n x11 d1 1\nENDATA\n",
        "size 2 2\narc 1 1 4\narc 1 2 5\narc 2 1 6\narc 2 2 7\nhas 1 9\nhas 2 9\nwants 1 9\n",
        "MODEL:\nSETS:\n W / A B / : CAP;\n C / X Y / : DEM;\nENDSETS\nDATA:\n CAP = 3 4;\nEND\n",
    ],
)
def test_what_is_no_tableau_has_no_routes_to_close(text):
    assert "closed route" not in refusal(text)


def test_each_sheet_is_surveyed_once(monkeypatch):
    surveyed, add = [], Survey.add
    monkeypatch.setattr(Survey, "add", lambda *x: surveyed.append(x[1].title) or add(*x))
    sheets = {f"S{k}": rows(f"Ref,Text,Jan,Feb\na{k},b,1,2\nc{k},d,3,4\n") for k in range(6)}
    refusal(workbook(**sheets))
    assert sorted(surveyed) == list(sheets)

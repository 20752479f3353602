"""A planner's tables of sites, customers and lanes, each judged against a problem built by hand."""

import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import opened, read, refusal, workbook
from support import CASES

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")

PLANS = CASES / "plans"
LANES = "From,To,Cost\nLeeds,Oslo,1\nLeeds,Lyon,4\nGraz,Oslo,5\nGraz,Lyon,2\n"
MATRIX = ",Oslo,Lyon\nLeeds,1,4\nGraz,5,2\n"
PLANTS, CITIES = "Plant,Supply\nLeeds,30\nGraz,40\n", "City,Demand\nOslo,10\nLyon,20\n"
BASE = ft.Problem([[1, 4], [5, 2]], [30, 40], [10, 20], ["Leeds", "Graz"], ["Oslo", "Lyon"])
VIA = (
    "From,To,Cost\nLeeds,Hull,1\nLeeds,Gent,3\nGraz,Gent,5\nHull,Oslo,4\nGent,Oslo,6\nGent,Lyon,2\n"
)


def rows(text):
    cells = (line.split(",") for line in text.splitlines())
    return [[int(x) if x.isdigit() else x or None for x in line] for line in cells]


def book(**sheets):
    return workbook(**{title: rows(text) for title, text in sheets.items()})


def network(**figures):
    tails, heads, costs = zip(*rows(VIA)[1:])
    amounts = {"Leeds": 30, "Graz": 40}, {"Oslo": 10, "Lyon": 20}
    return ft.Network(list(tails), list(heads), list(costs), *amounts, **figures)


def facts(problem):
    """All that a problem says, whatever the order of its names and the store of its routes."""
    table, found = ft.problem.table_of(problem), {}
    for name in ("costs", "supply", "demand", *table.figures):
        figure = ft._data.figures.FIGURES[name]
        if figure.on == 2:
            routes = np.arange(table.route_count)
            ends = zip(*table.ends(routes))
            keys = [(table.sources[i], table.destinations[j]) for i, j in ends]
            values = table.on_routes(name, routes)
        else:
            keys, values = (
                (table.sources, table.destinations, (), [0])[figure.on],
                table.values(name),
            )
        for key, value in zip(keys, values.tolist(), strict=True):
            value = value[0] if isinstance(value, list) and len(set(value)) == 1 else value
            if value != figure.default:
                found[name, key] = value
    return found


def as_files(costs, supply, demand, **options):
    return read(costs, supply=opened(supply), demand=opened(demand), **options)


def as_sheets(costs, supply, demand, **options):
    return read(book(Customers=demand, Lanes=costs, Sites=supply), **options)


def as_titled_sheets(costs, supply, demand, **options):
    return as_sheets(*(f"Network study\n\n{x}" for x in (costs, supply, demand)), **options)


def as_blocks(*tables, **options):
    return read("\n".join(tables), **options)


def as_frames(*tables, **options):
    return ft.Problem.from_tables(*(pd.read_csv(opened(x)) for x in tables), **options)


FILES = [as_files, as_sheets, as_titled_sheets, as_blocks]
in_each_list = pytest.mark.parametrize("form", [*FILES, as_frames])
in_each_form = pytest.mark.parametrize(
    ("form", "costs"),
    [pytest.param(x, LANES, id=x.__name__) for x in (*FILES, as_frames)]
    + [pytest.param(x, MATRIX, id=f"{x.__name__}-matrix") for x in FILES],
)


def test_the_workbook_solves():
    problem = ft.read(PLANS / "network.xlsx")
    expected = json.loads((PLANS / "expected.json").read_text(encoding="utf-8"))
    assert ft.solve(problem).objective == pytest.approx(expected["network.xlsx"]["objective"])
    assert list(problem.measures) == ["CO2"]


def test_its_tables_in_any_order_and_any_form():
    expected = ft.read(PLANS / "network.xlsx")
    sheets = {x.title: list(x.values) for x in openpyxl.load_workbook(PLANS / "network.xlsx")}
    for order in list(permutations(sheets))[::5]:
        assert read(workbook(**{x: sheets[x] for x in order})) == expected
    tables = [sheets[x] for x in ("Lanes", "Sites", "Customers")]
    frames = [pd.DataFrame(x[1:], columns=x[0]) for x in tables]
    assert as_files(*(x.to_csv(index=False) for x in frames)) == expected
    assert ft.Problem.from_tables(*frames) == ft.Network.from_tables(*frames) == expected


@in_each_form
@pytest.mark.parametrize(
    ("table", "figures"),
    [
        ("Site,Capacity,Fixed cost|30,7|40,8", {"opening_cost": [7, 8]}),
        ("site,fixed_cost_usd_per_year,capacity|7,30|,40", {"opening_cost": [7, 0]}),
        ("Plant,Supply,Fixkosten,Region|30,7,North|40,8,South", {"opening_cost": [7, 8]}),
        ("Plant,Supply,Annual rent (€)|30,7|40,8", {"opening_cost": [7, 8]}),
        ("Plant,Supply,Handling cost (€/t)|30,7|40,8", {"handling_cost": [7, 8]}),
        (
            "Plant,Production cost,Production capacity,setupCost|2,30,7|3,40,8",
            {"handling_cost": [2, 3], "opening_cost": [7, 8]},
        ),
        (
            "Plant,Supply,Fixed operating cost,Variable cost|30,7,2|40,8,3",
            {"handling_cost": [2, 3], "opening_cost": [7, 8]},
        ),
        (
            "Plant,Supply,Fixed cost min,Fixed cost likely,Fixed cost max|30,6,7,9|40,7,8,9",
            {"opening_cost": [(6, 7, 7, 9), (7, 8, 8, 9)]},
        ),
        ("Plant,Min production,Max production|5,30|6,40", {"minimum_sent": [5, 6]}),
        ("Plant,Capacity,Minimum|30,5|40,", {"minimum_sent": [5, 0]}),
        (
            "Plant,Min,Max,Fixed cost|5,30,7|6,40,8",
            {"minimum_sent": [5, 6], "opening_cost": [7, 8]},
        ),
        ("Plant,Supply,Max open|30,1|40,", {"max_open": 1}),
    ],
)
def test_figures_of_sites(form, costs, table, figures):
    sites = "{}\nLeeds,{}\nGraz,{}\n".format(*table.split("|"))
    assert facts(form(costs, sites, CITIES)) == facts(replace(BASE, **figures))


@in_each_form
@pytest.mark.parametrize(
    ("table", "figures"),
    [
        ("Customer,Demand,Single source|10,yes|20,", {"single_source": [True, False]}),
        ("Customer,Demand,Single sourcing (Y/N)|10,N|20,Y", {"single_source": [False, True]}),
        ("Customer,Demand,Min delivery (t)|10,4|20,5", {"minimum_received": [4, 5]}),
        ("Customer,Min orders,Max orders|4,10|5,20", {"minimum_received": [4, 5]}),
    ],
)
def test_figures_of_customers(form, costs, table, figures):
    customers = "{}\nOslo,{}\nLyon,{}\n".format(*table.split("|"))
    assert facts(form(costs, PLANTS, customers)) == facts(replace(BASE, **figures))


@in_each_list
@pytest.mark.parametrize(
    ("headers", "cells", "figures"),
    [
        ("Cost,Cost per trip,Truck capacity", "{},90,24", {"fixed_cost": 90, "load_size": 24}),
        ("Cost,Fixed cost (EUR),Load size (t)", "{},90,24", {"fixed_cost": 90, "load_size": 24}),
        ("Cost,MOQ", "{},5", {"minimum_if_used": 5}),
        ("Cost,Min quantity if used", "{},5", {"minimum_if_used": 5}),
        (
            "Cost per trip,Truck capacity (t)",
            "{},24",
            {"costs": [[0, 0], [0, 0]], "fixed_cost": BASE.costs, "load_size": 24},
        ),
    ],
)
def test_figures_of_lanes(form, headers, cells, figures):
    lanes = "".join(f"{a},{b},{cells.format(x)}\n" for a, b, x in rows(LANES)[1:])
    problem = form(f"From,To,{headers}\n{lanes}", PLANTS, CITIES)
    assert facts(problem) == facts(replace(BASE, **figures))


@pytest.mark.parametrize(
    "text",
    [
        ",Oslo,Lyon,Capacity,Fixed cost\nLeeds,1,4,30,7\nGraz,5,2,40,8\nDemand,10,20,,\n",
        ",Oslo,Lyon,Fixed cost,Capacity\nLeeds,1,4,7,30\nGraz,5,2,8,40\nDemand,10,20,0,\n",
        "Where to build\n\nSite,Fixed cost ($),Oslo,Lyon,Capacity\nLeeds,7,1,4,30\nGraz,8,5,2,40\n"
        "Demand,,10,20,\n",
        "Site,Capacity,Fixed cost,Oslo,Lyon\nLeeds,30,7,1,4\nGraz,40,8,5,2\nDemand,,,10,20\n",
        "Site,Fixed cost,Capacity,Oslo,Lyon\nLeeds,7,30,1,4\nGraz,8,40,5,2\nDemand,,,10,20\n",
        ",Leeds,Graz,Demand\nOslo,1,5,10\nLyon,4,2,20\nCapacity,30,40,\nFixed cost,7,8,\n",
        ",Oslo,Lyon,Supply\nLeeds,1,4,30\nGraz,5,2,40\nDemand,10,20,\n\n"
        "Site,Opening cost\nGraz,8\nLeeds,7\n",
    ],
)
def test_a_tableau_with_fixed_costs(text):
    for data in text, book(Model=text):
        problem = read(data)
        assert (problem, problem.notes) == (replace(BASE, opening_cost=[7, 8]), ())
        assert read(data, ignore="fixed-cost,opening-cost") == BASE


DEPOTS = {"throughput": {"Hull": 25, "Gent": 22}, "opening_cost": {"Hull": 7, "Gent": 8}}
TIERS = {"Plants": PLANTS.replace("Supply", "Capacity"), "Stores": CITIES}
NODES = (
    "Leeds,plant,{}\nGraz,plant,{}\nHull,DC,{}\nGent,DC,{}\nOslo,customer,{}\nLyon,customer,{}\n"
)


@pytest.mark.parametrize(
    "sheets",
    [
        {**TIERS, "DCs": "DC,Capacity,Fixed cost\nHull,25,7\nGent,22,8\n"},
        {**TIERS, "DCs": "No,Name,Capacity,Fixed cost\n1,Hull,25,7\n2,Gent,22,8\n"},
        {"Hubs": "Hubs\n\nName,Town,Rent,Max throughput\nGENT,x y,8,22\nHull,z,7,25\n", **TIERS},
        {
            "Sites": "Site,Capacity,Fixed cost\nLeeds,30,\nGraz,40,\nHull,25,7\nGent,22,8\n",
            "Shops": CITIES,
        },
        {
            "Nodes": "Node,Type,Capacity,Fixed cost\n"
            + NODES.format("30,", "40,", "25,7", "22,8", "10,", "20,")
        },
        {
            "Nodes": "Name,Role,Capacity,Demand,Fixed cost\n"
            + NODES.format("30,,", "40,,", "25,,7", "22,,8", ",10,", ",20,")
        },
        {
            "Nodes": "Name,Kind,Supply,Demand,Throughput,Opening cost\n"
            + NODES.format("30,,,", "40,,,", ",,25,7", ",,22,8", ",10,,", ",20,,")
        },
        {
            "Nodes": "Node,Node type,Quantity,Throughput,Fixed cost\n"
            + NODES.format("30,,", "40,,", ",25,7", ",22,8", "10,,", "20,,")
        },
    ],
)
def test_tiers(sheets):
    expected = facts(network(**DEPOTS))
    assert facts(read(book(Lanes=VIA, **sheets))) == expected
    assert facts(read("\n".join([*sheets.values(), VIA]))) == expected
    if "Nodes" in sheets:
        frames = (pd.read_csv(opened(x)) for x in (VIA, sheets["Nodes"]))
        assert facts(ft.Network.from_tables(*frames)) == expected
        assert facts(read(VIA, supply=opened(sheets["Nodes"]))) == expected


def test_a_matrix_for_each_stage():
    data = book(
        Inbound=",Hull,Gent,Supply\nLeeds,1,3,30\nGraz,x,5,40\n",
        Outbound=",Oslo,Lyon\nHull,4,x\nGent,6,2\nDemand,10,20\n",
        Depots="Depot,Capacity,Fixed cost\nHull,25,7\nGent,22,8\n",
    )
    assert facts(read(data)) == facts(network(**DEPOTS))


def test_the_most_sites_as_a_setting():
    tables = {"Lanes": LANES, "Sites": PLANTS, "Customers": CITIES}
    problem = read(book(**tables, Settings="Setting,Value\nMax open sites,1\n"))
    assert (problem.max_open, problem.notes) == (1, ())
    assert "row 1, column B: the most sites" in refusal(book(**tables, Settings="Max open,1.5\n"))


@in_each_form
@pytest.mark.parametrize(
    "headers",
    [
        "Supply (t),Handling cost (€/pallet)",
        "Supply per week,Fixed cost per year",
        "Supply,Fixed cost ($000)",
        "Supply (t),Min production (kg)",
    ],
)
def test_units_that_disagree(form, costs, headers):
    tables = (
        costs.replace(",Oslo,Lyon", "Cost,Oslo,Lyon"),
        f"Plant,{headers}\nLeeds,30,7\nGraz,40,8\n",
        CITIES,
    )
    with pytest.raises(ft.InputError, match="--ignore units"):
        form(*tables)
    assert form(*tables, ignore="units").supply.tolist() == [30, 40]


@pytest.mark.parametrize(
    ("depots", "fault"),
    [
        ("Depot,Throughput\nHull,25\nGhent,22\n", "row 3 (Ghent), column B (Throughput): no route"),
        ("Depot,Throughput\nHull,25\nHull,22\n", "row 3 (Hull), column B (Throughput): its"),
        ("Depot,Fixed cost\nHull,25\nGent,-2\n", "row 3 (Gent), column B (Fixed cost): must not"),
        ("Depot,Throughput,Toll\nHull,25,3\nGent,22,4\n", "--ignore surcharge"),
    ],
)
def test_a_fault_is_placed(depots, fault):
    assert fault in refusal(book(Lanes=VIA, **TIERS, Depots=depots))


@pytest.mark.parametrize("key", ["id", "Store no", "Customer"])
@pytest.mark.parametrize("names", [(0, 1, 2), (10, 20, 30), (7, 3, 5)])
def test_numbers_as_names_pair_by_name(key, names):
    matrix = ",{},{},{}\nLeeds,1,2,3\nGraz,4,5,9\n".format(*names)
    demand = "{},Demand\n{},5\n{},6\n{},7\n".format(key, *names[::-1])
    problem = as_files(matrix, PLANTS, demand)
    assert dict(zip(problem.destinations, problem.demand)) == dict(zip(names, (7, 6, 5)))
    assert (problem.costs.tolist(), problem.notes) == ([[1, 2, 3], [4, 5, 9]], ())


def test_customers_that_are_only_numbered():
    problem = read(
        "Plant,Customer 1,Capacity,Fixed cost\nPlant 1,1,30,7\nPlant 2,5,40,8\nDemand,10,,\n"
    )
    assert (problem.shape, problem.opening_cost.tolist()) == ((2, 1), [7, 8])


@in_each_list
def test_a_throughput_alone_is_the_supply(form):
    problem = form(LANES, "Warehouse,Max throughput,Fixed cost\nLeeds,30,7\nGraz,40,8\n", CITIES)
    assert facts(problem) == facts(replace(BASE, opening_cost=[7, 8]))


@in_each_form
def test_prices_beside_the_figures_of_sites(form, costs):
    sites = "Site,Capacity,Fixed cost\nLeeds,30,7\nGraz,40,8\n"
    problem = form(costs, sites, "Customer,Demand,Shortage cost\nOslo,10,5\nLyon,20,\n")
    assert facts(problem) == facts(replace(BASE, opening_cost=[7, 8], shortage_cost=[5, np.inf]))


def test_a_fixed_cost_that_is_repeated_for_each_source():
    sites, needs = {"Leeds": "30,7", "Graz": "40,8"}, {"Oslo": 10, "Lyon": 20}
    lanes = "".join(f"{a},{b},{x},{needs[b]},{sites[a]}\n" for a, b, x in rows(LANES)[1:])
    text = f"From,To,Cost,Demand,Supply,Fixed cost\n{lanes}"
    assert "--opening-cost-column 'Fixed cost'" in refusal(text)
    problem = read(text, opening_cost_column="Fixed cost")
    assert facts(problem) == facts(replace(BASE, opening_cost=[7, 8]))


def test_a_bare_min_and_max_are_corners_until_an_option_says():
    tables = LANES, "Site,Min,Max\nLeeds,5,30\nGraz,6,40\n", CITIES
    assert "--minimum-sent-column Min" in as_files(*tables).notes[0]
    problem = as_files(*tables, minimum_sent_column="Min")
    assert facts(problem) == facts(replace(BASE, minimum_sent=[5, 6]))


def test_handling_at_a_customer_is_refused():
    nodes = NODES.format("30,,1", "40,,1", "25,,2", "22,,2", ",10,3", ",20,")
    data = book(Lanes=VIA, Nodes=f"Node,Type,Capacity,Demand,Unit cost\n{nodes}")
    assert "row 6 (Oslo), column E (Unit cost), which no route leaves" in refusal(data)


def test_a_list_of_lanes_for_each_stage():
    inbound = "Plant,To,Cost,Fixed cost\nLeeds,Hull,1,9\nLeeds,Gent,3,\nGraz,Gent,5,8\n"
    outbound = "Outbound\n\nFrom,Cost,Store\nHull,4,Oslo\nGent,6,Oslo\nGent,2,Lyon\n"
    sheets = {**TIERS, "In": inbound, "DCs": "DC,Capacity,Fixed cost\nHull,25,7\nGent,22,8\n"}
    problem = read(book(**sheets, Out=outbound))
    assert facts(problem) == facts(network(**DEPOTS, fixed_cost=[9, 0, 8, 0, 0, 0]))
    assert problem.notes == ()
    faulty = book(**sheets, Out=outbound.replace("Lyon", "Lyom"))
    assert "sheet Out, row 6, column C (Store): 'Lyom' is not in" in refusal(faulty)


@pytest.mark.parametrize("row", [1, 2, 3])
def test_a_table_goes_on_after_a_blank_line(row):
    def parted(text):
        lines = text.splitlines()
        return "\n".join([*lines[:row], "", *lines[row:]])

    tableau = "Site,Oslo,Lyon,Capacity,Fixed cost\nLeeds,1,4,30,7\nGraz,5,2,40,8\nDemand,10,20,,"
    assert read(parted(tableau)) == replace(BASE, opening_cost=[7, 8])
    depots = parted("DC,Capacity,Fixed cost\nHull,25,7\nGent,22,8")
    assert facts(read(book(Lanes=VIA, **TIERS, DCs=depots))) == facts(network(**DEPOTS))


TABLEAU = ",Oslo,Lyon,Supply\nLeeds,1,4,30\nGraz,5,2,40\nDemand,10,20,\n"
CHARGES = ",Lyon,Oslo\nGraz,40,30\nLeeds,20,10\n"


@pytest.mark.parametrize(
    "data",
    [
        f"{TABLEAU}\nFixed cost{CHARGES}",
        f"Fixed charges (EUR)\n{CHARGES}\nVariable cost\n{TABLEAU}",
        book(**{"Fixed costs": CHARGES, "Data": TABLEAU}),
        book(Costs=MATRIX, **{"Fixed cost": CHARGES}, Supply=PLANTS, Demand=CITIES),
    ],
    ids=["below", "above", "sheet", "sheets"],
)
def test_a_matrix_of_fixed_costs_is_matched_by_name(data):
    problem = read(data)
    assert (problem, problem.notes) == (replace(BASE, fixed_cost=[[10, 20], [30, 40]]), ())
    assert read(data, ignore="fixed-cost") == BASE


def test_a_matrix_of_fixed_costs_may_be_fuzzy_and_mark_closed_routes():
    blocks = "Fixed cost {},Oslo,Lyon\nLeeds,{},x\nGraz,3,4\n"
    text = "\n".join(blocks.format(*x) for x in (("low", 1), ("likely", 2), ("high", 5)))
    problem = read(f"{TABLEAU.replace('1,4', '1,x')}\n{text}")
    assert problem.fixed_cost.tolist() == [[[1, 2, 2, 5], [0] * 4], [[3] * 4, [4] * 4]]
    assert "or nothing for no fixed cost, got 'x'" in refusal(f"{TABLEAU}\n{text}")


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        (f"Fixed cost ($000){CHARGES}", "units"),
        ("Fixed cost,Oslo,Bern\nLeeds,1,2\nGraz,3,4", "Bern"),
    ],
)
def test_a_matrix_of_fixed_costs_in_another_scale_or_of_other_routes_is_refused(block, cause):
    assert cause in refusal(f"{TABLEAU}\n{block}")


def test_each_of_two_stages_may_have_a_matrix_of_fixed_costs():
    first = ",Hull,Gent\nLeeds,1,3\nGraz,x,5\n\nFixed cost,Hull,Gent\nLeeds,7,8\nGraz,x,9\n"
    data = book(In=first, Out=",Oslo,Lyon\nHull,4,x\nGent,6,2\n", Supply=PLANTS, Demand=CITIES)
    assert facts(read(data)) == facts(network(fixed_cost=[7, 8, 9, 0, 0, 0]))

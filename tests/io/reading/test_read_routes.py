"""Route lists, from files and from data frames."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import fuzzytransport as ft
from file_samples import opened, read, refusal, workbook

SUPPLY = "ID,Depot,Capacity\n1,Leeds,45\n2,Graz,60\nTotal,,105\n"
DEMAND = "City;Demand\nOslo;30\nLyon;75\n"
ROUTES = "From,To,Cost\nGraz,Lyon,7\nLeeds,Oslo,9\n"


def expected(first=9, second=7):
    costs = [[first, None], [None, second]]
    return ft.Problem(costs, [45, 60], [30, 75], ["Leeds", "Graz"], ["Oslo", "Lyon"])


def sides(supply=SUPPLY, demand=DEMAND):
    return {"supply": opened(supply), "demand": opened(demand)}


@pytest.mark.parametrize(
    "text",
    [
        ROUTES,
        "Graz,Lyon,7\nLeeds,Oslo,9\n",
        "Rates for 2026\n\n" + ROUTES + "Total,,16\n",
        "km,COST,DESTINATION,ORIGIN\n5,7,LYON,graz\n8,9,Oslo,Leeds\n8,x,Lyon,Leeds\n",
        "Mji;Ghala;Bei\nLyon;Graz;7,0\nOslo;Leeds;9\n",
        "From ID,From name,To,Cost centre,Cost\nb,Graz,Lyon,east,7\na,Leeds,Oslo,west,9\n",
    ],
)
def test_spellings_of_one_list(text):
    problem = read(text, **sides())
    assert problem == expected()
    assert isinstance(problem.costs, ft.Routes)


@pytest.mark.parametrize(
    "header", ["cost_max,cost_min,cost_likely", "c,a,b", "High,Low,Mode", "c3,c1,c2", "u,l,m"]
)
def test_corners_in_columns(header):
    text = f"From,To,{header},km\nGraz,Lyon,8,6,7,100\nLeeds,Oslo,11,8,9,100\n"
    assert read(text, **sides()) == expected((8, 9, 11), (6, 7, 8))


def test_two_likely_cost_columns():
    text = "From,To,Road cost,Rail cost\nGraz,Lyon,7,8\nLeeds,Oslo,9,10\n"
    assert "Road cost, Rail cost" in refusal(text, **sides())
    assert "--cost-column" in refusal(text, **sides())
    assert read(text, cost_column="rail cost", **sides()) == expected(10, 8)
    assert read(text, cost_column="Road cost,Rail cost", **sides()) == expected((9, 10), (7, 8))


def test_the_routes_settle_the_notation_of_the_supply():
    supply = "Depot;Supply\nLeeds;1.200\nGraz;60\n"
    problem = read("From;To;Cost\nGraz;Lyon;7,5\n", **sides(supply))
    assert problem.supply.tolist() == [1200, 60]


def test_quantities_beside_the_routes():
    text = "From,To,Cost,Supply,Demand\nLeeds,Oslo,9,45,30\nGraz,Lyon,7,60,75\nGraz,Oslo,M,60,\n"
    assert read(text) == expected()
    assert "row 4 (Graz), column D (Supply): an earlier row" in refusal(text.replace("M,60", "M,6"))
    assert "--supply" in refusal(ROUTES)


@pytest.mark.parametrize(
    ("routes", "supply", "message"),
    [
        (ROUTES + "Graz,Bari,5\n", SUPPLY, "row 4, column B (To): 'Bari' is not in"),
        (ROUTES + "Total,Oslo,5\n", SUPPLY, "'Total' is not in"),
        (ROUTES + "Graz,Lyon,5\n", SUPPLY, "row 4 (Graz to Lyon), column C (Cost): this route is"),
        (ROUTES + "Graz,Oslo,1,200\n", SUPPLY, "row 4: has 4 cells"),
        (ROUTES + "Graz,Oslo,\n", SUPPLY, "--empty"),
        (ROUTES + "Graz\n", SUPPLY, "the name is missing"),
        (ROUTES + "Graz,Oslo,3 2 1\n", SUPPLY, "row 4 (Graz to Oslo), column C (Cost): corners"),
        (ROUTES.replace("Cost", "Profit"), SUPPLY, "--maximize"),
        (ROUTES, "Depot,Supply\nLeeds,4\nGraz,5\nLeeds,6\n", "'Leeds' is listed twice"),
        (ROUTES, "Depot,Supply\nLeeds,4\nGraz,-5\n", "row 3 (Graz), column B (Supply)"),
        (ROUTES, "Ghala,2026\nLeeds,4\nGraz,5\n", "may be a header"),
    ],
)
def test_faults_are_named(routes, supply, message):
    assert message in refusal(routes, **sides(supply))


def tables(kind=dict, **changes):
    routes = {"from": ["Graz", "Leeds"], "to": ["Lyon", "Oslo"], "cost": [7, 9]} | changes
    supply = {"depot": ["Leeds", "Graz"], "supply": [45, 60]}
    return map(kind, (routes, supply, {"demand": [30, 75], "city": ["Oslo", "Lyon"]}))


KINDS = [dict, pd.DataFrame, pl.DataFrame, pa.table]


@pytest.mark.parametrize("kind", KINDS)
def test_tables(kind):
    fuzzy = expected((8, 9, 11), (6, 7, 8))
    assert ft.Problem.from_tables(*tables(kind)) == expected()
    assert ft.Problem.from_tables(*tables(kind), maximize=True).maximize
    assert ft.Problem.from_tables(*tables(kind, cost_low=[6, 8], cost_high=[8, 11])) == fuzzy
    assert ft.Problem.from_tables(*tables(kind, cost=[[6, 7, 8], [8, 9, 11]])) == fuzzy
    assert ft.Problem.from_tables(*tables(kind, cost=["7 ± 1", "(8, 9, 11)"])) == fuzzy
    assert ft.Problem.from_tables(*tables(kind, km=[1, 2]), cost_column="km") == expected(2, 1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": [7, None]}, r"routes, row 1 \(Leeds to Oslo\), column 'cost': the cost is null"),
        ({"to": ["Lyon", None]}, "row 1 .*column 'to': the name is missing"),
        ({"to": ["Lyon", "oslo"]}, "'oslo' is not in demand, which has 'Oslo'"),
        ({"from": ["Graz"] * 2, "to": ["Lyon"] * 2}, "row 1 .*listed twice"),
    ],
)
def test_faults_in_tables(kind, changes, message):
    with pytest.raises(ft.InputError, match=message):
        ft.Problem.from_tables(*tables(kind, **changes))


def test_names_in_a_pandas_index():
    routes, _, demand = tables(pd.DataFrame)
    supply = pd.Series({"Leeds": 45, "Graz": 60})
    assert ft.Problem.from_tables(routes, supply, demand.set_index("city")) == expected()


def test_memory_follows_the_routes():
    ids = np.arange(50_000) + 7
    problem = ft.Problem.from_tables(
        {"source": ids, "destination": ids[::-1], "cost": ids / 2},
        {"id": ids, "supply": ids * 0 + 1},
        {"id": ids, "demand": ids * 0 + 1},
    )
    assert problem.shape == (50_000, 50_000)
    assert (problem.sources[0], problem.costs.columns[0], problem.costs.costs[0]) == (
        7,
        49_999,
        3.5,
    )


def test_a_cost_of_production_is_not_the_supply():
    supply = "Depot,Production cost,Production capacity\nLeeds,3,45\nGraz,4,60\n"
    with pytest.warns(ft.InputWarning, match="'Production cost' gives .* NOT honoured"):
        assert read(ROUTES, **sides(supply), ignore="handling-cost") == expected()


def test_a_mistyped_name_that_would_double_a_supply():
    text = "From,To,Cost,Supply,Demand\nLeeds,Oslo,9,45,30\n{},Lyon,7,{},75\nGraz,Bari,8,60,5\n"
    with pytest.warns(ft.InputWarning, match="row 3 .*'Leds' may be a misspelling of 'Leeds'"):
        read(text.format("Leds", 45))
    assert read(text.format("Leds", 50)).notes == read(text.format("Hull", 45)).notes == ()
    assert "another supply, 45 and not 50" in refusal(text.format("Leeds", 50))


def test_a_list_beside_the_routes_is_found_although_both_have_a_blank():
    text = "From,To,Cost,Capacity,,Note,Depot,Supply,,City,Demand\n"
    text += "Graz,Lyon,7,,,old,Leeds,45,,Oslo,30\nLeeds,Oslo,9,80,,,Graz,60,,Lyon,75\n"
    with pytest.warns(ft.InputWarning, match="the column 'Note' was not used"):
        problem = read(text)
    assert (problem.supply.tolist(), problem.demand.tolist()) == ([45, 60], [30, 75])
    assert problem.capacity.tolist() == [80, np.inf]


def test_lists_beside_the_routes_go_on_after_a_blank_line_as_the_routes_do():
    text = "From,To,Cost,,Depot,Supply,,City,Demand\nLeeds,Oslo,9,,Leeds,45,,Oslo,30\n"
    problem = read(text + "\nGraz,Lyon,7,,Graz,60,,Lyon,75\n")
    assert (problem.supply.tolist(), problem.demand.tolist()) == ([45, 60], [30, 75])
    assert (problem.costs.costs.tolist(), problem.notes) == ([9, 7], ())


def test_a_merged_capacity_holds_for_each_route_that_it_covers():
    routes = [["From", "To", "Cost", "Capacity"], ["Leeds", "Oslo", 9, 70], ["Leeds", "Lyon", 8]]
    routes += [["Graz", "Oslo", 6], ["Graz", "Lyon", 7, "unlimited"]]
    lists = {
        "Supply": [["Depot", "Supply"], ["Leeds", 45], ["Graz", 60]],
        "Demand": [["City", "Demand"], ["Oslo", 30], ["Lyon", 75]],
    }
    problem = read(workbook(lambda sheet: sheet.merge_cells("D2:D4"), Routes=routes, **lists))
    assert problem.capacity.tolist() == [70, 70, 70, np.inf]

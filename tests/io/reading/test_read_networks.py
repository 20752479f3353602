"""Depots and parallel routes in route lists, and DIMACS files."""

import gzip
import io
import math
from dataclasses import replace

import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import COSTS, DESTINATIONS, SOURCES, opened, read, refusal, workbook
from fuzzytransport.io import limits, read_costs

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

SUPPLY, DEMAND = "Plant,Supply\nLeeds,45\nGraz,60\n", "City,Demand\nOslo,30\nLyon,70\n"
ROUTES = "From,To,Cost\nLeeds,Calais,1\nGraz,Calais,2\nCalais,Oslo,3\nCalais,Lyon,4\nGraz,Lyon,5\n"
NODES = ["Leeds", "Graz", "Calais", "Oslo", "Lyon"]


def sides(supply=SUPPLY, demand=DEMAND):
    return {"supply": opened(supply), "demand": opened(demand)}


def expected():
    routes = [0, 1, 2, 2, 1], [2, 2, 3, 4, 4], [1, 2, 3, 4, 5]
    return ft.Network(*routes, [45, 60, 0, 0, 0], [0, 0, 0, 30, 70], NODES)


def node_table(header, *cells):
    return "\n".join([f"Node,{header}", *map(",".join, zip(NODES, cells)), ""])


@pytest.mark.parametrize("supply", [SUPPLY, SUPPLY + "Calais,0\n", SUPPLY + "Calais,\n"])
def test_a_name_that_passes_goods_on_is_a_depot(supply):
    network = read(ROUTES.replace("Graz,Calais", "Graz,CALAIS"), **sides(supply))
    assert network == expected()
    # Graz sends its 55 or more to Lyon directly, and Leeds the rest through the depot.
    assert ft.solve(network).objective == 30 * 4 + 70 * 5


@pytest.mark.parametrize(
    "table",
    [
        node_table("Supply,Demand", "45,0", "60,0", "0,0", "0,30", "0,70"),
        node_table("Supply,Demand", "45,", "60,", ",", ",30", ",70"),
        node_table("Supply", "45", "60", "0", "-30", "-70"),
        node_table("Demand", "-45", "-60", "0", "30", "70"),
    ],
)
def test_one_table_of_nodes(table):
    assert read(ROUTES, supply=opened(table)) == expected()
    lanes, nodes = ([x.split(",") for x in text.splitlines()] for text in (ROUTES, table))
    assert read(workbook(Arcs=lanes, Nodes=nodes)) == expected()
    assert ft.Network.from_tables(*(pd.read_csv(opened(x)) for x in (ROUTES, table))) == expected()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_routes_show_which_sign_a_supply_has(sign):
    table = node_table("Supply/Demand", *(str(sign * x) for x in (45, 60, 0, -30, -70)))
    with pytest.warns(ft.InputWarning, match="positive figures"):
        assert read(ROUTES, supply=opened(table)) == expected()
    assert "does not tell" in refusal(ROUTES, supply=opened(table.replace("-", "")))


@pytest.mark.parametrize(
    ("routes", "supply", "message"),
    [
        (ROUTES + "Leds,Oslo,1\n", SUPPLY, "row 7, column A (From): 'Leds' is not in"),
        (ROUTES + "Leeds,Calias,1\n", SUPPLY, "'Calias' is not in"),
        (ROUTES + "Leeds,Olso,1\nOlso,Lyon,1\n", SUPPLY, "misspelling of 'Oslo'"),
        (ROUTES + "Leeds,Callais,1\nCallais,Lyon,1\n", SUPPLY, "misspelling of 'Calais'"),
        (ROUTES + "Bern,Bern,1\n", SUPPLY, "'Bern' is not in"),
        (ROUTES + "Graz,Lyon,6\n", SUPPLY, "row 7 (Graz to Lyon), column C (Cost): this route is"),
        (ROUTES, SUPPLY.replace("45", ""), "row 2 (Leeds), column B (Supply): the supply is empty"),
        (ROUTES, SUPPLY.replace("45", "3 2 1"), "row 2 (Leeds), column B (Supply)"),
        (ROUTES, SUPPLY.replace("Supply", "Capacity") + "Calais,9\n", "limits on throughput"),
        ("From,To,Cost\nLeeds,Oslo,1\nGraz,Lyon,2\nOslo,Graz,3\n", SUPPLY, "--layout network"),
    ],
)
def test_a_slip_makes_no_depot(routes, supply, message):
    assert message in refusal(routes, **sides(supply))


def test_a_depots_capacity_is_no_supply():
    table = node_table("Capacity,Demand", "45,0", "60,0", "80,0", "0,30", "0,70")
    with pytest.warns(ft.InputWarning, match="the most that may pass"):
        problem = read(ROUTES, supply=opened(table))
    assert (problem.supply[2], problem.throughput[2]) == (0, 80)


def test_a_networks_capacities_are_those_of_its_routes():
    text = "".join(f"{a},{b}\n" for a, b in zip(ROUTES.split(), ["Capacity", 45, 60, 50, 50, 60]))
    with pytest.warns(ft.InputWarning, match="limit of each route"):
        assert read(text, **sides()).capacity.tolist() == [45, 60, 50, 50, 60]


def test_depots_with_like_names():
    hubs = "Hub East", "Hub West", "DC1", "DC2", "Depot A", "Depot B"
    text = ROUTES + "".join(f"Leeds,{x},1\n{x},Oslo,1\n" for x in hubs)
    assert set(read(text, **sides()).nodes) == {*NODES, *hubs}


def test_the_same_towns_on_both_sides_stay_a_tableau():
    text = "From,To,Cost\nA,B,1\nB,C,1\nA,C,9\n"
    towns = "Town,Supply,Demand\nA,5,0\nB,1,1\nC,0,5\n"
    problem = read(text, **sides(towns, towns))
    assert (type(problem), ft.solve(problem).objective) == (ft.Problem, 1 + 1 + 4 * 9)
    assert ft.solve(read(text, **sides(towns, towns), layout="network")).objective == 10
    towns = towns.replace("B,1,1", "B,0,0")
    with pytest.warns(ft.InputWarning, match="no goods pass through 'B'"):
        assert ft.solve(read(text, **sides(towns, towns))).objective == 45
    assert ft.solve(read(text.replace("A,C,9\n", ""), **sides(towns, towns))).objective == 10


def test_two_carriers_on_a_lane():
    text = "From,To,Carrier,Cost,Capacity\n1,1,Rail,2,10\n1,1,Road,5,\n2,1,Road,4,3\n"
    tables = "Plant,Supply\n1,20\n2,20\n", "City,Demand\n1,15\n"
    network = read(text, **sides(*tables))
    assert network.nodes == ("1 (from)", 2, "1 (to)")
    assert ft.solve(network).flows.tolist() == [10, 2, 3]
    tiers = text.replace("Carrier,", "").replace("Rail,", "").replace("Road,", "")
    assert read(tiers, **sides(*tables)) == replace(network, carriers=None)
    assert "listed twice" in refusal(
        text.replace("Rail", "Road").replace(",10", ","), **sides(*tables)
    )
    products = text.replace("Carrier", "Product")
    assert "several products" in refusal(products, **sides(*tables))
    assert "--carrier-column Way" in refusal(text.replace("Carrier", "Way"), **sides(*tables))
    assert read(products, **sides(*tables), carrier_column="Product") == network


def test_tables_give_a_network_when_asked():
    tables = [pd.read_csv(opened(x)) for x in (ROUTES, SUPPLY, DEMAND)]
    assert ft.Problem.from_tables(*tables) == ft.Network.from_tables(*tables) == expected()
    assert ft.Network.from_tables(tables[0].tail(1), *tables[1:]).tails.tolist() == [1]


MIN = "c small\np min 3 3\nn 1 4\nn 3 -4\na 1 2 0 3 1\nc between\na 2 3 0 9 1\na 1 3 2 9 5\n"
ASN = "p asn 4 3\nn 1\nn 3\na 1 2 7\na 3 2 1\na 3 4 5\n"


@pytest.mark.parametrize(
    "data",
    [
        MIN,
        MIN.replace("\n", "\r\n"),
        MIN.replace("\n", "\r").replace(" ", "\t"),
        gzip.compress(MIN.encode(), mtime=0),
    ],
)
def test_dimacs_min(data):
    terms = {"capacity": [3, 9, 9], "minimum": [0, 0, 2]}
    routes = [0, 1, 0], [1, 2, 2], [1, 1, 5]
    assert read(data) == ft.Network(*routes, [4, 0, 0], [0, 0, 4], [1, 2, 3], **terms)
    assert ft.solve(read(data)).objective == 2 * 2 + 2 * 5


def test_dimacs_asn():
    problem = ft.Problem([[7, None], [1, 5]], [1, 1], [1, 1], [1, 3], [2, 4])
    assert read(ASN) == read_costs(opened(ASN)) == problem


def test_dimacs_with_notes():
    with pytest.warns(ft.InputWarning, match="-1 was read as no limit"):
        assert read(MIN.replace("0 9", "0 -1")).capacity[1] == math.inf
    with pytest.warns(ft.InputWarning, match="supply and demand differ"):
        read(MIN.replace("n 1 4", "n 1 5"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (MIN.replace("3 3", "3 4"), "declares 4 arcs, but has 3"),
        (MIN.replace("min 3", "min 9999999999"), "declares 9,999,999,999 nodes"),
        (MIN.replace("a 2 3", "a 2 4"), "line 7: the nodes go from 1 to 3, got 4"),
        (MIN.replace("0 9 1", "9 1"), "line 7: expected a number each for tail"),
        (MIN.replace("9 5", "9 nan"), "line 8: expected a number"),
        (MIN.replace("a 2 3 0 9 1", "a"), "line 7: expected a number"),
        (MIN.replace("2 9 5", "10 9 5"), "line 8: "),
        (MIN + "n 1 2\n", "line 9: node 1 is listed twice"),
        (MIN + "p min 3 3\n", "line 9: expected a line of c, n or a"),
        (MIN.replace("min", "max"), "only its kinds"),
        (ASN.replace("a 1 2", "a 2 1"), "line 4: an arc must lead from"),
        (ASN.replace("3 4 5", "3 2 5"), "line 6: this route is listed twice"),
        (gzip.compress(MIN.encode(), mtime=0)[:-9], "damaged"),
    ],
    ids=lambda x: x[:20] if isinstance(x, str) else "gzip",
)
def test_faults_in_dimacs(data, message):
    assert message in refusal(data)


def test_gzip_keeps_to_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "1,000 bytes when unpacked" in refusal(gzip.compress(b"c\n" * 1000 + MIN.encode()))


@pytest.mark.parametrize("maximize", [False, True])
def test_our_own_export(maximize, tmp_path):
    costs = [[x / 4 for x in row] for row in COSTS]
    problem = ft.Problem(costs, [45.5, 70], [30, 40, 35], SOURCES, DESTINATIONS, maximize=maximize)
    ft.write(problem, path := tmp_path / "plan.min")
    network = ft.read(io.BytesIO(path.read_bytes()))
    assert (network.nodes[:5], network.maximize) == ((*SOURCES, *DESTINATIONS), maximize)
    assert ft.solve(network).objective == pytest.approx(ft.solve(problem).objective)

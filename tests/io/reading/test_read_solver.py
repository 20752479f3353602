"""Sheets made for Excel's Solver, with and without the model that it keeps in defined names."""

import io
import random
import re
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import absolute_coordinate
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from scipy.optimize import linprog

import fuzzytransport as ft
from file_samples import COSTS, DESTINATIONS, NAMED, ROWS, SOURCES, opened, read, refusal, workbook

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

# No word in it tells which block is which, and the plan stands first.
SHEET = [
    [None, *DESTINATIONS],
    ["Leeds", 3, 1, 2, "=SUM(B2:D2)", 45],
    ["Graz", 5, 4, 8, "=B3+C3+D3", 60],
    [None, "=SUM(B2:B3)", "=SUM(C2:C3)", "=SUM($D$2:$D$3)"],
    [None, 30, 40, 35, None, "=SUMPRODUCT(Rates,B2:D3)"],
    [],
    [None, *DESTINATIONS],
    *([name, *costs] for name, costs in zip(SOURCES, COSTS)),
]
MODEL = {
    **{"adj": "$B$2:$D$3", "opt": "$F$5", "typ": "2", "num": "2"},
    **{"lhs1": "$E$2:$E$3", "rel1": "1", "rhs1": "$F$2:$F$3"},
    **{"lhs2": "$B$4:$D$4", "rel2": "3", "rhs2": "$B$5:$D$5"},
}


def with_model(cells=(), **changes):
    def change(sheet):
        for name, text in (MODEL | changes).items():
            text = f"'My model'!{text}" if "$" in text else text
            sheet.defined_names.add(DefinedName(f"solver_{name}", attr_text=text))
        sheet.parent.defined_names.add(DefinedName("Rates", attr_text="'My model'!$B$8:$D$9"))
        for cell, value in dict(cells).items():
            sheet[cell] = value

    return workbook(change, **{"My model": SHEET})


def test_a_measure_beside_a_model_needs_the_ranges():
    rows = [["Days", *DESTINATIONS], ["Leeds", 1, 2, 3], ["Graz", 4, 5, 6]]
    data = with_model(
        {f"{c}{11 + i}": x for i, row in enumerate(rows) for c, x in zip("ABCD", row)}
    )
    with pytest.raises(ft.InputError, match="name the costs with --costs"):
        read(data, measures="Days")
    with pytest.warns(ft.InputWarning):
        problem = read(data, costs="B8:D9", supply="F2:F3", demand="B5:D5", measures="Days")
    assert problem.measures["Days"].tolist() == [[1, 2, 3], [4, 5, 6]]


def third(left, relation, right):
    return {"num": "3", "lhs3": left, "rel3": relation, "rhs3": right}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rel2": "2"},
        {"lhs1": "$F$2:$F$3", "rel1": "3", "rhs1": "$E$2:$E$3"},
        third("$B$2:$D$3", "3", "0"),
        third("$B$2:$D$3", "3", "0") | {"neg": "2"},
        third("$E$2:$E$3", "3", "0"),
        third("$E$2:$E$3", "1", "99"),
        third("$B$2:$D$3", "4", "integer"),
        third("$B$2", "1", "5") | {"num": "2"},
        third("$E$3", "1", "$F$3") | {"lhs1": "$E$2", "rhs1": "$F$2"},
        {"cells": {"F5": "=SUMPRODUCT(B2:D2,B8:D8)+B3*B9+SUM(C9*C3,D3*D9)"}},
    ],
)
def test_the_model_says_which_cells_are_which(changes):
    problem = read(with_model(**changes))
    assert problem == NAMED
    assert "Solver's model" in problem.provenance[0]
    assert "the plan in 'My model'!B2:D3" in problem.provenance[1]


def test_the_sense_and_constant_limits():
    assert read(with_model(typ="1")).maximize
    blank = dict.fromkeys(["F2", "F3", "B5", "C5", "D5"])
    changes = third("$B$2:$D$3", "5", "binary") | {"rel1": "2", "rhs1": "1", "rel2": "1"}
    problem = read(with_model(blank, rhs2="1", **changes))
    assert problem == ft.Problem(COSTS, [1, 1], [1, 1, 1], SOURCES, DESTINATIONS)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (third("$B$2", "1", "$C$2"), "B2 ≤ 'My model'!C2, whose limit in C2 changes with the plan"),
        (third("$B$2", "1", "$H$1") | {"cells": {"H1": "=H2/2", "H2": "=E3"}}, "limit in H1"),
        ({"cells": {"F2": "=B4"}}, "whose limit in F2 changes"),
        ({"cells": {"E3": None}}, "no formula in E3 or F3 adds up the plan"),
        (third("$E$2", "3", "10"), "the constraint 'My model'!E2 ≥ 10"),
        (
            third("$B$2:$D$3", "4", "integer")
            | {"num": "4", "lhs4": "$B$2", "rel4": "1", "rhs4": "2.5"},
            "whole shipments",
        ),
        (third("$B$2:$D$2", "6", "alldifferent"), "all different"),
        ({"num": "1"}, "no constraint limits column B"),
        ({"typ": "3"}, "reach a value"),
        ({"rel1": "3"}, "≥ for a supply of 105"),
        ({"rel2": "1"}, "≤ for a demand of 105"),
        ({"rel1": "2", "cells": {"F2": 50}}, "= for a supply of 110"),
        ({"cells": {"E2": "=SUM(B2:C2)"}}, "the constraint 'My model'!E2:E3"),
        ({"cells": {"E2": "=0.9*B2+C2+D2"}}, "E2 weighs the cells of the plan unequally"),
        (third("$B$2:$D$3", "3", "-5"), "≥ -5 lets B2 be negative"),
        ({"neg": "2"}, "lets B2 be negative"),
        ({"cells": {"E2": "=MAX(B2:D2)"}}, "E2 is =MAX(B2:D2): MAX is not known to be linear"),
        ({"cells": {"F2": '=INDIRECT("B4")'}}, "INDIRECT is not known"),
        ({"cells": {"F5": "=B2*C2"}}, "F5 is =B2*C2: it multiplies the plan by itself"),
        ({"cells": {"C9": "ask"}}, "a number in My model!C9, got 'ask'"),
        ({"cells": {"F2": -45}}, "the quantity in F2 is negative"),
        ({"cells": {"F5": "=SUMPRODUCT(Rates,B2:D3)+F2"}}, "the objective"),
        ({"cells": {"F5": "=F5+F5+F5+F5"}}, "the objective"),
    ],
)
def test_what_cannot_be_expressed_is_refused(changes, cause):
    message = refusal(with_model(**changes))
    assert "cannot be expressed" in message
    assert cause in message


RATES = ",Oslo,Lyon,Köln\nLeeds,9,14,6\nGraz,12,7,13\n\n"
PLAN = """,Oslo,Lyon,Köln,Out,,Max
Leeds,10,0,35,45,<=,45
Graz,20,40,0,60,<=,60
In,30,40,35
,>=,>=,>=
Min,30,40,35

"""
BLANK = PLAN.replace("10,0,35,45", ",,,0").replace("20,40,0,60", ",,,0")
BLANK = BLANK.replace("In,30,40,35", "In,0,0,0")
SHIPPED = ",Oslo,Lyon,Köln\nLeeds,10,0,35\nGraz,20,40,0\n\n"
LISTED = "Leeds,45,<=,45\nGraz,60,<=,60\nOslo,30,=,30\nLyon,40,=,40\nKöln,35,=,35\n"


@pytest.mark.parametrize(
    "text",
    [
        RATES + PLAN,
        PLAN + RATES,
        "Minimum cost\n" + PLAN + RATES + "Objective,820\n",
        RATES + BLANK,
        RATES + PLAN.replace("Graz", "\nGraz"),
        SHIPPED + RATES + LISTED.replace("Oslo", "\nOslo"),
        RATES + PLAN + ",Oslo,Lyon,Köln\nLeeds,90,0,210\nGraz,240,280,0\n",
        SHIPPED + RATES + LISTED,
        ",Oslo,Lyon,Köln,Total,Supply\nLeeds,0,0,0,0,45\nGraz,0,0,0,0,60\nTotal,0,0,0\n"
        "Demand,30,40,35\nLeeds,9,14,6\nGraz,12,7,13\n",
    ],
)
def test_without_a_model_the_sums_show_the_plan(text):
    assert read(text) == NAMED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAN, "are a plan"),
        (RATES + PLAN + "Leeds to Oslo,10,<=,5\n", "the constraint at D12"),
        (RATES + PLAN.replace(">=", "<="), "cannot be expressed"),
        (RATES + PLAN + "Max days\n" + RATES.replace("9", "8"), "limits on the routes"),
    ],
)
def test_a_sheet_that_says_something_else(text, cause):
    assert cause in refusal(text)


def test_a_grand_total_is_no_supply():
    text = (RATES + PLAN).replace("In,30,40,35", "In,30,40,35,105,<=,105")
    with pytest.warns(ft.InputWarning, match="105"):
        assert read(text) == NAMED


def test_options_overrule_the_model_with_a_note():
    data = workbook(lambda sheet: save_model(sheet, MODEL | {"typ": "1"}), Plan=ROWS)
    with pytest.warns(ft.InputWarning, match="model is NOT honoured"):
        assert read(data, labels="both") == replace(NAMED, maximize=True)
    with pytest.warns(ft.InputWarning, match="model is NOT honoured"):
        assert read(data, costs="B2:D3") == NAMED


def test_the_label_of_the_objective_gives_the_sense():
    assert read(RATES + PLAN + "Max profit,820\n").maximize
    assert "--maximize" in refusal(RATES + PLAN + "Total revenue,820\n")
    with pytest.warns(ft.InputWarning, match="'Max profit' speaks of profit"):
        assert not read("Cost" + RATES + PLAN + "Max profit,820\n").maximize


def test_a_plan_on_a_sheet_of_its_own_and_reports():
    rates, plan = ([x.split(",") for x in text.splitlines()] for text in (RATES, PLAN))
    with pytest.warns(ft.InputWarning, match="Answer Report 1"):
        assert read(workbook(One=plan, Two=rates, **{"Answer Report 1": rates})) == NAMED


@pytest.mark.parametrize(
    ("rows", "columns", "is_turned"),
    [
        ("Demand", "Stock", True),
        ("Demand", None, True),
        (None, "Stock", True),
        ("Stock", "Demand", False),
        ("Required", "Demand", False),
        (None, None, False),
    ],
)
def test_words_tell_the_sides_where_the_signs_do_not(rows, columns, is_turned):
    problem = read(with_model({"F1": rows, "A5": columns}, rel1="2", rel2="1"))
    turned = ft.Problem(list(zip(*COSTS)), [30, 40, 35], [45, 60], DESTINATIONS, SOURCES)
    assert problem == (turned if is_turned else NAMED)


BLOCK = dict(zip(["B11", "C11", "D11", "B12", "C12", "D12"], [20, 25, 30, 15, None, 40]))


@pytest.mark.parametrize(
    ("constraint", "limits"),
    [
        (("$B$2:$D$3", "1", "25"), {"capacity": 25}),
        (("$B$2:$D$3", "5", "binary"), {"capacity": 1}),
        (("$B$2:$D$3", "1", "45000"), {}),
        (("$C$3", "1", "5"), {"capacity": [[inf] * 3, [inf, 5, inf]]}),
        (("$B$2:$D$3", "1", "$B$11:$D$12"), {"capacity": [[20, 25, 30], [15, 0, 40]]}),
        (("$B$11:$D$12", "3", "$B$2:$D$3"), {"capacity": [[20, 25, 30], [15, 0, 40]]}),
        (("$B$2:$D$3", "3", "$B$11:$D$12"), {"minimum": [[20, 25, 30], [15, 0, 40]]}),
        (("$B$2:$D$3", "3", "$C$12"), {}),
        (
            ("$D$2", "2", "$B$11"),
            {"capacity": [[inf, inf, 20], [inf] * 3], "minimum": [[0, 0, 20], [0] * 3]},
        ),
    ],
)
def test_limits_on_routes(constraint, limits):
    cells = BLOCK if "$B$11:$D$12" in constraint else {"B11": 20} if "$B$11" in constraint else {}
    problem = read(with_model(cells, **third(*constraint)))
    assert problem == replace(NAMED, **limits)


def test_a_model_of_something_else():
    assert "neither a matrix of shipments nor a column" in refusal(with_model(adj="$F$2:$F$3"))


@pytest.mark.parametrize("plan", ["Gone!B2:D3", "Rates!#REF!"])
def test_a_model_whose_cells_are_gone(plan):
    def saved(sense):
        def change(sheet):
            for name, text in ("solver_adj", plan), ("solver_typ", sense):
                sheet.defined_names.add(DefinedName(name, attr_text=text))

        return workbook(change, Rates=ROWS)

    with pytest.warns(ft.InputWarning, match="does not have, so it was not used"):
        assert read(saved("2")) == NAMED
    with pytest.warns(ft.InputWarning, match="does not have, so it was not used"):
        assert read(saved("1"), maximize=True).maximize
    assert "it maximised" in refusal(saved("1"))


def test_a_note_does_not_call_used_cells_unused():
    with pytest.warns(ft.InputWarning, match="some cells in 'My model'!E1:G3"):
        assert (
            read(with_model({"E1": "Week 12", "F1": "Stock", "G1": "a", "G2": 7, "G3": 8})) == NAMED
        )


# Leeds and Graz are depots now. The first plan lists them in the other order.
INBOUND = {
    **{"B14": "Graz", "C14": "Leeds", "F14": "Graz", "G14": "Leeds", "F2": None, "F3": None},
    **{"A15": "Mill", "B15": 3, "C15": 2, "H15": "=SUM(F15:G15)", "I15": 70},
    **{"A16": "Mine", "B16": 1, "C16": 4, "H16": "=SUM(F16:G16)", "I16": 50},
    **{
        "F17": "=F15+F16",
        "G17": "=G15+G16",
        "F5": "=SUMPRODUCT(Rates,B2:D3)+SUMPRODUCT(B15:C16,F15:G16)",
    },
}
STAGES = {"adj": "$B$2:$D$3,'My model'!$F$15:$G$16", "lhs1": "$H$15:$H$16", "rhs1": "$I$15:$I$16"}
BALANCES = {"F2": "=G17-E2", "F3": "=F17-SUM(B3:D3)"}


def routes_of(network):
    ends = ([network.nodes[k] for k in x] for x in (network.tails, network.heads))
    return dict(zip(zip(*ends), network.costs.tolist()))


def check_two_stages(network):
    inbound = {("Mill", "Leeds"): 2, ("Mill", "Graz"): 3, ("Mine", "Leeds"): 4, ("Mine", "Graz"): 1}
    outbound = {(a, b): c for a, row in zip(SOURCES, COSTS) for b, c in zip(DESTINATIONS, row)}
    assert routes_of(network) == inbound | outbound
    net = dict(zip(network.nodes, network.supply - network.demand))
    assert net == {
        "Mill": 70,
        "Mine": 50,
        "Leeds": 0,
        "Graz": 0,
        "Oslo": -30,
        "Lyon": -40,
        "Köln": -35,
    }


@pytest.mark.parametrize(
    ("cells", "changes"),
    [
        (BALANCES, third("$F$2:$F$3", "2", "0")),
        (BALANCES, third("$F$2:$F$3", "3", "0")),
        (
            {},
            third("$E$2", "2", "$G$17")
            | {"num": "4", "lhs4": "$E$3", "rel4": "1", "rhs4": "$F$17"},
        ),
    ],
)
def test_a_model_of_two_stages(cells, changes):
    check_two_stages(read(with_model(INBOUND | cells, **STAGES | changes)))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (third("$F$2:$F$3", "1", "0"), "need not pass on just what they receive"),
        (third("$F$2", "2", "0"), "no constraint limits row 3"),
        (
            third("$F$2:$F$3", "2", "0") | {"num": "4", "lhs4": "$E$2", "rel4": "1", "rhs4": "9"},
            "E2 is limited twice",
        ),
    ],
)
def test_depots_that_do_more_than_pass_goods_on(changes, cause):
    assert cause in refusal(with_model(INBOUND | BALANCES, **STAGES | changes))


def test_depots_with_a_demand_and_sums_with_a_factor():
    network = read(with_model(INBOUND | BALANCES, **STAGES | third("$F$2:$F$3", "2", "5")))
    assert dict(zip(network.nodes, network.demand))["Graz"] == 5
    assert read(with_model({"E2": "=0.9*SUM(B2:D2)"})).supply.tolist() == [50, 60]


OUTBOUND = RATES.rstrip() + "\nDemand,30,40,35\n\n"


@pytest.mark.parametrize(
    "text",
    [
        ",Leeds,Graz,Supply\nMill,2,3,70\nMine,4,1,50\n\n" + OUTBOUND,
        OUTBOUND + ",Graz,Leeds,Supply\nMill,3,2,70\nMine,1,4,50\n",
        ",Mill,Mine\nLeeds,2,4\nGraz,3,1\nSupply,70,50\n\n" + OUTBOUND,
    ],
)
def test_two_stages_without_a_model(text):
    check_two_stages(read(text))


def test_two_stages_on_two_sheets():
    inbound = [[None, *SOURCES, "Supply"], ["Mill", 2, 3, 70], ["Mine", 4, 1, 50]]
    check_two_stages(read(workbook(Out=[x[:4] for x in ROWS], In=inbound)))


def test_two_stages_are_not_taken_for_one():
    inbound = ",Leeds,Graz\nMill,2,3\nMine,4,1\n\n"
    assert "B2:C3 and B6:D7 are two stages" in refusal(inbound + RATES + PLAN)
    limited = ",Leeds,Graz,Supply\nMill,2,3,70\nMine,4,1,50\nCapacity,60,60\n\n"
    assert "figures for the depots" in refusal(limited + OUTBOUND)


def test_a_model_of_something_else_beside_the_problem():
    vans = {"H1": "Hire", "I1": "Take", "H2": 122, "H3": 127, "I2": 0, "I3": 1}
    vans |= {"H4": "=SUMPRODUCT(H2:H3,I2:I3)", "I4": "=I2+I3"}
    model = {
        "adj": "$I$2:$I$3",
        "opt": "$H$4",
        "num": "1",
        "lhs1": "$I$4",
        "rel1": "3",
        "rhs1": "1",
    }

    def change(sheet):
        for cell, value in vans.items():
            sheet[cell] = value
        save_model(sheet, model)

    with pytest.warns(ft.InputWarning) as caught:
        assert read(workbook(change, Plan=ROWS)) == NAMED
    assert any("is no network, and was not used" in str(x.message) for x in caught)


def save_model(sheet, model):
    for name, text in model.items():
        text = f"{sheet.title}!{text}" if "$" in text else text
        sheet.defined_names.add(DefinedName(f"solver_{name}", attr_text=text))


@pytest.mark.parametrize(
    ("objective", "costs"),
    [
        ("=SUMPRODUCT(Rates,B2:D3)*H1", 2.5 * np.array(COSTS)),
        ("=SUM(Rates*B2:D3)/H1+E2*3+E3*50%", np.array(COSTS) / 2.5 + [[3], [0.5]]),
        ("=20*SUM(B4:D4)-(E2-(-SUMPRODUCT(Rates,B2:D3)))", 20 - np.array(COSTS) - [[1], [0]]),
        ("=MMULT(B8:D8,TRANSPOSE(B2:D2))+SUM(B9:D9*B3:D3)", COSTS),
    ],
)
def test_the_costs_are_what_a_unit_adds_to_the_objective(objective, costs):
    cells = {"F5": objective} | ({"H1": 2.5} if "H1" in objective else {})
    np.testing.assert_allclose(read(with_model(cells)).costs, costs)


def test_fuzzy_and_closed_costs_take_a_rate():
    cells = {"B8": "[8, 9, 12]", "C9": "x", "F5": "=2*SUMPRODUCT(Rates,B2:D3)"}
    costs = [[(16, 18, 24), 28, 12], [24, None, 26]]
    assert read(with_model(cells)) == replace(NAMED, costs=costs)


def test_an_empty_cost():
    assert "cell C9: the cost is empty" in refusal(with_model({"C9": None}))
    assert read(with_model({"C9": None}), empty="zero").costs[1, 1] == 0


@pytest.mark.parametrize(
    ("name", "factor"), [("Jan!UnitCost", 2), ("'Feb'!unitcost", 3), ("UnitCost", 1)]
)
def test_a_name_is_that_of_its_sheet(name, factor):
    book = openpyxl.load_workbook(opened(with_model({"F5": f"=SUMPRODUCT({name},B2:D3)"})))
    book.active.defined_names.add(DefinedName("UnitCost", attr_text="'My model'!$B$8:$D$9"))
    for title, k in ("Jan", 2), ("Feb", 3):
        sheet = book.create_sheet(title)
        for row in COSTS:
            sheet.append([k * x for x in row])
        sheet.defined_names.add(DefinedName("UnitCost", attr_text=f"{title}!$A$1:$C$2"))
    book.save(stream := io.BytesIO())
    with pytest.warns(ft.InputWarning, match="not used"):
        assert read(stream.getvalue()) == replace(NAMED, costs=factor * np.array(COSTS))


def without_formulas(objective, plan=((10, 0, 35), (20, 40, 0))):
    """As an .xls is read. The block called Cost is not the one in the objective."""
    rows = [
        [None, *DESTINATIONS],
        *([name, *x, sum(x), limit] for name, x, limit in zip(SOURCES, plan, NAMED.supply)),
        [None, *map(sum, zip(*plan))],
        [None, 30, 40, 35, None, objective],
    ]
    for title, extra in ("Cost", 1), ("Miles", 0):
        rows += [[], [title, *DESTINATIONS]]
        rows += [[name, *(x + extra for x in costs)] for name, costs in zip(SOURCES, COSTS)]
    return workbook(lambda sheet: save_model(sheet, MODEL), Plan=rows)


def test_without_formulas_the_objective_shows_the_costs():
    with pytest.warns(ft.InputWarning, match="A7:D9"):
        assert read(without_formulas(820)) == NAMED
    assert "nor does its value" in refusal(without_formulas(1640))
    with pytest.warns(ft.InputWarning) as caught:
        read(without_formulas(0, [[0] * 3] * 2))
    assert any("taken to be Plan!B8:D9" in str(x.message) for x in caught)


LANES = [
    ("Mill", "Hub", 2, 30),
    ("Mill", "Oslo", 9, 99),
    ("Hub", "Oslo", 4, 99),
    ("Hub", "Lyon", 5, 99),
]
BY_HUB = ft.Network(
    *list(zip(*LANES))[:3],
    {"Mill": 50},
    {"Oslo": 20, "Lyon": 15},
    ["Mill", "Hub", "Oslo", "Lyon"],
    capacity=[x[3] for x in LANES],
)


def list_of_lanes(flows, sums, objective, change=lambda sheet: None):
    """A list with its plan in column E, and each place's sum and quantity in columns H and I."""
    rows = [["From", "To", "Unit cost", "Max load", "Ship", None, "Place", "Sum", "Limit"]]
    for lane, flow, *place in zip(LANES, flows, BY_HUB.nodes, sums, [50, 0, 20, 15]):
        rows.append([*lane, flow, None, *place])
    model = {"adj": "$E$2:$E$5", "opt": "$H$8", "typ": "2", "num": "4"}
    for k, (left, relation, right) in enumerate(
        [
            ("H$2", 1, "I$2"),
            ("H$3", 2, "I$3"),
            ("H$4:$H$5", 3, "I$4:$I$5"),
            ("E$2:$E$5", 1, "D$2:$D$5"),
        ],
        1,
    ):
        model |= {f"lhs{k}": f"${left}", f"rel{k}": str(relation), f"rhs{k}": f"${right}"}
    rows += [[], [], [*[None] * 7, objective]]
    return workbook(lambda sheet: (save_model(sheet, model), change(sheet)), Plan=rows)


@pytest.mark.parametrize(
    "objective",
    [
        "=SUMPRODUCT(Lanes[Unit cost],Lanes[Ship])",
        "=SUMPRODUCT(lanes[[#Data],[Unit cost]],Lanes[[Ship]:[Ship]])",
        "=SUMPRODUCT(Lanes[Unit cost],Lanes[Ship])+Lanes[[#Totals],[Ship]]-SUM(E2:E5)",
    ],
)
def test_formulas_may_name_the_columns_of_tables(objective):
    def add_tables(sheet):
        sheet["E6"] = "=SUBTOTAL(109,Lanes[Ship])"
        sheet.add_table(Table(displayName="Lanes", ref="A1:E6", totalsRowCount=1))
        sheet.add_table(Table(displayName="Places", ref="G1:I5"))

    out, into = (
        f"SUMIF(Lanes[{x}],Places[[#This Row],[Place]],Lanes[Ship])" for x in ("From", "To")
    )
    sums = f"={out}", f"={out}-{into}", f"={into}", f"={into}"
    assert read(list_of_lanes([0] * 4, sums, objective, add_tables)) == BY_HUB
    mistyped = objective.replace("Unit cost", "Rate")
    assert "is not a range" in refusal(list_of_lanes([0] * 4, sums, mistyped, add_tables))


def test_without_formulas_the_values_show_the_sums_of_a_list():
    flows, sums = [30, 5, 15, 15], [35, 0, 20, 15]
    assert read(list_of_lanes(flows, sums, 240)) == BY_HUB
    assert "nor does its value" in refusal(list_of_lanes(flows, sums, 241))
    # A sum that nothing explains, and a depot's that an empty plan leaves open.
    assert "no formula shows" in refusal(list_of_lanes(flows, [34, 0, 20, 15], 240))
    assert "no formula shows" in refusal(list_of_lanes([0] * 4, [0] * 4, 0))


def random_model(seed):
    """A workbook in one of many forms, and its linear program for `linprog`."""
    rng = random.Random(seed)
    m, d, n = rng.randint(1, 3), rng.choice([0, 0, 2]), rng.randint(2, 4)
    names = [
        f"{x}{'abcd'[k]}"
        for x, size in zip(("Mill", "Hub", "Shop"), (m, d, n))
        for k in range(size)
    ]
    size, is_list = m + d + n, rng.random() < 0.5
    tails, heads = range(m + d), range(m, size)
    routes = list(product(tails, heads))
    if is_list:
        routes = [
            (i, j) for i, j in routes if i != j and (j - m == i % n or not i or rng.random() < 0.8)
        ]
        rng.shuffle(routes)
    costs = np.array([rng.randint(1, 20) for _ in routes], float)
    cells, count = {}, len(routes)
    if is_list:
        cells |= dict(zip(("A1", "B1", "C1", "D1"), ("From", "To", "Cost", "Sent")))
        places = [(f"C{k + 2}", f"D{k + 2}") for k in range(count)]
        for k, (i, j) in enumerate(routes, 2):
            cells |= {f"A{k}": names[i], f"B{k}": names[j]}
        form = rng.choice(
            ["SUMIF({0},{2},{1})", "SUMIFS({1},{0},{2})", "SUMPRODUCT(--({0}={2}),{1})"]
        )
        out, into = (
            [
                form.format(f"{x}2:{x}{count + 1}", f"D2:D{count + 1}", f"M{k + 2}")
                for k in range(size)
            ]
            for x in "AB"
        )
    else:
        places = [(f"{'BCDEFG'[j - m]}{i + 2}", f"{'BCDEFG'[j - m]}{i + 12}") for i, j in routes]
        cells |= {f"A{i + top}": names[i] for i in tails for top in (2, 12)}
        cells |= {f"{'BCDEFG'[j - m]}{top}": names[j] for j in heads for top in (1, 11)}
        out, into = (
            [
                "("
                + "+".join([x for ends, (_, x) in zip(routes, places) if ends[end] == k] or "0")
                + ")"
                for k in range(size)
            ]
            for end in (0, 1)
        )
    cells |= {x: cost for (x, _), cost in zip(places, costs)} | {x: 0 for _, x in places}
    rates, plan = (f"{first}:{last}" for first, last in zip(places[0], places[-1]))
    rate, fee, price = rng.choice([1, 2.5]), rng.choice([0, 3]), rng.choice([0, 0, 0, 15, 90])
    objective = f"SUMPRODUCT({rates},{plan})*T1+{fee}*{out[0]}"
    costs = costs * rate + [fee * (i == 0) for i, _ in routes]
    if price:
        objective, costs = f"{price}*SUM({plan})-({objective})", costs - price
    cells |= {"T1": rate, "T3": f"={objective}"}
    model = {"adj": absolute_coordinate(plan), "opt": "$T$3", "typ": "1" if price else "2"}

    net = (
        [rng.randint(20, 50) for _ in range(m)] + [0] * d + [-rng.randint(5, 20) for _ in range(n)]
    )
    if rng.random() < 0.3:
        net[0] = max(net[0] - sum(net), 1)
    usual = [rng.choice(x) for x in ("<<<=>", "===<>", "<<==>")]
    signs = [x for x, k in zip(usual, (m, d, n)) for _ in range(k)]
    if rng.random() < 0.3:
        signs[rng.randrange(size)] = rng.choice("<=>")
    constraints, program = [], {"A_ub": [], "b_ub": []}
    for k, sign in enumerate(signs):
        row = np.array([(i == k) - (j == k) for i, j in routes])
        for x in {"<": [1], "=": [1, -1], ">": [-1]}[sign]:
            program["A_ub"].append(x * row)
            program["b_ub"].append(x * net[k])
        scale = rng.choice([1, -1, -1, 4])
        cells |= {
            f"M{k + 2}": names[k],
            f"N{k + 2}": f"={scale}*({out[k]}-{into[k]})",
            f"O{k + 2}": scale * net[k],
        }
        step = rng.choice([1, -1])
        left, right = [f"$N${k + 2}", f"$O${k + 2}"][::step]
        constraints.append((left, "123"[:: step if scale > 0 else -step]["<=>".index(sign)], right))
    bounds = [[0, None] for _ in routes]
    for k in rng.sample(range(count), rng.randint(0, 2)):
        side = rng.randrange(2)
        bounds[k][side] = rng.randint(1, 12)
        constraints.append((absolute_coordinate(places[k][1]), "31"[side], str(bounds[k][side])))
    rng.shuffle(constraints)
    for k, parts in enumerate(constraints, 1):
        model |= {f"{name}{k}": x for name, x in zip(("lhs", "rel", "rhs"), parts)}

    def change(sheet):
        for cell, value in cells.items():
            sheet[cell] = value
        save_model(sheet, model | {"num": str(len(constraints))})

    return workbook(change, Plan=[]), program | {"c": costs, "bounds": bounds}, names


def test_what_is_read_has_the_optimum_of_the_linear_program(recwarn):
    solved = 0
    for seed in range(SEEDS := 200):
        data, program, names = random_model(seed)
        best = linprog(**program)
        try:
            problem = read(data)
        except ft.InputError:
            # Only for signs that let a node exceed its quantity, or ask for nothing or too much,
            # and for goods that go from a depot to itself.
            assert best.status or re.search("signs are|need not pass|left at 0", refusal(data)), (
                seed
            )
            continue
        assert {*problem.sources, *problem.destinations} == set(names), seed
        if best.status == 0:
            found = ft.solve(problem).objective
            assert found == pytest.approx(-best.fun if problem.maximize else best.fun), seed
            solved += 1
        elif not any("more than the supply" in x for x in problem.notes):
            with pytest.raises((ft.InfeasibleError, ft.UnboundedError)):
                ft.solve(problem)
    assert solved > SEEDS / 4

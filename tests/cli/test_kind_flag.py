"""`solve --kind`, and the same files without it."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from kind_cases import RANKS, draw
from support import highs

TYPE_2 = "((1,2,3,4;1,1),(1.5,2,3,3.5;0.9,0.9))"


@pytest.fixture
def solve(capsys, tmp_path, monkeypatch):
    """Solves a file of this text or these cells. Returns the output, or else the error."""
    monkeypatch.chdir(tmp_path)

    def solve(content, *words, status=0):
        if isinstance(content, str):
            Path(name := "p.csv").write_text(content, encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in content:
                book.active.append(row)
            book.save(name := "p.xlsx")
        found = main(["solve", name, *words])
        output = capsys.readouterr()
        assert found == status, output
        return output.err if status else output.out

    return solve


def tableau(cell, separator=",", other="9"):
    """The optimum sends 2 units at the cost `cell`, and 3 at a cost of 1."""
    rows = [["", "X", "Y", "Supply"], ["A", "1", "99", "3"], ["B", other, cell, "2"]]
    rows.append(["Demand", "3", "2", ""])
    return "".join(separator.join(row) + "\n" for row in rows)


def printed(name, x):
    texts = [f"{y:g}" for y in x]
    cut = {"generalized": 4, "intuitionistic": len(x) // 2}.get(name.split()[0], 0)
    return "(" + ";".join(filter(None, map(",".join, (texts[:cut], texts[cut:])))) + ")"


@pytest.mark.parametrize("form", ["csv", "quoted", "german", "xlsx", "routes", "json"])
@pytest.mark.parametrize("name", RANKS)
def test_each_kind_in_each_form_has_the_optimum_of_its_ranks(solve, name, form):
    random, kind = np.random.default_rng(len(form)), name.split()[0]
    values = [draw(name, shape, random) for shape in ((3, 4), (3,), (4,))]
    ranks = [np.apply_along_axis(RANKS[name], -1, x) for x in values]
    costs = [[printed(name, x) for x in row] for row in values[0]]
    supply, demand = ([printed(name, x) for x in side] for side in values[1:])
    costs[0][1], ranks[0][0, 1] = "x", np.inf
    rows = [["", *"WXYZ", "Supply"], *([a, *b, c] for a, b, c in zip("ABC", costs, supply))]
    rows.append(["Demand", *demand, ""])
    if form == "routes":
        rows = [["From", "To", "Cost", "Supply", "Demand"]] + [
            ["ABC"[i], "WXYZ"[j], costs[i][j], supply[i], demand[j]]
            for i, j in random.permutation([*np.ndindex(3, 4)])
        ]
    content = "\n".join(map(",".join, rows))
    if form == "quoted":
        csv.writer(stream := io.StringIO()).writerows(rows)
        content = stream.getvalue()
    elif form == "german":
        content = content.replace(",", ";").replace(".", ",")
    elif form == "json":
        record = {"costs": costs, "supply": values[1].tolist(), "demand": demand}
        content = json.dumps(record | {"sources": [*"ABC"], "destinations": [*"WXYZ"]})
    content = rows if form == "xlsx" else content
    found = json.loads(solve(content, "--kind", kind, "--json"))
    assert found["objective"] == pytest.approx(highs(*ranks))
    ends = [("ABC".index(x["source"]), "WXYZ".index(x["destination"])) for x in found["shipments"]]
    used = np.array([values[0][x] for x in ends])
    assert [x["components"] for x in found["shipments"]] == used.tolist()
    total = [x["quantity"] for x in found["shipments"]] @ used
    total[-1] = used[:, -1].min() if kind == "generalized" else total[-1]
    assert found["total"] == pytest.approx(total)
    if kind != "lr":
        assert f"--kind {kind}" in solve(content, status=2)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "   "])
@pytest.mark.parametrize(
    ("cell", "kind", "total"),
    [
        ("(1,2,3,4;0.8)", "generalized", "(5, 7, 9, 11; 0.8)"),
        ("(1, 2, 4; 0.8)", "generalized", "(5, 7, 7, 11; 0.8)"),
        ("(1,5; 2; 3; 4; 0,8)", "generalized", "(6, 7, 9, 11; 0.8)"),
        ("(1,2,3,4)LR", "lr", "(5, 7, 6, 8)LR"),
        ("(2,4,5)(1,4,6)", "intuitionistic", "(7, 11, 13; 5, 11, 15)"),
        ("[(2, 4, 5); (1, 4, 6)]", "intuitionistic", "(7, 11, 13; 5, 11, 15)"),
        ("(-300,-200,-100;-300,-200,100)", "intuitionistic", "(-597, -397, -197; -597, -397, 203)"),
    ],
)
def test_a_lone_cell_is_read_with_its_kind_and_refused_without(solve, separator, cell, kind, total):
    text = tableau(cell, separator)
    assert f"Total cost  {total}\n" in solve(text, "--kind", kind)
    error = solve(text, status=2)
    assert "row 3 (B), column C (Y): " in error
    assert f"got '{cell}'; it fits solve --kind {kind} (" in error


def test_the_kind_decides_what_four_numbers_mean(solve):
    text = tableau("(1,2,3,8)")
    assert "Objective   10\n" in solve(text)
    assert "Objective   8.5\n" in solve(text, "--kind", "lr")
    assert "Objective   23\n" in solve(text, "--kind", "lr", "--ranking", "0,0,0,1")


@pytest.mark.parametrize("flags", [[], ["--kind", "generalized"], ["--kind", "intuitionistic"]])
@pytest.mark.parametrize("cell", [TYPE_2, f'"{TYPE_2}"', "[(1,2,3,4;1), (2,2,3,3;0.5)]"])
@pytest.mark.parametrize("separator", ",;")
def test_a_type_2_number_is_refused_by_name(solve, cell, separator, flags):
    error = solve(tableau(cell, separator), *flags, status=2)
    assert "row 3 (B), column C (Y): " in error
    assert "is a type-2 fuzzy number" in error


@pytest.mark.parametrize(
    "text",
    [
        tableau("(100,200,300;100,200,310)"),
        tableau('"100,200,300,400,500"'),
        "From,To,Rate,Km,Supply,Demand\nA,X,(1,2,3,4,5),7,1,1\nB,X,(1,2,3,4,6),8,1,1\n",
        ",X,Y,Supply\nA,(1,2,3,4,5),(1,2,3,4,5),(1,2,3,4,5)\nB,1,2,3\nDemand,1,2,\n",
        "(1,2,3,4,5),(1,2,3,4,6),(1,2,3,4,7)\n1,2,3\n3,4,5\n4,4,\n",
    ],
)
def test_such_a_cell_passes_neither_for_thousands_nor_for_a_label(solve, text):
    assert "it fits solve --kind" in solve(text, status=2)


@pytest.mark.parametrize(
    ("cell", "corners"),
    [
        ("(1,5; 2,5; 3,5)", [1.5, 2.5, 2.5, 3.5]),
        ("(1,2, 3,4, 5,6)", [1.2, 3.4, 3.4, 5.6]),
        ("(1,200,500.5; 1,300,500.5)", [1200500.5] * 2 + [1300500.5] * 2),
        ("999,999,999,999,999", [999_999_999_999_999] * 4),
    ],
)
def test_commas_within_numbers_make_no_other_kind(cell, corners):
    costs = ft.read(io.StringIO(tableau(cell, "\t", "(8; 9)"))).costs
    assert costs[1, 1].tolist() == corners


@pytest.mark.parametrize(
    ("cell", "kind", "cause"),
    [
        ("(1,2,4,3,5)", "pentagonal", "components must not decrease, got '(1,2,4,3,5)'"),
        ("(1; 2,5; 4; 3; 5)", "pentagonal", "components must not decrease"),
        ("(1,2,3)", "pentagonal", "expected a plain number or one such as (1,2,3,4,5)"),
        ("3 ± 1", "lr", "expected a plain number or one such as (3,4,1,2)LR"),
        ("(1,2,3,4;8)", "generalized", "the height must be"),
        ("(1,2,-3,4)", "lr", "the spreads must not be negative"),
        (
            "(1.100; 2.200; 3.300)",
            "lr",
            "may be (1.1, 1.1, 2.2, 3.3)LR or (1100, 1100, 2200, 3300)",
        ),
    ],
)
def test_a_bad_cell_is_named(solve, cell, kind, cause):
    error = solve(tableau(cell, ";"), "--kind", kind, status=2)
    assert "row 3 (B), column C (Y): " in error
    assert cause in error


def test_corners_in_columns_are_not_taken_for_components(solve):
    text = "From,To,Cost low,Cost mid,Cost high,Supply,Demand\nA,X,1,2,3,1,1\n"
    assert "write each in one cell" in solve(text, "--kind", "lr", status=2)


def test_capacities_are_ranked_and_prices_refused(solve):
    text = "From,To,Cost,{},Supply,Demand\nA,X,(1,2,3,4,5),(0,1,2,3,4),9,5\nB,X,7,,9,5\n"
    assert "(23, 25, 27, 29, 31)" in solve(text.format("Max flow"), "--kind", "pentagonal")
    assert "fixed cost" in solve(text.format("Fixed cost"), "--kind", "pentagonal", status=2)


def test_the_steps_and_the_outputs(solve):
    outputs = [f"--output=out.{x}" for x in ("json", "txt", "csv", "md")]
    text = solve(tableau("(1,2,3,4,10)"), "--kind=pentagonal", "--start=north-west", *outputs)
    order = [text.index(x) for x in ("Ranked problem", "The working", "(5, 7, 9, 11, 23)")]
    assert order == sorted(order)
    assert Path("out.txt").read_text("utf-8") == text
    assert ft.read("out.json").costs.tolist() == [[1, 99], [9, 4]]
    assert ft.read("out.json").notes == ()
    assert "B,Y,2" in Path("out.csv").read_text()
    assert "north-west" in Path("out.md").read_text("utf-8").lower()


@pytest.mark.parametrize(
    "word",
    [
        "--hedge",
        "--range",
        "--assess",
        "--sensitivity",
        "--model=feasible",
        "--shortage-cost=1",
        "--zero=1",
        "--compare=x.csv",
        "--samples=9",
        "--output=a.html",
        "--output=a.xlsx",
    ],
)
def test_what_does_not_go_with_a_kind_is_named(solve, word):
    error = solve(tableau("1"), "--kind=lr", word, status=2)
    assert "--kind" in error
    assert word.removeprefix("--output=").partition("=")[0] in error


def test_a_plan_of_ones_own_is_checked_on_the_ranks(solve):
    Path("plan.csv").write_text("source,destination,quantity\nA,X,1\nA,Y,2\nB,X,2\n")
    found = json.loads(
        solve(tableau("(1,2,3,4,10)"), "--kind=pentagonal", "--from=plan.csv", "--json")
    )
    assert (found["total"], found["objective"]) == ([5, 7, 9, 11, 23], 11)
    assert "217" in json.dumps(found["steps"])


def test_a_named_measure_is_ranked_and_totalled(solve):
    text = 'From,To,Cost,Days,Supply,Demand\nA,X,"(1,2,3,4,5)","(1,2,3,4,10)",6,6'
    found = json.loads(solve(text, "--kind", "pentagonal", "--measure", "Days", "--json"))
    assert found["totals"] == {"Days": 24}


@pytest.mark.parametrize("cell", ["(100,200,300;100,200,310)", "(100,200,300,400,500)"])
def test_another_kind_far_down_a_file_is_not_read_as_thousands(solve, cell):
    rows = "".join(f"S{k},D{k},1,1,5\n" for k in range(3000))
    error = solve(f'From,To,Supply,Demand,Cost\n{rows}A,B,1,1,"{cell}"', status=2)
    assert "row 3002" in error
    assert "--kind" in error

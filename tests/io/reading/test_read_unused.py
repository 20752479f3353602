"""Whatever the readers do not use, they name or refuse."""

import io
import json
import warnings
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import fuzzytransport as ft
from file_samples import (
    BARE,
    COSTS,
    DEMAND,
    NAMED,
    PLAIN,
    ROWS,
    SUPPLY,
    opened,
    read,
    refusal,
    workbook,
)

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

DEPOTS, CITIES = "Depot,Supply\nLeeds,10\nGraz,10\n", "City,Demand\nOslo,10\n"
ROUTES = "From,To,Cost\nLeeds,Oslo,1\nGraz,Oslo,5\n"


def sides(supply=DEPOTS):
    return {"supply": opened(supply), "demand": opened(CITIES)}


def noted(data, reader=read, **options):
    """The problem and its notes as one text. Python must warn of each."""
    with pytest.warns(ft.InputWarning) as caught:
        problem = reader(data, **options)
    assert [str(x.message) for x in caught] == list(problem.notes)

    return problem, "\n".join(problem.notes)


def routes(header, first, second):
    return f"From,To,{header}\nLeeds,Oslo,{first}\nGraz,Oslo,{second}\n"


@pytest.mark.parametrize(
    ("header", "entry", "kind"),
    [
        ("Max days", 4, "a limit"),
        ("Truck capacity", 4, "a limit"),
        ("Capacity (trucks)", 4, "a limit"),
        ("Estado", "SP", None),
        ("minOrder", 4, "a limit"),
        ("In winter", "Closed", "an open or closed status"),
        ("km", 400, None),
        ("Contract", 40, None),
    ],
)
def test_a_column_of_the_routes(header, entry, kind):
    text = routes(f"Cost,{header}", f"1,{entry}", f"5,{entry}")
    tables = [pd.read_csv(opened(x)) for x in (text, DEPOTS, CITIES)]
    for problem, notes in (
        noted(text, **sides()),
        noted(tables, lambda x: ft.Problem.from_tables(*x)),
    ):
        assert problem == read(ROUTES, **sides())
        assert f"column '{header}' " + (f"looks like {kind}" if kind else "was not used") in notes
        assert ("NOT honoured" in notes) == bool(kind)


@pytest.mark.parametrize(
    ("supply", "expected"),
    [
        ("Depot,Supply,Staff\nLeeds,10,7\nGraz,10,8\n", "'Staff' was not used"),
        (DEPOTS + "Total,7\n", "row 4: the line 'Total, 7' was not used"),
        (DEPOTS + "# Bern,7\n", "row 4: the line '# Bern, 7' was not used"),
    ],
)
def test_parts_of_the_quantities(supply, expected):
    problem, notes = noted(ROUTES, **sides(supply))
    assert problem.supply.tolist() == [10, 10]
    assert expected in notes


def test_what_may_be_a_limit_or_a_figure_but_is_taken_otherwise():
    problem, notes = noted(routes("Cost,Capacity,Demand", "1,4,8", "5,6,8"))
    assert problem.supply.tolist() == [4, 6]
    assert "'Capacity' was read as the supply; as a limit on each route it is NOT honoured" in notes
    assert "'9O' was read as the cost" in noted("Leeds,Oslo,9O\nGraz,Oslo,5\n", **sides())[1]


def with_column(*cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(PLAIN.splitlines(), cells))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Costs in 1000 EUR\n" + PLAIN, "row 1: the line 'Costs in 1000 EUR'"),
        (PLAIN + "# Bern,1,2,3,4\n", "row 5: the line '# Bern, 1, 2, 3, 4'"),
        (PLAIN + "\nLeeds to Oslo is closed\n", "row 6: the line 'Leeds to Oslo is closed'"),
        (PLAIN + "Total,1,2,3,4\n", "row 5: the row 'Total' was not used"),
        (PLAIN.replace("35,\n", "35,99\n"), "row 4, column E: the cell '99' was not used"),
        ("at most 40" + PLAIN, "row 1, column A: the cell 'at most 40' was not used"),
        (with_column("Remarks", "new", "", ""), "column F: the column 'Remarks' was not used"),
        (with_column("Status", "open", "closed", ""), "NOT honoured"),
    ],
)
def test_what_stands_round_a_tableau(text, expected):
    problem, notes = noted(text)
    assert problem == NAMED
    assert expected in notes


def test_what_adds_nothing_gets_no_note():
    for text in (
        "Our plan\n2 3\n" + PLAIN,
        PLAIN.replace("35,\n", "35,105\n"),
        PLAIN + "Total,21,21,19,105\n",
    ):
        assert read(text).notes == ()
    assert read(ROUTES, **sides(DEPOTS + "Total,20\n")).notes == ()
    assert read(workbook(Plan=ROWS, Sheet2=[])).notes == ()


def test_a_name_that_looks_like_a_comment():
    text, supply = (x.replace("Graz", "# 2") for x in (ROUTES, DEPOTS))
    problem = read(text, **sides(supply))
    assert (problem.sources, problem.costs.costs.tolist()) == (("Leeds", "# 2"), [1, 5])
    problem, notes = noted("From,To,Cost,Supply,Demand\n1,7,4,9,9\n# 2,7,3,9,9\n")
    assert problem.sources == (1,)
    assert "'# 2, 7, 3, 9, 9' was not used" in notes


@pytest.mark.parametrize("word", ["Average", "Base", "Forecast", "Typical", "P50", "Market"])
def test_an_unknown_word_for_the_middle_corner(word):
    text = routes(f"Low,{word},High", "1,9,9", "2,2,10")
    tables = [pd.read_csv(opened(x)) for x in (text, DEPOTS, CITIES)]
    for problem, notes in (
        noted(text, **sides()),
        noted(tables, lambda x: ft.Problem.from_tables(*x)),
    ):
        assert problem.costs.costs.tolist() == [[1, 9, 9, 9], [2, 2, 2, 10]]
        assert f"'{word}' was read as the middle corner" in notes
    problem, _ = noted(ROUTES, **sides(f"Depot,Min,{word},Max\nLeeds,1,2,9\nGraz,3,4,9\n"))
    assert problem.supply.tolist() == [[1, 2, 2, 9], [3, 4, 4, 9]]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Low,km,High", "1,400,9"),
        ("Low,Max load,High", "1,4,9"),
        ("Low,Q1,Q3,High", "1,2,3,9"),
        ("Low,Usual low,Usual high,High", "1,2,3,9"),
        ("Low,Average,High", "1,two,9"),
        ("Low,High,Average", "1,9,4"),
        ("Low,Mid,Plausible,High", "1,2,3,9"),
        ("Ratq low,Rate high", "1,9"),
        (",Rate high", "1,9"),
    ],
)
def test_a_doubtful_corner_is_refused(header, row):
    assert "--cost-column" in refusal(routes(header, row, row), **sides())


def test_an_interval_beside_other_figures():
    text = routes("Low,km,High", "1,400,9", "2,400,3")
    problem, notes = noted(text, cost_column="Low,High", **sides())
    assert problem.costs.costs.tolist() == [[1, 1, 9, 9], [2, 2, 3, 3]]
    assert "'km' was not used" in notes
    assert noted(routes("Low,High,km", "1,9,400", "2,3,400"), **sides())[0] == problem


def test_keys_at_any_depth():
    bare = {"costs": COSTS, "supply": SUPPLY, "demand": DEMAND}
    _, notes = noted(json.dumps(bare | {"max_load": 4, "by": "Ann"}), maximize=True)
    assert "'max_load' looks like a limit" in notes
    assert "'by' was not used" in notes
    assert "NOT honoured" in noted(json.dumps(bare | {"lanes": [{"to": 1, "max": 4}]}))[1]
    saved = {"format": "fuzzytransport-range", "version": 1, "problem": bare | {"x": 1}, "y": 2}
    problem, notes = noted(json.dumps(saved))
    assert problem == BARE
    assert "keys 'y', 'x' were not used" in notes
    deep = bare | {"supply": [45, {"value": 60, "min": 5}]}
    assert "supply[1]: expected a value, got the object" in refusal(json.dumps(deep))


def test_sheets():
    def hide(sheet):
        sheet.sheet_state = "hidden"

    problem, notes = noted(workbook(hide, Limits=ROWS, Plan=ROWS, Draft=[["=1+2"]]))
    assert problem == NAMED
    assert "sheet 'Limits' looks like a limit" in notes
    assert "sheet 'Draft' was not used" in notes


def test_one_workbook_for_both_quantities():
    data = workbook(Supply=[["Leeds", 10], ["Graz", 10]], Demand=[["Oslo", 10]])
    assert read(ROUTES, supply=opened(data), demand=opened(data)).notes == ()


def written(change, rows=ROWS, mode="auto"):
    """A workbook from a program that cannot calculate."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        book.set_calc_mode(mode)
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
        change(sheet)
    return stream.getvalue()


@pytest.mark.parametrize("mode", ["auto", "manual"])
@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda sheet: sheet.write("C2", "=30*3"), "row 2 (Leeds), column C (Lyon)"),
        (lambda sheet: sheet.write("E3", "=30*2"), "row 3 (Graz), column E (Supply)"),
        (lambda sheet: sheet.write("A3", '="Graz"'), "row 3, column A"),
        (lambda sheet: sheet.write_array_formula("B2:C2", "{=B3:C3}", None, 12), "column C (Lyon)"),
    ],
)
def test_a_formula_that_was_never_calculated(change, place, mode):
    message = refusal(written(change, mode=mode))
    assert place in message
    assert "never calculated" in message


def test_a_column_of_such_formulas_from_pandas():
    stream = io.BytesIO()
    frame = pd.read_csv(opened(ROUTES)).assign(Cost=["=30*3", "=2*3"])
    frame.to_excel(stream, index=False, engine="xlsxwriter")
    assert "never calculated" in refusal(stream.getvalue(), **sides())


def test_true_zeros_and_stored_results_are_read():
    def change(sheet):
        sheet.write("B2", 0)
        sheet.write_formula("C2", "=30*3", None, 90)

    assert read(written(change)).costs[0].tolist() == [0, 90, 6]
    # A spreadsheet that has calculated the workbook no longer asks for that.
    stream = io.BytesIO()
    source = zipfile.ZipFile(opened(written(lambda sheet: sheet.write("C2", "=B2-9"))))
    with source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert read(stream.getvalue()).costs[0].tolist() == [9, 0, 6]


@pytest.mark.parametrize("empty", [None, "closed", "zero"])
def test_a_merged_cost_holds_for_each_route(empty):
    data = workbook(lambda sheet: sheet.merge_cells("B2:C2"), Plan=ROWS)
    assert read(data, empty=empty).costs.tolist() == [[9, 9, 6], [12, 7, 13]]
    rows = [line.split(",") for line in ROUTES.splitlines()]
    data = workbook(lambda sheet: sheet.merge_cells("C2:C3"), Routes=rows)
    assert read(data, empty=empty, **sides()).costs.costs.tolist() == [1, 1]


def test_merged_cells_that_are_refused():
    shared = workbook(lambda sheet: sheet.merge_cells("E2:E3"), Plan=ROWS)
    assert "(Graz), column E (Supply): the supply is empty" in refusal(shared)

    def hide(sheet):
        sheet.merge_range("B2:C2", 9)
        sheet.write("C2", 14)

    assert "(Lyon): expected a number, got a value that a merged cell" in refusal(written(hide))


def test_our_own_files_give_no_warning(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sparse = read(routes("Cost,km", "1,7", "5,7"), maximize=True, **sides())
    for problem in NAMED, BARE, sparse:
        for suffix in ".csv", ".tsv", ".xlsx", ".json":
            ft.write(problem, path := tmp_path / f"problem{suffix}")
            assert ft.read(path).notes == ()
    span = ft.cost_range(sparse)
    for result, options in (ft.explain(sparse), {"span": span}), (span, {}), (ft.assign(COSTS), {}):
        ft.write(result, path := tmp_path / "result.json", **options)
        assert ft.read(path).notes == ()


def test_a_second_key_for_the_costs_is_refused():
    text = '{"costs": {"a": 1}, "cost_matrix": [[1]], "supply": [1], "demand": [1]}'
    with pytest.raises(ft.InputError, match='"costs" and "cost_matrix" both give the costs'):
        ft.read(io.StringIO(text))


@pytest.mark.parametrize(("word", "sense"), [("True", True), ("true", True), ("False", False)])
def test_pasted_assignments_may_say_which_way_to_optimise(word, sense):
    text = f"costs = [[1, 2]]\nsupply = [1]\ndemand = [1, 1]\nmaximize = {word}\n"
    assert ft.read(io.StringIO(text)).maximize is sense

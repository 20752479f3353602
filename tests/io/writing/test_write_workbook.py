"""The workbook of a result: for people first, and still for the programs that read it."""

import io
import json

import openpyxl
import pandas as pd
import pytest

import fuzzytransport as ft
from display_cases import EDGES
from fuzzytransport.cli import main
from planner_cases import EXAMPLES, depots_and_a_shortage
from report_pages import findings, written

PROBLEM = ft.read(EXAMPLES / "uncertain.csv")


def opened(item, **options):
    return openpyxl.load_workbook(io.BytesIO(written(item, ".xlsx", **options)))


def test_the_summary_comes_first_and_says_what_the_report_says():
    solution, captions = ft.solve(PROBLEM), {"title": "May", "currency": "€", "unit": "t"}
    sheet = opened(solution, **captions).active
    rows = {row[0].value: row for row in sheet.iter_rows()}
    assert (sheet.title, sheet["A1"].value) == ("Summary", "May")
    shown = [rows[f"{x} (€)"][1] for x in ("Likely cost", "This plan", "Best case", "Worst case")]
    assert [cell.value for cell in shown] == [760, 797.5, 310, 1520]
    assert {cell.number_format for cell in shown} == {"#,##0.00"}
    for topic, text in findings(written(solution, **captions)).items():
        assert rows[topic][1].value.split() == text.split()
    # It reaches below zero, so it is there for programs but folded away from people.
    assert rows["Fuzzy cost"][1].value == -240
    assert sheet.row_dimensions[rows["Fuzzy cost"][0].row].hidden


def test_tables_have_headers_formats_widths_and_costs():
    solution = ft.solve(depots_and_a_shortage())
    book = opened(solution, currency="€", unit="t")
    assert book.sheetnames[1:5] == ["Shipments", "Sources", "Destinations", "Depots"]
    sheet, count = book["Shipments"], len(solution.shipments)
    header, *rows = sheet.values
    assert header[:5] == ("From", "To", "Quantity (t)", "Unit cost (€/t)", "Cost (€)")
    assert header[-3:] == tuple(f"Unit cost, {x} (€/t)" for x in ("low", "likely", "high"))
    for _, _, quantity, rate, cost, *_, low, likely, high in rows[:count]:
        assert (rate, cost) == ((low + 2 * likely + high) / 4, quantity * rate)
    shortage = 150 * solution.unmet_demand.sum()
    assert rows[count + 1][:5] == ("Total", None, None, None, solution.objective - shortage)
    assert (sheet["D2"].number_format, sheet["E2"].number_format) == ("#,##0.00", "#,##0")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C2", f"A1:J{count + 1}")
    for sheet in book.worksheets[1:]:
        assert sheet.freeze_panes.endswith("2")
        for cell in (x for row in sheet.iter_rows(min_row=2) for x in row if x.value is not None):
            text = cell.value if isinstance(cell.value, str) else f"{cell.value:,.2f}"
            room = sheet.column_dimensions[cell.column_letter].width
            assert cell.alignment.wrap_text or len(text) <= room


def test_released_sheets_columns_and_rows_are_found_by_name():
    solution = ft.solve(PROBLEM)
    asked = {"span": ft.cost_range(PROBLEM), "ranges": ft.sensitivity(solution)}
    saved = io.BytesIO(written(solution, ".xlsx", **asked, title="Objective"))
    sheets = pd.read_excel(saved, sheet_name=None, engine="openpyxl")
    assert {name: " ".join(sheets[name]) for name in list(sheets)[-4:]} == {
        "Plan": "source destination quantity a b c d",
        "Leftovers": "kind name quantity",
        "Sensitivity": "source destination reduced_cost lower upper",
        "Range": "alpha best worst ceiling status",
    }
    assert sheets["Plan"]["quantity"].tolist() == solution.shipments.quantities.tolist()
    summary = {row[0]: row[1:] for row in sheets["Summary"].values.tolist()}
    assert summary.keys() >= {"Problem", "Result", "Verdict", "Warning", "Range"}
    assert summary["Objective"][0] == solution.objective
    assert summary["Fuzzy cost"] == list(solution.cost.corners)


def test_a_compared_plan_has_its_sheets():
    evaluation = ft.evaluate(PROBLEM, [[60, 50, 0], [0, 0, 40]])
    book = opened(evaluation)
    assert list(book["Broken rules"].values)[1] == ("Supply at Leeds", 110, 70, 40)
    assert list(book["Changes"].values)[1][:4] == ("Leeds", "Lyon", 50, 0)


def test_users_text_is_never_a_formula_or_a_format():
    problem = ft.Problem([[(1, 2, 4)], [5]], [(1, 2, 3), 4], [4], ["=A1", "#N/A"], ["+1\x1b"])
    captions = {"title": "=1+1", "currency": '=";[Red]0"', "unit": "&F\x07"}
    book = opened(ft.solve(problem), **captions)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {cell.number_format.rstrip("0.") for cell in cells} == {"General", "#,##"}
    assert book["Summary"]["A1"].value == "=1+1"
    assert next(book["Shipments"].values)[2] == "Quantity (&F\\x07)"
    assert [row[0] for row in book["Sources"].values][1:3] == ["=A1", "#N/A"]


@pytest.mark.parametrize("name", EDGES)
def test_unusual_problems(name):
    solution = ft.solve(EDGES[name])
    book = opened(solution)
    assert {row[0]: row[1] for row in book["Summary"].values}["Objective"] == solution.objective
    assert book["Plan"].max_row == len(solution.shipments) + 1


def test_a_result_gives_its_plan_back_but_is_not_taken_for_a_problem(tmp_path, capsys):
    problem = ft.Problem([[4, 6], [5, 3]], [10, 20], [15, 15], ["A", "B"], ["X", "Y"])
    ft.write(ft.solve(problem), path := tmp_path / "result.xlsx")
    ft.write(problem, tmp_path / "problem.json")
    assert main(["solve", str(tmp_path / "problem.json"), "--compare", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["evaluation"]["saving"] == 0
    for options in {}, {"sheet": "Plan"}, {"sheet": "Shipments"}:
        with pytest.raises(ft.InputError, match="holds a result, not a problem"):
            ft.read(path, **options)
    book = openpyxl.load_workbook(path)
    sheet = book.create_sheet("Mine")
    for row in ["", "X", "Y", "Supply"], ["A", 4, 6, 10], ["B", 5, 3, 20], ["Demand", 15, 15]:
        sheet.append(row)
    book.save(path)
    with pytest.warns(ft.InputWarning):
        assert ft.read(path, sheet="Mine") == problem

"""The workbook of `template --network`."""

import json

import openpyxl
import pytest

import fuzzytransport as ft
from fuzzytransport._data.figures import AT_SITES, CHOICES
from fuzzytransport.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")


@pytest.fixture
def path(tmp_path):
    assert main(["template", "--network", "-o", str(tmp_path / "plan.xlsx")]) == 0
    return tmp_path / "plan.xlsx"


def test_every_column_is_read(path):
    problem = ft.read(path)
    assert all(getattr(problem, x) is not None for x in (*AT_SITES, *CHOICES))
    assert all("scenarios" in x for x in problem.notes)
    assert ft.solve(problem).is_optimal


def test_its_scenarios_solve(path, capsys):
    assert main(["compare", str(path), "--json"]) == 0
    base, *others = (x["objective"] for x in json.loads(capsys.readouterr().out)["scenarios"])
    assert len(others) == 3
    assert min(others) > base


def test_headers_have_notes_and_changes_stay_text(path):
    book = openpyxl.load_workbook(path)
    assert all(cell.comment.text for sheet in book for cell in sheet[1])
    changes = book["Scenarios"]["D"][1:]
    assert {x.number_format for x in (*changes, book["Scenarios"].column_dimensions["D"])} == {"@"}


def test_it_takes_no_names(tmp_path, capsys):
    assert main(["template", "--network", "--sources", "2", "-o", str(tmp_path / "a.xlsx")]) == 2
    assert "takes no --sources" in capsys.readouterr().err

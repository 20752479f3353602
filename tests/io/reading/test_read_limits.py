"""Past a limit the refusal is quick and clear, and no input makes the work explode."""

import io
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzytransport as ft
from file_samples import NAMED, PLAIN, ROWS, read, refusal, workbook
from fuzzytransport.io import limits
from fuzzytransport.io.reading.formats.json.problem import parse_json


@pytest.fixture(autouse=True)
def _does_little_work():
    """Work is counted in calls, of Python and of built-in functions, which no load can change."""
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    earlier = sys.getprofile()
    sys.setprofile(count)
    yield
    sys.setprofile(earlier)
    assert calls < 10_000_000


def test_a_huge_file_is_not_opened(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(ft.InputError, match="limit of 1,073,741,824 bytes"):
        ft.read(tmp_path / "huge.csv")


def test_endless_input(monkeypatch):
    class Endless:
        def read(self, size):
            return b"1,2\n" * 1000

    monkeypatch.setattr(limits, "FILE_BYTES", 10**6)
    monkeypatch.setattr("sys.stdin", Endless())
    with pytest.raises(ft.InputError, match="standard input is past the limit"):
        ft.read("-")


def test_too_many_cells(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 10)
    for data in PLAIN, workbook(Plan=ROWS), '{"costs": [' + "1," * 50:
        assert "limit of 10 cells" in refusal(data)


def test_one_long_row_over_many_short_ones():
    assert "cells" in refusal("1," * 20_000 + "\n1,2" * 20_000)


def test_thousands_of_columns_that_may_hold_names():
    text = "\n".join(",".join(f"{letter}{k}" for k in range(3000)) for letter in "px")
    assert "--supply-column" in refusal(text, supply=io.StringIO(text), demand=io.StringIO(text))


def test_a_huge_size_line():
    assert "the size line says" in refusal("99999999999 99999999999\n9 14 6 45\n30 40 35\n")


def test_a_note_in_the_last_cell_of_a_sheet():
    data = workbook(lambda sheet: sheet.__setitem__("XFD1048576", "end"), Plan=ROWS)
    assert read(data) == NAMED


def test_a_workbook_that_unpacks_to_too_much(monkeypatch):
    stream = io.BytesIO(workbook(Plan=ROWS))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2 * 10**6))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10**6)
    assert "when unpacked" in refusal(stream.getvalue())


def test_nesting():
    assert "nested deeper than 32" in refusal('{"costs": ' + "[" * 10**6)
    assert parse_json('["\\"' + "[" * 99 + '"]') == ['"' + "[" * 99]


@pytest.mark.parametrize("piece", ["(", "1 ", "1,", " ", '""', "1-", "#", "± ", "\n", "a ", "'"])
def test_long_repetitive_cells(piece):
    assert refusal(PLAIN.replace(",14,", f",{piece * 200_000}?,")).startswith("the file")


@given(st.text('019.,; -+±−()[]⟨⟩"€$９e\t\r\xa0ö', max_size=12))
def test_any_cell_is_read_or_refused_in_its_place(cell):
    quoted = '"' + cell.replace('"', '""') + '"'
    try:
        found = read(PLAIN.replace(",14,", f",{quoted},"), delimiter=",").shape
    except ft.InputError as error:
        found = str(error).partition(":")[0]
    assert found in ((2, 3), "the file, row 2 (Leeds), column C (Lyon)")

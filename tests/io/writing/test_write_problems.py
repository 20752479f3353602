"""A problem written and read back is the same problem, and text stays text."""

import csv
import io
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzytransport as ft
from fuzzytransport.io.writing.csv import write_csv
from fuzzytransport.io.writing.problem_files import SUFFIXES, write_problem
from fuzzytransport.io.writing.xlsx import write_xlsx
from support import CASES, as_sparse

AWKWARD = [
    *("Supply", "demand", "Total", "M", "x", "-", "From", "To", "Cost", "Maximize", "NA", "sep=;"),
    *("=1+1", "+x", "@x", "'=1", "'a", "#N/A", "# a", "// a", "_x0041_", "\\u0041", "\x1b[2J"),
    *("a,b", "1;a", "a|1", 'a"b', "a\nb", "a\r", " a", "", "1", "1.5", "007", "(1", "2)", "a:"),
    *("---", "===", "a b c d e", "\ud800", "[1, 2]", "{a", "Stock", "Profit"),
]
NAMES = st.sampled_from(AWKWARD) | st.text(max_size=4) | st.integers(-3, 10**20)
QUANTITIES = st.sampled_from([0, 1, 2, 1.125, 100.125, 0.1 + 0.2]) | st.floats(0, 1e15)


def values(numbers):
    return numbers | st.lists(numbers, min_size=2, max_size=4).map(sorted)


@st.composite
def problems(draw):
    m, n = draw(st.integers(1, 4)), draw(st.integers(1, 4))

    def listed(items, count, **options):
        return st.lists(items, min_size=count, max_size=count, **options)

    costs = draw(listed(listed(st.none() | values(QUANTITIES | st.floats(-1e15, 0)), n), m))
    quantities = [draw(listed(values(QUANTITIES), k)) for k in (m, n)]
    names = [draw(st.none() | listed(NAMES, k, unique_by=str)) for k in (m, n)]
    if draw(st.booleans()):
        costs = as_sparse(ft.Problem(costs, *quantities).costs)
    return ft.Problem(costs, *quantities, *names, maximize=draw(st.booleans()))


def written(problem, suffix):
    stream = io.BytesIO()
    write_problem(problem, stream, suffix)
    return stream.getvalue()


@pytest.mark.parametrize("suffix", SUFFIXES)
@settings(max_examples=60)
@given(problem=problems())
def test_round_trip(problem, suffix):
    assert ft.read(io.BytesIO(written(problem, suffix))) == problem


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
@pytest.mark.parametrize("name", AWKWARD, ids=ascii)
def test_each_awkward_name(name, suffix):
    for costs in [[2]], ft.Routes([0], [0], [2], shape=(1, 1)):
        problem = ft.Problem(costs, [3], [4], [name], [name])
        assert ft.read(io.BytesIO(written(problem, suffix))) == problem


def test_the_plain_form():
    path = CASES / "files" / "tableau.csv"
    assert written(ft.read(path), ".csv") == path.read_bytes()


def test_what_a_format_cannot_hold():
    with pytest.raises(ft.InputError, match="16,384 columns"):
        written(ft.Problem([[1] * 20_000], [1], [1] * 20_000), ".xlsx")
    with pytest.raises(ft.InputError, match="32,767 characters"):
        written(ft.Problem([[1]], [1], [1], ["a" * 40_000]), ".xlsx")


def test_text_stays_text_in_csv():
    stream = io.BytesIO()
    write_csv(stream, [["=1+1", "@x", "a\x1b", -1, 0.1 + 0.2, None, "a,b"]])
    assert stream.getvalue() == b"'=1+1,'@x,a\\x1b,-1,0.30000000000000004,,\"a,b\"\n"


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_csv_is_what_python_writes(delimiter):
    rng = np.random.default_rng(0)
    sizes = rng.normal(size=3000) * 10.0 ** rng.integers(-8, 20, 3000)
    numbers = [*sizes, *sizes.round(3), -0.0, 5e-324, 999.999, 1.5e-5, np.inf, np.nan]
    texts = [repr(float(x)).removesuffix(".0") for x in numbers]
    if delimiter != ",":
        texts = [x + "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", x)) for x in texts]
    rows = [[None], [""], [], ['a"b', "a\nb", "Köln, Süd", "[1, 2]", " a", 10**20, True, 1, None]]
    write_csv(found := io.BytesIO(), [*rows, numbers], delimiter)
    expected = io.StringIO()
    csv.writer(expected, delimiter=delimiter, lineterminator="\n").writerows([*rows, texts])
    assert found.getvalue().decode() == expected.getvalue()


def test_text_stays_text_in_xlsx():
    stream = io.BytesIO()
    write_xlsx(stream, {"Plan": [["=1+1", "#N/A", "a\x1b", 0.1 + 0.2]]})
    cells = [(cell.value, cell.data_type) for cell in openpyxl.load_workbook(stream)["Plan"][1]]
    assert cells == [("=1+1", "s"), ("#N/A", "s"), ("a_x001B_", "s"), (0.1 + 0.2, "n")]

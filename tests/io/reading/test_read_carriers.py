"""Who runs each route, from a file to the problem."""

import json
import subprocess
import sys

import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import opened, read, workbook

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

# The rows are not in the order in which a `Problem` keeps its routes.
LANES = """From,To,Mode,Carrier,Cost,Supply,Demand
Leeds,Oslo,Rail,DB,1,1,1
Graz,Lyon,,17,2,1,1
Graz,Oslo,,,5,1,1
Leeds,Lyon,Road,,4,1,1
"""
KEPT = ["Rail, DB", "Road", "", "17"]


def test_several_columns_are_joined_and_keep_to_their_routes():
    problem = read(LANES)
    assert (problem.costs.costs.tolist(), problem.carriers.tolist()) == ([1, 4, 5, 2], KEPT)
    pd.read_csv(opened(LANES)).to_parquet(stream := opened(b""))
    assert read(stream.getvalue()) == problem == ft.io.read_costs(opened(LANES))
    assert read(LANES, carrier_column="Carrier,Mode").carriers[0] == "DB, Rail"


def test_a_mistyped_name_on_a_second_carrier_gets_a_note():
    with pytest.warns(ft.InputWarning, match="'Leeds.' may be a misspelling of 'Leeds'"):
        read(LANES + "Leeds.,Oslo,Sea,,3,1,1\n")


def test_an_empty_column_is_none():
    assert read("From,To,Carrier,Cost,Supply,Demand\nA,B,,1,1,1\n").carriers is None


def test_sheets_of_corners_keep_their_carriers():
    header = ["From", "To", "Carrier", "Cost", "Supply", "Demand"]
    low = [header, ["A", "B", "Rail", 1, 9, 4], ["A", "C", "Rail", 2, 9, 5]]
    high = [header, ["A", "B", "Rail", 3, 9, 4], ["A", "C", "Air", 7, 9, 5]]
    problem = read(workbook(Low=low, High=high))
    assert problem.carriers.tolist() == ["Rail", "Rail / Air"]
    assert problem.costs.costs.tolist() == [[1, 1, 3, 3], [2, 2, 7, 7]]


def test_json_that_lists_its_routes_in_any_order():
    costs = {"rows": [1, 0], "columns": [0, 0], "values": [5, 1]}
    record = {"costs": costs, "supply": [1, 1], "demand": [2], "carriers": ["Air", None]}
    assert read(json.dumps(record)).carriers.tolist() == ["", "Air"]


@pytest.mark.parametrize("extra", [{"carriers": ["DB", "DHL", "UPS"]}, {"carrier": "DB"}])
def test_other_keys_about_carriers_only_get_a_note(extra):
    with pytest.warns(ft.InputWarning, match="'carriers?' was not used"):
        problem = read(json.dumps({"costs": [[1, 2]], "supply": [2], "demand": [1, 1]} | extra))
    assert problem.carriers is None


def test_a_line_of_a_batch():
    line = {"costs": [[1, 2]], "supply": [2], "demand": [1, 1], "carriers": [["Rail", "Air"]]}
    command = [sys.executable, "-m", "fuzzytransport", "batch", "-"]
    done = subprocess.run(command, input=json.dumps(line), capture_output=True, text=True)
    assert [x["carrier"] for x in json.loads(done.stdout)["shipments"]] == ["Rail", "Air"]

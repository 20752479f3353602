"""Parquet and Arrow tables, in and out."""

import datetime
import io
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fuzzytransport as ft
from file_samples import BARE, COSTS, DEMAND, NAMED, SUPPLY, opened, read, refusal
from fuzzytransport.cli import main
from fuzzytransport.io import limits, read_costs

ROUTES = {
    "from": ["Leeds"] * 3 + ["Graz"] * 3,
    "to": ["Oslo", "Lyon", "Köln"] * 2,
    "cost": [*COSTS[0], *COSTS[1]],
}
DEPOTS = {"depot": ["Leeds", "Graz"], "supply": SUPPLY}
CITIES = {"city": ["Oslo", "Lyon", "Köln"], "demand": DEMAND}
AWKWARD = ft.Problem(
    [[(0.1, 0.2, 0.1 + 0.2), None], [1.125, (5, 6, 7, 9)], [None, None]],
    [45, (55, 65), 0],
    [1e-300, 1.2e20],
    ["Total", 7, "=1+1"],
    ["7", " x"],
    maximize=True,
)


def saved(columns, method="write_parquet"):
    stream = io.BytesIO()
    getattr(pl.DataFrame(columns), method)(stream)
    return stream.getvalue()


def sides(method="write_parquet"):
    return {"supply": opened(saved(DEPOTS, method)), "demand": opened(saved(CITIES, method))}


@pytest.mark.parametrize("method", ["write_parquet", "write_ipc", "write_ipc_stream"])
def test_routes_and_quantities(method):
    assert read(saved(ROUTES, method), **sides(method)) == NAMED
    assert read(pd.DataFrame(ROUTES).to_csv(index=False), **sides(method)) == NAMED


def test_lists_of_corners_and_narrow_floats():
    lists = ROUTES | {"cost": [[1.125, 2.0, 3.0]] * 6}
    assert read(saved(lists), **sides()).costs.costs[0].tolist() == [1.125, 2, 2, 3]
    narrow = ROUTES | {"cost": pl.Series([0.1] * 6, dtype=pl.Float32)}
    assert read(saved(narrow), **sides()).costs.costs.tolist() == [0.1] * 6


def test_a_matrix_from_pandas_keeps_its_labels_apart():
    assert read_costs(opened(pd.DataFrame(COSTS).to_parquet())).costs.tolist() == COSTS
    named = pd.DataFrame(COSTS, NAMED.sources, NAMED.destinations)
    assert read_costs(opened(named.to_parquet())).sources == NAMED.sources


@pytest.mark.parametrize(
    ("cost", "message"),
    [
        (None, "the cost is empty"),
        (datetime.date(2026, 3, 1), "got the date"),
        (datetime.timedelta(seconds=5), "expected a number"),
        (True, "got 'True'"),
    ],
)
def test_values_that_are_no_costs(cost, message):
    costs = [cost] * 6 if cost else [None, *[1.0] * 5]
    assert message in refusal(saved(ROUTES | {"cost": costs}), **sides())


@pytest.mark.parametrize("suffix", [".parquet", ".arrow", ".feather"])
def test_problems_read_back_equal(suffix, tmp_path):
    for problem in NAMED, BARE, AWKWARD, replace(AWKWARD, maximize=False):
        ft.write(problem, path := tmp_path / f"problem{suffix}")
        assert ft.read(path) == problem
        assert ft.read(path).notes == ()


def test_results(tmp_path):
    solution = ft.solve(NAMED)
    ft.write(solution, tmp_path / "plan.parquet")
    plan = pl.read_parquet(tmp_path / "plan.parquet")
    assert dict(plan.group_by("source").agg(pl.sum("quantity")).rows()) == {"Leeds": 45, "Graz": 60}
    ft.write(ft.cost_range(NAMED), tmp_path / "range.arrow")
    assert set(pl.read_ipc(tmp_path / "range.arrow")["best"]) == {solution.objective}


def test_damage_and_limits(monkeypatch):
    for method in "write_parquet", "write_ipc":
        assert "is damaged" in refusal(saved(ROUTES, method)[:-20])
    stream = io.BytesIO()
    pq.write_table(pa.table({"cost": pa.array([], pa.float64())}), stream)
    assert "no rows" in refusal(stream.getvalue())
    monkeypatch.setattr(limits, "CELLS", 10)
    for method in "write_parquet", "write_ipc":
        assert "limit of 10 cells" in refusal(saved(ROUTES, method))


def test_without_the_extra(monkeypatch, tmp_path, capsys):
    ft.write(NAMED, path := tmp_path / "problem.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert main(["solve", str(path)]) == 2
    assert "fuzzytransport[arrow]" in capsys.readouterr().err


def test_damaged_metadata_never_abort_the_process():
    """pyarrow aborts when asked for the size of a column whose record is damaged."""
    stream = io.BytesIO()
    table = pa.table({"from": ["A"], "to": ["X"], "cost": [9], "supply": [4], "demand": [4]})
    pq.write_table(table, stream, store_schema=False)
    data, refused = stream.getvalue(), 0
    start = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    for k in range(start, len(data) - 4):
        try:
            read(data[:k] + bytes([data[k] ^ 6]) + data[k + 1 :])
        except (ft.InputError, ft.InputWarning):
            refused += 1
    assert refused > 100


INDICES = [
    ["Leeds", "Graz"],
    pd.Index([101, 102]),
    pd.RangeIndex(1, 3),
    pd.RangeIndex(4, 0, -2),
    pd.RangeIndex(2, name="plant"),
    pd.CategoricalIndex(["Leeds", "Graz"]),
]


def frames(index, headers):
    """With the quantities in another order than the costs, so that only labels can pair them."""
    supply = pd.DataFrame({"supply": SUPPLY}, index).iloc[::-1]
    demand = pd.DataFrame({"demand": DEMAND}, headers).iloc[[2, 0, 1]]
    expected = ft.Problem(COSTS, SUPPLY, DEMAND, list(index), headers)
    return pd.DataFrame(COSTS, index, headers), supply, demand, expected


@pytest.mark.parametrize("headers", [["Oslo", "Lyon", "Köln"], [10, 20, 30]])
@pytest.mark.parametrize("index", INDICES)
def test_a_file_from_pandas_keeps_its_index_and_its_numeric_headers(index, headers):
    costs, supply, demand, expected = frames(index, headers)
    supply = supply.rename_axis("plant")
    problem = read(
        costs.to_parquet(), supply=opened(supply.to_parquet()), demand=opened(demand.to_parquet())
    )
    assert (problem, problem.notes) == (expected, ())
    alone = read_costs(opened(costs.to_parquet()))
    assert (list(alone.sources), alone.costs.tolist()) == (list(index), COSTS)


@pytest.mark.parametrize("kind", [pa.Table, pa.RecordBatch])
@pytest.mark.parametrize("index", INDICES)
def test_a_table_from_pandas_is_read_as_its_frame(index, kind):
    *given, expected = frames(index, [10, 20, 30])
    assert ft.Problem(*map(kind.from_pandas, given)) == BARE
    routes = given[0].rename_axis(index="from", columns="to").stack().rename("cost").reset_index()
    tables = routes, given[1].rename_axis("from"), given[2]
    problem = ft.Problem.from_tables(*map(kind.from_pandas, tables))
    assert ft.solve(problem).objective == ft.solve(expected).objective


@pytest.mark.parametrize("index", INDICES[:3])
def test_the_index_is_found_without_pandas(index, tmp_path):
    *given, _ = frames(index, ["Oslo", "Lyon", "Köln"])
    for name, frame in zip("csd", given):
        frame.to_parquet(tmp_path / name)
    (tmp_path / "pandas.py").write_text("raise ImportError")
    script = """if True:
        import fuzzytransport as ft, pyarrow.parquet as pq
        ft.write(ft.Problem(*(pq.ParquetFile(x).read() for x in "csd")), "out.json")"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert ft.read(tmp_path / "out.json") == BARE


def test_polars_keeps_the_index_of_pandas_as_a_column():
    *given, _ = frames(INDICES[1], ["Oslo", "Lyon", "Köln"])
    assert ft.Problem(*(pl.read_parquet(opened(x.to_parquet())) for x in given)) == BARE


@pytest.mark.parametrize("make", [pa.table, pl.DataFrame, lambda x: pa.table(x).to_pandas()])
@pytest.mark.parametrize("cost", [1.5, Decimal("1.5")])
def test_a_null_is_a_gap_in_a_column_of_any_type(make, cost):
    with pytest.raises(ft.InputError, match=r"costs\[1, 0\].*to close the route"):
        ft.Problem(make({"a": [cost, None], "b": [cost, cost]}), [1, 1], [1, 1])
    with pytest.raises(ft.InputError, match=r"costs\[1"):
        ft.Problem(
            ft.Routes([0, 1], [0, 0], make({"a": [cost, None]})["a"], shape=(2, 1)), [1, 1], [2]
        )
    assert ft.Problem(make({"a": [cost, cost]}), [1, 1], [2]).costs.tolist() == [[1.5], [1.5]]


def test_none_among_the_objects_of_a_frame_still_closes_a_route():
    problem = ft.Problem(pd.DataFrame([[1, None]], dtype=object), [1], [1, 0])
    assert problem.costs.tolist() == [[1, float("inf")]]


@pytest.mark.parametrize("kind", [pl.Categorical, pl.Enum([*NAMED.sources, *NAMED.destinations])])
def test_categories_from_polars(kind):
    routes, depots, cities = (
        pl.DataFrame(x).cast({pl.String: kind}).to_arrow() for x in (ROUTES, DEPOTS, CITIES)
    )
    assert ft.Problem.from_tables(routes, depots, cities) == NAMED
    assert ft.Problem(COSTS, depots, cities) == BARE
    solution = ft.solve(NAMED)
    plan = pl.DataFrame(solution.shipments.to_dict()).cast({pl.String: kind}).to_arrow()
    assert ft.evaluate(NAMED, plan).objective == solution.objective

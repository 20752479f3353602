"""Problems with limits, prices or depots are saved in version 2, and read back equal."""

import io
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_write_problems import NAMES, QUANTITIES, problems, values, written

import fuzzytransport as ft
from file_samples import BARE, COSTS, DEMAND, SUPPLY, read, refusal
from fuzzytransport.cli import main
from fuzzytransport.problem import table_of

FIXTURES = Path(__file__).parents[2] / "fixtures"
INF = math.inf
PLAIN = {"costs": COSTS, "supply": SUPPLY, "demand": DEMAND}


def listed(items, count, **options):
    return st.lists(items, min_size=count, max_size=count, **options)


@st.composite
def terms(draw, routes, m, n):
    """Some of the four. A capacity is above every minimum."""
    prices = st.just(INF) | values(QUANTITIES)
    kinds = {
        "capacity": (st.just(INF) | values(QUANTITIES.map(lambda x: x + 3)), routes),
        "minimum": (values(st.sampled_from([0, 1, 2.5])), routes),
        "shortage_cost": (prices, (n,)),
        "surplus_cost": (prices, (m,)),
    }
    chosen = {}
    for name in draw(st.lists(st.sampled_from(sorted(kinds)), unique=True)):
        items, shape = kinds[name]
        for count in shape[::-1]:
            items = listed(items, count)
        chosen[name] = draw(items)
    return chosen


@st.composite
def limited_problems(draw):
    plain = draw(problems())
    is_sparse = isinstance(plain.costs, ft.Routes)
    routes = plain.costs.rows.shape if is_sparse else plain.shape
    chosen = draw(terms(routes, *plain.shape))
    if "minimum" in chosen:
        costs = plain.costs.costs if is_sparse else plain.costs
        for index in np.argwhere(np.isinf(costs)).tolist():
            row = chosen["minimum"] if is_sparse else chosen["minimum"][index[0]]
            row[index[len(routes) - 1]] = 0
    given = plain.costs, plain.supply, plain.demand, plain.sources, plain.destinations
    return ft.Problem(*given, maximize=plain.maximize, **chosen)


@st.composite
def networks(draw):
    n, count = draw(st.integers(1, 4)), draw(st.integers(1, 6))
    ends = [np.array(draw(listed(st.integers(0, n - 1), count))) for _ in range(2)]
    chosen = draw(terms((count,), n, n))
    costs = values(QUANTITIES | st.floats(-1e15, 0))
    costs = draw(listed(costs if "minimum" in chosen else costs | st.none(), count))
    quantities = [draw(listed(values(QUANTITIES), n)) for _ in range(2)]
    nodes = draw(st.none() | listed(NAMES, n, unique_by=str))
    if nodes:
        ends = [[nodes[k] for k in x] for x in ends]
    return ft.Network(*ends, costs, *quantities, nodes, maximize=draw(st.booleans()), **chosen)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx", ".parquet"])
@settings(max_examples=40)
@given(problem=limited_problems() | networks())
def test_round_trip(problem, suffix):
    again = ft.read(io.BytesIO(written(problem, suffix)))
    assert (type(again), again) == (type(problem), problem)
    assert table_of(problem).is_plain or not again.notes


def saved_problem():
    costs, capacity = [[(8, 9, 11), None], [12, 5]], [[20, INF], [INF, (50, 55, 70)]]
    terms = {"minimum": [[5, 0], [0, 0]], "shortage_cost": [INF, 30], "surplus_cost": [1, 0]}
    names = ["Leeds", 7], ["Köln", "7"]
    return ft.Problem(costs, [45, (55, 65)], [30, 75], *names, capacity=capacity, **terms)


def saved_network():
    routes = [0, 0, 1, 0], [1, 1, 2, 2], [2, (3, 4, 6), -1, None]
    nodes = ["Leeds", "Calais", "Köln"]
    return ft.Network(*routes, [45, 0, 0], [0, 0, 30], nodes, capacity=[10, INF, 40, 5])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "parquet"])
def test_version_2_stays_readable(suffix):
    assert ft.read(FIXTURES / f"problem_v2.{suffix}") == saved_problem()
    assert ft.read(FIXTURES / f"network_v2.{suffix}") == saved_network()


def test_only_the_new_kinds_have_version_2():
    kinds = BARE, saved_problem(), saved_network()
    assert [json.loads(written(x, ".json"))["version"] for x in kinds] == [1, 2, 2]
    assert [b" format 2" in written(x, ".csv") for x in kinds] == [False, True, True]


def test_spellings_in_a_saved_table():
    text = written(saved_network(), ".csv").decode()
    assert read(text.replace("Calais,Köln", "CALAIS,köln")) == saved_network()
    network = ft.Network(["a", "A"], ["A", "a"], [1, 2], [0, 4], [4, 0], ["a", "A"])
    assert read(written(network, ".csv")) == network


def test_a_column_may_be_added_to_a_saved_table_and_filled_down():
    header, *rows = written(saved_network(), ".csv").decode().splitlines()
    text = "\n".join([f"Checked,{header}", *(f"yes,{row}" for row in rows)])
    with pytest.warns(ft.InputWarning, match="the column 'Checked' was not used"):
        assert read(text) == saved_network()


def test_a_saved_table_may_be_sorted_but_not_newer():
    header, stamp, *rows = written(saved_network(), ".csv").decode().splitlines()
    assert read("\n".join([header, *rows[:4], stamp, *rows[4:]])) == saved_network()
    assert read("\n".join([header, *rows, stamp])) == saved_network()
    assert "version 9" in refusal("\n".join([header, stamp.replace("2", "9"), *rows]))


@pytest.mark.parametrize("problem", [saved_problem, saved_network])
def test_a_saved_result_opens_as_its_problem(problem, tmp_path):
    for result in ft.solve(problem()), ft.cost_range(problem()):
        ft.write(result, path := tmp_path / "result.json")
        assert (ft.read(path), ft.read(path).notes) == (problem(), ())


def test_limits_keep_to_sparse_costs_in_json():
    costs = {"rows": [1, 0], "columns": [0, 2], "values": [4, 5]}
    problem = read(json.dumps(PLAIN | {"costs": costs, "capacity": [7, None]}))
    assert (problem.costs.costs.tolist(), problem.capacity.tolist()) == ([5, 4], [INF, 7])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": [45, 60]}, "capacity must be one number, or 2 × 3 values"),
        ({"shortage_cost": [1, 2]}, "shortage_cost must be one number, or 3 values"),
        ({"capacity": True}, "expected a number, got true"),
        ({"capacities": 4}, 'did you mean "capacity"'),
        ({"format": "fuzzytransport-problem", "version": 1, "minimum": 1}, 'needs "version": 2'),
        ({"format": "fuzzytransport-problem", "version": 3, "minimum": 1}, "version 3"),
        ({"tails": [0, 1]}, 'needs a list under "heads"'),
    ],
)
def test_faults_in_json(changes, message):
    assert message in refusal(json.dumps(PLAIN | changes))


def test_infinite_prices_in_json():
    for spelling in INF, "inf":
        text = json.dumps(PLAIN | {"surplus_cost": [spelling, None], "shortage_cost": spelling})
        assert read(text) == replace(BARE, surplus_cost=[INF, 0], shortage_cost=INF)


def test_batch_lines(tmp_path, capsys):
    ends = {"nodes": ["a", "b", "c"], "tails": ["a", "b", "a"], "heads": ["b", "c", "c"]}
    lines = [
        {"costs": [[1], [5]], "supply": [9, 9], "demand": [6], "capacity": 4},
        {"costs": [[5]], "supply": [9], "demand": [6], "shortage_cost": 2},
        ends
        | {"costs": [1, 1, 3], "supply": [4, 0, 0], "demand": [0, 0, 4], "capacity": [3, 9, 9]},
    ]
    (path := tmp_path / "lines").write_text("\n".join(map(json.dumps, lines)))
    assert main(["batch", str(path)]) == 0
    answers = map(json.loads, capsys.readouterr().out.splitlines())
    assert [x["objective"] for x in answers] == [4 + 2 * 5, 6 * 2, 3 * 2 + 3]

"""`solve_many` on lists of problems of different sizes and kinds."""

import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import fuzzytransport as ft
from network_cases import networks, outcome, tableaux
from support import as_sparse, assert_certificate, highs

COSTS, SUPPLY, DEMAND = [[[1, 5], [4, 2]], [[7, 3, 1]]], [[3, 3], [6]], [[2, 4], [1, 2, 3]]


def drawn(count, largest=7):
    """Lists of costs, supplies and demands, with triangles in every other problem."""
    rng, problems = np.random.default_rng(0), []
    for k, (m, n) in enumerate(rng.integers(1, largest, (count, 2))):
        arrays = [np.sort(rng.random((*shape, 3))) for shape in ((m, n), (m,), (n,))]
        arrays[0][rng.random((m, n)) < 0.25] = np.inf
        problems.append([x if k % 2 else x[..., 0].copy() for x in arrays])
    return [list(column) for column in zip(*problems)]


@pytest.mark.parametrize("maximize", [False, True])
def test_lists_of_arrays(maximize):
    data = drawn(80)
    batch = ft.solve_many(*data, maximize=maximize)
    assert 0 < batch.feasible.sum() < len(batch) == len(batch.plan) == 80
    for k, arrays in enumerate(zip(*data)):
        ranks = [x @ [0.25, 0.5, 0.25] if k % 2 else x for x in arrays]
        expected = highs(*ranks, maximize)
        assert (batch.feasible[k], batch.plan[k].shape) == (expected is not None, ranks[0].shape)
        if expected is None:
            assert np.isnan([batch.objective[k], *batch.cost[k], *batch.plan[k].flat]).all()
            with pytest.raises(ft.InfeasibleError):
                batch[k]
            continue
        assert batch.objective[k] == pytest.approx(expected, abs=1e-7)
        assert_certificate(batch[k], *ranks)
        alone = ft.solve(ft.Problem(*arrays, maximize=maximize))
        assert (batch[k], tuple(batch.cost[k])) == (alone, alone.cost.corners)
        assert np.array_equal(batch.plan[k], alone.plan)


@settings(max_examples=30, derandomize=True)
@given(st.lists(tableaux() | networks(), max_size=5))
def test_limits_prices_sparse_routes_and_depots(cases):
    problems = [case.problem for case in cases]
    batch = ft.solve_many(problems, ranking="graded-mean")
    assert batch.cost.shape == (len(cases), 4)
    for k, case in enumerate(cases):
        case.ranking = "graded-mean"
        endless = math.inf if case.maximize else -math.inf
        optimum = case.network.highs()
        expected = {ft.InfeasibleError: math.nan, ft.UnboundedError: endless}.get(optimum, optimum)
        assert batch.objective[k] == pytest.approx(expected, abs=1e-7, nan_ok=True)
        assert outcome(batch.__getitem__, k) == outcome(ft.solve, problems[k], ranking=case.ranking)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_unbounded_network_is_feasible_and_infinite(sign):
    loop = ft.Network([0, 1], [1, 0], [sign, sign], [1, 0], [0, 1], maximize=sign > 0)
    batch = ft.solve_many([loop])
    assert (batch.feasible[0], batch.objective[0]) == (True, sign * math.inf)
    with pytest.raises(ft.UnboundedError):
        batch[0]


def test_costs_of_any_kind_and_problems_from_any_iterable():
    matrix, rows = np.array(COSTS[0], float), pd.DataFrame([[7, 3, 1]], columns=[*"xyz"])
    points = ft.Distances([[0, 0], [9, 0]], [[0, 1], [9, 2]])
    costs = [as_sparse(matrix), sparse.coo_array(matrix), points]
    assert ft.solve_many(costs, [[3, 3]], [[3, 3]]).objective.tolist() == [9, 9, 9]
    assert ft.solve_many(costs[:1], [[3, 3], [6, 0]], [[3, 3]]).objective.tolist() == [9, 18]
    batch = ft.solve_many([matrix, rows], SUPPLY, [[2, 4], {"z": 3, "y": 2, "x": 1}])
    assert batch.objective.tolist() == [13, 16]
    batch = ft.solve_many(map(ft.Problem, COSTS, SUPPLY, DEMAND))
    assert [x.objective for x in pickle.loads(pickle.dumps(batch))] == [13, 16]


def test_lists_of_one_size_are_still_one_array():
    keyed = pd.DataFrame({"source": ["a", "b"], "x": [1, 4], "y": [5, 2]})
    for second in [[1, (4, 6)], [4, 2]], np.array(COSTS[0])[..., None] + [-1, 1], keyed:
        batch = ft.solve_many([COSTS[0], second], [[3, 3]], [[2, 4]])
        assert (batch.objective.tolist(), batch.plan.shape) == ([13, 13], (2, 2, 2))


def test_a_limit_or_price_is_one_value_or_has_an_entry_for_each_problem():
    terms = {"capacity": [[[1, 9], [9, 9]], None], "shortage_cost": (2, 3, 8)}
    batch = ft.solve_many(COSTS, SUPPLY, DEMAND, **terms)
    # A unit that is short costs 4, so only the cheaper routes are used.
    assert batch.objective.tolist() == [1 + 3 * 2 + 2 * 4, 4 + 2 * 3 + 3]


def test_threads_change_nothing_and_progress_counts_problems():
    problems, seen = [*map(ft.Problem, *drawn(700, 20))], []
    one, many = (ft.solve_many(problems, threads=x, progress=seen.append) for x in (1, 5))
    np.testing.assert_array_equal(one.cost, many.cost)
    assert (seen[-1].done, seen[-1].total) == (700, 700)
    with pytest.raises(ft.TimeLimitError):
        ft.solve_many(problems, time_limit=0)


ONE = ft.Problem([[1]], [1], [1])
CROSSED = ft.Problem([[1]], [1], [1], minimum=(0, 0, 0, 4), capacity=(1, 1, 1, 1))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([COSTS, SUPPLY, [[2, 4], [1, -2, 3]]], {}, "problem 1, demand[1]: a quantity must not"),
        ([COSTS, SUPPLY, [[2, 4]]], {}, "problem 1: costs has 3 columns but demand has 2"),
        ([COSTS, SUPPLY * 2, DEMAND], {}, "the batch has 2 problems but supply holds 4"),
        ([COSTS, SUPPLY], {}, "demand must be a list with an entry for each problem"),
        ([COSTS, SUPPLY, DEMAND], {"capacity": [4, 5]}, "one fuzzy value, or a number for each"),
        ([COSTS], {}, "or just a list of Problems; entry 0 is of type list"),
        ([ONE], {}, "or just a list of Problems; got Problem"),
        ([[ONE], SUPPLY, DEMAND], {}, "supply does not go with a list of Problems"),
        ([[ONE]], {"maximize": True}, "maximize does not go with"),
        ([[ONE]], {"capacity": 0}, "capacity does not go with"),
        ([[ONE, CROSSED]], {"ranking": (0, 0, 0, 1)}, "problem 1, minimum[0, 0]"),
    ],
)
def test_errors_name_the_place_and_the_cause(data, options, message):
    with pytest.raises(ft.InputError, match=re.escape(message)):
        ft.solve_many(*data, **options)


def test_an_empty_list_of_supplies_is_named():
    with pytest.raises(ft.InputError, match="supply holds 0"):
        ft.solve_many([ft.Routes([0], [0], [1.0], shape=(1, 1))], [], [])


def test_a_batch_of_bare_arrays_keeps_its_notes():
    with pytest.warns(ft.InputWarning, match="one fuzzy value"):
        batch = ft.solve_many(np.ones((1, 2, 2)), *np.ones((2, 1, 2)), capacity=[4, 5, 6])
    assert "one fuzzy value" in batch[0].problem.notes[0]

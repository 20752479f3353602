"""Assignments by every way into the core, against scipy and the exact certificate."""

import copy
import dataclasses
import inspect
import pickle
import pydoc

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import maximum_bipartite_matching, min_weight_full_bipartite_matching

import fuzzytransport as ft
from certificates import assert_optimal
from fuzzytransport.problem import table_of
from fuzzytransport.solution import plan_of
from support import as_sparse, assert_certificate

KINDS = {
    "floats": lambda rng, m, n: rng.random((m, n)),
    "ties": lambda rng, m, n: rng.integers(4, size=(m, n)).astype(float),
    "tenths": lambda rng, m, n: rng.integers(-20, 20, (m, n)) / 10,
    "wide": lambda rng, m, n: 10.0 ** rng.uniform(-12, 15, (m, n)),
    "large": lambda rng, m, n: 2.0**52 + rng.integers(9, size=(m, n)),
    "product": lambda rng, m, n: np.outer(rng.random(m), rng.random(n)),
    "moved": lambda rng, m, n: abs(rng.permutation(m)[:, None] - rng.normal(np.arange(n), 0.2)),
    "overlaps": lambda rng, m, n: np.where(rng.random((m, n)) < 3 / n, rng.random((m, n)), 1),
}


def best(costs, maximize=False):
    return costs[linear_sum_assignment(costs, maximize)].sum()


@pytest.mark.parametrize("kind", KINDS)
def test_small_ones_have_an_exact_certificate(kind):
    rng = np.random.default_rng(0)
    for _ in range(60):
        (m, n), maximize = rng.integers(1, 14, 2), bool(rng.integers(2))
        costs = KINDS[kind](rng, m, n)
        pairs = ft.assign(costs, maximize=maximize)
        assert np.array_equal(np.nonzero(pairs.solution.plan), [pairs.rows, pairs.columns])
        assert pairs.objective == pytest.approx(costs[pairs.rows, pairs.columns].sum(), rel=1e-14)
        assert_optimal(pairs.solution, costs.tolist(), [1] * (m + n))
        named = ft.assign(costs.tolist(), maximize=maximize, sources=range(1, m + 1))
        assert np.array_equal(named.columns, pairs.columns)


@pytest.mark.parametrize("kind", sorted({*KINDS} - {"wide", "large"}))
@pytest.mark.parametrize("shape", [(150, 150), (70, 201), (401, 401), (150, 1001), (1001, 150)])
def test_larger_ones_agree_with_scipy(kind, shape):
    costs = KINDS[kind](np.random.default_rng(1), *shape)
    for maximize in False, True:
        pairs = ft.assign(costs, maximize=maximize)
        assert pairs.objective == pytest.approx(best(costs, maximize), rel=1e-12)
        assert len({*pairs.columns}) == len({*pairs.rows}) == min(shape)
        assert_certificate(pairs.solution, costs, *map(np.ones, shape))


@pytest.mark.parametrize("shape", [(4000, 4000), (900, 1000), (1000, 900)])
def test_sparse_ones_agree_with_scipy(shape):
    rng, short = np.random.default_rng(2), np.arange(min(shape))
    ends = [np.r_[short, rng.integers(side, size=16_000)] for side in shape]
    costs = sparse.csr_array((rng.integers(1, 50, len(ends[0])).astype(float), ends), shape=shape)
    assert ft.assign(costs).objective == costs[min_weight_full_bipartite_matching(costs)].sum()


def listed(rng, shape, kind, reach=None):
    """A few routes for each line, among them a pairing. With `reach`, only to lines nearby."""
    (m, n), costs = shape, np.full(shape, np.inf)
    rows = np.r_[: min(shape), rng.integers(m, size=4 * max(shape))]
    jumps = rng.integers(*(-reach, reach) if reach else (0, n), len(rows))
    cells = rows, np.where(np.arange(len(rows)) < min(shape), rows, (rows + jumps) % n)
    costs[cells] = KINDS[kind](rng, m, n)[cells]
    return costs


def assert_as_the_simplex_tells(solution, costs):
    """Pairs that are proved without a tree come with all that a tree would give."""
    problem, ones = solution.problem, [np.ones(count) for count in costs.shape]
    assert_optimal(solution, costs.tolist(), [1] * sum(costs.shape))
    assert_certificate(solution, costs, *ones)
    other = ft.solve(problem, start="least-cost")
    assert (solution.is_unique, solution.is_degenerate) == (other.is_unique, other.is_degenerate)
    assert ft.solve(problem, warm_start=solution).shipments == solution.shipments
    ranges, sign = ft.sensitivity(solution), -1 if problem.maximize else 1
    for k in plan_of(solution).routes[:3]:
        end = (ranges.lower if problem.maximize else ranges.upper).flat[k]
        moved, cell = costs.copy(), table_of(problem).ends(k)
        moved[cell] = end - sign * 1e-9 * abs(end - costs[cell]) if np.isfinite(end) else sign * 1e6
        total = moved[solution.shipments.rows, solution.shipments.columns].sum()
        closed_well = np.where(np.isfinite(moved), moved, sign * np.inf)
        assert total == pytest.approx(best(closed_well, problem.maximize), rel=1e-12)
    return solution.is_unique


@pytest.mark.parametrize("shape", [(7, 7), (30, 30), (260, 260), (20, 33), (33, 20)])
def test_listed_ones_have_a_whole_solution(shape):
    rng, verdicts = np.random.default_rng(6), set()
    for kind in ["floats", "ties", "tenths"] * (2 if shape[0] > 100 else 12):
        costs = listed(rng, shape, kind, rng.choice([0, 3]))
        pairs = ft.assign(as_sparse(costs), maximize=bool(rng.integers(2)))
        verdicts.add(assert_as_the_simplex_tells(pairs.solution, costs))
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("kind", "shape", "is_unique"),
    [
        *(("floats", shape, True) for shape in [(90, 1500), (1500, 90)]),
        *(("tenths", shape, False) for shape in [(90, 1500), (1500, 90)]),
        ("ties", (370, 370), False),
    ],
)
@pytest.mark.parametrize("maximize", [False, True])
def test_large_easy_ones_have_a_whole_solution(kind, shape, is_unique, maximize):
    rng = np.random.default_rng(7)
    costs = np.where(rng.random(shape) < 0.1, np.inf, KINDS[kind](rng, *shape))
    pairs = ft.assign(costs, maximize=maximize)
    assert assert_as_the_simplex_tells(pairs.solution, costs) is is_unique
    assert np.array_equal(ft.assign_many([costs], maximize=maximize).columns[0], pairs.columns)


@pytest.mark.parametrize("shape", [(340, 451), (451, 340)])
def test_rows_that_must_look_beyond_their_favourites_need_no_simplex(shape):
    rng = np.random.default_rng(10)
    costs = np.linalg.norm(rng.random((shape[0], 1, 2)) - rng.random((shape[1], 2)), axis=-1)
    pairs = ft.assign(costs)
    places = costs.argsort(axis := np.argmax(shape)).argsort(axis)
    assert places[pairs.rows, pairs.columns].max() > 8
    assert (pairs.solution.stats.start, pairs.solution.stats.passes) == ("augmenting-paths", 0)
    assert pairs.objective == pytest.approx(best(costs), rel=1e-14)
    assert_certificate(pairs.solution, costs, *map(np.ones, shape))
    for corner in (0, 0), (0, -1), (-1, 0), (-1, -1):
        faulty = costs.copy()
        faulty[corner] = np.nan
        with pytest.raises(ft.InputError, match="NaN"):
            ft.assign(faulty)


@pytest.mark.parametrize("is_sparse", [False, True])
def test_prohibitive_costs_stay_out_of_the_potentials(is_sparse):
    rng = np.random.default_rng(8)
    for size in 9, 40, 250:
        costs = listed(rng, (size, size), "floats")
        costs[np.isinf(costs) & (rng.random(costs.shape) < (2 / size if is_sparse else 1))] = 1e15
        solution = ft.assign(as_sparse(costs) if is_sparse else costs).solution
        assert solution.objective == pytest.approx(best(costs), rel=1e-14)
        assert abs(np.r_[solution.u, solution.v]).max() < 1e4


def test_a_long_list_without_a_pairing_is_refused_or_paired_in_part():
    costs = listed(np.random.default_rng(9), (400, 400), "floats")
    costs[:30, 29:] = np.inf
    with pytest.raises(ft.InfeasibleError):
        ft.assign(as_sparse(costs))
    most = (maximum_bipartite_matching(sparse.csr_array(np.isfinite(costs))) >= 0).sum()
    assert len(ft.assign(as_sparse(costs), partial=True).rows) == most


def test_assign_is_a_function_like_any_other():
    assert inspect.isfunction(ft.assign)
    assert pickle.loads(pickle.dumps(ft.assign)) is copy.deepcopy(ft.assign) is ft.assign
    assert "assign(costs: 'Any', *, sources" in pydoc.plain(pydoc.render_doc(ft.assign))
    costs = np.array([[1.0, 9], [9, 1]])
    assert ft.assign(costs=costs).objective == ft.assign(costs, threads=1).objective == 2
    assert ft.assign(np.ma.array(costs, mask=np.eye(2))).objective == 18
    for args, options in ((), {}), ((costs, True), {}), ((costs,), {"maximise": True}):
        with pytest.raises(TypeError, match="assign"):
            ft.assign(*args, **options)

    class Matrix(list):
        assign = ft.assign

    assert Matrix.assign is ft.assign
    assert Matrix([[1, 9], [9, 1]]).assign(maximize=True).objective == 18


def test_an_answer_outlives_its_matrix():
    costs = np.array([[4.0, 1, 3], [2, np.inf, 5]])
    pairs, given = ft.assign(costs), costs.copy()
    costs[:] = 0
    for same in pickle.loads(pickle.dumps(ft.assign(given))), copy.copy(pairs), pairs:
        assert same.cost.corners == (3, 3, 3, 3)
        assert np.array_equal(same.solution.problem.costs, given)
        assert same.unmatched_columns.tolist() == [2]
    assert dataclasses.replace(ft.assign(given), objective=0).solution.is_unique
    assert not pairs.rows.flags.writeable
    assert not pairs.columns.flags.writeable
    with pytest.raises(ValueError, match="WRITEABLE"):
        pairs.rows.setflags(write=True)
    with pytest.raises(AttributeError, match="colums"):
        _ = pairs.colums


@pytest.mark.parametrize("kind", [np.int8, np.uint64, np.float32, bool, ">f8"])
def test_arrays_of_other_types_and_orders(kind):
    costs = np.random.default_rng(3).integers(9, size=(7, 12)).astype(kind)
    for given in costs, costs.T, costs[:, ::2]:
        assert ft.assign(given).objective == best(given.astype(float))
        assert ft.assign_many(given[None]).objective == [best(given.astype(float))]


@pytest.mark.parametrize("shape", [(2, 2), (2, 70_000), (400, 400), (70_000, 2)])
def test_a_fault_in_an_array_is_still_named(shape):
    costs = np.random.default_rng(0).random(shape)
    for fault, cause in (np.nan, "NaN"), (-np.inf, "finite|inf"), (1e308, "overflow"):
        costs[1, -1] = fault
        with pytest.raises(ft.InputError, match=rf"costs\[1, {shape[1] - 1}\].*({cause})"):
            ft.assign(costs)
    costs[1] = costs[:, -1] = np.inf
    with pytest.raises(ft.InfeasibleError):
        ft.assign(costs)


@pytest.mark.parametrize("maximize", [False, True])
def test_many_of_any_sizes(maximize):
    rng = np.random.default_rng(4)
    matrices = [
        make(rng, *rng.integers(0, 30, 2) + np.array([0, 1]))
        for make in [KINDS["tenths"], KINDS["overlaps"]] * 150
    ]
    matrices.append(rng.random((370, 380)))
    found = ft.assign_many(matrices, maximize=maximize)
    assert found.objective == pytest.approx([best(x, maximize) for x in matrices], abs=1e-12)
    assert found.counts.tolist() == [min(x.shape) for x in matrices]
    for costs, rows, columns, count, total in zip(
        matrices, found.rows, found.columns, found.counts, found.objective
    ):
        assert costs[rows[:count], columns[:count]].sum() == pytest.approx(total, abs=1e-12)
        assert len({*columns[:count]}) == count
        assert (columns[count:] == -1).all()
    assert np.array_equal(
        found.columns, ft.assign_many(matrices, maximize=maximize, threads=1).columns
    )
    assert found[-1].solution.is_optimal


def test_many_that_are_fuzzy_masked_closed_or_labelled():
    triangles = np.array([[[(0, 1, 9), (2, 2, 2)], [(2, 2, 2), (0, 1, 9)]]], float)
    assert ft.assign_many(triangles).objective == [4]
    assert ft.assign_many(triangles, ranking="likely").objective == [2]
    masked = np.ma.array([[1.0, 9], [9, 1]], mask=[[1, 0], [0, 0]])
    for given in (
        [masked],
        masked[None],
        [[[None, 9], [9, 1]]],
        [pd.DataFrame(masked.filled(np.inf))],
    ):
        assert ft.assign_many(given).objective == [18]
    assert ft.assign_many(np.array([[[-np.inf, 1], [1, 9]]]), maximize=True).objective == [2]
    found = ft.assign_many([[[1, None], [2, None]], [[5]], []])
    assert (found.feasible.tolist(), found.counts.tolist()) == ([False, True, True], [0, 1, 0])
    with pytest.raises(ft.InfeasibleError):
        found[0]
    assert len(ft.assign_many([])) == len(ft.assign_many(np.empty((0, 3, 3)))) == 0


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        (np.array([[[1.0]], [[np.nan]]]), r"matrix 1, costs\[0, 0\]"),
        ([[[1]], [[1, 2], [3]]], r"matrix 1, costs\[1\]"),
        (np.eye(2), "for one matrix, use assign"),
        ([[1, 2], [3, 4]], "matrix 0"),
        ([sparse.eye_array(2)], "matrix 0 is sparse"),
        (7, "a list of matrices, got int"),
    ],
)
def test_many_name_the_matrix_at_fault(costs, message):
    with pytest.raises(ft.InputError, match=message):
        ft.assign_many(costs)


def test_many_notice_a_changed_matrix_and_heed_a_time_limit():
    costs = np.random.default_rng(5).random((50, 20, 20))
    found = ft.assign_many(costs)
    costs[3] += 1
    with pytest.raises(ft.InputError, match="matrix 3 has changed"):
        found[3]
    with pytest.raises(ft.TimeLimitError):
        ft.assign_many(costs, time_limit=0)


def test_the_solution_breaks_a_tie_as_the_pairs_do():
    levels = [1e-12, 3e-12, 1.0, 2.0, 1000000000000000.0, 1000000000000001.0]
    pairs = ft.assign(
        np.array(
            [
                [levels[int(k)] for k in row]
                for row in ["1445350", "3330114", "1441020", "5552401", "4353242"]
            ]
        )
    )
    assert np.array_equal(pairs.solution.shipments.columns, pairs.columns)

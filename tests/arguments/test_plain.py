"""Plain numbers are taken by the binding, and mean there what they mean to numpy."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import fuzzytransport as ft
from fuzzytransport import _core

COSTS = np.random.default_rng(0).integers(1, 99, (3, 4))
SUPPLY, DEMAND = [5, 7.5, 8], (4, 4, 6, 6)
FORMS = {
    "integers": COSTS,
    "bytes": COSTS.astype(np.uint8),
    "float32": COSTS.astype(np.float32),
    "swapped": COSTS.astype(">f8"),
    "fortran": np.asfortranarray(COSTS, float),
    "strided": COSTS.repeat(2, axis=1)[:, ::2],
    "lists": COSTS.tolist(),
    "tuples": tuple(map(tuple, (1.0 * COSTS).tolist())),
}


@pytest.mark.parametrize("costs", FORMS.values(), ids=FORMS)
def test_every_plain_form_is_the_same_matrix(costs):
    problem = ft.Problem(costs, SUPPLY, DEMAND)
    assert problem.costs.dtype == float
    assert problem.costs.flags.c_contiguous
    assert problem.costs.tolist() == COSTS.tolist()
    assert (problem.supply.tolist(), problem.demand.tolist()) == (SUPPLY, list(DEMAND))
    assert ft.assign(costs).objective == COSTS[linear_sum_assignment(COSTS)].sum()


def test_what_is_not_plain_is_declined():
    endless = []
    endless.append(endless)
    for data in (
        *([], [[]], [[1, 2], [3]], [[1], [2, 3]], [[1, [2]]], [[1, None]], [["1"]], [[2**64]]),
        *(endless, [[[1] * 5]], 3, np.ma.masked_equal(COSTS, 0), COSTS + 0j, COSTS[:0], COSTS[0]),
    ):
        assert _core.floats(data, 2) is None


@pytest.mark.parametrize("form", ["csr", "csc", "coo"])
def test_a_sparse_matrix_is_sorted_and_its_faults_are_named(form):
    matrix = sparse.coo_array(COSTS * (COSTS > 10)).asformat(form)
    problem = ft.Problem(matrix, SUPPLY, DEMAND)
    assert np.array_equal([problem.costs.rows, problem.costs.columns], np.nonzero(COSTS > 10))
    assert problem.costs.costs.tolist() == COSTS[COSTS > 10].tolist()
    with pytest.raises(ft.InputError, match="costs has 4 columns but demand has 5 entries"):
        ft.Problem(matrix, SUPPLY, [*DEMAND, 0])


def test_routes_keep_their_corners_as_they_are_sorted():
    rng = np.random.default_rng(1)
    cells, costs = rng.permutation(600)[:200], np.sort(rng.random((200, 3)))
    routes = ft.Routes(cells // 30, (cells % 30).astype(np.int32), costs, shape=(20, 30))
    assert np.array_equal(routes.rows * 30 + routes.columns, np.sort(cells))
    assert np.array_equal(routes.costs, costs[np.argsort(cells)])

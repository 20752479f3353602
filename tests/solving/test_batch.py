import os
import re
import signal
import time

import dask
import dask.array as da
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster

import fuzzytransport as ft
from certificates import assert_optimal
from support import assert_certificate, highs


def problems(count, m=3, n=4):
    rng = np.random.default_rng(0)
    costs, supply, demand = (np.sort(rng.random((count, *x, 4))) for x in ((m, n), (m,), (n,)))
    costs[rng.random((count, m, n)) < 0.25] = np.inf
    return costs, supply, demand


@pytest.mark.parametrize("maximize", [False, True])
def test_each_problem_gets_its_own_optimum_or_mark(maximize):
    data = problems(150)
    batch = ft.solve_many(*data, maximize=maximize)
    assert 0 < batch.feasible.sum() < len(batch) == 150
    for k in range(150):
        expected = highs(*(x[k].mean(-1) for x in data), maximize)
        assert batch.feasible[k] == (expected is not None)
        if expected is None:
            assert np.isnan([batch.objective[k], *batch.cost[k], *batch.plan[k].flat]).all()
            with pytest.raises(ft.InfeasibleError):
                batch[k]
        else:
            assert batch.objective[k] == pytest.approx(expected, abs=1e-7)
            assert batch.cost[k] == pytest.approx(batch[k].cost.corners, rel=1e-14)
            assert np.array_equal(batch.plan[k], batch[k].plan)
            # That is the same engine again, so judge the plan by the data too.
            assert_certificate(batch[k], *(x[k].mean(-1) for x in data))


@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (5, 1), (3, 4), (9, 7), (15, 16), (16, 16)])
@pytest.mark.parametrize("kind", ["balanced", "tenths", "either", "ties", "beyond single floats"])
def test_tiny_problems_get_the_plan_that_each_has_alone(shape, kind):
    rng, (m, n), count = np.random.default_rng(1), shape, 37
    costs = rng.integers(-1, 3 if kind == "ties" else 1000, (count, m, n)) * 1.0
    plans = rng.integers(9, size=costs.shape) * (rng.random(costs.shape) < 0.4)
    supply, demand = plans.sum(2) * 1.0, plans.sum(1) * 1.0
    if kind == "tenths":
        supply, demand = (plans * 0.1).sum(2), (plans * 0.1).sum(1)
    elif kind == "either":
        supply, demand = rng.random((count, m)) * n, rng.random((count, n)) * m
    elif kind == "beyond single floats":
        costs = (costs + 1e9 * (rng.random(costs.shape) < 0.7)) * 1e31
    for maximize in False, True:
        batch = ft.solve_many(costs, supply, demand, maximize=maximize)
        for k in range(count):
            alone = ft.solve(ft.Problem(costs[k], supply[k], demand[k], maximize=maximize))
            assert batch.objective[k] == alone.objective
            assert np.array_equal(batch.plan[k], alone.plan)
            assert_optimal(alone, costs[k].tolist(), [*supply[k].tolist(), *demand[k].tolist()])


@pytest.mark.parametrize("shape", [(3000, 3, 4), (60, 40, 40), (6, 400, 450)])
def test_threads_change_nothing(shape):
    costs, supply, demand = problems(*shape)
    one, many = (ft.solve_many(np.round(costs * 3), supply, demand, threads=t) for t in (1, 5))
    for name in "objective", "cost", "plan":
        np.testing.assert_array_equal(getattr(one, name), getattr(many, name))


def test_a_length_of_one_broadcasts_and_none_is_allowed():
    costs, supply, demand = problems(9)
    shared = ft.solve_many(costs, supply[:1], demand[:1])
    copied = ft.solve_many(costs, supply[[0] * 9], demand[[0] * 9])
    np.testing.assert_array_equal(shared.cost, copied.cost)
    assert ft.solve_many(costs[:0], supply[:1], demand[:0]).plan.shape == (0, 3, 4)
    with pytest.raises(ft.InputError, match="hold 9, 2 and 9 problems"):
        ft.solve_many(costs, supply[:2], demand)


@pytest.mark.parametrize("lazy", [False, True])
def test_the_first_invalid_problem_is_named(lazy):
    costs, supply, demand = problems(5000)
    costs[3217, 1, 2] = [4, 3, 2, 1]
    supply[4900, 0] = 0 if lazy else -1
    message = "problem 3217, costs[3217, 1, 2]: corners must not decrease, got [4, 3, 2, 1]"
    with pytest.raises(ft.InputError, match=re.escape(message)):
        np.asarray(
            ft.solve_many(da.from_array(costs, 1000) if lazy else costs, supply, demand).cost
        )


def test_reusing_the_input_arrays_cannot_mislead():
    costs = np.array([[[1.0, 5], [5, 1]]])
    batch = ft.solve_many(costs, [[1, 1]], [[1, 1]])
    costs[0, 0, 0] = 50
    assert batch.plan.tolist() == [[[1, 0], [0, 1]]]
    with pytest.raises(ft.InputError, match="have changed"):
        batch[0]


def test_dask_arrays_are_solved_lazily_whatever_their_chunks():
    costs, supply, demand = problems(500)
    expected = ft.solve_many(costs, supply[:1], demand)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed too soon")):
        arrays = da.from_array(costs, (70, 2, 3, 1)), supply[:1], da.from_array(demand, 33)
        batch = ft.solve_many(*arrays)
        assert batch.plan.chunks[0][0] == 70
    for name in "objective", "cost", "feasible", "plan":
        np.testing.assert_array_equal(getattr(batch, name).compute(), getattr(expected, name))
    k = int(np.flatnonzero(expected.feasible)[-1])
    assert batch[k] == expected[k]


def test_a_cluster_survives_the_death_of_a_worker(tmp_path):
    costs, supply, demand = problems(4000)
    marker = tmp_path / "killed"

    def load(block, block_id=None):
        time.sleep(0.02)
        if block_id[0] == 20 and not marker.exists():
            marker.write_text(str(os.getpid()))
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return block

    chunks = da.from_array(costs, (100, -1, -1, -1))
    lazy = chunks.map_blocks(load, meta=costs[:0])
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as c,
    ):
        workers = set(c.run(os.getpid).values())
        whole = ft.solve_many(chunks, supply, demand).objective.compute()
        batch = ft.solve_many(lazy, supply, demand)
        objective, plan = dask.compute(batch.objective, batch.plan)
    assert int(marker.read_text()) in workers - {os.getpid()}
    expected = ft.solve_many(costs, supply, demand)
    np.testing.assert_array_equal([whole, objective], [expected.objective] * 2)
    np.testing.assert_array_equal(plan, expected.plan)


@pytest.mark.parametrize("name", ["measures", "fixed_cost", "handling_cost"])
def test_arrays_refuse_further_figures_by_name(name):
    with pytest.raises(ft.InputError, match=f"cannot honour {name}; give a list of Problems"):
        ft.solve_many([[[1]]], [[1]], [[1]], **{name: 1})
    with pytest.raises(TypeError, match="unexpected keyword argument 'colour'"):
        ft.solve_many([[[1]]], [[1]], [[1]], colour=1)

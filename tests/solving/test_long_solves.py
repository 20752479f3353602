import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import fuzzytransport as ft
from support import as_sparse, paper

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX processes")


def road(size, spread=(1, 1)):
    rng = np.random.default_rng(0)
    quantities = (np.outer(rng.integers(1, 99, size), spread) for _ in range(2))
    return ft.Problem(cdist(*rng.random((2, size, 2))), *quantities)


def batch(count):
    rng = np.random.default_rng(0)
    return rng.random((1, 30, 30)), rng.random((count, 30)), rng.random((1, 30))


LONG = {
    "solve": lambda **options: ft.solve(road(2000), start="north-west", **options),
    "feasible": lambda **options: ft.solve(road(1500, (1, 2)), model="feasible", **options),
    "assign": lambda **options: ft.assign(road(3000).costs, **options),
    "batch": lambda **options: ft.solve_many(*batch(100_000), **options),
    "exact": lambda **options: ft.cost_range(road(100, (1, 3)), [0], method="exact", **options),
    "genetic": lambda **options: ft.cost_range(road(100, (1, 3)), [0], **options),
}


@pytest.mark.parametrize("name", [name for name in LONG if name != "genetic"])
def test_no_time_no_answer(name):
    with pytest.raises(ft.TimeLimitError):
        LONG[name](time_limit=0)


def test_a_time_limit_keeps_the_best_feasible_plan():
    problem, plans = road(1000), []
    best = ft.solve(problem)
    for seconds in 0.001 * 1.5 ** np.arange(30):
        try:
            ft.solve(problem, start="north-west", time_limit=seconds)
            break
        except ft.TimeLimitError as error:
            plans += [pickle.loads(pickle.dumps(error)).solution] * (error.solution is not None)
    assert not plans[0].is_optimal
    for plan in plans:
        assert plan.objective >= best.objective
        assert plan.objective == pytest.approx((problem.costs * plan.plan).sum(), rel=1e-12)
        assert plan.plan.min() >= 0
        assert np.array_equal(plan.plan.sum(1) + plan.unused_supply, problem.supply[:, 0])
        assert np.array_equal(plan.plan.sum(0) + plan.unmet_demand, problem.demand[:, 0])


@pytest.mark.parametrize("name", LONG)
def test_ctrl_c_stops_the_work_and_the_next_call_works(name):
    seen = []

    def press(progress):
        seen.append(progress)
        # From another thread, so that the solver itself has to notice.
        if len(seen) == 1:
            threading.Timer(0, signal.raise_signal, [signal.SIGINT]).start()

    # A test run in the background inherits an ignored SIGINT.
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            LONG[name](progress=press)
    finally:
        signal.signal(signal.SIGINT, former)
    assert seen[-1].done != seen[-1].total
    if seen[-1].total is None:
        # Pivots have no total, so count those of a solve that is left alone.
        whole = []
        LONG[name](progress=whole.append)
        assert seen[-1].done < whole[-1].done
    assert ft.solve(paper()).objective == 14180


def test_progress_counts_up_to_its_total_and_may_itself_solve():
    seen = []
    ft.solve_many(
        *batch(9000), progress=lambda p: seen.append((p.done, p.total, ft.solve(paper())))
    )
    done, totals, inner = zip(*seen)
    assert list(done) == sorted(done)
    assert done[0] < done[-1] == 9000
    assert (set(totals), inner[-1].objective) == ({9000}, 14180)


def test_python_threads_solve_at_the_same_time():
    problem, barrier = road(1200), threading.Barrier(2, timeout=60)

    def solve(_):
        waits = [barrier.wait]
        return ft.solve(problem, progress=lambda _: waits and waits.pop()()).objective

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, range(2))) == [ft.solve(problem).objective] * 2


def test_the_gil_is_released():
    data, ticks, interval = batch(5000), 0, sys.getswitchinterval()
    worker = threading.Thread(target=lambda: ft.solve_many(*data, threads=1))
    # With no forced switches, this thread runs again only if the worker lets go.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        while worker.is_alive():
            worker.join(0.001)
            ticks += 1
    finally:
        sys.setswitchinterval(interval)
    assert ticks > 10


def objectives(size):
    return ft.solve(road(size), threads=2).objective, ft.solve_many(
        *batch(99), threads=2
    ).cost.sum()


@posix
def test_a_forked_child_works_after_its_parent_used_threads():
    expected = objectives(1000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(objectives, [1000]).get(60) == expected


def test_problems_and_results_pickle():
    def copied(item):
        return pickle.loads(pickle.dumps(item))

    dense = paper()
    for problem in dense, ft.Problem(as_sparse(dense.costs), dense.supply, dense.demand):
        assert copied(problem) == problem
        for model in "ranked", "feasible":
            solution = ft.solve(problem, model=model)
            twice = copied(copied(solution))
            assert (twice, str(twice)) == (solution, str(solution))
            assert ft.solve(problem, model=model, warm_start=twice).objective == solution.objective
    for result in ft.assign(dense.costs), ft.cost_range(dense):
        assert str(copied(result)) == str(result)
    assert copied(ft.solve_many(*batch(3)))[2] == ft.solve_many(*batch(3))[2]
    error = copied(ft.InfeasibleError("no plan", ["a"], ["b"]))
    assert (str(error), error.sources, error.destinations) == ("no plan", ("a",), ("b",))


@pytest.mark.skipif(sys.platform != "linux", reason="needs an enforced cap on memory")
@pytest.mark.parametrize(
    "call",
    [
        "ft.solve(empty(7000, 7000, 2))",
        "ft.solve(empty(7000, 7000), model='feasible')",
        "ft.cost_range(empty(9000, 9000))",
        "ft.solve(empty(1, 10**7))",
        "ft.solve_many(np.zeros((1, 1, 999)), np.ones((10**6, 1)), np.ones((1, 999)))",
        "ft.solve_many(np.zeros((1, 1, 10**7)), [[1]], np.ones((1, 10**7)))",
        "ft.solve(ft.Problem(ft.Routes([], [], [], shape=(10**7,) * 2), *np.zeros((2, 10**7))))",
    ],
)
def test_what_does_not_fit_in_memory_is_refused_and_python_lives(call):
    script = f"""
import resource, numpy as np, fuzzytransport as ft
empty = lambda *shape: ft.Problem(np.zeros(shape), np.ones(shape[0]), np.ones(shape[1]))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 10**9,) * 2)
try:
    {call}
except MemoryError:
    print(ft.assign([[3]]).objective)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stdout == "3.0\n", run.stderr

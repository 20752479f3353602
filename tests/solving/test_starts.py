"""Which start runs, what is said of it, and problems that are large enough to reach each."""

import pickle
import re
from pathlib import Path

import numpy as np
import ot
import pytest

import fuzzytransport as ft
from soak_starts import CASES, TEXTBOOK, every_verb, roads, start_of, tableau

ROOT = Path(__file__).parents[2]
# Judging these takes seconds, so only the soak does.
LARGE = {"shortlist-pairs", "shortlist", "shortlist-cost-scaling", "coarsening"}


@pytest.mark.parametrize("name", CASES)
def test_each_start_is_reached_and_every_verb_works_there(name):
    rng = np.random.default_rng(0)
    problem = CASES[name](rng)
    starts = [start_of(ft.solve(problem))] if name in LARGE else [*every_verb(rng, problem)]
    assert starts[0] == name


def test_the_soak_and_the_docs_know_every_start():
    code = (ROOT / "rust/core/src/flow/start/select.rs").read_text("utf-8")
    listed = {*re.findall(r'"([a-z-]+)"', code), *TEXTBOOK}
    section = (ROOT / "docs/architecture.md").read_text("utf-8").split("## The starts")[1]
    cells = re.findall(r"^\| (`.*?) \|", section.split("\n## ")[0], re.MULTILINE)
    assert listed == {*re.findall("[a-z-]+", " ".join(cells))}
    assert listed == {*CASES, *TEXTBOOK, "warm", "layers", "batch-guess"}


def test_the_statistics_count_the_work_and_survive_pickling():
    problem = ft.Problem([[9, 1], [1, 9]], [5, 6], [4, 7])
    solution = ft.solve(problem, start="north-west")
    # One pass finds the entering route, and one proves the optimum.
    assert solution.stats[:3] == ("north-west", 1, 2)
    assert solution.stats[3] > 0
    assert pickle.loads(pickle.dumps(solution)).stats == solution.stats
    assert ft.solve(problem, warm_start=solution).stats[:3] == ("warm", 0, 1)
    assert start_of(ft.solve(problem, model="feasible")) == "layers"
    assert [start_of(ft.solve(problem, start=x)) for x in TEXTBOOK] == TEXTBOOK
    assert ft.solve_many([problem])[0].stats[::3] == ("greedy", None)


@pytest.mark.parametrize("size", [667, 1500])
def test_the_best_case_of_a_network_has_more_nodes_than_have_routes(size):
    heads = np.random.default_rng(0).integers(size, size=4 * size)
    routes = np.tile(np.arange(size), 4), heads, np.ones(4 * size)
    network = ft.Network(*routes, [(2, 3, 4)] * size, [(1, 2, 3)] * size, capacity=4)
    # At best, every node serves itself.
    assert ft.cost_range(network, [0], time_limit=0.01).best[0] == 0


@pytest.mark.parametrize("is_turned", [False, True])
def test_a_long_chain_is_served_by_its_start(is_turned):
    size, order = 60_000, -1 if is_turned else 1
    steps, one_end = np.arange(size), np.r_[size, np.zeros(size)]
    ends, sides = [steps, steps + 1][::order], [one_end, 1.0 * (one_end == 0)][::order]
    solution = ft.solve(ft.Network(*ends, np.ones(size), *sides))
    assert solution.objective == size * (size + 1) / 2
    assert solution.stats[:2] == ("shortest-path-tree", 0)


def test_a_start_that_is_stopped_offers_no_plan_of_its_relaxation():
    # On a plateau, the first tree is a whole plan of the problem without its capacities.
    rng = np.random.default_rng(0)
    problem = tableau(rng, np.minimum(rng.random((300, 300)), 0.05), capacity=0.25)
    for seconds in 1e-4 * 1.5 ** np.arange(20):
        try:
            ft.solve(problem, time_limit=seconds)
            break
        except ft.TimeLimitError as error:
            best = error.solution
        assert best is None or best.plan.max() <= problem.capacity.max()


TARIFFS = {
    "additive": lambda rng, n: np.add.outer(*rng.uniform(1, 100, (2, n))),
    "capped": lambda rng, n: 1000 * np.minimum(roads(rng, n), 0.04),
    "zones": lambda rng, n: rng.integers(1, 99, (9, 9))[np.ix_(*rng.integers(9, size=(2, n)))],
    "periods": lambda rng, n: np.maximum(x := np.subtract.outer(*[np.arange(n)] * 2), -3 * x),
}
NOISES = {
    "cents": lambda rng, x: np.round(1.0837 * x, 2),
    "fees": lambda rng, x: x + np.add.outer(*rng.uniform(0, 50, (2, len(x)))),
    "discounts": lambda rng, x: np.where(rng.random(x.shape) < 0.003, 0.8 * x, x),
}


@pytest.mark.parametrize("spare", [1, 1.2, 0.9])
@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("tariff", TARIFFS)
def test_ties_and_near_ties_take_few_passes(tariff, noise, spare):
    rng, size = np.random.default_rng(1), 450
    costs = NOISES[noise](rng, TARIFFS[tariff](rng, size))
    demand = rng.integers(50, 500, size).astype(float)
    supply = np.rint(spare * rng.permutation(demand))
    solution, extra = ft.solve(ft.Problem(costs, supply, demand)), supply.sum() - demand.sum()
    balanced = np.r_[supply, max(-extra, 0)], np.r_[demand, max(extra, 0)], np.pad(costs, (0, 1))
    assert solution.objective == pytest.approx(ot.emd2(*balanced), rel=1e-12)
    assert solution.stats.passes <= 12

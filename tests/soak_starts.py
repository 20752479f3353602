"""For each start, a fuzzy problem that is large enough to reach it, sent through every verb."""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

import fuzzytransport as ft
from soak_draws import one_of
from soak_flows import assert_range, assert_sensitivity, changed, judge


def tableau(rng, costs, **terms):
    supply, demand = (rng.integers(1, 20, count) * 1.0 for count in costs.shape)
    return ft.Problem(costs, 1.5 * supply, demand, **terms)


def pairs(costs):
    return ft.Problem(costs, *map(np.ones, costs.shape))


def roads(rng, size):
    return cdist(*rng.random((2, size, 2)))


def band(rng, size):
    rows = np.repeat(np.arange(size), 3)
    columns = rows + np.tile([0, 1, 2], size)
    flows = rng.integers(1, 9, len(rows))
    costs = ft.Routes(rows, columns, rng.random(len(rows)), shape=(size, size + 2))
    return ft.Problem(costs, np.bincount(rows, flows), np.bincount(columns, flows))


def graph(rng, size, senders, receivers, **terms):
    """A ring with three short cuts from each node."""
    tails = np.tile(np.arange(size), 4)
    heads = np.r_[np.roll(tails[:size], -1), rng.integers(size, size=3 * size)]
    supply, demand = np.zeros((2, size))
    supply[rng.permutation(size)[:senders]] = 2 * -(-receivers // senders)
    demand[rng.permutation(size)[:receivers]] = 2 * -(-receivers // senders) * senders // receivers
    return ft.Network(tails, heads, rng.integers(1, 20, len(tails)), supply, demand, **terms)


# By the name of the start that `solve` picks.
CASES = {
    "narrow": lambda rng: band(rng, 1100),
    "shortest-path-tree": lambda rng: graph(rng, 300, 1, 100),
    "shortest-paths": lambda rng: graph(rng, 400, 3, 3, capacity=2),
    "cost-scaling": lambda rng: graph(rng, 2100, 700, 700, capacity=4),
    "artificial": lambda rng: graph(rng, 700, 200, 200, capacity=4),
    "shortlist-cost-scaling": lambda rng: tableau(rng, rng.random((740, 70)), capacity=0.125),
    "relaxation": lambda rng: tableau(rng, rng.random((40, 40)), capacity=9, shortage_cost=0.2),
    "multiscale": lambda rng: tableau(rng, ft.Distances(*rng.random((2, 200, 2)))),
    "augmenting-paths": lambda rng: pairs(rng.random((40, 50))),
    "shortlist-pairs": lambda rng: pairs(rng.integers(10**6, size=(570, 570))),
    "coarsening": lambda rng: tableau(rng, roads(rng, 240)),
    "matrix-scaling": lambda rng: tableau(rng, rng.random((30, 30))),
    "greedy": lambda rng: tableau(rng, rng.random((6, 6))),
    "shortlist": lambda rng: tableau(rng, rng.random((240, 240))),
}
TEXTBOOK = ["vogel", "least-cost", "north-west", "row-minimum", "russell"]


def start_of(solution):
    return solution.stats.start


def as_matrix(problem):
    is_computed = isinstance(problem.costs, ft.Distances)
    return replace(problem, costs=problem.costs.to_matrix()) if is_computed else problem


def blurred(problem):
    """Each figure as a trapezoid whose mean is that figure."""

    def blur(_, values):
        return values[..., None] * [0.75, 1, 1, 1.25]

    if not isinstance(costs := problem.costs, ft.Distances):
        return changed(problem, blur)
    rated = replace(costs, rate=blur("", np.array(1.0)))
    return ft.Problem(rated, blur("", problem.supply), blur("", problem.demand))


def every_verb(rng, crisp):
    """Judge what each verb says of the blurred problem, and yield the starts that were seen."""
    problem, listed = blurred(crisp), as_matrix(crisp)
    solution = judge(listed, lambda: ft.solve(crisp))
    assert solution, "these problems have a plan"
    yield start_of(solution)
    fuzzy = ft.solve(problem)
    near = fuzzy.objective * np.array([1 - 1e-12, 1 + 1e-12])
    assert near[0] <= solution.objective <= near[1]
    yield start_of(judge(listed, lambda: ft.solve(crisp, warm_start=solution)))
    assert ft.solve_many([problem])[0].shipments == fuzzy.shipments
    assert ft.evaluate(problem, fuzzy).is_optimal
    assert_sensitivity(rng, ft.solve(listed), 1)
    span = ft.cost_range(problem, [1, 0], time_limit=0.05, threads=1)
    assert_range(rng, span, 1, as_matrix)
    found = ft.assess(fuzzy, threads=1, time_limit=2)
    assert found.likely is None or near[0] <= found.likely <= near[1]
    if found.span:
        np.testing.assert_allclose(found.span.best[[2, 0]], span.best, rtol=1e-12)
    if crisp.capacity is None:
        nested = ft.solve(problem, model="feasible")
        yield start_of(nested)
        # Each corner is the crisp problem to scale, so its optimum is too.
        scaled = solution.objective * np.array([0.75, 1, 1, 1.25]) ** 2
        np.testing.assert_allclose(nested.cost.corners, scaled, rtol=1e-11)
    if crisp.capacity is None and not isinstance(crisp, ft.Network):
        start = one_of(rng, TEXTBOOK)
        yield start_of(judge(listed, lambda: ft.solve(listed, start=start)))


def start_trial(seed, _):
    """Run one problem. Returns the start that `solve` picked, and that there was a plan."""
    rng = np.random.default_rng([seed, 2])
    start, *_ = every_verb(rng, [*CASES.values()][seed % len(CASES)](rng))
    return start, True

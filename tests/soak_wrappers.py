"""The entry points that are built on a solve, each held to a solution that was judged exactly."""

import io
import json

import networkx as nx
import numpy as np

import fuzzytransport as ft
from certificates import exact
from fuzzytransport import compat
from fuzzytransport.cli.lines import solve_lines
from soak_flows import gross, rounding_in


def each(rng, solution):
    batch = ft.solve_many([ft.Problem([[1]], [1], [1]), solution.problem])
    assert batch[1].shipments == solution.shipments
    assert batch.objective[1] == solution.objective


def streamed(rng, solution):
    problem, answer = solution.problem, io.BytesIO()
    record = {name: getattr(problem, name).tolist() for name in ("costs", "supply", "demand")}
    line = json.dumps(record | {"maximize": problem.maximize}).replace("Infinity", "null")
    assert not solve_lines(io.BufferedReader(io.BytesIO(line.encode())), [answer], None, {}, {})
    found, plan = json.loads(answer.getvalue()), np.zeros(problem.shape)
    for shipment in found["shipments"]:
        plan[shipment["source"], shipment["destination"]] = shipment["quantity"]
    assert np.array_equal(plan, solution.plan)
    assert found["objective"] == solution.objective


def evaluated(rng, solution):
    evaluation = ft.evaluate(solution.problem, solution.plan)
    assert not evaluation.violations
    assert not evaluation.changes
    # It rounds each product before adding them, so terms that cancel leave their rounding behind.
    assert abs(evaluation.objective - solution.objective) <= 2**-51 * gross(solution)


def assessed(rng, solution):
    """Without uncertainty, the likely optimum is the optimum, and the plan is always the best."""
    assessment = ft.assess(solution, threads=1)
    assert abs(assessment.likely - solution.objective) <= rounding_in(solution)
    assert assessment.optimal_from == 0
    assert not assessment.drivers


def like_pot(rng, solution):
    """The plan's own sums are quantities that balance, and it is optimal for them too."""
    plan, sign = solution.plan, -1 if solution.problem.maximize else 1
    costs = np.where(np.isfinite(solution.problem.costs), sign * solution.problem.costs, np.inf)
    if plan.any() and np.isfinite(costs).all():
        found = compat.emd2(plan.sum(1), plan.sum(0), costs, check_marginals=False)
        assert abs(sign * found - solution.objective) <= rounding_in(solution)


def like_networkx(rng, solution):
    (m, _), plan, costs = solution.problem.shape, solution.plan, solution.problem.costs
    if costs.size < 1000 and not (plan % 1).any():
        graph, sign = nx.DiGraph(), -1 if solution.problem.maximize else 1
        graph.add_nodes_from(enumerate({"demand": x} for x in [*-plan.sum(1), *plan.sum(0)]))
        cells = np.argwhere(np.isfinite(costs)).tolist()
        graph.add_weighted_edges_from((i, m + j, sign * costs[i, j]) for i, j in cells)
        found = compat.min_cost_flow_cost(graph)
        assert abs(sign * found - solution.objective) <= rounding_in(solution)


def assert_like_scipy(costs, pairs):
    """Its pairs may be others than ours, but only if they are as good."""
    maximize = pairs.solution.problem.maximize
    given = np.where(np.isfinite(costs), costs, -np.inf if maximize else np.inf)
    theirs = costs[compat.linear_sum_assignment(given, maximize)].tolist()
    ours = costs[pairs.rows, pairs.columns].tolist()
    gap = sum(map(exact, theirs)) - sum(map(exact, ours))
    assert len(theirs) == len(ours)
    assert abs(gap) <= sum(exact(abs(x)) for x in theirs + ours) >> 46


WRAPPERS = [each, streamed, evaluated, assessed, like_pot, like_networkx]

"""Handling costs, throughputs and minima at sites, judged by a linear program."""

import pickle
import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import fuzzytransport as ft
from fuzzytransport.display.content.plan_tables import objective_parts
from site_cases import KINDS, MEAN, Program, random_problem, solved

every_kind = pytest.mark.parametrize("kind", KINDS)


def near(x):
    return pytest.approx(x, abs=1e-7, nan_ok=True)


@every_kind
@pytest.mark.parametrize("weights", [MEAN, (0, 0, 0.5, 0.5)])
def test_the_optimum_is_that_of_a_linear_program(kind, weights):
    problems = [random_problem(seed, kind) for seed in range(120)]
    batch, count = ft.solve_many(problems, ranking=weights), 0
    for k, problem in enumerate(problems):
        program = Program(problem, weights)
        best = program.optimum()
        assert batch.objective[k] == near(best)
        if not np.isfinite(best):
            with pytest.raises(ft.InfeasibleError if np.isnan(best) else ft.UnboundedError):
                ft.solve(problem, ranking=weights)
            continue
        solution, count = ft.solve(problem, ranking=weights), count + 1
        assert solution.objective == near(best)
        assert program.admits(point := program.point(solution))
        assert program.sign * (program.costs @ point + program.prices @ program.whole) == near(best)
        assert sum(objective_parts(solution).values() or [best]) == near(best)
        assert batch.cost[k] == near(solution.cost.corners)
        assert batch[k] == solution == pickle.loads(pickle.dumps(solution))
        if not k % 2 and kind != "points":
            assert solution.cost.corners == near([best] * 4)
    assert count > 40


@every_kind
def test_uniqueness_and_potentials(kind):
    verdicts = set()
    for solution in solved(kind, range(100)):
        program, flows = Program(solution.problem), solution.flows.ravel()
        point = program.point(solution)
        aim, within = np.random.default_rng(0).random(len(point)), program.costs @ point + 1e-10
        ends = [program.run(x, within=within) for x in (aim, -aim)]
        assert solution.is_unique == all(
            not x.status and np.allclose(x.x, point, atol=1e-5) for x in ends
        )
        verdicts.add(solution.is_unique)
        reduced = program.freight - solution.u[program.tails] - solution.v[program.heads]
        moves, gain = program.leaving.any(0), -program.sign * reduced
        assert (gain[moves & (flows < program.high[: len(flows)] - 1e-9)] < 1e-9).all()
        assert (gain[moves & (flows > program.low[: len(flows)] + 1e-9)] > -1e-9).all()
    assert verdicts >= {True, kind == "points"}


@every_kind
def test_a_warm_start_is_used_and_changes_no_optimum(kind):
    for solution in solved(kind, range(40)):
        again = ft.solve(solution.problem, warm_start=solution)
        assert (again.stats.start, again.objective) == ("warm", near(solution.objective))
        for handling in None, np.arange(solution.problem.shape[0]):
            other = replace(solution.problem, handling_cost=handling)
            if np.isfinite(best := Program(other).optimum()):
                assert ft.solve(other, warm_start=solution).objective == near(best)


@every_kind
def test_the_figures_of_a_bottleneck_add_up_and_name_each_rule(kind):
    named = set()
    for problem in (random_problem(seed, kind) for seed in range(250)):
        if np.isnan(ft.solve_many([problem]).objective[0]):
            with pytest.raises(ft.InfeasibleError) as caught:
                ft.solve(problem)
            parts = re.split(", but | is above ", str(caught.value))
            burden, relief = (re.findall(r"(\w+) of (\d+\.?\d*)", x) for x in parts)
            gap = sum(float(x) for _, x in burden) - sum(float(x) for _, x in relief)
            assert caught.value.missing == near(gap), parts
            named |= {name for name, _ in burden + relief}
    assert named >= {"minimum_sent", "minimum_received", *["throughput"] * (kind == "network")}


def depot(**options):
    ends = ["Leeds", "Hull", "Hull"], ["Hull", "Oslo", "Lyon"]
    return ft.Network(*ends, [2, 4, 5], {"Leeds": 20}, {"Oslo": 6, "Lyon": 4}, **options)


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        (depot(throughput={"Hull": 7}), "only a throughput of 7 at node Hull; 3 missing"),
        (depot(minimum_sent={"Hull": 12}), "a minimum_sent of 12 at node Hull must be"),
        (
            depot(minimum_sent={"Hull": 9}, throughput={"Hull": 8}, shortage_cost=9),
            "a minimum_sent of 9 at node Hull must be .* a throughput of 8 at node Hull",
        ),
        (
            ft.Problem(
                [[1, 2]],
                [5],
                [4, 4],
                ["Leeds"],
                ["Oslo", "Lyon"],
                minimum_received=3,
                shortage_cost=9,
            ),
            "a minimum_received of 6 at destinations Oslo, Lyon must be met, but there is only a "
            "supply of 5 at source Leeds; 1 missing. To get a plan, lower those minimums",
        ),
        (
            ft.Problem([[1]], [5], [9], ["Leeds"], minimum_sent=6),
            "a minimum_sent of 6 at source Leeds is above its supply of 5",
        ),
    ],
)
def test_no_plan_names_the_site_and_the_rule(problem, text):
    with pytest.raises(ft.InfeasibleError, match=text) as caught:
        ft.solve(problem)
    assert not caught.value.routes


def test_a_loop_that_gains_by_its_handling_names_each_node_once():
    with pytest.raises(ft.UnboundedError, match="the loop A to B to A costs"):
        ft.solve(ft.Network(["A", "B"], ["B", "A"], [1, 1], {}, {}, handling_cost=-2))


@pytest.mark.parametrize("name", ["handling_cost", "minimum_sent"])
def test_a_figure_that_would_overflow_is_refused(name):
    with pytest.raises(ft.InputError, match=f"{name} is so large"):
        depot(**{name: 1e306})


@pytest.mark.parametrize("as_network", [False, True])
def test_a_site_at_its_minimum_ships_that_trapezoid(as_network):
    least, handling = (2, 3, 3, 4), (1, 2, 2, 3)
    problem = ft.Problem(
        [[1], [9]], [(8, 10, 12), 20], [10], minimum_sent=[0, least], handling_cost=[0, handling]
    )
    if as_network:
        figures = {"minimum_sent": {1: least}, "handling_cost": {1: handling}}
        problem = ft.Network([0, 1], [2, 2], [1, 9], [(8, 10, 12), 20, 0], [0, 0, 10], **figures)
    solution = ft.solve(problem)
    assert solution.allocations[:2, -1].tolist() == [[6, 7, 7, 8], [2, 3, 3, 4]]
    assert solution.cost.corners == (6 + 2 * 10, 40, 40, 8 + 4 * 12)
    assert objective_parts(solution) == {"Route cost": 34, "Handling cost": 6}


def test_a_matrix_is_not_copied():
    rng = np.random.default_rng(0)
    costs, sides = rng.random((400, 400)), ([12] * 400, [10] * 400)
    problem = ft.Problem(costs, *sides, handling_cost=rng.random(400), minimum_sent=8)
    tracemalloc.start()
    solution = ft.solve(problem)
    assert solution.unused_supply.max() == 4
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < costs.nbytes / 4


@every_kind
def test_evaluate_costs_a_plan_and_finds_what_it_breaks(kind):
    rules = set()
    for solution in solved(kind, range(80)):
        problem = solution.problem
        same = ft.evaluate(problem, solution)
        assert (same.is_optimal, same.objective) == (True, near(solution.objective))
        names = (
            "handling_cost",
            "minimum_sent",
            "minimum_received",
            *["throughput"] * (kind == "network"),
        )
        try:
            free = ft.solve(replace(problem, **dict.fromkeys(names)))
        except ft.UnboundedError:
            continue
        judged, program = ft.evaluate(problem, free.flows), Program(problem)
        program.low[: free.flows.size] = program.high[: free.flows.size] = free.flows.ravel()
        assert judged.is_feasible == np.isfinite(cost := program.optimum())
        if judged.is_feasible:
            assert judged.objective == near(cost)
            assert judged.saving == near(abs(cost - solution.objective))
        rules |= {x.rule for x in judged.violations}
    assert rules == set(names[1:])


def test_a_broken_rule_is_told_in_words():
    problem = depot(throughput={"Hull": 7}, handling_cost={"Hull": 1}, shortage_cost=20)
    judged = ft.evaluate(problem, [10, 6, 4])
    assert "Throughput at Hull 10 7 3" in " ".join(str(judged).split())
    assert [x.cost_change for x in judged.changes] == [-6, -18]


@pytest.mark.parametrize("kind", ["matrix", "network"])
def test_the_plan_stays_optimal_to_the_ends_of_each_interval(kind):
    for solution in solved(kind, range(0, 50, 2)):
        found, program = ft.sensitivity(solution), Program(solution.problem)
        point = program.point(solution)
        assert (np.isnan(found.lower.ravel()) == ~program.is_open).all()
        for k in np.flatnonzero(program.is_open)[::3]:
            for end in found.lower.flat[k], found.upper.flat[k]:
                costs = program.costs.copy()
                costs[k] += program.sign * (np.clip(end, -99, 99) - program.freight[k])
                assert program.run(costs).fun == near(costs @ point)

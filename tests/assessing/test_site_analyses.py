"""Ranges, assessments, hedges, simulations and DIMACS of problems with figures of sites."""

import itertools
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import fuzzytransport as ft
from fuzzytransport._data.figures import AT_SITES
from site_cases import KINDS, Program, random_problem, solved

every_kind = pytest.mark.parametrize("kind", KINDS)


def near(x, within=1e-7):
    return pytest.approx(x, abs=within, nan_ok=True)


def changed(problem, name, index, value):
    values = np.array(getattr(problem, name))
    values[index] = value
    return replace(problem, **{name: values})


@every_kind
def test_each_end_of_the_range_is_the_optimum_of_its_scenario(kind):
    for solution in solved(kind, range(1, 40, 2), shortage_cost=12):
        problem, span = solution.problem, ft.cost_range(solution.problem, [0])
        assert Program(span.best_scenario(0)).optimum() == near(span.best[0])
        assert Program(span.worst_scenario(0)).optimum() == near(span.worst[0])
        sign, drawn = -1 if problem.maximize else 1, ft.simulate(problem, samples=50, correlation=1)
        costs = sign * drawn.cost[np.isfinite(drawn.cost)]
        assert (costs >= sign * span.best[0] - 1e-9).all()
        assert (costs <= sign * span.ceiling[0] + 1e-9).all()


def test_the_worst_case_of_a_tableau_with_handling_costs_is_proved():
    rng = np.random.default_rng(0)
    costs, handling = rng.integers(1, 30, (20, 20)), rng.integers(0, 9, (20, 1)) + np.array([0, 2])
    sides = rng.integers(9, 20, (2, 20, 1)) + np.array([0, 6])
    span = ft.cost_range(ft.Problem(costs, *sides, handling_cost=handling), [0], method="exact")
    assert Program(span.worst_scenario(0)).optimum() == near(span.worst[0])


@every_kind
def test_drivers_name_the_figure_and_marginals_are_rates(kind):
    named = set()
    for solution in solved(
        kind, range(90 if kind == "network" else 45), fuzzy=AT_SITES, shortage_cost=12
    ):
        problem, found = solution.problem, ft.assess(solution)
        for driver in found.drivers:
            site = driver.destination if driver.source is None else driver.source
            assert [driver.low, driver.high] == [*getattr(problem, driver.figure)[site, ::3]]
            for value, optimum in (driver.low, driver.at_low), (driver.high, driver.at_high):
                assert Program(changed(problem, driver.figure, site, value)).optimum() == near(
                    optimum
                )
            named.add(driver.figure)
        for name, rates in ("supply", found.marginal_supply), ("demand", found.marginal_demand):
            more = Program(changed(problem, name, -1, getattr(problem, name)[-1] + 1e-3)).optimum()
            rate = rates[-1] if np.isfinite(rates[-1]) else np.nan
            assert (more - solution.objective) / 1e-3 == near(rate, 1e-4)
        assert str(found)
    assert named == {*AT_SITES} - ({"throughput"} if kind != "network" else set())


@every_kind
def test_a_plan_is_firm_from_the_level_at_which_no_handling_costs_upset_it(kind):
    def stays_optimal(solution, alpha):
        a, b, c, d = solution.problem.handling_cost.T
        for ends in itertools.product(*zip(a + alpha * (b - a), d + alpha * (c - d))):
            program = Program(replace(solution.problem, handling_cost=list(ends)))
            best = program.run()
            if best.status or best.fun < program.costs @ program.point(solution) - 1e-9:
                return False
        return True

    levels = set()
    for solution in solved(kind, range(60), fuzzy=["handling_cost"]):
        if solution.problem.handling_cost is not None and solution.problem.shape[0] < 5:
            found = ft.assess(solution)
            levels.add(alpha := found.optimal_from)
            assert alpha is None or stays_optimal(solution, alpha)
            if alpha != 0 and found.optimal_from_is_exact:
                assert not stays_optimal(solution, 1 if alpha is None else alpha - 1e-3)
    assert len(levels) > 1


def test_a_shortage_is_put_down_to_the_site_at_its_throughput():
    ends = ["Leeds", "Hull"], ["Hull", "Oslo"]
    network = ft.Network(
        *ends, [1, 1], {"Leeds": 20}, {"Oslo": 9}, throughput={"Hull": (6, 12, 14)}
    )
    found = ft.assess(ft.solve(network))
    lack = found.shortfall
    assert (found.covered_from, lack.amount, lack.unmet_demand.tolist()) == (0.5, 3, [0, 0, 3])
    assert (lack.destinations, lack.sources, lack.routes) == (("Oslo",), ("Hull",), ())


@every_kind
def test_each_simulated_cost_is_the_optimum_of_its_scenario(kind):
    for solution in solved(kind, range(1, 30, 2)):
        problem, rho = solution.problem, int(kind == "points")
        found = ft.simulate(problem, samples=4, correlation={"costs": rho})
        optima = [Program(found.scenario(k)).optimum() for k in range(4)]
        assert found.cost == near([x if np.isfinite(x) else np.nan for x in optima])
        assert all(Program(problem).is_open[x.route] for x in found.routes)


@every_kind
def test_a_fixed_plan_pays_the_handling_cost_that_was_drawn_for_each_site(kind):
    for solution in solved(kind, range(20), fuzzy=["handling_cost"]):
        kept = ft.simulate(solution.problem, solution, samples=3)
        costs = [ft.evaluate(kept.scenario(k), solution.flows).objective for k in range(3)]
        assert kept.cost == near(costs)


def test_what_a_simulation_cannot_draw_is_refused():
    points = ft.Distances([[0, 0]], [[0, 1], [0, 2]], rate=(1, 3))
    problem = ft.Problem(points, [5], [2, 2], handling_cost=1)
    drawn = ft.simulate(problem, samples=5).scenario(3).costs
    assert drawn[0, 1] == near(2 * drawn[0, 0])
    with pytest.raises(ft.InputError, match="cannot honour handling_cost; between points"):
        ft.simulate(replace(problem, handling_cost=(1, 2)))
    profit = ft.Problem([[9]], [5], [5], handling_cost=(1, 2), maximize=True)
    with pytest.raises(ft.InputError, match="needs a symmetric ranking"):
        ft.simulate(profit, ranking=(0, 0, 0.5, 0.5))


@every_kind
def test_with_plain_quantities_a_hedge_is_the_optimum(kind):
    for problem in (random_problem(x, kind, fuzzy=AT_SITES, shortage_cost=12) for x in range(40)):
        if np.isfinite(best := Program(problem).optimum()):
            found = ft.hedge(problem)
            assert (found.objective, found.saving) == (near(best), near(0))
        else:
            with pytest.raises(ft.InfeasibleError if np.isnan(best) else ft.UnboundedError):
                ft.hedge(problem)


@pytest.mark.parametrize("kind", ["matrix", "network"])
def test_a_hedge_keeps_the_limits_and_takes_handling_as_a_part_of_the_freight(kind):
    for solution in solved(kind, range(30), fuzzy=["supply", "demand"], shortage_cost=12):
        problem, program = solution.problem, Program(solution.problem)
        costs = problem.costs + program.sign * program.handling.reshape(problem.costs.shape)
        found, folded = map(ft.hedge, (problem, replace(problem, costs=costs, handling_cost=None)))
        assert found.objective == near(folded.objective, 1e-3)
        sent = program.rows[:, : found.flows.size] @ found.flows.ravel()
        assert (sent <= program.limits + 1e-7).all()


@pytest.mark.parametrize(("least", "sent"), [(0, 120), (130, 130)])
def test_a_hedge_counts_the_handling_and_keeps_a_minimum(least, sent):
    problem = ft.Problem([[4]], [200], [(80, 100, 140)], shortage_cost=40, handling_cost=6)
    found = ft.hedge(replace(problem, minimum_received=least))
    assert found.plan[0, 0] == near(sent, 1e-4)
    assert found.objective == near(10 * sent + 40 * (140 - sent) ** 2 / 160, 1e-4)


@pytest.mark.parametrize("kind", ["matrix", "routes", "network"])
def test_dimacs_has_the_same_optimum(kind, tmp_path):
    for solution in solved(kind, range(25)):
        ft.write(solution.problem, path := tmp_path / "out.min")
        lines = [x.split() for x in path.read_text().splitlines()]
        tails, heads, low, high, costs = np.array([x[1:] for x in lines if x[0] == "a"], float).T
        balances = np.zeros(next(int(x[2]) for x in lines if x[0] == "p") + 1)
        for _, node, amount in (x for x in lines if x[0] == "n"):
            balances[int(node)] = float(amount)
        nodes = np.arange(len(balances))[:, None]
        rows = 1 * (nodes == tails) - (nodes == heads)
        found = linprog(costs, A_eq=rows, b_eq=balances, bounds=np.c_[low, high])
        assert found.fun / Fraction(lines[1][-1]) == near(solution.objective)

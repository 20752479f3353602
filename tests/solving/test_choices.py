"""Choices of yes or no, judged by trying them all."""

import pickle
import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest

import fuzzytransport as ft
from choices import CHOICES, COMBINATIONS, KINDS, Judge, draw, hard
from fuzzytransport._models.choices import contest, highs
from fuzzytransport._models.choices.searches import Found, Search
from fuzzytransport.solution import plan_of

AT_SITES = "handling_cost", "throughput", "minimum_sent", "minimum_received"
OTHERS = "capacity", "minimum", "shortage_cost", "surplus_cost", *AT_SITES
# The second site alone costs 20 + 6 · 3 + 4 · 1, the first 30 + 6 + 8, and both 50 + 6 + 4.
SITES = ft.Problem([[1, 2], [3, 1]], [10, 10], [6, 4], ["Leeds", "Graz"], opening_cost=[30, 20])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("names", COMBINATIONS, ids="+".join)
def test_the_optimum_is_that_of_trying_every_choice(names, kind):
    problem = draw(3 * COMBINATIONS.index(names) + KINDS.index(kind), kind, names, OTHERS)
    judge = Judge(problem)
    if (best := judge.optimum()) is None:
        with pytest.raises(ft.InfeasibleError):
            ft.solve(problem)
        return
    solution = ft.solve(problem)
    assert solution.is_optimal
    found = solution.objective, judge.cost_of(solution.flows), *solution.cost.corners
    assert (solution.bound, *found) == pytest.approx([best] * 7, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("seed", range(18))
def test_a_hedge_is_the_best_hedge_of_any_choices(seed):
    names = COMBINATIONS[seed * 7 % 63]
    crisp = draw(seed, KINDS[seed % 3], names, OTHERS[:2] + AT_SITES)
    spread = {"supply": np.outer(crisp.supply, [0.9, 1, 1.2]), "shortage_cost": 25}
    spread["demand"] = np.outer(crisp.demand, [0.5, 0.9, 1, 1.1])
    # The judge counts loads up to 9 on a tableau.
    shape = (6,) if seed % 3 == 2 else (5,) if seed % 3 else crisp.shape
    crisp = replace(
        crisp,
        capacity=np.minimum(Judge(crisp).figure("capacity", np.prod(shape)), 9).reshape(shape),
    )
    judge, options = Judge(crisp), {"excess_cost": 2, "service": 0.3 if seed % 2 else None}
    bare = replace(crisp, **spread, **dict.fromkeys(names))

    def flow(least, most):
        if (least > most).any():
            return np.inf
        try:
            limited = replace(bare, minimum=least.reshape(shape), capacity=most.reshape(shape))
            return judge.sign * ft.hedge(limited, **options).objective
        except ft.InfeasibleError:
            return np.inf

    problem = replace(crisp, **spread)
    if (best := judge.optimum(flow)) is None:
        with pytest.raises(ft.InfeasibleError):
            ft.hedge(problem, **options)
        return
    hedged = ft.hedge(problem, **options)
    assert hedged.is_optimal
    assert (hedged.objective, hedged.bound) == pytest.approx((best, best), rel=2e-6)
    assert options["service"] or hedged.saving is None or hedged.saving >= -1e-5 * abs(best)


def test_a_hedge_opens_a_site_that_the_ranks_do_not_need():
    sites = {"opening_cost": [50, 50], "shortage_cost": 40}
    problem = ft.Problem([[1], [1]], [100, 100], [(40, 100, 160)], **sites)
    hedged = ft.hedge(problem)
    assert (len(ft.solve(problem).open_sites), len(hedged.open_sites)) == (1, 2)
    # One site leaves 15 short on average; two bring 157, which leaves 3² / 240 short.
    assert (hedged.ranked_objective, hedged.objective) == pytest.approx((750, 258.5))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("reader", ["highs", "glpsol"])
def test_mps_carries_the_whole_numbers(seed, reader, tmp_path):
    problem = draw(seed, KINDS[seed % 3], CHOICES[seed % 4 :] * (seed < 9), OTHERS + AT_SITES)
    ft.write(problem, path := tmp_path / "p.mps")
    if reader == "highs":
        solver = highspy.Highs()
        solver.silent()
        solver.readModel(str(path))
        solver.run()
        is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        found = solver.getObjectiveValue()
    elif shutil.which("glpsol"):
        # It takes the sense from its flags.
        path.write_text(path.read_text().replace("OBJSENSE\n    MAX\n", ""))
        words = ["glpsol", "--freemps", path, "--max" if problem.maximize else "--min"]
        subprocess.run([*words, "-w", tmp_path / "out"], check=True, capture_output=True)
        state = next(x for x in (tmp_path / "out").read_text().splitlines() if x[0] == "s").split()
        is_solved, found = state[4:-1] in (["o"], ["f", "f"]), float(state[-1])
    else:
        pytest.skip("glpsol is not installed")
    assert (found if is_solved else None) == pytest.approx(Judge(problem).optimum(), abs=1e-5)


def test_the_choices_and_their_fuzzy_costs_can_be_read():
    fuzzy = {"opening_cost": [30, (16, 20, 24)], "fixed_cost": (0, 1, 2), "load_size": (3, 5, 7)}
    solution = ft.solve(replace(SITES, **fuzzy))
    assert (solution.open_sites, solution.loads.tolist()) == (("Graz",), [2, 1])
    assert plan_of(solution).further == {"opening_cost": 20, "fixed_cost": 3}
    assert (solution.objective, solution.cost.corners, solution.gap) == (45, (38, 45, 45, 52), 0)
    assert solution.u is solution.is_unique is None
    assert pickle.loads(pickle.dumps(solution)).open_sites == ("Graz",)


@pytest.mark.parametrize("ranking", ["mean", "centroid", "likely", (0.7, 0.1, 0.1, 0.1)])
@pytest.mark.parametrize("seed", range(6))
def test_fuzzy_figures_count_as_their_ranks(seed, ranking):
    crisp = draw(seed, KINDS[seed % 3], CHOICES[2:5] + CHOICES[:1], ["capacity"])
    crisp, shape = replace(crisp, shortage_cost=30), np.array([0.25, 0.5, 1, 2.25])
    shape /= ft.Trapezoid(*shape).rank(ranking)
    names = "opening_cost", "fixed_cost", "load_size", "minimum_if_used"
    fuzzy = replace(crisp, **{x: getattr(crisp, x)[..., None] * shape for x in names})
    found = ft.solve(fuzzy, ranking=ranking)
    assert found.is_optimal
    assert found.objective == pytest.approx(Judge(crisp).optimum())


@pytest.mark.parametrize(("unit", "money"), [(1e-9, 1), (1e12, 1), (1, 1e-12), (0.1, 1e22)])
@pytest.mark.parametrize("seed", range(3))
def test_units_change_nothing(seed, unit, money):
    p = replace(draw(seed, "matrix", CHOICES), shortage_cost=20)
    scaled = {x: getattr(p, x) * unit for x in ("supply", "demand", "load_size", "minimum_if_used")}
    scaled |= {x: getattr(p, x) * money for x in ("opening_cost", "fixed_cost")}
    scaled |= {x: getattr(p, x) * money / unit for x in ("costs", "shortage_cost")}
    found = ft.solve(replace(p, **scaled))
    assert found.is_optimal
    assert found.objective / money == pytest.approx(Judge(p).optimum())


def test_a_trickle_within_a_solvers_tolerance_pays_in_full():
    problem = ft.Problem([[1], [1], [2]], [1e7 - 1, 1e7, 1e7], [1e7], opening_cost=[1, 4e7, 3e6])
    found = ft.solve(problem)
    assert (found.objective, found.open_sites, found.is_optimal) == (1.3e7 + 2, (0, 2), True)


def test_points_choose_as_their_matrix_does():
    rng = np.random.default_rng(0)
    costs = ft.Distances(rng.random((4, 2)), rng.random((6, 2)))
    problem = ft.Problem(costs, [9] * 4, [2] * 6, opening_cost=1, max_open=2, single_source=True)
    found, stored = ft.solve(problem), ft.solve(replace(problem, costs=costs.to_matrix()))
    assert (found.objective, found.open_sites) == (stored.objective, stored.open_sites)


def test_a_loop_runs_to_reach_a_minimum_or_to_gain():
    ends, sides = ([0, 1, 1], [1, 0, 1]), ([1, 0], [0, 1])
    loop = ft.Network(
        *ends, [1, 1, -1], *sides, minimum_if_used=[50, 0, 0], fixed_cost=3, capacity=[99, 99, 4]
    )
    assert ft.solve(loop).flows.tolist() == [50, 49, 4]
    with pytest.raises(ft.InputError, match=r"fixed_cost and minimum_if_used .* the loop 1 to 1"):
        ft.solve(replace(loop, capacity=None))


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"max_open": 1, "minimum_if_used": 1}, "exists: max_open=1 cannot be kept. To get"),
        ({"max_open": 2, "minimum_if_used": 4}, "exists: minimum_if_used cannot be kept. To get"),
        ({"single_source": True, "supply": [5, 5]}, "0 needs 6 by one route.* more than 5"),
        ({"single_source": True, "max_open": 2}, "exists: single_source cannot be kept"),
        ({"capacity": 1}, "shortage-cost"),
    ],
)
def test_the_rule_to_blame_is_named(figures, message):
    with pytest.raises(ft.InfeasibleError, match=message):
        ft.solve(replace(SITES, **{"supply": [7, 3]} | figures))


@pytest.mark.parametrize("verb", [ft.solve, ft.hedge])
def test_a_gap_stops_the_work_and_is_not_called_optimal(verb):
    seen = []
    found = verb(hard(shortage_cost=500), gap=0.5, progress=seen.append)
    assert not found.is_optimal
    assert 0 < found.gap == pytest.approx(1 - found.bound / found.objective) == seen[-1].gap < 0.5
    with pytest.raises(ft.InputError, match="gap is a share"):
        verb(SITES, gap=5)


@pytest.mark.parametrize("size", [20, 30], ids=["thread", "process"])
@pytest.mark.parametrize("stop", [ft.TimeLimitError, KeyboardInterrupt])
def test_whatever_stops_the_work_carries_the_best_plan(size, stop):
    def press(progress):
        if progress.gap and progress.elapsed > 0.5:
            raise KeyboardInterrupt

    problem, threads = hard(size, size), threading.active_count()
    with pytest.raises(stop) as caught:
        ft.solve(problem, **{"progress": press} if stop is KeyboardInterrupt else {"time_limit": 1})
    best = caught.value.solution
    assert best.bound < best.objective == pytest.approx(Judge(problem).cost_of(best.flows))
    assert not best.is_optimal
    assert threading.active_count() == threads


@pytest.mark.parametrize("python", [sys.executable, "/no/python", shutil.which("false")])
def test_a_process_gives_what_a_thread_does(python, monkeypatch):
    problem = hard(4, 5)
    expected = ft.solve(problem)
    monkeypatch.setattr(highs, "_MOST_IN_A_THREAD", 0)
    monkeypatch.setattr(sys, "executable", python)
    assert ft.solve(problem) == expected


@pytest.mark.parametrize(
    ("routes", "bound", "finder"),
    [([2, 3], 42, "ours"), ([0, 1], 99, "highs"), ([0, 3], None, "highs"), ([0, 0], 1, "highs")],
    ids=["proved", "unsound bound", "too many sites", "no flow"],
)
def test_a_search_is_checked(routes, bound, finder, monkeypatch):
    found = Found(np.array(routes), np.ones(2), bound)
    monkeypatch.setattr(contest, "SEARCHES", [Search("ours", bool, lambda *_: found)])
    problem = replace(SITES, max_open=1, fixed_cost=[[0, 1], [0, 0]])
    solution = ft.solve(problem)
    assert (solution.objective, solution.bound, solution.stats.start) == (42, 42, finder)


def test_an_earlier_solution_is_a_start():
    earlier = ft.solve(SITES)
    again = ft.solve(replace(SITES, demand=[5, 4]), warm_start=earlier)
    assert (again.objective, again.stats.start) == (39, "warm")
    assert ft.solve(replace(SITES, opening_cost=None), warm_start=earlier).objective == 10


@pytest.mark.parametrize(
    ("figures", "demand", "expected"),
    [
        ({"minimum_if_used": 2.1, "load_size": 0.7}, 2.1, 5.1),
        ({"minimum_if_used": (1, 5, 9), "capacity": 6, "load_size": (1, 3, 5)}, 5, 7),
        ({"minimum": (1, 5, 9), "load_size": 5}, 5, 6),
        ({"minimum_if_used": 7, "capacity": 6}, 5, 500),
    ],
)
def test_limits_that_only_just_agree(figures, demand, expected):
    found = ft.solve(ft.Problem([[1]], [9], [demand], fixed_cost=1, shortage_cost=100, **figures))
    assert (found.objective, found.is_optimal) == (pytest.approx(expected), True)


@pytest.mark.parametrize("verb", [ft.solve, ft.hedge])
@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ({"supply": [1e30, 1e30], "max_open": 1, "fixed_cost": [[1, 1], [0, 0]]}, 42),
        ({"supply": [1e6, 10], "surplus_cost": [1e-6, 0]}, 43),
        ({"costs": [[1, 1e25], [3, 1]], "fixed_cost": 1, "load_size": 4}, 45),
        (
            {
                "supply": [6, 4],
                "demand": [1e18, 1e18],
                "shortage_cost": 0,
                "minimum_sent": [6, 4],
                "fixed_cost": 1,
                "load_size": 4,
            },
            63,
        ),
    ],
)
def test_a_figure_that_stands_for_no_limit_does_not_spoil_the_proof(verb, figures, expected):
    found = verb(replace(SITES, **{"shortage_cost": 99} | figures))
    assert (found.objective, found.is_optimal) == (pytest.approx(expected), True)


@pytest.mark.parametrize(
    ("figures", "message"),
    [({"load_size": 1e-12}, "load_size, Leeds to 0"), ({"opening_cost": 1e308}, "opening_cost is")],
)
def test_figures_beyond_any_solver_are_refused(figures, message):
    with pytest.raises(ft.InputError, match=message):
        ft.solve(replace(SITES, **figures))

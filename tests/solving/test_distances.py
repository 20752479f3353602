"""Costs from points are held to the same problem with a matrix."""

import dataclasses
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

import fuzzytransport as ft
from point_cases import METRICS, check, draw, matrix, points


@pytest.mark.parametrize(("least", "most", "count"), [(1, 12, 300), (30, 90, 60), (190, 520, 40)])
def test_the_optimum_is_that_of_the_matrix(least, most, count):
    for seed in range(count):
        check(*draw(np.random.default_rng([seed, most]), least, most))


def test_uniqueness_is_that_of_the_matrix():
    verdicts = []
    for seed in range(150):
        rng = np.random.default_rng(seed)
        x, y = rng.integers(0, 9, (2, rng.integers(2, 8), rng.choice([2, 3, 5])))
        metric, supply = str(rng.choice(METRICS[1:3])), rng.integers(1, 4, len(x))
        problems = (
            ft.Problem(c, supply, supply[::-1])
            for c in (ft.Distances(x, y, metric=metric), matrix(x, y, metric))
        )
        ours, theirs = map(ft.solve, problems)
        assert (ours.objective, ours.is_unique) == (theirs.objective, theirs.is_unique)
        verdicts.append(ours.is_unique)
    assert 30 < sum(verdicts) < 120


@pytest.mark.parametrize(("least", "most", "count"), [(1, 8, 120), (190, 300, 8)])
def test_the_feasible_model_and_warm_starts(least, most, count):
    for seed in range(count):
        rng = np.random.default_rng([seed, most])
        problem, dense = draw(rng, least, most, fuzzy=True)
        model = "ranked" if problem.shortage_cost is not None or seed % 2 else "feasible"
        ours, theirs = check(problem, dense, model=model)
        supply = rng.permutation(problem.supply)
        changed = (dataclasses.replace(x, supply=supply) for x in (problem, dense))
        check(*changed, model=model, warm_start=theirs if seed % 3 else ours)


def test_ranges_and_assessments_are_those_of_the_matrix():
    for seed in range(80):
        problem, _ = draw(np.random.default_rng(seed), 1, 4, fuzzy=True)
        dense = dataclasses.replace(problem, costs=problem.costs.to_matrix())
        solution, size = ft.solve(problem), np.abs(dense.costs).max() * problem.supply.sum()
        close = {"rel": 1e-9, "abs": 1e-12 * size, "nan_ok": True}
        ours, theirs = ft.assess(solution), ft.assess(ft.solve(dense, warm_start=solution))
        for name in "likely", "covered_from", "marginal_supply", "marginal_demand":
            found, expected = (np.array(getattr(x, name), float) for x in (ours, theirs))
            assert found == pytest.approx(expected, **close), name
        assert ours.shortfall.amount == pytest.approx(theirs.shortfall.amount)
        assert ours.shortfall.destinations == theirs.shortfall.destinations
        swings = [[x.swing for x in found.drivers[:1]] or [0] for found in (ours, theirs)]
        assert swings[0] == pytest.approx(swings[1], **close)
        if solution.is_unique:
            assert ours.optimal_from == pytest.approx(theirs.optimal_from, abs=1e-6)
        spans = [ft.cost_range(x, [0, 1]) for x in (problem, dense)]
        assert spans[0].best == pytest.approx(spans[1].best, **close)
        assert spans[0].worst == pytest.approx(spans[1].worst, **close)
        if (worst := spans[0].worst_scenario(0)) is not None:
            assert isinstance(worst.costs, ft.Distances)
            assert ft.solve(worst).objective == pytest.approx(spans[1].worst[0], **close)


def test_a_range_that_is_searched_has_the_ceiling_of_the_matrix():
    rng = np.random.default_rng(0)
    costs = ft.Distances(*rng.random((2, 30, 2)), rate=(1, 2, 3))
    supply, demand = rng.integers(5, 9, (2, 30, 1)) * [0.5, 1, 1.5]
    ours, theirs = (
        ft.cost_range(ft.Problem(c, supply, demand), [0], method="genetic")
        for c in (costs, costs.to_matrix())
    )
    assert not ours.exact[0]
    assert (ours.best[0], ours.ceiling[0]) == pytest.approx((theirs.best[0], theirs.ceiling[0]))


@pytest.mark.parametrize("metric", METRICS)
def test_assignment(metric):
    x, y = points(np.random.default_rng(1), "uniform", (230, 300), 2, metric)
    lengths = matrix(x, y, metric)
    pairs = ft.assign(ft.Distances(x, y, metric=metric))
    assert pairs.objective == pytest.approx(lengths[linear_sum_assignment(lengths)].sum())
    limit = np.quantile(lengths, 0.002)
    few = ft.assign(ft.Distances(x, y, metric=metric), limit=limit)
    assert few.objective == pytest.approx(ft.assign(lengths, limit=limit).objective)


def test_the_answer_does_not_depend_on_the_threads():
    x, y = np.random.default_rng(2).integers(0, 60, (2, 2500, 2))
    problem = ft.Problem(ft.Distances(x, y, metric="manhattan"), np.ones(2500), np.ones(2500))
    assert ft.solve(problem, threads=1) == ft.solve(problem, threads=3)


def test_places_on_the_earth():
    places = [(0, 179.5), (90, 10), (10, 180), (0, 0), (-90, 0)]
    others = [(0, -179.5), (90, -120), (10, -180), (0, 180), (90, 360)]
    degree = 6371.0088 * np.pi / 180
    found = ft.Distances(places, others, metric="haversine").to_matrix().diagonal()
    assert found == pytest.approx([degree, 0, 0, 180 * degree, 180 * degree], rel=1e-13, abs=0)


def test_labels_are_aligned():
    plants = pd.DataFrame({"lon": [0.0, 50.0], "lat": [10.0, 10.0]}, index=["Leeds", "Graz"])
    towns = {"Oslo": (11, 0), "Lyon": (12, 50)}
    costs = ft.Distances(plants, towns, metric="haversine")
    problem = ft.Problem.from_frame(
        costs, pd.Series({"Graz": 2, "Leeds": 1}), {"Lyon": 2, "Oslo": 1}
    )
    solution = ft.solve(problem)
    assert [(x.source, x.destination) for x in solution.shipments] == [
        ("Leeds", "Oslo"),
        ("Graz", "Lyon"),
    ]
    assert solution.objective == pytest.approx(5 * 6371.0088 * np.pi / 180)
    named = ft.Problem(costs, [2, 1], [1, 2], ["Graz", "Leeds"], ["Oslo", "Lyon"])
    assert ft.solve(named).objective == solution.objective
    swapped = ft.Distances(plants, plants[["lat", "lon"]])
    assert swapped.to_matrix().diagonal().tolist() == [0, 0]
    with pytest.warns(ft.InputWarning, match="'a', 'b' of source_points were taken for latitude"):
        unsure = ft.Distances(plants.set_axis(["a", "b"], axis=1), towns, metric="haversine")
    assert len(ft.Problem(unsure, [1, 1], [1, 1]).notes) == 1


def test_what_needs_a_matrix_gets_the_same_one():
    costs = ft.Distances([0, 4, 9], [1, 7], rate=(1, 2, 4))
    ours, theirs = (ft.Problem(c, [3, 4, 5], [6, 6]) for c in (costs, costs.to_matrix()))
    assert ours != theirs
    assert pickle.loads(pickle.dumps(ours)) == ours
    opening = "0 closed routes", "between points (euclidean, rate [1, 2, 2, 4])"
    assert str(ft.explain(ours)) == str(ft.explain(theirs)).replace(*opening)
    assert ft.initial_solution(ours).objective == ft.initial_solution(theirs).objective
    assert ft.solve(ours, start="vogel").objective == ft.solve(theirs).objective
    upper = (ft.sensitivity(ft.solve(x)).upper.tolist() for x in (ours, theirs))
    assert next(upper) == next(upper)


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        ([(0, 1), (np.nan, 2)], {}, "source_points[1]: NaN is not a value, got [nan, 2.0]"),
        ({"Graz": (None, 2)}, {}, "source_points[0] (Graz): NaN is not a value"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), {}, "source_points"),
        ([(0, np.inf)], {}, "source_points[0]: a coordinate must be between"),
        ([(0, 1, 2)], {}, "has 3 coordinates for each point, but destination_points has 2"),
        ([(0, 1), (2,)], {}, "source_points[1]: has 1 coordinates where the first has 2"),
        ([(0, "north")], {}, "source_points[0]: a coordinate must be a number; got 'north'"),
        ([], {}, "source_points is empty"),
        (np.zeros((2, 2, 2)), {}, "it needs a row for each point"),
        ([(91, 0)], {"metric": "haversine"}, "latitude, which comes first, must be between"),
        ([(0, 400)], {"metric": "haversine"}, "longitude must be between"),
        ([(0, 1)], {"metric": "cosine"}, "metric must be one of"),
        ([(0, 1)], {"rate": (3, 2, 1)}, "rate: corners must not decrease"),
        ([(0, 1)], {"rate": np.inf}, "rate: it must be finite"),
        ([(0, 1)], {"rate": np.ones((2, 2))}, "rate: it must be one value"),
        ([(0, 1)], {"rate": 1e306}, "rate: this value is so large"),
    ],
)
def test_bad_input_is_named(sources, options, message):
    with pytest.raises(ft.InputError, match=re.escape(message)):
        ft.Problem(ft.Distances(sources, [(0, 0)], **options), [1], [1])


def test_limits_are_refused_and_prices_may_leave_no_plan():
    costs = ft.Distances([0, 1], [2, 3])
    with pytest.raises(ft.InputError, match="cannot honour capacity"):
        ft.Problem(costs, [1, 1], [1, 1], capacity=5)
    with pytest.raises(ft.InputError, match="Distances"):
        ft.solve_many(costs, [[1, 1]], [[1, 1]])
    for supply, prices in ([1, 1], {"surplus_cost": 0}), ([9, 9], {"surplus_cost": np.inf}):
        with pytest.raises(ft.InfeasibleError) as caught:
            ft.solve(ft.Problem(costs, supply, [2, 2], **prices))
        assert caught.value.missing == abs(sum(supply) - 4)


def test_a_long_solve_can_be_stopped():
    x, y = np.random.default_rng(3).random((2, 60_000, 2))
    problem = ft.Problem(ft.Distances(x, y), np.ones(len(x)), np.ones(len(x)))
    with pytest.raises(ft.TimeLimitError):
        ft.solve(problem, time_limit=0.05)
    with pytest.raises(ZeroDivisionError):
        ft.solve(problem, progress=lambda _: 1 / 0)


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_nothing_builds_the_matrix_unasked():
    script = """if True:
        import resource, numpy as np, fuzzytransport as ft
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**30, -1))
        x, ones = np.arange(30_000.0), np.ones(30_000)
        problem = ft.Problem(ft.Distances(x, x + 0.25, rate=(1, 2, 3)), ones, ones)
        solution = ft.solve(problem)
        str(problem), repr(problem), str(solution), solution._repr_html_(), problem == problem
        print(solution.objective, solution.is_unique, ft.assess(solution).likely)
        builds = problem.costs.to_matrix, lambda: solution.plan, lambda: ft.sensitivity(solution)
        for build in builds:
            try:
                build()
            except MemoryError as error:
                print(error)
    """
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert lines[0] == "15000.0 True 15000.0"
    sizes = [re.search("30,000 × 30,000 routes takes (.*) GB", line)[1] for line in lines[1:]]
    assert sizes == ["21.6", "7.2", "21.6"]

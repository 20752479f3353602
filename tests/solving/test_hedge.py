"""The hedged plan, judged by an LP on equally likely values and by the newsvendor's rule."""

import itertools
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import fuzzytransport as ft

FLOUR = ft.read(Path(__file__).parents[2] / "examples" / "flour.xlsx")
WEIGHTS = {"mean": (0.25,) * 4, "graded-mean": (1 / 6, 1 / 3, 1 / 3, 1 / 6)}
WEIGHTS["uneven"] = 0.1, 0.2, 0.4, 0.3
VALUES = 300


def quantiles(figures, weights, p):
    """With shape (figures, levels), by the formula of the docs."""
    (a, b, c, d), (wa, wb, wc, wd) = figures.T[..., None], weights
    left, p = wa + wb, np.atleast_1d(p)
    rising, falling = (p / left) ** (wa / wb), ((1 - p) / (1 - left)) ** (wd / wc)
    return np.where(p <= left, a + rising * (b - a), d - falling * (d - c))


def judge(arcs, lines, weights, service, sign):
    """The least mean cost, or None. Each line's quantity takes VALUES values of equal chance.

    An arc is (tail, head, cost, minimum, capacity), and a line (node, is_source, corners, price
    of too little, price of too much).
    """
    columns = [
        (sign * cost, low, high, {tail: 1} | {head: -1}) for tail, head, cost, low, high in arcs
    ]
    fixed = 0.0
    for node, is_source, corners, under, over in lines:
        values = quantiles(corners[None], weights, (np.arange(VALUES) + 0.5) / VALUES)[0]
        least, most = (
            corners[3] if under == np.inf else 0,
            corners[0] if over == np.inf else corners[3],
        )
        if service is not None:
            (level,) = quantiles(corners[None], weights, 1 - service if is_source else service)[0]
            least, most = (least, min(most, level)) if is_source else (max(least, level), most)
        if least > most:
            return None
        under, over = (0 if x == np.inf else x for x in (under, over))
        ends = np.unique(np.r_[least, most, values.clip(least, most)])
        gaps = values - ends[:, None]
        costs = (under * gaps.clip(0) + over * (-gaps).clip(0)).mean(1)
        fixed, entry = fixed + costs[0], {node: -1 if is_source else 1}
        columns.append((0, least, least, entry))
        columns += [(x / width, 0, width, entry) for x, width in zip(np.diff(costs), np.diff(ends))]
    entries = [(row, k, x) for k, column in enumerate(columns) for row, x in column[3].items()]
    rows, places, values = zip(*entries)
    matrix = sparse.coo_array((values, (rows, places)))
    bounds = [x[1:3] for x in columns]
    found = linprog(
        [x[0] for x in columns], A_eq=matrix, b_eq=np.zeros(matrix.shape[0]), bounds=bounds
    )
    assert found.status in (0, 2), found.message
    return sign * (found.fun + fixed) if found.success else None


def drawn(seed):
    """A problem of any kind, the options of its hedge, and the arguments of the judge."""
    rng = np.random.default_rng(seed)
    kind, (m, n) = ["matrix", "routes", "network", "points"][seed % 4], rng.integers(1, 6, 2)
    weights, maximize = list(WEIGHTS.values())[seed % 3], kind != "network" and rng.random() < 0.2

    def fuzzy(low, high, *shape):
        middle = rng.integers(low, high, (*shape, 1))
        spreads = rng.uniform(0.6, 1.4, (*shape, 4)) ** (rng.random((*shape, 1)) < 0.8)
        return np.sort(middle * spreads).round(1)

    def prices(low, high, count):
        return np.where(rng.random(count) < 0.08, np.inf, rng.integers(low, high, count))

    if kind == "network":
        m = n = m + 2
        tails, heads = rng.integers(m, size=(2, 4 * m))
        tails, heads = tails[tails != heads], heads[tails != heads]
    else:
        tails, heads = np.indices((m, n)).reshape(2, -1)
    has = (lambda count: rng.random((count, 1)) < 0.5) if kind == "network" else lambda count: 1
    supply, demand = fuzzy(30, 90, m) * has(m), fuzzy(10, 50, n) * has(n)
    costs, limits = fuzzy(1, 30, len(tails)), {}
    if kind != "points" and rng.random() < 0.5:
        limits = {"capacity": fuzzy(15, 60, len(tails))}
        limits["minimum"] = fuzzy(1, 4, len(tails)) * (rng.random((len(tails), 1)) < 0.2)
    options = {
        "ranking": weights,
        "excess_cost": prices(0, 9, n),
        "overdraw_cost": prices(5, 70, m),
    }
    options["service"] = rng.choice([None, None, 0.3, 0.8])
    figures = {"shortage_cost": prices(5, 70, n), "surplus_cost": prices(-2, 4, m)}
    if kind == "network":
        problem = ft.Network(tails, heads, costs, supply, demand, **limits, **figures)
    else:
        given = ft.Routes(tails, heads, costs, shape=(m, n))
        if kind == "matrix":
            given, *values = (x.reshape(m, n, 4) for x in (costs, *limits.values()))
            figures |= dict(zip(limits, values))
        elif kind == "points":
            given = ft.Distances(9 * rng.random((m, 2)), 9 * rng.random((n, 2)), rate=(1, 2, 3, 5))
            costs = given.to_matrix().reshape(-1, 4)
        else:
            figures |= {x: ft.Routes(tails, heads, y, shape=(m, n)) for x, y in limits.items()}
        problem = ft.Problem(given, supply, demand, maximize=maximize, **figures)
    first = 0 if kind == "network" else m
    low, high = (limits[x] @ weights if limits else [y] * len(tails) for x, y in LIMITS)
    arcs = list(zip(tails, first + heads, costs @ weights, low, high))
    sides = [
        (range(m), [True] * m, supply, figures["surplus_cost"], options["overdraw_cost"]),
        (
            range(first, first + n),
            [False] * n,
            demand,
            figures["shortage_cost"],
            options["excess_cost"],
        ),
    ]
    lines = [line for side in sides for line in zip(*side)]
    return problem, options, (arcs, lines, weights, options["service"], -1 if maximize else 1)


LIMITS = ("minimum", 0), ("capacity", np.inf)


@pytest.mark.parametrize("seed", range(120))
def test_the_mean_cost_is_that_of_an_lp(seed):
    problem, options, judged = drawn(seed)
    if (expected := judge(*judged)) is None:
        with pytest.raises(ft.InfeasibleError):
            ft.hedge(problem, **options)
        return
    hedged = ft.hedge(problem, **options)
    assert hedged.objective == pytest.approx(expected, rel=2e-4, abs=0.05)
    assert hedged.is_optimal
    assert 0 <= judged[-1] * (hedged.objective - hedged.bound) <= 1e-6 * abs(expected) + 1e-9
    # With its shipments fixed, the judge finds the same cost.
    fixed = [(*arc[:3], x - 1e-7, x + 1e-7) for arc, x in zip(judged[0], hedged.flows.ravel())]
    assert judge(fixed, *judged[1:]) == pytest.approx(expected, rel=2e-4, abs=0.05)


@pytest.mark.parametrize("name", WEIGHTS)
@pytest.mark.parametrize(("shortage", "excess"), [(12, 0), (40, 0), (400, 25)])
def test_one_customer_gets_the_newsvendors_fractile(name, shortage, excess):
    demand = np.array([[80.0, 95, 105, 140]])
    problem = ft.Problem([[10]], [200], demand, shortage_cost=shortage)
    hedged = ft.hedge(problem, excess_cost=excess, ranking=WEIGHTS[name])
    covered = (shortage - 10) / (shortage + excess)
    ((expected,),) = quantiles(demand, WEIGHTS[name], covered)
    (buffer,) = hedged.buffers
    assert (hedged.plan[0, 0], buffer.buffer) == pytest.approx((expected, expected - 100), abs=0.01)
    assert buffer.shortage_chance == pytest.approx(1 - covered, abs=1e-3)


@pytest.mark.parametrize(
    ("shortage", "excess", "ranked", "hedged"),
    [(60, 0, 363_119, 357_955), (150, 0, 430_986, 408_562), (400, 20, 631_103, 547_518)],
)
def test_the_flour_example(shortage, excess, ranked, hedged):
    found = ft.hedge(replace(FLOUR, shortage_cost=shortage), excess_cost=excess)
    figures = found.ranked_objective, found.objective, found.saving
    assert figures == pytest.approx((ranked, hedged, ranked - hedged), abs=1)


def test_a_hedge_that_is_stopped_keeps_its_plan_and_a_true_bound():
    rng = np.random.default_rng(0)
    quantities = [np.sort(rng.uniform(x, 2 * x, (count, 3))) for x, count in [(90, 60), (9, 600)]]
    problem = ft.Problem(rng.random((60, 600)), *quantities, shortage_cost=3)
    stopped = []
    for step in itertools.count():
        try:
            best = ft.hedge(problem, time_limit=1e-4 * 1.5**step).objective
            break
        except ft.TimeLimitError as error:
            stopped.append(error.solution)
    assert stopped[0] is None
    assert all(x.bound <= best <= x.objective * (1 + 1e-8) for x in stopped if x)


@pytest.mark.parametrize("seed", range(10))
def test_with_plain_numbers_it_is_the_ranked_plan(seed):
    rng = np.random.default_rng(seed)
    supply, demand = rng.integers(1, 90, 40) / 10, rng.integers(1, 90, 50) / 10
    problem = ft.Problem(rng.random((40, 50)), supply, demand, shortage_cost=rng.random(50) + 0.1)
    hedged, ranked = ft.hedge(problem), ft.solve(problem)
    assert hedged.plan.tolist() == ranked.plan.tolist()
    assert (hedged.objective, hedged.saving) == pytest.approx((ranked.objective, 0), abs=1e-9)


def test_routes_that_the_ranked_plan_has_no_use_for_join():
    rng = np.random.default_rng(0)
    costs, likely = 1 + rng.random((30, 40)), rng.integers(10, 20, 40)
    costs[-1] += 1000
    demand = np.stack([likely * 0.5, likely, likely, likely * 2], 1)
    supply = np.r_[np.full(29, likely.mean() * 1.6), 1e4]
    hedged = ft.hedge(ft.Problem(costs, supply, demand), service=0.9)
    exact = ft.solve(ft.Problem(costs, supply, quantiles(demand, WEIGHTS["mean"], 0.9)[:, 0]))
    assert hedged.objective == pytest.approx(exact.objective)
    assert hedged.saving < 0 < hedged.plan[-1].sum()


def test_a_service_level_out_of_reach_names_the_bottleneck_and_the_highest():
    names = ["Leeds", "Graz"], ["Oslo", "Lyon"]
    problem = ft.Problem([[1, None], [None, 1]], [112, 500], [(80, 100, 140), 50], *names)
    with pytest.raises(
        ft.InfeasibleError, match=r"136 at destination Oslo.*supply of 112 at source Leeds"
    ) as x:
        ft.hedge(problem, service=0.95)
    assert (x.value.destinations, x.value.missing) == (("Oslo",), pytest.approx(24))
    assert float(re.findall(r"met is ([\d.]+)%", str(x.value))[0]) == pytest.approx(65, abs=0.011)
    assert ft.hedge(problem, service=0.65).buffers[0].delivered == pytest.approx(112)
    with pytest.raises(ft.InfeasibleError, match="No level can be met"):
        ft.hedge(replace(problem, supply=[70, 500]), service=0.95)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "shortage_cost.*service"),
        ({"service": 95}, "from 0 to 1, such as 0.95; got 95"),
        ({"service": "high"}, "service must be a number"),
        ({"service": 0.5, "excess_cost": [1, 2, 0.5]}, "excess_cost has shape"),
        (
            {"service": 0.5, "excess_cost": np.array([np.nan])},
            r"excess_cost\[0\]: expected a finite",
        ),
        ({"service": 0.5, "overdraw_cost": [(3, 2, 1)]}, "corners must not decrease"),
        ({"service": 0.5, "excess_cost": -1}, "destination 0.*must not be negative"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ft.InputError, match=message):
        ft.hedge(ft.Problem([[1]], [9], [(1, 2, 3)]), **options)


@pytest.mark.parametrize("demand", [0.1 + 0.2, 1.1 * 100, 16.1 * 1e-9, 46.1 * 1e-100])
def test_a_certain_demand_that_is_met_never_runs_short(demand):
    hedged = ft.hedge(ft.Problem([[2]], [4 * demand], [demand], shortage_cost=1e15))
    assert (hedged.buffers[0].shortage_chance, hedged.unmet_demand[0]) == (0, 0)
    assert hedged.objective == pytest.approx(2 * demand, rel=1e-12, abs=0)


@pytest.mark.parametrize("ranking", ["mean", "centroid", "likely", "magnitude", (0, 0, 0.5, 0.5)])
@pytest.mark.parametrize("price", [1e9, 1e15])
def test_a_prohibitive_price_leaves_the_bound_proved(ranking, price):
    supply = [(55.3, 73.1, 73.1, 73.1), (50.4, 50.4, 50.4, 85.2), (56, 56, 56, 79.6)]
    demand = [(7.9, 8, 8, 14), (30.4, 30.4, 53.7, 53.7), (21.7, 38, 38, 38)]
    problem = ft.Problem([[9, 8, 7], [2, 1, 3], [3, 5, 4]], supply, demand)
    hedged, strict = (
        ft.hedge(replace(problem, shortage_cost=[x, 31, x]), overdraw_cost=x, ranking=ranking)
        for x in (price, np.inf)
    )
    assert hedged.is_optimal
    # A plan that runs no such risk is among those that the bound speaks of.
    assert hedged.bound <= strict.objective * (1 + 1e-12)
    # Under "likely" no demand passes its core, but an infinite price covers its high corner.
    needless = (14 - 8) * 3 * (ranking == "likely")
    assert hedged.objective == pytest.approx(strict.objective - needless, rel=2e-3)


def test_a_prohibitive_price_leaves_the_other_customers_their_fractile():
    supply = [(50.4, 50.4, 50.4, 85.2), (56, 56, 56, 79.6)]
    problem = ft.Problem([[9, 8], [9, 20]], supply, [38, (30, 54)], shortage_cost=[1e15, 32])
    hedged = ft.hedge(problem, ranking="centroid")
    assert hedged.is_optimal
    assert hedged.buffers[1].delivered == pytest.approx(54 - 24 * 8 / 32, abs=0.01)


def test_a_simulation_keeps_what_the_nodes_of_a_float32_hedge_serve_themselves():
    supply = [(14.8, 29, 29, 29), (61.6, 71.8, 83.5, 95.9), (79.6, 97.8, 97.8, 97.8)]
    demand = [(39.4, 39.4, 58, 58), (12, 12, 18, 18), (25.7, 25.7, 25.7, 44.6)]
    quantities = (np.float32(1e12 * np.array(x)) for x in (supply, demand))
    network = ft.Network([1, 1], [0, 2], [3, 9], *quantities, shortage_cost=50)
    hedged = ft.hedge(network, ranking="graded-mean")
    found = ft.simulate(network, hedged, ranking="graded-mean")
    assert found.mean == pytest.approx(hedged.objective, rel=0.02)


def test_a_hedge_pickles_and_reports_progress():
    problem, seen = replace(FLOUR, shortage_cost=150), []
    hedged = ft.hedge(problem, progress=seen.append)
    again = pickle.loads(pickle.dumps(hedged))
    assert (again, again.buffers, again.saving) == (hedged, hedged.buffers, hedged.saving)
    assert seen[-1].elapsed > 0


@pytest.mark.parametrize(
    ("choices", "highest"), [({"opening_cost": 3}, "62.5%"), ({"max_open": 1}, "at most 62.5%")]
)
def test_a_level_beyond_all_choices_names_the_highest(choices, highest):
    # All 11 units cover the demand in half of the scenarios, and in a quarter of the others.
    with pytest.raises(ft.InfeasibleError, match=f"highest that can be met is {highest}"):
        ft.hedge(ft.Problem([[1], [2]], [5, 6], [(6, 10, 14)], **choices), service=0.9)


def test_yes_is_no_service_level():
    with pytest.raises(ft.InputError, match="service is a chance"):
        ft.hedge(ft.Problem([[1]], [9], [(1, 2, 3)]), service=True)


def test_a_cost_that_overflows_is_refused():
    problem = ft.Problem([[1]], [(1, 2, 3)], [2], shortage_cost=4)
    with pytest.raises(ft.InputError, match="overflows"):
        ft.simulate(problem, [[1e149]], overdraw_cost=1e200)

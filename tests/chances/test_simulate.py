"""Simulations: the draws by their distribution, and each scenario by a solve or sum of its own."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import fuzzytransport as ft
from fuzzytransport._distribution import Distributions
from fuzzytransport.display.content.simulation_tables import chance_text, estimate
from fuzzytransport.problem import table_of

FIGURES = "costs", "supply", "demand", "capacity", "minimum", "shortage_cost", "surplus_cost"


def blurred(rng, likely, spread=0.3):
    likely = np.asarray(likely, float)
    shares = np.sort(rng.uniform(-spread, spread, (*likely.shape, 4)))
    return likely[..., None] + np.where(np.isinf(likely), 0, abs(likely))[..., None] * shares


def tableau(m, n, closed=0.0, **options):
    rng = np.random.default_rng(m * n)
    costs = np.where(rng.random((m, n)) < closed, np.inf, rng.uniform(1, 50, (m, n)))
    supply, demand = rng.uniform(10, 30, m), rng.uniform(10, 30, n)
    data = costs, supply * demand.sum() / supply.sum(), demand
    return ft.Problem(*(blurred(rng, x) for x in data), **options)


def listed():
    problem = tableau(7, 9, closed=0.4)
    rows, columns = np.nonzero(np.isfinite(problem.costs[..., 0]))
    return replace(
        problem, costs=ft.Routes(rows, columns, problem.costs[rows, columns], shape=(7, 9))
    )


def network(**options):
    """With routes out of order, parallel routes, a depot, and a node that has both quantities."""
    rng = np.random.default_rng(3)
    tails, heads = [2, 0, 1, 2, 0, 3, 0, 1], [4, 2, 2, 3, 2, 4, 4, 3]
    quantities = blurred(rng, [30, 25, 0, 5, 0]), blurred(rng, [0, 0, 0, 25, 30])
    options = {"capacity": blurred(rng, [25, 15, 20, 30, 20, 9, 8, np.inf])} | options
    return ft.Network(
        tails, heads, blurred(rng, [3, 2, 4, 2, 2.2, 1, 6, 6]), *quantities, **options
    )


def points(**options):
    rng, plain = np.random.default_rng(4), tableau(12, 30)
    costs = ft.Distances(rng.random((12, 2)), rng.random((30, 2)), rate=(2, 3, 5))
    return ft.Problem(costs, plain.supply, plain.demand, **options)


PRICE = ft.Trapezoid(20, 30, 40, 70)
PROBLEMS = {
    "tiny": tableau(3, 5),
    "tiny, maximised": tableau(4, 4, 0.2, maximize=True),
    "wide": tableau(40, 70),
    "tall, closed, maximised": tableau(50, 9, 0.3, maximize=True),
    "large": tableau(64, 66),
    "often without a plan": tableau(14, 20, 0.7),
    "whole quantities": ft.Problem(tableau(20, 20).costs, np.full(20, 3), np.full(20, 3)),
    "tied costs": replace(tableau(15, 30), costs=np.arange(450.0).reshape(15, 30) % 4),
    "priced": tableau(5, 8, 0.2, shortage_cost=PRICE, surplus_cost=ft.Trapezoid(-2, 0, 1, 3)),
    "priced, tall, maximised": tableau(9, 4, shortage_cost=PRICE, maximize=True),
    "no shortage allowed": tableau(5, 8, surplus_cost=1),
    "limits": tableau(
        4, 6, 0.2, capacity=ft.Trapezoid(0.8, 30, 40, 60), minimum=ft.Trapezoid(0, 0.5, 1, 2)
    ),
    "listed": listed(),
    "network": network(),
    "priced network": network(shortage_cost=PRICE, minimum=[0, (1, 2, 3), 0, 0, 1, 0, 0, 0]),
    "points": points(),
    "priced points": points(shortage_cost=2),
}
every_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)


def solved(found, k):
    try:
        return ft.solve(found.scenario(k))
    except ft.InfeasibleError:
        return None


@every_problem
@pytest.mark.parametrize(("ranking", "correlation"), [("mean", 0), ("centroid", 0.6)])
def test_each_scenario_has_the_cost_of_its_own_solve(problem, ranking, correlation):
    found = ft.simulate(problem, samples=40, ranking=ranking, correlation=correlation)
    plans = [solved(found, k) for k in range(40)]
    np.testing.assert_allclose(found.cost, [x.objective if x else np.nan for x in plans], 1e-12)
    unmet = [x.unmet_demand.sum() if x else np.nan for x in plans]
    np.testing.assert_allclose(found.unmet, unmet, atol=1e-9)
    assert found.infeasible == plans.count(None) < 40
    assert found.shortage_chance == np.mean([x != 0 for x in unmet])
    assert found.mean == pytest.approx(np.nanmean(found.cost))
    assert found.quantile(0.33) == pytest.approx(np.nanquantile(found.cost, 0.33))
    assert ("There is no plan in" in " ".join(str(found).split())) == (None in plans)
    plans = list(filter(None, plans))
    if not all(x.is_unique for x in plans):
        return
    flows = np.array([x.flows.ravel() for x in plans])
    used, routes = np.flatnonzero(flows.any(0)), found.routes.to_dict()
    assert routes["route"] == used.tolist()
    np.testing.assert_allclose(routes["chance"], (flows[:, used] > 0).mean(0))
    np.testing.assert_allclose(routes["quantity"], flows[:, used].mean(0), atol=1e-9)
    unmet, wanted = np.array([(x.unmet_demand, x.problem.demand) for x in plans]).swapaxes(0, 1)
    unmet, wanted, service = unmet[:, wanted[0] > 0], wanted[:, wanted[0] > 0], found.destinations
    np.testing.assert_allclose(service.to_dict()["shortage_chance"], (unmet > 0).mean(0))
    np.testing.assert_allclose(service.to_dict()["fill_rate"], 1 - unmet.sum(0) / wanted.sum(0))


def everything(found):
    numbers = found.cost.tobytes(), found.unmet.tobytes(), found.violation_chance
    return *numbers, found.overdraw_chance, found.destinations, found.routes


@every_problem
def test_threads_and_chunks_change_nothing(problem):
    samples = 2000 if problem.shape[1] < 10 else 200
    one = ft.simulate(problem, samples=samples, threads=1, correlation={"demand": 0.5})
    for split in {"threads": 3}, {"chunks": samples // 3 + 1}:
        other = ft.simulate(problem, samples=samples, correlation={"demands": 0.5}, **split)
        assert everything(other) == everything(one)


def test_a_seed_has_one_series_of_scenarios():
    problem = PROBLEMS["tiny"]
    short, long, other = (
        ft.simulate(problem, samples=k, seed=s) for k, s in [(5, 1), (9, 1), (9, 2)]
    )
    assert short.cost.tolist() == long.cost[:5].tolist()
    assert not {*long.cost} & {*other.cost}
    copy = pickle.loads(pickle.dumps(long))
    assert everything(copy) == everything(long)
    assert copy.scenario(-1) == long.scenario(8)


def test_worker_processes_give_the_same_answer():
    import dask

    problem = PROBLEMS["priced network"]
    plan = ft.solve(problem)
    with dask.config.set(scheduler="processes", num_workers=2):
        apart = ft.simulate(problem, plan, samples=500, chunks=200)
    assert everything(apart) == everything(ft.simulate(problem, plan, samples=500))


@pytest.mark.parametrize("correlation", [0, 0.3, 1])
@pytest.mark.parametrize("ranking", ["mean", "graded-mean", "centroid", (0, 0, 0.5, 0.5)])
def test_a_figure_has_its_distribution_under_any_correlation(ranking, correlation):
    shape = np.array([[1.0, 2, 4, 9]])
    found = ft.simulate(
        ft.Problem([shape], [1], [1]), samples=50_000, ranking=ranking, correlation=correlation
    )
    assert (
        stats.kstest(Distributions(shape, ranking).cdf(found.cost[:, None])[:, 0], "uniform")[1]
        > 1e-3
    )
    assert abs(found.mean - ft.Trapezoid(*shape[0]).rank(ranking)) < 4 * found.standard_error
    assert abs(np.corrcoef(found.cost[1:], found.cost[:-1])[0, 1]) < 0.02


def test_each_kind_has_its_own_common_factor():
    low, high = ft.Trapezoid(0, 0.5, 0.5, 1), ft.Trapezoid(2, 2.5, 2.5, 3)
    prices = {"shortage_cost": low, "surplus_cost": low}
    problem = ft.Problem(
        [[low] * 2] * 2, [low] * 2, [low] * 2, capacity=high, minimum=low, **prices
    )
    rhos = {"cost": 0.8, "supply": 0.3, "limits": 0.55, "shortage_cost": 0.95}
    found = ft.simulate(problem, samples=1500, correlation=rhos)
    scenarios = map(found.scenario, range(1500))
    draws = [np.concatenate([getattr(x, name).ravel() for name in FIGURES]) for x in scenarios]
    kinds = np.repeat(range(5), [4, 2, 2, 8, 4])
    expected = np.where(kinds[:, None] == kinds, np.array([0.8, 0.3, 0, 0.55, 0.95])[kinds], 0)
    np.fill_diagonal(expected, 1)
    assert np.corrcoef(stats.norm.ppf(np.array(draws) % 1).T) == pytest.approx(expected, abs=0.09)


def test_the_rate_of_points_is_one_figure_and_they_stay_points():
    rng = np.random.default_rng(0)
    costs = ft.Distances(rng.random((300, 2)), rng.random((300, 2)), rate=(1, 3))
    problem = ft.Problem(costs, np.ones(300), np.ones(300))
    plan = ft.solve(problem)
    for found in ft.simulate(problem, samples=6), ft.simulate(problem, plan, samples=6):
        rates = np.array([found.scenario(k).costs.rate for k in range(6)])
        assert rates.std() > 0.1
        assert found.cost == pytest.approx(plan.objective * rates / 2)


@pytest.mark.parametrize("name", ["tiny", "priced", "priced, tall, maximised", "listed", "points"])
def test_a_fixed_plan_pays_for_its_routes_and_its_gaps(name):
    problem = PROBLEMS[name]
    plan = ft.solve(problem, ranking="centroid")
    m, n = problem.shape
    excess, overdraw = np.linspace(1, 2, n), np.linspace(50, 60, m)
    options = {"samples": 30, "correlation": 0.4, "ranking": "graded-mean"}
    found = ft.simulate(problem, plan, excess_cost=excess, overdraw_cost=overdraw, **options)
    sent, received = plan.plan.sum(1), plan.plan.sum(0)
    overdrawn = []
    for k in range(30):
        drawn = found.scenario(k)
        short, left = drawn.demand - received, drawn.supply - sent
        gaps = (excess * (-short).clip(0)).sum() + (overdraw * (-left).clip(0)).sum()
        for price, gap in (drawn.shortage_cost, short), (drawn.surplus_cost, left):
            gaps += 0 if price is None else price @ gap.clip(0)
        freight = table_of(drawn).values("costs")[plan.flows > 0] @ plan.flows[plan.flows > 0]
        assert found.cost[k] == pytest.approx(freight + gaps * (-1 if problem.maximize else 1))
        assert found.unmet[k] == pytest.approx(short.clip(0).sum())
        overdrawn.append(left.min() < 0)
    assert found.overdraw_chance == np.mean(overdrawn)
    assert found.scenario(7) == ft.simulate(problem, **options).scenario(7)


@pytest.mark.parametrize("name", ["priced", "priced, tall, maximised", "priced network"])
def test_the_mean_of_a_fixed_plan_is_the_one_that_hedge_computes(name):
    problem, options = PROBLEMS[name], {"excess_cost": ft.Trapezoid(1, 2, 3, 6)}
    hedged = ft.hedge(problem, **options)
    for plan, mean in (ft.solve(problem), hedged.ranked_objective), (hedged, hedged.objective):
        found = ft.simulate(problem, plan, samples=40_000, correlation=0.5, **options)
        assert abs(found.mean - mean) < 4 * found.standard_error
    for ours, exact in zip(found.destinations, hedged.buffers, strict=True):
        assert ours.shortage_chance == pytest.approx(exact.shortage_chance, abs=0.01)
        assert ours.fill_rate == pytest.approx(exact.fill_rate, abs=0.005)


@pytest.mark.parametrize(
    ("options", "broken", "said"),
    [
        ({}, 0, "no charge for a shortage"),
        ({"surplus_cost": 0}, 0, "no charge for a shortage"),
        ({"shortage_cost": np.inf}, 0.25, "breaks a limit or a rule, at no charge"),
        ({"capacity": ft.Trapezoid(10, 20, 20, 30)}, 0.25, "breaks a limit"),
        ({"minimum": [[(0, 1), (0, 0, 4, 8)]]}, 0.5, "breaks a limit"),
    ],
)
def test_what_a_fixed_plan_cannot_price_is_counted_and_said(options, broken, said):
    problem = ft.Problem([[2, 3]], [50], [(0, 20), 0], **options)
    found = ft.simulate(replace(problem, demand=[(0, 10, 20), 0]), [[15, 0]])
    assert (found.cost == 30).all()
    assert said in " ".join(str(found).split())
    assert found.shortage_chance == pytest.approx(0.25, abs=0.02)
    assert found.violation_chance == pytest.approx(broken, abs=0.02)


def test_a_depot_that_does_not_balance_is_named():
    with pytest.warns(ft.InputWarning, match="does not balance at some depots, such as 2"):
        found = ft.simulate(network(), [9, 4, 0, 0, 0, 0, 0, 0], samples=20)
    assert found.overdraw_chance == 1


def test_scenarios_without_an_optimum():
    clash = ft.Problem([[1]], [9], [9], shortage_cost=5, capacity=[[(2, 6)]], minimum=[[(1, 4)]])
    found = ft.simulate(clash)
    assert found.infeasible == pytest.approx(2500, abs=200)
    assert np.isfinite(found.mean)
    with pytest.raises(ft.InfeasibleError, match="minimum"):
        found.scenario(np.flatnonzero(np.isnan(found.cost))[0])
    loop = ft.simulate(ft.Network([0, 1], [1, 0], [1, (-2, 0, 2)], [1, 0], [0, 1]))
    assert loop.unbounded == np.isnan(loop.cost).sum() == pytest.approx(2500, abs=200)
    assert (loop.mean, loop.infeasible, loop.shortage_chance) == (1, 0, 0)
    assert "gains without limit" in str(loop)
    never = ft.simulate(ft.Problem([[None]], [(1, 2)], [1]), samples=5)
    assert (never.mean, never.shortage_chance, never.quantiles, never.routes) == (None, 1, (), ())
    assert "There is no plan in 5 of 5 scenarios" in " ".join(str(never).split())


def test_plain_numbers_give_one_cost_and_no_false_shortage():
    problem = ft.Problem([[0.7], [1.1]], [0.1, 0.7], [0.8])
    plan = ft.solve(problem)
    for found in ft.simulate(problem), ft.simulate(problem, plan):
        assert found.cost.tolist() == [plan.objective] * 10_000 == [found.mean] * 10_000
        assert (found.shortage_chance, found.standard_error, found.scenario(3)) == (0, 0, problem)
        assert [(x.chance, round(x.quantity, 9)) for x in found.routes] == [(1, 0.1), (1, 0.7)]
        assert "costs 0.84 on average." in str(found)
        assert "No figure is uncertain" in str(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlation": 1.5}, "correlation must be between 0 and 1"),
        ({"correlation": {"costs": -0.1}}, r"correlation\['costs'\] must be between"),
        ({"correlation": "high"}, "correlation must be a number"),
        (
            {"correlation": {"weather": 1}},
            "takes the keys costs, supplies, demands, limits, prices",
        ),
        ({"correlation": {"capacity": 1, "minimum": 0}}, "gives the limits two values"),
        ({"samples": 0}, "samples must be a whole number"),
        ({"samples": 2.5}, "samples must be a whole number"),
        ({"seed": -1}, "seed must be"),
        ({"chunks": 0}, "chunks must be"),
        ({"chunks": 5, "time_limit": 1}, "do not apply to chunks"),
        ({"ranking": "best"}, "ranking must be"),
        ({"plan": [[1, 0]], "excess_cost": np.nan}, "excess_cost"),
        ({"plan": [[1, 1]]}, "0 to 1: that route is closed"),
        ({"plan": [[-1, 0]]}, "must not be negative"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ft.InputError, match=message):
        ft.simulate(ft.Problem([[(1, 2), None]], [1], [1, 0]), **options)


def test_limits_progress_and_what_is_not_used():
    problem, seen = PROBLEMS["tiny"], []
    with pytest.raises(ft.TimeLimitError):
        ft.simulate(problem, time_limit=0)
    with pytest.raises(MemoryError):
        ft.simulate(problem, samples=2**62)
    with pytest.warns(ft.InputWarning, match="excess_cost was not used"):
        found = ft.simulate(problem, samples=50, excess_cost=2, progress=seen.append)
    assert (seen[-1].done, seen[-1].total) == (50, 50)
    with pytest.raises(IndexError):
        found.scenario(50)


def test_only_the_digits_that_the_error_allows_are_shown():
    pairs = (319_871.4, 116), (319_871.4, 2_600), (0.12345, 0.004), (-3, 40), (12.5, 0), (812, None)
    assert [estimate(*x) for x in pairs] == ["319,900", "320,000", "0.123", "0", "12.5", "810"]
    shares = 0, 0.0003, 0.0214, 0.3149, 0.9999, 1
    expected = ["0%", "0.03%", "2.1%", "31%", "99.99%", "100%"]
    assert [chance_text(x, 10_000) for x in shares] == expected
    assert (chance_text(0.31, 100), chance_text(0.9999, 100)) == ("31%", "over 99.9%")


def test_it_prints_and_saves(tmp_path):
    problem = ft.Problem([[10]], [120], [(80, 100, 140)], ["<b>"], ["x\x1b"], shortage_cost=40)
    found = ft.simulate(problem, samples=400)
    assert "made again for each scenario" in " ".join(str(found).split())
    assert "\x1b" not in str(found)
    assert "fixed beforehand" in str(ft.simulate(problem, [[100]], samples=1))
    assert "&lt;b&gt;" in found._repr_html_()
    assert "<b>" not in found._repr_html_()
    assert found.to_pandas().shape == (400, 3)
    assert len(found.quantiles.to_pandas()) == 9
    for name in "chances.json", "chances.txt":
        ft.write(found, tmp_path / name)
    record = json.loads((tmp_path / "chances.json").read_text())
    assert (record["mean"], record["route_use"][0]["chance"]) == (found.mean, 1)
    assert str(found).split("\n\n")[-1] in (tmp_path / "chances.txt").read_text("utf-8")
    assert ft.read(tmp_path / "chances.json") == problem

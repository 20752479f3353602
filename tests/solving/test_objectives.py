"""The chain against LPs with a limit, the compromise against its LP, and choices by enumeration."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import choices
import fuzzytransport as ft
from fuzzytransport.problem import table_of
from fuzzytransport.solution import plan_of
from site_cases import KINDS, MEAN, Program, random_problem

PLANTS = ft.Problem([[1], [2], [5]], [6, 6, 6], [10], measures={"CO2": [[9], [5], [1]]})


class Judge:
    """Every objective as a row of an LP. With choices, there is an LP for each way to make them."""

    def __init__(self, problem, weights=MEAN):
        lp = self.lp = Program(problem, weights)
        shape, count = table_of(problem).route_shape, len(lp.tails)
        units = [lp.ranks(x, shape, 0) for x in problem.measures.values()]
        self.rows = np.array([lp.costs, *(np.r_[x, 0 * lp.whole] for x in units)])
        self.ways = [(lp.prices @ lp.whole, lp.low, lp.high)]
        if any(getattr(problem, x) is not None for x in choices.CHOICES):
            rules, aside = choices.Judge(problem), self.ways.pop()[0]
            ways = [(rules.charges(x), *rules.limits(x)) for x in rules.every_choice()]
            # A way is passed over if another allows as much for no more.
            looks = np.array([np.r_[paid, least, -most] for paid, least, most in ways])
            for k in np.unique(looks, axis=0, return_index=True)[1]:
                (paid, least, most), look = ways[k], looks[k]
                is_beaten = ((looks <= look).all(1) & (looks < look).any(1)).any()
                if paid < np.inf and not is_beaten and rules.flow(least, most) < np.inf:
                    bounds = np.r_[least, lp.low[count:]], np.r_[most, lp.high[count:]]
                    self.ways.append((aside + paid, *bounds))

    def least(self, weights, caps=np.inf, spans=None):
        """Infinite without a plan. With `spans`, minus the share of them left below the caps."""
        lp, best = self.lp, np.inf
        caps, share = (
            np.broadcast_to(caps, len(self.rows)),
            0 * self.rows[:, 0] if spans is None else spans,
        )
        rows = np.r_[np.c_[lp.rows, 0 * lp.limits], np.c_[self.rows, share]]
        balances = np.pad(lp.balances, [(0, 0), (0, 1)])
        costs = np.r_[weights @ self.rows, 0 if spans is None else -1]
        for paid, low, high in self.ways:
            limits = np.r_[lp.limits, caps[0] - paid, caps[1:]]
            bounds, kept = np.c_[np.r_[low, 0], np.r_[high, 1]], limits < 1e19
            found = linprog(
                costs,
                rows[kept],
                limits[kept],
                balances,
                balances[:, -1],
                bounds,
                options={"presolve": False},
            )
            value = {0: found.fun, 2: np.inf, 3: -np.inf}[found.status]
            best = min(best, value + weights[0] * paid)
        return best

    def best_for(self, order):
        caps = np.full(len(self.rows), np.inf)
        for k in order:
            caps[k] = self.least(np.eye(len(caps))[k], caps) + 1e-9
        return caps

    def totals(self, solution):
        """Of a plan that must keep every rule, and cost what it says."""
        point, parts = self.lp.point(solution), plan_of(solution).further or {}
        paid = parts.get("opening_cost", 0) + parts.get("fixed_cost", 0)
        assert self.lp.admits(point)
        totals = self.rows @ point
        totals[0] += paid + self.lp.prices @ self.lp.whole
        assert totals == pytest.approx(
            [self.lp.sign * solution.objective, *solution.totals.values()]
        )
        return totals


def measured(problem, seed, count=1, low=0):
    rng, shape = np.random.default_rng(seed), table_of(problem).route_shape
    if isinstance(problem.costs, ft.Distances):
        problem = replace(problem, costs=problem.costs.to_matrix())
    is_fuzzy = seed % 4 == 1 and not any(getattr(problem, x) is not None for x in choices.CHOICES)
    values = rng.integers(low, 7, (count, *shape, 4))
    values = np.sort(values) if is_fuzzy else values[..., 0]
    return replace(problem, measures=dict(zip("ABC", values * rng.choice([1, 0.1]))))


def check_chain(problem, weights=MEAN):
    """Returns the number of corners."""
    judge = Judge(problem, weights)
    ends = [judge.least(x) for x in np.eye(2)]
    if not np.isfinite(ends).all():
        with pytest.raises(ft.InfeasibleError if np.inf in ends else ft.UnboundedError):
            ft.tradeoff(problem, ranking=weights)
        return 0
    chain = ft.tradeoff(problem, ranking=weights)
    points = chain.points * [judge.lp.sign, 1]
    assert points[0] == pytest.approx(judge.best_for([0, 1]), abs=1e-5)
    assert points[-1] == pytest.approx(judge.best_for([1, 0]), abs=1e-5)
    rises, savings = np.diff(points, axis=0).T * [[1], [-1]]
    assert (rises > 1e-9).all()
    assert (savings > 1e-9).all()
    assert (np.diff(rises / savings) > 1e-9).all()
    for k, point in enumerate(points):
        assert judge.totals(chain.solution(k)) == pytest.approx(point)
        assert chain.solution(k).is_optimal == (k == 0)
    # The true chain is convex, so it can meet an edge in its inside only by being that edge.
    for point in 0.3 * points[1:] + 0.7 * points[:-1]:
        assert judge.least(np.eye(2)[0], [np.inf, point[1]]) == pytest.approx(point[0])
        assert judge.totals(chain.at(point[1])) == pytest.approx(point)
    return len(points)


def check_compromise(problem):
    judge = Judge(problem)
    unit = np.eye(count := len(judge.rows))
    if not np.isfinite(ends := [judge.least(x) for x in unit]).all():
        with pytest.raises(ft.InfeasibleError if np.inf in ends else ft.UnboundedError):
            ft.compromise(problem)
        return None
    found = ft.compromise(problem)
    table = np.array([judge.best_for([k, *np.delete(range(count), k)]) for k in range(count)])
    assert found.payoff * np.r_[judge.lp.sign, np.ones(count - 1)] == pytest.approx(table, abs=1e-5)
    spans, totals = np.ptp(table, axis=0), judge.totals(found.solution)
    level = -judge.least(0 * spans, table.max(0), np.where(spans > 1e-5, spans, 0))
    assert found.satisfaction == pytest.approx(level, abs=1e-5)
    assert (totals <= table.max(0) - level * spans + 1e-5).all()
    # No plan is as good in all objectives and better in one.
    assert judge.least(np.ones(count), totals + 1e-9) == pytest.approx(totals.sum(), abs=1e-5)
    return found.satisfaction


def check_choices(problem):
    judge, chain = Judge(problem), ft.tradeoff(problem)
    if (least := judge.least(np.eye(2)[1])) == np.inf:
        with pytest.raises(ft.InfeasibleError, match="no plan exists"):
            chain.at(1000)
        return
    for limit in least, least + 1.3, least + 7:
        found = chain.at(limit)
        cost, measure = judge.totals(found)
        assert cost == pytest.approx(judge.least(np.eye(2)[0], [np.inf, limit + 1e-9]), abs=1e-5)
        assert found.objective == pytest.approx(choices.Judge(problem).cost_of(found.flows))
        assert measure <= limit + 1e-9
    with pytest.raises(ft.InfeasibleError, match="the least is") as refusal:
        chain.at(least - 0.5)
    assert refusal.value.missing == pytest.approx(0.5)


def tied(seed, m, n, most):
    """Few distinct figures and equal quantities, so that most pivots tie or move nothing."""
    rng = np.random.default_rng(seed)
    costs, measure = rng.integers(0, most, (2, m, n)) * rng.choice([1, 0.1, 1 / 3])
    costs = np.where(rng.random((m, n)) < 0.2, np.inf, costs)
    supply, demand = np.full(m, n) * (rng.random(m) < 0.9), np.full(n, m) * (rng.random(n) < 0.9)
    capacity = rng.integers(0, m, (m, n)) if seed % 3 == 0 else None
    return ft.Problem(costs, supply, demand, capacity=capacity, measures={"A": measure})


@pytest.mark.parametrize("kind", KINDS)
def test_the_chain_is_that_of_lps_with_a_limit(kind):
    problems = (measured(random_problem(x, kind), x, low=-2 * (x % 3 == 0)) for x in range(12))
    weights = [MEAN, (0, 0, 0.5, 0.5), MEAN]
    assert max(check_chain(x, weights[k % 3]) for k, x in enumerate(problems)) > 3


@pytest.mark.parametrize(
    ("seed", "m", "n", "most"), [(0, 12, 12, 4), (1, 20, 20, 8), (2, 9, 30, 6)]
)
def test_ties_and_degeneracy_leave_only_corners(seed, m, n, most):
    assert check_chain(tied(seed, m, n, most)) > 3


def test_a_long_chain_misses_no_route_that_was_not_priced():
    rng = np.random.default_rng(0)
    costs, measure = rng.random((2, 40, 90))
    problem = ft.Problem(costs, 3 * rng.random(40), rng.random(90), measures={"A": measure})
    points = ft.tradeoff(problem).points
    assert len(points) > 300
    for point, rate in zip(points, -np.diff(points[:, 0]) / np.diff(points[:, 1])):
        weighted = ft.solve(replace(problem, costs=costs + rate * measure))
        assert weighted.objective == pytest.approx(point @ [1, rate], rel=1e-12)


def test_huge_figures_hide_no_small_ones():
    problem = tied(4, 8, 8, 9)
    costs, measure = (
        np.pad(x, (0, 1), constant_values=1e15) for x in (problem.costs, problem.measures["A"])
    )
    costs[-1, -1] = measure[-1, -1] = 0
    larger = ft.Problem(costs, [*problem.supply, 1], [*problem.demand, 1], measures={"A": measure})
    assert ft.tradeoff(larger).points == pytest.approx(ft.tradeoff(problem).points)


def test_the_measure_may_follow_the_distances():
    rng = np.random.default_rng(0)
    ends = rng.random((4, 2)), rng.random((6, 2))
    far, co2 = ft.Distances(*ends), ft.Distances(*ends, rate=(1, 2, 4))
    problem = ft.Problem(far, [5] * 4, [2] * 6, handling_cost=[0, 1, 2, 3], measures={"A": co2})
    matrix = replace(problem, costs=far.to_matrix(), measures={"A": co2.to_matrix()})
    assert check_chain(matrix) > 2
    assert ft.tradeoff(problem).points == pytest.approx(ft.tradeoff(matrix).points)


def test_a_loop_that_lowers_the_measure_without_limit_is_named():
    def ring(costs, **measures):
        return ft.Network([*"abc"], [*"bca"], costs, {"a": 1}, {"b": 1}, measures=measures)

    with pytest.raises(ft.UnboundedError, match="no least A: the loop a to b to c to a"):
        ft.tradeoff(ring([1, 1, 1], A=[1, 1, -3]))
    with pytest.raises(ft.UnboundedError, match="no least B"):
        ft.compromise(ring([1, 1, 1], A=[1, 1, 1], B=[1, 1, -3]))
    with pytest.raises(ft.UnboundedError, match="costs less than nothing"):
        ft.tradeoff(ring([1, 1, -3], A=[1, 1, 1]))
    # This one adds up to nothing, but for rounding.
    assert ft.tradeoff(ring([1, 1, 1], A=[-0.1, -0.2, 0.3])).points.tolist() == [[1, -0.1]]


def test_a_plan_says_what_it_is_best_for():
    chain = ft.tradeoff(PLANTS, "CO2")
    assert chain.solution(0) == chain.at(np.inf) == ft.solve(PLANTS)
    assert (
        ft.sensitivity(chain.solution(0)).lower.tolist()
        == ft.sensitivity(ft.solve(PLANTS)).lower.tolist()
    )
    assert chain.at(26) == chain.solution(-1)
    for plan in chain.at(66), pickle.loads(pickle.dumps(chain.at(66))):
        assert (plan.is_optimal, plan.bound, plan.u) == (False, None, None)
        assert "This is the cheapest plan whose CO2 is at most 66." in str(plan)
    assert pickle.loads(pickle.dumps(chain)).at(50) == chain.at(50)
    assert chain.to_dict()["rate"].tolist()[1:] == [0.25, 0.5, 0.75]


def test_a_mixture_has_the_mean_of_the_fuzzy_costs():
    problem = replace(PLANTS, supply=[(5, 6, 7)] * 3, shortage_cost=(3, 4, 6), handling_cost=0.5)
    chain = ft.tradeoff(problem)
    ends = [chain.solution(k).cost.corners for k in (-2, -1)]
    assert chain.at(chain.points[-2:, 1].mean()).cost.corners == pytest.approx(np.mean(ends, 0))
    assert "delivering less counts as a saving" in " ".join(str(chain).split())


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ft.tradeoff(PLANTS).at(25), ft.InfeasibleError, "at most 25: the least is 26"),
        (lambda: ft.tradeoff(PLANTS).at(np.nan), ft.InputError, "limit must be a number"),
        (lambda: ft.tradeoff(PLANTS).solution(4), ft.InputError, "from 0 to 3; got 4"),
        (
            lambda: ft.tradeoff(PLANTS, "km"),
            ft.InputError,
            "no measure 'km'; the problem has 'CO2'",
        ),
        (lambda: ft.tradeoff(measured(PLANTS, 0, 2)), ft.InputError, "name the measure"),
        (lambda: ft.compromise(replace(PLANTS, measures=None)), ft.InputError, "needs a measure"),
        (lambda: ft.tradeoff(replace(PLANTS, max_open=2)).points, ft.InputError, "honour max_open"),
        (
            lambda: ft.assess(ft.tradeoff(replace(PLANTS, max_open=2)).at(50)),
            ft.InputError,
            "weighs",
        ),
        (lambda: ft.tradeoff(tied(1, 99, 99, 50), time_limit=0), ft.TimeLimitError, "the curve"),
        (lambda: ft.compromise(measured(PLANTS, 0, 2), time_limit=0), ft.TimeLimitError, "a plan"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_compromise_is_that_of_its_lp(count):
    problems = (measured(random_problem(x, KINDS[x % 4]), x, count) for x in range(8 // count + 1))
    assert any(level and 0.5 <= level < 1 for level in [*map(check_compromise, problems)])


@pytest.mark.parametrize("count", [1, 2])
def test_objectives_that_do_not_conflict_are_all_satisfied(count):
    problem = replace(PLANTS, measures=dict.fromkeys("AB"[:count], PLANTS.costs / 10))
    found = ft.compromise(problem)
    assert (found.satisfaction, found.solution.objective) == (1, 14)
    assert "no compromise is needed" in str(found)


def test_a_problem_without_routes_needs_no_compromise():
    assert (
        ft.compromise(ft.Problem([[None]], [0], [0], measures={"A": 0, "B": 1})).satisfaction == 1
    )


@pytest.mark.parametrize(("seed", "name"), [*zip([0, 1, 4, 2, 7, 5], choices.CHOICES)])
def test_choices_are_those_of_enumeration(seed, name):
    names = {name, "fixed_cost"} if name == "load_size" else {name}
    problem = choices.draw(seed, choices.KINDS[seed % 3], names, ["handling_cost", "surplus_cost"])
    check_choices(measured(problem, seed))
    check_compromise(measured(problem, seed, 1 + seed % 2))


def test_a_plan_that_time_cuts_short_claims_nothing():
    chain = ft.tradeoff(measured(choices.hard(15, 20), 0), time_limit=1)
    with pytest.raises(ft.TimeLimitError) as stop:
        chain.at(1000)
    if plan := stop.value.solution:
        assert plan.totals["A"] <= 1000 + 1e-9
        assert "not shown to be the cheapest" in str(plan)

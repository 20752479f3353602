"""The branch and bound for the worst case, judged by solving every corner of the scenarios."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import fuzzytransport as ft
from fuzzytransport._arguments.options import Limits
from fuzzytransport.ranges import find_range
from support import as_sparse, highs

SHAPES = [(1, 1), (1, 7), (7, 1), (2, 8), (8, 2), (3, 3), (3, 6), (6, 3), (4, 4), (5, 5), (4, 7)]
COSTS = {
    "ties": lambda rng, m, n: rng.integers(0, 3, (m, n)),
    "whole": lambda rng, m, n: rng.integers(0, 1000, (m, n)),
    "signed": lambda rng, m, n: rng.integers(-9, 10, (m, n)),
    "additive": lambda rng, m, n: rng.integers(0, 5, (m, 1)) + rng.integers(0, 5, n),
    "cents": lambda rng, m, n: rng.integers(1, 50, (m, n)) / 100,
    "road": lambda rng, m, n: cdist(rng.random((m, 2)), rng.random((n, 2))),
}


def branched(problem, balance="surplus", seconds=None):
    """The branch and bound alone, so that no listing or search can make up for it."""
    search = {"allows_surplus": balance == "surplus", "method": "branching", "seed": 0}
    return find_range(problem, [0], {**search, "seconds": seconds}, Limits(threads=1))


def corners(ends, m, balance):
    """Every vertex of the box of whole quantities, as cut by the rule on the totals."""
    signs = np.where(np.arange(len(ends)) < m, 1, -1)
    box = np.array([*itertools.product(*(sorted({*pair}) for pair in ends))])
    surplus = box @ signs
    found = [box[surplus >= 0 if balance == "surplus" else surplus == 0]]
    for line, (low, high) in enumerate(ends):
        moved = box[box[:, line] == low]
        moved[:, line] -= signs[line] * (moved @ signs)
        found.append(moved[(low < moved[:, line]) & (moved[:, line] < high)])
    return np.concatenate(found)


def check(kind, seed):
    """Judge one random problem. Returns what sort of case it was."""
    rng = np.random.default_rng(seed)
    (m, n), balance = SHAPES[rng.integers(len(SHAPES))], rng.choice(["surplus", "exact"])
    costs, sign = COSTS[kind](rng, m, n) * 1.0, rng.choice([1, 1, -1])
    costs[rng.random((m, n)) < rng.choice([0, 0, 0.1, 0.3])] = np.inf
    size, divisor = rng.choice([2, 6, 1000]), rng.choice([1, 1, 10, 7])
    ends = np.sort(rng.integers(0, size + 1, (m + n, 2))) + rng.choice([0, size])
    ends *= np.repeat([-(-n // m), -(-m // n)], [m, n])[:, None]
    is_crisp = rng.random(m + n) < rng.choice([0, 0.4])
    ends[is_crisp, 0] = ends[is_crisp, 1]
    given = as_sparse(np.stack([costs] * 2, -1)) if rng.random() < 0.3 else costs
    problem = ft.Problem(given, *np.split(ends / divisor, [m]), maximize=bool(sign < 0))
    span, scenarios = branched(problem, balance), corners(ends, m, balance)
    if not len(scenarios):
        assert np.isnan(span.worst[0])
        return "none"

    def solve(scenarios):
        batch = ft.solve_many(costs[None], *np.hsplit(scenarios, [m]), maximize=bool(sign < 0))
        return sign * batch.objective[batch.feasible] / divisor

    optima, found, ceiling = solve(scenarios), sign * span.worst[0], sign * span.ceiling[0]
    if len(optima) == len(scenarios):
        assert found == pytest.approx(optima.max(), rel=1e-12, abs=1e-12)
        # Nothing is within a share of 0, so only whole data can prove that.
        assert span.exact[0] or abs(optima.max()) < 1e-9
        return "open" if np.isfinite(costs).all() else "closed"
    # Scenarios without a plan cut further vertices, which are whole too.
    if np.prod(np.ptp(ends, axis=1) + 1.0) > 50_000:
        assert (optima <= ceiling + 1e-9).all()
        return "too many"
    scenarios = np.indices(np.ptp(ends, axis=1) + 1).reshape(m + n, -1).T + ends[:, 0]
    surplus = scenarios[:, :m].sum(1) - scenarios[:, m:].sum(1)
    optima = solve(scenarios[surplus >= 0 if balance == "surplus" else surplus == 0])
    if not len(optima):
        assert np.isnan(found)
        return "none"
    assert found - 1e-9 <= optima.max() <= ceiling + 1e-9
    assert found == ceiling or not span.exact[0]
    return "some without a plan"


@pytest.mark.parametrize("kind", COSTS)
def test_against_every_corner(kind):
    sorts = {check(kind, seed) for seed in range(60)}
    assert sorts >= {"open", "closed", "some without a plan"}


def spread_out(costs, seed):
    """Quantities that are uncertain by 10% to 40%, around totals that agree."""
    rng = np.random.default_rng(seed)
    middles = [rng.uniform(50, 500, count) / count for count in costs.shape]
    shares = [rng.uniform(0.1, 0.4, (count, 1)) * [-1, 1] for count in costs.shape]
    return ft.Problem(costs, *(x[:, None] / x.sum() * (1 + s) for x, s in zip(middles, shares)))


@pytest.mark.parametrize(("shape", "closed"), [((40, 40), 0), ((20, 100), 0), ((10, 40), 0.1)])
def test_road_costs_are_proved_far_beyond_any_listing(shape, closed):
    rng = np.random.default_rng(0)
    costs = COSTS["road"](rng, *shape)
    problem = spread_out(np.where(rng.random(shape) < closed, np.inf, costs), 0)
    span, searched = (ft.cost_range(problem, [0], method=x) for x in ("auto", "genetic"))
    assert (span.exact[0], searched.exact[0]) == (True, False)
    assert span.worst == pytest.approx(searched.worst, rel=1e-12)
    worst = span.worst_scenario(0)
    assert highs(worst.costs, worst.supply + 1e-12, worst.demand) == pytest.approx(span.worst[0])


def test_a_ceiling_holds_wherever_the_effort_ends():
    problem = spread_out(np.random.default_rng(1).random((24, 24)), 1)
    proved = ft.cost_range(problem, [0], method="exact").worst[0]
    brief = ft.assess(ft.solve(problem)).span
    assert not brief.exact[0]
    assert brief.ceiling[0] < 1.3 * proved
    for span in brief, *(branched(problem, seconds=x) for x in (0.001, 0.01, 0.03)):
        assert span.worst[0] <= proved * (1 + 1e-12) <= span.ceiling[0] * (1 + 2e-12)


def test_a_ceiling_does_not_depend_on_the_threads():
    solution = ft.solve(spread_out(np.random.default_rng(1).random((40, 40)), 1))
    one, many = (ft.assess(solution, threads=count).span for count in (1, 3))
    assert not one.exact[0]
    assert [*one.worst, *one.ceiling] == [*many.worst, *many.ceiling]


def test_whole_data_are_proved_to_the_last_unit():
    rng = np.random.default_rng(0)
    for _ in range(20):
        costs, ends = 10**12 + rng.integers(0, 9, (5, 5)), np.cumsum(rng.integers(1, 9, (10, 2)), 1)
        optima = ft.solve_many(costs[None], *np.hsplit(corners(ends, 5, "surplus"), [5])).objective
        span = branched(ft.Problem(costs, ends[:5], ends[5:]))
        assert (span.worst[0], span.exact[0]) == (optima.max(), True)


def test_costs_too_far_apart_for_a_proof_still_get_a_close_ceiling():
    costs = COSTS["road"](np.random.default_rng(2), 15, 15)
    costs[0, 0] = np.inf
    worst = branched(spread_out(costs, 2)).worst[0]
    span = branched(spread_out(np.minimum(costs, 1e9), 2))
    assert span.worst[0] <= worst * (1 + 1e-12) <= span.ceiling[0] * (1 + 2e-12)
    assert span.ceiling[0] == pytest.approx(worst, rel=1e-6)


def test_the_example_is_proved_in_an_assessment():
    problem = ft.read(Path(__file__).parents[2] / "examples" / "flour.xlsx")
    span = ft.assess(ft.solve(problem)).span
    assert (span.worst.tolist(), span.exact.all()) == ([431955, 379861.25, 305695], True)


def test_regions_that_cannot_help_each_other_are_not_passed_off_as_proved():
    closed = np.kron(np.eye(2), np.ones((10, 10))) == 0
    costs = COSTS["road"](np.random.default_rng(0), 20, 20)
    whole = spread_out(np.where(closed, np.inf, costs), 0)
    parts = (
        ft.Problem(costs[part, part], whole.supply[part], whole.demand[part])
        for part in (slice(10), slice(10, 20))
    )
    worst, span = sum(branched(part).worst[0] for part in parts), branched(whole)
    assert span.worst[0] <= worst * (1 + 1e-12) < span.ceiling[0]
    with pytest.raises(ft.InputError, match="some have no plan"):
        ft.cost_range(whole, [0], method="exact")

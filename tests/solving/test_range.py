import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fuzzytransport as ft
from support import as_sparse, highs


def by_brute_force(costs, supply, demand, balance, maximize):
    """The extremes over all whole-number scenarios, among which are all the vertices."""
    m, cuts = len(supply), [range(low, high + 1) for low, high in [*supply, *demand]]
    scenarios = np.array(list(itertools.product(*cuts)))
    surplus = scenarios[:, :m].sum(1) - scenarios[:, m:].sum(1)
    scenarios = scenarios[surplus >= 0 if balance == "surplus" else surplus == 0]
    low, high = (
        ft.solve_many(ends[None], scenarios[:, :m], scenarios[:, m:], maximize=maximize)
        for ends in (costs[..., 0], costs[..., 1])
    )
    if not low.feasible.any():
        return [np.nan, np.nan]
    return [np.nanmin(low.objective), np.nanmax(high.objective)][:: -1 if maximize else 1]


@st.composite
def problems(draw):
    m, n = draw(st.integers(1, 3)), draw(st.integers(1, 4))

    def intervals(shape, least, most):
        numbers = st.integers(least, most)
        return np.sort(draw(arrays(int, (*shape, 2), elements=numbers, fill=st.nothing())))

    costs = intervals((m, n), draw(st.sampled_from([0, -5])), 9) * 1.0
    costs[draw(arrays(bool, (m, n), fill=st.just(False)))] = np.inf
    return costs, intervals((m,), 0, 5), intervals((n,), 0, 3)


@given(problems(), st.sampled_from(["surplus", "exact"]), st.booleans(), st.booleans())
def test_against_every_scenario(data, balance, maximize, is_sparse):
    costs, sign = as_sparse(data[0]) if is_sparse else data[0], -1 if maximize else 1
    problem = ft.Problem(costs, *data[1:], maximize=maximize)
    best, worst = by_brute_force(*data, balance, maximize)
    span = ft.cost_range(problem, [0], balance=balance, method="exact")
    np.testing.assert_equal([*span.best, *span.worst, *span.exact], [best, worst, True])
    found = ft.cost_range(problem, [0], balance=balance, method="genetic", time_limit=0.002)
    if np.isnan(best):
        assert found.worst_scenario(0) is found.best_scenario(0) is None
    else:
        assert sign * found.worst[0] <= sign * worst <= sign * found.ceiling[0]
        assert found.worst[0] == worst or not found.exact[0]


def wide(size, seed, closed=0.0):
    rng = np.random.default_rng(seed)
    shapes = (size, size), (size,), (size,)
    data = [np.sort(rng.uniform(10, 99, (*x, 1)) * rng.uniform(0.6, 1.4, (*x, 4))) for x in shapes]
    data[0][rng.random((size, size)) < closed] = np.inf
    return ft.Problem(*data)


@pytest.mark.parametrize("closed", [0, 0.7])
@pytest.mark.parametrize("balance", ["surplus", "exact"])
def test_a_search_gives_nested_ranges_and_scenarios_that_solve_to_them(closed, balance):
    problem, alphas = wide(25, 1, closed), [0.5, 0, 1, 0.25, 0.5]
    span = ft.cost_range(problem, alphas, balance=balance, method="genetic", time_limit=0.5)
    order = np.argsort(alphas)
    assert (np.diff(np.r_[span.best[order], span.worst[order][::-1]]) >= 0).all()
    assert not span.exact.any()
    assert (span.worst < span.ceiling).all()
    assert all(x in str(span) for x in ("worst found", "Proved ceiling"))
    for level, alpha in enumerate(alphas):
        for x, value in (
            (span.best_scenario(level), span.best),
            (span.worst_scenario(level), span.worst),
        ):
            assert highs(x.costs, x.supply + 1e-10, x.demand) == pytest.approx(value[level])
            for chosen, given_value in zip(
                [*x.supply, *x.demand], [*problem.supply, *problem.demand]
            ):
                low, high = ft.Trapezoid(*given_value).cut(alpha)
                assert low - 1e-12 <= chosen <= high + 1e-12


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_the_genetic_search_finds_the_proved_worst(seed):
    exact, found = (ft.cost_range(wide(8, seed), [0], method=x) for x in ("exact", "genetic"))
    assert found.worst == pytest.approx(exact.worst, rel=1e-12)
    assert (exact.exact[0], found.exact[0]) == (True, False)


def test_a_seed_fixes_the_search_on_any_number_of_threads():
    options = {"method": "genetic", "seed": 7}
    one, many = (ft.cost_range(wide(16, 2), [0], threads=count, **options) for count in (1, 3))
    assert one.worst_scenario(0) == many.worst_scenario(0)


def test_theory_or_a_short_list_settles_large_problems():
    costs, ones = wide(60, 3).costs, np.ones(60)
    covered = ft.cost_range(ft.Problem(costs, np.outer(ones, [3, 4]), np.outer(ones, [1, 2])), [0])
    assert covered.worst[0] == pytest.approx(highs(costs[..., 3], 3 * ones, 2 * ones))
    few = np.c_[ones, ones].astype(int) * 2
    few[:2] = [0, 4]
    listed = ft.cost_range(ft.Problem(costs, few, few[::-1]), [0])
    expected = by_brute_force(costs[..., [0, 3]], few, few[::-1], "surplus", False)
    assert [*listed.best, *listed.worst] == pytest.approx(expected)
    assert covered.exact.all()
    assert listed.exact.all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exact"}, "too many scenarios"),
        ({"alphas": [0, 1.5]}, "alpha must be between 0 and 1"),
        ({"alphas": []}, "alphas is empty"),
        ({"balance": "equal"}, "balance must be one of"),
        ({"seed": -1}, "seed must be a whole number"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ft.InputError, match=message):
        ft.cost_range(replace(wide(30, 0), capacity=50), **options)


def test_rounding_never_puts_the_best_beyond_the_worst():
    costs = [[0.69, 0.96, 0.9], [0.58, 0.3, 0.91], [0.78, 0.85, 0.9]]
    figures = costs, [0.82, 0.6, 0.34], [0.21, 0.13, 0.48]
    span = ft.cost_range(ft.Problem(*(np.multiply.outer(x, [0.8, 1, 1.3]) for x in figures)), 1)
    assert span.best[0] <= span.worst[0] == pytest.approx(0.5928)

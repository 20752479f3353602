"""Solve random awkward problems through every entry point, and judge each answer exactly.

    python tests/soak.py --small 1000000 --large 1000
    python tests/soak.py --small 1000000 --large 1000 --flows
    python tests/soak.py --small 100000 --large 1000 --points
    python tests/soak.py --large 1000 --starts

A failure prints the seed that `--seed N --small 1` (or `--large 1`) runs again.
"""

import argparse
import faulthandler
import functools
import itertools
import math
import multiprocessing
import sys
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import fuzzytransport as ft
from certificates import (
    assert_best_plan,
    assert_infeasible,
    assert_infeasible_nested,
    assert_optimal,
    assert_optimal_nested,
)
from point_cases import point_trial
from soak_draws import draw_costs, draw_quantities, one_of, ranks, widen
from soak_flows import assert_range, flow_trial, gross, rounding_in
from soak_starts import CASES, TEXTBOOK, start_trial
from soak_wrappers import WRAPPERS, assert_like_scipy
from support import as_sparse


def judge(call, costs, supply, demand, has_plan):
    costs, quantities = costs.tolist(), supply.tolist() + demand.tolist()
    try:
        solution = call()
    except ft.InfeasibleError as error:
        assert not has_plan, "called infeasible"
        assert_infeasible(error, costs, quantities)
        return None
    assert solution.is_optimal
    assert_optimal(solution, costs, quantities)
    return solution


def plain(rng, costs, supply, demand, has_plan, maximize):
    problem = ft.Problem(costs, supply, demand, maximize=maximize)
    return judge(lambda: ft.solve(problem), costs, supply, demand, has_plan)


def started(rng, costs, supply, demand, has_plan, maximize):
    given = as_sparse(costs) if rng.random() < 0.3 else costs
    problem, start = ft.Problem(given, supply, demand, maximize=maximize), one_of(rng, TEXTBOOK)
    best = judge(lambda: ft.solve(problem, start=start), costs, supply, demand, has_plan)
    if best:
        first = ft.initial_solution(problem, start)
        assert np.isfinite(costs[first.plan > 0]).all()
        shipped = min(supply.sum(), demand.sum())
        assert math.isclose(first.plan.sum(), shipped, rel_tol=1e-12)
    return best


def listed(rng, costs, supply, demand, has_plan, maximize):
    problem = ft.Problem(as_sparse(costs), supply, demand, maximize=maximize)
    return judge(lambda: ft.solve(problem), costs, supply, demand, has_plan)


def fuzzy(rng, costs, supply, demand, has_plan, maximize):
    data = [widen(rng, values) for values in (costs, supply, demand)]
    ranking = ["mean", "graded-mean", "centroid", (0, 0.1, 0.4, 0.5)][rng.integers(4)]
    problem, ranked = ft.Problem(*data, maximize=maximize), [ranks(x, ranking) for x in data]
    solution = judge(lambda: ft.solve(problem, ranking=ranking), *ranked, False)
    if solution:
        assert (np.diff(solution.shipments.corners) >= 0).all()
        assert solution.cost.cut(1) == solution.cost.corners[1:3]
    return solution


def warm(rng, costs, supply, demand, has_plan, maximize):
    other = draw_costs(rng, *costs.shape)
    other = np.where(rng.random(costs.shape) < one_of(rng, [0, 0.02, 1]), other, costs)
    quantities = draw_quantities(rng, other)[:2] if rng.random() < 0.5 else (supply, demand)
    try:
        earlier = ft.solve(ft.Problem(other, *quantities, maximize=rng.random() < 0.3))
    except ft.InfeasibleError:
        earlier = None
    problem = ft.Problem(costs, supply, demand, maximize=maximize)
    return judge(lambda: ft.solve(problem, warm_start=earlier), costs, supply, demand, has_plan)


def batched(rng, costs, supply, demand, has_plan, maximize):
    data = ranked = costs, supply, demand
    other = draw_costs(rng, *costs.shape)
    if costs.size < 1000 and rng.random() < 0.3:
        other, *data = (widen(rng, values) for values in (other, *data))
        ranked, has_plan = [ranks(x, "mean") for x in data], False
    both = np.stack([other, data[0]])
    batch = ft.solve_many(both, data[1][None], data[2][None], maximize=maximize)
    solution = judge(lambda: batch[1], *ranked, has_plan)
    assert batch.feasible[1] == (solution is not None)
    if solution:
        assert solution.problem.maximize == maximize
        assert np.array_equal(batch.plan[1], solution.plan)
        # A batch adds up its corners in another order.
        assert (np.abs(batch.cost[1] - solution.cost.corners) <= 2**-46 * gross(solution)).all()
    return solution


def assigned(rng, costs, supply, demand, has_plan, maximize):
    if rng.random() < 0.4:
        costs = costs[: min(costs.shape), : min(costs.shape)].copy()
    ones, answers = [np.ones(count) for count in costs.shape], []
    given = as_sparse(costs) if rng.random() < 0.3 else costs

    def call():
        answers.append(ft.assign(given, maximize=maximize))
        return answers[0].solution

    solution = judge(call, costs, *ones, False)
    assert not solution or solution.problem.maximize == maximize
    many = ft.assign_many([costs.T.copy(), costs], maximize=maximize)
    assert many.feasible.tolist() == [solution is not None] * 2
    for pairs in answers + ([many[1]] if solution and given is costs else []):
        assert np.array_equal(np.nonzero(solution.plan), [pairs.rows, pairs.columns])
        assert math.isclose(pairs.objective, solution.objective, rel_tol=1e-15)
    if solution and rng.random() < 0.3:
        assert_like_scipy(costs, answers[0])
    return solution


def sensitive(rng, costs, supply, demand, has_plan, maximize):
    solution = plain(rng, costs, supply, demand, has_plan, maximize)
    if solution:
        ranges, cells = ft.sensitivity(solution), np.argwhere(np.isfinite(costs))
        least = np.abs(costs[costs != 0]).min(initial=1)
        for cell in map(tuple, rng.permutation(cells)[: 6 if costs.size < 1000 else 1]):
            for end, inwards in (ranges.lower[cell], 1), (ranges.upper[cell], -1):
                # The plan must still be the best at each end, give or take that end's rounding.
                end = end if np.isfinite(end) else -inwards * 1e30
                moved, step = costs.copy(), 2**-44 * (abs(end) + least)
                moved[cell] = end + inwards * min(step, abs(end - costs[cell]))
                assert_best_plan(solution, moved.tolist(), [*supply, *demand])
    return solution


def explained(rng, costs, supply, demand, has_plan, maximize):
    solution = plain(rng, costs, supply, demand, has_plan, maximize)
    if solution and sum(costs.shape) <= 60:
        steps = ft.explain(solution.problem, start=one_of(rng, TEXTBOOK))
        assert steps.solution.is_optimal
        assert abs(steps.solution.objective - solution.objective) <= rounding_in(solution)
    return solution


def nested(rng, costs, supply, demand, has_plan, maximize):
    # Scaling every quantity alike at each corner keeps a plan; widening each need not.
    keeps_plan = rng.random() < 0.5
    factors = np.sort(rng.choice([0.5, 1, 2], 4))
    data = [np.outer(x, factors) if keeps_plan else widen(rng, x) for x in (supply, demand)]
    weights, wide = [(0.25,) * 4, (0, 0.1, 0.4, 0.5)][rng.integers(2)], widen(rng, costs)
    problem = ft.Problem(as_sparse(wide) if rng.random() < 0.3 else wide, *data, maximize=maximize)
    try:
        solution = ft.solve(problem, model="feasible", ranking=weights)
    except ft.InfeasibleError as error:
        assert not (has_plan and keeps_plan), "called infeasible"
        assert_infeasible_nested(error, wide.tolist(), np.concatenate(data).tolist())
        return None
    assert_optimal_nested(solution, wide.tolist(), np.concatenate(data).tolist(), weights)
    return solution


def vertices(rng, low, high, m, balance):
    """Scenarios with each quantity at an end, or all but one that balances them; all if few."""
    lines = len(low)
    picks = (
        [*itertools.product([0, 1], repeat=lines)] if lines <= 8 else rng.integers(0, 2, (4, lines))
    )
    ends, signs = np.where(picks, high, low), np.where(np.arange(lines) < m, 1, -1)
    surplus = ends @ signs
    free = np.eye(lines)[rng.permutation(lines)[:8]]
    balanced = (ends[:, None] - surplus[:, None, None] * signs * free).reshape(-1, lines)
    inside = balanced[((low <= balanced) & (balanced <= high)).all(1)]
    return np.r_[inside, ends[surplus > 0]] if balance == "surplus" else inside


def assert_range_holds(rng, span, data, level):
    """No scenario's optimum passes the best or the ceiling, nor the worst if that is exact."""
    m, sign = len(data[1]), -1 if span.problem.maximize else 1
    low, high = np.r_[data[1], data[2]][:, [0, 3]].T
    scenarios = vertices(rng, low, high, m, span.balance)
    worst = span.worst if span.exact[level] else span.ceiling
    for side, bound in (-sign, span.best[level]), (sign, worst[level]):
        costs = data[0][..., 3 if side > 0 else 0]
        batch = ft.solve_many(costs[None], scenarios[:, :m], scenarios[:, m:], maximize=sign < 0)
        sizes = np.abs(np.where(np.isfinite(costs), costs, 0))
        # As in `rounding_in`. The low ends are halves of the figures, so they may carry rounding
        # where the high ends happen not to.
        slack = 2**-44 * (batch.plan * sizes).sum((1, 2)) + 2**-44 * abs(bound)
        slack += 2**-44 * sizes.max() * high.sum() * (np.r_[low, high] % 2**-4).any()
        assert not (side * (batch.objective - bound) > slack).any(), "a scenario is out of range"


def ranged(rng, costs, supply, demand, has_plan, maximize):
    # The given figures are the core, so they are a scenario at every level.
    data = [np.sort(x[..., None] * [0.5, 1, 1, 1.5]) for x in (costs, supply, demand)]
    balance, sign = one_of(rng, ["surplus", "exact"]), -1 if maximize else 1
    problem = ft.Problem(*data, maximize=maximize)
    span = ft.cost_range(problem, [1, 0.7, 0], balance=balance, time_limit=0.05, threads=1)
    assert_range(rng, span, 1)
    if not np.isnan(span.best[2]):
        assert_range_holds(rng, span, data, 2)
    if has_plan and math.isclose(supply.sum(), demand.sum(), rel_tol=3e-16):
        core = ft.solve(ft.Problem(costs, supply, demand, maximize=maximize))
        if not core.unmet_demand.any() and not core.unused_supply.any():
            nested_figures = sign * np.r_[span.best[::-1], core.objective, span.worst]
            assert (np.diff(nested_figures) >= -4 * rounding_in(core)).all()
    return None if np.isnan(span.best).all() else span


def after_plain(check):
    @functools.wraps(check)
    def entry(rng, *case):
        if solution := plain(rng, *case):
            check(rng, solution)
        return solution

    return entry


ENTRIES = [plain] * 12 + [started, listed, warm, assigned, batched] * 8 + [fuzzy] * 4
ENTRIES += [sensitive, nested] * 3 + [explained, ranged, *map(after_plain, WRAPPERS)]


def trial(seed, is_large):
    """Run one problem. Returns the entry point, and whether there was a plan."""
    rng = np.random.default_rng([seed, is_large])
    entry, is_narrow = ENTRIES[rng.integers(len(ENTRIES))], False
    if not is_large:
        most = 4 if entry in (nested, ranged, explained) else 20 if rng.random() < 0.15 else 8
        m, n = rng.integers(1, most + 1, 2)
    elif entry in (nested, ranged, fuzzy) or hasattr(entry, "__wrapped__"):
        m, n = rng.integers(40, 140, 2)
    elif is_narrow := entry is listed and rng.random() < 0.5:
        m, n = rng.integers(1050, 1300, 2)
    else:
        m, n = rng.permutation([rng.integers(20, 500), rng.integers(130, 900)])
    costs = draw_costs(rng, m, n)
    if is_narrow:
        ahead = np.arange(n) - np.arange(m)[:, None] * n // m
        costs[(ahead < -rng.integers(3)) | (ahead > rng.integers(1, 3))] = np.inf
    answer = entry(rng, costs, *draw_quantities(rng, costs), rng.random() < 0.25)
    return entry.__name__, answer is not None


def run(job):
    seeds, is_large, judge = job
    tally = Counter()
    warnings.simplefilter("ignore", ft.InputWarning)
    # A hang ends the process, with a traceback.
    faulthandler.dump_traceback_later(600, exit=True)
    for seed in seeds:
        try:
            name, has_plan = judge(seed, is_large)
            tally[name, "solved" if has_plan else "no plan"] += 1
        except BaseException as error:  # A Rust panic is not an `Exception`.
            if isinstance(error, KeyboardInterrupt):
                raise
            print(f"seed {seed}, large {is_large}:\n{traceback.format_exc(-2)}", flush=True)
            tally["any", "FAILED"] += 1
    faulthandler.cancel_dump_traceback_later()
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for option in "--small", "--large", "--seed":
        parser.add_argument(option, type=int, default=0)
    parser.add_argument("--processes", type=int, default=multiprocessing.cpu_count())
    parser.add_argument("--flows", action="store_true", help="with limits, prices and depots")
    parser.add_argument("--points", action="store_true", help="between points, beside a matrix")
    parser.add_argument("--starts", action="store_true", help="every verb, from every start")
    options, jobs = parser.parse_args(), []
    judge = flow_trial if options.flows else point_trial if options.points else trial
    judge = start_trial if options.starts else judge
    for count, size, is_large in (options.small, 2000, False), (options.large, 5, True):
        seeds = range(options.seed, options.seed + count)
        jobs += [(seeds[k : k + size], is_large, judge) for k in range(0, count, size)]
    with ProcessPoolExecutor(options.processes) as pool:
        tally = sum(pool.map(run, jobs), Counter())
    for (name, outcome), count in sorted(tally.items()):
        print(f"{name:15} {outcome:8} {count:8}")
    print(f"{tally.total()} problems, {tally['any', 'FAILED']} failed")
    missed = [name for name in CASES if options.starts and not tally[name, "solved"]]
    sys.exit(f"never reached: {missed}" if missed else tally["any", "FAILED"] > 0)


if __name__ == "__main__":
    main()

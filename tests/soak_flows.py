"""The soak's problems with limits, prices and depots, through every entry point that takes them."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import fuzzytransport as ft
from flow_certificates import (
    Ranks,
    assert_best_flow,
    assert_endless,
    assert_no_flow,
    assert_optimal_flow,
    most_unplaced,
)
from soak_draws import draw_amounts, draw_costs, one_of, ranks, widen
from support import as_sparse


def draw_terms(rng, kind, flows, is_open, sides):
    """Limits that mostly admit `flows`, and prices for lines as many as `sides` says."""

    def amounts():
        return draw_amounts(rng, kind, flows.size).reshape(flows.shape)

    def sometimes(values, otherwise):
        return np.where(
            rng.random(np.shape(values)) < one_of(rng, [0.2, 0.7, 1]), values, otherwise
        )

    terms = {}
    if rng.random() < 0.75:
        capacity = flows + sometimes(amounts(), 0) if rng.random() < 0.8 else amounts()
        terms["capacity"] = sometimes(capacity, np.inf) if rng.random() < 0.9 else capacity.max()
    if rng.random() < 0.35:
        minimum = flows * rng.choice([0, 0.5, 1], flows.shape) if rng.random() < 0.8 else amounts()
        minimum = np.minimum(sometimes(minimum, 0), terms.get("capacity", np.inf))
        terms["minimum"] = np.where(is_open, minimum, 0)
    for name, count in zip(("surplus_cost", "shortage_cost"), sides):
        if rng.random() < 0.35:
            terms[name] = (
                draw_costs(rng, 1, count)[0] if rng.random() < 0.8 else rng.integers(9) * 1.0
            )
    return terms


def draw_problem(rng, m, n, is_network):
    """The quantities mostly come from a plan, so that one exists up to rounding."""
    kind, costs = rng.integers(5), draw_costs(rng, m, n)
    if is_network:
        count = m + n
        costs = rng.choice(costs.ravel(), rng.integers(1, 4 * count))
        tails, heads = rng.integers(count, size=(2, len(costs)))
    else:
        count, (tails, heads) = m + n, np.indices((m, n)) + np.array([0, m])[:, None, None]
    is_open, maximize = np.isfinite(costs), rng.random() < 0.25
    if is_network and rng.random() < 0.7:
        costs = np.where(is_open, np.abs(costs) * (-1 if maximize else 1), np.inf)
    is_used = is_open & (rng.random(costs.shape) < one_of(rng, [1, 3]) * count / costs.size)
    flows = np.where(is_used, draw_amounts(rng, kind, costs.size).reshape(costs.shape), 0)
    sides = [
        np.array([math.fsum(flows[ends == k]) for k in range(count)]) for ends in (tails, heads)
    ]
    if is_network and rng.random() < 0.8:
        net = np.array([math.fsum([*flows[tails == k], *-flows[heads == k]]) for k in range(count)])
        sides = [np.maximum(net, 0), np.maximum(-net, 0)]
    for side in sides:
        side += draw_amounts(rng, kind, count) * (rng.random() < 0.25)
    terms = draw_terms(rng, kind, flows, is_open, (count, count) if is_network else (m, n))
    if is_network:
        return ft.Network(tails, heads, costs, *sides, maximize=maximize, **terms)
    if rng.random() < 0.3:
        terms |= {x: terms[x][is_open] for x in ("capacity", "minimum") if np.ndim(terms.get(x))}
        costs = as_sparse(costs)
    return ft.Problem(costs, sides[0][:m], sides[1][m:], maximize=maximize, **terms)


def draw_far_network(rng, count, walks, spreads):
    """Goods that pass many depots: on a ring with short cuts to anywhere, or only nearby."""
    degree, kind = rng.integers(2, 7), rng.integers(5)
    jumps = rng.integers(*(0, count) if spreads else (-9, 10), (count, degree))
    jumps[:, 0] = 1
    tails = np.repeat(np.arange(count), degree)
    heads = (tails + jumps.ravel()) % count
    costs = np.abs(rng.choice(draw_costs(rng, 60, 60).ravel(), len(tails)))
    costs[::degree] = np.where(np.isfinite(costs[::degree]), costs[::degree], 1)
    flows, sides = np.zeros(len(tails)), [[[] for _ in range(count)] for _ in range(2)]
    origins = rng.integers(count, size=one_of(rng, [1, walks]))
    for amount in draw_amounts(rng, kind, walks).tolist():
        node = rng.choice(origins)
        sides[0][node].append(amount)
        for choice in rng.integers(degree, size=rng.integers(1, 30)).tolist():
            route = node * degree + (choice if costs[node * degree + choice] < np.inf else 0)
            flows[route] += amount
            node = heads[route]
        sides[1][node].append(amount)
    sides = [np.array([*map(math.fsum, side)]) for side in sides]
    if rng.random() < 0.25:
        sides[rng.integers(2)] *= 1.5
    terms = draw_terms(rng, kind, flows, np.isfinite(costs), (count, count))
    if rng.random() < 0.6:
        terms = {"capacity": flows + draw_amounts(rng, kind, len(tails))}
    if rng.random() < 0.5:
        tails, heads, sides = heads, tails, sides[::-1]
    return ft.Network(tails, heads, costs, *sides, **terms)


def ranks_of(problem, ranking="mean"):
    (m, n), given = problem.shape, problem.costs
    if isinstance(problem, ft.Network):
        tails, heads, costs, first = problem.tails, problem.heads, given, 0
    elif isinstance(given, ft.Routes):
        tails, heads, costs, first = given.rows, given.columns, given.costs, m
    else:
        (tails, heads), costs, first = np.indices((m, n)), given, m

    def flat(values, shape, otherwise=None):
        if values is None:
            return [otherwise] * math.prod(shape)
        return (values if values.shape == shape else ranks(values, ranking)).ravel().tolist()

    def at_nodes(sources, destinations):
        return sources + [0] * (first + n - m), [0] * first + destinations

    prices = None, None
    if problem.surplus_cost is not None or problem.shortage_cost is not None:
        prices = at_nodes(
            flat(problem.surplus_cost, (m,), 0), flat(problem.shortage_cost, (n,), math.inf)
        )
    return Ranks(
        tails.ravel().tolist(),
        (heads.ravel() + first).tolist(),
        flat(costs, tails.shape),
        flat(problem.capacity, tails.shape, math.inf),
        flat(problem.minimum, tails.shape, 0),
        *at_nodes(flat(problem.supply, (m,)), flat(problem.demand, (n,))),
        *prices,
        problem.maximize,
    )


def plan_of(solution):
    (m, n), is_network = solution.problem.shape, isinstance(solution.problem, ft.Network)
    unused = solution.unused_supply.tolist() + [0] * (0 if is_network else n)
    return (
        solution.flows.ravel().tolist(),
        unused,
        [0] * (0 if is_network else m) + solution.unmet_demand.tolist(),
    )


def judge(problem, call=None, ranking="mean", **options):
    ranked = ranks_of(problem, ranking)
    try:
        solution = call() if call else ft.solve(problem, ranking=ranking, **options)
    except ft.InfeasibleError as error:
        first = len(ranked.supply) - problem.shape[1]
        routes = {(i, first + j) for i, j in error.routes}
        assert_no_flow(
            ranked, error, error.sources, [first + j for j in error.destinations], routes
        )
        return None
    except ft.UnboundedError as error:
        assert_endless(ranked, error.loop)
        return None
    assert_optimal_flow(ranked, solution.objective, *plan_of(solution))
    return solution


def changed(problem, edit):
    """The problem with `edit` made to each of its arrays."""

    def change(name, values):
        return edit(name, values) if values.size else values

    given = problem.costs
    if isinstance(given, ft.Routes):
        costs = ft.Routes(
            given.rows, given.columns, change("costs", given.costs), shape=given.shape
        )
    else:
        costs = change("costs", given)
    names = "supply", "demand", "capacity", "minimum", "shortage_cost", "surplus_cost"
    arrays = {x: change(x, values) for x in names if (values := getattr(problem, x)) is not None}
    return replace(problem, costs=costs, **arrays)


def limited(rng, m, n):
    return judge(draw_problem(rng, m, n, False))


def network(rng, m, n):
    return judge(draw_problem(rng, m, n, True))


def far_flow(rng, m, n):
    """These reach the starts by shortest paths, and if large, by pushes."""
    is_large = m * n >= 400
    if is_large and rng.random() < 0.5:
        return judge(draw_far_network(rng, 2000 + m, 40 + n // 4, True))
    count = 6 * (m + n) if is_large else 64 + m
    return judge(draw_far_network(rng, count, rng.integers(1, 5), rng.random() < 0.5))


def narrow_flow(rng, m, n):
    """Each line needs many routes."""
    costs = draw_costs(rng, m, n)
    capacity = draw_amounts(rng, one_of(rng, [0, 1, 4]), m * n).reshape(m, n)
    flows = capacity * (np.isfinite(costs) & (rng.random((m, n)) < one_of(rng, [0.1, 0.4])))
    supply, demand = (np.array([*map(math.fsum, x)]) for x in (flows, flows.T))
    supply *= one_of(rng, [1, 1, 0.5, 1.25])
    return judge(ft.Problem(costs, supply, demand, capacity=capacity, maximize=rng.random() < 0.25))


def partly_assigned(rng, m, n):
    costs, maximize = draw_costs(rng, m, n), rng.random() < 0.25
    limit = rng.choice(costs.ravel()) if rng.random() < 0.5 else np.inf
    limit = limit if np.isfinite(limit) else None
    pairs = ft.assign(costs, maximize=maximize, partial=True, limit=limit)
    if limit is None:
        most = (maximum_bipartite_matching(csr_array(np.isfinite(costs))) >= 0).sum()
        assert len(pairs.rows) == most
    return judge(pairs.solution.problem, lambda: pairs.solution) if len(pairs.rows) else None


def fuzzy_flow(rng, m, n):
    def blur(name, values):
        return widen(rng, values * {"capacity": 2, "minimum": 0.5}.get(name, 1))

    problem = changed(draw_problem(rng, m, n, rng.random() < 0.5), blur)
    solution = judge(problem, ranking=["mean", "graded-mean", "centroid"][rng.integers(3)])
    assert not solution or (np.diff(solution.shipments.corners) >= 0).all()
    return solution


def warm_flow(rng, m, n):
    def move(name, values):
        factor = {"capacity": 3, "minimum": 0}.get(name, 2)
        return np.where(
            rng.random(values.shape) < one_of(rng, [0, 0.1, 0.6]), values * factor, values
        )

    problems = [draw_problem(rng, m, n, is_network := rng.random() < 0.5)]
    problems.append(
        changed(problems[0], move) if rng.random() < 0.8 else draw_problem(rng, m, n, is_network)
    )
    first, second = problems[:: one_of(rng, [1, -1])]
    return judge(second, warm_start=judge(first))


def batched_flow(rng, m, n):
    problem = draw_problem(rng, m, n, False)
    if isinstance(problem.costs, ft.Routes):
        return judge(problem)
    names = "capacity", "minimum", "shortage_cost", "surplus_cost"
    terms = {
        x: np.stack([values] * 2) for x in names if (values := getattr(problem, x)) is not None
    }
    costs = np.stack([np.where(np.isinf(problem.costs), np.inf, 1), problem.costs])
    batch = ft.solve_many(
        costs, [problem.supply], [problem.demand], maximize=problem.maximize, **terms
    )
    solution = judge(problem, lambda: batch[1])
    assert batch.feasible[1] == (solution is not None)
    assert solution is None or np.array_equal(batch.plan[1], solution.plan)
    return solution


def assert_sensitivity(rng, solution, samples):
    """The plan is still the best at each end of some intervals, give or take its rounding."""
    ranges, ranked = ft.sensitivity(solution), ranks_of(solution.problem)
    least = min([1, *(abs(cost) for cost in ranked.costs if cost)])
    for k in rng.permutation(ranked.open_routes())[:samples]:
        for end, inwards in (ranges.lower.flat[k], 1), (ranges.upper.flat[k], -1):
            end = end if np.isfinite(end) else -inwards * 1e30
            step = min(2**-44 * (abs(end) + least), abs(end - ranked.costs[k]))
            assert_best_flow(ranked.with_cost(k, end + inwards * step), *plan_of(solution))


def sensitive_flow(rng, m, n):
    solution = judge(draw_problem(rng, m, n, rng.random() < 0.5))
    if solution:
        assert_sensitivity(rng, solution, 4 if m * n < 1000 else 1)
    return solution


def rounding_in(solution):
    """How far another exact solve of the same scenario may be from this objective.

    Each cost may be off by 2^-46 of itself. Unless the amounts are sixteenths, which add up
    exactly, a line may also miss by 2^-44 of the total, and at worst that takes the dearest route.
    """
    ranked = ranks_of(solution.problem)
    prices = np.abs([*ranked.costs, *(ranked.surplus_cost or ()), *(ranked.shortage_cost or ())])
    amounts = np.array([*ranked.supply, *ranked.demand, *ranked.minimum, *ranked.capacity])
    moved = (ranked.size() + solution.flows.sum()) * (amounts[amounts < np.inf] % 2**-4).any()
    return 2**-44 * (gross(solution) + prices[prices < np.inf].max(initial=0) * moved)


def gross(solution):
    """All that the objective adds up, without the signs."""
    return np.abs(solution.cost._terms).max(2).prod(1).sum()


def assert_range(rng, span, samples, listed=lambda problem: problem):
    """Each end is the optimum of its scenario, they are in order, and other scenarios lie between.

    The last level is α = 0, and each holds those before it. `listed` gives a problem stored costs.
    """

    def pick(name, values):
        return np.where(rng.random(values.shape[:-1]) < 0.5, values[..., 0], values[..., 3])

    problem, sign = listed(span.problem), -1 if span.problem.maximize else 1
    levels, slack = np.flatnonzero(~np.isnan(span.best)), 0
    best, worst = sign * span.best, sign * np.where(span.exact, span.worst, span.ceiling)
    for level in levels:
        ends = [judge(listed(x(level))) for x in (span.best_scenario, span.worst_scenario)]
        for solution, value in zip(ends, (span.best, span.worst)):
            assert abs(solution.objective - value[level]) <= rounding_in(solution), "a false end"
        slack = max(slack, *map(rounding_in, ends))
        order = [best[level], sign * span.worst[level], worst[level]]
        assert (np.diff(order) >= -sum(map(rounding_in, ends))).all(), "ends out of order"
    assert (np.diff(best[levels]) <= 2 * slack).all(), "the levels do not nest"
    assert (np.diff(worst[levels]) >= -2 * slack).all() or not span.exact.all(), "no nesting"
    for _ in range(samples if span.balance == "surplus" else 0):
        try:
            solution = ft.solve(changed(problem, pick))
        except (ft.InfeasibleError, ft.InputError):
            continue
        except ft.UnboundedError:
            # Only a scenario that is not admissible can have hidden that from the range.
            assert not len(levels)
            continue
        if not len(levels) and most_unplaced(ranks_of(solution.problem)):
            # It has a plan only because a solve lets quantities give way by their rounding.
            continue
        if problem.shortage_cost is not None or not solution.unmet_demand.any():
            margin, value = slack + rounding_in(solution), sign * solution.objective
            assert best[-1] - margin <= value <= worst[-1] + margin, "a scenario is out of range"


def ranged_flow(rng, m, n):
    def blur(name, values):
        wide = values[..., None] * ([0.5, 1, 1, 1.5] if rng.random() < 0.6 else [1] * 4)
        return np.sort(wide * {"capacity": 2, "minimum": 0.5}.get(name, 1))

    problem = changed(draw_problem(rng, m, n, rng.random() < 0.5), blur)
    try:
        span = ft.cost_range(problem, [1, 0], time_limit=0.02, threads=1)
    except ft.UnboundedError:
        return None
    assert_range(rng, span, 6 if m * n < 1000 else 1)
    return None if np.isnan(span.best).all() else span


FLOW_ENTRIES = [limited, network] * 10 + [warm_flow, fuzzy_flow, sensitive_flow] * 3
FLOW_ENTRIES += [batched_flow, ranged_flow, far_flow, narrow_flow, partly_assigned]
# Only a large problem reaches the starts that these are drawn for.
LARGE_ENTRIES = FLOW_ENTRIES + [far_flow, narrow_flow] * 5


def flow_trial(seed, is_large):
    """Run one problem. Returns the entry point, and whether there was an optimum."""
    rng = np.random.default_rng([seed, is_large, 1])
    entries = LARGE_ENTRIES if is_large else FLOW_ENTRIES
    entry = entries[rng.integers(len(entries))]
    if is_large:
        m, n = rng.integers(20, 60 if entry in (ranged_flow, fuzzy_flow) else 300, 2)
    else:
        m, n = rng.integers(1, 4 if entry is ranged_flow else 16 if rng.random() < 0.15 else 7, 2)
    return entry.__name__, entry(rng, m, n) is not None

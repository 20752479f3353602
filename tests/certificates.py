"""Judging answers in exact integer arithmetic, to the accuracy that the docs promise.

A plan is optimal if and only if no cycle of changes that it allows has a negative cost. That test
needs no other solver, and trusts nothing in the answer but the plan.
"""

import math
import re
from collections import deque

BITS = 200  # Every float that the tests use is a whole multiple of 2^-BITS.
ONE = 2.0**BITS
QUARTER, FIRST_CAPPED, LAST_CAPPED = 1 << BITS - 2, 1 << BITS + 44, 1 << BITS + 53


def exact(x):
    return int(x * ONE)


def allowance(cost):
    """What an unused route's cost may be raised by: 2^-46 of it, and under 1 for integers."""
    size = abs(cost)
    return QUARTER if FIRST_CAPPED <= size <= LAST_CAPPED else size >> 46


def assert_no_negative_cycle(arcs, labels):
    """Bellman and Ford, on `arcs[tail] = [(head, cost), ...]`. Good labels only save time."""
    queue, waiting, hops = deque(range(len(arcs))), [True] * len(arcs), [0] * len(arcs)
    while queue:
        tail = queue.popleft()
        waiting[tail], here = False, labels[tail]
        for head, cost in arcs[tail]:
            if here + cost < labels[head]:
                labels[head], hops[head] = here + cost, hops[tail] + 1
                assert hops[head] <= len(arcs), "a cycle improves the plan"
                if not waiting[head]:
                    waiting[head] = True
                    queue.append(head)


def assert_adds_up(amounts, quantities, m):
    """Each line's shipments and leftover, the last of its amounts, make up its quantity."""
    total = math.fsum(quantities)
    for parts, quantity in zip(amounts, quantities):
        assert min(parts) >= 0
        assert abs(math.fsum([*parts, -quantity])) <= min(2**-44 * total, 2**-26 * quantity)
    unused, unmet = (math.fsum(parts[-1] for parts in side) for side in (amounts[:m], amounts[m:]))
    assert min(unused, unmet) == 0, "the smaller total does not ship in full"


def assert_optimal(solution, costs, quantities):
    """For the ranked model. `costs` is a list of rows; `quantities` is supply, then demand."""
    assert_best_plan(solution, costs, quantities)
    shipments = solution.shipments
    cells = zip(shipments.rows.tolist(), shipments.columns.tolist(), shipments.quantities.tolist())
    assert_total(solution.objective, ((costs[i][j], amount) for i, j, amount in cells))


def assert_total(objective, terms):
    """The objective is the sum of the products of some pairs, to 2^-48 of itself."""
    total = sum(exact(cost) * exact(amount) for cost, amount in terms)
    assert abs(int(objective * ONE * ONE) - total) <= abs(total) >> 48, "the objective is wrong"


def assert_best_plan(solution, costs, quantities):
    """The solution's plan is optimal at these costs, which need not be its own."""
    m, root, sign = len(costs), len(quantities), -1 if solution.problem.maximize else 1
    arcs, unit = [[] for _ in range(root + 1)], sign * ONE
    for i, row in enumerate(costs):
        opened = [(j, int(cost * unit)) for j, cost in enumerate(row, m) if cost != math.inf]
        arcs[i] = [(j, cost + allowance(cost)) for j, cost in opened]
    amounts, shipments = [[] for _ in quantities], solution.shipments
    cells = zip(shipments.rows.tolist(), shipments.columns.tolist(), shipments.quantities.tolist())
    for i, j, amount in cells:
        assert amount > 0
        cost = sign * exact(costs[i][j])
        arcs[i].append((m + j, cost))
        arcs[m + j].append((i, -cost))
        amounts[i].append(amount)
        amounts[m + j].append(amount)
    left = solution.unused_supply.tolist() + solution.unmet_demand.tolist()
    for side in range(m), range(m, root):
        for line in side if any(left[line] for line in side) else ():
            tail, head = (line, root) if line < m else (root, line)
            arcs[tail].append((head, 0))
            arcs[head].extend([(tail, 0)] * (left[line] > 0))
    assert_adds_up([[*parts, rest] for parts, rest in zip(amounts, left)], quantities, m)
    potentials = [*(-solution.u).tolist(), *solution.v.tolist(), 0]
    assert_no_negative_cycle(arcs, [sign * exact(p) for p in potentials])


def assert_infeasible(error, costs, quantities):
    """The lines that the error names break Hall's condition, and by more than rounding."""
    m, amounts = len(costs), [exact(quantity) for quantity in quantities]
    sources, destinations = set(error.sources), set(error.destinations)
    have, need = sum(amounts[i] for i in sources), sum(amounts[m + j] for j in destinations)
    surplus, rounding = sum(amounts[:m]) - sum(amounts[m:]), sum(amounts) >> 49
    assert abs(have - need) > (have + need) >> 52, "only rounding stands in the way"
    for i, row in enumerate(costs):
        for j in (j for j, cost in enumerate(row) if cost != math.inf):
            if need > have:
                assert i in sources or j not in destinations
            else:
                assert j in destinations or i not in sources
    assert surplus >= -rounding if need > have else surplus <= rounding


def assert_infeasible_nested(error, costs, quantities):
    """For the feasible model: what the message says is so, and leaves no plan.

    Either one corner breaks Hall's condition, or the named parts of the quantities do, in the
    network that has a node for each line's growth at each corner.
    """
    m, lines, is_open = len(costs), len(quantities), [[x[0] < math.inf for x in r] for r in costs]
    if corner := re.match(r"no plan exists at corner (.)", str(error)):
        openings = [[0 if x else math.inf for x in row] for row in is_open]
        return assert_infeasible(error, openings, [x["abcd".index(corner[1])] for x in quantities])
    if " more" in str(error):
        return None
    nodes, total = set(), 0
    for noun, text in re.findall(
        r"a (supply|demand) of \S+ at (.*?)(?=a supply|a demand|$)", str(error)
    ):
        first, sign = (0, 1) if noun == "supply" else (m, -1)
        for k, start, end in re.findall(r"(\d+) \(\S+ (?:up|from corner (.)) to corner (.)", text):
            line, start, end = (
                first + int(k),
                "abcd".index(start) if start else -1,
                "abcd".index(end),
            )
            nodes |= {(line, layer) for layer in range(start + 1, end + 1)}
            total += sign * (exact(quantities[line][end]) - exact([*quantities[line], 0][start]))
    assert {x for x, _ in nodes} == {*error.sources, *(m + j for j in error.destinations)}
    assert (total > 0) == ("must be shipped" in str(error))
    assert total != 0
    for k in range(4):
        amounts = [exact(quantity[k]) for quantity in quantities]
        surplus, rounding = sum(amounts[:m]) - sum(amounts[m:]), sum(amounts) >> 44
        arcs = [((i, k), (j, k)) for i in range(m) for j in range(m, lines) if is_open[i][j - m]]
        arcs += [((i, k), (i, k + 1)) for i in range(m) if surplus > rounding]
        arcs += [((j, k + 1), (j, k)) for j in range(m, lines) if surplus < -rounding]
        for inside, outside in arcs if total > 0 else (arc[::-1] for arc in arcs):
            assert inside not in nodes or outside in nodes, "a way round the bottleneck is open"
    return None


def assert_optimal_nested(solution, costs, quantities, weights):
    """For the feasible model. Costs and quantities have four corners each."""
    m, lines, sign = len(costs), len(quantities), -1 if solution.problem.maximize else 1
    plan, root = solution.allocations.tolist(), 4 * lines
    left = solution.unused_supply_corners.tolist() + solution.unmet_demand_corners.tolist()
    arcs = [[] for _ in range(root + 1)]
    for k in range(4):
        first = k * lines
        amounts = [[cell[k] for cell in line] for line in [*plan, *zip(*plan)]]
        sums = [math.fsum([*x, rest[k], -q[k]]) for x, rest, q in zip(amounts, left, quantities)]
        assert max(map(abs, sums)) <= 2**-42 * sum(quantity[3] for quantity in quantities)
        assert not (any(x[k] for x in left[:m]) and any(x[k] for x in left[m:]))
        for side in range(m), range(m, lines):
            for line in side if any(left[line][k] for line in side) else ():
                ends = first + line, min(first + lines + line, root)
                tail, head = ends if line < m else ends[::-1]
                arcs[tail].append((head, 0))
                arcs[head].extend([(tail, 0)] * (left[line][k] > 0))
        for i, row in enumerate(costs):
            for j, cost in enumerate(row):
                growth = plan[i][j][k] - (plan[i][j][k - 1] if k else 0)
                assert growth == 0 if cost[0] == math.inf else growth >= 0
                if cost[0] == math.inf:
                    continue
                counts = (c for c in range(4) if (3 - c if cost[c] < 0 else c) >= k)
                terms = [sign * exact(weights[c] * cost[c]) for c in counts]
                doubt = sum(map(abs, terms)) >> 45
                arcs[first + i].append((first + m + j, sum(terms) + doubt))
                arcs[first + m + j].extend([(first + i, doubt - sum(terms))] * (growth > 0))
    assert_no_negative_cycle(arcs, [0] * len(arcs))

"""Judging plans with limits, prices and depots in exact integer arithmetic.

A tableau is judged as the network that it is, so all this knows only nodes and routes.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from certificates import allowance, assert_no_negative_cycle, assert_total, exact


@dataclass
class Ranks:
    """A problem in plain numbers. The prices are None, or a list each, without gaps."""

    tails: list
    heads: list
    costs: list
    capacity: list
    minimum: list
    supply: list
    demand: list
    surplus_cost: list | None
    shortage_cost: list | None
    maximize: bool

    def open_routes(self):
        return [k for k, cost in enumerate(self.costs) if cost != math.inf]

    def size(self):
        """What rounding is relative to."""
        forced = (self.minimum[k] for k in self.open_routes())
        return math.fsum([*self.supply, *self.demand, *forced])

    def prices(self, surplus):
        """Of surpluses and of shortages, given the sign of supply minus demand."""
        if self.surplus_cost is not None:
            return self.surplus_cost, self.shortage_cost
        return ([0 if side * surplus > 0 else math.inf] * len(self.supply) for side in (1, -1))

    def with_cost(self, route, cost):
        return replace(self, costs=[*self.costs[:route], cost, *self.costs[route + 1 :]])


def arcs_of(ranks, flows, unused, unmet):
    """Each route and leftover as its ends, its cost to minimise, its limits and its amount."""
    root, sign = len(ranks.supply), -1 if ranks.maximize else 1
    for k in ranks.open_routes():
        ends = ranks.tails[k], ranks.heads[k]
        yield *ends, sign * ranks.costs[k], ranks.minimum[k], ranks.capacity[k], flows[k]
    surplus_cost, shortage_cost = ranks.prices(any(unused) - any(unmet))
    for node in range(root):
        for ends, price, most, amount in (
            ((node, root), surplus_cost[node], ranks.supply[node], unused[node]),
            ((root, node), shortage_cost[node], ranks.demand[node], unmet[node]),
        ):
            assert price < math.inf or amount == 0, "something is left that may not be"
            if price < math.inf:
                yield *ends, price, 0, most, amount


def assert_best_flow(ranks, flows, unused, unmet):
    """The plan keeps every limit and balance, and no cycle of changes that it allows gains."""
    root, arcs = len(ranks.supply), list(arcs_of(ranks, flows, unused, unmet))
    assert all(flow == 0 for flow, cost in zip(flows, ranks.costs) if cost == math.inf)
    rounding = 2**-44 * (ranks.size() + math.fsum(flows))
    sums = [[have, -need] for have, need in zip(ranks.supply, ranks.demand)] + [[]]
    moves = [[] for _ in sums]
    for tail, head, cost, least, most, amount in arcs:
        assert least * (1 - 2**-48) <= amount <= most * (1 + 2**-44), "a limit is broken"
        sums[tail].append(-amount)
        sums[head].append(amount)
        cost, doubt = exact(cost), allowance(exact(cost))
        # A leftover that is all of its line's quantity may show that quantity's rounding.
        if amount < most * (1 - 2**-44 * (root in (tail, head))):
            moves[tail].append((head, cost + doubt))
        if amount > least * (1 + 2**-48):
            moves[head].append((tail, doubt - cost))
    is_whole = all(x % 1 == 0 for x in (*ranks.supply, *ranks.demand, *ranks.minimum, *flows))
    assert max(abs(math.fsum(x)) for x in sums[:root]) <= rounding * (not is_whole), "flow is lost"
    assert_no_negative_cycle(moves, [0] * len(moves))
    return arcs


def assert_optimal_flow(ranks, objective, *plan):
    terms = ((arc[2], arc[5]) for arc in assert_best_flow(ranks, *plan))
    assert_total(-objective if ranks.maximize else objective, terms)


def most_unplaced(ranks):
    """How much of the supply, or of the demand, no flow can place: by augmenting paths."""
    root, amounts = (
        len(ranks.supply),
        [exact(x) - exact(y) for x, y in zip(ranks.supply, ranks.demand)],
    )
    surplus_cost, shortage_cost = ranks.prices(sum(amounts))
    start, end = root + 1, root + 2
    rooms = [{} for _ in range(root + 3)]

    def add(tail, head, room):
        rooms[tail][head] = rooms[tail].get(head, 0) + room
        rooms[head].setdefault(tail, 0)

    for k in ranks.open_routes():
        tail, head, least = ranks.tails[k], ranks.heads[k], exact(ranks.minimum[k])
        amounts[tail] -= least
        amounts[head] += least
        add(tail, head, max(exact(min(ranks.capacity[k], 1e40)) - least, 0))
    for node in range(root):
        add(node, root, exact(ranks.supply[node]) * (surplus_cost[node] < math.inf))
        add(root, node, exact(ranks.demand[node]) * (shortage_cost[node] < math.inf))
    for node, amount in enumerate([*amounts, -sum(amounts)]):
        add(*((start, node) if amount > 0 else (node, end)), abs(amount))
    while True:
        before, queue = {start: None}, [start]
        for tail in queue:
            fresh = [head for head, room in rooms[tail].items() if room and head not in before]
            before.update(dict.fromkeys(fresh, tail))
            queue += fresh
        if end not in before:
            return Fraction(sum(rooms[start].values()), exact(1.0))
        path, head = [], end
        while head != start:
            path.append((before[head], head))
            head = before[head]
        amount = min(rooms[tail][head] for tail, head in path)
        for tail, head in path:
            rooms[tail][head] -= amount
            rooms[head][tail] += amount


def assert_no_flow(ranks, error, sources, destinations, routes):
    """No plan exists, and the lines and routes that the error names add up to what it says.

    `routes` are pairs of nodes. Parallel routes and the two ways of a route are named together.
    """
    unplaced, rounding = most_unplaced(ranks), 2**-44 * ranks.size()
    assert unplaced > 0, "called infeasible"
    assert 0 < error.missing <= unplaced + rounding
    is_stranded = "must be shipped" in str(error)
    total = math.fsum(
        [*(ranks.supply[x] for x in sources), *(-ranks.demand[x] for x in destinations)]
    )
    total *= 1 if is_stranded else -1
    named = [k for k in ranks.open_routes() if (ranks.tails[k], ranks.heads[k]) in routes]
    # A route adds its minimum to the burden, or takes its capacity from it.
    most = total + math.fsum(ranks.minimum[k] for k in named)
    least = total - math.fsum(ranks.capacity[k] for k in named)
    assert least - rounding <= error.missing <= most + rounding, "the named figures prove nothing"
    if not any(ranks.minimum[k] for k in named):
        assert abs(least - error.missing) <= rounding, "the named figures prove nothing"


def assert_endless(ranks, loop):
    """A plan exists, and the loop gains on routes without a capacity."""
    assert most_unplaced(ranks) <= 2**-44 * ranks.size(), "called unbounded, but has no plan"
    sign, total = -1 if ranks.maximize else 1, 0
    for ends in zip(loop, [*loop[1:], loop[0]]):
        routes = (k for k in ranks.open_routes() if (ranks.tails[k], ranks.heads[k]) == ends)
        total += min(exact(sign * ranks.costs[k]) for k in routes if ranks.capacity[k] == math.inf)
    assert total < 0, "the loop gains nothing"

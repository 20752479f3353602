"""Small problems with choices of yes or no, and their optimum by trying every choice."""

import itertools
import math

import numpy as np
from scipy.optimize import linprog

import fuzzytransport as ft

CHOICES = "opening_cost", "max_open", "fixed_cost", "load_size", "minimum_if_used", "single_source"
COMBINATIONS = [x for size in range(1, 7) for x in itertools.combinations(CHOICES, size)]
KINDS = "matrix", "list", "network"
DEFAULTS = {
    **dict.fromkeys(["capacity", "throughput", "load_size", "max_open", "shortage_cost"], np.inf),
    "costs": None,
}


def draw(seed, kind, names, others=()):
    """A problem in plain numbers with five or six routes, and perhaps some of the `others`."""
    rng = np.random.default_rng(seed)

    def some(count, low, high, default=0.0):
        return np.where(rng.random(count) < 0.6, rng.integers(low, high, count), default)

    if kind == "network":
        # A depot, and two routes that may be loops, run backwards or lie beside another.
        tails, heads = np.c_[[[0, 1, 2, 2], [2, 3, 3, 1]], rng.integers(0, 4, (2, 2))]
        supply, demand = np.array([9.0, 5, 0, 0]), np.r_[0, some(2, 1, 3), rng.integers(3, 9)]
        m = n = 4
        shape = 6
    else:
        m, n = (2, 3) if seed % 2 else (3, 2)
        supply, demand, shape = rng.integers(3, 10, m), rng.integers(1, 8, n), (m, n)
    figures = {
        "opening_cost": some(m, 1, 30),
        "max_open": int(rng.integers(1, 3)),
        "fixed_cost": some(shape, 1, 20),
        "load_size": some(shape, 4, 8, np.inf),
        "minimum_if_used": some(shape, 1, 5),
        "single_source": rng.random(n) < 0.6,
        "capacity": some(shape, 3, 12, np.inf),
        "minimum": 1.0 * (rng.random(shape) < 0.15),
        "shortage_cost": some(n, 5, 25, np.inf),
        "surplus_cost": some(m, -2, 4),
        "handling_cost": some(m, -1, 4),
        "minimum_sent": 2.0 * (rng.random(m) < 0.2),
        "minimum_received": 1.0 * (rng.random(n) < 0.3) * (demand > 0),
        "throughput": some(m, 4, 12, np.inf),
    }
    others = [x for x in others if rng.random() < 0.4 and (x != "throughput" or kind == "network")]
    figures = {x: figures[x] for x in (*names, *others)}
    costs, maximize = rng.integers(-3, 10, shape) * 1.0, bool(rng.random() < 0.3)
    costs = -costs if maximize else costs
    if kind == "network":
        # Every loop has one of the last two routes, so none gains without end.
        figures["capacity"] = np.minimum(figures.get("capacity", np.inf), [np.inf] * 4 + [7, 12])
        return ft.Network(tails, heads, costs, supply, demand, maximize=maximize, **figures)
    if kind == "list":
        rows, columns = np.divmod(np.arange(1, 6), n)
        figures = {k: x[rows, columns] if np.ndim(x) == 2 else x for k, x in figures.items()}
        costs = ft.Routes(rows, columns, costs[rows, columns], shape=shape)
    return ft.Problem(costs, supply, demand, maximize=maximize, **figures)


class Judge:
    """The definitions, written out on a problem in plain numbers."""

    def __init__(self, problem):
        self.problem, self.is_network = problem, isinstance(problem, ft.Network)
        self.m, self.n = problem.shape
        costs = problem.costs
        if self.is_network:
            self.tails, self.heads = problem.tails, problem.heads
        elif isinstance(costs, ft.Routes):
            self.tails, self.heads, costs = costs.rows, costs.columns, costs.costs
        else:
            self.tails, self.heads = np.divmod(np.arange(self.m * self.n), self.n)
        self.costs, self.k = np.ravel(costs), len(self.tails)
        moves = (self.tails != self.heads) | (not self.is_network)
        self.out = (self.tails == np.arange(self.m)[:, None]) * moves * 1.0
        self.into = (self.heads == np.arange(self.n)[:, None]) * moves * 1.0
        self.sign = -1 if problem.maximize else 1

    def figure(self, name, count):
        given = getattr(self.problem, name, None)
        return np.ravel(given) if given is not None else np.full(count, DEFAULTS.get(name, 0.0))

    def charges(self, loads):
        """The opening and fixed costs of so many loads on each route; inf if they break a rule."""
        opening, is_open = self.figure("opening_cost", self.m), self.out @ loads > 0
        is_counted = opening > 0
        if not is_counted.any():
            is_counted = (self.problem.supply > 0) | (
                not self.is_network or self.problem.demand == 0
            )
        feeders = (self.into @ (loads > 0)) * self.figure("single_source", self.n)
        if (is_open & is_counted).sum() > self.figure("max_open", 1)[0] or feeders.max() > 1:
            return math.inf
        return opening @ is_open + self.figure("fixed_cost", self.k) @ loads

    def flow(self, least, most):
        """The least cost within these limits. The columns are routes, then each line's leftover."""
        p, m, n = self.problem, self.m, self.n
        prices = np.r_[self.figure("surplus_cost", m), self.figure("shortage_cost", n)]
        if p.surplus_cost is None and p.shortage_cost is None and p.supply.sum() < p.demand.sum():
            prices = np.r_[np.full(m, np.inf), np.zeros(n)]
        room = np.r_[p.supply, p.demand - self.figure("minimum_received", n)]
        room = np.where(prices < np.inf, room, np.minimum(room, 0))
        if (least > most).any() or (room < 0).any():
            return math.inf
        rows, sides = np.c_[np.r_[self.out, self.into], np.eye(m + n)], np.r_[p.supply, p.demand]
        if self.is_network:
            rows, sides = rows[:m] - rows[m:], sides[:m] - sides[m:]
        sent = np.c_[self.out, np.zeros((m, m + n))]
        limits = np.r_[
            np.minimum(self.figure("throughput", m), 1e6), -self.figure("minimum_sent", m)
        ]
        costs = self.sign * self.costs + self.figure("handling_cost", m) @ self.out
        bounds = np.c_[np.r_[least, 0 * room], np.r_[most, room]]
        costs = np.r_[costs, np.where(prices < np.inf, prices, 0)]
        found = linprog(costs, np.r_[sent, -sent], limits, rows, sides, bounds)
        return found.fun if found.status == 0 else math.inf

    def limits(self, loads):
        fixed, size = self.figure("fixed_cost", self.k), self.figure("load_size", self.k)
        least = self.figure("minimum_if_used", self.k) * (loads > 0)
        most = np.where(loads > 0, np.where(fixed > 0, size, np.inf) * np.maximum(loads, 1), 0)
        return (
            np.maximum(least, self.figure("minimum", self.k)),
            np.minimum(most, self.figure("capacity", self.k)),
        )

    def every_choice(self):
        fixed, size = self.figure("fixed_cost", self.k), self.figure("load_size", self.k)
        most = np.minimum(self.figure("capacity", self.k), 33 if self.is_network else 9)
        counts = np.where(fixed > 0, np.maximum(np.ceil(most / size), 1), 1).astype(int)
        return map(np.array, itertools.product(*(range(x + 1) for x in counts)))

    def optimum(self, flow=None):
        """None if there is no plan. The cheapest charges come first, so the rest can be cut off."""
        flow = flow or self.flow
        floor = flow(self.figure("minimum", self.k), self.figure("capacity", self.k))
        best = math.inf
        for paid, loads in sorted(
            ((self.charges(x), x) for x in self.every_choice()), key=lambda x: x[0]
        ):
            if paid + floor >= best:
                break
            best = min(best, paid + flow(*self.limits(loads)))
        return self.sign * best if best < math.inf else None

    def cost_of(self, flows):
        """What a plan comes to; infinite if it breaks a rule."""
        flows = np.ravel(flows)
        loads = np.maximum(np.ceil(flows / self.figure("load_size", self.k)), flows > 0)
        least, most = self.limits(loads)
        return self.sign * (
            self.charges(loads) + self.flow(np.maximum(least, flows), np.minimum(most, flows))
        )


def hard(m=30, n=40, **figures):
    """Fixed costs that HiGHS would take hours to prove."""
    rng = np.random.default_rng(m)
    demand = rng.integers(5, 50, n)
    supply = rng.multinomial(demand.sum(), np.full(m, 1 / m))
    fixed = rng.integers(200, 800, (m, n))
    return ft.Problem(rng.integers(3, 9, (m, n)), supply, demand, fixed_cost=fixed, **figures)

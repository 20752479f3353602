"""Seeded problems with figures of sites, and a linear program that knows nothing of gates."""

import numpy as np
from scipy.optimize import linprog

import fuzzytransport as ft

KINDS = "matrix", "routes", "points", "network"
MEAN = 0.25, 0.25, 0.25, 0.25


def random_problem(seed, kind, *, fuzzy=None, **fixed):
    """`fuzzy` names the figures that have a spread; by default all or none."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    m, n = [rng.integers(3, 7)] * 2 if kind == "network" else rng.integers(1, 5, 2)
    is_fuzzy, unit = seed % 2, rng.choice([1, 0.1])

    def draw(name, low, high, size, share=1, other=0):
        values = rng.integers(low, high, size).astype(float)
        is_given = rng.random(size) < share
        if is_fuzzy if fuzzy is None else name in fuzzy:
            values = values[..., None] + np.sort(rng.integers(0, 4, (*values.shape, 4)))
            is_given = is_given[..., None]
        return np.where(is_given, values * unit, other)

    share = 0.5 if kind == "network" else 1
    sides = draw("supply", 4, 20, m, share), draw("demand", 3, 15, n, share)
    shape = {"network": (4 * m,), "routes": (max(1, m * n - 2),)}.get(kind, (m, n))
    offered = {
        "handling_cost": (0.7, -2, 7, m, 0.8),
        "minimum_sent": (0.6, 1, 6, m, 0.4),
        "minimum_received": (0.6, 1, 5, n, 0.2 if kind == "network" else 0.6),
        "throughput": (0.7 * (kind == "network"), 2, 16, m, 0.5, np.inf),
        "capacity": (0.4 * (kind != "points"), 4, 14, shape, 0.6, np.inf),
        "shortage_cost": (0.6, 0, 14, n, 0.9, np.inf),
        "surplus_cost": (0.3, -1, 5, m, 0.9, np.inf),
    }
    options = {x: draw(x, *rest) for x, (chance, *rest) in offered.items() if rng.random() < chance}
    if kind != "points" and m * n > 3 and rng.random() < 0.15:
        options["minimum"] = unit
    options = {"maximize": bool(rng.random() < 0.3), **options, **fixed}
    if kind == "points":
        rate = (1, 2, 4) if (is_fuzzy if fuzzy is None else "costs" in fuzzy) else 2
        costs = ft.Distances(rng.random((m, 2)), rng.random((n, 2)), rate=rate)
        return ft.Problem(costs, *sides, **options)
    costs = draw("costs", 1, 10, shape, 0.9, np.inf)
    if kind == "network":
        if options["maximize"]:
            costs = np.where(np.isinf(costs), np.inf, costs - 9 * unit)
        return ft.Network(*rng.integers(0, m, (2, *shape)), costs, *sides, range(m), **options)
    if kind == "routes":
        cells = np.sort(rng.permutation(m * n)[: shape[0]])
        costs = ft.Routes(cells // n, cells % n, costs, shape=(m, n))
    return ft.Problem(costs, *sides, **options)


class Program:
    """Over the flows, then what each source draws on its supply and each destination is handed."""

    def __init__(self, problem, weights=MEAN):
        (m, n), costs, self.weights = problem.shape, problem.costs, weights
        is_network = isinstance(problem, ft.Network)
        if is_network:
            tails, heads, shape = problem.tails, problem.heads, problem.tails.shape
        elif isinstance(costs, ft.Routes):
            tails, heads, shape, costs = costs.rows, costs.columns, costs.rows.shape, costs.costs
        else:
            (tails, heads), shape = np.divmod(np.arange(m * n), n), (m, n)
            costs = costs.to_matrix() if isinstance(costs, ft.Distances) else costs

        def figure(name, size, default=0):
            return self.ranks(getattr(problem, name, None), size, default)

        self.tails, self.heads, self.sign = tails, heads, -1 if problem.maximize else 1
        self.freight = self.ranks(costs, shape, 0)
        self.is_open = is_open = np.isfinite(self.freight)
        out, into = np.eye(m)[tails].T, np.eye(n)[heads].T
        self.leaving = out * (tails != heads) if is_network else out
        self.handling = figure("handling_cost", (m,)) @ self.leaving
        self.whole = whole = np.r_[figure("supply", (m,)), figure("demand", (n,))]
        prices = np.r_[figure("surplus_cost", (m,)), figure("shortage_cost", (n,), np.inf)]
        if problem.surplus_cost is None and problem.shortage_cost is None:
            is_short = whole[:m].sum() < whole[m:].sum() - 1e-9
            prices = np.repeat([np.inf, 0] if is_short else [0, np.inf], [m, n])
        self.prices = np.where(np.isinf(prices), 0, prices)
        self.costs = np.r_[
            self.sign * np.where(is_open, self.freight, 0) + self.handling, -self.prices
        ]
        least = np.r_[np.zeros(m), figure("minimum_received", (n,))]
        self.low = np.r_[
            figure("minimum", shape) * is_open, np.maximum(least, whole * np.isinf(prices))
        ]
        self.high = np.r_[np.where(is_open, figure("capacity", shape, np.inf), 0), whole]
        self.balances = (
            np.c_[out - into, -np.eye(m), np.eye(m)]
            if is_network
            else np.c_[np.r_[out, into], -np.eye(m + n)]
        )
        sent = np.c_[self.leaving, np.zeros((m, m + n))]
        self.rows = np.r_[sent, -sent]
        self.limits = np.r_[
            figure("throughput", (m,), np.inf).clip(max=1e19), -figure("minimum_sent", (m,))
        ]

    def ranks(self, values, shape, default):
        if values is None:
            return np.full(shape, float(default)).ravel()
        if values.ndim > len(shape):
            values = values[
                ..., {2: [0, 0, 1, 1], 3: [0, 1, 1, 2], 4: [0, 1, 2, 3]}[values.shape[-1]]
            ]
            values = np.where(
                np.isinf(values[..., 0]), np.inf, values.clip(max=1e99) @ self.weights
            )
        return values.ravel()

    def run(self, costs=None, *, within=None):
        """With other costs, among the plans whose own cost is `within` so much."""
        rows, limits = self.rows[self.limits < 1e19], self.limits[self.limits < 1e19]
        if within is not None:
            rows, limits = np.r_[rows, [self.costs]], np.r_[limits, within]
        zeros, bounds = np.zeros(len(self.balances)), np.c_[self.low, self.high]
        costs = self.costs if costs is None else costs
        return linprog(
            costs, rows, limits, self.balances, zeros, bounds, options={"presolve": False}
        )

    def optimum(self):
        """NaN if there is no plan, and infinite if there is no limit."""
        if (found := self.run()).status:
            return {2: np.nan, 3: -self.sign * np.inf}[found.status]
        return self.sign * (found.fun + self.prices @ self.whole)

    def point(self, solution):
        left = np.r_[solution.unused_supply, solution.unmet_demand]
        return np.r_[solution.flows.ravel(), self.whole - left]

    def admits(self, x):
        slacks = x - self.low, self.high - x, self.limits - self.rows @ x, -abs(self.balances @ x)
        return np.concatenate(slacks).min() > -1e-7


def solved(kind, seeds, **options):
    """Each of those problems that has an optimum, as its solution."""
    for problem in (random_problem(seed, kind, **options) for seed in seeds):
        if np.isfinite(Program(problem).optimum()):
            yield ft.solve(problem)

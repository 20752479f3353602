"""The figures of an assessment, each found the slow way: by HiGHS, on a case as a network."""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

import fuzzytransport as ft
from network_cases import LIMITS, PRICES, as_corners, incidence

LISTS = {"cost": "costs", "supply": "supply", "demand": "demand"}


def figures(net):
    """The corners of each list of a network."""
    lists = {name: getattr(net, field) for name, field in LISTS.items()}
    for name, x in net.terms.items():
        lists[name] = (
            x if type(x) is list else [x] * len(net.costs if name in LIMITS else net.supply)
        )
    return {name: as_corners(x) for name, x in lists.items()}


def ranked(net, ranking=None):
    """The rank of each figure."""
    net = replace(net, ranking=ranking or net.ranking)
    return {name: net.ranks(x.tolist()) for name, x in figures(net).items()}


def cut(corners, alpha):
    a, b, c, d = np.where(np.isinf(corners), 0, corners).T
    ends = a + alpha * (b - a), d - alpha * (d - c)
    return [np.where(np.isinf(corners[:, 0]), math.inf, end) for end in ends]


def scenario(net, numbers):
    """The network at some plain numbers."""
    lists = {name: x.tolist() for name, x in numbers.items()}
    fields = {field: lists.pop(name) for name, field in LISTS.items()}
    # Totals that agree but for rounding are balanced.
    excess = sum(fields["demand"]) - sum(fields["supply"])
    if 0 < excess < 1e-9:
        fields["supply"][np.argmax(fields["supply"])] += 1e-9
    return replace(net, **fields, terms=lists)


def optimum(net, numbers):
    """NaN without a plan, and infinite where a loop gains without limit."""
    is_open = np.isfinite(numbers["cost"])
    if (is_open & (numbers.get("minimum", 0) > numbers.get("capacity", math.inf) + 1e-9)).any():
        return math.nan
    if "minimum" in numbers:
        numbers = numbers | {
            "minimum": np.minimum(numbers["minimum"], numbers.get("capacity", 1e9))
        }
    found = scenario(net, numbers).highs()
    endless = math.inf if net.maximize else -math.inf
    return {ft.InfeasibleError: math.nan, ft.UnboundedError: endless}.get(found, found)


def changed(numbers, name, index, value):
    copy = numbers[name].copy()
    copy[index] = value
    return numbers | {name: copy}


def marginal(net, name, node, objective, step=1e-4):
    """By a step that is shorter than any stretch between two bends of these small cases."""
    numbers = ranked(net)
    more = changed(numbers, name, node, numbers[name][node] + step)
    rate = (optimum(net, more) - objective) / step
    goes_short = net.terms.keys().isdisjoint(PRICES) and more["demand"].sum() > more["supply"].sum()
    if math.isnan(rate) or (name == "demand" and goes_short):
        return -math.inf if net.maximize else math.inf
    return rate


def swings(net):
    """For each fuzzy figure, by its list and its index, the optima at its two ends."""
    numbers = ranked(net)
    return {
        (name, k): [optimum(net, changed(numbers, name, k, end)) for end in (low, high)]
        for name, corners in figures(net).items()
        for k, (low, _, _, high) in enumerate(corners)
        if low < high
    }


def least_unmet(net, alpha, favoured=None):
    """What the leanest scenario lacks; with `favoured`, the most of it that can fall on that node.

    None if that scenario cannot keep its limits, or if the one with the low demands cannot.
    """
    ends = {name: cut(x, alpha) for name, x in figures(net).items()}
    routes, nodes = len(net.costs), len(net.supply)
    is_open = np.isfinite(ends["cost"][0])
    least = ends["minimum"][1] if "minimum" in ends else np.zeros(routes)
    most = ends["capacity"][0] if "capacity" in ends else np.full(routes, math.inf)
    if (is_open & (least > most + 1e-9)).any():
        return None
    bounds = [(min(x), x[1]) if is_on else (0, 0) for *x, is_on in zip(least, most, is_open)]
    bounds += [(0, demand) for demand in ends["demand"][1]]
    rules = np.c_[incidence(net.tails, net.heads, nodes), -np.eye(nodes)]
    spare, total = ends["supply"][0] - ends["demand"][1], np.r_[np.zeros(routes), np.ones(nodes)]
    # No node may be left with more than its least demand.
    if not linprog(0 * total, -rules, ends["demand"][0], bounds=bounds).success:
        return None
    found = linprog(total, rules, spare, bounds=bounds)
    if favoured is None or not found.success:
        return found.fun if found.success else None
    wish = -np.eye(routes + nodes)[routes + favoured]
    return -linprog(wish, np.r_[rules, [total]], np.r_[spare, found.fun], bounds=bounds).fun


def worst_regret(net, amounts, alpha):
    """The most by which any plan beats `amounts`, with the costs and prices in their cuts.

    Each is at its better end where the other plan has more, and at its worse end where it has less.
    That is concave, so every choice of direction is tried for the amounts that can move both ways.
    """
    numbers, ends = ranked(net), {name: cut(x, alpha) for name, x in figures(net).items()}
    sides = (numbers | {x: ends[x][k] for x in ("cost", *PRICES) if x in ends} for k in (0, 1))
    (low, constraints), (high, _) = (scenario(net, side).lp() for side in sides)
    low, high = np.minimum(low, high), np.maximum(low, high)
    least, most = constraints["bounds"].T
    costs = np.where(amounts > least + 1e-9, high, low)
    free = np.flatnonzero((amounts > least + 1e-9) & (amounts < most - 1e-9) & (low < high))
    regret = 0
    for choice in itertools.product(*zip(low[free], high[free])):
        costs[free] = choice
        found = linprog(costs, **constraints)
        regret = max(regret, costs @ amounts - found.fun if found.success else math.inf)
    return regret

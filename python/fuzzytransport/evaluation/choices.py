"""The choices of yes or no in a given plan: the rules that they break, and what changes cost."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats
from .._data.plan import Plan
from .._data.table import Indices, RouteTable, ranks
from .._models.choices.rules import Rules, loads_on
from .figures import Violation


def broken_choices(plan: Plan, tolerance: float) -> Iterator[Violation]:
    table, rules = plan.table, Rules(plan.table, plan.ranking)
    flows, choices = plan.carried(rules.routes), rules.choices_of(plan.routes, plan.quantities)
    if (count := float((choices.is_open & rules.is_counted).sum())) > rules.max_open:
        yield Violation("max_open", None, None, count, rules.max_open, count - rules.max_open)
    feeders = np.bincount(rules.heads[(flows > 0) & rules.is_single]).astype(float)
    for j in np.flatnonzero(feeders > 1).tolist():
        count = float(feeders[j])
        yield Violation("single_source", None, table.destinations[j], count, 1.0, count - 1)
    for k in np.flatnonzero((flows > 0) & (flows < rules.minimum_if_used * (1 - tolerance))):
        actual, limit = float(flows[k]), float(rules.minimum_if_used[k])
        ends = table.named(rules.tails[k], rules.heads[k])
        yield Violation(
            "minimum_if_used", *ends, actual, limit, limit - actual, int(rules.routes[k])
        )


def more_fixed_costs(
    table: RouteTable, ranking: str | Corners, routes: Indices, before: Floats, after: Floats
) -> Floats:
    """What the change in its loads adds to the objective, on each of these routes."""
    old, new = (loads_on(table, ranking, routes, flows) for flows in (before, after))
    prices = ranks(table.on_routes("fixed_cost", routes), ranking)
    return prices * (old - new if table.maximize else new - old) + 0.0

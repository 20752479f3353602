"""A user's plan, as what it commits each route and each line to."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arguments.options import Corners
from .._arguments.values import Floats
from .._data.leftovers import own_amounts
from .._data.plan import BySide
from .._data.table import RouteTable, compact, ranks
from ..errors import InputError
from ..evaluation.entries import ROUNDING
from ..evaluation.plans import take_plan
from ..problem import Problem, table_of
from ..solution import Solution, plan_of
from .sampling import Commitment

_LARGEST = 1e150


def commit(
    problem: Problem, plan: Any, ranking: str | Corners, overruns: BySide, notes: list[str]
) -> Commitment:
    """`overruns` are the prices of an overdraw and of an excess."""
    table, entries = table_of(problem), take_plan(problem, plan, ranking, notes)
    flows, is_open = ranks(entries.amounts, ranking), entries.routes >= 0
    is_open[is_open] = np.isfinite(ranks(table.on_routes("costs", entries.routes[is_open]), "mean"))
    faults = {
        "that route is closed, so the plan has no cost": ~is_open & (flows > 0),
        "the rank of a quantity must not be negative": flows < -ROUNDING * entries.amounts[:, 3],
        "the quantity is so large that a total would overflow": flows > _LARGEST,
    }
    for cause, is_faulty in faults.items():
        for k in np.flatnonzero(is_faulty)[:1]:
            place = table.ends_text(entries.rows[k], entries.columns[k])
            raise InputError(f"the plan, {place}: {cause}")
    entries, flows = entries.only(flows > 0), flows[flows > 0]
    sent, received = entries.totals(table, flows)
    positions = table.to_core(entries.routes)
    if table.is_network:
        sent, received = _own_amounts(table, plan, ranking, (sent, received), notes)
    order = np.argsort(positions)
    prices = (compact(x, 1) for x in overruns)
    return Commitment(
        positions[order].astype(np.uintp), flows[order], np.r_[sent, received], *prices
    )


def _own_amounts(
    table: RouteTable, plan: Any, ranking: str | Corners, traffic: BySide, notes: list[str]
) -> tuple[Floats, Floats]:
    """What each node draws on its own supply and hands to its own demand."""
    outflow, noise = traffic[0] - traffic[1], ROUNDING * (traffic[0] + traffic[1])
    # The flows do not show how far a node serves itself, but a hedge has decided that.
    if isinstance(plan, Solution) and (own := plan_of(plan).own):
        is_alike = [*plan.problem.sources] == [*table.sources] and len(own[1]) == len(outflow)
        # From float32 quantities, a shipment within the rounding of their total is dropped.
        slack = noise.sum() + max(ROUNDING, 32 * max(table.provenance.roundings)) * own[0].sum()
        if is_alike and (abs(own[0] - own[1] - outflow) <= slack).all():
            return own
    outflow[abs(outflow) <= noise] = 0
    for k in np.flatnonzero(table.is_depot() & (outflow != 0))[:1]:
        notes.append(
            f"The plan does not balance at some depots, such as {table.labels[0][k]}. What they "
            "keep counts as excess, and what they lack as overdrawn."
        )
    drawn, handed = own_amounts(table, ranking, outflow, np.zeros(len(outflow)))
    below_zero = np.minimum(0, np.minimum(drawn, handed))
    return drawn - below_zero, handed - below_zero

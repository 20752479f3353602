"""What may be chosen, what a plan has chosen, and the flow that is left once that is fixed.

A route from a node to itself neither leaves that node nor enters it.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arguments.options import Corners
from ..._arguments.values import Floats, corners
from ..._data.figures import CHOICES
from ..._data.plan import Plan, cost_corners, price_terms
from ..._data.sites import leaves_site, sent_by
from ..._data.table import Indices, RouteTable, ranks

Mask = NDArray[np.bool_]

# Limits that differ by no more than this share agree.
_ROUNDING = 1e-14
# A quantity may be this share above a whole number of loads. It allows for a plan that was printed.
_PRINTED = 1e-9
# An objective near 0 is judged against this share of all that it adds up.
_CANCELLED = 1e-6


class Choices(NamedTuple):
    """Whether each site may send, and the loads that each open route may carry: 0 if none."""

    is_open: Mask
    loads: Floats


class Rules:
    """A problem's choices in plain numbers. What belongs to routes is over the open ones."""

    def __init__(self, table: RouteTable, ranking: str | Corners) -> None:
        self.table, self.ranking = table, ranking
        self.names = [name for name in CHOICES if table.has(name)]
        self.routes = np.flatnonzero(table.is_open())
        self.tails, self.heads = table.ends(self.routes)
        self.moves: Mask = leaves_site(table, self.routes)
        self.capacity, self.minimum, self.fixed_cost, self.load_size, self.minimum_if_used = (
            ranks(table.on_open_routes(x), ranking)
            for x in ("capacity", "minimum", "fixed_cost", "load_size", "minimum_if_used")
        )
        self.opening_cost = ranks(table.values("opening_cost"), ranking)
        self.max_open = float(table.values("max_open")[0])
        self.is_counted = counted_sites(table, ranking)
        self.is_single: Mask = (table.values("single_source") > 0)[self.heads] & self.moves
        # The sites and the routes that are a matter of choice. Any other is always available.
        self.is_site: Mask = (self.opening_cost > 0) | (self.is_counted & table.has("max_open"))
        self.is_switched: Mask = (
            (self.fixed_cost > 0) | (self.minimum_if_used > self.minimum) | self.is_single
        )

    def choices_of(self, routes: Indices, quantities: Floats) -> Choices:
        """The fewest that let these shipments through."""
        flows = np.bincount(routes, quantities, self.table.route_count)[self.routes].astype(float)
        loads = np.maximum(count_loads(flows, self.load_size), self.minimum > 0)
        sends = self.tails[(loads > 0) & self.moves]
        return Choices(np.bincount(sends, minlength=len(self.is_site)) > 0, loads)

    def allow(self, choices: Choices) -> bool:
        """Whether the choices break no rule by themselves. They may still leave no flow."""
        is_used, (least, most) = choices.loads > 0, self._limits(choices)
        return bool(
            (choices.is_open & self.is_counted).sum() <= self.max_open
            and np.bincount(self.heads[is_used & self.is_single]).max(initial=0) <= 1
            and (least <= most * (1 + _ROUNDING)).all()
            and not (self._is_shut(choices) & (self.minimum > 0)).any()
        )

    def made(self, choices: Choices) -> dict[str, Any]:
        """The figures that change when the choices are made, as `RouteTable.values` has them.

        Those that are None go. What is left is a flow, whose cost lacks the fixed charges.
        """
        table, (least, most) = self.table, self._limits(choices)
        changes: dict[str, Any] = dict.fromkeys(self.names)
        changes["costs"] = self._changed("costs", self._is_shut(choices), np.array([np.inf]))
        # Limits that contradict each other are not `allow`ed, and no problem can have them.
        is_sound = least <= most * (1 + _ROUNDING)
        if (is_raised := is_sound & (least > self.minimum)).any():
            raised = table.on_open_routes("minimum_if_used")[is_raised]
            changes["minimum"] = self._changed("minimum", is_raised, raised)
        if (is_set := is_sound & ((most < self.capacity) | (most < least))).any():
            sizes, loads = table.on_open_routes("load_size")[is_set], choices.loads[is_set]
            # Three loads of 0.7 fall short of a minimum of 2.1, but only by rounding.
            is_short = (most < least * (1 + _ROUNDING))[is_set]
            limits = np.where(is_short, least[is_set], sizes.T * loads).T
            changes["capacity"] = self._changed("capacity", is_set, limits)
        return changes

    def stand_ins(self, choices: Choices) -> dict[str, tuple[str, Indices]]:
        """For each limit of the flow that is left: the figure that sets it instead, and where."""
        least, most = self._limits(choices)
        return {
            "minimum": ("minimum_if_used", self.routes[least > self.minimum]),
            "capacity": ("load_size", self.routes[most < self.capacity]),
        }

    def is_tight(self, choices: Choices, plan: Plan) -> bool:
        """Whether a plan that these choices allow has need of them all."""
        ours, its = (
            [self._is_shut(x), *self._limits(x)]
            for x in (choices, self.choices_of(plan.routes, plan.quantities))
        )
        return all(map(np.array_equal, ours, its))

    def _is_shut(self, choices: Choices) -> Mask:
        is_closed = (self.is_site & ~choices.is_open)[self.tails] & self.moves
        return np.asarray(is_closed | (self.is_switched & (choices.loads == 0)))

    def _limits(self, choices: Choices) -> tuple[Floats, Floats]:
        is_used = choices.loads > 0
        paid = np.where(is_used & (self.fixed_cost > 0), choices.loads, np.inf) * self.load_size
        least = np.maximum(self.minimum, self.minimum_if_used * is_used)
        return least, np.minimum(self.capacity, paid)

    def _changed(self, name: str, where: Mask, new: Floats) -> Floats:
        values, shape = self.table.values(name), self.table.route_shape
        if new.ndim > 1:
            values, new = corners(values, len(shape)), corners(new, 1)
        elif values.ndim > len(shape):
            new = new[:, None]
        values = np.array(values)
        values[np.unravel_index(self.routes[where], shape)] = new
        return values


def counted_sites(table: RouteTable, ranking: str | Corners) -> Mask:
    """Those to which `max_open` applies."""
    is_counted: Mask = ranks(table.values("opening_cost"), ranking) > 0
    if not is_counted.any():
        is_counted = table.is_depot()
        is_counted[table.side_indices(0)] = True
    return is_counted


def count_loads(quantities: Floats, load_size: Floats) -> Floats:
    """How many loads are begun. Without a size, whatever goes is one load."""
    loads = quantities / load_size
    return np.maximum(np.ceil(loads - np.minimum(_PRINTED * loads, 1e-4)), quantities > 0)


def loads_on(table: RouteTable, ranking: str | Corners, routes: Indices, flows: Floats) -> Floats:
    return count_loads(flows, ranks(table.on_routes("load_size", routes), ranking))


def sending_sites(table: RouteTable, routes: Indices, flows: Floats) -> Indices:
    return np.flatnonzero(sent_by(table, routes, flows) > 0)


def fixed_charges(
    table: RouteTable, ranking: str | Corners, routes: Indices, flows: Floats
) -> tuple[Floats, dict[str, float]]:
    """What these shipments pay for their choices: as `Plan.terms`, and as totals by name."""
    sites = sending_sites(table, routes, flows)
    charges = {
        "opening_cost": (table.values("opening_cost")[sites], np.ones(len(sites))),
        "fixed_cost": (
            table.on_routes("fixed_cost", routes),
            loads_on(table, ranking, routes, flows),
        ),
    }
    terms, totals = [np.empty((0, 2, 4))], {}
    for name in filter(table.has, charges):
        prices, counts = corners(charges[name][0], 1), charges[name][1]
        totals[name] = math.fsum(ranks(prices, ranking) * counts)
        terms.append(price_terms(table, prices, counts)[prices[:, 3] > 0])
    return np.ascontiguousarray(np.vstack(terms)), totals


def with_fixed_charges(plan: Plan) -> Plan:
    """The plan, which has paid for its flow, with what its table asks for its choices too."""
    terms, totals = fixed_charges(plan.table, plan.ranking, plan.routes, plan.quantities)
    if not totals:
        return plan
    every, paid = np.ascontiguousarray(np.vstack([plan.terms, terms])), math.fsum(totals.values())
    objective = plan.objective + (-paid if plan.table.maximize else paid)
    further = {**(plan.further or {}), **totals}
    return plan._replace(
        objective=objective, terms=every, cost=cost_corners(every), further=further
    )


def relative_gap(plan: Plan, bound: float) -> float:
    """How far the objective may be from the best, as a share of itself."""
    gap, size = abs(plan.objective - bound), objective_size(plan)
    return gap / size if size else math.inf if gap else 0.0


def objective_size(plan: Plan) -> float:
    return max(abs(plan.objective), _CANCELLED * plan.gross)

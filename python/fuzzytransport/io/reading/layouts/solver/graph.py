"""The network in a model's constraints.

A constraint on one cell of the plan limits a route. Any other must be a node's balance. They form
a network if each cell counts in just two balances, and these can be given signs so that it counts
once as +1, where the route starts, and once as -1, where it ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .....errors import InputError
from ...cells.grid import column_letters
from .formulas import Cell, FormulaError, Term
from .model import Constraint, Model


@dataclass(eq=False)
class Node:
    """What leaves less what arrives is at most (`sign` -1), just (0) or at least (1) `net`."""

    constraint: Constraint
    weights: dict[Cell, int]
    sign: int
    net: Any
    origin: Cell | None

    def turn(self) -> None:
        self.weights = {cell: -x for cell, x in self.weights.items()}
        self.sign, self.net = -self.sign, _negated(self.net)

    @property
    def sends(self) -> bool:
        return 1 in self.weights.values()

    @property
    def receives(self) -> bool:
        return -1 in self.weights.values()

    def implies(self, other: Node) -> bool:
        """Whether another constraint on the same sum adds nothing to this one."""
        margin = np.subtract(self.net, other.net)
        is_within = (margin * other.sign >= 0).all() if other.sign else not margin.any()
        return bool(is_within and self.sign in (0, other.sign))


@dataclass(eq=False)
class Route:
    cell: Cell
    cost: Term
    nodes: list[Node] = field(default_factory=list)
    limits: list[Node] = field(default_factory=list)

    @property
    def ends(self) -> list[Node]:
        """The tail and the head."""
        return sorted(self.nodes, key=lambda x: -x.weights[self.cell])

    @property
    def capacity(self) -> float:
        return float(min((x.net for x in self.limits if x.sign <= 0), default=np.inf))

    @property
    def minimum(self) -> float:
        return float(max((x.net for x in self.limits if x.sign >= 0), default=0))


def _negated(value: Any) -> Any:
    return 0.0 - (value[::-1] if np.ndim(value) else value)


def find_routes(model: Model) -> list[list[Route]]:
    """The routes of each connected part, which may still all run the wrong way."""
    sums = [x for constraint in model.constraints() if (x := _as_sum(model, constraint))]
    costs = model.objective().terms
    routes = {x: Route(x, costs.get(x, Term(0.0))) for x in model.plan}
    needed = set(_distinct([x for x in sums if len(x.weights) > 1]))
    nodes = [x for x in sums if x in needed]
    for node in nodes:
        for cell in node.weights:
            routes[cell].nodes.append(node)
    for single in (x for x in sums if len(x.weights) == 1):
        route, constraint = routes[next(iter(single.weights))], single.constraint
        # A node may have just one route.
        is_node = len(route.nodes) < 2 and route.cell not in (constraint.cell, constraint.limit)
        (route.nodes if is_node else route.limits).append(single)
    for route in sorted(routes.values(), key=lambda x: len(x.nodes) < 3):
        _check(model, route, nodes)
    return list(_connected(model, {k: x for k, x in routes.items() if len(x.nodes) == 2}))


def _as_sum(model: Model, constraint: Constraint) -> Node | None:
    """With weights of 1 and -1, the first being 1. None if it holds whatever the plan."""
    with model.reading(f"the constraint {constraint.text}"):
        form = constraint.left - constraint.right
        weights = dict(sorted((k, x.value) for k, x in form.terms.items() if k and np.any(x.value)))
        if not np.isfinite(form.constant.value).all():
            raise FormulaError(f"the limit of {constraint.cell} is not a finite number")
        if not weights:
            excess = np.sign(np.round(form.constant.value, 9))
            if (
                model.formulas.formula(constraint.cell)
                and np.isin(excess, (0, constraint.sign)).all()
            ):
                return None
            sides = " or ".join(str(x) for x in (constraint.cell, constraint.limit) if x)
            raise FormulaError(f"no formula in {sides} adds up the plan")
        unit = next(iter(weights.values()))
        if any(np.ndim(x) or not abs(abs(x / unit) - 1) < 1e-12 for x in weights.values()):
            raise _refusal(model, "weighs the cells of the plan unequally, in", constraint)
    origin = (constraint.left if constraint.right.varies else constraint.right).constant.origin
    signs = {k: 1 if x > 0 else -1 for k, x in weights.items()}
    node = Node(
        constraint, signs, constraint.sign, _negated(form.constant.value) / abs(unit), origin
    )
    if unit < 0:
        node.turn()
    return node


def _distinct(sums: list[Node]) -> Iterator[Node]:
    """Without those that repeat another, or only say that a sum is not negative."""
    groups: dict[object, list[Node]] = {}
    for node in sums:
        group = groups.setdefault(tuple(node.weights.items()), [])
        if not any(x.implies(node) for x in group):
            group[:] = [*(x for x in group if not node.implies(x)), node]
    for group in groups.values():
        needed = [x for x in group if x.receives or x.sign < 1 or np.max(x.net) > 0]
        yield from needed or group


def _refusal(model: Model, fault: str, *constraints: Constraint) -> InputError:
    texts = (
        f"the constraint {x.text}"
        + f", whose limit in {x.limit} changes with the plan" * bool(x.limit and x.right.varies)
        for x in constraints
    )
    return model.refusal(f"{constraints[-1].cell} {fault} {' and '.join(texts)}")


def _check(model: Model, route: Route, nodes: list[Node]) -> None:
    cell = route.cell
    if len(route.nodes) > 2:
        fault = f"is limited twice, or is no node's balance: a route has two ends, but {cell} is in"
        raise _refusal(model, fault, *(x.constraint for x in route.nodes[:3]))
    for limit in route.limits:
        if np.ndim(limit.net):
            raise model.refusal(f"in {limit.constraint.text}, Solver takes one number for a limit")
    # Solver's option to keep variables from being negative is only for those with no lower limit.
    floors = [x.constraint.text for x in route.limits if x.sign >= 0]
    if route.minimum < 0 or not (floors or model.setting("neg") != "2"):
        cause = (
            f"the constraint {floors[0]}" if floors else "Solver's option for unbounded variables"
        )
        raise model.refusal(f"{cause} lets {cell} be negative, which no shipment is")
    # From a node to itself, as on the diagonal of a square plan, nothing need be shipped.
    pays = np.any(route.cost.value * (1 if model.maximize else -1) > 0)
    if not route.nodes and (pays or route.minimum or route.capacity < 0):
        raise model.refusal(f"{cell} counts in no node's balance, yet it cannot be left at 0")
    if len(route.nodes) == 1:
        axis = 1 + any(y.row == cell.row and y != cell for y in route.nodes[0].weights)
        line = f"column {column_letters(cell.column)}" if axis == 2 else f"row {cell.row + 1}"
        partial = [x for x in nodes if all(y[axis] == cell[axis] for y in x.weights)]
        where = f", as the constraint {partial[0].constraint.text} leaves it out" if partial else ""
        raise model.refusal(f"no constraint limits {line} of the plan at {cell}{where}")


def _connected(model: Model, routes: dict[Cell, Route]) -> Iterator[list[Route]]:
    """Turns the balances so that each route leaves one and enters the other."""
    seen: set[Node] = set()
    for start in (x.nodes[0] for x in routes.values()):
        if start in seen:
            continue
        seen.add(start)
        reached, part = [start], {}
        for node in reached:
            for cell in node.weights.keys() & routes.keys():
                part[cell] = routes[cell]
                other = next(x for x in routes[cell].nodes if x is not node)
                if other.weights[cell] == node.weights[cell]:
                    if other in seen:
                        fault = (
                            f"cannot be a node: the route {cell} would have no start or no end, by"
                        )
                        raise _refusal(model, fault, other.constraint)
                    other.turn()
                if other not in seen:
                    seen.add(other)
                    reached.append(other)
        yield [part[x] for x in sorted(part)]

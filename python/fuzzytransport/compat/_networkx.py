"""`network_simplex`, `min_cost_flow` and `min_cost_flow_cost` of networkx.

Integers, fractions and decimals are counted in their greatest common unit, which makes them whole
numbers that the solver takes exactly. A capacity of more than `EXACT` units is dropped, and a
weight of more is lowered to that. The flow is then checked not to have profited from either.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._bridge.infeasible import with_advice
from ..errors import InfeasibleError, InputError, UnboundedError
from ..io.reading.formats.graphs import node_names
from ..network import Network
from ..solver import solve
from ._numbers import EXACT, shrunk

# How far the totals of floats may differ, as a share of the supply. It is the solver's own bound.
_ROUNDING = 2.0**-49


def network_simplex(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    backend: str | None = None,
) -> tuple[Any, dict[Any, Any]]:
    """The cost of the cheapest flow that meets the demands of a directed graph, and that flow.

    The options name attributes. A negative demand is a supply. A missing demand or weight is 0,
    and a missing capacity is no limit. The flow is `flow[u][v]`, or `flow[u][v][key]` in a
    multigraph. Raises networkx's `NetworkXUnfeasible`, `NetworkXUnbounded` or `NetworkXError`.

    >>> import networkx as nx
    >>> graph = nx.DiGraph([("Leeds", "Oslo", {"weight": 9})])
    >>> nx.set_node_attributes(graph, {"Leeds": -5, "Oslo": 5}, "demand")
    >>> network_simplex(graph)
    (45, {'Leeds': {'Oslo': 5}, 'Oslo': {}})
    """
    import networkx as nx

    if backend not in (None, "networkx"):
        raise ImportError(f"the backend {backend!r} cannot be used here; call networkx for that")
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("the graph is undirected; pass graph.to_directed()")
    if len(G) == 0:
        raise nx.NetworkXError("the graph is empty, and a flow needs a node")
    try:
        graph = _Graph.of(G, demand, capacity, weight)
        flows = graph.cheapest_flow()
    except InputError as error:
        raise nx.NetworkXError(str(error)) from None
    except InfeasibleError as error:
        raise nx.NetworkXUnfeasible(str(with_advice(error))) from None
    except UnboundedError as error:
        raise nx.NetworkXUnbounded(str(error)) from None

    nested: dict[Any, Any] = {node: {} for node in G}
    for (tail, head, *key), flow in zip(graph.edges, flows):
        if key:
            nested[tail].setdefault(head, {})[key[0]] = flow
        else:
            nested[tail][head] = flow
    return _total(graph.weights, flows), nested


def min_cost_flow(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    backend: str | None = None,
) -> dict[Any, Any]:
    """The flow of `network_simplex`."""
    return network_simplex(G, demand, capacity, weight, backend=backend)[1]


def min_cost_flow_cost(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    backend: str | None = None,
) -> Any:
    """The cost of `network_simplex`."""
    return network_simplex(G, demand, capacity, weight, backend=backend)[0]


@dataclass(frozen=True)
class _Graph:
    """A graph's figures, as Python's own numbers. An edge is (u, v), or (u, v, key)."""

    nodes: list[Any]
    demands: list[Any]
    edges: list[tuple[Any, ...]]
    capacities: list[Any]
    weights: list[Any]

    @staticmethod
    def of(G: Any, demand: Hashable, capacity: Hashable, weight: Hashable) -> _Graph:
        listed = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
        edges = [edge[:-1] for edge in listed]
        demands = [_number(data.get(demand, 0), demand, node) for node, data in G.nodes(data=True)]
        capacities = [_number(x[-1].get(capacity, math.inf), capacity, x[:-1]) for x in listed]
        # An edge without capacity is as good as absent, so its weight may be anything.
        weights = [
            _number(x[-1].get(weight, 0), weight, x[:-1]) if room else 0
            for x, room in zip(listed, capacities)
        ]
        graph = _Graph(list(G), demands, edges, capacities, weights)
        graph._check()
        return graph

    def _check(self) -> None:
        for node, demand in zip(self.nodes, self.demands):
            if abs(demand) == math.inf:
                raise InputError(f"the demand of node {node!r} must be finite, got {demand}")
        for edge, weight, room in zip(self.edges, self.weights, self.capacities):
            if not abs(weight) < math.inf:
                raise InputError(f"the weight of edge {edge!r} must be finite, got {weight}")
            if room != room:
                raise InputError(f"the capacity of edge {edge!r} must be a number, got {room}")
        if _has_floats(self.demands):
            rest = math.fsum(self.demands)
            is_balanced = abs(rest) <= _ROUNDING * math.fsum(map(abs, self.demands)) / 2
        else:
            is_balanced = (rest := sum(self.demands)) == 0
        if not is_balanced:
            raise InfeasibleError(f"no plan exists: the demands add up to {rest}, and not to 0")
        for edge, room in zip(self.edges, self.capacities):
            if room < 0:
                raise InfeasibleError(f"no plan exists: edge {edge!r} has a capacity of {room}")

    def cheapest_flow(self) -> list[Any]:
        """The flow on each edge, in the type of the demands and capacities."""
        limits = [room for room in self.capacities if room != math.inf]
        if _has_floats(self.demands) or _has_floats([room for room in limits if room % 1]):
            return [flow or 0 for flow in self._solve(self.demands, self.capacities)]

        quantities = self.demands + [int(x) if type(x) is float else x for x in limits]
        unit, counts = _in_units(quantities)
        demands, rooms = counts[: len(self.nodes)], iter(counts[len(self.nodes) :])
        capacities = [room if room == math.inf else next(rooms) for room in self.capacities]
        flows = self._solve_exactly(demands, capacities)
        if any(type(x) is Decimal for x in quantities):
            return [Decimal(flow * unit.numerator) / unit.denominator for flow in flows]
        return [flow * unit for flow in flows]

    def _solve_exactly(self, demands: list[int], capacities: list[Any]) -> list[int]:
        for node, demand in zip(self.nodes, demands):
            if abs(demand) > EXACT:
                raise _too_large(f"the demand of node {node!r}")
        try:
            flows = self._solve(demands, [x if x <= EXACT else math.inf for x in capacities])
        except UnboundedError:
            if any(EXACT < room < math.inf for room in capacities):
                # This raises again if the loop is unbounded with those capacities too.
                self._solve(demands, [x if x == math.inf else min(x, EXACT) for x in capacities])
                raise _too_large("the flow round a loop of negative weight") from None
            raise
        for edge, flow in zip(self.edges, flows):
            if flow >= EXACT:
                raise _too_large(f"the flow on edge {edge!r}")
        return [int(flow) for flow in flows]

    def _solve(self, demands: list[Any], capacities: list[Any]) -> list[float]:
        weights, lowered = self._solver_weights()
        place = {node: k for k, node in enumerate(self.nodes)}
        needs = np.array(demands, np.float64)
        network = Network(
            [place[edge[0]] for edge in self.edges],
            [place[edge[1]] for edge in self.edges],
            weights,
            np.maximum(-needs, 0),
            np.maximum(needs, 0),
            node_names(self.nodes),
            capacity=np.array(capacities, np.float64) if capacities else None,
            _by_index=True,
        )
        flows: list[float] = solve(network).flows.tolist()
        for k in lowered:
            if flows[k]:
                raise _too_large(f"the weight of edge {self.edges[k]!r}")
        return flows

    def _solver_weights(self) -> tuple[Any, list[int]]:
        """The weights as floats, up to a common factor, and the edges at which they are too low."""
        if _has_floats(self.weights):
            return shrunk(np.array(self.weights, np.float64))[0], []
        counts = _in_units(self.weights)[1]
        for edge, count in zip(self.edges, counts):
            if count < -EXACT:
                raise _too_large(f"the weight of edge {edge!r}")
        lowered = [k for k, count in enumerate(counts) if count > EXACT]
        return np.array([min(count, EXACT) for count in counts], np.float64), lowered


def _number(value: Any, attribute: Hashable, owner: Any) -> Any:
    """An int, float, Fraction or Decimal. numpy's integers would overflow in the total."""
    if type(value) in (int, float, Fraction):
        return value
    if isinstance(value, Decimal):
        return value if value.is_finite() else float(value)
    if isinstance(value, (Integral, np.bool_)):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    raise TypeError(
        f"{attribute!r} of {owner!r} must be a number, got {value!r}; "
        "for fuzzy values, use Network.from_networkx"
    )


def _has_floats(numbers: list[Any]) -> bool:
    return float in set(map(type, numbers))


def _in_units(numbers: list[Any]) -> tuple[int | Fraction, list[int]]:
    """A unit in which exact numbers are whole and as small as need be, and their counts in it."""
    ratios = [number.as_integer_ratio() for number in numbers]
    common = math.lcm(*{denominator for _, denominator in ratios})
    counts = [numerator * (common // denominator) for numerator, denominator in ratios]
    # Small numbers keep their size, so that the solver's messages give the user's own figures.
    factor = math.gcd(*counts) if max(map(abs, counts), default=0) >= EXACT else 1
    return factor if common == 1 else Fraction(factor, common), [x // factor for x in counts]


def _total(weights: list[Any], flows: list[Any]) -> Any:
    if _has_floats(weights) or _has_floats(flows):
        return math.fsum(float(weight) * float(flow) for weight, flow in zip(weights, flows))
    return sum(weight * flow for weight, flow in zip(weights, flows))


def _too_large(what: str) -> InputError:
    return InputError(
        f"{what} is beyond 2**53 of the data's common unit, which cannot be solved exactly; "
        "give floats to accept rounding"
    )

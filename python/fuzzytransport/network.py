"""A network in which goods may pass through any node."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments.labels import Name
from ._arguments.options import check_flag
from ._arguments.precision import narrow_type, widened
from ._arguments.values import Floats, as_values, read_only
from ._data.figures import FIGURES, ROUTES, given_figures
from ._data.intake.names import check_names
from ._data.intake.nodes import find_nodes, index_ends, take_ends
from ._data.intake.values import measure_figures, take_values
from ._data.provenance import Provenance
from ._data.stores import NetworkTable
from .errors import InputError
from .problem import Problem
from .routes import in_one_order


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(Problem):
    """Routes between any nodes, each of which may have a supply, a demand, both or neither.

    Route k goes from `tails[k]` to `heads[k]`, which are indices or names from `nodes`, at
    `costs[k]` a unit. Several routes may join the same nodes, and costs may be negative. `supply`
    and `demand` have a value for every node, or are dicts that leave out the zeros. The limits and
    prices are those of `Problem`, with a limit for each route and a price for each node. Every
    figure may be fuzzy. `carriers` has a name for each route, which tells parallel ones apart.
    `throughput` is the most that may leave each node. What `Problem` has for a source, this has
    for every node. Each of the `measures` has a value for each route.

    It is a `Problem` whose `sources` and `destinations` are both its `nodes`. Its `tails` and
    `heads` are indices, and all that has a value for each route stays in the order given.

    >>> from fuzzytransport import solve
    >>> tails, heads = ["Leeds", "Leeds", "Hull"], ["Oslo", "Hull", "Oslo"]
    >>> network = Network(tails, heads, [9, 2, 4], {"Leeds": 10}, {"Oslo": 10}, capacity=8)
    >>> solve(network).flows
    array([2., 8., 8.])
    """

    costs: Floats
    sources: Sequence[Name] = field(init=False)
    destinations: Sequence[Name] = field(init=False)
    tails: NDArray[np.intp] = field(kw_only=True)
    heads: NDArray[np.intp] = field(kw_only=True)
    nodes: Sequence[Name] = field(kw_only=True)
    throughput: Floats | None = field(default=None, kw_only=True)

    def __init__(
        self,
        tails: Any,
        heads: Any,
        costs: Any,
        supply: Any,
        demand: Any,
        nodes: Iterable[Name] | None = None,
        *,
        capacity: Any = None,
        minimum: Any = None,
        shortage_cost: Any = None,
        surplus_cost: Any = None,
        carriers: Any = None,
        throughput: Any = None,
        handling_cost: Any = None,
        minimum_sent: Any = None,
        minimum_received: Any = None,
        opening_cost: Any = None,
        max_open: int | None = None,
        fixed_cost: Any = None,
        load_size: Any = None,
        minimum_if_used: Any = None,
        single_source: Any = None,
        measures: Mapping[str, Any] | None = None,
        maximize: bool = False,
        _original: Network | None = None,
        _by_index: bool = False,
    ) -> None:
        figures, notes = given_figures(locals()) | measure_figures(measures), list[str]()
        maximize = check_flag("maximize", maximize)
        _by_index |= _original is not None and tails is _original.tails and heads is _original.heads
        labelled = {
            name: x
            for name, x in figures.items()
            if FIGURES[name].on == ROUTES and (isinstance(x, Mapping) or hasattr(x, "iloc"))
        }
        kept = self._kept((costs, supply, demand), _original)
        tails, heads, costs, *rest = in_one_order(tails=tails, heads=heads, costs=costs, **labelled)
        figures.update(zip(labelled, rest))
        ends = take_ends("tails", tails), take_ends("heads", heads)
        nodes = find_nodes(ends, supply, demand) if nodes is None else check_names("nodes", nodes)
        if not nodes:
            raise InputError("a network needs at least one node")
        costs = _take_costs(ends, costs)
        tails, heads = map(read_only, index_ends(ends, nodes, _by_index))
        sides = ("supply", supply), ("demand", demand)
        (supply, demand), roundings = zip(*(_take_quantities(*x, nodes, notes) for x in sides))
        provenance = Provenance(roundings=roundings)
        table = NetworkTable(
            costs, supply, demand, nodes, nodes, maximize, provenance, tails=tails, heads=heads
        )
        self.__dict__.update(tails=tails, heads=heads, nodes=nodes, maximize=maximize)
        self._settle(table, figures, notes, _original, kept)

    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        demand: Hashable = "demand",
        capacity: Hashable = "capacity",
        weight: Hashable = "weight",
        minimum: Hashable = "minimum",
        shortage_cost: Hashable = "shortage_cost",
        surplus_cost: Hashable = "surplus_cost",
        maximize: bool = False,
        **attributes: Hashable,
    ) -> Network:
        """The network of a DiGraph or MultiDiGraph, with its routes in the order of `graph.edges`.

        The options name attributes of the nodes and edges, which may be fuzzy; None leaves one
        out. As in networkx, a negative demand is a supply, a missing demand or weight is 0, and a
        missing capacity is no limit. A node that is neither text nor an integer goes by its text.
        `carriers` names an attribute too, which is "carrier" unless it is given.

        >>> import networkx as nx
        >>> graph = nx.DiGraph([("Leeds", "Oslo", {"weight": (8, 9, 12)})])
        >>> nx.set_node_attributes(graph, {"Leeds": -5, "Oslo": 5}, "demand")
        >>> Network.from_networkx(graph).supply
        array([5., 0.])
        """
        keywords: Any = {k: x for k, x in locals().items() if k != "attributes"} | attributes
        from .io.reading.formats.graphs import read_graph

        return read_graph(**keywords)

    @staticmethod
    def from_tables(
        routes: Any, supply: Any, demand: Any = None, *, maximize: bool = False, **columns: Any
    ) -> Problem:
        """As `Problem.from_tables`, with the same options, but goods may pass through any name.

        Without `demand`, `supply` lists the nodes: with both columns, or with negative demands.

        >>> routes = {"from": ["Leeds", "Hull"], "to": ["Hull", "Oslo"], "cost": [2, 4]}
        >>> Network.from_tables(routes, {"node": ["Leeds", "Oslo"], "supply": [30, -30]}).nodes
        ('Leeds', 'Oslo', 'Hull')
        """
        from .io.reading.formats.frames import read_frames

        return read_frames("network", routes, supply, demand, maximize, **columns)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        given = self.tails, self.heads, self.costs, self.supply, self.demand, self.nodes
        return given, super()._arguments()[1] | {"_by_index": True}


def _take_costs(ends: Sequence[Any], costs: Any) -> Floats:
    is_empty = not len(ends[0]) and np.size(costs) == 0
    values = np.empty(0) if is_empty else as_values(costs, 1, "costs")
    if not len(ends[0]) == len(ends[1]) == len(values):
        sizes = f"{len(ends[0])}, {len(ends[1])} and {len(values)}"
        raise InputError(f"tails, heads and costs must be equally long; got {sizes}")
    return read_only(values.copy())


def _take_quantities(
    name: str, data: Any, nodes: Sequence[Name], notes: list[str]
) -> tuple[Floats, float]:
    """The supply or the demand of every node, and how far it was rounded."""
    if not isinstance(data, Mapping) and hasattr(data, "__len__") and len(data) != len(nodes):
        raise InputError(f"{name} has {len(data)} entries but there are {len(nodes)} nodes")
    data = list(data) if isinstance(data, tuple) else data
    return widened(np.array(take_values(name, data, [nodes], notes), order="C"), narrow_type(data))

"""A network from a networkx graph. Only the graph's methods are used, so nothing is imported."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ...._arguments.labels import Name
from ...._arguments.values import Floats, as_values, cell_error
from ...._bridge.failures import value_error
from ...._data.figures import DESTINATIONS, ROUTES, SOURCES, optional_figures
from ....errors import CellError, InputError, warn
from ....network import Network
from ....problem import with_notes

_OPTIONAL = optional_figures(SOURCES, DESTINATIONS, ROUTES)
# What stands for an attribute where it is missing.
_OF_EDGES = {"weight": 0} | {x.name: x.default for x in _OPTIONAL if x.on == ROUTES}
_OF_NODES = {"demand": 0} | {x.name: x.default for x in _OPTIONAL if x.on != ROUTES}
_USUAL = {x.name: x.column for x in _OPTIONAL}


def read_graph(graph: Any, maximize: bool, **attributes: Hashable) -> Network:
    """`attributes` maps each option of `Network.from_networkx` to the attribute that it names."""
    for name in attributes.keys() - {*_OF_EDGES, *_OF_NODES}:
        raise TypeError(f"from_networkx() got an unexpected keyword argument {name!r}")
    attributes = {**_USUAL, **attributes}
    _check_graph(graph, attributes)
    names = node_names(list(graph))
    place = {node: k for k, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    notes: list[str] = []
    values = _columns("edge", [data for _, _, data in edges], _OF_EDGES, attributes, notes)
    values |= _columns("node", [x for _, x in graph.nodes(data=True)], _OF_NODES, attributes, notes)
    supply, demand = _quantities(values.pop("demand", [0] * len(names)), names)
    tails, heads = ([place[edge[end]] for edge in edges] for end in (0, 1))
    costs = values.pop("weight", [0] * len(edges))
    try:
        network = Network(
            tails, heads, costs, supply, demand, names, maximize=maximize, _by_index=True, **values
        )
    except CellError as error:
        if error.array not in ("costs", *_OF_EDGES) or not error.index:
            raise
        # A graph's user knows an edge by its ends, and not by its position.
        ends = [names[side[error.index[0]]] for side in (tails, heads)]
        raise cell_error(error.array, error.index, error.cause, ends) from None
    warn(*notes)
    with_notes(network, *notes)
    return network


def node_names(nodes: Sequence[Hashable]) -> list[Name]:
    """A distinct name for each node: itself if it is text or an integer, and else its text."""
    names: list[Name] = [int(x) if isinstance(x, Integral) else str(x) for x in nodes]
    if len(set(map(str, names))) == len(names):
        return names
    # Nodes such as 1 and "1" print alike, so their places tell them apart.
    return [f"{name} #{k}" for k, name in enumerate(names)]


def _check_graph(graph: Any, attributes: Mapping[str, Hashable]) -> None:
    if isinstance(graph, type) or not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a networkx DiGraph or MultiDiGraph, got {type(graph).__name__}")
    if not graph.is_directed():
        raise InputError(
            "the graph is undirected, but a route has a direction; pass graph.to_directed() for a "
            "route each way, each with the edge's full capacity"
        )
    if len(graph) == 0:
        raise InputError("the graph is empty: a network needs a node")
    for option, attribute in attributes.items():
        if not isinstance(attribute, Hashable) or callable(attribute):
            kind = type(attribute).__name__
            raise InputError(f"{option} must be the name of an attribute, or None; got a {kind}")


def _columns(
    noun: str,
    records: list[Mapping[Any, Any]],
    defaults: Mapping[str, object],
    attributes: Mapping[str, Hashable],
    notes: list[str],
) -> dict[str, Any]:
    """The values of each option's attribute over all edges or nodes, if any of them has it."""
    present = dict.fromkeys(key for record in records for key in record)
    columns = {}
    for option, default in defaults.items():
        key = attributes[option]
        if key is None:
            continue
        if key in present:
            columns[option] = [record.get(key, default) for record in records]
        # Most graphs have no limits or prices, and depots have no demand. Other gaps may be slips.
        missing = sum(key not in record for record in records)
        if missing and option == "weight":
            notes.append(f"Edges without {key!r} cost nothing: {missing} of {len(records)}.")
        elif missing and key not in present and key != _USUAL.get(option):
            notes.append(f"No {noun} has the attribute {key!r}.")
    if unused := [repr(x) for x in present if x not in map(attributes.get, defaults)]:
        notes.append(f"These attributes of the {noun}s were not used: {', '.join(unused)}.")
    return columns


def _quantities(values: list[Any], names: list[Name]) -> tuple[Floats, Floats]:
    """Supply and demand, from networkx's one figure in which a supply is negative.

    A fuzzy figure on both sides of zero gives its node both. Demand less supply is that figure.
    """
    try:
        signed = as_values(values, 1, "demand")
        rows = signed.reshape(len(names), -1)
        is_sound = np.isfinite(rows).all(axis=1) & (rows[:, 1:] >= rows[:, :-1]).all(axis=1)
        for k in np.flatnonzero(~is_sound)[:1].tolist():
            cause = "must be finite" + ", with corners that do not decrease" * (signed.ndim > 1)
            raise value_error("demand", (k,), cause, signed[k])
    except CellError as error:
        raise cell_error("demand", error.index, error.cause, [names[error.index[0]]]) from None
    negated = 0 - rows[:, ::-1].reshape(signed.shape)
    return np.maximum(negated, 0), np.maximum(signed, 0)

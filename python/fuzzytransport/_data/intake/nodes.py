"""The nodes of a network, and the ends of its routes as their indices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arguments.containers import unwrap
from ..._arguments.labels import Name
from ..._arguments.masks import unmasked
from ..._arguments.values import cell_error
from ...errors import InputError
from .names import check_names


def take_ends(name: str, data: Any) -> NDArray[Any] | list[Any]:
    """An array of integers, or else a list of whatever was given."""
    data = unmasked(data, name)
    if isinstance(data, (str, bytes)) or not hasattr(data, "__len__"):
        raise InputError(f"{name} must be a list of nodes; got {data!r}")
    if not isinstance(data, (list, tuple)) or all(isinstance(x, Integral) for x in data):
        array = np.asarray(data)
        if array.ndim != 1:
            raise InputError(f"{name} must be a list of nodes; got the shape {array.shape}")
        return array if array.dtype.kind in "iu" else list(array.tolist())
    return list(data)


def find_nodes(ends: Sequence[Any], supply: Any, demand: Any) -> Sequence[Name]:
    """The nodes of a network that was given none: as the quantities know them, or by index."""
    for name, data in ("supply", supply), ("demand", demand):
        if not isinstance(data, Mapping) and hasattr(data, "__len__"):
            labels = unwrap(data, 1, name, []).axes[0]
            if labels is None or labels.is_plain:
                return range(len(data))
            return check_names("nodes", labels.labels) or ()
    # Dicts need not mention a depot, so the routes say which nodes there are.
    pairs = zip(*(side.tolist() if isinstance(side, np.ndarray) else side for side in ends))
    return check_names("nodes", dict.fromkeys(node for pair in pairs for node in pair)) or ()


def index_ends(
    ends: Sequence[Any], nodes: Sequence[Name], by_index: bool
) -> list[NDArray[np.intp]]:
    """Ends that are all among the nodes' names are names; other whole numbers are indices."""
    are_numbers = all(isinstance(side, np.ndarray) or not side for side in ends)
    if not by_index and not (are_numbers and isinstance(nodes, range)):
        places = {node: k for k, node in enumerate(nodes)}
        lists = [side.tolist() if isinstance(side, np.ndarray) else side for side in ends]
        found = [np.array([_place(places, x) for x in side], np.intp) for side in lists]
        if all((side >= 0).all() for side in found):
            return found
        if not are_numbers or (any(type(x) is int for x in nodes) and not _fit(ends, len(nodes))):
            _refuse(lists, [side < 0 for side in found], "is not among the nodes")
    arrays = [np.asarray(side) for side in ends]
    unknown = [(side < 0) | (side >= len(nodes)) for side in arrays]
    _refuse(arrays, unknown, f"is no node: indices are from 0 to {len(nodes) - 1}")
    return [side.astype(np.intp) for side in arrays]


def _place(places: Mapping[Any, int], end: Any) -> int:
    return places.get(end, -1) if isinstance(end, (str, Integral)) else -1


def _fit(ends: Sequence[Any], count: int) -> bool:
    """Whether the ends can only be indices: they are in range, and 0 is among them."""
    return bool(min(map(np.min, ends)) == 0 and max(map(np.max, ends)) < count)


def _refuse(ends: Sequence[Any], unknown: Sequence[NDArray[np.bool_]], cause: str) -> None:
    for name, side, is_unknown in zip(("tails", "heads"), ends, unknown):
        for k in np.flatnonzero(is_unknown)[:1].tolist():
            end = side[k].item() if isinstance(side[k], np.generic) else side[k]
            raise cell_error(name, (k,), f"{end!r} {cause}")

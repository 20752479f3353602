"""The costs of a sparse problem."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments.containers import reordered, unwrap
from ._arguments.labels import Order, match
from ._arguments.masks import unmasked
from ._arguments.options import check_whole
from ._arguments.values import Floats, as_values, cell_error, read_only
from .errors import InputError, warn


class CompressedRows(NamedTuple):
    """Source `i` has routes to `reached[starts[i]:starts[i + 1]]`."""

    starts: NDArray[np.uintp]
    reached: NDArray[np.uint32]

    @classmethod
    def of(cls, rows: NDArray[np.intp], columns: NDArray[np.intp], sources: int) -> CompressedRows:
        """For routes that are sorted by their rows."""
        starts = rows.searchsorted(np.arange(sources + 1))
        return cls(starts.view(np.uintp), columns.astype(np.uint32))


@dataclass(frozen=True, eq=False, init=False)
class Routes:
    """A list of the open routes and their costs, to be given to `Problem` as its `costs`.

    `rows` and `columns` hold each route's source and destination index, and `costs` has shape
    (routes,), or a last axis of 2 to 4 if it is fuzzy. The attributes are copies, sorted by source
    and then destination. A route that is not listed is closed.

    >>> Routes([1, 0], [0, 2], [(3, 4, 5), (6, 7, 9)], shape=(2, 3)).rows
    array([0, 1])
    """

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    costs: Floats
    shape: tuple[int, int]
    # Not a field. `given_order` says what it is.
    _order = cast("NDArray[np.intp] | None", None)

    def __init__(self, rows: Any, columns: Any, costs: Any, *, shape: tuple[int, int]) -> None:
        if (type(shape) is not tuple and np.ndim(shape) != 1) or len(shape) != 2:
            raise InputError(f"shape must be the numbers of sources and destinations; got {shape}")
        m, n = [check_whole("each side of shape", side, 1) for side in shape]
        shape = m, n
        found = _core.sorted_routes(rows, columns, costs, shape)
        if found is None:
            lists = _as_plain(rows, columns, costs, m, n)
            # Only a list without routes is declined again.
            found = _core.sorted_routes(*lists, shape) or (*lists[:2], lists[2].copy(), None, None)
        rows, columns, costs, order, k = found
        if k is not None:
            raise cell_error("costs", (int(rows[k]), int(columns[k])), "this route is listed twice")
        rows, columns, costs = read_only(rows), read_only(columns), read_only(costs)
        self.__dict__.update(rows=rows, columns=columns, costs=costs, shape=shape, _order=order)


def _as_plain(rows: Any, columns: Any, costs: Any, m: int, n: int) -> tuple[Any, Any, Floats]:
    """Lists of any kind as arrays, or else what is wrong with them."""
    rows, columns, costs = in_one_order(rows=rows, columns=columns, costs=costs)
    rows, columns = _indices("rows", rows, m), _indices("columns", columns, n)
    is_empty = len(rows) == 0 and np.size(costs) == 0
    costs = np.empty(0) if is_empty else as_values(costs, 1, "costs")
    if not len(rows) == len(columns) == len(costs):
        sizes = f"{len(rows)}, {len(columns)} and {len(costs)}"
        raise InputError(f"rows, columns and costs must be equally long; got {sizes}")
    return rows, columns, costs


def given_order(routes: Routes) -> NDArray[np.intp] | None:
    """Where each route stood as it was given, if sorting moved any."""
    return routes._order


def reordered_routes(routes: Routes, order: Order, side: int) -> Routes:
    """The same routes after the sources (0) or the destinations (1) have changed places."""
    if order is None:
        return routes
    ends = [routes.rows, routes.columns]
    ends[side] = np.argsort(order)[ends[side]]
    moved = Routes(ends[0], ends[1], routes.costs, shape=routes.shape)
    if (first := routes._order) is not None:
        moved.__dict__["_order"] = first if moved._order is None else first[moved._order]
    return moved


def plain_routes(costs: Any) -> Routes | None:
    """`Routes`, or a sparse matrix as such, unless there is a fault or a note to tell of it."""
    if type(costs) is Routes:
        return costs
    if hasattr(type(costs), "tocoo") and getattr(costs, "format", None) in ("csr", "csc", "coo"):
        with suppress(InputError):
            return from_scipy(costs, [])
    return None


def from_scipy(matrix: Any, notes: list[str]) -> Routes:
    """The stored entries of a scipy sparse matrix, zeros included unless they may be padding."""
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"a sparse cost matrix needs two axes with entries; got {matrix.shape}")
    if matrix.format == "csr":
        # For a small matrix, scipy's conversion would take as long as the solve.
        rows = np.arange(matrix.shape[0]).repeat(matrix.indptr[1:] - matrix.indptr[:-1])
        stored = matrix.indices[: len(rows)], matrix.data[: len(rows)]
        return Routes(rows, *stored, shape=matrix.shape)
    if matrix.format == "dia":
        # Converting this format drops its stored zeros, so convert their positions instead.
        places = np.arange(1, matrix.data.size + 1).reshape(matrix.data.shape)
        listed = type(matrix)((places, matrix.offsets), shape=matrix.shape).tocoo()
        costs = matrix.data.ravel()[listed.data - 1]
    else:
        listed = matrix.tocoo(copy=False)
        costs = listed.data
    rows, columns = listed.row, listed.col
    is_padded = matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1))
    if is_padded and not costs.all():
        is_open = costs != 0
        if matrix.format == "dia":
            # A line is meant to have a route, so its only entry is one, whatever it costs.
            is_open |= (np.bincount(rows)[rows] == 1) | (np.bincount(columns)[columns] == 1)
        notes.append(_padding_note(matrix.format, costs, is_open))
        rows, columns, costs = rows[is_open], columns[is_open], costs[is_open]
    return Routes(rows, columns, costs, shape=matrix.shape)


def _padding_note(kind: str, costs: Any, is_open: Any) -> str:
    closed, free = np.count_nonzero(~is_open), np.count_nonzero(is_open & (costs == 0))
    return (
        f"A {kind.upper()} matrix is padded with zeros, which cannot be told from costs of 0. "
        f"Zeros taken for closed routes: {closed}"
        + f"; for free routes, being the only entry of a row or column: {free}" * bool(free)
        + ". Build the matrix as COO or CSR to say which routes are open."
    )


def in_one_order(**lists: Any) -> list[Any]:
    """The values of series with the same index, or of dicts with the same keys, side by side."""
    notes: list[str] = []
    parts = [unwrap(data, 1, name, notes) for name, data in lists.items()]
    orders, _ = match([part.axes[0] for part in parts], notes)
    warn(*notes)
    return [reordered(part.values, order) for part, order in zip(parts, orders)]


def _indices(name: str, data: Any, count: int) -> NDArray[np.intp]:
    array = np.asarray(unmasked(data, name))
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"{name} must be a list of whole numbers")
    if array.size and not 0 <= array.min() <= array.max() < count:
        k = int(np.argmax((array < 0) | (array >= count)))
        raise cell_error(name, (k,), f"must be from 0 to {count - 1}, got {array[k]}")
    return array.astype(np.intp)

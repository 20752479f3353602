"""A plan as a list of quantities between lines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .._arguments.labels import listed
from .._arguments.values import Floats, corners
from .._data.table import Indices, RouteTable

UNKNOWN = -1
# Quantities that differ by no more than this share agree. It allows for a plan that was printed.
ROUNDING = 1e-9


class Entries(NamedTuple):
    """Quantities by the indices of their two ends, each with four corners.

    Until `take_plan` has seen them, the index after a side's last stands for the dummy, and
    `UNKNOWN` for a name that the problem lacks.
    """

    rows: Indices
    columns: Indices
    amounts: Floats
    # Each one's index into the flattened costs, or -1 where that is unknown or it has none.
    routes: Indices

    @classmethod
    def of(cls, rows: Any, columns: Any, values: Floats, routes: Any = None) -> Entries:
        """From values with any number of corners."""
        routes = np.full(len(values), -1) if routes is None else routes
        rows, columns, routes = (np.asarray(x, np.intp) for x in (rows, columns, routes))
        return cls(rows, columns, corners(values, 1), routes)

    def only(self, mask: Any) -> Entries:
        return Entries._make(column[mask] for column in self)

    def totals(self, table: RouteTable, quantities: Floats) -> tuple[Floats, Floats]:
        """What each source sends and each destination gets, with these quantities."""
        sent = np.bincount(self.rows, quantities, table.shape[0]).astype(float)
        return sent, np.bincount(self.columns, quantities, table.shape[1]).astype(float)


def unknown_note(noun: str, names: Iterable[Any]) -> str:
    """Last month's plan may name a customer who has left, or a plant that has closed."""
    return f"The problem has no {noun} {listed(dict.fromkeys(names))}, which the plan names."

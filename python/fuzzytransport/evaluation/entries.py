"""A plan as a list of quantities between lines."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._arguments.values import Floats, corners
from .._intake.contents import Indices


class Entries(NamedTuple):
    """Quantities by the indices of their two ends, each with four corners.

    Until `take_plan` has seen them, the index after a side's last stands for the dummy.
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

"""Our own searches for good plans, each with the problems to which it applies.

A search need not be careful: only the choices of its plan are kept, after a check, and the simplex
finds their quantities anew. Its bound is believed, so it must be proved.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..._arguments.options import Corners, Limits
from ..._arguments.values import Floats
from ..._data.table import Indices, RouteTable


class Found(NamedTuple):
    """A plan that ships `quantities` on the table's `routes`."""

    routes: Indices
    quantities: Floats
    # No plan has a better objective, with all its parts: so when maximising, none has a greater.
    bound: float | None = None
    # A search that catches Ctrl-C says so here, and its plan is not lost.
    was_interrupted: bool = False


class Search(NamedTuple):
    """`run` gives None if it found no plan.

    The `time_limit` of its limits is its share of the time, after which it returns its best plan.
    None asks for a fixed effort, with a repeatable result. It calls `report` now and then, and lets
    an exception from that pass. Under a time limit it may be run twice: briefly, then at length.
    """

    name: str
    applies: Callable[[RouteTable], bool]
    run: Callable[[RouteTable, str | Corners, Limits], Found | None]


SEARCHES: list[Search] = []

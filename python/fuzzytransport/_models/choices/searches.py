"""Our own searches for good plans, each with the problems to which it applies.

A search need not be careful: only the choices of its plan are kept, after a check, and the simplex
finds their quantities anew. Its bound is believed, so it must be proved.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..._arguments.options import Corners, Limits
from ..._data.table import RouteTable
from . import fixed_charge
from .found import Found
from .warehouses import search as warehouses


class Search(NamedTuple):
    """`run` gives None if it found no plan.

    The `time_limit` of its limits is its share of the time, after which it returns its best plan.
    None asks for a fixed effort, with a repeatable result. It calls `report` now and then, and lets
    an exception from that pass. Under a time limit it may be run twice: briefly, then at length.
    """

    name: str
    applies: Callable[[RouteTable], bool]
    run: Callable[[RouteTable, str | Corners, Limits], Found | None]


SEARCHES: list[Search] = [
    Search("warehouses", warehouses.applies, warehouses.search),
    Search("fixed-charge", fixed_charge.applies, fixed_charge.search),
]

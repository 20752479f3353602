"""What a search returns."""

from __future__ import annotations

from typing import NamedTuple

from ..._arguments.values import Floats
from ..._data.table import Indices


class Found(NamedTuple):
    """A plan that ships `quantities` on the table's `routes`."""

    routes: Indices
    quantities: Floats
    # No plan has a better objective, with all its parts: so when maximising, none has a greater.
    bound: float | None = None
    # A search that catches Ctrl-C says so here, and its plan is not lost.
    was_interrupted: bool = False

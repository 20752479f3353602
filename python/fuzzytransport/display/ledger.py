# ruff: noqa
# mypy: ignore-errors
from typing import Any
import numpy as np

from .._data.figures import PRICES as PRICES
from .._data.table import ranks as ranks
from ..assignment import pairs_alone as pairs_alone

is_priced: Any = lambda p: p._table.is_priced
prices: Any = lambda p: tuple(map(p._table.values, PRICES))
shipment_limits: Any = lambda s: s._plan.limits()
distances: Any = lambda s: s._plan.table.lengths(s._plan.routes)
limits_reached: Any = lambda s: s._plan.limits_reached()
charges: Any = lambda s: s._plan.charges()
is_depot: Any = lambda p: p._table.is_depot()
traffic: Any = lambda s: s._plan.traffic()
passing_nodes: Any = lambda s: (s._plan.traffic(), x) if len(x := s._plan.passing_nodes()) else None
open_route_indices: Any = lambda p: np.flatnonzero(p._table.is_open())
parallel_labels: Any = lambda p, r: p._table.route_labels(r)

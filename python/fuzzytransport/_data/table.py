"""What was asked: the sources and destinations, the routes between them, and their figures.

A *route* is an index into the flattened costs, however those are stored. `stores.py` has the ways
of storing them, so that no code above this folder needs to tell those apart.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arguments.labels import Name
from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from ..distances import Distances
from ..routes import CompressedRows
from .figures import AT_SITES, FIGURES, LIMITS, PRICES, QUANTITIES, ROUTES
from .provenance import Provenance

Indices: TypeAlias = NDArray[np.intp]

# The core lets no total pass this.
LARGEST = 1e305
# Routes are counted so many at a time, so that a huge matrix needs no mask of its own size.
_PIECE = 2**22


class OpenRoutes(NamedTuple):
    """The source index, destination index and cost of each open route, in order."""

    rows: Indices
    columns: Indices
    costs: Floats


@dataclass(eq=False, repr=False)
class RouteTable(ABC):
    """A problem's checked arrays. `figures` holds those of the optional ones that were given."""

    costs: Any
    supply: Floats
    demand: Floats
    sources: Sequence[Name]
    destinations: Sequence[Name]
    maximize: bool
    provenance: Provenance = field(default_factory=Provenance)
    figures: dict[str, Any] = field(default_factory=dict)

    # Whether only the routes in a list exist, and whether goods may pass through their ends.
    is_listed: ClassVar[bool] = False
    is_network: ClassVar[bool] = False
    # What to call one of the sources, and one of the destinations.
    nouns: ClassVar[tuple[str, str]] = "source", "destination"
    # What stands before the number of one that has no name.
    letters: ClassVar[str] = "SD"

    @property
    def points(self) -> Distances | None:
        """The points, if the costs are their distances."""
        return None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sources), len(self.destinations)

    @property
    def route_shape(self) -> tuple[int, ...]:
        """The shape of whatever has a plain number for each route."""
        return self.shape

    @property
    def route_count(self) -> int:
        return math.prod(self.route_shape)

    @property
    def names(self) -> tuple[Sequence[Name], Sequence[Name]]:
        return self.sources, self.destinations

    @property
    def labels(self) -> list[Sequence[Name]]:
        """What to call the sources and the destinations in a text for people."""
        sides = zip(self.provenance.labels, self.names)
        return [labels if labels and isinstance(x, range) else x for labels, x in sides]

    @property
    def numbers(self) -> dict[str, Floats]:
        """Those of `figures` that bear on the answer, as text and measures do not."""
        declared = ((FIGURES[name], x) for name, x in self.figures.items())
        return {x.name: values for x, values in declared if not (x.is_text or x.is_measure)}

    @property
    def measure_keys(self) -> dict[str, str]:
        """For the name of each measure, that of its figure."""
        return {x.column: x.name for x in map(FIGURES.__getitem__, self.figures) if x.is_measure}

    @property
    def measures(self) -> dict[str, Floats]:
        """The `values` of each measure by its name, with 0 where a closed route has none."""
        found = {name: self.values(key) for name, key in self.measure_keys.items()}
        return {
            k: np.where(np.isinf(x), 0, x) if np.isinf(x).any() else x for k, x in found.items()
        }

    def given(self, on: int) -> list[str]:
        """The names of those of `figures` that belong to sources, destinations or routes."""
        return [name for name in self.figures if FIGURES[name].on == on]

    def has(self, *names: str) -> bool:
        """Whether any of these optional figures was given."""
        return not self.figures.keys().isdisjoint(names)

    @property
    def is_priced(self) -> bool:
        return self.has(*PRICES)

    @property
    def is_plain(self) -> bool:
        """Whether this is the classical problem, without limits, prices or depots."""
        return not (self.is_network or self.numbers)

    @property
    def version(self) -> int:
        """The first version of the file formats that can hold this problem."""
        versions = (FIGURES[name].version for name in self.figures)
        return max([2 if self.is_network or self.points else 1, *versions])

    # The figures.

    def shape_of(self, name: str) -> tuple[int, ...]:
        """The shape of a figure, without its corners."""
        on = FIGURES[name].on
        return (self.shape[:1], self.shape[1:], self.route_shape, (1,))[on]

    def values(self, name: str) -> NDArray[Any]:
        """Any figure in that shape, with its corners: its default, if it was not given."""
        if name == "costs":
            return self._cost_values()
        if name in QUANTITIES:
            return self.supply if name == "supply" else self.demand
        if name in self.figures:
            return np.asarray(self.figures[name])
        return np.broadcast_to(FIGURES[name].default, self.shape_of(name))

    def on_routes(self, name: str, routes: Any) -> NDArray[Any]:
        """A figure of the routes, for one of them or for each of several."""
        return np.asarray(self.values(name)[np.unravel_index(routes, self.route_shape)])

    def on_open_routes(self, name: str) -> NDArray[Any]:
        return np.asarray(self.values(name)[self.is_open()])

    def compact(self, name: str) -> NDArray[Any]:
        """A figure's values along one axis; only one, if one serves all. `expanded` undoes it."""
        return compact(self.values(name), len(self.shape_of(name)))

    def expanded(self, name: str, values: NDArray[Any]) -> Any:
        """What to give a constructor for a figure, from values like those of `compact`."""
        shape = self.shape_of(name)
        if len(values) != math.prod(shape):
            return np.broadcast_to(values[0], shape + values.shape[1:])
        return values.reshape(shape + values.shape[1:])

    def is_fuzzy(self, *names: str) -> bool:
        """Whether any value of these figures has corners that differ."""
        listed = map(self.compact, names)
        return any(x.ndim > 1 and (x[:, 0] < x[:, -1]).any() for x in listed)

    # The routes.

    def ends(self, routes: Any) -> tuple[Any, Any]:
        """The indices of the source and the destination of one route, or of each of several."""
        return routes // len(self.destinations), routes % len(self.destinations)

    def address(self, routes: Any) -> tuple[Any, ...]:
        """The indices by which a user knows routes: their two ends, or their place in a list."""
        return self.ends(routes)

    def moves(self, tails: Indices, heads: Indices) -> NDArray[np.bool_]:
        """Which of these routes leave their site. Only one from a node to itself does not."""
        return np.ones(len(tails), bool)

    def find(self, rows: Any, columns: Any) -> Any:
        """The route between each pair of ends, or -1. Of parallel routes, the first."""
        return rows * len(self.destinations) + columns

    def parallel_routes(self, rows: Indices, columns: Indices) -> Iterator[tuple[Indices, Indices]]:
        """For each pair of these ends that several routes join: where it is listed, and those."""
        return iter(())

    def cost(self, i: int, j: int) -> Floats:
        """The cost between two ends as it was given, and infinite if there is no such route."""
        route = self.find(i, j)
        return np.asarray(np.inf) if route < 0 else self.on_routes("costs", route)

    def named(self, i: int, j: int) -> tuple[Name, Name]:
        """The names of a source and a destination, for a result."""
        return self.sources[i], self.destinations[j]

    def ends_text(self, i: int, j: int) -> str:
        """Such as `Leeds to Oslo`, for a message."""
        sources, destinations = self.labels
        return f"{sources[i]} to {destinations[j]}"

    @property
    def text_columns(self) -> list[str]:
        return [*self.texts(np.empty(0, np.intp))]

    def texts(self, routes: Indices) -> dict[str, NDArray[Any]]:
        """A column for each figure of these routes that is text, such as their carriers."""
        figures = (FIGURES[name] for name in self.given(ROUTES))
        return {x.column: self.on_routes(x.name, routes) for x in figures if x.is_text}

    def route_labels(self, routes: Indices) -> list[str]:
        """What tells each route from others with its ends: its text, such as its carrier, or ""."""
        texts = self.texts(routes).values()
        return [", ".join(filter(None, x)) for x in zip(*texts)] if texts else [""] * len(routes)

    def by_length(self, name: str) -> Distances | None:
        """A figure of the routes between points, if it is a rate times their lengths."""
        return None

    def lengths(self, routes: Indices) -> Floats | None:
        """How far each route goes, in a problem between points."""
        return None

    def is_open(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(self._first_corners()))

    def count_open(self) -> int:
        first = self._first_corners()
        return sum(
            int(np.isfinite(x).sum()) for x in np.array_split(first, 1 + first.size // _PIECE)
        )

    def count_closed(self) -> int:
        """A pair of a source and a destination that no route joins is closed too."""
        return math.prod(self.shape) - self.count_open()

    def open_routes(self) -> OpenRoutes:
        # First, since points are refused here if their matrix would not fit in memory.
        costs = self.on_open_routes("costs")
        rows, columns = self.ends(np.flatnonzero(self.is_open()))
        return OpenRoutes(rows, columns, costs)

    def is_depot(self) -> NDArray[np.bool_]:
        """Which of the sources only pass goods on. That takes a network."""
        return np.zeros(len(self.sources), bool)

    def side_indices(self, side: int) -> Indices:
        """The sources (0) or the destinations (1), which in a network are some of its nodes."""
        return np.arange(self.shape[side])

    def _first_corners(self) -> Floats:
        values = self.values("costs")
        return values if values.ndim == len(self.route_shape) else values[..., 0]

    def _cost_values(self) -> Floats:
        costs: Floats = self.costs
        return costs

    def closing_losses(self) -> Any:
        """Costs in which each profit of -inf is a closed route, or None if there is no such one."""
        return None

    def forget_given_order(self) -> None:  # noqa: B027
        """Figures are in the table's order once taken, and `replace` must not sort them again."""

    # The core.

    @cached_property
    def arrays(self) -> _core.Arrays:
        """The problem as the core takes it. Verbs get it by `arrays_for`, which checks figures."""
        costs, rows = self._core_routes()
        given = {name: self._in_core_order(name) for name in self.numbers}
        return _core.Arrays(
            costs,
            self.supply,
            self.demand,
            self.maximize,
            rows=rows,
            rounding=max(self.provenance.roundings),
            terms=core_terms(given),
            sites={name: given.get(name) for name in AT_SITES} if self.has(*AT_SITES) else None,
            is_graph=self.is_network,
        )

    @cached_property
    def splits(self) -> dict[Any, Any]:
        """Where `sites.py` keeps what it has made of this table."""
        return {}

    @abstractmethod
    def _core_routes(self) -> tuple[Floats, CompressedRows | _core.Points | None]: ...

    def _in_core_order(self, name: str) -> Floats:
        return self.compact(name)

    def from_core(self, positions: Any) -> Any:
        """The routes that stand at these positions in the core."""
        return positions

    def to_core(self, routes: Indices) -> Indices:
        """The positions in the core at which these routes stand."""
        return routes

    # The problem as it was asked. These change something only where `sites.py` has restated it.

    @property
    def origin(self) -> RouteTable:
        return self

    def original_routes(self, routes: Any) -> Any:
        """Those of `origin` that these routes are, or -1."""
        return routes

    def original(self, name: str, index: int) -> tuple[str, int]:
        """The figure of `origin`, and the index in it, that a value of this table stands for."""
        return name, index

    def original_values(self, name: str, values: Floats) -> dict[str, Floats]:
        """The figures of `origin` that plain numbers for a whole figure of this table stand for."""
        return {name: values}

    def original_lines(self) -> Indices | slice:
        """Where the lines of `origin` stand among these lines, the sources first."""
        return slice(None)

    def set_provenance(self, provenance: Provenance) -> None:
        if provenance.roundings != self.provenance.roundings:
            vars(self).pop("arrays", None)
            self.splits.clear()
        self.provenance = provenance

    def __eq__(self, other: object) -> bool:
        """The same names, sense and values, whether the routes are a matrix or a list."""
        if not isinstance(other, RouteTable):
            return NotImplemented
        ours, theirs = (
            (x.is_network, x.maximize, {*x.figures}, *map(tuple, x.names), x.points)
            for x in (self, other)
        )
        return ours == theirs and all(map(np.array_equal, self._compared(), other._compared()))

    def _compared(self) -> list[NDArray[Any]]:
        # Points have been compared as such, which needs no matrix.
        rows, columns, costs = (np.empty(0),) * 3 if self.points else self.open_routes()
        found = [rows, columns, corners(costs, 1)]
        for name in *QUANTITIES, *sorted(self.figures):
            values = self._compared_values(name)
            found.append(values if FIGURES[name].is_text else corners(values, 1))
        return found

    def _compared_values(self, name: str) -> NDArray[Any]:
        return (self.on_open_routes if FIGURES[name].on == ROUTES else self.values)(name)


def compact(values: NDArray[Any], axes: int) -> NDArray[Any]:
    """The values along one axis, and only one of them if they are a view of one for all."""
    if values.size and not any(values.strides[:axes]):
        return np.array(values[(0,) * axes], values.dtype)[None]
    count = math.prod(values.shape[:axes])
    return np.ascontiguousarray(values).reshape(count, *values.shape[axes:])


def core_terms(given: dict[str, Floats]) -> dict[str, Floats | None] | None:
    """The limits and prices, each along one axis, as the core takes them."""
    return {name: given.get(name) for name in (*LIMITS, *PRICES)} if given else None


def ranks(values: Floats, ranking: str | Corners) -> Floats:
    """The rank of each value in a list. One that is infinite stays so."""
    is_finite = np.isfinite(values if values.ndim == 1 else values[:, -1])
    ranked = np.full(len(values), np.inf)
    if is_finite.any():
        ranked[is_finite] = _core.ranks(np.ascontiguousarray(values[is_finite]), 1, ranking)
    return ranked

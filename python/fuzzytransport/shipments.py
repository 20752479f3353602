"""The shipments of a plan, one by one or as a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ._arguments.values import Floats
from ._tables import Shown, Tabular
from .problem import Name
from .trapezoid import Trapezoid


@dataclass(frozen=True, slots=True)
class Shipment:
    """What goes from one source to one destination: `quantity` is a number, `fuzzy` a trapezoid."""

    source: Name
    destination: Name
    quantity: float
    fuzzy: Trapezoid


@dataclass(frozen=True, eq=False, repr=False)
class Shipments(Sequence[Shipment], Tabular, Shown):
    """The positive shipments, by source and then destination. Each is made when it is asked for.

    As arrays: `rows` and `columns` (indices), `quantities`, and `corners` with shape (k, 4).
    """

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    quantities: Floats
    corners: Floats
    _sources: Sequence[Name]
    _destinations: Sequence[Name]
    # Further columns, such as each shipment's carrier.
    _texts: dict[str, NDArray[Any]] | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, index: int) -> Shipment: ...
    @overload
    def __getitem__(self, index: slice) -> list[Shipment]: ...
    def __getitem__(self, index: int | slice) -> Shipment | list[Shipment]:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        return Shipment(
            self._sources[self.rows[index]],
            self._destinations[self.columns[index]],
            float(self.quantities[index]),
            Trapezoid(*self.corners[index].tolist()),
        )

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 20 else f"<{len(self)} shipments>"

    def to_dict(self) -> dict[str, Any]:
        """The columns source, destination, quantity, the corners a to d, and any carrier."""
        return {
            "source": [self._sources[i] for i in self.rows.tolist()],
            "destination": [self._destinations[j] for j in self.columns.tolist()],
            "quantity": self.quantities.copy(),
            **dict(zip("abcd", self.corners.T.copy())),
            **{key: x.tolist() for key, x in (self._texts or {}).items()},
        }

    def _possible_names(self, key: str, column: Sequence[Any]) -> Sequence[Name]:
        """All of a side, so that every plan for a problem has columns of the same types."""
        return self._sources if key == "source" else self._destinations


def sides_of(shipments: Shipments) -> tuple[Sequence[Name], Sequence[Name]]:
    """The names of all the sources and all the destinations of their problem."""
    return shipments._sources, shipments._destinations

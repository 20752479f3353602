"""One column for the supply and the demand together, told apart by their signs."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError
from ..cells.grid import shown
from ..vocabulary import words
from .sides import Side


def split_by_sign(sources: Side, destinations: Side, listed: NDArray[np.intp]) -> bool:
    """Gives each side its own part of such a column. `listed` are the rows that are routes."""
    field, other = sources.columns.quantities, destinations.columns.quantities
    if not (field and other and (field.table, field.columns) == (other.table, other.columns)):
        return False
    says = [words.mentions(field.header, role) for role in ("supply", "demand")]
    place = f"{field.table.name}: the column '{shown(field.header)}'"
    if not (sources.quantities < 0).any() or field.table is sources.routes:
        if all(says):
            raise InputError(
                f"{place} does not tell the supplies from the demands; give each a column of its "
                "own, or make the demands negative"
            )
        return False
    # Books differ on which sign a supply has. But it needs a route out, and a demand a route in.
    fitting = [
        sign
        for sign in (1, -1)
        if _are_served(sources, sign, listed) and _are_served(destinations, -sign, listed)
    ]
    if says[0] != says[1] and len(fitting) != 1:
        fitting = [1 if says[0] else -1]
    if len(fitting) != 1:
        raise InputError(
            f"{place} does not say whether a supply is positive; call it Supply if so, and Demand "
            "if a demand is"
        )
    if says != [fitting[0] > 0, fitting[0] < 0]:
        role = "supplies" if fitting[0] > 0 else "demands"
        sources.notes.append(f"{place} was read with its positive figures as the {role}.")
    for side, sign in (sources, fitting[0]), (destinations, -fitting[0]):
        values = side.quantities if sign > 0 else -side.quantities[:, ::-1]
        for k in np.flatnonzero((values.min(axis=1) < 0) & (values.max(axis=1) > 0))[:1]:
            raise InputError(f"{side.place(int(k))}: this is partly a supply and partly a demand")
        side.quantities = np.maximum(values, 0) + 0.0
    return True


def _are_served(side: Side, sign: int, listed: NDArray[np.intp]) -> bool:
    has_route = np.bincount(side.indices[listed], minlength=len(side.names)) > 0
    return bool(has_route[sign * side.quantities.sum(axis=1) > 0].all())

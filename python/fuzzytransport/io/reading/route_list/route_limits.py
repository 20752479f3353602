"""The columns of a route's capacity and minimum.

`Min` and `Max` may also be the corners of a cost, and `Capacity` a plant's supply. The headers
propose, and `check_limits` refuses if the figures fit the other reading too.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats
from ...._data.figures import LIMITS
from ....errors import InputError
from ..cells.grid import quoted, shown
from ..options import Options, advice, offer
from ..tables.columns import corner_groups, is_bare_corner, optional_columns, rival_columns
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.headers import BOUND, CAPACITY, ENDS, LOWER, OF_LIMITS, ROUTE, UPPER, limit_words
from ..vocabulary.words import has, without_unit
from .fields import Field, read_fields

# The corners of a cost are seldom further from it than by this factor.
_SPREAD = 2


def find_limits(
    routes: Table, options: Options, taken: list[int], *, has_supply: bool
) -> dict[str, Field]:
    """`has_supply` says that the supply has a table of its own, or a column among `taken`."""
    named = {x: optional_columns(routes, x, options) for x in LIMITS}
    taken = taken + [k for columns in named.values() for k in columns or ()]
    proposed = _proposed(routes, options, taken, has_supply)
    found = {}
    for kind, columns in named.items():
        if columns is None and (groups := proposed[kind]):
            if len(groups) > 1:
                raise rival_columns(routes, f"{kind} of a route", groups, f"{kind}_column")
            columns = groups[0]
        if columns:
            found[kind] = Field(routes, columns, [], is_optional=True)
    return found


def _proposed(
    routes: Table, options: Options, taken: list[int], has_supply: bool
) -> dict[str, list[list[int]]]:
    free = [k for k in range(len(routes.headers)) if k not in taken and routes.has_header]
    parts = {k: x for k in free if (x := limit_words(routes.headers[k]))}
    others = [k for k in free if k not in parts and routes.is_numeric(k)]
    has_cost = "cost" in options.columns
    has_cost |= any(words.mentions(routes.headers[k], "cost") for k in others)
    has_supply |= any(words.mentions(routes.headers[k], "supply") for k in others)
    for group in corner_groups({k: words.split(routes.headers[k]) for k in free}):
        is_cornered = len(group) > 2 or (len(group) == 2 and not has_cost)
        if is_cornered and all(_is_bare(routes.headers[k]) for k in group):
            parts = {k: x for k, x in parts.items() if k not in group}
    if not has_supply:
        parts = {k: x for k, x in parts.items() if not _may_be_supply(routes.headers[k])}
    found: dict[str, list[list[int]]] = {kind: [] for kind in LIMITS}
    for group in corner_groups({k: _stem(x) for k, x in parts.items()}):
        first = parts[group[0]]
        if len(group) == 2 and _are_bounds(routes, group, options):
            found["minimum"].append(group[:1])
            found["capacity"].append(group[1:])
        elif len(group) > 1 or all(x in OF_LIMITS for x in first):
            is_lower = not LOWER.isdisjoint(first) and (
                len(group) == 1 or CAPACITY.isdisjoint(first)
            )
            found["minimum" if is_lower else "capacity"].append(group)
    return found


def _stem(parts: list[str]) -> list[str]:
    """In `Max load low`, `max` is no corner. In `Capacity max` it may be one."""
    first = next((x for x in parts if x in ENDS), None)
    if first is None or not CAPACITY.isdisjoint(parts):
        return parts
    k = parts.index(first)
    return [*parts[:k], "at most" if first in UPPER else "at least", *parts[k + 1 :]]


def _is_bare(header: str) -> bool:
    return is_bare_corner(without_unit(header))


def _may_be_supply(header: str) -> bool:
    return words.mentions(header, "supply") and not has(header, ROUTE)


def _are_bounds(routes: Table, pair: list[int], options: Options) -> bool:
    """Whether `Min capacity` and `Max capacity` are two limits, and not one interval."""
    low, high = headers = [routes.headers[k] for k in pair]
    if not (has(low, LOWER) and has(high, UPPER) and has(low, CAPACITY)):
        return False
    fields = [Field(routes, [k], [], is_optional=True) for k in pair]
    least, most = (x[:, 0] for x in read_fields(fields, options).values())
    if ((np.isnan(least) | (least == 0)) & (most > 0)).any():
        return True
    raise InputError(
        f"{routes.name}: {quoted(headers)} may be a route's minimum and capacity, or the ends of "
        "an uncertain capacity; say "
        + offer({"minimum_column": shown(low)}, {"capacity_column": shown(f"{low},{high}")})
    )


def check_limits(
    limits: Mapping[str, Field], cost: Field, values: Mapping[Field, Floats], options: Options
) -> None:
    """Refuses limits that no option has named, if they may be the corners of the cost."""
    plain = {
        kind: field
        for kind, field in limits.items()
        if len(field.columns) == 1
        and has(field.header, ENDS)
        and set(words.split(without_unit(field.header))) <= ENDS | BOUND
    }
    if not plain or any(kind in options.columns for kind in plain):
        return
    if len(plain) < len(limits) and "capacity" not in options.columns:
        # A `Minimum` beside a `Capacity` is the other limit.
        return
    first = next(iter(plain.values()))
    if len(cost.columns) == 1 and _surround(plain, values, values[cost][:, 0]):
        headers = [x.header for x in (plain.get("minimum"), cost, plain.get("capacity")) if x]
        as_limits = {f"{kind}_column": shown(x.header) for kind, x in plain.items()}
        raise InputError(
            f"{cost.table.name}: {quoted([x.header for x in plain.values()])} may limit what a "
            "route carries, or be corners of its cost; say "
            + offer(as_limits, {"cost_column": ",".join(map(shown, headers))})
        )
    if list(limits) == ["minimum"] and words.split(first.header) == ["min"]:
        raise InputError(
            f"{cost.table.name}: '{shown(first.header)}' may be the least that a route carries, or "
            f"minutes; say {advice('minimum_column', shown(first.header), 'none')}"
        )


def _surround(limits: Mapping[str, Field], values: Mapping[Field, Floats], costs: Floats) -> bool:
    """Whether most costs lie between the limits. One wrong corner must not make limits of all."""
    is_open = np.isfinite(costs)
    costs = costs[is_open]
    low, high = (
        values[limits[x]][is_open, 0] if x in limits else costs for x in ("minimum", "capacity")
    )
    fits = (low <= costs) & (costs <= high) & np.isfinite(high) & ((low != 0) | (costs == 0))
    if len(limits) == 1 or not all(_is_bare(x.header) for x in limits.values()):
        fits &= (low >= costs / _SPREAD) & (high <= costs * _SPREAD)
    return bool(fits.sum() * 2 >= len(costs) > 0)


def as_route_capacity(
    field: Field,
    capacities: Floats,
    sources: NDArray[np.intp],
    supplies: Floats,
    *,
    is_likely: bool,
) -> Field | None:
    """The field, or None if it only repeats each route's supply. The arrays go by route.

    `is_likely` says that the list is of a kind in which a capacity is usually the route's.
    """
    if not _may_be_supply(field.header) or not len(sources) or np.isinf(capacities).any():
        return field
    _, firsts, codes = np.unique(sources, return_index=True, return_inverse=True)
    if len(firsts) == len(sources) or (capacities != capacities[firsts[codes]]).any():
        return field
    if np.array_equal(capacities, supplies) and not is_likely:
        return None
    if is_likely or (len(firsts) > 1 and (capacities == capacities[0]).all()):
        note = f"{field.table.name}: the column '{shown(field.header)}' was read as the limit of"
        return replace(field, notes=(f"{note} each route, not of each source.",))
    raise InputError(
        f"{field.table.name}: '{shown(field.header)}' is the same on all the routes of a source, "
        "so it may limit each route or their sum; say "
        + advice("capacity_column", shown(field.header), "none")
    )

"""The forms that a plan may take: matrices, frames, dicts, tables and solutions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._arguments.containers import table_columns, unwrap
from .._arguments.labels import Axis, as_name, is_null, listed
from .._arguments.options import Corners
from .._arguments.values import as_values, corners
from .._data.intake.values import with_default
from .._data.table import RouteTable, ranks
from ..errors import InputError
from ..routes import Routes, from_scipy
from ..shipments import Shipment, Shipments, sides_of
from ..solution import Solution, plan_of
from .entries import ROUNDING, UNKNOWN, Entries, unknown_note

# What our own tables say beside a quantity, none of which is part of the plan.
OUR_COLUMNS = {*"abcd", "fuzzy", "route", "distance", "capacity", "minimum", "at_limit", "loads"}
OUR_COLUMNS |= {"unit_cost", "cost"}
_COLUMNS = "source", "destination", "quantity"
_SYNONYMS = {"from": "source", "to": "destination"}


def as_entries(table: RouteTable, plan: Any, ranking: str | Corners, notes: list[str]) -> Entries:
    if isinstance(plan, Entries):
        return plan
    if isinstance(plan, Solution):
        routes = plan_of(plan).routes.tolist() if plan_of(plan).table.is_network else []
        return _from_shipments(table, plan.shipments, routes, notes)
    if isinstance(plan, Shipments):
        return _from_shipments(table, plan, [], notes)
    if (columns := _plan_columns(plan, table.text_columns, notes)) is not None:
        rows = zip(*(columns[key] for key in _COLUMNS))
        is_ours = columns.keys() >= {*"abcd"} or "fuzzy" in columns
        entries = _by_name(table, rows, notes, columns.get("route", []), is_ours=is_ours)
        return with_texts(table, entries, columns)
    if isinstance(plan, Mapping) or (hasattr(plan, "iloc") and _has_pairs(plan)):
        return _by_name(table, _flattened(plan), notes)
    if isinstance(plan, Routes) or hasattr(type(plan), "tocoo"):
        stored = plan if isinstance(plan, Routes) else from_scipy(plan, [])
        _check_shape(stored.shape, table)
        return Entries.of(stored.rows, stored.columns, stored.costs)
    if not (shape := _leading_shape(plan)):
        raise InputError(f"a plan is a matrix, a table or a dict; got {type(plan).__name__}")
    if shape[:1] == table.route_shape and shape != table.shape:
        routes = list(range(len(plan)))
        flows = as_values(plan, 1, "plan") if routes else np.empty(0)
        return Entries.of(*table.ends(np.array(routes, np.intp)), flows, routes)
    if len(shape) == 1 and table.is_network:
        count = table.route_count
        raise InputError(f"the plan has {shape[0]} flows, but there are {count} routes")
    return _from_matrix(table, plan, ranking, notes)


def _has_pairs(plan: Any) -> bool:
    """Whether it is a series by source and destination, as `groupby` gives."""
    return bool(plan.ndim == 1 and plan.index.nlevels == 2)


def _check_shape(shape: tuple[int, ...], table: RouteTable) -> None:
    if shape != table.shape:
        raise InputError(f"the plan has shape {shape}, but the problem has {table.shape}")


def balanced_shape(table: RouteTable, ranking: str | Corners) -> tuple[int, int]:
    """With the dummy's row or column, which a textbook's plan has last."""
    supply, demand = (float(ranks(x, ranking).sum()) for x in (table.supply, table.demand))
    (m, n), margin = table.shape, ROUNDING * (supply + demand)
    return m + (demand > supply + margin), n + (supply > demand + margin)


def _from_shipments(
    table: RouteTable, shipments: Shipments, routes: list[int], notes: list[str]
) -> Entries:
    sides = sides_of(shipments)
    if all(isinstance(side, range) for side in sides):
        _check_shape(tuple(map(len, sides)), table)
        return Entries.of(shipments.rows, shipments.columns, shipments.quantities, routes or None)
    columns = shipments.to_dict()
    rows = zip(*(columns[key] for key in _COLUMNS))
    return with_texts(table, _by_name(table, rows, notes, routes, is_ours=True), columns)


def with_texts(table: RouteTable, entries: Entries, columns: Mapping[str, Any]) -> Entries:
    """Of parallel routes, each entry takes the one that its text names, such as its carrier.

    That holds where an index does not: in a planner's own list, and once routes have been added.
    """
    routes = entries.routes.copy()
    for own, parallel in table.parallel_routes(entries.rows, entries.columns):
        for key, texts in table.texts(parallel).items():
            for k in own.tolist() if key in columns else ():
                if len(named := parallel[texts == str(as_name(columns[key][k]))]) == 1:
                    routes[k] = named[0]
    return entries._replace(routes=routes)


def _plan_columns(plan: Any, texts: list[str], notes: list[str]) -> dict[str, Sequence[Any]] | None:
    """The columns of a table with a row for each shipment, or None for anything else."""
    if isinstance(plan, (list, tuple)):
        plan = _as_columns(plan)
    if isinstance(plan, Mapping):
        given = {key: x for key, x in plan.items() if not isinstance(x, Mapping)}
    else:
        given = dict(zip(*(table_columns(plan) or ((), ()))[:2]))
    headers: dict[str, Any] = {}
    for header in given:
        key = str(header).strip().lower()
        headers.setdefault(_SYNONYMS.get(key, key), header)
    if not headers.keys() >= {"source", "destination"}:
        return None
    if "quantity" not in headers:
        raise InputError(f"the plan needs a column 'quantity'; it has {listed(given)}")
    known = {
        key: header for key, header in headers.items() if key in {*_COLUMNS, *OUR_COLUMNS, *texts}
    }
    if unused := [header for header in given if header not in known.values()]:
        notes.append(f"These columns of the plan were not used: {listed(unused)}.")
    columns = {key: _cells(given[header], key) for key, header in known.items()}
    if len({*map(len, columns.values())}) > 1:
        raise InputError(f"the plan's columns {', '.join(columns)} must be equally long")
    return columns


def _as_columns(rows: Sequence[Any]) -> dict[Any, list[Any]] | None:
    """From shipments, dicts, or triples that start with a name. Other rows make a matrix."""
    if all(isinstance(x, Shipment) for x in rows):
        return {key: [getattr(x, key) for x in rows] for key in (*_COLUMNS, "fuzzy")}
    if all(isinstance(x, Mapping) for x in rows):
        keys = dict.fromkeys(key for row in rows for key in row)
        return {key: [row.get(key) for row in rows] for key in keys}
    if all(isinstance(x, (list, tuple)) and len(x) == 3 and isinstance(x[0], str) for x in rows):
        return dict(zip(_COLUMNS, map(list, zip(*rows))))
    return None


def _cells(column: Any, key: str) -> Sequence[Any]:
    for method in "to_pylist", "to_list", "tolist":
        if hasattr(column, method):
            column = getattr(column, method)()
    if not isinstance(column, (list, tuple, range)):
        raise InputError(f"the plan's {key!r} must be a column, with an entry for each shipment")
    return column


def _flattened(plan: Any) -> Iterable[tuple[Any, Any, Any]]:
    for key, value in plan.items():
        if isinstance(value, Mapping) or hasattr(value, "iloc"):
            yield from ((key, end, x) for end, x in value.items() if not is_null(x))
        elif not (isinstance(key, tuple) and len(key) == 2):
            raise InputError(f"plan[{key!r}] must say both ends of a route")
        elif value is not None:
            yield *key, value


def _by_name(
    table: RouteTable,
    rows: Iterable[tuple[Any, ...]],
    notes: list[str],
    routes: Sequence[Any] = (),
    *,
    is_ours: bool = False,
) -> Entries:
    """From each shipment's source, destination and quantity, and perhaps its route's index."""
    shipments, amounts = list(rows), []
    ends = [_indices(table, k, [x[k] for x in shipments], notes, is_ours=is_ours) for k in (0, 1)]
    for source, destination, amount in shipments:
        try:
            amounts.append(corners(as_values([amount], 1, "quantity"), 1)[0])
        except InputError:
            place = f"the plan, {source} to {destination}"
            raise InputError(f"{place}: expected a quantity, got {amount!r}") from None
    hints = [x if type(x) is int and 0 <= x < 2**31 else -1 for x in routes]
    return Entries.of(ends[0], ends[1], np.reshape(amounts, (-1, 4)), hints or None)


def _indices(
    table: RouteTable, side: int, given: Sequence[Any], notes: list[str], *, is_ours: bool = False
) -> list[int]:
    """The lines that have these labels, or else these names. Our own tables give names."""
    wanted = [*map(as_name, given)]
    spellings = table.labels[side], table.names[side]
    tries = []
    for names in spellings[:: -1 if is_ours else 1]:
        # A CSV header turns the name 7 into "7".
        places: dict[object, int] = {x: len(names) for x in wanted if "dummy" in str(x).lower()}
        places |= {str(x): k for k, x in enumerate(names)}
        places |= {x: k for k, x in enumerate(names)}
        tries.append([places.get(x, places.get(str(x), UNKNOWN)) for x in wanted])
        if UNKNOWN not in tries[-1]:
            return tries[-1]
    found = min(tries, key=lambda x: x.count(UNKNOWN))
    unknown = [x for x, k in zip(wanted, found) if k == UNKNOWN]
    noun = table.nouns[side]
    # Where lines go by position, one beyond the last is a slip, and no name that has gone.
    if len(unknown) == len(found) or isinstance(spellings[0], range) or any(map(is_null, given)):
        raise InputError(f"the plan: the problem has no {noun} {unknown[0]!r}")
    notes.append(unknown_note(noun, unknown))
    return found


def _from_matrix(table: RouteTable, plan: Any, ranking: str | Corners, notes: list[str]) -> Entries:
    """A frame may leave out lines, and a pivot leaves a gap for each route that is not used."""
    filled = plan.fillna(0) if hasattr(plan, "fillna") else with_default(plan, 0.0)
    part = unwrap(filled.fill_null(0) if hasattr(filled, "fill_null") else filled, 2, "plan", notes)
    matrix = corners(as_values(part.values, 2, "plan"), 2)
    lines = [_lines(table, side, axis, notes) for side, axis in enumerate(part.axes)]
    shape = tuple(table.shape[k] if lines[k] else matrix.shape[k] for k in (0, 1))
    if shape != balanced_shape(table, ranking):
        _check_shape(shape, table)
    cells = np.nonzero(matrix.any(2))
    rows, columns = (np.take(found, x) if found else x for found, x in zip(lines, cells))
    return Entries.of(rows, columns, matrix[cells])


def _lines(table: RouteTable, side: int, axis: Axis | None, notes: list[str]) -> list[int] | None:
    """The problem's line for each label, or None if they go by position."""
    if axis is None or axis.is_default:
        return None
    if isinstance(table.labels[side], range) and not all(map(str.isdecimal, axis.keys())):
        notes.append(f"The problem has no names, so the plan's {_COLUMNS[side]}s go by position.")
        return None
    return _indices(table, side, axis.labels, notes)


def _leading_shape(plan: Any) -> tuple[int, ...]:
    if not isinstance(plan, (list, tuple)):
        return tuple(getattr(plan, "shape", ())[:2])
    is_nested = plan and isinstance(plan[0], (list, tuple, np.ndarray))
    return (len(plan), len(plan[0])) if is_nested else (len(plan),)

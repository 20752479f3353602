"""JSON that names its figures: an object for each route or place, or names as keys.

Each of the three parts becomes a table, and those are read as any list of routes is.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, TypeAlias

from .....errors import InputError
from .....problem import Problem, with_notes
from .... import limits
from ...cells.grid import shown
from ...options import SIDE_OF, Options
from ...route_list import read_routes
from ...tables.table import FrameTable
from ...vocabulary import words
from ...vocabulary.headers import ROUTE
from ...vocabulary.words import has
from .points import has_points
from .problem import SPARSE_KEYS, check_keys, unused_keys

Columns: TypeAlias = dict[str, list[Any]]


def has_tables(record: Any) -> bool:
    """Whether objects hold the costs, or the quantities beside a matrix of costs."""
    if not isinstance(record, dict):
        return _are_objects(record)
    if "format" in record or has_points(record.get("costs")):
        return False
    if not (keys := _cost_keys(record)):
        return False
    # Beside a plain matrix under `costs`, other objects may be mere notes.
    costs = record.get("costs", record[keys[0]])
    if _are_objects(costs) or (isinstance(costs, dict) and set(costs) != set(SPARSE_KEYS)):
        return True
    is_listed = isinstance(record.get("supply"), list) and not _are_objects(record["supply"])
    return not is_listed and all(_side_keys(record, role, keys) for role in SIDE_OF)


def read_tables(record: Any, options: Options) -> Problem:
    record = dict(record) if isinstance(record, dict) else {"routes": record}
    key = _only(_cost_keys(record) or ["routes"], "costs")
    costs, places = record.pop(key), {"costs": key}
    sides: dict[str, Columns] = {}
    for role in SIDE_OF:
        if keys := _side_keys(record, role, []):
            places[role] = _only(keys, role)
            sides[role] = _side(record[places[role]], role)
    if len(sides) < 2 and isinstance(costs, list) and not _are_objects(costs):
        # A plain matrix gets here without its tables only for the sake of objects under `costs`.
        _only(["costs", key], "costs")
    rest = {x: value for x, value in record.items() if x not in places.values()}
    sense = rest.pop("maximize", None)
    check_keys(rest | dict.fromkeys(("costs", *sides, "sources", "destinations")))
    if options.maximize is None:
        options = replace(options, maximize=sense)
    supply, demand = (FrameTable(sides[x], places[x]) if x in sides else None for x in SIDE_OF)
    routes = FrameTable(_routes(costs, key, sides), key)
    problem = read_routes(routes, supply, demand, replace(options, decimal=options.decimal or "."))
    return with_notes(problem, *unused_keys(rest, problem))


def _are_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(x, dict) for x in value)


def _only(keys: list[str], role: str) -> str:
    if keys[1:]:
        first, second = map(shown, keys[:2])
        raise InputError(f'the keys "{first}" and "{second}" both give the {role}; remove one')
    return keys[0]


def _cost_keys(record: dict[str, Any]) -> list[str]:
    def fits(key: str, value: Any) -> bool:
        is_cost = words.mentions(key, "cost")
        if _are_objects(value):
            has_ends = all(any(words.mentions(x, y) for x in value[0]) for y in SIDE_OF.values())
            return has_ends or is_cost or has(key, ROUTE)
        if isinstance(value, dict):
            has_rows = all(isinstance(x, dict) for x in value.values())
            return is_cost and bool(value) and has_rows and set(value) != set(SPARSE_KEYS)
        return is_cost and isinstance(value, list) and all(isinstance(x, list) for x in value)

    return [key for key, value in record.items() if fits(key, value)]


def _side_keys(record: dict[str, Any], role: str, taken: list[str]) -> list[str]:
    """The keys of lists of objects with such a quantity, and of quantities by name."""

    def fits(key: str, value: Any) -> bool:
        rows = list(value.values()) if isinstance(value, dict) else value
        is_called_so = words.mentions(key, role) or words.names(key, SIDE_OF[role])
        if not _are_objects(rows):
            return isinstance(value, dict) and bool(value) and is_called_so
        says = {x for x in SIDE_OF if any(words.mentions(field, x) for field in rows[0])}
        return role in says or (is_called_so and not says)

    skipped = set(taken)
    found = [key for key, value in record.items() if key not in skipped and fits(key, value)]
    return [x for x in found if words.names(x, role, SIDE_OF[role])] or found


def _side(value: Any, role: str) -> Columns:
    if isinstance(value, list):
        return _columns(value)
    rows = list(value.values())
    fields = _columns(rows) if _are_objects(rows) else {role: _checked(rows)}
    return {f"{SIDE_OF[role]} key": list(value)} | fields


def _columns(rows: list[dict[str, Any]]) -> Columns:
    headers = dict.fromkeys(key for row in rows for key in row)
    limits.check_cells("a list of objects", len(headers) * len(rows))
    return {key: _checked([row.get(key) for row in rows]) for key in headers}


def _checked(column: list[Any]) -> list[Any]:
    """As text, these are refused where a number is wanted, and true and false give a status."""
    spellings = {True: "true", False: "false"}
    return [
        spellings[x]
        if isinstance(x, bool)
        else "1e999"
        if type(x) is float and math.isinf(x)
        else x
        for x in column
    ]


def _routes(costs: Any, key: str, sides: dict[str, Columns]) -> Columns:
    if _are_objects(costs):
        columns = _columns(costs)
        # Pyomo and others give both ends in one field, as in `"index": ["Leeds", "Oslo"]`.
        for header, cells in list(columns.items()):
            is_key = header.lower() in ("index", "key") or has(header, ROUTE)
            if all(
                isinstance(x, list) and len(x) == 2 and (is_key or isinstance(x[0], str))
                for x in cells
            ) and not (words.mentions(header, "cost") or words.mentions(header, "limit")):
                del columns[header]
                return dict(zip(("From", "To"), map(list, zip(*cells)))) | columns
        return columns
    if isinstance(costs, dict):
        rows = [(source, row.items()) for source, row in costs.items()]
    else:
        sources, destinations = (_names(sides[role]) for role in SIDE_OF)
        if [len(row) for row in costs] != [len(destinations)] * len(sources):
            raise InputError(
                f'"{shown(key)}" must have a row for each of the {len(sources)} sources, with a '
                f"cost for each of the {len(destinations)} destinations"
            )
        rows = [(source, zip(destinations, row)) for source, row in zip(sources, costs)]
    routes = [(a, b, cost) for a, row in rows for b, cost in row if cost is not None]
    header = "Profit" if words.mentions(key, "profit") else "Cost"
    return {
        x: _checked([route[k] for route in routes]) for k, x in enumerate(("From", "To", header))
    }


def _names(side: Columns) -> list[Any]:
    """The first column that can name each row."""
    for header, column in side.items():
        is_name = all(type(x) is str for x in column) or words.split(header)[-1:] == ["id"]
        if is_name and len(set(map(str, column))) == len(column):
            return column
    raise InputError(f"no field among {', '.join(map(shown, side))} has a name for each place")

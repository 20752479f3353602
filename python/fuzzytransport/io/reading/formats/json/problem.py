"""Problems as JSON."""

from __future__ import annotations

import difflib
import json
from itertools import chain
from typing import Any

import numpy as np

from ....._arguments.values import cell_error
from ....._data.figures import (
    FIGURES,
    LATEST_VERSION,
    OPTIONAL,
    REQUIRED,
    ROUTES,
    Figure,
    as_keywords,
)
from ....._data.intake.values import measure_figures
from .....errors import InputError
from .....network import Network
from .....problem import Problem, with_notes
from .... import limits
from ...cells.grid import shown
from ...cells.labels import as_names
from ...cells.source import decode
from ...route_list.assembly import as_routes
from ...unused import depots_of, restriction, unused_names
from ...vocabulary import words
from .keys import respelled
from .points import distances_from, has_points, measure_from

FORMAT = "fuzzytransport-problem"
# JSON has no infinity, and null stands for a figure's default.
INFINITE = "inf"

_RESULTS = tuple(f"fuzzytransport-{x}" for x in ("solution", "range", "check", "simulation"))
_PLAIN_KEYS = (*REQUIRED, "sources", "destinations", "maximize")
_NETWORK_KEYS = ("tails", "heads", "nodes")
_KEYS = ("format", "version", *_PLAIN_KEYS, *OPTIONAL, *_NETWORK_KEYS, "measures")
# Before version 3, other programs' objects could use these keys for something else.
_LATER = [name for name in OPTIONAL if FIGURES[name].version > 2] + ["measures"]
# What a saved result holds beside its problem.
_RESULT_KEYS = """format version problem notes sources destinations total_supply total_demand
    closed_routes maximize model ranking objective cost shipments unused_supply unmet_demand
    unused_supply_corners unmet_demand_corners u v is_optimal is_unique is_degenerate
    reaches_below_zero warnings rows columns steps range sensitivity balance alphas best worst
    provenance ceiling exact best_scenarios worst_scenarios
    kind total
    route_total unused_supply_cost unmet_demand_cost flows throughput unmatched_rows
    unmatched_columns assessment evaluation simulation samples seed correlation is_committed mean
    standard_error shortage_chance overdraw_chance violation_chance infeasible unbounded quantiles
    service route_use together bound ranked_objective saving buffers excess_cost excess_total
    overdraw_cost overdraw_total gap open_sites loads parts site_use cost_to_serve totals
    within compromise"""
SPARSE_KEYS = ("rows", "columns", "values")
_SENSE_KEYS = ("max", "min", "minimize", "minimise", "sense", "direction", "goal")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(data: str | bytes, name: str = "the JSON") -> Any:
    """What `json.loads` gives, within the limits and with no key twice in one object."""
    text = decode(data, name)
    limits.check_cells(name, text.count(",") // 4)
    _check_nesting(text, name)
    try:
        return json.loads(text, object_pairs_hook=_unique, parse_constant=_Constant)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def _check_nesting(text: str, name: str) -> None:
    if text.count("[") + text.count("{") <= limits.JSON_NESTING:
        return
    outside_strings = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    brackets = outside_strings.encode(errors="replace").translate(None, _NOT_BRACKETS)
    depth, piece = 0, 2**20
    for start in range(0, len(brackets), piece):
        codes = np.frombuffer(brackets[start : start + piece], np.uint8)
        depths = depth + np.where((codes == ord("[")) | (codes == ord("{")), 1, -1).cumsum()
        if depths.max() > limits.JSON_NESTING:
            raise InputError(f"{name} is nested deeper than {limits.JSON_NESTING} levels")
        depth = depths[-1]


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise InputError(f"the key '{shown(key)}' appears twice")
        record[key] = value
    return record


class _Constant(float):
    """Infinity or NaN by name. Python writes these, though JSON has none."""


def problem_from_record(record: Any, *, needs_quantities: bool = True) -> Problem:
    """The problem in a parsed JSON object, or the one that a saved result carries.

    Without `needs_quantities`, a supply or demand that is left out is all ones.
    """
    unused = {}
    if isinstance(record, dict) and record.get("format") in _RESULTS:
        _check_version(record)
        if "problem" not in record:
            raise InputError('this result was saved without its "problem"')
        unused = {key: x for key, x in record.items() if key not in _RESULT_KEYS.split()}
        record = record["problem"]
    if not isinstance(record, dict):
        raise InputError("a problem is a JSON object with costs, supply and demand")
    if record.get("format", FORMAT) != FORMAT:
        raise InputError(f"the format is '{shown(record['format'])}', not '{FORMAT}'")
    if "format" in record or "version" in record:
        _check_version(record)
        _check_version_fits(record)
    if not record.keys() <= set(_KEYS) or "supply" not in record:
        record = respelled(record, needs_quantities=needs_quantities)
    check_keys(record)
    for key in REQUIRED if needs_quantities else ("costs",):
        if key not in record:
            raise InputError(f'the key "{key}" is missing')
    for key in ("supply", "demand", "sources", "destinations"):
        if not isinstance(record.get(key), (list, type(None))):
            raise InputError(f"{key} must be a list, got {shown(repr(record[key]))}")
        _check_numbers(key, record.get(key))

    is_network = "tails" in record or "heads" in record
    record, notes = (record, []) if is_network or "format" in record else _in_rows(record)
    problem = _network(record) if is_network else _problem(record)
    dropped = [x for x in _LATER if record.get(x) is not None and getattr(problem, x, None) is None]
    known = set(_KEYS).difference(dropped, [] if is_network else ["nodes"])
    unused |= {key: x for key, x in record.items() if key not in known}
    return with_notes(problem, *unused_keys(unused, problem), *notes)


def unused_keys(unused: dict[str, Any], problem: Problem) -> list[str]:
    parts = [
        (key, _restriction(key, x, words.mentions(key, "site") and bool(depots_of(problem))))
        for key, x in unused.items()
    ]
    return unused_names("", "key", parts)


def _in_rows(record: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Other programs may keep the costs in one list, row after row."""
    costs = record["costs"]
    m, n = (len(record.get(key) or ()) for key in ("supply", "demand"))
    is_flat = isinstance(costs, list) and not any(isinstance(x, list) for x in costs)
    if not (is_flat and len(costs) == m * n > 0):
        return record, []
    note = "The costs are one list, and were read as a row for each source, one after the other."
    rows = [costs[k : k + n] for k in range(0, m * n, n)]
    return record | {"costs": rows}, [note] * (min(m, n) > 1)


def _problem(record: dict[str, Any]) -> Problem:
    costs = record["costs"]
    if has_points(costs):
        for key, data in costs.items():
            _check_numbers(key, data)
        costs = distances_from(costs)
        m, n = costs.shape
        figures = _optional(record | {"measures": None}, (m, n), m, n)
        for key, data in _measures(record).items():
            _check_numbers(key, [*data.values()] if isinstance(data, dict) else data)
            figures[key] = measure_from(key, data, costs)
    elif isinstance(costs, dict):
        m, n = _sparse_shape(costs, record)
        figures = _optional(record, (len(costs["rows"]),), m, n)
        lists = {k: x for k, x in figures.items() if FIGURES[k].on == ROUTES and type(x) is list}
        lists = {"costs": costs["values"], **lists}
        figures |= as_routes(costs["rows"], costs["columns"], (m, n), lists)
        costs = figures.pop("costs")
    else:
        _check_numbers("costs", costs)
        is_matrix = isinstance(costs, list) and costs and isinstance(costs[0], list)
        m, n = (len(costs), len(costs[0])) if is_matrix else (0, 0)
        figures = _optional(record, (m, n), m, n) if is_matrix else {}
    supply, demand = record.get("supply", [1] * m), record.get("demand", [1] * n)
    names = (as_names(record.get(x)) for x in ("sources", "destinations"))
    figures = as_keywords(figures)
    for key in [x for x in figures if not hasattr(Problem, x)]:
        if "format" in record:
            raise InputError(f'only a network has "{key}"')
        del figures[key]
    return Problem(costs, supply, demand, *names, maximize=_sense(record), **figures)


def _network(record: dict[str, Any]) -> Problem:
    given: Any = {x: record.get(x) for x in ("tails", "heads", *REQUIRED, "nodes")}
    for key, data in given.items():
        if not isinstance(data, list) and (key != "nodes" or data is not None):
            raise InputError(f'a network needs a list under "{key}"')
        _check_numbers(key, data)
    for key in (x for x in ("sources", "destinations") if x in record):
        raise InputError(f'a network has "nodes" in place of "{key}"')
    count = len(record["supply"])
    given |= as_keywords(_optional(record, (len(record["costs"]),), count, count))
    given["nodes"] = as_names(given["nodes"])
    # Nodes may have numbers for names. In our format, a number in `tails` is an index all the same.
    by_index = "format" in record and set(map(type, record["tails"] + record["heads"])) <= {int}
    return Network(**given, maximize=_sense(record), _by_index=by_index)


def _optional(record: dict[str, Any], routes: tuple[int, ...], m: int, n: int) -> dict[str, Any]:
    """The optional figures. `routes` is the shape of the costs."""
    found = {}
    for figure in (FIGURES[x] for x in OPTIONAL if record.get(x) is not None):
        try:
            found[figure.name] = _values(
                figure, record[figure.name], [(m,), (n,), routes, ()][figure.on]
            )
        except InputError:
            # Such as a list of firms under "carriers". It is then named as a key that is not used.
            if "format" in record or figure.name not in _LATER:
                raise
    return found | {key: _values(FIGURES[key], x, routes) for key, x in _measures(record).items()}


def _measures(record: dict[str, Any]) -> dict[str, Any]:
    """Another program's object may have something else under that key, such as a list of units."""
    given = record.get("measures")
    is_foreign = not isinstance(given, dict) or any(isinstance(x, str) for x in given.values())
    return {} if is_foreign and "format" not in record else measure_figures(given)


def _values(figure: Figure, data: Any, shape: tuple[int, ...]) -> Any:
    """One value, or nested lists of this shape, without any null."""

    def value(x: Any) -> Any:
        return figure.default if x is None else np.inf if x == infinite else x

    if figure.is_flag or not shape:
        # The constructor checks these.
        return data
    _check_numbers(figure.name, data)
    infinite = None if figure.is_text else INFINITE
    if not isinstance(data, list):
        return value(data)
    # A list of the plants' capacities must not pass for the corners of one for all routes.
    if len(data) != shape[0] or not (len(shape) == 1 or all(isinstance(x, list) for x in data)):
        size, whose = " × ".join(map(str, shape)), "route" if figure.on == ROUTES else "line"
        one = "one text" if figure.is_text else "one number"
        raise InputError(f"{figure.name} must be {one}, or {size} values: one for each {whose}")
    return list(map(value, data)) if len(shape) == 1 else [list(map(value, x)) for x in data]


def _sense(record: dict[str, Any]) -> Any:
    return False if record.get("maximize") is None else record["maximize"]


def _restriction(key: str, value: Any, at_depots: bool) -> Figure | str | None:
    """What a key, or any key inside its value, seems to restrict. A list goes by its first item."""
    entries = [value]
    while isinstance(value, list) and value:
        entries, value = value, value[0]
    entries = list(value.values()) if isinstance(value, dict) else entries
    entries = [x for x in entries if not isinstance(x, dict)]
    inner = (
        (_restriction(*item, at_depots) for item in value.items())
        if isinstance(value, dict)
        else ()
    )
    return restriction(key, entries, at_depots=at_depots) or next(filter(None, inner), None)


def _check_version(record: dict[str, Any]) -> None:
    version = record.get("version")
    if isinstance(version, bool) or not isinstance(version, (int, float)) or not version >= 1:
        raise InputError(f'"version" must be a whole number from 1 up, got {shown(repr(version))}')
    if version not in range(1, LATEST_VERSION + 1):
        raise InputError(
            f"this is version {shown(version)} of the format, and only versions 1 to "
            f"{LATEST_VERSION} can be read here; upgrade fuzzytransport"
        )


def _check_version_fits(record: dict[str, Any]) -> None:
    """A version without any of its keys has lost them on the way, and with them its figures."""
    needs = {x: FIGURES[x].version for x in OPTIONAL if x in record}
    needs |= {"measures": 3} if "measures" in record else {}
    needs |= {x: 2 for x in _NETWORK_KEYS if x in record}
    needs |= {"source_points": 2} if has_points(record.get("costs")) else {}
    version, needed = int(record["version"]), max(needs.values(), default=1)
    if version < needed and "format" in record:
        raise InputError(f'the key "{max(needs, key=needs.__getitem__)}" needs "version": {needed}')
    if version > needed:
        own = ", ".join(_LATER)
        own = "limits, prices or nodes" if version == 2 else f"any of {own}"
        raise InputError(
            f"version {version} is for a problem with {own}, and this has "
            f'none; restore them, or say "version": {needed}'
        )


def check_keys(record: dict[str, Any]) -> None:
    """A bare object may carry notes, but none that looks like a setting gone wrong."""
    absent = [key for key in _KEYS if key not in record and key not in (*_NETWORK_KEYS, *_LATER)]
    for key in (str(key) for key in record if key not in _KEYS):
        word = key[:40].strip().lower()
        meant = difflib.get_close_matches(word, absent, 1, 0.75)
        # A lone number under `n_sources` counts them, and cannot be their names.
        meant = [x for x in meant if x not in _PLAIN_KEYS[:5] or type(record[key]) is not int]
        if word in _SENSE_KEYS or (
            str(record.get(key))[:3].lower() == "max" and word == "objective"
        ):
            meant = ["maximize"]
        if meant or "format" in record:
            hint = f'did you mean "{meant[0]}"?' if meant else f"the keys are {', '.join(_KEYS)}"
            raise InputError(f'unknown key "{shown(key)}"; {hint}')


def _check_numbers(key: str, data: Any) -> None:
    """numpy would take true for 1, and 1e999 has become the infinity that closes a route."""
    level = [data]
    while level:
        kinds = set(map(type, level))
        has_overflow = float in kinds and np.inf in level and any(map(_is_overflow, level))
        if bool in kinds or dict in kinds or has_overflow:
            raise _first_fault(key, data, ()) or InputError(f"{key} must hold numbers")
        lists = level if kinds == {list} else (x for x in level if type(x) is list)
        level = list(chain.from_iterable(lists)) if list in kinds else []


def _first_fault(key: str, data: Any, index: tuple[int, ...]) -> InputError | None:
    if isinstance(data, list):
        faults = (_first_fault(key, item, (*index, k)) for k, item in enumerate(data))
        return next(filter(None, faults), None)
    if isinstance(data, dict):
        return cell_error(key, index, f"expected a value, got the object {shown(json.dumps(data))}")
    if isinstance(data, bool):
        return cell_error(key, index, f"expected a number, got {json.dumps(data)}")
    if _is_overflow(data):
        return cell_error(key, index, "the number is too large for a float")
    return None


def _is_overflow(value: Any) -> bool:
    return type(value) is float and value == np.inf


def _sparse_shape(costs: dict[str, Any], record: dict[str, Any]) -> tuple[int, int]:
    if set(costs) != set(SPARSE_KEYS) or not all(isinstance(x, list) for x in costs.values()):
        raise InputError('sparse costs are an object of three lists: "rows", "columns", "values"')
    for key, data in costs.items():
        _check_numbers(key, data)
        if key != "values" and not set(map(type, data)) <= {int}:
            raise InputError(f"{key} must be a list of whole numbers")
    sides = ("supply", "sources"), ("demand", "destinations")
    m, n = (len(record.get(amounts) or record.get(names) or ()) for amounts, names in sides)
    if not (m and n):
        raise InputError("sparse costs need a supply and a demand, which give their shape")
    return m, n

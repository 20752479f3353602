"""The optional figures, from whatever holds them to arrays in the order of a problem's own."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arguments.containers import reordered, unwrap
from ..._arguments.labels import Axis, Name, is_null, match
from ..._arguments.options import check_whole
from ..._arguments.values import Floats, FuzzyValue, as_values, cell_error, corners, read_only
from ...distances import Distances, at_rate
from ...errors import InputError
from ...routes import Routes, from_scipy, given_order
from ..figures import FIGURES, LIMITS, PRICES, PROBLEM, ROUTES, measure_key
from ..table import LARGEST, Indices, RouteTable, compact


def take_figure(name: str, data: Any, table: RouteTable, notes: list[str]) -> Any:
    """A read-only array with the figure's shape in `table`, and perhaps an axis for corners."""
    if FIGURES[name].is_measure:
        return _take_measure(name, data, table, notes)
    values = _placed(name, data, table, notes)
    if not (FIGURES[name].is_text or name in (*LIMITS, *PRICES)):
        check_values(name, values, table)
    return values


def measure_figures(measures: Any) -> dict[str, Any]:
    """What the argument `measures` gives, by the name of each one's figure."""
    if measures is None:
        return {}
    if not isinstance(measures, Mapping):
        kind = type(measures).__name__
        raise InputError(f"measures must be a dict such as {{'CO2': values}}; got {kind}")
    for name, data in measures.items():
        # Such a name comes back from every kind of file as it went in.
        if not (isinstance(name, str) and name.isprintable() and name.split(" ") == name.split()):
            raise InputError(
                f"a measure's name is a line of text, with single spaces; got {name!r}"
            )
        if data is None:
            raise InputError(f"{measure_key(name)} has no values")
    return {measure_key(name): data for name, data in measures.items()}


def _take_measure(name: str, data: Any, table: RouteTable, notes: list[str]) -> Any:
    if table.points:
        if isinstance(data, Distances) and at_rate(table.points, data.rate) == data:
            return data
        if (single := one_value(name, data, table.shape, notes)) is None:
            raise InputError(
                f"between points, {name} is one value, or Distances between the same points in "
                "the same metric; for any other, give costs.to_matrix() as the costs"
            )
        values = np.broadcast_to(single, table.shape + single.shape)
    else:
        data = data.to_matrix() if isinstance(data, Distances) else data
        values = _placed(name, data, table, notes)
        # A frame has NaN for a gap. `check_measures` refuses those on open routes.
        if np.isnan(compact(values, len(table.route_shape))).any():
            is_gap = np.isnan(values).all(-1, keepdims=True)
            is_gap = is_gap if values.ndim > len(table.route_shape) else np.isnan(values)
            values = read_only(np.where(is_gap, np.inf, values))
    check_values(name, values, table)
    return values


def check_measures(table: RouteTable) -> None:
    """Every open route needs each measure, and no total may overflow."""
    for name, key in table.measure_keys.items():
        sizes = abs(corners(table.compact(key), 1)).max(1, initial=0)
        if np.isinf(sizes).any():
            for k in np.flatnonzero(np.isinf(sizes) & table.is_open().ravel())[:1].tolist():
                raise _route_error(key, k, f"this route is open, and its {name} is missing", table)
        if sizes[np.isfinite(sizes)].max(initial=0) > LARGEST / max(1, table.supply.sum()):
            raise InputError(f"{key} is so large that a total would overflow")


def as_attribute(name: str, values: NDArray[Any]) -> Any:
    """What a problem shows of a figure. A table has them all as arrays of floats or text."""
    if FIGURES[name].on == PROBLEM:
        return int(values[0])
    return np.broadcast_to(values.astype(bool), values.shape) if FIGURES[name].is_flag else values


def check_values(name: str, values: Floats, table: RouteTable) -> None:
    """Refuse the first value that the figure's declaration does not allow."""
    figure, shape = FIGURES[name], table.shape_of(name)
    listed = compact(values, len(shape))
    four = corners(listed, 1)
    is_infinite = (four == np.inf).all(1) & bool(figure.infinite)
    faults = {
        "expected a finite number" + " or inf" * bool(figure.infinite): ~np.isfinite(four).all(1)
        & ~is_infinite,
        "corners must not decrease": (four[:, :-1] > four[:, 1:]).any(1),
        "must be above 0" if figure.least else "must not be negative": four[:, 0] < figure.least,
        "expected True or False": figure.is_flag
        & ((listed.ndim > 1) | ~np.isin(four[:, 0], (0, 1))),
    }
    for cause, is_faulty in faults.items():
        for k in np.flatnonzero(is_faulty)[:1].tolist():
            cause = f"{cause}, got {listed[k].tolist()}"
            if len(listed) < math.prod(shape):
                raise cell_error(name, (), cause)
            if figure.on != ROUTES:
                labels = table.labels[figure.on]
                raise cell_error(
                    name, (k,), cause, [] if isinstance(labels, range) else [labels[k]]
                )
            raise _route_error(name, k, cause, table)


def _route_error(name: str, route: int, cause: str, table: RouteTable) -> InputError:
    index = tuple(map(int, table.address(route)))
    return cell_error(name, index, cause, [table.ends_text(*table.ends(route))])


def _placed(name: str, data: Any, table: RouteTable, notes: list[str]) -> NDArray[Any]:
    if (on := FIGURES[name].on) == PROBLEM:
        return np.broadcast_to(float(check_whole(name, data, 0)), 1)
    if on != ROUTES:
        return take_values(name, data, [table.labels[on]], notes)
    if table.points:
        raise InputError(f"Distances cannot honour {name}; give costs.to_matrix() as the costs")
    if table.is_network:
        return take_values(name, data, [range(table.route_count)], notes)
    if not table.is_listed:
        return take_values(name, data, table.labels, notes)
    values = _on_listed_routes(name, data, table, notes)
    return np.broadcast_to(values, values.shape)


def take_values(
    name: str, data: Any, names: Sequence[Sequence[Name]], notes: list[str], default: Any = None
) -> NDArray[Any]:
    """A read-only array with an axis for each list of `names`, and perhaps one for corners."""
    shape, default = tuple(map(len, names)), FIGURES[name].default if default is None else default
    if (single := one_value(name, data, shape, notes)) is not None:
        return np.broadcast_to(single, shape + single.shape)
    if shape == (0,) and np.size(data) == 0:
        values = _filled(default, shape, np.empty(0))
    elif len(shape) == 2 and _is_sparse(data):
        listed = _listed(name, data, shape, notes)
        values = _filled(default, shape, listed.costs)
        values[listed.rows, listed.columns] = listed.costs
    elif isinstance(data, Mapping):
        cells, entries = _entries(name, data, names)
        values = _filled(default, shape, entries)
        values[tuple(cells)] = entries
    else:
        values = _in_order(name, with_default(data, default), names, notes)
    if values.shape[: len(shape)] != shape:
        raise InputError(
            f"{name} has shape {values.shape}; it needs one value, or the shape {shape}"
        )
    return np.broadcast_to(values, values.shape)


def _converted(name: str, data: Any, axes: int) -> NDArray[Any]:
    """Numbers as floats with any corners, and text as an array of `str` objects."""
    if not FIGURES[name].is_text:
        return as_values(data, axes, name)
    texts = np.array(data, object)
    if texts.ndim != axes:
        raise InputError(f"{name} has shape {texts.shape}; it needs {axes} of those axes, of text")
    flat = texts.reshape(-1)
    for k, text in enumerate(flat.tolist()):
        if type(text) is not str:
            if not (is_null(text) or isinstance(text, (str, int, np.integer))):
                place = np.unravel_index(k, texts.shape)
                raise cell_error(name, [*map(int, place)], f"expected text, got {text!r}")
            flat[k] = "" if is_null(text) else str(text)
    return flat.reshape(texts.shape)


def one_value(
    name: str, data: Any, shape: tuple[int, ...], notes: list[str]
) -> NDArray[Any] | None:
    """The one value that `data` gives to every entry of `shape`, if it is of that kind."""
    if type(data) is np.ndarray and data.shape[: len(shape)] == shape and data.size:
        if any(data.strides[: len(shape)]) or data.ndim > len(shape) + 1:
            return None
        data = data[(0,) * len(shape)]
    elif FIGURES[name].is_text:
        if not isinstance(data, (str, Number)):
            return None
    elif isinstance(data, (list, tuple, np.ndarray)) and _could_be_corners(data):
        if shape == (len(data),):
            if isinstance(data, tuple) and data[0] < data[-1]:
                notes.append(
                    f"{name} {data} was taken as {len(data)} values; "
                    "for one fuzzy value, give a Trapezoid."
                )
            return None
        if not isinstance(data, tuple):
            notes.append(f"{name} {list(map(float, data))} was taken as one fuzzy value for all.")
    elif not (isinstance(data, (Number, np.bool_, FuzzyValue)) or getattr(data, "ndim", None) == 0):
        return None
    return _converted(name, [data], 1)[0, ...]


def _could_be_corners(data: Any) -> bool:
    if getattr(data, "ndim", 1) != 1 or not 2 <= len(data) <= 4:
        return False
    return all(isinstance(x, Number) for x in data) and sorted(data) == list(data)


def _is_sparse(data: Any) -> bool:
    return isinstance(data, Routes) or hasattr(type(data), "tocoo")


def _listed(name: str, data: Any, shape: tuple[int, ...], notes: list[str]) -> Routes:
    if FIGURES[name].is_text:
        raise InputError(f"give {name} as a list, a matrix, or a dict by source and destination")
    listed = data if isinstance(data, Routes) else from_scipy(data, notes)
    if listed.shape != shape:
        raise InputError(f"{name} has shape {listed.shape}, but costs has {shape}")
    if name == "capacity" and listed is not data:
        # A sparse matrix drops its zeros, and a capacity of 0 must not turn into no limit.
        notes.append("Routes that the sparse matrix of capacities does not store have no limit.")
    return listed


def _filled(default: float | str, shape: tuple[int, ...], entries: NDArray[Any]) -> NDArray[Any]:
    return np.full(
        shape + entries.shape[1:], default, object if isinstance(default, str) else float
    )


def with_default(data: Any, default: float | str) -> Any:
    """The same data with the default for each None and each masked entry."""
    if isinstance(data, np.ma.MaskedArray):
        return np.ma.filled(data.astype(object if isinstance(default, str) else float), default)
    if isinstance(data, (list, tuple)):
        return [with_default(item, default) for item in data]
    return default if data is None else data


def _entries(
    name: str, data: Mapping[Any, Any], names: Sequence[Sequence[Name]]
) -> tuple[Any, Floats]:
    """For each axis the indices of a dict's keys, and its values."""
    places = [{x: k for k, x in enumerate(side)} for side in names]
    cells, values = [], []
    for keys, value in _flattened(data, len(names)):
        if len(keys) != len(names):
            raise InputError(f"{name}[{keys[0]!r}] must say both ends of a route")
        for key, known in zip(keys, places):
            if key not in known:
                raise InputError(f"{name} has an entry for {key!r}, which is not in the problem")
        if value is not None:
            cells.append([known[key] for key, known in zip(keys, places)])
            values.append(value)
    indices = np.array(cells, np.intp).reshape(-1, len(names)).T
    return indices, _converted(name, values, 1) if values else np.empty(0)


def _flattened(data: Mapping[Any, Any], axes: int) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in data.items():
        if axes == 2 and isinstance(value, Mapping):
            yield from (((key, inner), x) for inner, x in value.items())
        else:
            yield key if axes == 2 and isinstance(key, tuple) else (key,), value


def _in_order(name: str, data: Any, names: Sequence[Sequence[Name]], notes: list[str]) -> Floats:
    """An array, a frame or a series, matched with the names by any labels that it has."""
    part = unwrap(data, len(names), f"costs' {name}" if len(names) == 2 else name, notes)
    values = part.values
    if isinstance(values, Routes):
        raise InputError(f"give {name} as a matrix, or as a dict by source and destination")
    for k, (axis, side) in enumerate(zip(part.axes, names)):
        ours = None if isinstance(side, range) else Axis("the problem", list(side))
        if axis is not None:
            values = reordered(values, match([ours, axis], notes)[0][1], k)
    return _converted(name, values, len(names))


def _on_listed_routes(name: str, data: Any, table: RouteTable, notes: list[str]) -> NDArray[Any]:
    """A value for each route of a sparse problem, from a list, a matrix, a dict or other routes."""
    count = table.route_count
    if _is_sparse(data):
        remarks: list[str] = []
        listed = _listed(name, data, table.shape, remarks)
        notes += remarks * (len(listed.rows) < count)
        return _matched(name, (listed.rows, listed.columns), listed.costs, table, notes)
    if isinstance(data, Mapping):
        return _matched(name, *_entries(name, data, table.labels), table, notes)
    shape = _leading_shape(data)
    if (
        shape == table.shape
        and shape[0] == count
        and 2 <= shape[1] <= 4
        and not FIGURES[name].is_text
    ):
        # A problem's own limits, as `replace` passes them on, are read-only.
        if not isinstance(data, np.ndarray) or data.flags.writeable:
            notes.append(f"{name} was taken as a fuzzy value for each route, not as a matrix.")
    elif shape == table.shape:
        return np.asarray(take_values(name, data, table.labels, notes)[table.ends(slice(None))])
    values, order = take_values(name, data, [range(count)], notes), given_order(table.costs)
    if order is None or not values.strides[0]:
        return values
    notes.append(
        f"{name} was taken in the order in which the routes were given, "
        "which is not that of `costs.rows`."
    )
    return values[order]


def _leading_shape(data: Any) -> tuple[int, ...]:
    if isinstance(data, (list, tuple)):
        return (len(data), len(data[0])) if data and isinstance(data[0], (list, np.ndarray)) else ()
    return tuple(getattr(data, "shape", ())[:2])


def _matched(
    name: str, ends: Sequence[Indices], entries: NDArray[Any], table: RouteTable, notes: list[str]
) -> NDArray[Any]:
    """Entries that are known by their two ends, in the order of the table's routes."""
    figure, routes = FIGURES[name], table.find(*ends)
    values = _filled(figure.default, table.route_shape, entries)
    values[routes[routes >= 0]] = entries[routes >= 0]
    for k in np.flatnonzero((routes < 0) & (corners(entries, 1)[:, 3] != figure.default))[:1]:
        i, j = (int(side[k]) for side in ends)
        route = table.ends_text(i, j)
        if name == "minimum":
            raise cell_error(name, (i, j), "a closed route cannot carry a minimum", [route])
        subject = figure.words if figure.is_measure else figure.words.capitalize()
        notes.append(f"{subject} of closed routes, such as {route}, were not used.")
    return values

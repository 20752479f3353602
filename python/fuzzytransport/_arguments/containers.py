"""Taking a frame, a series, an xarray or a dict apart into its values and its labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from .arrow_tables import as_it_was, is_unnamed_index, with_signed_codes
from .headers import are_corners, are_made_up, check_corners, check_struct, is_key
from .labels import Axis, Order, match
from .masks import is_dask, is_nested, kinds_within, with_gaps
from .precision import narrow_type


@dataclass(frozen=True)
class Labelled:
    """Values that are yet to be checked, and the labels of each axis but that of the corners."""

    values: Any
    axes: tuple[Axis | None, ...]
    # float32 or float16, where putting columns together may have hidden that.
    narrow: Any = None


def has_labels(kind: type) -> bool:
    """Whether this type labels its entries, as a dict, a frame, a series or an xarray does."""
    if kind in (int, float, list, np.ndarray):
        return False
    marks = "columns", "iloc", "dims"
    return issubclass(kind, Mapping) or any(hasattr(kind, mark) for mark in marks)


def collected(data: Any) -> Any:
    """A polars or Dask frame that is only a query, as the frame that it gives.

    An Arrow table that was made from a pandas frame is that frame again.
    """
    kind = type(data)
    if hasattr(kind, "replace_schema_metadata"):
        return as_it_was(data)
    if hasattr(kind, "collect_schema") and hasattr(kind, "collect"):
        return data.collect()
    is_frame = hasattr(kind, "divisions") and is_dask(data)
    return data.compute() if is_frame else data


def unwrap(data: Any, axes: int, name: str, notes: list[str]) -> Labelled:
    """The values and the labels of an argument that has `axes` axes besides any of corners."""
    if isinstance(data, Labelled):
        return data
    if type(data) is np.ndarray and not data.dtype.names:
        return Labelled(data, (None,) * axes)
    data = collected(data)
    kind = type(data)
    if is_nested(kind):
        if axes > 1 and any(map(has_labels, kinds_within(data, axes - 1))):
            return _stacked(data, None, axes, name, notes)
    elif hasattr(kind, "dims") and hasattr(kind, "variable"):
        return _from_xarray(data, axes, name)
    elif isinstance(data, Mapping):
        return _from_dict(data, axes, name, notes)
    elif hasattr(kind, "iloc") and axes == data.ndim == 2 and _is_all_float(data):
        # A wide frame is slow to take apart, and floats are not labels.
        sides = enumerate((index_labels(data.index), _headers(data)))
        return Labelled(data.to_numpy(), tuple(Axis(_owner(name, k, 2), x) for k, x in sides))
    elif (table := table_columns(data)) is not None:
        return _from_table(*table, axes, name, notes)
    elif hasattr(kind, "iloc") and axes == 1:
        values = with_gaps([data])[0] if name.startswith("costs") else data.to_numpy()
        return Labelled(values, (Axis(name, index_labels(data.index)),), narrow_type(data))
    check_struct(name, data)
    return Labelled(data, (None,) * axes)


def index_labels(index: Any) -> Sequence[Any]:
    """The labels of a pandas index, as a range if it is the one that pandas makes up."""
    is_default = getattr(index, "step", 0) == 1 and index.start == 0 and index.name is None
    return range(len(index)) if is_default else list(index.tolist())


def reordered(values: Any, order: Order, axis: int = 0) -> Any:
    """An array or nested lists, with the entries along one axis taken in another order."""
    if order is None:
        return values
    if not is_nested(type(values)):
        array = values if hasattr(values, "flags") or is_dask(values) else np.asarray(values)
        return np.take(array, order, axis)
    if axis:
        return [reordered(item, order, axis - 1) for item in values]
    if len(values) != len(order):
        raise InputError(f"a list of {len(values)} entries stands among rows of {len(order)}")
    return [values[k] for k in order]


def _owner(name: str, axis: int, axes: int) -> str:
    if axes == 1:
        return name
    lines = ("rows", "columns") if name.startswith("costs") else ("entries",)
    return f"the {('problems', *lines)[axis - axes]} of {name}"


def _from_xarray(data: Any, axes: int, name: str) -> Labelled:
    labels = [index_labels(data.indexes[x]) if x in data.indexes else None for x in data.dims]
    for corners in labels[axes:]:
        if corners and all(isinstance(label, str) for label in corners):
            check_corners(name, corners)
    labels += [None] * axes
    found = (x and Axis(_owner(name, k, axes), x) for k, x in enumerate(labels[:axes]))
    return Labelled(data.data, tuple(axis or None for axis in found))


def _from_dict(data: Mapping[Any, Any], axes: int, name: str, notes: list[str]) -> Labelled:
    is_matrix = axes == 2 and name.startswith("costs")
    if is_matrix and all(isinstance(key, tuple) and len(key) == 2 for key in data):
        rows: dict[Any, dict[Any, Any]] = {}
        for (source, destination), cost in data.items():
            rows.setdefault(source, {})[destination] = cost
        data = rows
    axis = Axis(_owner(name, 0, axes), list(data), is_keyed=True)
    if axes == 1:
        return Labelled(list(data.values()), (axis,))
    return _stacked(list(data.values()), axis, axes, name, notes)


def _stacked(
    items: Sequence[Any], outer: Axis | None, axes: int, name: str, notes: list[str]
) -> Labelled:
    """Rows or problems that have labels of their own, all in the order of the first."""
    if axes == 2 and name.startswith("costs") and all(isinstance(x, Mapping) for x in items):
        # A destination that a row leaves out has no route from it.
        keys = list(dict.fromkeys(key for row in items for key in row))
        columns = Axis(_owner(name, 1, axes), keys, is_keyed=True)
        return Labelled([[row.get(key) for key in keys] for row in items], (outer, columns))
    places = outer.labels if outer else range(len(items))
    parts = [unwrap(x, axes - 1, f"{name}[{k!r}]", notes) for k, x in zip(places, items)]
    values, found = [part.values for part in parts], [outer]
    for axis in range(axes - 1):
        orders, labels = match([part.axes[axis] for part in parts], notes)
        values = [reordered(item, order, axis) for item, order in zip(values, orders)]
        found.append(labels and replace(labels, owner=_owner(name, axis + 1, axes)))
    return Labelled(values, tuple(found), next((x.narrow for x in parts if x.narrow), None))


def _is_all_float(frame: Any) -> bool:
    return [str(kind) for kind in set(frame.dtypes)] == ["float64"]


def _headers(frame: Any) -> Sequence[Any]:
    headers = frame.columns
    # `pivot` with a list of values puts their name above the destinations.
    if headers.nlevels == 2 and headers.names[0] is None and len(headers.unique(0)) == 1:
        headers = headers.droplevel(0)
    return index_labels(headers)


def table_columns(data: Any) -> tuple[Sequence[Any], list[Any], Sequence[Any] | None] | None:
    """The headers, the columns and the index of any kind of table, or None for anything else."""
    kind = type(data)
    if hasattr(kind, "iloc"):
        if data.ndim != 2:
            return None
        columns = [column for _, column in data.items()]
        return _headers(data), columns, index_labels(data.index)
    if isinstance(data, np.ndarray):
        headers = data.dtype.names if data.ndim == 1 else None
        return (list(headers), [data[x] for x in headers], None) if headers else None
    if hasattr(kind, "column_names"):
        data = with_signed_codes(data) if hasattr(kind, "set_column") else data
        return list(data.column_names), list(data.columns), None
    if hasattr(kind, "get_columns"):
        return list(data.columns), data.get_columns(), None
    return None


def _from_table(
    headers: Sequence[Any],
    columns: list[Any],
    index: Sequence[Any] | None,
    axes: int,
    name: str,
    notes: list[str],
) -> Labelled:
    for header, column in zip(headers, columns):
        check_struct(f"{name}[{header!r}]", column)
    arrays = with_gaps(columns) if name.startswith("costs") else list(map(np.asanyarray, columns))
    if levels := [k for k, header in enumerate(headers) if is_unnamed_index(header)]:
        # polars keeps these columns of a file from pandas, but not the metadata on them.
        labels = [arrays[k].tolist() for k in levels]
        index = labels[0] if len(levels) == 1 else list(zip(*labels))
        headers, arrays = (
            [x for k, x in enumerate(y) if k not in levels] for y in (headers, arrays)
        )
    rows = None if index is None else Axis(_owner(name, 0, axes), index)
    key = _key_column(headers, arrays, axes, is_indexed=bool(rows and not rows.is_plain))
    if key is not None:
        labels = arrays.pop(key).tolist()
        if axes > 1 and not isinstance(labels[0], str):
            notes.append(f"The column {headers[key]!r} of {name} was taken for its rows' labels.")
        rows = Axis(_owner(name, 0, axes), labels)
        headers = [header for k, header in enumerate(headers) if k != key]
    if axes == 1:
        check_corners(name, headers)
    values = arrays[0] if axes == len(arrays) == 1 else _side_by_side(arrays)
    across = None if are_made_up(headers) else Axis(_owner(name, min(1, axes - 1), axes), headers)
    narrow = next(filter(None, map(narrow_type, arrays)), None)
    return Labelled(values, (rows, across, None)[:axes], narrow)


def _key_column(
    headers: Sequence[Any], arrays: list[Any], axes: int, *, is_indexed: bool
) -> int | None:
    """The column that labels the rows, as in a table without an index or after `reset_index`."""
    if len(arrays) < 2 or not len(arrays[0]):
        return None
    for k in range(len(arrays) if axes == 1 else int(not is_indexed)):
        if arrays[k].dtype.kind in "OU" and _are_labels(arrays[k].tolist(), headers[k]):
            return k
    if axes == 1:
        keys = [k for k, header in enumerate(headers) if is_key(header)]
        return keys[0] if len(keys) == 1 and not are_corners(headers) else None
    # In a matrix, a header among others like it is a destination, such as NO for Norway.
    is_code = all(str(header).isupper() for header in headers)
    is_called_so = is_key(headers[0]) and not is_code and not any(map(is_key, headers[1:]))
    return 0 if is_called_so and arrays[0].dtype.kind in "iu" and not is_indexed else None


def _are_labels(cells: list[Any], header: Any) -> bool:
    """Numbers that were read as text, or marks for closed routes, are faults to report."""
    if not all(isinstance(cell, str) for cell in cells):
        return False
    return is_key(header) or (len(set(cells)) == len(cells) and all(x[:1].isalpha() for x in cells))


def _side_by_side(arrays: list[Any]) -> Any:
    if not arrays:
        return np.empty((0, 0))
    if all(x.dtype.kind in "biuf" and x.shape == arrays[0].shape for x in arrays):
        is_masked = any(type(x) is not np.ndarray for x in arrays)
        stack: Any = np.ma.stack if is_masked else np.stack
        return stack(arrays, axis=1)
    return [list(row) for row in zip(*arrays)]

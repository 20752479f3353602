"""Masked entries and nulls, which `np.asarray` uncovers or turns into None."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

# A batch of fuzzy costs has four axes. The limit also ends the search in a list that holds itself.
_DEEPEST = 4


def is_dask(data: Any) -> bool:
    """An xarray has this method whatever it holds, and gives None for data in memory."""
    return hasattr(data, "__dask_graph__") and data.__dask_graph__() is not None


def is_nested(kind: type) -> bool:
    if kind is list:
        return True
    return issubclass(kind, Sequence) and not issubclass(kind, (str, bytes, bytearray, memoryview))


def kinds_within(data: Any, depth: int = _DEEPEST) -> set[type]:
    """The types of `data` and of whatever its nested lists hold, other than those lists."""
    found: set[type] = set()
    level = [data]
    for remaining in range(depth, -1, -1):
        kinds = set(map(type, level))
        lists = {kind for kind in kinds - {int, float} if is_nested(kind)}
        found |= kinds - lists
        if not lists or not remaining:
            break
        inner = level if lists == kinds else (x for x in level if type(x) in lists)
        level = list(chain.from_iterable(inner))
    return found


def unmasked(data: Any, name: str) -> Any:
    """The data in memory, with a closed route for a masked cost and None for a masked quantity."""
    if name == "costs" and (hasattr(type(data), "null_count") or hasattr(type(data), "iloc")):
        return with_gaps([data])[0]
    if type(data) is np.ndarray or not any(map(_may_hide_a_mask, kinds_within(data))):
        return data
    return _filled(data, np.inf if name == "costs" else None, _DEEPEST)


def with_gaps(columns: Sequence[Any]) -> list[Any]:
    """Columns of costs as arrays, with NaN for each null, whatever the type of its column.

    None closes a route only where the user put it. Arrow and polars have no None but their null,
    and pandas has no other null for decimals.
    """
    arrays = [np.asanyarray(column) for column in columns]
    boxed = [k for k, array in enumerate(arrays) if array.dtype == object]
    has_decimals = any(type(x).__name__ == "Decimal" for k in boxed for x in arrays[k].flat)
    for k in boxed:
        if hasattr(columns[k], "null_count") or (has_decimals and hasattr(columns[k], "iloc")):
            is_null = np.reshape([x is None for x in arrays[k].flat], arrays[k].shape)
            arrays[k] = np.where(is_null, np.nan, arrays[k])
    return arrays


def filled(array: Any, filler: float | None) -> Any:
    """A plain array with `filler` for each masked entry, if there are any."""
    if not isinstance(array, np.ma.MaskedArray):
        return array
    values, mask = np.asarray(array.data), np.ma.getmaskarray(array)
    if not mask.any():
        return values
    blank: Any = filler if values.dtype.kind in "biuf" else None
    return np.where(mask, blank, values)


def _may_hide_a_mask(kind: type) -> bool:
    is_subclass = issubclass(kind, np.ndarray) and kind is not np.ndarray
    return is_subclass or hasattr(kind, "__dask_graph__")


def _filled(data: Any, filler: float | None, depth: int) -> Any:
    if depth and is_nested(type(data)):
        return [_filled(item, filler, depth - 1) for item in data]
    plain = filled(data.compute() if is_dask(data) else data, filler)
    return plain[()] if type(plain) is np.ndarray and not plain.ndim else plain

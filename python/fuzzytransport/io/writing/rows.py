"""What the writers take: plain values, and tables of them as rows or as records."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, is_dataclass
from typing import Any, TypeAlias

import numpy as np

Cell: TypeAlias = str | int | float | None
Rows: TypeAlias = Iterable[Sequence[Cell]]
_NULL = np.array(None)


def plain(value: Any) -> Any:
    """In the types of JSON, with None for a figure that is not finite."""
    if isinstance(value, np.ndarray):
        has_gaps = value.dtype.kind == "f" and not np.isfinite(value).all()
        return (np.where(np.isfinite(value), value, _NULL) if has_gaps else value).tolist()
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return [*map(plain, value)]
    if isinstance(value, dict):
        return {key: plain(x) for key, x in value.items()}
    return plain(asdict(value)) if is_dataclass(value) and not isinstance(value, type) else value


def as_rows(columns: Mapping[str, Any]) -> list[list[Any]]:
    """A header, and then the rows. Each column is an array, or a list that is plain already."""
    return [list(columns), *map(list, _across(columns))]


def as_records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row)) for row in _across(columns)]


def _across(columns: Mapping[str, Any]) -> Iterable[tuple[Any, ...]]:
    return zip(*(x if isinstance(x, list) else plain(x) for x in columns.values()))

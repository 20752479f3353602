"""What results share: they print themselves, and those that are tables convert to data frames."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

_Row = TypeVar("_Row")
_NAMES = "source", "destination", "name"


class Shown:
    """Whatever `display/content/views.py` lays out, for `print` and for notebooks."""

    __slots__ = ()

    def __str__(self) -> str:
        from .display.text import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from .display.html import as_html

        return as_html(self)


class Tabular:
    """Whatever has a `to_dict` of columns."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """The columns of `to_dict` as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self.to_dict())

    def to_polars(self) -> Any:
        """The columns of `to_dict` as a polars DataFrame."""
        import polars

        return polars.DataFrame(self._typed_columns())

    def to_arrow(self) -> Any:
        """The columns of `to_dict` as a pyarrow Table."""
        import pyarrow

        return pyarrow.table(self._typed_columns())

    def _possible_names(self, key: str, column: Sequence[Any]) -> Iterable[Any]:
        """The names that decide the type of a column."""
        return column

    def _typed_columns(self) -> dict[str, Any]:
        """A column has one type, so its names are all text unless all are 64-bit integers."""
        columns = self.to_dict()
        for key in columns.keys() & _NAMES:
            column, names = columns[key], self._possible_names(key, columns[key])
            if not (isinstance(names, range) or all(map(_fits_integer, names))):
                columns[key] = [x if x is None else str(x) for x in column]
            elif None not in column:
                columns[key] = np.array(column, np.int64)
        return columns


def _fits_integer(name: object) -> bool:
    return name is None or (type(name) is int and abs(name) < 2**63)


class Records(tuple[_Row, ...], Tabular):
    """A tuple of dataclasses of one kind, with a column for each of their fields."""

    __slots__ = ()
    _kind: type[Any]

    def to_dict(self) -> dict[str, Any]:
        """A column for each field."""
        columns = {x: [getattr(row, x.name) for row in self] for x in fields(self._kind)}
        return {
            field.name: np.array(cells, float) if field.type == "float" else cells
            for field, cells in columns.items()
        }

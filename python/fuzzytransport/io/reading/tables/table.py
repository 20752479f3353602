"""Tables with a header, from a file or from a data frame, behind one interface."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from copy import copy
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .... import _core
from ...._arguments.containers import reordered, unwrap
from ...._arguments.headers import check_struct
from ...._arguments.labels import as_name, is_null, match
from ...._arguments.masks import is_dask
from ...._arguments.precision import narrow_type
from ...._arguments.values import Floats, as_values, corners
from ....errors import CellError, InputError
from ....problem import Name
from ..cells.grid import CLOSED, TEXT, Grid, column_letters, is_number, shown
from ..cells.labels import to_name
from ..cells.notation import Block
from ..options import Options
from ..survey.margins import is_sum
from ..unused import unused_row
from ..vocabulary import words

# For each row, the number of its name among the distinct names. None stands for a blank.
Coded: TypeAlias = tuple[NDArray[np.intp], list[Name | None]]

# So many rows show whether a column holds numbers.
_SAMPLE = 200


class Table(ABC):
    name: str
    headers: list[str]
    # People typed it, so the letter case of a name may vary.
    is_typed: bool
    has_header = True

    def __init__(self) -> None:
        self._coded: dict[int, Coded] = {}
        self._is_numeric: dict[int, bool] = {}

    def names(self, k: int) -> Coded:
        if k not in self._coded:
            self._coded[k] = self._code(k)
        return self._coded[k]

    def entries(self, k: int, most: int = 10) -> list[Name | None]:
        """The first different entries of a column, or none if it cannot be read as names."""
        try:
            return self.names(k)[1][:most]
        except InputError:
            return []

    @abstractmethod
    def _code(self, k: int) -> Coded: ...

    def is_numeric(self, k: int) -> bool:
        """Whether a column holds values rather than words."""
        if k not in self._is_numeric:
            self._is_numeric[k] = self._has_numbers(k)
        return self._is_numeric[k]

    @abstractmethod
    def _has_numbers(self, k: int) -> bool: ...

    @abstractmethod
    def values(self, k: int, *, has_gaps: bool = False) -> Block | Floats:
        """A column as four corners a row, or as cells that are yet to be read.

        In a column that `has_gaps`, a masked entry is one, and does not close a route.
        """

    @abstractmethod
    def place(self, i: int, k: int, label: str = "") -> str:
        """A cell's place for a message."""

    def has_spans(self, k: int) -> bool:
        """Whether a column would hold values, if cells such as `49-70` were taken for them."""
        return False

    def is_same(self, other: Table) -> bool:
        """Whether one table was given twice."""
        return self is other

    def unmerged(self) -> Table:
        """With the value of a merged cell in each of the cells that it covers."""
        return self

    def unused_rows(self, options: Options) -> list[str]:
        """Notes on the rows that are neither the header nor data."""
        return []


class FileTable(Table):
    is_typed = True

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        first = grid.texts(grid.ids[0])
        roles = "source", "destination", "cost", "supply", "demand"
        self.has_header = not is_number(grid.kinds(grid.ids[0])).any() or any(
            words.names(text, *roles) for text in first[:_SAMPLE]
        )
        letters = map(column_letters, grid.columns.tolist())
        self.headers = [text if self.has_header and text else x for text, x in zip(first, letters)]
        _check_lengths(grid)
        last = grid.filled(-1)
        # With a second name in it, the row is a route from a source called Total.
        has_total = words.names(grid.texts(last[0])[0], "total")
        has_total = has_total and not (grid.kinds(last[1:]) == TEXT).any()
        self.name = grid.name
        self._total = grid.take(slice(-1, None)) if has_total else None
        self.grid = grid.take(slice(int(self.has_header), len(grid.ids) - has_total))
        if not len(self.grid.ids):
            raise InputError(f"{grid.name} has a header but no rows")

    def _code(self, k: int) -> Coded:
        ids = self.grid.ids[:, k]
        codes, firsts = self.grid.cells.distinct(ids)
        faults = self.grid.faults
        for i in np.flatnonzero(np.isin(ids, list(faults)))[:1] if faults else ():
            fault = faults[int(ids[i])]
            raise InputError(f"{self.place(int(i), k)}: expected a name, got {fault}")
        labels = self.grid.texts(ids[firsts])
        return codes.view(np.intp), [to_name(label) if label else None for label in labels]

    def _has_numbers(self, k: int, cells: _core.Cells | None = None) -> bool:
        ids = self.grid.ids[:, k]
        ids = ids[:_SAMPLE] if ids[:_SAMPLE].all() else ids[ids > 0][:_SAMPLE]
        kinds = (cells or self.grid.cells).kinds(ids)
        return bool((is_number(kinds) | (kinds == CLOSED)).sum() > (kinds == TEXT).sum())

    def has_spans(self, k: int) -> bool:
        return self.grid.cells.has_spans() and self._has_numbers(k, self.grid.cells.with_spans())

    def values(self, k: int, *, has_gaps: bool = False) -> Block:
        return Block(self.grid, self.grid.ids[:, k], partial(self.place, k=k))

    def place(self, i: int, k: int, label: str = "") -> str:
        return self.grid.place(i, k, label, self.headers[k] * self.has_header)

    def is_same(self, other: Table) -> bool:
        return (
            isinstance(other, FileTable)
            and (self.name, self.headers) == (other.name, other.headers)
            and np.array_equal(self.grid.ids, other.grid.ids)
            and self.grid.texts(self.grid.ids) == other.grid.texts(other.grid.ids)
        )

    def with_rows(self, grid: Grid) -> Table:
        table = copy(self)
        Table.__init__(table)
        table.grid = grid
        return table

    def unmerged(self) -> Table:
        return self.with_rows(self.grid.unmerged()) if self.grid.merges else self

    def unused_rows(self, options: Options) -> list[str]:
        if self._total is None:
            return []
        cells, columns = self._total.ids[0], self.grid.ids.T
        figures = np.flatnonzero(is_number(self.grid.kinds(cells)))
        if all(is_sum(self.grid, cells[k], [columns[k]], options) for k in figures):
            return []
        return unused_row(self._total, 0)


def _check_lengths(grid: Grid) -> None:
    """`Leeds,Oslo,1,200` must not pass for a cost of 1."""
    if grid.lengths is None:
        return
    lengths = grid.lengths[grid.rows]
    is_odd = np.asarray(grid.ids[:, grid.columns >= lengths[0]].any(axis=1))
    if grid.is_aligned:
        is_odd[:-1] |= lengths[:-1] < lengths[0]
    for i in np.flatnonzero(is_odd)[:1]:
        raise InputError(
            f"{grid.place(int(i), None)}: has {lengths[i]} cells where the first row has "
            f"{lengths[0]}; put quotes round a cell that holds the delimiter"
        )


class FrameTable(Table):
    """A pandas or polars frame, an Arrow table or a dict of columns, known by its methods alone."""

    is_typed = False

    def __init__(self, frame: Any, name: str) -> None:
        super().__init__()
        self.name = name
        # An index of integers without a name may hold the names, or only number the rows.
        self.index = frame.index if _has_bare_index(frame) else None
        self._narrow: set[Any] = set()
        self.notes: list[str] = []
        self._columns = dict(_columns_of(frame, name, self.notes))
        self.headers = list(self._columns)
        self._arrays: dict[int, NDArray[Any]] = {}
        lengths = {len(column) for column in self._columns.values()}
        if len(lengths) > 1:
            raise InputError(f"the columns of {name} differ in length: {sorted(lengths)}")
        if not any(lengths):
            raise InputError(f"{name} has no rows")

    @property
    def narrow(self) -> Any:
        """float32 or float16, if all the columns that were read as values have that type."""
        return next(iter(self._narrow)) if len(self._narrow) == 1 else None

    def _array(self, k: int) -> NDArray[Any]:
        if k not in self._arrays:
            self._arrays[k] = _as_array(self._columns[self.headers[k]])
        return self._arrays[k]

    def _code(self, k: int) -> Coded:
        array = self._array(k)
        if array.dtype.kind in "iuf" and array.ndim == 1:
            distinct, codes = np.unique(array, return_inverse=True)
            items = distinct.tolist()
        else:
            masked = np.ma.masked
            cells = [None if cell is masked else cell for cell in array.tolist()]
            try:
                number_of = {item: code for code, item in enumerate(dict.fromkeys(cells))}
            except TypeError:
                raise InputError(f"{self.name}[{self.headers[k]!r}] does not hold names") from None
            codes = np.fromiter(map(number_of.__getitem__, cells), np.intp, len(cells))
            items = list(number_of)
        return codes, [item if type(item) is str else as_name(item) for item in items]

    def _has_numbers(self, k: int) -> bool:
        array = self._array(k)
        if array.dtype.kind not in "OU":
            return array.dtype.kind in "iuf"
        sample = [x for x in array[:_SAMPLE].tolist() if not is_null(x)]
        cells, ids = _core.Cells.of([_encodable(x) for x in sample if isinstance(x, str)], [])
        return bool((cells.kinds(ids) == TEXT).sum() * 2 < len(sample))

    def values(self, k: int, *, has_gaps: bool = False) -> Block | Floats:
        # A mask closes a route, and leaves any other value empty.
        masked = np.inf if self.name == "routes" and not has_gaps else np.nan
        column, array = self._columns[self.headers[k]], self._array(k)
        check_struct(f"{self.name}[{self.headers[k]!r}]", column)
        if not has_gaps:
            self._narrow.add(narrow_type(column))
        if isinstance(column, np.ma.MaskedArray) and column.dtype.kind in "iuf":
            return self._corners(np.ma.filled(column.astype(float), masked), k)
        if array.dtype.kind not in "iuf":
            items = [masked if x is np.ma.masked else x for x in array.tolist()]
            if all(isinstance(x, str) or is_null(x) for x in items):
                texts = [_encodable(x) if isinstance(x, str) else "" for x in items]
                cells, ids = _core.Cells.of(texts, [])
                lines = np.arange(len(ids))
                grid = Grid(self.name, cells.with_spans(), ids[:, None], lines, lines[:1], ",")
                return Block(grid, ids, partial(self.place, k=k))
            nulls = np.fromiter(map(is_null, items), bool, len(items))
            values = self._corners([0 if null else x for x, null in zip(items, nulls)], k)
            values[nulls] = np.nan
            return values
        return self._corners(array, k)

    def _corners(self, column: Any, k: int) -> Floats:
        try:
            return np.array(corners(as_values(column, 1, self.headers[k] + " "), 1))
        except CellError as error:
            raise InputError(f"{self.place(error.index[0], k)}: {error.cause}") from None

    def place(self, i: int, k: int, label: str = "") -> str:
        row = f"row {i}" + f" ({shown(label)})" * bool(label)
        return f"{self.name}, {row}, column {self.headers[k]!r}"


def _has_bare_index(frame: Any) -> bool:
    if not hasattr(frame, "iloc") or frame.ndim != 2:
        return False
    return frame.index.names == [None] and frame.index.dtype.kind in "iu"


def _columns_of(frame: Any, name: str, notes: list[str]) -> list[tuple[str, Any]]:
    if hasattr(frame, "iloc") and not _has_bare_index(frame):
        # pandas keeps names in the index as often as in a column.
        is_repeated = frame.ndim == 2 and set(frame.index.names) <= set(frame.columns)
        frame = frame if is_repeated else frame.reset_index()
    if isinstance(frame, Mapping):
        keys = list(frame)
    elif isinstance(frame, np.ndarray) and frame.dtype.names:
        keys = list(frame.dtype.names)
    elif hasattr(frame, "column_names") or hasattr(frame, "columns"):
        keys = list(getattr(frame, "column_names", None) or frame.columns)
    else:
        raise InputError(f"{name} must be a table or a dict of columns, got {type(frame).__name__}")
    if len(set(map(str, keys))) < len(keys):
        raise InputError(f"{name} has two columns with the same name")
    columns = [(str(key), frame[key]) for key in keys]
    for key, column in columns:
        if isinstance(column, (str, bytes, Mapping)) or not hasattr(column, "__len__"):
            raise InputError(f"{name}[{key!r}] must be a column, got {type(column).__name__}")
    columns = [(key, column.compute() if is_dask(column) else column) for key, column in columns]
    return _in_one_order(columns, name, notes) if isinstance(frame, Mapping) else columns


def _in_one_order(
    columns: list[tuple[str, Any]], name: str, notes: list[str]
) -> list[tuple[str, Any]]:
    """The series in a dict are matched by their index, as they would be in a frame."""
    axes = [
        unwrap(column, 1, f"{name}[{key!r}]", notes).axes[0] if hasattr(column, "iloc") else None
        for key, column in columns
    ]
    orders, _ = match(axes, notes)
    return [(key, reordered(column, order)) for (key, column), order in zip(columns, orders)]


def _as_array(column: Any) -> NDArray[Any]:
    if isinstance(column, np.ma.MaskedArray) and np.ma.is_masked(column):
        return np.fromiter(column.tolist(), object, len(column))
    if not hasattr(column, "__array__"):
        # numpy would turn the numbers of a mixed list into text.
        is_plain = set(map(type, column)) <= {int, float}
        return np.array(column) if is_plain else np.fromiter(column, object, len(column))
    if getattr(column, "null_count", 0) and hasattr(column, "to_pylist"):
        return np.fromiter(column.to_pylist(), object, len(column))
    array = np.asarray(column)
    return array.astype(str) if array.dtype.kind in "mM" else array


def _encodable(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode()

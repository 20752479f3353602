"""A Parquet or Arrow table as a grid, with its column names as the first row."""

from __future__ import annotations

from typing import Any

import numpy as np

from .... import _core
from ...._arguments.arrow_tables import index_first
from ....errors import InputError, missing_extra
from ... import limits
from .grid import Grid, shown
from .spans import for_this_attempt

# In a table's metadata, this says that its costs are profits.
MAXIMIZE = b"fuzzytransport.maximize"

_PARQUET, _FILE, _STREAM = b"PAR1", b"ARROW1\0\0", b"\xff\xff\xff\xff"


def is_arrow(data: bytes | str) -> bool:
    if not isinstance(data, bytes):
        return False
    # A CSV file may start with a name such as PAR1, but it holds no zero byte.
    return data.startswith((_PARQUET, _FILE, _STREAM)) and b"\0" in data


def import_pyarrow() -> Any:
    try:
        import pyarrow.compute
        import pyarrow.parquet
    except ImportError as error:
        raise missing_extra("arrow", "a Parquet or Arrow file") from error
    return pyarrow


def arrow_grid(data: Any, name: str) -> Grid:
    pa = import_pyarrow()
    try:
        table = (_parquet if data.startswith(_PARQUET) else _ipc)(pa, data, name)
        table.validate(full=True)
        return for_this_attempt(_as_grid(pa, table, name))
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError, TypeError) as error:
        cause = f"is damaged, or is not a Parquet or Arrow table ({shown(error)})"
        raise InputError(f"{name} {cause}") from None


def _check_size(name: str, cells: int, size: int) -> None:
    limits.check_cells(name, cells)
    limits.check_unpacked(name, size)


def _parquet(pa: Any, data: bytes, name: str) -> Any:
    about = pa.parquet.read_metadata(pa.BufferReader(data))
    # The sizes of single columns are not asked for: pyarrow aborts if their record is damaged.
    groups = list(map(about.row_group, range(about.num_row_groups)))
    cells = sum(abs(x.num_rows) for x in groups) * about.num_columns
    _check_size(name, cells, sum(abs(x.total_byte_size) for x in groups))
    # A text that the file stores once for many rows stays so.
    paths = [about.schema.column(k).path for k in range(about.num_columns)]
    file = pa.parquet.ParquetFile(pa.BufferReader(data), read_dictionary=paths)
    return file.read(use_threads=False)


def _ipc(pa: Any, data: bytes, name: str) -> Any:
    """This format does not declare its size, so it is checked after each batch of rows."""
    if data.startswith(_FILE):
        reader = pa.ipc.open_file(pa.BufferReader(data))
        stored = map(reader.get_batch, range(reader.num_record_batches))
    else:
        reader = stored = pa.ipc.open_stream(pa.BufferReader(data))
    batches, cells, size = [], 0, 0
    for batch in stored:
        batch.validate()
        cells += batch.num_rows * batch.num_columns
        size += batch.get_total_buffer_size()
        _check_size(name, cells, size)
        batches.append(batch)
    return pa.Table.from_batches(batches, reader.schema)


def _as_grid(pa: Any, table: Any, name: str) -> Grid:
    metadata = table.schema.metadata or {}
    titles = ["Maximize"] if metadata.get(MAXIMIZE) == b"true" else []
    if not (table.num_columns and table.num_rows):
        raise InputError(f"{name} has no rows")
    table, levels = index_first(table)
    texts = ["", *titles, *table.column_names]
    is_number = [False] * len(texts)
    # The headers and the index are labels, even where they are numbers.
    top, labels, width = len(titles), len(texts), table.num_columns
    codes = np.zeros((top + 1 + table.num_rows, width), np.int32)
    codes[:top, 0], codes[top] = 1, top + 1 + np.arange(width)
    for j, column in enumerate(table.columns):
        row = top + 1
        for chunk in column.chunks:
            distinct, indices, is_numeric = _coded(pa, chunk, name)
            codes[row : row + len(chunk), j] = np.where(indices < 0, 0, indices + len(texts))
            texts += distinct
            is_number += [is_numeric] * len(distinct)
            row += len(chunk)
        if j < levels:
            labels = len(texts)
    cells, ids = _core.Cells.of(texts, is_number, labels)
    grid = Grid(name, cells, ids[codes], np.arange(len(codes)), np.arange(width))
    return grid.without_blank_lines()


def _coded(pa: Any, chunk: Any, name: str) -> tuple[list[str], Any, bool]:
    """Some texts, the index of each row's or -1 for a null, and whether they are numbers."""
    if chunk.type in (pa.float64(), pa.string()) or pa.types.is_integer(chunk.type):
        chunk = chunk.dictionary_encode()
    if pa.types.is_dictionary(chunk.type):
        indices = chunk.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        chunk = chunk.dictionary
    else:
        indices = np.arange(len(chunk))
    kind = chunk.type
    if pa.types.is_floating(kind):
        # A float32 is taken as the short decimal that was put into it.
        numbers = chunk.to_numpy(zero_copy_only=False)
        texts = map(repr, numbers.tolist()) if numbers.itemsize == 8 else map(str, numbers)
        return ["" if x == "nan" else x.removesuffix(".0") for x in texts], indices, True
    if hasattr(kind, "value_type"):
        limits.check_cells(name, len(chunk.flatten()))
    elif pa.types.is_temporal(kind):
        # As text, a duration would be a bare number.
        unit = f" {kind.unit}" if pa.types.is_duration(kind) else ""
        return [x + unit if x else "" for x in chunk.cast(pa.string()).to_pylist()], indices, False
    is_numeric = pa.types.is_integer(kind) or pa.types.is_decimal(kind)
    return list(map(_text, chunk.to_pylist())), indices, is_numeric


def _text(value: object) -> str:
    if isinstance(value, list):
        return _text(value[0]) if len(value) == 1 else f"[{', '.join(map(str, value))}]"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)

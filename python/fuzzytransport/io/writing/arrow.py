"""Problems and plans as Parquet or Arrow tables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from ..._arguments.values import corners
from ..._data.figures import Figure
from ..._data.table import RouteTable
from ...problem import Name
from .. import limits
from ..reading.cells.arrow import MAXIMIZE, import_pyarrow
from ..reading.cells.labels import to_label
from ..reading.route_list import stamp
from ..reading.vocabulary.measures import saved_header
from .route_list import route_list

SUFFIXES = (".parquet", ".arrow", ".feather")


def write_table(stream: BinaryIO, table: Any, suffix: str) -> None:
    pa = import_pyarrow()
    # A pipe cannot tell its position, which the writers ask for.
    buffer = pa.BufferOutputStream()
    if suffix == ".parquet":
        pa.parquet.write_table(table, buffer)
    else:
        with pa.ipc.new_file(buffer, table.schema) as writer:
            writer.write_table(table)
    stream.write(buffer.getvalue())


def problem_table(table: RouteTable, sources: Sequence[Name], destinations: Sequence[Name]) -> Any:
    """A list of routes under these labels, after a row for each supply and for each demand."""
    pa = import_pyarrow()
    listed = route_list(table)
    # The stamp has the first row to itself.
    top = int(listed.stamp is not None)
    height = top + len(listed.sources)

    def names(labels: Sequence[Name], indices: Any) -> Any:
        is_whole = all(isinstance(x, int) and abs(x) < 2**63 for x in labels)
        indices = np.pad(indices, (top, 0), constant_values=-1)
        every = pa.array(list(labels) if is_whole else list(map(str, labels)))
        return every.take(pa.array(indices, mask=indices < 0))

    def figures(figure: Figure, start: int, values: Any) -> dict[str, Any]:
        header = figure.column
        tagged = [f"{header}_{tag}" for tag in "abcd"]
        if figure.is_measure:
            header, *tagged = (saved_header(figure.column, k) for k in (None, *range(4)))
        if figure.is_text:
            values = np.array([x and to_label(x) for x in values], object)
        parts = {header: values}
        if values.ndim > 1:
            parts = dict(zip(tagged, corners(values, 1).T))
        padding = top + start, height - top - start - len(values)
        is_null = np.pad(np.zeros(len(values), bool), padding, constant_values=True)
        kind = pa.string() if figure.is_text else None
        return {key: pa.array(np.pad(x, padding), kind, is_null) for key, x in parts.items()}

    columns = {
        "source": names(sources, listed.sources),
        "destination": names(destinations, listed.destinations),
    }
    for column in listed.columns:
        columns |= figures(*column)
    if listed.stamp:
        columns[stamp.COLUMN] = pa.array([listed.stamp] + [None] * (height - 1))
    limits.check_cells("a table of this problem", (height + 2) * len(columns))
    return pa.table(columns, metadata={MAXIMIZE: b"true"} if table.maximize else None)

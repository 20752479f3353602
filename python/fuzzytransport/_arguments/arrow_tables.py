"""Arrow tables that were made from pandas or polars frames.

pandas stores its index as the last columns, or only describes it in the metadata if it is a range.
"""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any

_UNNAMED = re.compile(r"__index_level_\d+__")


def is_unnamed_index(header: object) -> bool:
    return isinstance(header, str) and bool(_UNNAMED.fullmatch(header))


def as_it_was(table: Any) -> Any:
    """The pandas frame that a table was made from, or the table if there was none."""
    table = with_signed_codes(table)
    if b"pandas" not in (table.schema.metadata or {}):
        return table
    # pandas may be missing, and a table may have changed since its metadata were written.
    with suppress(ImportError, KeyError, TypeError, ValueError):
        return table.to_pandas()
    return index_first(table)[0]


def with_signed_codes(table: Any) -> Any:
    """polars codes its categories without a sign, which numpy cannot take from pyarrow up to 22."""
    import pyarrow

    for k, field in enumerate(table.schema):
        kind = field.type
        if pyarrow.types.is_dictionary(kind) and pyarrow.types.is_unsigned_integer(kind.index_type):
            signed = pyarrow.dictionary(pyarrow.int64(), kind.value_type)
            table = table.set_column(k, field.name, table.column(k).cast(signed))
    return table


def index_first(table: Any) -> tuple[Any, int]:
    """The table with the index as its first columns, and how many those are. Needs no pandas."""
    import pyarrow

    about = json.loads((table.schema.metadata or {}).get(b"pandas", b"{}"))
    levels = list(about.get("index_columns", [])) if isinstance(about, dict) else []
    index: list[tuple[str, Any]] = []
    rest: list[tuple[str, Any]] = []
    for header, column in zip(table.column_names, table.columns):
        if is_unnamed_index(header):
            index.append(("index", column))
        else:
            (index if header in levels else rest).append((header, column))
    for level in (x for x in levels if isinstance(x, dict)):
        labels = range(level["start"], level["stop"], level["step"])
        is_default = level["name"] is None and labels == range(len(labels))
        # A table that has lost rows still describes the range that it had.
        if len(labels) == table.num_rows and not is_default:
            index.append((str(level["name"] or "index"), pyarrow.array(labels)))
    headers, columns = [x for x, _ in index + rest], [x for _, x in index + rest]
    return pyarrow.Table.from_arrays(columns, headers), len(index)

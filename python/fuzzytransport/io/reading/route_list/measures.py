"""The columns of a route list that hold measures."""

from __future__ import annotations

from collections.abc import Collection

from ...._data.figures import measure_key
from ....errors import InputError
from ..cells.grid import quoted, shown
from ..options import Options
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.measures import Heading, heading, in_order
from ..vocabulary.words import fold
from .fields import Field


def find_measures(table: Table, options: Options, taken: Collection[int]) -> dict[str, Field]:
    """By the key of each. One that is not asked for must be none of the `taken` columns."""
    found: dict[str, dict[int, Heading]] = {name: {} for name in options.measure_names}
    for k, header in enumerate(table.headers):
        if own := heading(header, options.measures):
            is_said = own.name in options.measures or header.startswith(words.MEASURE_MARKS)
            if is_said or (k not in taken and (table.is_numeric(k) or table.entries(k) == [None])):
                found.setdefault(own.name, {})[k] = own
    fields = {}
    for name, headings in found.items():
        if not headings:
            listed = ", ".join(map(shown, table.headers[:50]))
            raise InputError(f"{table.name} has no column {name!r} for a measure; it has {listed}")
        columns, order = [*headings], in_order([*headings.values()])
        exact = [k for k in columns if fold(table.headers[k]) == fold(name)]
        if order or len(exact) == 1:
            columns = [columns[k] for k in order] if order else exact
            fields[measure_key(name)] = Field(table, columns, [])
        elif name in options.measures or table.headers[columns[0]].startswith(words.MEASURE_MARKS):
            raise InputError(
                f"{table.name}: {quoted([table.headers[k] for k in columns])} must be one column "
                f"of {shown(name)}, or its corners such as low, likely and high; name one in full"
            )
    return fields

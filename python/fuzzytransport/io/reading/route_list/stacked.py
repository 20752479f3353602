"""Lists of routes for several stages, such as Inbound and Outbound, as one table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...._arguments.values import Floats
from ....problem import Name
from ..options import Options
from ..tables.table import Coded, Table
from ..vocabulary.words import fold
from .fields import Field, read_fields


class StackedTable(Table):
    """Each part comes with the columns of its two ends. The others are joined by their headers."""

    is_typed = True

    def __init__(self, parts: Sequence[tuple[Table, Sequence[int]]], options: Options) -> None:
        super().__init__()
        self.name, self._options = parts[0][0].name, options
        self._parts = [table for table, _ in parts]
        self._lengths = [len(table.names(ends[0])[0]) for table, ends in parts]
        self.headers = ["From", "To"]
        # For each part, its own column for each of ours that it has.
        self._columns = [dict(enumerate(ends)) for _, ends in parts]
        for (table, ends), own in zip(parts, self._columns):
            for k, header in (x for x in enumerate(table.headers) if x[0] not in ends):
                alike = (j for j, x in enumerate(self.headers) if fold(x) == fold(header))
                j = next((j for j in alike if j not in own), len(self.headers))
                self.headers += [header] * (j == len(self.headers))
                own[j] = k

    def _code(self, k: int) -> Coded:
        entries: list[Name | None] = []
        for table, own, length in zip(self._parts, self._columns, self._lengths):
            codes, names = table.names(own[k]) if k in own else (np.zeros(length, int), [None])
            entries += [names[x] for x in codes]
        numbers = {name: code for code, name in enumerate(dict.fromkeys(entries))}
        return np.array([numbers[x] for x in entries], np.intp), list(numbers)

    def _has_numbers(self, k: int) -> bool:
        return any(x.is_numeric(own[k]) for x, own in zip(self._parts, self._columns) if k in own)

    def values(self, k: int, *, has_gaps: bool = False) -> Floats:
        found = [np.full((x, 4), np.nan) for x in self._lengths]
        fields = {
            i: Field(table, [own[k]], [own[0], own[1]], is_optional=has_gaps)
            for i, (table, own) in enumerate(zip(self._parts, self._columns))
            if k in own
        }
        for i, values in zip(fields, read_fields(list(fields.values()), self._options).values()):
            found[i] = values
        return np.concatenate(found)

    def place(self, i: int, k: int, label: str = "") -> str:
        ends = np.cumsum(self._lengths)
        part = int(np.searchsorted(ends, i, "right"))
        table, own = self._parts[part], self._columns[part]
        if k not in own:
            return f"{table.name}, which has no column {self.headers[k]!r}"
        return table.place(i - int(ends[part]) + self._lengths[part], own[k], label)

    def unused_rows(self, options: Options) -> list[str]:
        return [note for table in self._parts for note in table.unused_rows(options)]

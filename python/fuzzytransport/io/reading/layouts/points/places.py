"""One table of places: the roles of its columns, and their names and points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ....._arguments.values import Floats
from ....._data.figures import QUANTITIES
from .....errors import InputError
from .....problem import Name, Problem
from ...cells.grid import CLOSED, TEXT, shown
from ...cells.labels import as_names
from ...options import SIDE_OF, Options
from ...route_list.fields import Field, find_field
from ...route_list.optional import find_figures
from ...tables.columns import optional_columns
from ...tables.table import FileTable
from ...unused import restriction, unused_names
from ...vocabulary import words
from .coordinates import Coordinates, axis_of

_NAME = words.known("name names label nom nombre nome naam nazwa bezeichnung название")
_SERIAL = frozenset(["id", "no", "nr", "number", "index", "code", "zip"])


@dataclass(frozen=True)
class Places:
    """Without a `key`, the places go by their indices. Without `quantities`, each has 1."""

    table: FileTable
    role: str
    key: int | None
    coordinates: list[Field]
    quantities: Field | None
    optional: dict[str, Field]

    @property
    def fields(self) -> list[Field]:
        return [*self.coordinates, *filter(None, [self.quantities, *self.optional.values()])]

    def check_words(self) -> None:
        """The usual message for a word among values would invite a fuzzy coordinate."""
        grid = self.table.grid
        for field in self.coordinates:
            ids = grid.ids[:, field.columns[0]]
            is_word = np.isin(grid.kinds(ids), (TEXT, CLOSED)) & ~np.isin(ids, list(grid.faults))
            for i in np.flatnonzero(is_word)[:1].tolist():
                raise self._no_coordinate(field, i)

    def points(self, values: Mapping[Field, Floats]) -> Floats:
        for field in self.coordinates:
            for i in np.flatnonzero(values[field][:, 0] != values[field][:, 3])[:1].tolist():
                raise self._no_coordinate(field, i)
        return np.column_stack([values[x][:, 0] for x in self.coordinates])

    def _no_coordinate(self, field: Field, i: int) -> InputError:
        (text,) = self.table.grid.texts(self.table.grid.ids[i, field.columns[0]])
        cause = f"a coordinate is one plain number, such as -3.75; got '{shown(text)}'"
        return InputError(f"{field.place(i)}: {cause if text else 'the coordinate is empty'}")

    def names(self, notes: list[str]) -> Sequence[Name] | None:
        """Towns share their names, so a name that is listed twice gets its row beside it."""
        if self.key is None:
            return None
        codes, distinct = self.table.names(self.key)
        if None in distinct:
            first = int(np.argmax(codes == distinct.index(None)))
            raise InputError(f"{self.table.place(first, self.key)}: the name is missing")
        names = [x for code in codes.tolist() if (x := distinct[code]) is not None]
        counts, rows = Counter(names), self.table.grid.rows + 1
        if repeated := [i for i, name in enumerate(names) if counts[name] > 1]:
            for i in repeated:
                names[i] = f"{names[i]} (row {rows[i]})"
            notes.append(
                f"{self.table.name}: {len(repeated):,} rows share their name with another. Each "
                f"is a place of its own, such as '{shown(names[repeated[0]])}'."
            )
        return as_names(names)

    def notes(self, options: Options) -> Iterator[str]:
        table = self.table
        used = {self.key, *(k for field in self.fields for k in field.columns)}
        rest = ((k, x) for k, x in enumerate(table.headers) if k not in used)
        parts = [(x, restriction(x, table.entries(k), at_sites=True)) for k, x in rest]
        yield from unused_names(table.name, "column", parts)
        yield from table.unused_rows(options)
        yield from (note for field in self.fields for note in field.notes)


def find_places(table: FileTable, role: str, found: Coordinates, options: Options) -> Places:
    optional = find_figures(table, QUANTITIES.index(role), options, is_shared=False)
    optional = {name: x for name, x in optional.items() if hasattr(Problem, name)}
    taken = [k for k, x in enumerate(table.headers) if axis_of(x)]
    taken += [k for x in optional.values() for k in x.columns]
    keys = optional_columns(table, SIDE_OF[role], options, most=1)
    keys = _name_column(table, role, taken) if keys is None else keys
    quantities = None
    is_said = options.needs_quantities or role in options.columns
    if is_said or any(_is_quantity(x, role) for x in table.headers):
        quantities = find_field(table, role, options, keys, taken)
    coordinates = [Field(table, [k], keys) for k in found.columns]
    return Places(table, role, keys[0] if keys else None, coordinates, quantities, optional)


def _is_quantity(header: str, role: str) -> bool:
    return words.mentions(header, role) or words.mentions(header, "quantity")


def _name_column(table: FileTable, role: str, taken: list[int]) -> list[int]:
    """The column that is headed as one of names, or else the one that best tells the rows apart."""
    merits = {}
    for k, header in enumerate(table.headers):
        parts = words.split(header)
        is_headed = words.names(header, SIDE_OF[role]) or not _NAME.isdisjoint(parts)
        is_label = is_headed or not _SERIAL.isdisjoint(parts)
        is_value = _is_quantity(header, role) or table.is_numeric(k)
        if k not in taken and (is_label or not is_value):
            count = len(table.grid.cells.distinct(table.grid.ids[:, k])[1])
            is_telling = 2 * count > len(table.grid.ids)
            if is_headed or is_telling:
                merits[k] = is_headed and is_telling, count, not is_value
    return [max(merits, key=merits.__getitem__)] if merits else []

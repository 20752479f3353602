"""The sources and the destinations: their names, and the values that each one has."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...._arguments.values import Floats, corners
from ...._data.figures import FIGURES
from ....errors import InputError
from ....problem import Name
from ..cells.grid import quoted, shown
from ..cells.notation import spelled
from ..options import SIDE_OF
from ..tables.columns import positions
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.words import fold
from .fields import Field


@dataclass(frozen=True)
class Columns:
    """Where one side stands. Without `quantities`, each is 1."""

    role: str
    # The column of the routes that names this end.
    end: int
    quantities: Field | None
    optional: Mapping[str, Field] = field(default_factory=dict)


@dataclass
class Side:
    routes: Table
    columns: Columns
    # Those of the side's table, and then any that only the routes use.
    names: list[Name]
    # For each row of the routes, the index of its name, or -1.
    indices: NDArray[np.intp]
    # Four corners for each name, or NaN where none are given; and the row that each came from.
    quantities: Floats = field(init=False)
    optional: dict[str, Floats] = field(default_factory=dict)
    rows: dict[Field, NDArray[np.intp]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Some row of the routes has this name alone.
    has_own_rows: bool = False

    @property
    def is_given(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.quantities[:, 0])

    def on(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """The `indices` in some rows, which are in order. All of them need no copy."""
        return self.indices if len(rows) == len(self.indices) else self.indices[rows]

    def place(self, k: int, of: Field | None = None) -> str:
        """The cell of a name's figure, or else where a route first uses the name."""
        of = of or self.columns.quantities
        if of and self.rows[of][k] >= 0:
            return of.place(int(self.rows[of][k]))
        return self.routes.place(int(np.argmax(self.indices == k)), self.columns.end)

    def missing(self, k: int) -> str:
        """The fault of a name that has no quantity."""
        listed, name = self.columns.quantities, self.names[k]
        if listed is None or self.rows[listed][k] >= 0:
            return f"{self.place(k)}: the {self.columns.role} is empty"
        known = (x for x, row in zip(self.names, self.rows[listed]) if row >= 0)
        alike = (f", which has '{shown(x)}'" for x in known if fold(x) == fold(name))
        return f"{self.place(k)}: '{shown(name)}' is not in {listed.table.name}{next(alike, '')}"


def read_sides(
    routes: Table, columns: tuple[Columns, Columns], values: Mapping[Field, Floats]
) -> tuple[Side, Side]:
    sources = _read_side(routes, columns[0], columns[1].end, values, set())
    # Two spellings that are two sources stay two where goods are sent to them.
    apart = {x for x, count in Counter(map(fold, sources.names)).items() if count > 1}
    return sources, _read_side(routes, columns[1], columns[0].end, values, apart)


def _read_side(
    routes: Table, columns: Columns, other: int, values: Mapping[Field, Floats], apart: set[str]
) -> Side:
    """`other` is the column of the other end. In a typed table, spellings may be one name."""
    listed, loosely = columns.quantities, routes.is_typed
    if listed and listed.table is not routes:
        side = _from_table(routes, columns, listed, loosely)
    else:
        side = _from_routes(routes, columns)
        if loosely:
            _join_spellings(side, other, values[listed] if listed else None, apart)
        side.has_own_rows = None in routes.names(other)[1]
    count = len(side.names)
    side.quantities = (
        _by_name(side, listed, values, columns.role) if listed else np.ones((count, 4))
    )
    for name, of in columns.optional.items():
        side.optional[name] = _by_name(side, of, values, FIGURES[name].title.lower())
    return side


def _from_table(routes: Table, columns: Columns, listed: Field, loosely: bool) -> Side:
    table, names = listed.table, _listed_names(listed.table, listed.keys[0])
    codes, distinct = routes.names(columns.end)
    found = np.array(positions(distinct, names, loosely=loosely), np.intp)
    if not table.has_header and 0 not in found:
        raise InputError(
            f"{table.place(0, 0)}: this row has a number, but no route uses its name, so it may be "
            "a header; start the table with a header of words"
        )
    unlisted: dict[str, int] = {}
    for code in np.flatnonzero(found < 0):
        if (name := distinct[code]) is not None:
            found[code] = unlisted.setdefault(fold(name) if loosely else str(name), len(names))
            names += [name] * int(found[code] == len(names))
    return Side(routes, columns, names, found[codes])


def _listed_names(table: Table, key: int) -> list[Name]:
    codes, distinct = table.names(key)
    names: dict[str, Name] = {}
    for i, code in enumerate(codes.tolist()):
        name = distinct[code]
        if name is None or str(name) in names:
            cause = "the name is missing" if name is None else f"'{shown(name)}' is listed twice"
            raise InputError(f"{table.place(i, key)}: {cause}")
        names[str(name)] = name
    return list(names.values())


def _from_routes(routes: Table, columns: Columns) -> Side:
    codes, distinct = routes.names(columns.end)
    names = list({str(name): name for name in distinct if name is not None}.values())
    if not names:
        raise InputError(f"{routes.name} names no {SIDE_OF[columns.role]}")
    found = np.array(positions(distinct, names, loosely=False), np.intp)
    return Side(routes, columns, names, found[codes])


def _join_spellings(side: Side, other: int, quantities: Floats | None, apart: set[str]) -> None:
    """Makes one name of `Graz` and `GRAZ`, unless the list treats them as two."""
    folded = list(map(fold, side.names))
    if len(set(folded)) == len(folded):
        return
    alike = defaultdict(list)
    for k, key in enumerate(folded):
        alike[key].append(k)
    codes, distinct = side.routes.names(other)
    partners = np.where([x is None for x in distinct], -1, np.arange(len(distinct)))[codes]
    order = np.argsort(side.indices, kind="stable")
    rows = np.split(order, np.searchsorted(side.indices[order], np.arange(len(side.names))))[1:]
    first = np.arange(len(side.names))
    for group in (x for key, x in alike.items() if len(x) > 1 and key not in apart):
        own = [partners[rows[k]] for k in group]
        if sum((x < 0).any() for x in own) > 1:
            continue
        if _are_apart(own, [] if quantities is None else [quantities[rows[k]] for k in group]):
            names = quoted([str(side.names[k]) for k in group])
            side.notes.append(f"{side.routes.name}: {names} were read as different names.")
        else:
            first[group] = group[0]
    kept, renumbered = np.unique(first, return_inverse=True)
    side.names = [side.names[k] for k in kept]
    side.indices = np.where(side.indices < 0, -1, renumbered[side.indices])


def _are_apart(partners: list[NDArray[np.intp]], quantities: list[Floats]) -> bool:
    """Whether spellings have a quantity each and these differ, or a full set of routes each."""
    given = [x[~np.isnan(x[:, 0])] for x in quantities]
    if given and all(map(len, given)) and len({tuple(x[0]) for x in given}) > 1:
        return True
    sets = {frozenset(x.tolist()) for x in partners}
    return len(sets) == 1 and len(sets.pop()) > 1


def _by_name(side: Side, of: Field, read: Mapping[Field, Floats], noun: str) -> Floats:
    """One value for each name. Among the routes it may be given once or repeated."""
    values, count = read[of], len(side.names)
    if of.table is not side.routes:
        side.rows[of] = np.r_[np.arange(len(values)), np.full(count - len(values), -1)]
        return np.concatenate([corners(values, 1), np.full((count - len(values), 4), np.nan)])
    given = np.flatnonzero(~np.isnan(values[:, 0]))
    owners = side.on(given)
    for i in given[owners < 0][:1]:
        raise InputError(f"{of.place(int(i))}: this {noun} belongs to no name")
    # For each name, its first row that gives a value, or else its first row.
    side.rows[of] = firsts = np.full(count, len(values), np.intp)
    np.minimum.at(firsts, owners, given)
    if (is_lacking := firsts == len(values)).any():
        rows = np.flatnonzero(is_lacking[side.indices] & (side.indices >= 0))
        np.minimum.at(firsts, side.indices[rows], rows)
    differs = (values != values[firsts].take(side.indices, axis=0)).any(axis=1)
    for i in np.flatnonzero(differs & ~np.isnan(values[:, 0]))[:1]:
        hint = f"; if the column limits each route, then the {noun} is missing"
        first = firsts[side.indices[i]]
        raise InputError(
            f"{of.place(int(i))}: an earlier row gives another {noun}, {spelled(values[first])} "
            f"and not {spelled(values[i])}" + hint * words.mentions(of.header, "limit")
        )
    return corners(values[firsts], 1)

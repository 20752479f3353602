"""The columns that hold one value in each row, and how they are read."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...._arguments.values import Floats
from ...._arguments.values import corners as widened
from ....errors import InputError
from ..cells.grid import CLOSED, TEXT, quoted, shown
from ..cells.notation import Block, is_infinite, joined_corners, read_compact
from ..options import Options
from ..tables.columns import column_advice, spare_columns, value_columns
from ..tables.table import Table
from ..unused import restriction
from ..vocabulary import corners, words
from ..vocabulary.headers import NO, YES
from ..vocabulary.words import fold

# In a column of limits or prices, a dash says that there is none.
_DASHES = frozenset(["-", "--", "---", "–", "—", "−", "."])


@dataclass(frozen=True, eq=False)
class Field:
    """The columns that hold one value in each row, and the columns that say whose it is."""

    table: Table
    columns: list[int]
    keys: list[int]
    # What was assumed in choosing the columns.
    notes: tuple[str, ...] = ()
    # A limit or a price, which a row need not have.
    is_optional: bool = False
    # A yes or a no, which is read as 1 or 0.
    is_flag: bool = False

    @property
    def header(self) -> str:
        return self.table.headers[self.columns[0]]

    def place(self, i: int, column: int | None = None) -> str:
        names = (names[codes[i]] for codes, names in map(self.table.names, self.keys))
        label = " to ".join(str(name) for name in names if name is not None)
        return self.table.place(i, self.columns[0] if column is None else column, label)


def find_field(
    table: Table,
    role: str,
    options: Options,
    keys: list[int],
    taken: list[int],
    *,
    is_among_routes: bool = False,
) -> Field:
    """`is_among_routes` marks a quantity in the route list, whose other columns are still open."""
    taken = keys + taken
    # Among the routes, corners without another name are those of the cost.
    columns = value_columns(table, role, options, taken, takes_bare=not is_among_routes)
    field = Field(table, columns, keys)
    if role in options.columns:
        return field
    if len(field.columns) > 1:
        spare = spare_columns(table, role, taken)
        between = range(min(field.columns), max(field.columns))
        inner = [k for k in between if k not in taken + field.columns]
        inner = [k for k in inner if k in spare or not is_among_routes]
        if role == "cost":
            inner += [k for k in between if k in taken and _is_called_limit(table.headers[k])]
        return _with_middle(field, role, inner, sorted({*inner, *spare}), options)
    _check_lone_corner(field, role, taken)
    note = f"{table.name}: the column '{shown(field.header)}' was read as the {role}"
    if field.header[:1].isdigit():
        return replace(field, notes=(f"{note}, with its first row as a header.",))
    may_be_limit = _is_called_limit(field.header) and not words.mentions(field.header, "source")
    if may_be_limit and (is_among_routes or role == "cost"):
        return replace(field, notes=(f"{note}; as a limit on each route it is NOT honoured.",))
    return field


def _check_lone_corner(field: Field, role: str, taken: list[int]) -> None:
    """`Rate high` is no crisp cost if `Ratq low`, or a column without a header, stands by it."""
    table, own = field.table, field.columns[0]
    if not table.has_header or corners.rank(field.header) is None:
        return
    for k in spare_columns(table, role, [*taken, own]):
        header = table.headers[k]
        rest, rank = corners.split(header)
        texts = (
            (header[:100], field.header) if rank is None else (rest, corners.split(field.header)[0])
        )
        is_alike = difflib.SequenceMatcher(None, *texts).ratio() > 0.6
        is_unheaded = header.isupper() and len(header) == 1
        is_slip = abs(k - own) == 1 and (is_unheaded or (rank is None and is_alike))
        if is_slip or (rank is not None and (is_alike or not rest)):
            raise InputError(
                f"{table.name}: {quoted([field.header, header])} may be corners of the {role}; "
                "name its columns from the lowest up with "
                + column_advice(table, f"{role}_column", [[k, own], [own, k], [own]])
            )


def _is_called_limit(header: str) -> bool:
    return words.mentions(header, "limit") and not words.mentions(header, "cost")


def _with_middle(
    field: Field, role: str, inner: list[int], spare: list[int], options: Options
) -> Field:
    """Takes in a middle corner whose header we do not know, or refuses what may be one.

    Any `spare` column may be that corner. The `inner` ones stand between the known corners.
    """
    headers, low, high = field.table.headers, field.columns[0], field.columns[-1]
    is_interval = len(field.columns) == 2
    fitting = [
        k
        for k in (spare if is_interval else inner)
        if not restriction(headers[k]) and _rises(replace(field, columns=[low, k, high]), options)
    ]
    doubtful = sorted({*fitting, *inner}) if is_interval else fitting
    if not doubtful:
        return field
    names, ends = quoted([headers[k] for k in doubtful]), quoted([headers[low], headers[high]])
    if is_interval and len(inner) == 1 and inner == fitting:
        note = (
            f"{field.table.name}: the column {names} was read as the middle corner of the {role}."
        )
        return replace(field, columns=[low, *inner, high], notes=(note,))
    ways = [[low, k, high] for k in fitting] if is_interval else []
    ways += [sorted([*field.columns, *doubtful]), field.columns]
    raise InputError(
        f"{field.table.name}: the {role} has corners in {ends}, and may have more in {names}; name "
        "its columns from the lowest corner up with "
        + column_advice(field.table, f"{role}_column", ways)
    )


def _rises(field: Field, options: Options) -> bool:
    """Whether the columns hold numbers that do not decrease along any row."""
    try:
        values = read_fields([field], options)[field]
    except InputError:
        return False
    values = values[np.isfinite(values).all(axis=1)]
    return bool(len(values) and (values[:, :-1] <= values[:, 1:]).all())


def read_fields(fields: Sequence[Field], options: Options) -> dict[Field, Floats]:
    """Four corners for each row of each field, with one notation for them all. A gap is NaN."""
    return {x: widened(y, 1) for x, y in read_compact_fields(fields, options).items()}


def read_compact_fields(fields: Sequence[Field], options: Options) -> dict[Field, Floats]:
    """As `read_fields`, but crisp values may have one column and not four."""
    columns = [_column(field, k) for field in fields for k in field.columns]
    blocks = [column for column, _ in columns if isinstance(column, Block)]
    read = iter(read_compact(blocks, options) if blocks else [])
    arrays = []
    for column, infinite in columns:
        arrays.append(next(read) if isinstance(column, Block) else column)
        arrays[-1][infinite] = np.inf
    parts = iter(arrays)
    places = {x: [partial(x.place, column=k) for k in x.columns] for x in fields}
    return {x: joined_corners([next(parts) for _ in own], own) for x, own in places.items()}


def _column(field: Field, k: int) -> tuple[Block | Floats, list[int]]:
    """A column, and the rows in which a word that was taken out of it says `unlimited`."""
    if field.is_flag:
        return _flags(field, k), []
    column = field.table.values(k, has_gaps=field.is_optional)
    if not isinstance(column, Block):
        return column, []
    column = replace(column, place=partial(field.place, column=k))
    return _without_marks(column) if field.is_optional else (column, [])


def _flags(field: Field, k: int) -> Floats:
    codes, entries = field.table.names(k)
    flags = np.full((len(entries), 4), np.nan)
    for code, entry in ((code, x) for code, x in enumerate(entries) if x is not None):
        if (word := words.fold(entry).removesuffix(".0")) not in YES and word not in NO:
            place = field.place(int(np.argmax(codes == code)), k)
            raise InputError(f"{place}: expected yes or no, got '{shown(entry)}'")
        flags[code] = word in YES
    return flags[codes]


def _without_marks(block: Block) -> tuple[Block, list[int]]:
    """The marks that close a route must not pass for an infinite capacity."""
    ids, infinite = block.ids.copy(), []
    kinds = block.grid.kinds(ids)
    rows = np.flatnonzero((kinds == CLOSED) | (kinds == TEXT))
    for i, text in zip(rows.tolist(), block.grid.texts(ids[rows])):
        word = fold(text)
        if is_infinite(word):
            infinite.append(i)
        elif word not in _DASHES:
            if kinds[i] == CLOSED:
                cause = f"expected a number, inf or nothing, got '{shown(text)}'"
                raise InputError(f"{block.place(i)}: {cause}")
            continue
        ids[i] = 0
    return replace(block, ids=ids), infinite

"""One column for several tiers: a plant's supply, a depot's limit, a shop's demand."""

from __future__ import annotations

from ....errors import InputError
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.words import fold, known
from .sides import Side

_TYPE = known("type kind role tier echelon category level typ art rolle tipo")
_BUYERS = words.of("destination") | words.of("demand") | known("retailer retail consumer buyer")


def is_type_header(header: str) -> bool:
    parts = set(words.split(header))
    return bool(parts & _TYPE) and parts <= _TYPE | words.of("site") | {
        "facility",
        "location",
        "of",
    }


def _is_buyer(kind: object) -> bool:
    return not _BUYERS.isdisjoint(words.split(str(kind)))


def type_column(table: Table) -> int | None:
    found = (k for k, x in enumerate(table.headers) if is_type_header(x) and table.entries(k))
    return next(found, None)


def lists_buyers(table: Table) -> bool:
    """Whether a column of types shows customers among other places."""
    kinds = [] if (k := type_column(table)) is None else table.entries(k, 100)
    return len({_is_buyer(x) for x in kinds if x is not None}) == 2


def types_of(side: Side) -> list[str]:
    """Of each name, or "" where it has none."""
    field = side.columns.quantities
    if not field or field.table is side.routes or (k := type_column(field.table)) is None:
        return [""] * len(side.names)
    codes, kinds = field.table.names(k)
    return [fold(kinds[codes[i]] or "") if i >= 0 else "" for i in side.rows[field]]


def split_by_type(sources: Side, destinations: Side) -> bool:
    """Gives each side its own part of a column that both were given."""
    if not is_split_by_type(sources, destinations):
        return False
    sources.quantities[[*map(_is_buyer, types_of(sources))]] = 0
    destinations.quantities[[x != "" and not _is_buyer(x) for x in types_of(destinations)]] = 0
    for k, kind in enumerate(types_of(sources)):
        if not kind and sources.quantities[k, 3] > 0:
            raise InputError(f"{sources.place(k)}: its type is empty, so this may be a demand")
    return True


def is_split_by_type(sources: Side, destinations: Side) -> bool:
    field, other = sources.columns.quantities, destinations.columns.quantities
    if not (field and other and (field.table, field.columns) == (other.table, other.columns)):
        return False
    return lists_buyers(field.table) and not (sources.quantities < 0).any()

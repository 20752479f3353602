"""The columns that price what is left over: a shortage at a destination, a surplus at a source."""

from __future__ import annotations

from ..cells.grid import shown
from ..options import Options
from ..tables.columns import corner_groups, optional_columns, rival_columns
from ..tables.table import Table
from ..vocabulary import words
from ..vocabulary.headers import COMPOUND_PRICE, PENALTY, SHORTAGE, STORAGE, SURPLUS, has
from .fields import Field

# The price that goes with each quantity.
PRICE_OF = {"supply": "surplus_cost", "demand": "shortage_cost"}

_WORDS = {"supply": SURPLUS | STORAGE, "demand": SHORTAGE}


def find_price(table: Table, role: str, options: Options, *, is_shared: bool) -> Field | None:
    """`is_shared` marks a table that holds more than this role, where `Penalty` says too little."""
    option = f"{PRICE_OF[role]}_column"
    if (columns := optional_columns(table, option, options)) is not None:
        return Field(table, columns, [], is_optional=True) if columns else None
    parts = {
        k: words.split(header)
        for k, header in enumerate(table.headers)
        if _is_price(header, role, is_shared) and not _is_named(header, options)
    }
    groups = corner_groups(parts)
    if not groups:
        return None
    noun = PRICE_OF[role].replace("_", " ")
    if len(groups) > 1:
        raise rival_columns(table, noun, groups, option)
    header = table.headers[groups[0][0]]
    is_plain = has(header, SURPLUS | SHORTAGE)
    note = f"{table.name}: the column '{shown(header)}' was read as the {noun} of a unit."
    return Field(table, groups[0], [], () if is_plain else (note,), is_optional=True)


def _is_price(header: str, role: str, is_shared: bool) -> bool:
    """`Shortage` alone may be an amount, and `Cost` alone that of making or buying."""
    if has(header, _WORDS[role]):
        is_money = words.mentions(header, "cost") or has(header, PENALTY | COMPOUND_PRICE)
        return is_money and not (is_shared and has(header, STORAGE))
    rest = " ".join(x for x in words.split(header) if x not in PENALTY)
    is_bare = words.names(f"{rest} cost", "cost") or words.names(rest, role)
    return has(header, PENALTY) and is_bare and not is_shared


def _is_named(header: str, options: Options) -> bool:
    return header in (options.cost_column, options.supply_column, options.demand_column)

"""The columns of a table's optional figures, which are known by their declarations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...._arguments.values import Floats
from ...._data.figures import (
    DESTINATIONS,
    FIGURES,
    LIMITS,
    PRICES,
    PROBLEM,
    QUANTITIES,
    ROUTES,
    SOURCES,
    Figure,
    optional_figures,
)
from ....errors import InputError
from ..cells.grid import shown
from ..cells.notation import narrowed
from ..options import Options
from ..tables.columns import corner_groups, optional_columns, rival_columns
from ..tables.table import Table
from ..unhonoured import figure_of
from ..vocabulary import words
from ..vocabulary.headers import COMPOUND_PRICE, PENALTY, STORAGE
from ..vocabulary.meanings import Meaning, meanings
from ..vocabulary.words import has, known
from .fields import Field

# `Mode of transport` and `Carrier name` say who carries; `Contract year` does not.
_PADDING = known("name id code type of de di transport transporte shipping")


def find_figures(
    table: Table, on: int, options: Options, *, is_shared: bool, is_routes: bool = False
) -> dict[str, Field]:
    """Those of the sources, the destinations or the routes, apart from text and limits.

    `is_shared` marks a table that holds more than these, where `Penalty` says too little. A figure
    of the whole problem stands among those of the sources.
    """
    figures = optional_figures(on, PROBLEM) if on == SOURCES else optional_figures(on)
    figures = [x for x in figures if not x.is_text and x.name not in LIMITS]
    columns = {x.name: optional_columns(table, x.column, options) for x in figures}
    taken = [k for some in columns.values() for k in some or ()]
    named = options.columns.values()
    sides = (SOURCES, DESTINATIONS, ROUTES) if is_shared else (on,)
    found = meanings(table.headers, sides, is_routes=is_routes or on == ROUTES)
    found |= price_columns(table.headers, on, is_shared=is_shared)
    has_supply = any(
        words.mentions(x, "supply") for k, x in enumerate(table.headers) if k not in found
    )
    if not (has_supply or is_shared or "supply" in options.columns or _has_spare(table, found)):
        # With no other supply, what a site can handle is what it can send.
        found = {k: x for k, x in found.items() if x.figure.name != "throughput"}
    found = {
        k: x
        for k, x in found.items()
        if columns.get(x.figure.name, []) is None and k not in taken
        if not any(table.headers[k] in ([x] if isinstance(x, str) else x or ()) for x in named)
    }
    fields = fields_of(table, found, options)
    for figure in (x for x in figures if columns[x.name]):
        fields[figure.name] = _field(table, figure, columns[figure.name] or [])
    return {x.name: fields[x.name] for x in figures if x.name in fields}


def price_columns(headers: Sequence[str], on: int, *, is_shared: bool) -> dict[int, Meaning]:
    """Those of the price of what one side has left over."""
    prices = [x for x in optional_figures(on) if x.name in PRICES]
    found = ((k, x, price) for price in prices for k, x in enumerate(headers))
    return {k: Meaning(y, words.split(x)) for k, x, y in found if _is_price(x, y, is_shared)}


def _has_spare(table: Table, found: Mapping[int, Meaning]) -> bool:
    return any(k not in found and table.is_numeric(k) for k in range(1, len(table.headers)))


def _field(table: Table, figure: Figure, columns: list[int]) -> Field:
    return Field(table, columns, [], is_optional=True, is_flag=figure.is_flag)


def fields_of(table: Table, found: Mapping[int, Meaning], options: Options) -> dict[str, Field]:
    """The columns of each figure, but for those that `ignore` names by the figure or the header."""
    fields = {}
    for figure in dict.fromkeys(x.figure for x in found.values()):
        parts = {k: x.corner for k, x in found.items() if x.figure is figure}
        is_price = figure.name in PRICES
        # A corner without its fellows is left to be refused.
        groups = [x for x in corner_groups(parts) if x[1:] or is_price or not parts[x[0]]]
        noun, header = figure.title.lower(), table.headers[groups[0][0]] if groups else ""
        called = figure_of(header, at_sites=figure.on != ROUTES)
        if not groups or (called and called.name.replace("_", "-") in options.ignored):
            continue
        if len(groups) > 1:
            raise rival_columns(table, noun, groups, f"{figure.column}_column")
        fields[figure.name] = _field(table, figure, groups[0])
        if is_price and not has(header, known(figure.headers)):
            note = f"{table.name}: the column '{shown(header)}' was read as the {noun} of a unit."
            fields[figure.name] = replace(fields[figure.name], notes=(note,))
    return fields


def _is_price(header: str, figure: Figure, is_shared: bool) -> bool:
    """`Shortage` alone may be an amount, and `Cost` alone that of making or buying."""
    if has(header, known(figure.headers) | known(figure.hints) - PENALTY):
        is_money = words.mentions(header, "cost") or has(header, PENALTY | COMPOUND_PRICE)
        return is_money and not (is_shared and has(header, STORAGE))
    rest = " ".join(x for x in words.split(header) if x not in PENALTY)
    is_bare = words.names(f"{rest} cost", "cost") or words.names(rest, QUANTITIES[figure.on])
    return has(header, PENALTY) and is_bare and not is_shared


def with_defaults(values: Mapping[str, Floats], *, keeps_empty: bool = False) -> dict[str, Any]:
    """A column that is left empty is as none, since any price changes what must be shipped."""
    found: dict[str, Any] = {}
    for figure, given in zip(map(FIGURES.__getitem__, values), values.values()):
        is_empty = np.isnan(given)
        # Fixed costs of 0 are none either. Limits and prices of 0 were released as figures.
        is_idle = is_empty | (given == figure.default) if figure.version > 2 else is_empty
        is_kept = keeps_empty and (figure.on == ROUTES or not is_empty.all())
        if is_idle.all() and not (is_kept or figure.is_measure):
            continue
        if figure.on == PROBLEM:
            one, *others = np.unique(given[~is_empty]).tolist()
            if others or one % 1:
                raise InputError(f"the column {figure.title} must hold one whole number")
            found[figure.name] = int(one)
        else:
            found[figure.name] = narrowed(np.where(is_empty, figure.default, given))
    return found


def text_columns(
    table: Table, figure: Figure, used: list[int], options: Options, *, is_needed: bool
) -> list[int]:
    """Unless it `is_needed` to tell rows apart, a `Contract` of numbers is taken for no name."""
    if (named := optional_columns(table, figure.column, options)) is not None:
        return named
    plain = known(figure.headers)
    every = plain | known(figure.hints)
    return [
        k
        for k, header in enumerate(table.headers)
        if k not in used and has(header, every) and set(words.split(header)) <= every | _PADDING
        if is_needed or has(header, plain) or not table.is_numeric(k)
    ]


def read_text(table: Table, columns: Iterable[int]) -> Any:
    """A text for each row. That of several columns is joined: `Rail, DB Cargo`."""
    joined = None
    for codes, names in map(table.names, columns):
        texts = np.array(["" if x is None else str(x) for x in names], object)[codes]
        if joined is not None:
            texts = np.where((joined != "") & (texts != ""), joined + ", ", joined) + texts
        joined = texts
    return joined

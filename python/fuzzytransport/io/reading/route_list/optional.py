"""The columns of a table's optional figures, which are known by their declarations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...._arguments.values import Floats
from ...._data.figures import (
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
from ..unhonoured import corner_words
from ..vocabulary import words
from ..vocabulary.headers import COMPOUND_PRICE, PENALTY, STORAGE
from ..vocabulary.words import has, known
from .fields import Field

# `Mode of transport` and `Carrier name` say who carries; `Contract year` does not.
_PADDING = known("name id code type of de di transport transporte shipping")


def find_figures(table: Table, on: int, options: Options, *, is_shared: bool) -> dict[str, Field]:
    """Those of the sources, the destinations or the routes, apart from text and limits.

    `is_shared` marks a table that holds more than these, where `Penalty` says too little. A figure
    of the whole problem stands among those of the sources.
    """
    figures = optional_figures(on, PROBLEM) if on == SOURCES else optional_figures(on)
    figures = [x for x in figures if not x.is_text and x.name not in LIMITS]
    return {x.name: field for x in figures if (field := _find(table, x, options, is_shared))}


def _find(table: Table, figure: Figure, options: Options, is_shared: bool) -> Field | None:
    field = Field(table, [], [], is_optional=True, is_flag=figure.is_flag)
    if (columns := optional_columns(table, figure.column, options)) is not None:
        return replace(field, columns=columns) if columns else None
    named = [options.columns.get(x) for x in ("cost", *QUANTITIES)]
    free = {k: x for k, x in enumerate(table.headers) if x not in named}
    if figure.name in PRICES:
        parts = {k: words.split(x) for k, x in free.items() if _is_price(x, figure, is_shared)}
    else:
        parts = {k: x for k in free if (x := corner_words(free[k], figure)) is not None}
    # A corner without its fellows is left to be refused.
    groups = [x for x in corner_groups(parts) if x[1:] or figure.name in PRICES or not parts[x[0]]]
    if not groups or figure.name.replace("_", "-") in options.ignored:
        return None
    noun, header = figure.title.lower(), table.headers[groups[0][0]]
    if len(groups) > 1:
        raise rival_columns(table, noun, groups, f"{figure.column}_column")
    is_plain = figure.name not in PRICES or has(header, known(figure.headers))
    note = f"{table.name}: the column '{shown(header)}' was read as the {noun} of a unit."
    return replace(field, columns=groups[0], notes=() if is_plain else (note,))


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
        if is_idle.all() and not (keeps_empty and (figure.on == ROUTES or not is_empty.all())):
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

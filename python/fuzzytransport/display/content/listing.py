"""A table of names and figures, which the report prints and the workbook holds as numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np

from ..._arguments.values import Floats, corners
from ..numbers import fuzzy
from ..rounding import places, rounded, spread, trimmed
from .captions import Captions
from .sections import MOST_ROWS, Section

# A "rate" is money for each unit, and a "chance" is in percent. A "mixed" column has figures of
# several kinds.
Kind = Literal["amount", "money", "rate", "chance", "count", "distance", "measure", "mixed"]
NO_LIMIT = "no limit"
# Of a long list that has its most telling rows first, a report shows so many.
MOST_SHOWN = 20


class Words(NamedTuple):
    """A column of text."""

    title: str
    cells: Sequence[str]

    @property
    def is_blank(self) -> bool:
        return not any(self.cells)


class Figures(NamedTuple):
    """A column of numbers, or of their four corners. NaN is an empty cell, and inf no limit.

    An aside gives the range behind another column, and stands after all others.
    """

    title: str
    values: Floats
    kind: Kind
    is_summed: bool = False
    is_aside: bool = False
    # Those of a column that is read together with others.
    shared_decimals: int | None = None
    # Each value is rounded to its own sampling error, so none is padded with zeros.
    is_estimate: bool = False

    @property
    def is_blank(self) -> bool:
        return bool(np.isnan(self.values).all())

    @property
    def is_fuzzy(self) -> bool:
        return self.values.ndim == 2

    @property
    def total(self) -> Floats:
        """As a column of one row."""
        total = np.nansum(self.values, axis=0, keepdims=True)
        return np.asarray(total if self.is_summed else total * np.nan)

    @property
    def decimals(self) -> int:
        if self.shared_decimals is not None:
            return self.shared_decimals
        if self.kind == "chance":
            return 1
        is_money = self.kind in ("money", "rate")
        return places(self.values, is_money=is_money, apart=True)

    @property
    def corners(self) -> dict[str, int]:
        """By name, the corners that differ in some row."""
        a, b, c, d = self.values[~np.isnan(self.values[:, 0])].T
        if np.array_equal(a, b) and np.array_equal(c, d):
            return {"low": 0, "high": 3}
        if np.array_equal(b, c):
            return {"low": 0, "likely": 1, "high": 3}
        return {"low": 0, "likely from": 1, "likely to": 2, "high": 3}

    def header(self, captions: Captions) -> str:
        unit = captions.of_kind(self.kind)
        return f"{self.title} ({unit})" if unit else self.title

    def texts(self, values: Floats) -> list[str]:
        """Some of its values, or its total, rounded as the whole column is."""
        decimals = self.decimals

        @cache
        def text(*value: float) -> str:
            if not math.isfinite(value[-1]):
                return "" if math.isnan(value[-1]) else NO_LIMIT
            if self.is_fuzzy:
                return spread(value, decimals)
            # Shares that add up to the whole may fall short of it by rounding.
            if self.kind == "chance" and 99.95 <= value[0] < 100 - 1e-9:
                return "over 99.9"
            if self.is_estimate:
                return trimmed(value[0], decimals)
            return rounded(value[0], None if self.kind == "mixed" else decimals)

        return [text(*x) for x in (values if self.is_fuzzy else values[:, None]).tolist()]


Column = Words | Figures


def figures(title: str, values: Floats, kind: Kind, *, is_summed: bool = False) -> Figures:
    """A column, of plain numbers if no value's corners differ."""
    if values.ndim == 2 and np.array_equal(values, values[:, [0] * 4], equal_nan=True):
        values = values[:, 0]
    return Figures(title, values, kind, is_summed)


def alike(*columns: Figures) -> list[Figures]:
    """Columns of one kind, rounded to the same decimals."""
    together = columns[0]._replace(values=np.concatenate([x.values for x in columns]))
    return [column._replace(shared_decimals=together.decimals) for column in columns]


class Listing(NamedTuple):
    """`name` is that of its sheet. Of a list far longer than `most`, a report shows so many."""

    name: str
    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    most: int | None = None

    @property
    def filled(self) -> list[Column]:
        """The columns that have something to say."""
        columns = (column for column in self.columns if not column.is_blank)
        return sorted(columns, key=lambda x: isinstance(x, Figures) and x.is_aside)

    @property
    def names(self) -> list[Column]:
        """The one or two columns that say what each row is about."""
        return list(takewhile(lambda column: isinstance(column, Words), self.filled[:2]))

    @property
    def length(self) -> int:
        return len(self.columns[0][1]) if self.columns else 0

    @property
    def has_totals(self) -> bool:
        return self.length > 1 and any(isinstance(x, Figures) and x.is_summed for x in self.filled)


def column_of(records: Sequence[object], name: str) -> Floats:
    return np.array([getattr(x, name) for x in records], float)


def as_section(listing: Listing, captions: Captions | None, most: int = MOST_ROWS) -> Section:
    """Its first rows as text. Without captions, figures are in full digits."""

    def cells(x: Column) -> list[str]:
        if isinstance(x, Words):
            return [x.title, *x.cells[:most]]
        if captions is None:
            return [x.title, *map(_in_full, corners(x.values[:most], 1))]
        return [x.header(captions), *x.texts(x.values[:most])]

    if not listing.length:
        return Section()
    columns = map(cells, listing.filled)
    left = sum(isinstance(x, Words) for x in listing.filled[:3])
    return Section(listing.title, [*zip(*columns)], left, hidden=max(listing.length - most, 0))


def _in_full(value: Floats) -> str:
    return fuzzy(value) if math.isfinite(value[3]) else "" if math.isnan(value[3]) else NO_LIMIT
